//! Saving the world, and never leaving one with edits unasked.

use std::path::Path;

use super::{Opened, Session};
use crate::app::saving::typed_path;
use crate::{Camera, Error, Player, Result};

/// Why the present world is to be left.
pub enum Leaving {
    Quit,
    For(Box<Opened>, Camera),
}

/// An offer to keep edits that would be lost.
pub struct Question {
    leaving: Leaving,
    /// The file to keep them in, as the user has typed it.
    pub path: String,
    /// Why the last attempt to save failed.
    pub problem: Option<Error>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Keep,
    Discard,
    Stay,
}

impl Session {
    /// Starts a save that is due, and tells of work that has ended. Never waits.
    pub fn poll(&mut self) {
        self.world.poll(self.player(), &self.settings, &mut self.notices);
        if let Some(job) = self.job.take_if(|job| job.is_finished()) {
            self.notices.report(job.wait());
        }
    }

    /// Gives the world a file.
    pub fn keep_as(&mut self, path: &Path) -> Result<String> {
        self.leave_stage();
        self.world.finish_edits(&mut self.notices);
        self.world.keep_as(path, self.player(), &self.settings)
    }

    /// Saves and goes, or asks first if edits would be lost.
    pub fn leave(&mut self, leaving: Leaving) {
        self.leave_stage();
        let problem = self.world.flush(self.player(), &mut self.notices).err();
        if self.world.has_unsaved_edits() {
            // There is no suggestion if no usual folder can be written.
            let suggested = self.world.unused_path().unwrap_or_default().display().to_string();
            let path = self.question.take().map_or(suggested, |asked| asked.path);
            self.question = Some(Question { leaving, path, problem });
            return;
        }
        if let Some(error) = problem {
            self.notices.warn(format!("Your place in the world was not saved: {error}"));
        }
        self.go(leaving);
    }

    pub fn answer(&mut self, answer: Answer) {
        let Some(question) = self.question.take() else { return };
        match answer {
            Answer::Stay => {}
            Answer::Discard => self.go(question.leaving),
            Answer::Keep => match self.keep_as(&typed_path(&question.path)) {
                Ok(message) => {
                    self.notices.tell(message);
                    self.go(question.leaving);
                }
                Err(error) => self.question = Some(Question { problem: Some(error), ..question }),
            },
        }
    }

    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    /// For an end at which nobody can be asked: a signal, a lost device or a panic. Edits that
    /// have no file, or whose file cannot be written, get a new one.
    pub fn rescue(&mut self) -> Result<()> {
        if self.has_quit {
            return Ok(());
        }
        let flushed = self.world.flush(self.player(), &mut self.notices);
        if !self.world.has_unsaved_edits() {
            return flushed;
        }
        flushed.unwrap_or_else(|error| self.notices.warn(error));
        let message = self.keep_as(&self.world.unused_path()?)?;
        self.notices.tell(message);
        Ok(())
    }

    fn go(&mut self, leaving: Leaving) {
        self.leave_stage();
        match leaving {
            Leaving::Quit => self.has_quit = true,
            Leaving::For(opened, camera) => {
                (self.world, self.installation) = (opened.world, opened.installation);
                self.enter(&opened.overrides, camera);
                self.is_scene_new = true;
            }
        }
    }

    fn player(&self) -> Player {
        let Camera { eye, yaw, pitch, .. } =
            self.stage.as_ref().map_or(self.camera, |stage| stage.camera);
        Player { eye, yaw, pitch, walking: self.is_walking }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.rescue().unwrap_or_else(|error| self.notices.warn(error));
        }
    }
}
