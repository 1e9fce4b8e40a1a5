//! Saving the world, and never leaving one with edits unasked.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Opened, Session};
use crate::app::autosave::Autosave;
use crate::app::saving::{fresh_path, typed_path};
use crate::files::{WorldFile, check_writable, ends_with, write_atomically};
use crate::formats::export::Export;
use crate::formats::saved::{Player, SavedWorld};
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

    /// Saves the world to a new file, and from then on automatically. With a name that asks for
    /// it, a model is exported instead.
    pub fn keep_as(&mut self, path: &Path) -> Result<String> {
        self.leave_stage();
        if self.scene.offer().whole && ends_with(path, ".vox") {
            return self.export_as(path);
        }
        let mut path = path.to_owned();
        if !SavedWorld::is_named(&path) && !path.add_extension("voxray") {
            return Err(Error::usage("name a file for the world, such as my.voxray"));
        }
        let file = WorldFile::claim(&path)?;
        if file.exists() {
            return Err(taken(&path));
        }
        self.finish_edits();
        self.scene.pin(&self.settings);
        let world =
            self.world().expect("a scene is from a file, or its terrain has just been pinned");
        let mut autosave = Autosave::new(file, None);
        autosave.flush(world)?;
        let message = format!("Saved {}", path.display());
        (self.autosave, self.scene_path) = (Some(autosave), Some(path));
        Ok(message)
    }

    fn export_as(&mut self, path: &Path) -> Result<String> {
        // This also keeps the model's own file safe.
        if path.symlink_metadata().is_ok() {
            return Err(taken(path));
        }
        check_writable(path)?;
        self.finish_edits();
        let scene = self.scene.snapshot();
        let export = Export::new(&scene, &self.settings, scene.bounds(), |_, _| Ok(()))?;
        write_atomically(path, |file| file.write_all(&export.bytes))?;
        self.exported = Some(scene);
        Ok(format!("Saved {}: {}", path.display(), export.report()))
    }

    /// Saves and goes, or asks first if edits would be lost.
    pub fn leave(&mut self, leaving: Leaving) {
        self.leave_stage();
        let problem = self.flush().err();
        if self.has_unsaved_edits() {
            // There is no suggestion if no usual folder can be written.
            let suggested = self.unused_path().unwrap_or_default().display().to_string();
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
        let flushed = self.flush();
        if !self.has_unsaved_edits() {
            return flushed;
        }
        flushed.unwrap_or_else(|error| self.notices.warn(error));
        let message = self.keep_as(&self.unused_path()?)?;
        self.notices.tell(message);
        Ok(())
    }

    fn go(&mut self, leaving: Leaving) {
        self.leave_stage();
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
        let is_exported = self.exported.as_ref().is_some_and(|it| it.has_edits_of(&self.scene));
        self.scene.has_edits() && !is_exported && !self.autosave.as_ref().is_some_and(is_saved)
    }

    fn unused_path(&self) -> Result<PathBuf> {
        fresh_path(if self.scene.offer().whole { "model" } else { "world" }, ".voxray")
    }

    fn world(&self) -> Option<SavedWorld> {
        let Camera { eye, yaw, pitch, .. } =
            self.stage.as_ref().map_or(self.camera, |stage| stage.camera);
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

fn taken(path: &Path) -> Error {
    Error::usage(format!("{} exists; choose another name", path.display()))
}
