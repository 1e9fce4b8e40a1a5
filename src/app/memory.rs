//! Remembering the user's changes of settings, off the frame thread.

use std::time::{Duration, Instant};

use super::task::Task;
use crate::Result;
use crate::files::Remembered;
use crate::settings::Change;

/// Saving waits until a slider has rested this long.
const QUIET: Duration = Duration::from_secs(1);

pub struct Memory {
    file: Option<Remembered>,
    /// The latest change of each setting in this run, so a later save makes up for a failed one.
    changes: Vec<Change>,
    unsaved_since: Option<Instant>,
    saving: Option<Task<()>>,
}

impl Memory {
    pub fn new(file: Option<Remembered>) -> Self {
        Self { file, changes: Vec::new(), unsaved_since: None, saving: None }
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
        let earlier = self.join();
        if self.unsaved_since.is_some() || earlier.is_err() {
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
        self.saving.take().map_or(Ok(()), Task::wait)
    }
}
