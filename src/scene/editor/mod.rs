//! Changing a scene in steps that can be taken back.

#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use glam::IVec3;

use super::Recipe;
use super::Scene;
use super::edit::layer::{Brick, MAX_BRICKS, UNTOUCHED, too_many_bricks};
use super::edit::{Brush, Edited, Edits, History, MarkerEdits, Stamp, Step, Voxels};
use crate::camera::check_point;
use crate::cells::marker::Marker;
use crate::cells::{BRICK_CELLS, BlockId, brick_corner, brick_index};
use crate::settings::Settings;
use crate::{Error, Result};

/// Changes the cells of one scene in steps that can be taken back, as the window's tools do.
///
/// ```
/// use voxray::{AIR, Block, Brush, Editor, Scene, Settings};
///
/// let (scene, settings) = (Scene::empty(), Settings::default());
/// let (mut editor, gold) = (Editor::new(scene.clone(), &settings), Block::standard("gold")?);
/// let ball = Brush { settings: settings.brush.clone(), centre: [0, 9, 0].into(), turns: 0 };
/// editor.brush(&ball, scene.add_block(gold)?)?;
/// assert_ne!(scene.block_at([0, 9, 0], &settings)?, AIR);
/// assert!(editor.undo() && !scene.has_edits());
/// # Ok::<(), voxray::Error>(())
/// ```
pub struct Editor {
    scene: Scene,
    /// What `voxels` was made for. `None` for a source that does not follow the settings.
    recipe: Option<Recipe>,
    voxels: Voxels,
    history: History,
}

impl Editor {
    /// With an empty history. `settings` shape the procedural world.
    pub fn new(scene: Scene, settings: &Settings) -> Self {
        let (recipe, voxels) = (scene.ground.recipe(settings), scene.voxels(settings));
        Self { scene, recipe, voxels, history: History::default() }
    }

    /// Keeps up with the settings, which shape the terrain until it is first edited.
    pub fn follow(&mut self, settings: &Settings) {
        if self.scene.ground.recipe(settings) != self.recipe {
            *self = Self::new(self.scene.clone(), settings);
        }
    }

    /// For reading the cells as they are now.
    pub fn voxels(&mut self) -> &mut Voxels {
        self.voxels.edits = self.scene.edits();
        &mut self.voxels
    }

    /// Sets cells as one step of the history. Those that are not buildable are skipped.
    pub fn set(&mut self, cells: impl IntoIterator<Item = (IVec3, BlockId)>) -> Result<()> {
        self.commit(|_| cells)
    }

    /// Applies a brush that adds `block`.
    pub fn brush(&mut self, brush: &Brush, block: BlockId) -> Result<()> {
        Settings { brush: brush.settings.clone(), ..Settings::default() }.check()?;
        check_point("middle of the brush", brush.centre.as_dvec3())?;
        self.commit(|voxels| brush.changes(block, voxels))
    }

    /// Stands a model on the cell under `foot`, after `turns` quarter turns.
    pub fn stamp(&mut self, stamp: &Stamp, foot: IVec3, turns: u8) -> Result<()> {
        check_point("foot of the stamp", foot.as_dvec3())?;
        let (region, buildable) = (stamp.region(foot, turns), self.scene.offer().buildable);
        if region.shared_with(buildable) != Some(region) {
            let (height, top) = (region.size().y, buildable.max.y);
            return Err(Error::usage(format!(
                "the model is {height} blocks high and the world ends at {top}; put it lower"
            )));
        }
        self.set(stamp.cells(foot, turns, self.scene.ground.blocks())?)
    }

    /// As [`Scene::set_marker`], but as one step of the history.
    pub fn set_marker(&mut self, marker: Marker) -> Result<()> {
        self.mark(|markers| markers.set(marker))
    }

    /// As [`Scene::remove_marker`], but as one step of the history.
    pub fn remove_marker(&mut self, cell: IVec3) -> Result<()> {
        self.mark(|markers| markers.remove(cell))
    }

    fn mark(&mut self, change: impl FnOnce(&mut MarkerEdits) -> Result<()>) -> Result<()> {
        let mut edits = Edits::clone(&self.scene.edits());
        let undo = Step::Markers(edits.markers.clone());
        change(&mut edits.markers)?;
        self.history.record(undo);
        self.publish(edits);
        Ok(())
    }

    /// An editor whose steps nobody sees until [`Self::merge`], so it may work on another thread.
    pub fn fork(&self) -> Self {
        let (scene, recipe) = (self.scene.snapshot(), self.recipe.clone());
        let ground = self.voxels.ground.source.clone();
        let voxels = Voxels::new(Edited { ground, edits: scene.edits() });
        Self { scene, recipe, voxels, history: History::default() }
    }

    /// Takes over the steps of a fork, since which this editor must have made none of its own.
    pub fn merge(&mut self, fork: Self) -> Result<()> {
        if fork.recipe != self.recipe {
            return Err(Error::usage("the terrain was changed meanwhile"));
        }
        let mut steps = fork.history.into_steps().peekable();
        if steps.peek().is_some() {
            steps.for_each(|undo| self.history.record(undo));
            self.publish(fork.scene.edits());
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

    /// Makes the changes that `plan` finds. None is made on cells that the source fails to give.
    fn commit<I>(&mut self, plan: impl FnOnce(&mut Voxels) -> I) -> Result<()>
    where
        I: IntoIterator<Item = (IVec3, BlockId)>,
    {
        // What earlier readers have met is not this step's concern.
        let _ = self.voxels.ground.take_failure();
        let (cells, buildable) = (plan(self.voxels()), self.scene.offer().buildable);
        let (mut edits, mut used) = (Edits::clone(&self.voxels.edits), BTreeSet::new());
        let mut drafts: HashMap<IVec3, Arc<Brick>> = HashMap::new();
        for (cell, block) in cells.into_iter().filter(|&(cell, _)| buildable.contains(cell)) {
            let corner = brick_corner(cell);
            let draft = drafts.entry(corner).or_insert_with(|| {
                edits.brick(corner).cloned().unwrap_or_else(|| Arc::new([UNTOUCHED; BRICK_CELLS]))
            });
            let stored = if block == self.voxels.ground.get(cell) { UNTOUCHED } else { block };
            used.insert(block);
            Arc::make_mut(draft)[brick_index(cell)] = stored;
            if drafts.len() > MAX_BRICKS {
                return Err(too_many_bricks());
            }
        }
        self.voxels.ground.take_failure()?;
        self.scene.ground.blocks().mark_in_use(used)?;
        let is_used = |brick: &Arc<Brick>| brick.iter().any(|&block| block != UNTOUCHED);
        let patch = drafts.into_iter().map(|(corner, draft)| (corner, Some(draft).filter(is_used)));
        let patch: Vec<_> = patch.filter(|(at, new)| new.as_ref() != edits.brick(*at)).collect();
        if patch.is_empty() {
            return Ok(());
        }
        let undo = edits.swap(patch);
        if edits.bricks().len() > MAX_BRICKS {
            return Err(too_many_bricks());
        }
        self.history.record(Step::Bricks(undo));
        self.publish(edits);
        Ok(())
    }

    fn publish(&self, edits: impl Into<Arc<Edits>>) {
        self.scene.ground.pin(self.recipe.clone());
        self.scene.publish(edits);
    }
}
