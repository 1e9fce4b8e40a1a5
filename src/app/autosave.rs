//! When a world's file is saved.

use std::time::Duration;

use super::saver::{Record, Saver};
use crate::{Result, SavedWorld, WorldFile};

/// The least time between saves when only the player has moved, and after a failure.
const SLOW_INTERVAL: Duration = Duration::from_secs(15);

pub struct Autosave(Saver<SavedWorld>);

impl Autosave {
    /// `saved` is what the file holds.
    pub fn new(file: WorldFile, saved: Option<SavedWorld>) -> Self {
        Self(Saver::new(saved, move |world| file.save(world)))
    }

    /// Starts a save that is due, and gives the outcome of one that has ended. Never waits.
    pub fn poll(&mut self, world: SavedWorld, interval: Duration) -> Result<()> {
        self.0.poll(|record| {
            let is_urgent = !has_edits_of(record, &world) && !record.has_failed;
            let interval = if is_urgent { interval } else { interval.max(SLOW_INTERVAL) };
            let has_waited = record.started.is_none_or(|at| at.elapsed() >= interval);
            (has_waited && !holds(record, &world)).then_some(world)
        })
    }

    /// Returns once the file holds `world`.
    pub fn flush(&mut self, world: SavedWorld) -> Result<()> {
        self.0.flush(|record| (!holds(record, &world)).then_some(world))
    }

    pub fn has_edits_of(&self, world: &SavedWorld) -> bool {
        has_edits_of(&self.0.record, world)
    }
}

fn has_edits_of(record: &Record<SavedWorld>, world: &SavedWorld) -> bool {
    record.saved.as_ref().is_some_and(|saved| saved.has_edits_of(world))
}

fn holds(record: &Record<SavedWorld>, world: &SavedWorld) -> bool {
    has_edits_of(record, world) && record.saved.iter().all(|saved| saved.player == world.player)
}
