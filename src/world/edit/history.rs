//! Undo and redo.

use std::collections::VecDeque;

use super::layer::{Edits, Patch};

/// The oldest steps are forgotten once all hold more bricks than this, which take 256 MiB.
const MAX_BRICKS: usize = 1 << 15;

#[derive(Default)]
pub struct History {
    /// What takes each step back, the latest last.
    undo: VecDeque<Patch>,
    redo: Vec<Patch>,
}

impl History {
    pub fn record(&mut self, undo: Patch) {
        self.redo.clear();
        let mut bricks: usize = self.undo.iter().chain([&undo]).map(Vec::len).sum();
        while bricks > MAX_BRICKS
            && let Some(oldest) = self.undo.pop_front()
        {
            bricks -= oldest.len();
        }
        self.undo.push_back(undo);
    }

    /// What takes each step back, the earliest first.
    pub fn into_steps(self) -> impl Iterator<Item = Patch> {
        self.undo.into_iter()
    }

    /// Returns whether there was a step to take back.
    pub fn undo(&mut self, edits: &mut Edits) -> bool {
        self.undo.pop_back().map(|patch| self.redo.push(edits.swap(patch))).is_some()
    }

    /// Returns whether there was a step to do again.
    pub fn redo(&mut self, edits: &mut Edits) -> bool {
        self.redo.pop().map(|patch| self.undo.push_back(edits.swap(patch))).is_some()
    }
}
