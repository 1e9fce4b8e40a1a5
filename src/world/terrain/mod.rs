//! The endless procedural world.
//!
//! Everything is a pure function of [`TerrainParameters`] and a position, so chunks can be made in
//! any order and agree along their borders. `survey` gives heights and biomes, `cover` the blocks of
//! a column, and `plants` and `ruins` the `parts` that stand on it.

mod biomes;
mod cover;
mod landforms;
mod parts;
#[cfg(test)]
mod pin;
mod plants;
mod ruins;
mod skyline;
mod survey;
#[cfg(test)]
mod tests;

use glam::{IVec2, IVec3, Vec3Swizzles};

use self::{
    cover::{Cover, Palette},
    parts::Part,
};
pub use self::{
    parts::Area,
    ruins::Ruin,
    survey::{Ground, Survey},
};
use super::{
    cells::{CHUNK_HEIGHT, Volume},
    random::Seed,
};
use crate::settings::{self, Settings, TerrainSettings};

/// Saved worlds name this. Once released, a version must make the same voxels for ever, on every
/// platform, so the generator keeps to the arithmetic that IEEE 754 defines exactly.
pub const GENERATOR_VERSION: u32 = 1;

/// All that the terrain depends on: equal parameters give equal voxels.
#[derive(Clone, Debug, PartialEq)]
pub struct TerrainParameters {
    seed: u64,
    sea_level: i32,
    settings: TerrainSettings,
}

impl TerrainParameters {
    pub fn new(settings: &Settings) -> Self {
        let (seed, sea_level) = (settings.world.seed, settings.world.sea_level as i32);
        Self { seed, sea_level, settings: settings.terrain.clone() }
    }

    /// The settings that the parameters are taken from.
    pub fn fields() -> impl Iterator<Item = &'static settings::Field> {
        settings::Field::all().filter(|field| {
            field.group == "terrain" || ["world.seed", "world.sea_level"].contains(&&*field.key)
        })
    }

    /// Makes `settings` describe this terrain.
    pub fn impose(&self, settings: &mut Settings) {
        (settings.world.seed, settings.world.sea_level) = (self.seed, self.sea_level as u32);
        settings.terrain.clone_from(&self.settings);
    }
}

/// The generator for one set of parameters.
#[derive(Clone)]
pub struct Terrain {
    /// Air below this height is water.
    pub sea_level: i32,
    pub seed: Seed,
    pub settings: TerrainSettings,
    palette: Palette,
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
}

impl Terrain {
    pub fn new(parameters: TerrainParameters) -> Self {
        let TerrainParameters { seed, sea_level, settings } = parameters;
        Self { sea_level, seed: Seed::new(seed), settings, palette: Palette::new() }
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
        let top = tops.max().unwrap_or(0).min(CHUNK_HEIGHT);
        let mut volume = Volume::new(origin, width, floor..top, self.palette.stone);
        for (cover, at) in covers.iter().zip(area.columns()) {
            let column = volume.column(IVec3::new(at.x, floor - 1, at.y), cover.top - floor + 1);
            column.zip(floor - 1..).for_each(|(cell, y)| *cell = cover.block(y));
        }
        for part in &parts {
            part.draw(&mut volume, area);
        }
        volume
    }
}

impl Survey<'_> {
    /// Everything that stands on the columns from `min` up to `max`, in the order of drawing.
    fn parts(&mut self, min: IVec2, max: IVec2) -> Vec<Part> {
        let (area, mut parts) = (Area { min, max }, Vec::new());
        for cell in area.grown(plants::REACH).cells(plants::CELL).columns() {
            self.plant(cell, &mut parts);
        }
        for cell in area.cells(Ruin::CELL).columns() {
            if let Some(ruin) = self.ruin(cell).filter(|ruin| ruin.area().overlaps(area)) {
                ruin.build(&mut parts);
            }
        }
        parts.retain(|part| part.area().overlaps(area));
        parts
    }
}
