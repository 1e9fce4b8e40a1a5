//! Saving the world, and never leaving one with edits unasked.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Opened, Session};
use crate::app::autosave::Autosave;
use crate::app::saving::{fresh_path, typed_path};
use crate::files::WorldFile;
use crate::world::{Player, SavedWorld};
use crate::{Camera, Error, Result};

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
    /// Whether the world has a file that is kept up to date.
    pub fn is_kept(&self) -> bool {
        self.autosave.is_some()
    }

    /// Starts a save that is due, and tells of work that has ended. Never waits.
    pub fn poll(&mut self) {
        self.edit_queue.poll(&mut self.editor, &mut self.notices);
        let interval = Duration::from_secs_f32(self.settings.build.autosave);
        if let Some((world, autosave)) = self.world().zip(self.autosave.as_mut())
            && let Err(error) = autosave.poll(world, interval)
        {
            self.notices.warn(format!("The world was not saved, and will be tried again: {error}"));
        }
        if let Some(job) = self.job.take_if(|job| job.is_finished()) {
            self.notices.report(job.wait());
        }
    }

    /// Saves the world to a new file, and from then on automatically.
    pub fn keep_as(&mut self, path: &Path) -> Result<String> {
        let mut path = path.to_owned();
        if !SavedWorld::is_named(&path) && !path.add_extension("voxray") {
            return Err(Error::usage("name a file for the world, such as my.voxray"));
        }
        let file = WorldFile::claim(&path)?;
        if file.exists() {
            return Err(Error::usage(format!("{} exists; choose another name", path.display())));
        }
        self.finish_edits();
        self.scene.pin(&self.settings);
        let world =
            self.world().ok_or_else(|| Error::usage("a model cannot be kept as a world"))?;
        let mut autosave = Autosave::new(file, None);
        autosave.flush(world)?;
        let message = format!("Saved {}", path.display());
        (self.autosave, self.scene_path) = (Some(autosave), Some(path));
        Ok(message)
    }

    /// Saves and goes, or asks first if edits would be lost.
    pub fn leave(&mut self, leaving: Leaving) {
        let problem = self.flush().err();
        if self.has_unsaved_edits() {
            let path = self.question.take().map_or_else(suggested_path, |asked| asked.path);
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
        let flushed = self.flush();
        if !self.has_unsaved_edits() {
            return flushed;
        }
        flushed.unwrap_or_else(|error| self.notices.warn(error));
        let message = self.keep_as(&new_world_path()?)?;
        self.notices.tell(message);
        Ok(())
    }

    fn go(&mut self, leaving: Leaving) {
        match leaving {
            Leaving::Quit => self.has_quit = true,
            Leaving::For(opened, camera) => {
                self.enter(*opened, camera);
                self.is_scene_new = true;
            }
        }
    }

    fn flush(&mut self) -> Result<()> {
        self.finish_edits();
        let kept = self.world().zip(self.autosave.as_mut());
        kept.map_or(Ok(()), |(world, autosave)| autosave.flush(world))
    }

    fn has_unsaved_edits(&self) -> bool {
        let is_saved =
            |autosave: &Autosave| self.world().is_some_and(|it| autosave.has_edits_of(&it));
        self.scene.has_edits() && !self.autosave.as_ref().is_some_and(is_saved)
    }

    fn world(&self) -> Option<SavedWorld> {
        let Camera { eye, yaw, pitch, .. } = self.camera;
        self.scene.to_saved(Player { eye, yaw, pitch, walking: self.is_walking })
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.rescue().unwrap_or_else(|error| self.notices.warn(error));
        }
    }
}

fn new_world_path() -> Result<PathBuf> {
    fresh_path("world", ".voxray")
}

/// An unused name for a world, or nothing if no usual folder can be written.
fn suggested_path() -> String {
    new_world_path().unwrap_or_default().display().to_string()
}
