//! Tests of the real pipeline on the real driver, with validation on.

mod adapting;
mod air;
mod backdrops;
mod change;
mod compiling;
mod cost;
mod curves;
mod denoising;
mod exposure;
mod faults;
mod foliage;
mod forms;
mod functions;
mod geometry;
mod instances;
mod landscape;
mod light;
mod maps;
mod materials;
mod memory;
mod moving;
mod photographs;
mod pooled;
mod shortcuts;
mod stages;
mod switches;
mod water;

use glam::{DVec3, IVec3, Vec3};

use self::pooled::PooledRenderer;
use crate::bench::quality;
use crate::bench::scenes::{self, Builder, Shot};
use crate::{Camera, Frame, Picture, Renderer, Scene, Settings, Spot, View, testing};

/// A renderer with one frame that tests edit.
struct Stage {
    renderer: PooledRenderer,
    frame: Frame,
}

impl Stage {
    fn new(shot: &Shot, size: [u32; 2]) -> Self {
        Self::of(shot.scene.clone(), shot.frame(size, Settings::default()))
    }

    fn of(scene: Scene, mut frame: Frame) -> Self {
        if let Ok(tracing) = std::env::var("VOXRAY_TEST_TRACING") {
            frame.settings.set("render.tracing", &tracing).unwrap();
        }
        Self { renderer: PooledRenderer::new(scene), frame }
    }

    /// The values of `render.tracing` that the device has.
    fn ways_to_trace(&self) -> &'static [crate::settings::Tracing] {
        self.renderer.device().ways_to_trace()
    }

    /// Changes settings, given as `key=value` with spaces between.
    fn set(&mut self, changes: &str) -> &mut Self {
        testing::change(&mut self.frame.settings, changes);
        self
    }

    /// The last of `count` more frames.
    fn after(&mut self, count: usize) -> Picture<f32> {
        quality::after(&mut self.renderer, &self.frame, count).unwrap()
    }

    /// The last of `count` frames from a cold start.
    fn fresh(&mut self, count: usize) -> Picture<f32> {
        self.renderer.restart();
        self.after(count)
    }

    fn view(&mut self, view: View, count: usize) -> Picture<f32> {
        let frame = Frame { view, ..self.frame.clone() };
        quality::after(&mut self.renderer, &frame, count).unwrap()
    }

    fn reference(&mut self, samples: u32) -> Picture<f32> {
        self.renderer.photograph(&self.frame, samples, |_, _| Ok(())).unwrap().linear
    }

    /// The direction through a pixel's centre, worked out without the renderer.
    fn ray(&self, x: u32, y: u32) -> DVec3 {
        let (camera, size) = (&self.frame.camera, self.frame.size.as_dvec2());
        let scale = 2.0 * (0.5 * camera.fov).to_radians().tan() / size.y;
        let (across, down) = (f64::from(x) + 0.5 - 0.5 * size.x, f64::from(y) + 0.5 - 0.5 * size.y);
        let up = camera.right().cross(camera.forward());
        (camera.forward() + scale * (across * camera.right() - down * up)).normalize()
    }

    /// Where the ray of a pixel meets the level plane at `height`.
    fn on_plane(&self, x: u32, y: u32, height: f64) -> DVec3 {
        let (eye, ray) = (self.frame.camera.eye, self.ray(x, y));
        eye + ray * (height - eye.y) / ray.y
    }

    fn pixels(&self) -> impl Iterator<Item = (u32, u32)> + use<> {
        let size = self.frame.size;
        (0..size.y).flat_map(move |y| (0..size.x).map(move |x| (x, y)))
    }
}

/// A grey floor whose top is at height 1, 80 blocks a side around the origin.
fn floor(albedo: f32) -> Builder {
    let mut builder = Builder::new(IVec3::ZERO);
    let grey = builder.matte([albedo; 3]);
    builder.fill([-40, 0, -40], [40, 1, 40], grey);
    builder
}

/// The procedural world as users get it, at one of its spots.
fn terrain(spot: Spot, light: fn(&mut Settings)) -> Shot {
    scenes::terrain("", spot, light).unwrap()
}

fn terrain_of_seed(spot: Spot, seed: u64, light: fn(&mut Settings)) -> Shot {
    scenes::terrain_of_seed("", spot, seed, light).unwrap()
}

/// Draws frames as a window does, until no chunk is missing.
fn stream_in(renderer: &mut Renderer, frame: &Frame) {
    renderer.render(frame).unwrap();
    while renderer.stats().pending_chunks > 0 {
        // Frames without a pause would take the cores from the workers, whose priority is low.
        std::thread::sleep(std::time::Duration::from_millis(100));
        renderer.render(frame).unwrap();
    }
}

fn camera(eye: [f64; 3], target: [f64; 3]) -> Camera {
    Camera::look_at(eye, target).unwrap()
}

fn colour(picture: &Picture<f32>, x: u32, y: u32) -> Vec3 {
    Vec3::from(picture.at(x, y))
}

#[track_caller]
fn assert_near(value: f64, expected: f64, share: f64) {
    assert!(
        (value - expected).abs() <= share * expected.abs(),
        "{value} is not {expected} within {share}"
    );
}
