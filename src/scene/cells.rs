//! Reading and changing the cells of a scene.

use std::sync::{Arc, PoisonError};

use glam::{DVec3, IVec3};

use super::edit::Voxels;
use super::{Origin, Scene};
use crate::cells::{AIR, Block, BlockId, BlockTable, CellCache, Neighbourhood, Region};
use crate::settings::Settings;
use crate::{Error, Result};

impl Scene {
    /// Checks `block` and gives its id in this scene, which is the same for equal blocks.
    pub fn add_block(&self, block: Block) -> Result<BlockId> {
        self.source.blocks.add(block)
    }

    /// The block that has this id.
    pub fn block(&self, id: BlockId) -> Option<Block> {
        self.blocks().get(usize::from(id)).cloned()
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
        self.source.blocks.mark_in_use([block])?;
        Arc::make_mut(&mut self.state().edits).fill(region, block)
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
    pub(super) fn read<T>(
        &self,
        settings: &Settings,
        reader: impl FnOnce(&mut dyn FnMut(IVec3) -> BlockId) -> T,
    ) -> Result<T> {
        let (parameters, edits) = (self.parameters(settings), self.edits());
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        cache.take_if(|(known, _)| *known != parameters);
        let anew = || (parameters, CellCache::new(self.ground(settings)));
        let (_, ground) = cache.get_or_insert_with(anew);
        let found = reader(&mut |cell| edits.get(cell).unwrap_or_else(|| ground.get(cell)));
        ground.take_failure().map(|()| found)
    }

    pub(crate) fn voxels(&self, settings: &Settings) -> Voxels {
        Voxels::new(self.edited(settings))
    }

    pub(crate) fn has_edits(&self) -> bool {
        !self.edits().is_empty()
    }

    /// Whether no edit lies between the two scenes, of which one is a snapshot of the other.
    pub(crate) fn has_edits_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.edits(), &other.edits())
    }

    /// No block lies outside this. It takes a look at every edit.
    pub(crate) fn bounds(&self) -> Region {
        let (bounds, edits) = (self.offer().bounds, self.edits());
        let is_empty = matches!(&self.origin, Origin::Model(_, info) if info.voxels == 0);
        let corners = [bounds.min, bounds.max].into_iter().filter(|_| !is_empty);
        let placed = edits.cells().filter(|&(_, block)| block != AIR).map(|(cell, _)| cell);
        Region::enclosing(corners.chain(placed)).unwrap_or(bounds)
    }

    /// A snapshot in which every block is what `restyle` makes of it.
    pub(crate) fn restyled(&self, restyle: impl Fn(&Block) -> Block) -> Self {
        let mut scene = Self { cache: Arc::default(), ..self.snapshot() };
        scene.source.blocks = BlockTable::of(self.blocks().iter().map(restyle).collect());
        scene
    }
}
