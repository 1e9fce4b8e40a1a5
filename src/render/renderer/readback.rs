//! The last frame, on the host.

use glam::UVec2;
use half::f16;

use super::Renderer;
use super::unbound::{UnboundContext, Variant};
use crate::gpu::ImageId;
use crate::render::context::{Context, EXACT, Output};
use crate::render::frame;
use crate::render::picture::Picture;
use crate::render::request::{Frame, Mode, View};
use crate::settings::Subsample;
use crate::{Error, Result};

impl Renderer {
    /// The last frame as it is shown, in sRGB. A transparent one is not multiplied by its alpha.
    pub fn read_display(&mut self) -> Result<Picture<u8>> {
        let (image, size) = self.last_frame().map(|(output, size)| (output.display, size))?;
        let texels = self.executor.begin()?.submit_and_download(image)?;
        Ok(Picture::from_rgba(size, &texels, |value: u8| value))
    }

    /// The last frame before exposure, bloom and tone mapping; for a debug view, its plain values.
    pub fn read_linear(&mut self) -> Result<Picture<f32>> {
        let (image, size) = self.last_frame().map(|(output, size)| (output.linear, size))?;
        let exact = self.executor.image(image).is_some_and(|image| image.format() == EXACT);
        let graph = self.executor.begin()?;
        Ok(if exact {
            Picture::from_rgba(size, &graph.submit_and_download(image)?, |value: f32| value)
        } else {
            Picture::from_rgba(size, &graph.submit_and_download(image)?, f16::to_f32)
        })
    }

    /// The opacity of each pixel of the last frame, row by row: 1 unless that was
    /// [transparent](Frame::transparent).
    pub fn read_alpha(&mut self) -> Result<Vec<f32>> {
        let (output, size) = self.last_frame()?;
        if !self.past.frame.as_ref().is_some_and(|last| last.transparent && last.has_backdrop()) {
            return Ok(vec![1.0; size.element_product() as usize]);
        }
        let texels: Vec<[f32; 4]> = self.executor.begin()?.submit_and_download(output.linear)?;
        Ok(texels.iter().map(|texel| texel[3]).collect())
    }

    /// The stops that automatic exposure has added to the last frame.
    pub(crate) fn read_metered_stops(&mut self) -> Result<f32> {
        Ok(self.words("history.exposure", 1)?.first().map_or(0.0, |&bits| f32::from_bits(bits)))
    }

    /// Whether [`Self::read_layers`] would now give those of `frame`.
    pub(crate) fn has_layers_of(&self, frame: &Frame) -> bool {
        let last = self.past.frame.as_ref().filter(|last| last.size == frame.size);
        let has = |view: &View| last.is_some_and(|it| view.is_of_geometry() || !it.is_reference());
        frame.layers.iter().all(has)
    }

    /// The plain values of the last frame's [`Frame::layers`], each once and at its size.
    pub(crate) fn read_layers(&mut self) -> Result<Vec<(View, Picture<f32>)>> {
        let Some(frame) = self.past.frame.clone() else { return Ok(Vec::new()) };
        let wanted = View::ALL.iter().copied().filter(|view| frame.layers.contains(view));
        // Those of light come first, as the next graph that draws forgets them.
        let (of_geometry, of_light): (Vec<_>, Vec<_>) = wanted.partition(|it| it.is_of_geometry());
        let mut layers = Vec::new();
        for view in of_light {
            let graph = self.executor.begin()?;
            let image = graph.find_image(view.name()).expect("the frame has kept its layers");
            let texels = graph.submit_and_download(image)?;
            let traced = Picture::from_rgba(frame.traced_size(), &texels, |value: f32| value);
            layers.push((view, stretched(&traced, frame.size)));
        }
        for view in of_geometry {
            layers.extend(self.read_views([view])?.map(|picture| (view, picture)));
        }
        Ok(layers)
    }

    /// What the last frame saw through the centre of each pixel, at the size of its picture:
    /// the plain values of [`View::Depth`], [`View::Normal`], [`View::Albedo`], [`View::Position`],
    /// [`View::Motion`], [`View::Material`] and [`View::Instance`]. [`View::Final`] gives what
    /// [`Self::read_linear`] does. It works after any mode, and does not change the next frame.
    ///
    /// ```
    /// # use voxray::{Block, Camera, DeviceOptions, Frame, Renderer, Scene, Settings, Shape, View};
    /// # use voxray::glam::DAffine3;
    /// let scene = Scene::empty();
    /// let sphere = Shape::sphere(1.0, Block::matte([0.5; 3]))?;
    /// let ball = scene.add_instance(&sphere, DAffine3::IDENTITY)?;
    /// let camera = Camera::look_at([0.0, 5.0, 0.0], [0.0; 3])?;
    /// let mut renderer = Renderer::new(scene, &DeviceOptions::default())?;
    /// renderer.render(&Frame::new(camera, [9, 9], Settings::default()))?;
    ///
    /// let [depths, ids] = renderer.read_views([View::Depth, View::Instance])?;
    /// assert!((depths.at(4, 4)[0] - 4.0).abs() < 1e-3);
    /// assert_eq!(ids.at(4, 4)[0] as u32, ball.number());
    /// # Ok::<(), voxray::Error>(())
    /// ```
    pub fn read_views<const N: usize>(&mut self, views: [View; N]) -> Result<[Picture<f32>; N]> {
        use View::Final;
        if let Some(view) = views.iter().find(|view| **view != Final && !view.is_of_geometry()) {
            return Err(Error::usage(format!(
                "a frame does not keep the view {view}; render one with that view"
            )));
        }
        let (_, size) = self.last_frame()?;
        let of_geometry: Vec<_> = views.into_iter().filter(|view| *view != Final).collect();
        let mut images =
            self.draw_views(&of_geometry).or_else(|error| Err(self.recover(error)?))?.into_iter();
        let mut pictures = Vec::new();
        for view in views {
            pictures.push(match (view != Final).then(|| images.next()).flatten() {
                Some(image) => Picture::from_rgba(
                    size,
                    &self.executor.begin()?.submit_and_download(image)?,
                    |value: f32| value,
                ),
                None => self.read_linear()?,
            });
        }
        Ok(pictures.try_into().expect("there is a picture for each view"))
    }

    /// Traces the last frame's G-buffer again, without jitter or shortcuts.
    fn draw_views(&mut self, views: &[View]) -> Result<Vec<ImageId>> {
        let Some(last) = self.past.frame.as_ref().filter(|_| !views.is_empty()) else {
            return Ok(Vec::new());
        };
        let [frame, previous] = [last, self.past.earlier.as_ref().unwrap_or(last)].map(|frame| {
            let mut frame = Frame { view: View::Instance, mode: Mode::RealTime, ..frame.clone() };
            frame.settings.render.subsample = Subsample::Off;
            frame
        });
        let features = self.features(&frame);
        let unbound = UnboundContext {
            frame: &frame,
            previous: &previous,
            room: frame.size,
            features,
            change: self.past.change,
            index: 0,
            sky_image: self.sky.image_for(&frame),
        };
        let mut graph = self.executor.begin()?;
        let context =
            unbound.bind(&mut graph, &mut self.scene, &Variant::of(&frame, features, &self.device));
        let images = frame::draw_views(&mut graph, &Context { scope: "views.", ..context }, views);
        graph.submit().map(|()| images)
    }

    /// The paths that each pixel of the last denoised frame has had.
    #[cfg(test)]
    pub(crate) fn read_path_counts(&mut self) -> Vec<f64> {
        let graph = self.executor.begin().unwrap();
        let tallies = graph.find_image("reference.tallies").unwrap();
        let tallies: Vec<[f32; 4]> = graph.submit_and_download(tallies).unwrap();
        tallies.iter().map(|tally| tally[2].into()).collect()
    }

    fn last_frame(&self) -> Result<(Output, UVec2)> {
        let size = self.past.frame.as_ref().map(|frame| frame.size);
        self.past.output.zip(size).ok_or_else(no_frame)
    }
}

pub(super) fn no_frame() -> Error {
    Error::usage("no frame has been rendered yet")
}

/// By the nearest pixel.
fn stretched(picture: &Picture<f32>, size: UVec2) -> Picture<f32> {
    let source = |pixel: UVec2| (2 * pixel + 1) * picture.size / (2 * size);
    let pixels = (0..size.y).flat_map(|y| (0..size.x).map(move |x| source(UVec2::new(x, y))));
    Picture { size, pixels: pixels.map(|at| picture.at(at.x, at.y)).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Block, Camera, DeviceOptions, Scene, Settings};

    #[test]
    fn views_know_a_block_that_was_loaded_after_the_last_frame() {
        let scene = Scene::empty();
        let camera = Camera::look_at([0.5, 6.0, 0.5], [0.5, 0.0, 0.5]).unwrap();
        let frame = Frame::new(camera, [9, 9], Settings::default());
        let mut renderer = Renderer::new(scene.clone(), &DeviceOptions::default()).unwrap();
        renderer.render(&frame).unwrap();

        let colour = [0.8, 0.1, 0.3];
        scene.set([0, 1, 0], scene.add_block(Block::matte(colour)).unwrap()).unwrap();
        renderer.load(&frame, |_, _| {}).unwrap();
        let [albedo] = renderer.read_views([View::Albedo]).unwrap();
        let seen = glam::Vec3::from(albedo.at(4, 4));
        assert!(seen.abs_diff_eq(colour.into(), 0.01), "{seen}");
    }
}
