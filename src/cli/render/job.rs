//! Drawing the frames of a plan.

use super::args::Args;
use super::plan::{Course, Plan};
use super::progress::Progress;
use super::shoot::Shoot;
use super::sink::{Pixels, Shot, Sink};
use crate::cli::interrupt;
use crate::game::Replay;
use crate::studio::Capture;
use crate::studio::tour::Props;
use crate::{Error, ErrorKind, Frame, Pending, Projection, Renderer, Result, View};

/// The picture that sets the exposure of a series: its longer side, and its frames or samples.
const METERED_SIDE: u32 = 128;
const METERED_FRAMES: u32 = 8;
/// The most seconds of `--clock` that the game is played before the first frame.
const LONGEST_LEAD: f64 = 60.0;

pub struct Job<'a> {
    args: &'a Args,
    shoot: &'a Shoot<'a>,
    props: Option<Props>,
    replay: Replay,
    /// The metered exposure that all frames share, so that none flickers.
    stops: Option<f32>,
    renderer: &'a mut Renderer,
    capture: &'a mut Capture,
    progress: Progress,
}

impl<'a> Job<'a> {
    pub fn new(
        args: &'a Args,
        shoot: &'a Shoot,
        renderer: &'a mut Renderer,
        capture: &'a mut Capture,
        plan: &Plan,
    ) -> Self {
        let props = match shoot.course() {
            Course::Tour(tour) => Some(tour.props(shoot.scene.clone())),
            _ => None,
        };
        let progress = Progress::new(plan.work());
        let bar = progress.clone();
        renderer.on_compile(move |done, total| {
            bar.compiling(done, total);
            check_interrupt()
        });
        renderer.time_each_pass(args.options.timings.is_some());
        let replay = Replay::new(shoot.scene.clone());
        Self { args, shoot, props, replay, stops: None, renderer, capture, progress }
    }

    pub fn run(mut self, plan: &Plan, mut sink: Sink) -> Result<()> {
        let drawn = self.meter().and_then(|()| self.draw(plan, &mut sink));
        // Frames that were finished before a failure or Ctrl+C are still written.
        let (finished, encoded) = (self.renderer.finish(), sink.flush());
        self.collect_timings();
        // The bar is cleared once nobody holds it.
        self.renderer.on_compile(|_, _| Ok(()));
        // Of all who notice a lost device, the renderer tells most.
        finished.and(drawn).and(encoded).and_then(|()| sink.finish())
    }

    fn draw(&mut self, plan: &Plan, sink: &mut Sink) -> Result<()> {
        let is_series = matches!(self.shoot.course(), Course::Series(_));
        let is_map = self.shoot.is_map(self.renderer);
        let mut last: Option<(Frame, Shot)> = None;
        for number in plan.drawn() {
            if is_series {
                // A pose may last for several frames of a film.
                let frame = self.set_up(number)?;
                if let Some((_, shot)) = last.as_ref().filter(|last| last.0 == frame) {
                    self.progress.advance(plan.work_on(number));
                    sink.take(number, &frame, shot)?;
                    continue;
                }
                self.renderer.restart();
            }
            if !is_map {
                self.warm_up(&plan.warm_up(number))?;
            }
            let frame = self.set_up(number)?;
            let shot = match self.args.reference {
                Some(samples) => self.photograph(&frame, samples)?,
                // The tiles of a map settle by themselves, so it needs no frame before it.
                None if is_map && !plan.is_written(number) => continue,
                None if is_map => self.map(&frame, plan.work() / plan.written_count())?,
                None => {
                    self.settle_after_jump(number, &frame)?;
                    self.render(&frame)?;
                    self.collect_timings();
                    if !plan.is_written(number) {
                        continue;
                    }
                    self.read(&frame, sink.is_linear())?
                }
            };
            self.renderer.check_validation()?;
            sink.take(number, &frame, &shot)?;
            last = is_series.then_some((frame, shot));
        }
        Ok(())
    }

    /// Puts the tour's objects and the game's figures in their places, and gives the frame to draw.
    fn set_up(&mut self, number: u64) -> Result<Frame> {
        let mut frame = self.shoot.frame(number);
        if let Some(stops) = self.stops {
            frame.hold_exposure(stops);
        }
        self.props.as_mut().map_or(Ok(()), |props| props.show(number as f64 / self.args.fps))?;
        let lead = self.args.clock.min(LONGEST_LEAD);
        self.replay.show(lead + (frame.seconds - self.args.clock), |seconds| {
            let Frame { camera, settings, .. } = self.shoot.frame_at((seconds - lead).max(0.0));
            (camera, settings)
        })?;
        Ok(frame)
    }

    /// Takes the exposure of a series from a small copy of its first frame.
    fn meter(&mut self) -> Result<()> {
        let (frame, is_map) = (self.shoot.frame(0), self.shoot.is_map(self.renderer));
        let is_series = matches!(self.shoot.course(), Course::Series(it) if it.count() > 1);
        if !is_series || !frame.settings.exposure.auto || frame.view != View::Final {
            return Ok(());
        }
        let small = small_copy(&frame);
        let stops = self.untimed(|job| {
            match job.args.reference {
                _ if is_map => return job.renderer.meter_map(&frame),
                Some(_) => job.load(&small).and_then(|()| {
                    job.renderer.photograph(&small, METERED_FRAMES, |_, _| Ok(())).map(drop)
                })?,
                None => job.repeat(&small, METERED_FRAMES)?,
            }
            job.renderer.read_metered_stops()
        })?;
        self.stops = Some(stops);
        Ok(())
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
        let (Course::Tour(tour), Some(before)) = (self.shoot.course(), number.checked_sub(1))
        else {
            return Ok(());
        };
        let [before, now] = [before, number].map(|number| number as f64 / self.args.fps);
        let is_cut = tour.shot_start(before) != tour.shot_start(now);
        if is_cut || !tour.camera_at(before).jumps_to(&tour.camera_at(now)) {
            return Ok(());
        }
        self.untimed(|job| job.repeat(frame, job.args.settling_frames() - 1))
    }

    fn untimed<T>(&mut self, draw: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        // Telling the timed frames from the others takes a wait for the device.
        if self.args.options.timings.is_none() {
            return draw(self);
        }
        self.renderer.finish()?;
        self.collect_timings();
        let drawn = draw(self);
        self.renderer.finish()?;
        self.renderer.take_timings();
        drawn
    }

    fn repeat(&mut self, frame: &Frame, count: u32) -> Result<()> {
        (0..count).try_for_each(|_| self.load(frame).and_then(|()| self.renderer.render(frame)))
    }

    fn render(&mut self, frame: &Frame) -> Result<()> {
        self.repeat(frame, 1)?;
        self.progress.advance(1);
        Ok(())
    }

    fn read(&mut self, frame: &Frame, is_linear: bool) -> Result<Shot> {
        let renderer = &mut *self.renderer;
        let display = (!is_linear).then(|| renderer.request_display()).transpose()?;
        let linear = is_linear.then(|| renderer.request_linear()).transpose()?;
        let alpha = frame.transparent.then(|| renderer.request_alpha()).transpose()?;
        let layers = renderer.request_layers()?;
        Ok(Shot::new(move || {
            Ok(Pixels {
                display: display.map(Pending::wait).transpose()?,
                linear: linear.map(Pending::wait).transpose()?,
                alpha: alpha.map(Pending::wait).transpose()?,
                layers: layers.wait()?,
            })
        }))
    }

    fn photograph(&mut self, frame: &Frame, samples: u32) -> Result<Shot> {
        // Loading depends only on the shape of the picture, which may be too large for one frame.
        if !self.renderer.is_map(frame) {
            self.load(&small_copy(frame))?;
        }
        let rows = self.args.part.map_or(0..frame.size.y, |part| part.rows(frame.size.y));
        let progress = self.progress_over(samples.into());
        let photograph = self.renderer.photograph_rows(frame, samples, rows, progress)?;
        // The reference has no stages of light, nor a whole last frame if it was traced in tiles.
        if !self.renderer.has_layers_of(frame) {
            let has_light = frame.layers.iter().any(|view| !view.is_of_geometry());
            let frames = if has_light { self.args.settling_frames() } else { 1 };
            self.untimed(|job| job.repeat(frame, frames))?;
        }
        self.collect_timings();
        let (display, linear) = (Some(photograph.display), Some(photograph.linear));
        let layers = self.renderer.request_layers()?;
        Ok(Shot::new(move || {
            Ok(Pixels { display, linear, alpha: photograph.alpha, layers: layers.wait()? })
        }))
    }

    /// `work` is its share of the progress bar.
    fn map(&mut self, frame: &Frame, work: u64) -> Result<Shot> {
        let (frames, progress) = (self.args.settling_frames(), self.progress_over(work));
        let map = self.renderer.draw_map(frame, frames, progress)?;
        self.collect_timings();
        let (display, linear) = (Some(map.display), Some(map.linear));
        Ok(Shot::new(move || Ok(Pixels { display, linear, alpha: map.alpha, layers: Vec::new() })))
    }

    /// Takes the steps of a picture in tiles, and moves the bar on by `work` in all.
    fn progress_over(&self, work: u64) -> impl FnMut(u64, u64) -> Result<()> + use<> {
        let (bar, mut counted) = (self.progress.clone(), 0);
        move |done, total| {
            let share = work * done / total;
            bar.advance(share - std::mem::replace(&mut counted, share));
            check_interrupt()
        }
    }

    fn load(&mut self, frame: &Frame) -> Result<()> {
        check_interrupt()?;
        interrupt::during(!self.capture.frames.is_empty(), || {
            self.renderer.load(frame, |done, total| self.progress.loading(done, total))
        })?;
        check_interrupt()
    }

    fn collect_timings(&mut self) {
        let finished = self.renderer.take_timings();
        if self.args.options.timings.is_some() {
            self.capture.frames.extend(finished);
        }
    }
}

fn small_copy(frame: &Frame) -> Frame {
    let shrinking = frame.size.max_element().div_ceil(METERED_SIDE);
    let mut size = frame.size.map(|side| side.div_ceil(shrinking));
    if frame.camera.projection == Projection::Cubemap {
        size.x = 6 * size.y;
    }
    Frame { size, ..frame.clone() }
}

fn check_interrupt() -> Result<()> {
    if interrupt::requested() {
        return Err(Error::new(ErrorKind::Io, interrupt::MESSAGE));
    }
    Ok(())
}
