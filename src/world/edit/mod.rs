//! Changing the terrain.
//!
//! Edits are a `layer` over the terrain, apart from any chunk, so they outlive unloading. The
//! [`Editor`] publishes each new state through the scene, and whoever holds a clone of the scene
//! finds what has changed by comparing states.

mod brush;
mod distance;
mod history;
pub(super) mod layer;
mod stamp;
#[cfg(test)]
mod tests;

use std::{collections::HashMap, sync::Arc};

use glam::IVec3;

pub use self::{brush::Brush, stamp::Stamp};
use self::{
    history::History,
    layer::{BRICK_CELLS, BUILDABLE, Brick, Edits, MAX_BRICKS, UNTOUCHED},
};
use super::{blocks::BlockId, scene::Scene, source::Voxels, terrain::Recipe};
use crate::{Error, Result, settings::Settings};

/// Reads and changes the cells of one scene.
pub struct Editor {
    scene: Scene,
    /// What `voxels` was made for. `None` for a model.
    recipe: Option<Recipe>,
    voxels: Voxels,
    history: History,
}

impl Editor {
    pub fn new(scene: Scene, settings: &Settings) -> Self {
        let (recipe, voxels) = (scene.recipe(settings), scene.voxels(settings));
        Self { scene, recipe, voxels, history: History::default() }
    }

    /// Keeps up with the settings, which shape the terrain until it is first edited.
    pub fn follow(&mut self, settings: &Settings) {
        if self.scene.recipe(settings) != self.recipe {
            *self = Self::new(self.scene.clone(), settings);
        }
    }

    pub fn voxels(&mut self) -> &mut Voxels {
        &mut self.voxels
    }

    /// Sets cells as one step of the history. Those outside the buildable heights are skipped.
    pub fn set(&mut self, cells: impl IntoIterator<Item = (IVec3, BlockId)>) -> Result<()> {
        self.commit(Edits::clone(&self.scene.edits()), cells)
    }

    /// Applies a brush that adds `block`.
    pub fn brush(&mut self, brush: &Brush, block: BlockId) -> Result<()> {
        let cells = brush.changes(block, &mut self.voxels);
        self.set(cells)
    }

    /// Stands a model on the cell under `foot`, after `turns` quarter turns.
    pub fn stamp(&mut self, stamp: &Stamp, foot: IVec3, turns: u8) -> Result<()> {
        let region = stamp.region(foot, turns);
        if region.shared_with(BUILDABLE) != Some(region) {
            let (height, top) = (region.size().y, BUILDABLE.max.y);
            return Err(Error::usage(format!(
                "the model is {height} blocks high and the world ends at {top}; put it lower"
            )));
        }
        let mut edits = Edits::clone(&self.scene.edits());
        let cells = stamp.cells(foot, turns, &mut edits)?;
        self.commit(edits, cells)
    }

    /// An editor whose steps nobody sees until [`Self::merge`], so it may work on another thread.
    pub fn fork(&self) -> Self {
        let (scene, recipe) = (self.scene.snapshot(), self.recipe.clone());
        Self { scene, recipe, voxels: self.voxels.fork(), history: History::default() }
    }

    /// Takes over the steps of a fork, since which this editor must have made none of its own.
    pub fn merge(&mut self, fork: Self) -> Result<()> {
        if fork.recipe != self.recipe {
            return Err(Error::usage("the terrain was changed meanwhile"));
        }
        let mut steps = fork.history.into_steps().peekable();
        if steps.peek().is_some() {
            steps.for_each(|undo| self.history.record(undo));
            self.publish(Edits::clone(&fork.scene.edits()));
        }
        Ok(())
    }

    /// Returns whether there was a step to take back.
    pub fn undo(&mut self) -> bool {
        self.travel(History::undo)
    }

    /// Returns whether there was a step to do again.
    pub fn redo(&mut self) -> bool {
        self.travel(History::redo)
    }

    fn travel(&mut self, step: fn(&mut History, &mut Edits) -> bool) -> bool {
        let mut edits = Edits::clone(&self.scene.edits());
        step(&mut self.history, &mut edits).then(|| self.publish(edits)).is_some()
    }

    fn commit(
        &mut self,
        mut edits: Edits,
        cells: impl IntoIterator<Item = (IVec3, BlockId)>,
    ) -> Result<()> {
        if self.recipe.is_none() {
            return Err(Error::usage("a model cannot be changed; stamp it into the landscape"));
        }
        let too_large = || {
            let limit = format!("{MAX_BRICKS} cubes of 16x16x16 blocks");
            Error::usage(format!("the edits of a world may touch at most {limit}"))
        };
        let mut drafts: HashMap<IVec3, Arc<Brick>> = HashMap::new();
        for (cell, block) in cells.into_iter().filter(|&(cell, _)| BUILDABLE.contains(cell)) {
            let corner = layer::brick_corner(cell);
            let draft = drafts.entry(corner).or_insert_with(|| {
                edits.brick(corner).cloned().unwrap_or_else(|| Arc::new([UNTOUCHED; BRICK_CELLS]))
            });
            let stored = if block == self.voxels.ground(cell) { UNTOUCHED } else { block };
            Arc::make_mut(draft)[layer::brick_index(cell)] = stored;
            if drafts.len() > MAX_BRICKS {
                return Err(too_large());
            }
        }
        let is_used = |brick: &Arc<Brick>| brick.iter().any(|&block| block != UNTOUCHED);
        let patch = drafts.into_iter().map(|(corner, draft)| (corner, Some(draft).filter(is_used)));
        let patch: Vec<_> = patch.filter(|(at, new)| new.as_ref() != edits.brick(*at)).collect();
        if patch.is_empty() {
            return Ok(());
        }
        let undo = edits.swap(patch);
        if edits.bricks().len() > MAX_BRICKS {
            return Err(too_large());
        }
        edits.recipe.clone_from(&self.recipe);
        self.history.record(undo);
        self.publish(edits);
        Ok(())
    }

    fn publish(&mut self, edits: Edits) {
        self.scene.publish(edits);
        self.voxels.edits = self.scene.edits();
    }
}
