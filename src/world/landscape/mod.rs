//! The procedural world as a source: the terrain, its far view and its places.

mod spots;

use std::sync::Arc;

use super::{
    cells::{
        BlockId, BlockTable, CHUNK_HEIGHT, Cells, CheckedSource, FarTile, Offer, Source, Spot,
        blocks,
    },
    terrain::{Survey, Terrain},
};
use crate::{Camera, Result};

pub struct Landscape(Terrain);

impl Landscape {
    /// `blocks` start with the standard ones, any of which the terrain may come to show.
    pub fn source(terrain: Terrain, blocks: BlockTable) -> CheckedSource {
        let standard = 0..blocks::standard().len() as BlockId;
        blocks.mark_in_use(standard).expect("every table has the standard blocks");
        CheckedSource::new(Arc::new(Self(terrain)), blocks)
    }
}

impl Source for Landscape {
    fn offer(&self) -> Offer {
        // The lowest layer stays, so that nobody falls out of the world.
        let buildable = Offer::endless(1..=CHUNK_HEIGHT - 1).bounds;
        let land = Offer::endless(0..=CHUNK_HEIGHT - 1);
        Offer { buildable, water: true, far_view: true, spots: Spot::ALL, ..land }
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
