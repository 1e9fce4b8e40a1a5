//! `voxray render`.

mod args;
mod encoders;
mod fingerprints;
mod job;
mod output;
mod plan;
mod progress;
mod shoot;
mod sink;

use std::path::Path;

use crate::studio::Format;
pub use args::Args;
use fingerprints::{Fingerprints, SharedFiles};
use job::Job;
use output::Output;
use plan::Plan;
use shoot::Shoot;
use sink::Sink;

use super::inputs::Inputs;
use super::{interrupt, is_same_file, tell};
use crate::cli::options::warn;
use crate::studio::{Capture, Film, Part, Sheet};
use crate::{DeviceKind, Error, ErrorKind, Frame, Projection, Renderer, Result, Settings, View};

pub fn run(mut args: Args) -> Result<()> {
    // The other views are stages of the real-time frame, so samples become frames.
    if args.options.view != View::Final && args.reference.is_some() {
        (args.frames, args.aperture, args.denoise) = (args.reference.take(), None, false);
    }
    let output = Output::new(&args.output)?;
    check_options(&args, &output)?;
    let scenes: Vec<_> = args.options.scene.iter().chain(&args.more_scenes).collect();
    output.check_names(&scenes)?;
    let settings = args.options.settings.resolve(&[])?;
    Film::check(output.format, args.fps, args.options.size, args.transparent)?;

    let (mut inputs, shared) = (args.options.inputs(), SharedFiles::new(&args));
    inputs.add("one of the scenes", &args.more_scenes);
    let mut batch =
        Batch { args: &args, settings, output, inputs, shared, renderer: None, capture: None };
    let rendered = match &scenes[..] {
        [] => batch.render(None),
        [scene] => batch.render(Some(scene)),
        _ => batch.render_all(&scenes),
    };
    // What was measured before a failure or Ctrl+C is still worth keeping.
    rendered.and(batch.save_timings())
}

/// What all scenes of one command share.
struct Batch<'a> {
    args: &'a Args,
    settings: Settings,
    output: Output,
    inputs: Inputs,
    shared: SharedFiles,
    /// Opened for the first scene that is sound.
    renderer: Option<Renderer>,
    capture: Option<Capture>,
}

impl Batch<'_> {
    /// A scene that fails is reported, and stops the others only if they would fail too.
    fn render_all(&mut self, scenes: &[impl AsRef<Path>]) -> Result<()> {
        let mut failures = 0;
        for path in scenes.iter().map(AsRef::as_ref) {
            let Err(error) = self.render(Some(path)) else { continue };
            let is_fatal = matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::DeviceLost);
            if is_fatal || interrupt::requested() {
                return Err(error);
            }
            let name = path.display().to_string();
            let place =
                if error.to_string().starts_with(&name) { String::new() } else { name + ": " };
            tell(&format!("error: {place}{error}"));
            failures += 1;
        }
        if failures > 0 {
            let count = scenes.len();
            return Err(Error::new(
                ErrorKind::Input,
                format!("{failures} of {count} scenes failed"),
            ));
        }
        Ok(())
    }

    fn render(&mut self, path: Option<&Path>) -> Result<()> {
        let (args, output) = (self.args, self.output.for_scene(path));
        let mut shoot = Shoot::new(args, path, &self.settings, &output)?;
        let (_, plan) = resumed_plan(args, &shoot, &output, &mut self.shared)?;
        let Some(first_written) = plan.first_written() else { return say_finished(&output) };
        self.inputs.add("the source of the saved world", shoot.document.source_path());
        self.inputs.add("a model of the tour", shoot.tour().into_iter().flat_map(|it| it.models()));
        self.inputs.add("the sky's image", shoot.skies());
        output.prepare(first_written, &self.inputs)?;
        args.options.check_timings(&self.inputs)?;
        if args.sheet {
            check_sheet(args, &output.path(0), &self.inputs)?;
        }

        let is_first = self.renderer.is_none();
        let renderer = match &mut self.renderer {
            Some(renderer) => renderer,
            none => {
                none.insert(Renderer::new(shoot.scene.clone(), &args.options.device_options())?)
            }
        };
        if !is_first {
            renderer.set_scene(shoot.scene.clone());
        }
        let is_cpu = renderer.device().kind == DeviceKind::Cpu;
        if is_cpu {
            shoot.shrink_default_size()?;
        }
        if args.reference.is_some() || shoot.is_map(renderer) {
            renderer.check_photograph(&shoot.start)?;
        } else {
            renderer.check(&shoot.start)?;
        }
        // Layers are drawn in one piece, and only after all the tiles of a photograph.
        if args.reference.is_some() && !args.layers.is_empty() {
            renderer.check(&shoot.start).map_err(|error| {
                Error::usage(format!("{error}; lower --size, or leave out --layers"))
            })?;
        }
        let (name, size) = (&renderer.device().name, shoot.start.size);
        if let Some(Part { count, .. }) = args.part.filter(|part| part.count > size.y) {
            return Err(Error::usage(format!("{} rows do not make {count} parts", size.y)));
        }
        // The default size is known only now.
        let (fingerprints, plan) = resumed_plan(args, &shoot, &output, &mut self.shared)?;
        if plan.first_written().is_none() {
            return say_finished(&output);
        } else if args.resume {
            warn_of_stale_files(&plan, &output);
        }
        if is_cpu && is_first {
            tell(&format!(
                "Rendering {}x{} on the CPU with {name}; a GPU is far faster.",
                size.x, size.y
            ));
        }

        interrupt::catch();
        let sink = Sink::new(args, &shoot, &output, fingerprints)?;
        let capture = self.capture.get_or_insert_with(|| Capture::new(renderer.device(), size));
        let outcome = Job::new(args, &shoot, renderer, capture, &plan).run(&plan, sink);
        let Frame { camera, settings, .. } = shoot.frame(0);
        // The eye of an orthographic picture may be far from all that it shows.
        let emptiness = match camera.projection {
            Projection::Orthographic if renderer.stats().triangles > 0 => None,
            Projection::Orthographic => shoot.document.explain_emptiness(camera.focus(), &settings),
            _ => shoot.document.explain_emptiness(camera.eye, &settings),
        };
        shoot.scene.take_warnings().iter().chain(&emptiness).for_each(|warning| warn(warning));
        outcome
    }

    fn save_timings(self) -> Result<()> {
        let Some((path, capture)) = self.args.options.timings.as_ref().zip(self.capture) else {
            return Ok(());
        };
        capture.save(path)?;
        super::print(&capture.summary())
    }
}

fn resumed_plan<'a>(
    args: &'a Args,
    shoot: &'a Shoot,
    output: &Output,
    shared: &mut SharedFiles,
) -> Result<(Fingerprints, Plan<'a>)> {
    let (plan, fingerprints) =
        (Plan::new(args, shoot.course(), output)?, Fingerprints::new(shoot, shared));
    Ok((fingerprints, plan.resumed(|frames| fingerprints.is_finished(args, output, frames))))
}

fn check_sheet(args: &Args, path: &Path, inputs: &Inputs) -> Result<()> {
    let list = Sheet::list_beside(path);
    if args.options.timings.as_ref().is_some_and(|timings| is_same_file(timings, &list)) {
        let why = "is for the sheet's frames; rename --timings";
        return Err(Error::usage(format!("{} {why}", list.display())));
    }
    inputs.spare(&list)?;
    Sheet::check_list(path)
}

fn say_finished(output: &Output) -> Result<()> {
    tell(&format!("{} is finished already.", output.name().display()));
    Ok(())
}

fn warn_of_stale_files(plan: &Plan, output: &Output) {
    let written = plan.files().map(|frames| frames.start).filter(|&first| plan.is_written(first));
    let mut stale = written.map(|first| output.path(first)).filter(|path| path.exists());
    let Some(first) = stale.next() else { return };
    let others = match stale.count() {
        0 => String::new(),
        count => format!(", as are {count} more"),
    };
    let why = "is not whole, or not of these options and inputs, and is rendered again";
    warn(&format!("{} {why}{others}", first.display()));
}

/// Refuses options that do not go together in ways that the parser cannot see.
fn check_options(args: &Args, output: &Output) -> Result<()> {
    let is_flat = args.options.camera.projection == Projection::Orthographic;
    let has_one_picture = !output.holds_frames() && !args.sheet && args.frame_range.is_none();
    let faults = [
        (
            args.sheet && (output.format != Format::Png || output.is_numbered()),
            "--sheet writes one picture; give -o a .png name without a frame number",
        ),
        (
            args.turntable > Some(1) && has_one_picture,
            "--turntable makes several frames; put %04d into the name of -o, name a .gif, .apng \
             or .mp4, or add --sheet",
        ),
        (
            !args.layers.is_empty() && output.format != Format::Exr,
            "--layers needs a name for -o that ends in .exr",
        ),
        (
            (args.transparent || !args.layers.is_empty()) && args.options.view != View::Final,
            "--transparent and --layers go with the final picture; leave out --view",
        ),
        (
            args.part.is_some()
                && (output.format != Format::Exr || args.options.view != View::Final),
            "--part needs a name for -o that ends in .exr, and no --view",
        ),
        (
            args.part.is_some() && args.options.size.is_none(),
            "--part needs --size, since the default differs between machines",
        ),
        (
            args.pixels_per_voxel.is_some() && !is_flat,
            "--pixels-per-voxel needs --projection orthographic",
        ),
    ];
    faults.into_iter().find(|fault| fault.0).map_or(Ok(()), |(_, why)| Err(Error::usage(why)))
}
