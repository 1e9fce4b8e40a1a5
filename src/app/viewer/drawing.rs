//! One frame of the window: wait, take in input, draw, present.

use std::time::{Duration, Instant};

use glam::UVec2;

use super::{Viewer, pixels};
use crate::app::job::JobKind;
use crate::app::overlay::Status;
use crate::app::resolution::drawable;
use crate::game::Speaker;
use crate::{Error, ErrorKind, Frame, Mode, OverlayMesh, Priority, Projection, Result, View};

/// After a longer stall, in seconds, the world does not leap ahead.
const LONGEST_STEP: f64 = 0.5;
/// A camera that has been still for less than this is taken to be between two movements.
const PAUSE: Duration = Duration::from_millis(800);
/// The pause between frames that show nothing new.
const YIELD: Duration = Duration::from_millis(30);
/// No event tells of another display or another refresh rate, so the window asks this often.
const DISPLAY_POLL: Duration = Duration::from_secs(1);

impl Viewer {
    /// Waits until a frame can be shown, and only then asks to draw one. The event loop delivers
    /// the input that came during the wait before it delivers that request.
    pub fn request_frame(&mut self) -> Result<()> {
        if self.visible_size().is_none() {
            return Ok(());
        }
        self.update_presenter();
        match self.presenter.wait_until_ready() {
            Ok(true) => self.window.request_redraw(),
            Ok(false) => {}
            Err(error) => return Err(self.explain(error)),
        }
        Ok(())
    }

    /// The window's size in pixels, unless nothing of it can be seen.
    pub(super) fn visible_size(&self) -> Option<UVec2> {
        let size = pixels(&self.window);
        let is_hidden = self.is_occluded || self.window.is_minimized() == Some(true);
        (size.min_element() > 0 && !is_hidden).then_some(size)
    }

    pub(super) fn draw(&mut self) -> Result<()> {
        let Some(window_size) = self.visible_size() else { return Ok(()) };
        let now = Instant::now();
        let seconds = (now - std::mem::replace(&mut self.shown_at, now)).as_secs_f64();
        // Nothing happens in the world before it can be seen.
        let step = if self.shown.is_some() { seconds.min(LONGEST_STEP) } else { 0.0 };
        self.advance(step, window_size);

        let mut frame = self.next_frame(window_size);
        frame.set_real_step(Duration::from_secs_f64(step));
        let compiling = self.fit_to_shaders(&mut frame)?;
        let is_blank = compiling.is_some() && self.shown.is_none();
        if is_blank || self.yields_to_photograph(&frame) {
            std::thread::sleep(YIELD);
        } else {
            self.render(frame.clone())?;
        }

        self.session.hear_of_failures(&mut self.renderer);
        let status = Status {
            device: self.renderer.device(),
            stats: self.renderer.stats(),
            frame: &frame,
            target_fps: self.resolution.target_fps(&frame.settings),
            compiling,
            is_blank,
            captured_frames: self.capture.as_ref().map(|capture| capture.frames.len()),
            is_looking: self.pointer.is_captured(),
        };
        let (drawing, actions) = self.overlay.run(&self.window, &mut self.session, &status);
        self.pointer.update_cursor(&self.window);
        let overlay = self.painter.meshes(drawing, &mut self.presenter);
        overlay.and_then(|overlay| self.present(&overlay)).map_err(|error| self.explain(error))?;

        self.collect_timings(seconds);
        actions.into_iter().for_each(|action| self.act(action));
        Ok(())
    }

    fn update_presenter(&mut self) {
        self.presenter.resize(pixels(&self.window));
        self.presenter.set_vsync(self.session.settings.window.vsync);
    }

    fn present(&mut self, overlay: &[OverlayMesh]) -> Result<()> {
        self.update_presenter();
        let vsync = self.session.settings.window.vsync;
        self.presenter.present_with(&self.renderer, overlay, |window| {
            // On Wayland this holds the next redraw back until the compositor asks for a frame.
            if vsync {
                window.pre_present_notify();
            }
        })
    }

    /// The real-time shaders come before the first frame and serve every setting. Those of the
    /// reference follow unasked. Until those of a mode or a way of tracing are there, `frame` goes
    /// on without it, and this returns their progress.
    fn fit_to_shaders(&mut self, frame: &mut Frame) -> Result<Option<(usize, usize)>> {
        let compiling = self.renderer.prepare(frame, Priority::Urgent)?;
        match (compiling, &self.shown) {
            (Some(_), Some(shown)) => {
                frame.mode = Mode::RealTime;
                frame.settings.render.tracing = shown.settings.render.tracing;
            }
            (None, Some(_)) => {
                let reference = Frame { mode: Mode::Reference, view: View::Final, ..frame.clone() };
                // Compiling would slow one rival more than another.
                let is_compiled = self.renderer.prepare(&reference, Priority::Idle)?.is_none();
                if is_compiled && self.is_fit_for_timing() {
                    self.tuning.enter(frame, &mut self.renderer)?;
                }
            }
            (_, None) => {}
        }
        Ok(compiling)
    }

    fn render(&mut self, frame: Frame) -> Result<()> {
        let is_watched =
            self.overlay.shows_timings() || self.capture.is_some() || self.whole_capture.is_some();
        self.renderer.time_each_pass(is_watched);
        self.renderer.render(self.shown.insert(frame.clone()))?;
        self.untimed.push_back((frame, is_watched));
        Ok(())
    }

    fn advance(&mut self, seconds: f64, window_size: UVec2) {
        let counts = self.pointer.advance(seconds, window_size);
        self.turn(counts);
        let steering = self.keyboard.take_steering(&self.session.settings.keys);
        self.session.is_paused = self.overlay.is_menu_open() || self.session.question.is_some();
        self.session.advance(seconds, steering);
        self.session.keep_within(self.renderer.device());
        self.play_sounds();
        if let Some(scene) = self.session.take_new_scene() {
            self.session.show_if_it_fits(scene, &mut self.renderer);
        }
    }

    fn play_sounds(&mut self) {
        let (game, listener) = (&self.session.settings.game, self.session.camera);
        let Some(round) = &mut self.session.round else { return self.speaker = None };
        let events = std::mem::take(&mut round.events);
        if game.volume > 0.0 {
            self.speaker.get_or_insert_with(Speaker::open);
        }
        if let Some(speaker) = &self.speaker {
            speaker.play(events, listener, round.fight.hunters(), game);
        }
    }

    /// Whether frames show most of the world, and have the device to themselves.
    fn is_fit_for_timing(&self) -> bool {
        self.tuning.is_undecided() && self.session.job.is_none() && {
            let stats = self.renderer.stats();
            4 * stats.pending_chunks <= stats.chunks
        }
    }

    /// The renderer fails on a lost device too, and it can name the last pass.
    fn explain(&mut self, error: Error) -> Error {
        let is_lost = error.kind() == ErrorKind::DeviceLost;
        let Some(frame) = self.shown.clone().filter(|_| is_lost) else { return error };
        self.renderer.render(&frame).err().unwrap_or(error)
    }

    /// A still viewfinder leaves the device to the photograph that is being traced.
    fn yields_to_photograph(&self, frame: &Frame) -> bool {
        let is_tracing =
            self.session.job.as_ref().is_some_and(|job| job.kind == JobKind::Photograph);
        is_tracing && self.session.is_photographing() && self.shown.as_ref() == Some(frame)
    }

    fn next_frame(&mut self, window_size: UVec2) -> Frame {
        if self.display_asked_at.is_none_or(|at| at.elapsed() > DISPLAY_POLL) {
            self.display_asked_at = Some(Instant::now());
            let display = self.window.current_monitor();
            self.resolution.set_refresh_rate(display.and_then(|it| it.refresh_rate_millihertz()));
        }
        let limit = self.renderer.device().max_image_size;
        if self.shown.as_ref().is_some_and(|shown| shown.camera != self.session.camera) {
            self.moved_at = Some(Instant::now());
        }
        let is_moving = self.moved_at.is_some_and(|at| at.elapsed() < PAUSE);
        let (size, scale) =
            self.resolution.choose(drawable(window_size, limit), &self.session.settings, is_moving);
        let mut frame = self.session.frame(size);
        frame.settings.render.scale = scale;
        self.tuning.resolve(&mut frame);
        if frame.camera.projection == Projection::Cubemap {
            let strip = drawable(UVec2::new(size.x, size.x.div_ceil(6)), limit);
            frame.size = UVec2::new(6, 1) * (strip.x / 6).clamp(1, strip.y);
        }
        frame
    }

    pub(super) fn collect_timings(&mut self, seconds: f64) {
        for timings in self.renderer.take_timings() {
            let Some((frame, is_watched)) = self.untimed.pop_front() else { break };
            // A change of resolution would restart the reference, or favour one rival of a race.
            if self.session.mode == Mode::RealTime
                && !self.session.is_photographing()
                && self.session.settings.window.dynamic_resolution
                && !self.tuning.is_lap(&frame)
            {
                // A device without timestamps reports 0.
                let time = if timings.gpu_ms > 0.0 { timings.gpu_ms } else { seconds * 1e3 };
                self.resolution.observe(time, &self.session.settings);
            }
            if let Some(news) = self.tuning.observe(&frame, &timings) {
                self.session.notices.tell(news);
            }
            if !is_watched {
                continue;
            }
            let whole = self.whole_capture.as_mut().map(|(capture, _)| capture);
            for capture in whole.into_iter().chain(&mut self.capture) {
                capture.size = frame.size;
                capture.frames.push(timings.clone());
            }
            self.overlay.add_timings(timings);
        }
    }
}
