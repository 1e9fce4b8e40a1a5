//! One scene with its settings and its camera, and the frames that follow from them.

use std::f64::consts::SQRT_2;
use std::ops::Range;
use std::path::Path;

use glam::UVec2;

use super::args::Args;
use super::output::Output;
use super::plan::Course;
use crate::cli::options::open_scene;
use crate::studio::tour::Tour;
use crate::studio::{Angle, Format, RenderCommand, Series, Turntable};
use crate::{Camera, Document, Error, Frame, Projection, Renderer, Result, Scene, Settings};

/// The default width of a picture on a GPU and on a CPU, and the side of a sprite.
const WIDTHS: [u32; 2] = [1280, 640];
const SPRITE: u32 = 128;
/// A whole number of pixels for each voxel may be this much more than leaves the usual margin.
const INTO_MARGIN: f64 = 1.08;

pub struct Shoot<'a> {
    args: &'a Args,
    path: Option<&'a Path>,
    pub document: Document,
    /// What is drawn: the document's scene, rigged if need be, or the stage of a tour.
    pub scene: Scene,
    /// The frame at time 0, before any change that a tour makes.
    pub start: Frame,
    /// Before `--pixels-per-voxel` and the lens.
    pub table: Turntable,
    tour: Option<Tour>,
    series: Option<Series>,
}

impl<'a> Shoot<'a> {
    pub fn new(
        args: &'a Args,
        path: Option<&'a Path>,
        settings: &Settings,
        output: &Output,
    ) -> Result<Self> {
        let (options, document) = (&args.options, open_scene(path, &args.options.minecraft)?);
        let mut settings = options.settings.fit(settings, &document.scene)?;
        let document = match options.region() {
            Some(region) => document.cut_out(region, &settings)?,
            None => document,
        };
        let mut scene = document.scene.clone();
        options.stage(
            &mut settings,
            &document,
            args.implied_settings(output.format == Format::Gif),
            args.transparent || args.sheet || args.crisp,
        )?;

        let fov = options.camera.fov.unwrap_or(Camera::DEFAULT_FOV);
        let tour = options.camera.read_tour(&scene, &settings, fov)?;
        // Both default sizes have one shape, so the camera can be checked before a device is opened.
        let size = size_or(args, WIDTHS[0])?;
        let (table, series) = match &tour {
            Some(tour) => (Turntable::around_focus(tour.camera_at(0.0), None), None),
            None => {
                let series = series(args, &scene, settings.scene.pose_rate, output)?;
                let goes_round =
                    args.turntable.is_some() || args.sheet || args.pixels_per_voxel.is_some();
                (options.frame(&scene, &mut settings, size, fov, goes_round)?, series)
            }
        };
        if tour.as_ref().is_some_and(Tour::is_staged) {
            if let Some(path) = path {
                return Err(Error::usage(format!(
                    "the tour plays on a stage of its own; leave out {}, or the tour's `stage = true`",
                    path.display()
                )));
            }
            scene = Scene::empty();
        } else if series.is_some()
            && (args.turntable.is_none() || args.sheet || settings.scene.pose_rate > 0.0)
        {
            // Pose 0 is then drawn as the others are.
            scene = scene.rigged()?;
        }

        let mut start = Frame::new(table.camera, size, settings);
        (start.view, start.seconds, start.denoise) = (options.view, args.clock, args.denoise);
        (start.transparent, start.layers) = (args.transparent, args.layers.clone());
        let mut shoot = Self { args, path, document, scene, start, table, tour, series };
        shoot.resize(size).map(|()| shoot)
    }

    pub fn shrink_default_size(&mut self) -> Result<()> {
        self.resize(size_or(self.args, WIDTHS[1])?)
    }

    pub fn course(&self) -> Course<'_> {
        let series = self.series.as_ref().map(Course::Series);
        self.tour.as_ref().map(Course::Tour).or(series).unwrap_or(Course::Clock)
    }

    pub fn tour(&self) -> Option<&Tour> {
        self.tour.as_ref()
    }

    /// Whether its pictures are drawn in tiles. The real-time frames of a tour build on each other.
    pub fn is_map(&self, renderer: &Renderer) -> bool {
        self.tour.is_none() && renderer.is_map(&self.start)
    }

    /// The images that may be its sky.
    pub fn skies(&self) -> impl Iterator<Item = &Path> {
        self.tour.iter().flat_map(Tour::skies).chain([&*self.start.settings.sky.image])
    }

    pub fn frame(&self, number: u64) -> Frame {
        match self.course() {
            Course::Series(series) => series.frame(number, &self.start, &self.table, &self.scene),
            _ => self.frame_at(number as f64 / self.args.fps),
        }
    }

    /// The frame at any time since the first. A series has no time of its own.
    pub fn frame_at(&self, seconds: f64) -> Frame {
        let start = &self.start;
        let mut frame = Frame { seconds: start.seconds + seconds, ..start.clone() };
        match self.course() {
            Course::Series(_) => {}
            Course::Clock => frame.settings.advance_day(seconds),
            Course::Tour(tour) => {
                frame.camera = self.args.with_lens(tour.camera_at(seconds));
                frame.camera.eye =
                    tour.pinned_eye(&start.settings, seconds).unwrap_or(frame.camera.eye);
                frame.settings = tour.settings_at(&start.settings, seconds);
                self.scene.impose(&mut frame.settings);
            }
        }
        frame
    }

    /// The command for one picture, which `frame` has drawn.
    pub fn command(&self, number: u64, frame: &Frame) -> String {
        let args = self.args;
        let spelled_out = if self.series.is_some() { frame } else { &self.start };
        let mut command = RenderCommand::new(self.path, spelled_out);
        if let Some(tour) = &args.options.camera.tour {
            command.path("--tour", tour);
            command.option("--fov", args.options.camera.fov.unwrap_or(Camera::DEFAULT_FOV));
            command.option("--frame-range", format!("{number}..{}", number + 1));
            if let Some(focus) = args.focus {
                command.option("--focus", focus);
            }
        } else {
            command.camera(&spelled_out.camera);
        }
        let is_counted = matches!(self.course(), Course::Clock);
        self.finish(command, if is_counted { number + 1 } else { args.settling_frames().into() })
    }

    pub fn sheet_command(&self) -> String {
        let (args, camera) = (self.args, &self.table.camera);
        let mut command = RenderCommand::new(self.path, &self.start);
        if args.options.camera.frames_model(&self.scene) {
            let Angle { yaw, pitch } = Angle::of(camera);
            command.option("--angle", format!("{yaw},{pitch}"));
            args.options.camera.fov.iter().for_each(|fov| command.option("--fov", fov));
        } else {
            command.camera(camera);
        }
        let scale = self.scale(self.start.size.y);
        scale.iter().for_each(|pixels| command.option("--pixels-per-voxel", pixels));
        args.focus.iter().for_each(|focus| command.option("--focus", focus));
        command.option("--turntable", args.turntable.unwrap_or(1));
        args.poses.iter().for_each(|poses| command.option("--poses", format!("{poses:?}")));
        command.flag("--sheet");
        self.finish(command, args.settling_frames().into())
    }

    /// All that the options say of its frames, whichever of those are written.
    pub fn recipe(&self) -> String {
        let (args, mut command) = (self.args, RenderCommand::new(None, &self.start));
        command.camera(&self.start.camera);
        let series = self.series.as_ref().map(|series| (series, self.table.pivot.to_array()));
        let layers = Vec::from_iter(args.layers.iter().map(ToString::to_string));
        let rest = (series, layers, args.sheet, args.focus, args.options.camera.fov);
        // On the clock alone, `--frames` only says which frames there are.
        let is_counted = matches!(self.course(), Course::Clock);
        let frames = if is_counted { 0 } else { args.settling_frames() };
        format!("{} {rest:?}", self.finish(command, frames.into()))
    }

    fn finish(&self, mut command: RenderCommand, frames: u64) -> String {
        self.document.cut().into_iter().for_each(|region| command.region(region));
        self.args.options.minecraft.record(&mut command);
        command.option("--fps", self.args.fps);
        match self.args.reference {
            Some(samples) => command.option("--reference", samples),
            None => command.option("--frames", frames),
        }
        command.finish()
    }

    fn resize(&mut self, size: UVec2) -> Result<()> {
        let mut table = self.table;
        self.scale(size.y).into_iter().for_each(|pixels| table.scale_to(pixels, size.y));
        if self.args.options.camera.overlooks_world(&self.scene) {
            table.back_off(f64::from(self.scene.offer().bounds.max.y) + 1.0);
        }
        (self.start.size, self.start.camera) = (size, self.args.with_lens(table.camera));
        self.start.camera.check()
    }

    /// The pixels for each voxel, if they are not left to the framing.
    fn scale(&self, rows: u32) -> Option<f64> {
        let (args, camera) = (self.args, &self.table.camera);
        let is_snapped = args.crisp
            && camera.projection == Projection::Orthographic
            && args.options.camera.frames_model(&self.scene);
        // Seen from a corner, it is the diagonal of a voxel that lies across the picture.
        let is_diagonal = (Angle::of(camera).yaw % 90.0 - 45.0).abs() < 1e-6;
        let (fitting, step) =
            (INTO_MARGIN * camera.pixels_per_block(rows), if is_diagonal { SQRT_2 } else { 1.0 });
        let snapped = (is_snapped && fitting >= step).then(|| (fitting / step).floor() * step);
        args.pixels_per_voxel.or(snapped)
    }
}

/// `None` for one picture, and for real-time frames that `--frames` counts.
fn series(args: &Args, scene: &Scene, rate: f32, output: &Output) -> Result<Option<Series>> {
    let (poses, directions) = (scene.poses(), args.turntable.unwrap_or(1));
    let timed = |count| Series::timed(directions, count, args.fps);
    let series = if args.sheet {
        let Range { start, end } = args.poses.clone().unwrap_or(0..u64::MAX);
        if start >= poses.into() {
            return Err(Error::usage(format!(
                "--poses starts at {start}, but the scene has {poses}, counted from 0"
            )));
        }
        Series::poses(directions, start as u32..end.min(poses.into()) as u32)
    } else if args.turntable.is_some() {
        timed(directions.into())
    } else if poses > 1 && rate == 0.0 && output.format.is_film() {
        Series::poses(directions, 0..poses)
    } else if poses > 1 && rate > 0.0 && output.holds_frames() && args.frames.is_none() {
        timed((f64::from(poses) / f64::from(rate) * args.fps).round().max(1.0) as u64)
    } else {
        return Ok(None);
    };
    Ok(Some(series))
}

fn size_or(args: &Args, width: u32) -> Result<UVec2> {
    let sprite = args.sheet.then_some(UVec2::splat(SPRITE));
    args.options.camera.size_or(args.options.size.or(sprite), width)
}
