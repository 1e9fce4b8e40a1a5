//! Remembering the user's changes of settings, off the frame thread.

use std::time::{Duration, Instant};

use super::task::Task;
use crate::settings::Change;
use crate::{Remembered, Result};

/// Saving waits until a slider has rested this long.
const QUIET: Duration = Duration::from_secs(1);

pub struct Memory {
    file: Option<Remembered>,
    /// The latest change of each setting in this run, so a later save makes up for a failed one.
    changes: Vec<Change>,
    unsaved_since: Option<Instant>,
    saving: Option<Task<()>>,
    has_failed: bool,
}

impl Memory {
    pub fn new(file: Option<Remembered>) -> Self {
        Self { file, changes: Vec::new(), unsaved_since: None, saving: None, has_failed: false }
    }

    pub fn note(&mut self, change: Change) {
        self.changes.retain(|earlier| earlier.field != change.field);
        self.changes.push(change);
        self.unsaved_since = Some(Instant::now());
    }

    /// Starts a save that is due, and gives the outcome of one that has ended. Never waits.
    pub fn poll(&mut self) -> Result<()> {
        if self.saving.as_ref().is_some_and(Task::is_finished) {
            return self.join();
        }
        if self.saving.is_none() && self.unsaved_since.is_some_and(|at| at.elapsed() >= QUIET) {
            self.start();
        }
        Ok(())
    }

    /// Saves what is left and waits for it.
    pub fn flush(&mut self) -> Result<()> {
        // If an earlier save has failed, the one below makes up for it.
        let _ = self.join();
        if self.has_failed || self.unsaved_since.is_some() {
            self.start();
        }
        self.join()
    }

    fn start(&mut self) {
        self.unsaved_since = None;
        let changes = self.changes.clone();
        self.saving =
            self.file.clone().map(|file| Task::start("saving", move || file.save(&changes)));
    }

    fn join(&mut self) -> Result<()> {
        let Some(saving) = self.saving.take() else { return Ok(()) };
        let outcome = saving.wait();
        self.has_failed = outcome.is_err();
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_save_that_has_failed_is_tried_again_at_the_end() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("settings.toml");
        std::fs::write(&path, "[half typed").unwrap();
        let mut memory = Memory::new(Some(Remembered::at(path.clone())));
        let change = Change::parse("fog.enabled", "false").unwrap();
        memory.note(change.clone());
        assert!(memory.flush().is_err());
        std::fs::write(&path, "").unwrap();
        memory.flush().unwrap();
        assert_eq!(Remembered::at(path).load().unwrap(), [change]);
    }
}
