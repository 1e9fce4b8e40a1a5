//! Undo and redo.

use std::collections::VecDeque;

use super::layer::{Edits, Patch};
use super::markers::MarkerEdits;

/// The oldest steps are forgotten once all hold more bricks than this, which take 256 MiB.
const MAX_BRICKS: usize = 1 << 15;

/// A change of the edits.
pub enum Step {
    Bricks(Patch),
    Markers(MarkerEdits),
}

impl Step {
    /// Makes the change, and returns the one that takes it back.
    fn swap(self, edits: &mut Edits) -> Self {
        match self {
            Self::Bricks(patch) => Self::Bricks(edits.swap(patch)),
            Self::Markers(markers) => Self::Markers(std::mem::replace(&mut edits.markers, markers)),
        }
    }

    /// About its memory, in bricks.
    fn size(&self) -> usize {
        if let Self::Bricks(patch) = self { patch.len() } else { 1 }
    }
}

#[derive(Default)]
pub struct History {
    /// What takes each step back, the latest last.
    undo: VecDeque<Step>,
    redo: Vec<Step>,
}

impl History {
    pub fn record(&mut self, undo: Step) {
        self.redo.clear();
        let mut bricks: usize = self.undo.iter().chain([&undo]).map(Step::size).sum();
        while bricks > MAX_BRICKS
            && let Some(oldest) = self.undo.pop_front()
        {
            bricks -= oldest.size();
        }
        self.undo.push_back(undo);
    }

    /// What takes each step back, the earliest first.
    pub fn into_steps(self) -> impl Iterator<Item = Step> {
        self.undo.into_iter()
    }

    /// Returns whether there was a step to take back.
    pub fn undo(&mut self, edits: &mut Edits) -> bool {
        self.undo.pop_back().map(|step| self.redo.push(step.swap(edits))).is_some()
    }

    /// Returns whether there was a step to do again.
    pub fn redo(&mut self, edits: &mut Edits) -> bool {
        self.redo.pop().map(|step| self.undo.push_back(step.swap(edits))).is_some()
    }
}
