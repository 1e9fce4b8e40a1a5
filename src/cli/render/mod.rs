//! `voxray render`.

mod job;
mod output;
mod plan;
mod progress;

use std::ops::Range;
use std::path::PathBuf;

use clap::value_parser;
use job::Job;
use output::Output;
use plan::Plan;

use super::interrupt;
use super::options::SceneOptions;
use crate::gpu::DeviceKind;
use crate::render::{Frame, Renderer, View};
use crate::tour::Tour;
use crate::{Camera, Error, Result, Scene};

/// Real-time frames that the temporal filters need to converge.
const SETTLING_FRAMES: u32 = 32;
const MAX_FRAMES: i64 = 1_000_000;

#[derive(clap::Args)]
pub struct Args {
    /// The picture: .png as shown, or linear .exr. A number such as %04d writes every frame
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Real-time frames to draw; in a tour, the unwritten ones before each shot [default: 32]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=MAX_FRAMES))]
    frames: Option<u32>,
    /// Path-trace without bias, with this many samples for each pixel
    #[arg(long, value_name = "SPP", conflicts_with = "frames")]
    #[arg(value_parser = value_parser!(u32).range(1..=MAX_FRAMES))]
    reference: Option<u32>,
    /// Filter the noise out of --reference, and spend its samples where the noise is
    #[arg(long, requires = "reference", conflicts_with = "frames")]
    denoise: bool,
    /// Frames for each second of the tour and of the animation
    #[arg(long, value_name = "N", default_value = "30", value_parser = fps)]
    fps: f64,
    /// Write only frames A to B-1 of the tour
    #[arg(long, value_name = "A..B", requires = "tour", value_parser = frame_range)]
    frame_range: Option<Range<u64>>,
    /// The radius of the lens in blocks, for depth of field
    #[arg(long, value_name = "RADIUS", requires = "reference", allow_negative_numbers = true)]
    aperture: Option<f64>,
    /// The distance that is sharp [default: that of the look-at point]
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    focus: Option<f64>,
    /// Where the clock of waves, clouds and sea life starts
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = clock)]
    clock: f64,
    #[command(flatten)]
    options: SceneOptions,
}

impl Args {
    /// `camera` with the projection and the lens of the options.
    fn with_lens(&self, camera: Camera) -> Camera {
        Camera {
            projection: self.options.camera.projection,
            aperture: self.aperture.unwrap_or(camera.aperture),
            focus_distance: self.focus.unwrap_or(camera.focus_distance),
            ..camera
        }
    }
}

pub fn run(mut args: Args) -> Result<()> {
    // The other views are stages of the real-time frame, so samples become frames.
    if args.options.view != View::Final && args.reference.is_some() {
        (args.frames, args.aperture, args.denoise) = (args.reference.take(), None, false);
    }
    let options = &args.options;
    let output = Output::new(&args.output)?;
    let settings = options.settings.resolve(&[])?;
    let scene = options.open_scene()?;
    let settings = options.settings.fit(&settings, &scene)?;
    let fov = options.camera.fov.unwrap_or(Camera::DEFAULT_FOV);
    let tour = options.camera.read_tour(&scene, &settings, fov)?;
    let scene = match (tour.as_ref().is_some_and(Tour::is_staged), &options.scene) {
        (false, _) => scene,
        (true, None) => Scene::empty(),
        (true, Some(path)) => {
            return Err(Error::usage(format!(
                "the tour plays on a stage of its own; leave out {}, or the tour's `stage = true`",
                path.display()
            )));
        }
    };
    let plan = Plan::new(&args, tour.as_ref(), output.is_numbered())?;
    // Both default sizes have one shape, so the camera can be checked before a device is opened.
    let [large, small] = [1280, 640].map(|width| options.camera.size_or(options.size, width));
    let (large, small) = (large?, small?);
    let camera = args.with_lens(match &tour {
        Some(tour) => tour.camera_at(0.0),
        None => options.camera.place(&scene, &settings, large, fov)?,
    });
    camera.check()?;
    output.prepare(plan.first_written())?;
    options.check_timings()?;

    let renderer = Renderer::new(scene.clone(), &options.device_options())?;
    let is_cpu = renderer.device().kind == DeviceKind::Cpu;
    let mut start = Frame::new(camera, if is_cpu { small } else { large }, settings);
    (start.view, start.seconds, start.denoise) = (options.view, args.clock, args.denoise);
    match args.reference {
        Some(_) => renderer.check_photograph(&start)?,
        None => renderer.check(&start)?,
    }
    if is_cpu {
        let (name, size) = (&renderer.device().name, start.size);
        eprintln!("Rendering {}x{} on the CPU with {name}; a GPU is far faster.", size.x, size.y);
    }

    interrupt::catch();
    Job::new(&args, output, tour.as_ref(), start, scene, renderer, &plan).run(&plan)
}

fn fps(text: &str) -> Result<f64, &'static str> {
    let rate = text.parse().ok().filter(|rate| (0.001..=1000.0).contains(rate));
    rate.ok_or("expected a number from 0.001 to 1000")
}

fn clock(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=1e9).contains(seconds));
    seconds.ok_or("expected a number of seconds from 0 to 1000000000")
}

/// Either end may be left out.
fn frame_range(text: &str) -> Result<Range<u64>, &'static str> {
    let end = |text: &str, open| if text.is_empty() { Some(open) } else { text.parse().ok() };
    text.split_once("..")
        .and_then(|(first, past)| Some(end(first, 0)?..end(past, u64::MAX)?))
        .filter(|range| !range.is_empty())
        .ok_or("expected A..B with A below B, such as 0..100")
}
