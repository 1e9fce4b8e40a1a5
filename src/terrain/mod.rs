//! The procedural world as a source: the terrain, its far view, its places and its sea life.

pub mod generator;
pub mod life;
mod spots;

use std::sync::Arc;

use glam::IVec2;

use self::generator::{SiteKind, Survey, Terrain};
use self::life::SeaLife;
use crate::cells::Area;
use crate::cells::marker::Marker;
use crate::cells::{
    BlockId, BlockTable, CHUNK_HEIGHT, Cells, FarTile, Offer, Source, Spot, blocks,
};
use crate::scene::{Content, Extras, Inhabitants, Recipe, Scene};
use crate::{Camera, Result, Settings};

/// The standard blocks of generator 1, with air. All are plain cubes.
const FIRST_BLOCKS: usize = 51;

struct Landscape(Terrain);

impl Scene {
    /// The terrain that the `world` and `terrain` settings describe.
    pub fn procedural() -> Self {
        let usual = Landscape(Terrain::new(Recipe::new(&Settings::default())));
        Self::new(Content::new(Arc::new(usual), BlockTable::new()), Some(generate))
    }
}

/// Notes all blocks that the terrain may come to show as in use, so that frames have the passes for
/// them from the start.
fn generate(recipe: Recipe, blocks: &BlockTable) -> Content {
    let count = if recipe.terrain.version == 1 { FIRST_BLOCKS } else { blocks::standard().len() };
    blocks.mark_in_use(0..count as BlockId).expect("every table has the standard blocks");
    Content::new(Arc::new(Landscape(Terrain::new(recipe))), blocks.clone())
}

impl Extras for Landscape {
    fn markers(&self, around: IVec2, reach: i32) -> Vec<Marker> {
        let villages = self.0.sites(SiteKind::Village, Area::around(around, reach));
        villages.flat_map(|village| village.markers.clone()).collect()
    }

    fn inhabitants(&self) -> Option<Box<dyn Inhabitants>> {
        Some(Box::new(SeaLife::new(self.0.clone())))
    }
}

impl Source for Landscape {
    fn offer(&self) -> Offer {
        // The lowest layer stays, so that nobody falls out of the world.
        let buildable = Offer::endless(1..=CHUNK_HEIGHT - 1).bounds;
        let land = Offer::endless(0..=CHUNK_HEIGHT - 1);
        let far_sea = self.0.has_water_cells();
        Offer {
            buildable,
            water: !far_sea,
            far_sea,
            far_view: true,
            far_view_is_quick: true,
            spots: Spot::ALL,
            ..land
        }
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
