//! Reading and changing the cells of a scene.

use std::sync::Arc;

use glam::{DVec3, IVec3};

use super::Scene;
use super::edit::{Edited, Edits, Voxels};
use crate::cells::{AIR, Block, BlockId, BlockTable, Extent, Model, Neighbourhood, Region};
use crate::settings::Settings;
use crate::{Error, Result};

impl Scene {
    /// Checks `block` and gives its id in this scene, which is the same for equal blocks.
    pub fn add_block(&self, block: Block) -> Result<BlockId> {
        self.ground.blocks().add(block)
    }

    /// The block that has this id.
    pub fn block(&self, id: BlockId) -> Option<Block> {
        self.blocks().get(usize::from(id)).cloned()
    }

    pub(crate) fn blocks(&self) -> Arc<[Block]> {
        self.ground.blocks().all()
    }

    /// The blocks that cells have, have had, or are known to come to have. The list only grows.
    pub(crate) fn blocks_in_use(&self) -> Arc<[Block]> {
        self.ground.blocks().in_use()
    }

    /// Puts `block` into one cell, as [`Self::fill`] does.
    pub fn set(&self, cell: impl Into<IVec3>, block: BlockId) -> Result<()> {
        let cell = cell.into();
        self.fill(Region::between(cell, cell), block)
    }

    /// Puts `block` into every cell of `region`, on top of the source; [`AIR`] empties them.
    ///
    /// [`Renderer::render`](crate::Renderer::render) shows the change as soon as it is meshed, and
    /// [`load`](crate::Renderer::load) waits for that. Nothing changes if the region is not all
    /// [buildable](crate::Offer::buildable), or if the scene's edits would touch more than 65,536
    /// cubes of 16x16x16 cells.
    pub fn fill(&self, region: Region, block: BlockId) -> Result<()> {
        let buildable = self.offer().buildable;
        if region.shared_with(buildable) != Some(region) {
            return Err(Error::usage(format!(
                "cannot fill the cells {region}; this scene can be changed {buildable}"
            )));
        }
        self.ground.blocks().mark_in_use([block])?;
        Arc::make_mut(&mut self.edits.lock()).fill(region, block)
    }

    /// The id of the block in `cell`. Only the procedural world depends on `settings`.
    pub fn block_at(&self, cell: impl Into<IVec3>, settings: &Settings) -> Result<BlockId> {
        let cell = cell.into();
        self.read(settings, |block_at| block_at(cell))
    }

    /// The boxes in `cell` that stop a body, as their lowest and highest corners in the world: one
    /// for a cube, a few for a stair or a fence, and none for air, water and plants.
    pub fn boxes_at(&self, cell: impl Into<IVec3>, settings: &Settings) -> Result<Vec<[DVec3; 2]>> {
        let cell = cell.into();
        self.around(settings, |around| around.boxes(cell))
    }

    pub(super) fn around<T>(
        &self,
        settings: &Settings,
        reader: impl Fn(&mut Neighbourhood<&mut dyn FnMut(IVec3) -> BlockId>) -> T,
    ) -> Result<T> {
        // Reading may make the source add blocks.
        loop {
            let blocks = self.blocks();
            let found =
                self.read(settings, |id_at| reader(&mut Neighbourhood { blocks: &blocks, id_at }));
            if self.blocks().len() == blocks.len() {
                return found;
            }
        }
    }

    /// Lends `reader` a function from a cell to its block, and fails if the source did.
    pub(crate) fn read<T>(
        &self,
        settings: &Settings,
        reader: impl FnOnce(&mut dyn FnMut(IVec3) -> BlockId) -> T,
    ) -> Result<T> {
        let edits = self.edits();
        self.ground.read(settings, |ground| {
            reader(&mut |cell| edits.get(cell).unwrap_or_else(|| ground.get(cell)))
        })
    }

    pub(crate) fn edited(&self, settings: &Settings) -> Edited {
        Edited { ground: self.ground.under(settings).source, edits: self.edits() }
    }

    pub(crate) fn edits(&self) -> Arc<Edits> {
        Arc::clone(&self.edits.lock())
    }

    pub(crate) fn publish(&self, edits: impl Into<Arc<Edits>>) {
        *self.edits.lock() = edits.into();
    }

    /// Of [`Self::model`]; nothing without one.
    pub(crate) fn extent(&self) -> Extent {
        self.model().map(Model::extent).unwrap_or_default()
    }

    /// The cells under the edits, if all are in memory.
    pub(crate) fn model(&self) -> Option<&Model> {
        self.ground.content.extras.in_memory()
    }

    pub(crate) fn voxels(&self, settings: &Settings) -> Voxels {
        Voxels::new(self.edited(settings))
    }

    /// Whether any cell or marker has been changed on top of the source.
    pub fn has_edits(&self) -> bool {
        !self.edits().is_empty()
    }

    /// Whether no edit lies between the two scenes, of which one is a snapshot of the other.
    pub fn has_edits_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.edits(), &other.edits())
    }

    /// No block lies outside this. It takes a look at every edit.
    pub fn bounds(&self) -> Region {
        let (bounds, edits) = (self.offer().bounds, self.edits());
        let is_empty = self.model().is_some_and(|model| model.extent().voxels == 0);
        let corners = [bounds.min, bounds.max].into_iter().filter(|_| !is_empty);
        let placed = edits.cells().filter(|&(_, block)| block != AIR).map(|(cell, _)| cell);
        Region::enclosing(corners.chain(placed)).unwrap_or(bounds)
    }

    /// A snapshot in which every block is what `restyle` makes of it.
    pub(crate) fn restyled(&self, restyle: impl Fn(&Block) -> Block) -> Self {
        let mut source = self.ground.content.source.clone();
        source.blocks = BlockTable::of(self.blocks().iter().map(restyle).collect());
        let snapshot = self.snapshot();
        Self { ground: snapshot.ground.with_source(source), ..snapshot }
    }
}
