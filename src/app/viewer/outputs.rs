//! The files that the window writes.

use glam::UVec2;

use super::{Viewer, untuned};
use crate::app::job::JobKind;
use crate::app::saving::fresh_path;
use crate::studio::{self, Capture};
use crate::{Error, Mode, Result};

impl Viewer {
    /// Saves the picture without the overlay.
    pub(super) fn save_screenshot(&mut self) -> Result<String> {
        let frame = self.shown.as_ref().ok_or_else(|| Error::usage("there is no picture yet"))?;
        let mut command = self.session.command_for(frame);
        if frame.mode == Mode::Reference {
            command.option("--reference", self.renderer.stats().reference_samples.max(1));
        }
        let path = fresh_path("screenshot", ".png")?;
        let picture = self.renderer.read_display()?;
        studio::write_png(&path, &picture, &command.finish())?;
        Ok(format!("Saved {}", path.display()))
    }

    pub(super) fn photograph(&mut self) -> Result<()> {
        let frame = self.session.photo_frame(self.aspect());
        self.renderer.check_photograph(&frame)?;
        self.session.photograph(frame, self.device_options.clone())
    }

    /// Starts a timing capture, or saves it. If saving fails, the capture goes on.
    pub(super) fn toggle_capture(&mut self) -> Result<String> {
        if self.capture.is_none() {
            let size = self.shown.as_ref().map_or(UVec2::ZERO, |frame| frame.size);
            self.capture = Some(Capture::new(self.renderer.device(), size));
            return Ok("Capturing timings".to_owned());
        }
        // A failing device is reported by the next frame; what was captured is still good.
        let _ = self.renderer.finish();
        self.collect_timings(0.0);
        let path = fresh_path("timings", self.session.settings.window.capture_format.ending())?;
        self.capture.iter().try_for_each(|capture| capture.save(&path))?;
        self.capture = None;
        Ok(format!("Saved {}", path.display()))
    }

    /// Saves all that is under way, even when the device has failed.
    pub fn close(mut self) -> Result<()> {
        // The world comes first: waiting for a failed device may never end.
        let rescued = self.session.rescue();
        if let Err(error) = &rescued {
            self.session.notices.warn(format!("The world was not saved: {error}"));
        }
        if let Some(job) = self.session.job.take() {
            // An export ends within seconds, but a photograph may take hours.
            if job.kind == JobKind::Photograph {
                job.cancel();
            }
            self.session.notices.report(job.wait());
        }
        // The shaders that are being compiled cannot be stopped, but need not be watched.
        if self.renderer.is_compiling() {
            self.window.set_visible(false);
        }
        let finished = self.renderer.finish();
        self.collect_timings(0.0);
        if self.capture.is_some() {
            self.report(Self::toggle_capture);
        }
        if self.session.recorded_seconds().is_some() {
            self.report(|viewer| viewer.session.toggle_recording());
        }
        if let Err(error) = self.memory.flush() {
            self.session.notices.warn(format!("The settings were not saved: {error}"));
        }
        let saved = self.whole_capture.iter().try_for_each(|(capture, path)| capture.save(path));
        if let Err(error) = self.tuning.finish() {
            self.session.notices.warn(untuned(error));
        }
        finished.and(saved).and(rescued)
    }
}
