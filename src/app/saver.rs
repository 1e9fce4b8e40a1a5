//! Writing a file again and again, off the frame thread.

use std::sync::Arc;
use std::time::Instant;

use super::task::Task;
use crate::Result;

type Write<T> = dyn Fn(&T) -> Result<()> + Send + Sync;

/// Runs one save at a time. Its owner says when one is due, from the [`Record`].
pub struct Saver<T> {
    pub record: Record<T>,
    write: Arc<Write<T>>,
    saving: Option<Task<T>>,
}

/// How saving has gone so far.
pub struct Record<T> {
    /// What the file holds.
    pub saved: Option<T>,
    /// When the last save began, and whether it failed.
    pub started: Option<Instant>,
    pub has_failed: bool,
}

impl<T: Send + 'static> Saver<T> {
    pub fn new(saved: Option<T>, write: impl Fn(&T) -> Result<()> + Send + Sync + 'static) -> Self {
        let record = Record { saved, started: None, has_failed: false };
        Self { record, write: Arc::new(write), saving: None }
    }

    /// Gives the outcome of a save that has ended, or starts to save what is `due`. Never waits.
    pub fn poll(&mut self, due: impl FnOnce(&Record<T>) -> Option<T>) -> Result<()> {
        match &self.saving {
            Some(saving) if saving.is_finished() => return self.join(),
            Some(_) => {}
            None => self.start(due(&self.record)),
        }
        Ok(())
    }

    /// Waits for the save that is under way, and then for that of what is `due`.
    pub fn flush(&mut self, due: impl FnOnce(&Record<T>) -> Option<T>) -> Result<()> {
        // If the first has failed, the second makes up for it.
        let _ = self.join();
        self.start(due(&self.record));
        self.join()
    }

    fn start(&mut self, content: Option<T>) {
        let Some(content) = content else { return };
        let write = Arc::clone(&self.write);
        self.saving = Some(Task::start("saving", move || write(&content).map(|()| content)));
        self.record.started = Some(Instant::now());
    }

    fn join(&mut self) -> Result<()> {
        let Some(saving) = self.saving.take() else { return Ok(()) };
        let outcome = saving.wait();
        self.record.has_failed = outcome.is_err();
        outcome.map(|content| self.record.saved = Some(content))
    }
}
