//! Keeping a world's file up to date, off the frame thread.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::task::Task;
use crate::{Result, SavedWorld, WorldFile};

/// The least time between saves when only the player has moved, and after a failure.
const SLOW_INTERVAL: Duration = Duration::from_secs(15);

pub struct Autosave {
    file: Arc<WorldFile>,
    /// What the file holds.
    saved: Option<SavedWorld>,
    saving: Option<Task<SavedWorld>>,
    started: Option<Instant>,
    has_failed: bool,
}

impl Autosave {
    pub fn new(file: WorldFile, saved: Option<SavedWorld>) -> Self {
        Self { file: Arc::new(file), saved, saving: None, started: None, has_failed: false }
    }

    /// Starts a save that is due, and gives the outcome of one that has ended. Never waits.
    pub fn poll(&mut self, world: SavedWorld, interval: Duration) -> Result<()> {
        match &self.saving {
            Some(saving) if saving.is_finished() => return self.join(),
            Some(_) => return Ok(()),
            None => {}
        }
        let is_urgent = !self.has_edits_of(&world) && !self.has_failed;
        let interval = if is_urgent { interval } else { interval.max(SLOW_INTERVAL) };
        if !self.holds(&world) && self.started.is_none_or(|at| at.elapsed() >= interval) {
            self.start(world);
        }
        Ok(())
    }

    /// Returns once the file holds `world`.
    pub fn flush(&mut self, world: SavedWorld) -> Result<()> {
        // If an earlier save has failed, the one below makes up for it.
        let _ = self.join();
        if !self.holds(&world) {
            self.start(world);
        }
        self.join()
    }

    pub fn has_edits_of(&self, world: &SavedWorld) -> bool {
        self.saved.as_ref().is_some_and(|saved| saved.has_edits_of(world))
    }

    fn holds(&self, world: &SavedWorld) -> bool {
        self.has_edits_of(world) && self.saved.iter().all(|saved| saved.player == world.player)
    }

    fn start(&mut self, world: SavedWorld) {
        let file = Arc::clone(&self.file);
        self.saving = Some(Task::start("saving", move || file.save(&world).map(|()| world)));
        self.started = Some(Instant::now());
    }

    fn join(&mut self) -> Result<()> {
        let Some(saving) = self.saving.take() else { return Ok(()) };
        let outcome = saving.wait();
        self.has_failed = outcome.is_err();
        outcome.map(|world| self.saved = Some(world))
    }
}
