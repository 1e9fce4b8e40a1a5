//! The procedural world as a source: the terrain, its far view and its places.

pub mod generator;
pub mod life;
mod spots;

use std::sync::Arc;

use crate::cells::{
    BlockId, BlockTable, CHUNK_HEIGHT, Cells, CheckedSource, FarTile, Offer, Source, Spot, blocks,
};
use crate::terrain::generator::{Survey, Terrain};
use crate::{Camera, Result};

/// The standard blocks of generator 1, with air. All are plain cubes.
const FIRST_BLOCKS: usize = 51;

pub struct Landscape(Terrain);

impl Landscape {
    /// `blocks` start with the standard ones.
    pub fn source(terrain: Terrain, blocks: BlockTable) -> CheckedSource {
        CheckedSource::new(Arc::new(Self(terrain)), blocks)
    }

    /// Notes all blocks that the terrain may come to show as in use, so that shaders are compiled
    /// for them once.
    pub fn announce_blocks(terrain: &Terrain, blocks: &BlockTable) {
        let count =
            if terrain.settings.version == 1 { FIRST_BLOCKS } else { blocks::standard().len() };
        blocks.mark_in_use(0..count as BlockId).expect("every table has the standard blocks");
    }
}

impl Source for Landscape {
    fn offer(&self) -> Offer {
        // The lowest layer stays, so that nobody falls out of the world.
        let buildable = Offer::endless(1..=CHUNK_HEIGHT - 1).bounds;
        let land = Offer::endless(0..=CHUNK_HEIGHT - 1);
        let far_sea = self.0.has_water_cells();
        Offer { buildable, water: !far_sea, far_sea, far_view: true, spots: Spot::ALL, ..land }
    }

    fn fill(&self, cells: &mut Cells) -> Result<()> {
        cells.adopt(|origin, width| self.0.volume(origin, width));
        Ok(())
    }

    fn far_view(&self, tile: &mut FarTile) -> Result<()> {
        tile.tops = Survey::new(&self.0, tile.spacing).tops(tile.corner, tile.side);
        Ok(())
    }

    fn spot(&self, spot: Spot) -> Option<Camera> {
        spots::view(&self.0, spot)
    }

    fn first_view(&self) -> Option<Camera> {
        Some(spots::first_view(&self.0))
    }
}
