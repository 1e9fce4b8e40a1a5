//! The last frame, on the host.

use bytemuck::Pod;
use glam::UVec2;
use half::f16;

use super::Renderer;
use super::unbound::UnboundContext;
use crate::gpu::ImageId;
use crate::render::context::{Context, EXACT, Output};
use crate::render::features::Features;
use crate::render::frame;
use crate::render::picture::Picture;
use crate::render::request::{Frame, Mode, View};
use crate::settings::Subsample;
use crate::{Error, Result};

type Layers = Vec<(View, Picture<f32>)>;

/// What is on its way from the device. Later frames do not change it, and any thread may wait.
#[must_use = "the values come from `wait`"]
pub struct Pending<T>(Box<dyn FnOnce() -> Result<T> + Send>);

impl<T: Send + 'static> Pending<T> {
    fn new(wait: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        Self(Box::new(wait))
    }

    /// Waits for the frame that was asked for, and for no later one.
    pub fn wait(self) -> Result<T> {
        self.0()
    }
}

impl Renderer {
    /// The last frame as it is shown, in sRGB. A transparent one is not multiplied by its alpha.
    pub fn read_display(&mut self) -> Result<Picture<u8>> {
        self.read_now(Self::request_display)
    }

    /// The last frame before exposure, bloom and tone mapping; for a debug view, its plain values.
    pub fn read_linear(&mut self) -> Result<Picture<f32>> {
        self.read_now(Self::request_linear)
    }

    /// The opacity of each pixel of the last frame, row by row: 1 unless that was
    /// [transparent](Frame::transparent).
    pub fn read_alpha(&mut self) -> Result<Vec<f32>> {
        self.read_now(Self::request_alpha)
    }

    /// [`Self::read_display`] without waiting.
    pub fn request_display(&mut self) -> Result<Pending<Picture<u8>>> {
        let (output, size) = self.last_frame()?;
        self.request_picture(output.display, size, |value: u8| value)
    }

    /// [`Self::read_linear`] without waiting.
    pub fn request_linear(&mut self) -> Result<Pending<Picture<f32>>> {
        let (Output { linear, .. }, size) = self.last_frame()?;
        if self.executor.image(linear).is_some_and(|image| image.format() == EXACT) {
            self.request_picture(linear, size, |value: f32| value)
        } else {
            self.request_picture(linear, size, f16::to_f32)
        }
    }

    /// [`Self::read_alpha`] without waiting.
    pub fn request_alpha(&mut self) -> Result<Pending<Vec<f32>>> {
        let (output, size) = self.last_frame()?;
        if !self.past.frame.as_ref().is_some_and(|last| last.transparent && last.has_backdrop()) {
            return Ok(Pending::new(move || Ok(vec![1.0; size.element_product() as usize])));
        }
        let download = self.executor.download(output.linear)?;
        let alpha = |texels: &[[f32; 4]]| texels.iter().map(|texel| texel[3]).collect();
        Ok(Pending::new(move || download.wait(alpha)))
    }

    fn request_picture<S: Pod, T: Copy + Send + 'static>(
        &mut self,
        image: ImageId,
        size: UVec2,
        convert: fn(S) -> T,
    ) -> Result<Pending<Picture<T>>> {
        let download = self.executor.download(image)?;
        Ok(Pending::new(move || download.wait(|texels| Picture::from_rgba(size, texels, convert))))
    }

    /// Also ends the frames in flight, so that their timings can be taken.
    fn read_now<T: Send + 'static>(
        &mut self,
        request: impl FnOnce(&mut Self) -> Result<Pending<T>>,
    ) -> Result<T> {
        let pending = request(self)?;
        self.executor.finish()?;
        pending.wait()
    }

    /// The stops that automatic exposure has added to the last frame.
    pub fn read_metered_stops(&mut self) -> Result<f32> {
        Ok(self.words("history.exposure", 1)?.first().map_or(0.0, |&bits| f32::from_bits(bits)))
    }

    /// Whether [`Self::request_layers`] would now give those of `frame`.
    pub fn has_layers_of(&self, frame: &Frame) -> bool {
        let last = self.past.frame.as_ref().filter(|last| last.size == frame.size);
        let keeps_light = |last: &Frame| last.view == View::Final && !last.is_reference();
        let has = |view: &View| {
            last.is_some_and(|it| {
                it.layers.contains(view) && (view.is_of_geometry() || keeps_light(it))
            })
        };
        frame.layers.iter().all(has)
    }

    /// The plain values of the last frame's [`Frame::layers`], each once and at its size, without
    /// waiting. Ask once, and before [`Self::read_views`].
    pub fn request_layers(&mut self) -> Result<Pending<Layers>> {
        let frame = self.past.frame.clone().ok_or_else(no_frame)?;
        let wanted = View::ALL.iter().copied().filter(|view| frame.layers.contains(view));
        // Those of light come first, as the next graph that draws forgets them.
        let (of_geometry, of_light): (Vec<_>, Vec<_>) = wanted.partition(|it| it.is_of_geometry());
        let mut layers = Vec::new();
        for view in of_light {
            let image = self.executor.find_image(view.name()).ok_or_else(|| {
                Error::usage(format!("only a final picture in real time keeps the layer {view}"))
            })?;
            layers.push((view, self.request_picture(image, frame.traced_size(), |it: f32| it)?));
        }
        let drawn = self.request_views(&of_geometry)?;
        layers.extend(of_geometry.into_iter().zip(drawn));
        let wait = move |(view, picture): (View, Pending<_>)| {
            Ok((view, stretched(&picture.wait()?, frame.size)))
        };
        Ok(Pending::new(move || layers.into_iter().map(wait).collect()))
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
        let of_geometry: Vec<_> = views.into_iter().filter(|view| *view != Final).collect();
        let mut drawn = self.request_views(&of_geometry)?.into_iter();
        self.executor.finish()?;
        let mut pictures = Vec::new();
        for view in views {
            let picture = (view != Final).then(|| drawn.next()).flatten();
            pictures.push(picture.map_or_else(|| self.read_linear(), Pending::wait)?);
        }
        Ok(pictures.try_into().expect("there is a picture for each view"))
    }

    fn request_views(&mut self, views: &[View]) -> Result<Vec<Pending<Picture<f32>>>> {
        let (_, size) = self.last_frame()?;
        let images = self.draw_views(views).or_else(|error| Err(self.recover(error)?))?;
        images.into_iter().map(|image| self.request_picture(image, size, |it: f32| it)).collect()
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
        let features = Features::new(&frame.settings, self.scene.contents(&frame.settings));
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
        let context = unbound.bind(&mut graph, &mut self.scene);
        let images = frame::draw_views(&mut graph, &Context { scope: "views.", ..context }, views);
        graph.submit().map(|()| images)
    }

    /// The paths that each pixel of the last denoised frame has had.
    #[cfg(all(test, feature = "bench"))]
    pub(crate) fn read_path_counts(&mut self) -> Vec<f64> {
        let tallies = self.executor.find_image("reference.tallies").unwrap();
        let graph = self.executor.begin().unwrap();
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
    fn requested_frames_outlast_later_ones_and_share_their_buffers() {
        let scene = Scene::empty();
        scene.set([0, 0, 0], scene.add_block(Block::matte([0.5; 3])).unwrap()).unwrap();
        let options = DeviceOptions { validate: true, ..DeviceOptions::default() };
        let mut renderer = Renderer::new(scene, &options).unwrap();
        let (mut pending, mut grown) = (std::collections::VecDeque::new(), Vec::new());
        for height in 3..15 {
            let camera = Camera::look_at([0.5, height.into(), 0.5], [0.5, 0.0, 0.5]).unwrap();
            let frame =
                Frame { view: View::Depth, ..Frame::new(camera, [9, 9], Settings::default()) };
            renderer.load(&frame, |_, _| {}).unwrap();
            renderer.render(&frame).unwrap();
            renderer.take_timings();
            let before = renderer.stats().device_bytes;
            pending.push_back((height, renderer.request_linear().unwrap()));
            assert!(renderer.take_timings().is_empty(), "a request has waited for a frame");
            grown.push(renderer.stats().device_bytes - before);
            if pending.len() == 3 {
                let (height, picture) = pending.pop_front().unwrap();
                let depth = std::thread::spawn(|| picture.wait()).join().unwrap().unwrap().at(4, 4);
                assert!((depth[0] - (height - 1) as f32).abs() < 1e-3, "{height}: {depth:?}");
            }
        }
        renderer.finish().unwrap();
        assert_eq!(grown[3..], [0; 9], "the first three buffers serve all frames");
    }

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
