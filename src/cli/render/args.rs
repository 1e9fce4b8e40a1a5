//! The options of `voxray render`.

use std::ops::Range;
use std::path::PathBuf;

use clap::value_parser;

use crate::cli::options::{SceneOptions, one_of};
use crate::settings::Change;
use crate::studio::Part;
use crate::{Camera, View};

/// Real-time frames that the temporal filters need to converge.
pub const SETTLING_FRAMES: u32 = 32;
pub const MAX_FRAMES: i64 = 1_000_000;

/// One sample in the middle of each pixel, and one colour for each face.
const CRISP: [(&str, &str); 8] = [
    ("taa.enabled", "false"),
    ("render.scale", "1"),
    ("bloom.enabled", "false"),
    ("exposure.dither", "false"),
    ("shadows.mode", "hard"),
    ("indirect.enabled", "false"),
    ("indirect.fill", "0.3"),
    ("ao.enabled", "false"),
];

#[derive(clap::Args)]
pub struct Args {
    /// The picture: .png, .jpg or .webp as shown, or linear .exr; or a .gif, .apng or .mp4 film. A
    /// number such as %04d writes every frame, and {name} is the scene's name
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Real-time frames to draw; in a tour, the unwritten ones before each shot; in a turntable or
    /// sheet, those for each picture [default: 32]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=MAX_FRAMES))]
    pub frames: Option<u32>,
    /// Path-trace without bias, with this many samples for each pixel
    #[arg(long, value_name = "SPP", conflicts_with = "frames")]
    #[arg(value_parser = value_parser!(u32).range(1..=MAX_FRAMES))]
    pub reference: Option<u32>,
    /// Filter the noise out of --reference, and spend its samples where the noise is
    #[arg(long, requires = "reference", conflicts_with = "frames")]
    pub denoise: bool,
    /// Frames for each second of the tour and of the animation
    #[arg(long, value_name = "N", default_value = "30", value_parser = fps)]
    pub fps: f64,
    /// Write only frames A to B-1 of the tour, turntable or animation
    #[arg(long, value_name = "A..B", conflicts_with = "sheet", value_parser = range)]
    pub frame_range: Option<Range<u64>>,
    /// Trace only band I of N of the photograph, into an .exr file for `voxray join`
    #[arg(long, value_name = "I/N", requires = "reference")]
    #[arg(conflicts_with_all = ["frames", "crisp", "sheet", "layers"])]
    pub part: Option<Part>,
    /// Keep the files that these options and inputs have made before, and render the others
    #[arg(long)]
    pub resume: bool,
    /// The radius of the lens in blocks, for depth of field
    #[arg(long, value_name = "RADIUS", requires = "reference", allow_negative_numbers = true)]
    pub aperture: Option<f64>,
    /// The distance that is sharp [default: that of the look-at point]
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    pub focus: Option<f64>,
    /// Where the clock of waves, clouds and sea life starts
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = clock)]
    pub clock: f64,
    /// Leave out the sky, and keep only the shadow of the floor
    #[arg(long, conflicts_with = "background")]
    pub transparent: bool,
    /// Go once around the scene in N frames, with the light following the camera
    #[arg(long, value_name = "N", conflicts_with = "tour")]
    #[arg(value_parser = value_parser!(u32).range(1..=MAX_FRAMES))]
    pub turntable: Option<u32>,
    /// Write one PNG with a row for each pose and a column for each direction, and a JSON file
    /// beside it. --size is that of one frame [default: 128x128]
    #[arg(long, conflicts_with = "tour")]
    pub sheet: bool,
    /// Give rows of the sheet only to poses A to B-1
    #[arg(long, value_name = "A..B", requires = "sheet", value_parser = range)]
    pub poses: Option<Range<u64>>,
    /// For pixel art: hard edges, flat colours, and a whole number of pixels for each voxel
    #[arg(long, conflicts_with = "reference")]
    pub crisp: bool,
    /// The scale of an orthographic picture [default: what fills the frame]
    #[arg(long, value_name = "N", conflicts_with_all = ["tour", "focus"], value_parser = scale)]
    pub pixels_per_voxel: Option<f64>,
    /// Add these views to an EXR as layers
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', ignore_case = true)]
    #[arg(value_parser = one_of::<View>(View::NAMES[1..].iter().map(ToString::to_string)))]
    pub layers: Vec<View>,
    #[command(flatten)]
    pub options: SceneOptions,
    /// Further scenes, which are rendered alike; -o must then hold {name}
    #[arg(value_name = "MORE_SCENES", help_heading = None::<&str>)]
    pub more_scenes: Vec<PathBuf>,
}

impl Args {
    /// `camera` with the projection and the lens of the options.
    pub fn with_lens(&self, camera: Camera) -> Camera {
        Camera {
            projection: self.options.camera.projection,
            aperture: self.aperture.unwrap_or(camera.aperture),
            focus_distance: self.focus.unwrap_or(camera.focus_distance),
            ..camera
        }
    }

    pub fn settling_frames(&self) -> u32 {
        self.frames.unwrap_or(SETTLING_FRAMES)
    }

    /// The settings that follow from the options, unless the user gives others.
    pub fn implied_settings(&self, is_gif: bool) -> impl Iterator<Item = Change> {
        // A GIF makes its own dither, and has nothing between opaque and clear.
        let dither = is_gif.then_some(("exposure.dither", "false"));
        let shadow = (is_gif && self.transparent).then_some(("scene.shadow", "0"));
        let changes = CRISP.into_iter().filter(|_| self.crisp).chain(dither).chain(shadow);
        changes.map(|(key, value)| Change::parse(key, value).expect("the setting is declared"))
    }
}

fn fps(text: &str) -> Result<f64, &'static str> {
    let rate = text.parse().ok().filter(|rate| (0.001..=1000.0).contains(rate));
    rate.ok_or("expected a number from 0.001 to 1000")
}

fn scale(text: &str) -> Result<f64, &'static str> {
    let pixels = text.parse().ok().filter(|pixels| (0.01..=1000.0).contains(pixels));
    pixels.ok_or("expected a number from 0.01 to 1000")
}

fn clock(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=1e9).contains(seconds));
    seconds.ok_or("expected a number of seconds from 0 to 1000000000")
}

/// Either end may be left out.
fn range(text: &str) -> Result<Range<u64>, &'static str> {
    let end = |text: &str, open| if text.is_empty() { Some(open) } else { text.parse().ok() };
    text.split_once("..")
        .and_then(|(first, past)| Some(end(first, 0)?..end(past, u64::MAX)?))
        .filter(|range| !range.is_empty())
        .ok_or("expected A..B with A below B, such as 0..100")
}
