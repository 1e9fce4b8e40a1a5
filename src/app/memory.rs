//! When the user's changes of settings are saved.

use std::time::{Duration, Instant};

use super::saver::Saver;
use crate::settings::Change;
use crate::{Remembered, Result};

/// Saving waits until a slider has rested this long.
const QUIET: Duration = Duration::from_secs(1);

pub struct Memory {
    /// `None` if settings are not to be remembered.
    saver: Option<Saver<Vec<Change>>>,
    /// The latest change of each setting in this run, so a later save makes up for a failed one.
    changes: Vec<Change>,
    unsaved_since: Option<Instant>,
}

impl Memory {
    pub fn new(file: Option<Remembered>) -> Self {
        let saver = file.map(|file| Saver::new(None, move |all: &Vec<_>| file.save(all)));
        Self { saver, changes: Vec::new(), unsaved_since: None }
    }

    pub fn note(&mut self, change: Change) {
        self.changes.retain(|earlier| earlier.field != change.field);
        self.changes.push(change);
        self.unsaved_since = Some(Instant::now());
    }

    /// Starts a save that is due, and gives the outcome of one that has ended. Never waits.
    pub fn poll(&mut self) -> Result<()> {
        let Self { saver: Some(saver), changes, unsaved_since } = self else { return Ok(()) };
        saver.poll(|_| unsaved_since.take_if(|at| at.elapsed() >= QUIET).map(|_| changes.clone()))
    }

    /// Saves what is left and waits for it.
    pub fn flush(&mut self) -> Result<()> {
        let Self { saver: Some(saver), changes, unsaved_since } = self else { return Ok(()) };
        let has_news = unsaved_since.take().is_some();
        saver.flush(|record| (has_news || record.has_failed).then(|| changes.clone()))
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
