//! New meshes for loaded chunks that have been edited.

use std::collections::VecDeque;

use super::factory::Product;
use super::workers::{Patience, Task};
use crate::Result;
use crate::cells::Region;

/// Holds back the chunks of an edit until all are done, because one alone would show a gap
/// where it meets its neighbour.
#[derive(Default)]
pub struct Remeshing {
    /// The unfinished chunks of each edit with the boxes of its cells, the earliest first.
    edits: VecDeque<(Vec<Task<Product>>, Vec<Region>)>,
    /// The finished chunks of the earliest.
    finished: Vec<Product>,
    /// The boxes of the edits that have been delivered.
    pub delivered: Vec<Region>,
}

impl Remeshing {
    pub fn add(&mut self, edit: Vec<Task<Product>>, cells: Vec<Region>) {
        self.edits.extend((!edit.is_empty()).then_some((edit, cells)));
    }

    /// Whether some chunks of an edit have been delivered, and the rest are ready to be.
    pub fn is_half_delivered(&self) -> bool {
        !self.finished.is_empty() && self.edits.front().is_some_and(|(tasks, _)| tasks.is_empty())
    }

    /// How many chunks are yet to be delivered.
    pub fn pending(&self) -> usize {
        self.finished.len() + self.edits.iter().map(|(tasks, _)| tasks.len()).sum::<usize>()
    }

    pub fn next(&mut self, patience: Patience) -> Result<Option<Product>> {
        let Some((tasks, cells)) = self.edits.front_mut() else { return Ok(None) };
        let mut outcome = Ok(());
        while outcome.is_ok()
            && let Some(task) = tasks.last()
        {
            let Some(result) = task.take(patience) else { return Ok(None) };
            tasks.pop();
            outcome = result.map(|chunk| self.finished.push(chunk));
        }
        let chunk = outcome.map(|()| self.finished.pop());
        if tasks.is_empty() && self.finished.is_empty() {
            self.delivered.append(cells);
            self.edits.pop_front();
        }
        chunk
    }
}
