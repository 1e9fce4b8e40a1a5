//! Drawing and writing the frames of a plan.

use glam::UVec2;

use super::progress::Progress;
use super::{Args, Output, Plan, SETTLING_FRAMES};
use crate::cli::{interrupt, print};
use crate::files::{self, Capture, PictureFormat, RenderCommand};
use crate::render::{Frame, Picture, Renderer};
use crate::tour::{Props, Tour};
use crate::{Camera, Error, ErrorKind, Result, Scene};

pub struct Job<'a> {
    args: &'a Args,
    output: Output,
    tour: Option<&'a Tour>,
    props: Option<Props>,
    /// The frame at time 0, before any change that a tour makes.
    start: Frame,
    scene: Scene,
    renderer: Renderer,
    capture: Capture,
    progress: Progress,
}

impl<'a> Job<'a> {
    pub fn new(
        args: &'a Args,
        output: Output,
        tour: Option<&'a Tour>,
        start: Frame,
        scene: Scene,
        renderer: Renderer,
        plan: &Plan,
    ) -> Self {
        let (capture, progress) =
            (Capture::new(renderer.device(), start.size), Progress::new(plan.work()));
        let props = tour.map(|tour| tour.props(scene.clone()));
        Self { args, output, tour, props, start, scene, renderer, capture, progress }
    }

    pub fn run(mut self, plan: &Plan) -> Result<()> {
        let drawn = self.draw(plan);
        // What was measured before a failure or Ctrl+C is still worth keeping.
        drawn.and(self.save_timings())
    }

    fn draw(&mut self, plan: &Plan) -> Result<()> {
        for number in plan.drawn() {
            self.warm_up(&plan.warm_up(number))?;
            let frame = self.set_up(number)?;
            if let Some(samples) = self.args.reference {
                self.photograph(number, &frame, samples)?;
                continue;
            }
            self.settle_after_jump(number, &frame)?;
            self.render(&frame)?;
            self.collect_timings();
            if plan.is_written(number) {
                self.renderer.finish()?;
                match self.output.format {
                    PictureFormat::Png => {
                        self.renderer.read_display().and_then(|it| self.png(number, &it))
                    }
                    PictureFormat::Exr => {
                        self.renderer.read_linear().and_then(|it| self.exr(number, &it))
                    }
                }?;
            }
        }
        Ok(())
    }

    /// Puts the tour's objects in their places, and gives the frame to draw.
    fn set_up(&mut self, number: u64) -> Result<Frame> {
        let seconds = number as f64 / self.args.fps;
        let mut frame = Frame { seconds: self.start.seconds + seconds, ..self.start.clone() };
        if let Some(tour) = self.tour {
            frame.camera = self.args.with_lens(tour.camera_at(seconds));
            frame.camera.eye =
                tour.pinned_eye(&self.start.settings, seconds).unwrap_or(frame.camera.eye);
            frame.settings = tour.settings_at(&self.start.settings, seconds);
            self.scene.impose(&mut frame.settings);
        } else {
            frame.settings.advance_day(seconds);
        }
        self.props.as_mut().map_or(Ok(()), |props| props.show(seconds))?;
        Ok(frame)
    }

    /// Replaces the renderer's history with that of these frames, and drops their timings.
    fn warm_up(&mut self, numbers: &[u64]) -> Result<()> {
        if numbers.is_empty() {
            return Ok(());
        }
        self.untimed(|job| {
            job.renderer.restart();
            numbers
                .iter()
                .try_for_each(|&number| job.set_up(number).and_then(|frame| job.render(&frame)))
        })
    }

    /// A jump of the camera leaves no history, so the frame settles as a first one does.
    fn settle_after_jump(&mut self, number: u64, frame: &Frame) -> Result<()> {
        let Some((tour, before)) = self.tour.zip(number.checked_sub(1)) else { return Ok(()) };
        let [before, now] = [before, number].map(|number| number as f64 / self.args.fps);
        let is_cut = tour.shot_start(before) != tour.shot_start(now);
        if is_cut || !tour.camera_at(before).jumps_to(&tour.camera_at(now)) {
            return Ok(());
        }
        let mut repeats = 1..self.args.frames.unwrap_or(SETTLING_FRAMES);
        self.untimed(|job| {
            repeats.try_for_each(|_| job.load(frame).and_then(|()| job.renderer.render(frame)))
        })
    }

    fn untimed(&mut self, draw: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.renderer.finish()?;
        self.collect_timings();
        let drawn = draw(self);
        self.renderer.finish()?;
        self.renderer.take_timings();
        drawn
    }

    fn render(&mut self, frame: &Frame) -> Result<()> {
        self.load(frame)?;
        self.renderer.render(frame)?;
        self.progress.advance(1);
        Ok(())
    }

    fn photograph(&mut self, number: u64, frame: &Frame, samples: u32) -> Result<()> {
        // Loading does not depend on the size, which may be too large for anything but tiles.
        self.load(&Frame { size: UVec2::new(6, 1), ..frame.clone() })?;
        let mut counted = 0;
        let photograph = self.renderer.photograph(frame, samples, |done, total| {
            let share = u64::from(samples) * done / total;
            self.progress.advance(share - std::mem::replace(&mut counted, share));
            check_interrupt()
        })?;
        self.renderer.finish()?;
        self.collect_timings();
        match self.output.format {
            PictureFormat::Png => self.png(number, &photograph.display),
            PictureFormat::Exr => self.exr(number, &photograph.linear),
        }
    }

    fn load(&mut self, frame: &Frame) -> Result<()> {
        self.renderer.load(frame, |done, total| self.progress.loading(done, total))?;
        check_interrupt()
    }

    fn collect_timings(&mut self) {
        let finished = self.renderer.take_timings();
        if self.args.options.timings.is_some() {
            self.capture.frames.extend(finished);
        }
    }

    fn png(&self, number: u64, picture: &Picture<u8>) -> Result<()> {
        files::write_png(&self.output.path(number), picture, &self.command(number))
    }

    fn exr(&self, number: u64, picture: &Picture<f32>) -> Result<()> {
        files::write_exr(&self.output.path(number), picture)
    }

    fn command(&self, number: u64) -> String {
        let args = self.args;
        let mut command = RenderCommand::new(args.options.scene.as_deref(), &self.start);
        if let Some(tour) = &args.options.camera.tour {
            command.path("--tour", tour);
            command.option("--fov", args.options.camera.fov.unwrap_or(Camera::DEFAULT_FOV));
            command.option("--frame-range", format!("{number}..{}", number + 1));
            if let Some(focus) = args.focus {
                command.option("--focus", focus);
            }
        } else {
            command.camera(&self.start.camera);
        }
        command.option("--fps", args.fps);
        match (args.reference, self.tour) {
            (Some(samples), _) => command.option("--reference", samples),
            (None, Some(_)) => command.option("--frames", args.frames.unwrap_or(SETTLING_FRAMES)),
            (None, None) => command.option("--frames", number + 1),
        }
        command.finish()
    }

    fn save_timings(mut self) -> Result<()> {
        let finished = self.renderer.finish();
        self.collect_timings();
        drop(self.progress);
        if let Some(path) = &self.args.options.timings {
            self.capture.save(path)?;
            print(&self.capture.summary())?;
        }
        finished
    }
}

fn check_interrupt() -> Result<()> {
    if interrupt::requested() {
        return Err(Error::new(ErrorKind::Io, "interrupted; only finished frames were written"));
    }
    Ok(())
}
