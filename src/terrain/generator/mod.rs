//! The endless procedural world.
//!
//! Everything is a pure function of a [`Recipe`] and a position, so chunks can be made in
//! any order and agree along their borders. `survey` gives heights and biomes, `cover` the blocks of
//! a column, and `plants` the `parts` that stand on it. `ruins`, a `village` and `caves` are sites:
//! each is drawn whole on a `sketch`, and then cut into parts too.

mod atlas;
mod biomes;
mod caves;
mod cover;
mod far_view;
mod landforms;
mod levelling;
mod mason;
mod parts;
#[cfg(test)]
mod pin;
mod plants;
mod ruins;
mod site;
#[cfg(test)]
mod site_tests;
mod sketch;
mod species;
mod survey;
#[cfg(test)]
mod tests;
mod village;

use std::sync::Arc;

use glam::{IVec2, IVec3, Vec3Swizzles};

use self::atlas::Atlas;
use self::cover::{Cover, Palette};
pub use self::levelling::Ruin;
use self::parts::Part;
pub use self::site::Kind as SiteKind;
pub use self::survey::{Ground, Survey};
use crate::cells::{AIR, Area, CHUNK_HEIGHT, Volume};
use crate::random::Seed;
use crate::scene::Recipe;
use crate::settings::TerrainSettings;

/// The latest `terrain.version`. Once released, a version must make the same voxels for ever, on
/// every platform, so the generator keeps to the arithmetic that IEEE 754 defines exactly.
pub const GENERATOR_VERSION: u32 = 2;

/// The generator for one recipe.
#[derive(Clone)]
pub struct Terrain {
    /// The sea fills all above the land and below this height.
    pub sea_level: i32,
    pub seed: Seed,
    /// As `world.seed` gives it.
    pub number: u64,
    pub settings: TerrainSettings,
    palette: Palette,
    atlas: Arc<Atlas>,
}

/// The independent random fields of a terrain.
#[derive(Clone, Copy)]
enum Field {
    WarpX,
    WarpZ,
    Sites,
    Elevation,
    Dryness,
    Hills,
    Ridges,
    Dunes,
    Mesas,
    Islets,
    Lakes,
    Fray,
    Patches,
    Groves,
    Stands,
    Plants,
    Ruins,
    Villages,
    Caves,
    Overhangs,
    Undergrowth,
}

impl Terrain {
    pub fn new(recipe: Recipe) -> Self {
        let atlas = Atlas::shared(&recipe);
        let Recipe { seed, sea_level, terrain: settings } = recipe;
        Self {
            sea_level,
            seed: Seed::new(seed),
            number: seed,
            settings,
            palette: Palette::new(),
            atlas,
        }
    }

    fn field(&self, field: Field) -> Seed {
        self.seed.nth(field as u64)
    }

    /// The voxels of the chunk at `origin`.
    pub fn volume(&self, origin: IVec3, width: i32) -> Volume {
        if origin.y != 0 {
            return Volume::empty(origin, width);
        }
        let area = Area { min: origin.xz() - 1, max: origin.xz() + width + 1 };
        let mut survey = Survey::new(self, 1);
        let covers = survey.covers(area.min, width + 2);
        let parts = survey.parts(area.min, area.max);

        let floors = covers.iter().map(Cover::bedrock).chain(parts.iter().map(|part| part.min.y));
        let tops = covers.iter().map(|cover| cover.top).chain(parts.iter().map(|part| part.max.y));
        let floor = (floors.min().unwrap_or(0) - 1).max(0);
        let top = tops.max().unwrap_or(0);
        let top = if self.has_water_cells() { self.sea_level.max(top + 1) } else { top };
        let top = top.min(CHUNK_HEIGHT);
        let mut volume = Volume::new(origin, width, floor..top, self.palette.stone);
        for (cover, at) in covers.iter().zip(area.columns()) {
            let column = volume.column(IVec3::new(at.x, floor - 1, at.y), cover.top - floor + 1);
            column.zip(floor - 1..).for_each(|(cell, y)| *cell = cover.block(y));
        }
        for part in &parts {
            part.draw(&mut volume, area);
        }
        if self.has_water_cells() {
            covers
                .iter()
                .zip(area.columns())
                .for_each(|(cover, at)| self.dress(&mut volume, at, cover.top));
        }
        volume
    }

    /// Generator 1 leaves the sea as air, all of which the renderer takes for water.
    pub fn has_water_cells(&self) -> bool {
        self.settings.version >= 2
    }

    /// Fills what is still empty above the land in one column: with the sea, or a small plant.
    fn dress(&self, volume: &mut Volume, at: IVec2, top: i32) {
        let foot = at.extend(top).xzy();
        let (block, count) = match self.sea_level - top {
            depth @ 1.. => (Some(self.palette.water), depth),
            _ => (self.undergrowth(at, volume.get(foot - IVec3::Y)), 1),
        };
        if let Some(block) = block {
            volume.column(foot, count).filter(|cell| **cell == AIR).for_each(|cell| *cell = block);
        }
    }
}

impl Survey<'_> {
    /// Everything that stands on the columns from `min` up to `max`, in the order of drawing.
    fn parts(&mut self, min: IVec2, max: IVec2) -> Vec<Part> {
        let (area, mut parts) = (Area { min, max }, Vec::new());
        let (terrain, cells) = (self.terrain, area.grown(plants::REACH).cells(plants::CELL));
        let roots = Area { min: cells.min * plants::CELL, max: cells.max * plants::CELL };
        let sites: Vec<_> =
            SiteKind::ALL.iter().flat_map(|&kind| terrain.sites(kind, roots)).collect();
        for cell in cells.columns() {
            if !sites.iter().any(|site| site.clearing.contains(&terrain.plant_site(cell))) {
                self.plant(cell, &mut parts);
            }
        }
        for cell in area.cells(Ruin::CELL).columns().filter(|_| terrain.settings.version == 1) {
            if let Some(ruin) = self.ruin(cell).filter(|ruin| ruin.area().overlaps(area)) {
                ruins::first::build(&ruin, &mut parts);
            }
        }
        let is_inside = |part: &Part| part.area().overlaps(area);
        parts.retain(is_inside);
        parts.extend(sites.iter().flat_map(|site| &site.parts).copied().filter(is_inside));
        parts
    }
}
