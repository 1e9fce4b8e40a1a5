//! Which blocks a column of ground is made of.

use glam::{IVec2, Vec2};

use super::biomes::{Biome, Named};
use super::{Field, Ground, Survey, Terrain};
use crate::cells::Area;
use crate::cells::{BlockId, blocks};

/// Above these heights, give or take, there is bare rock and then snow.
const TREE_LINE: f32 = 130.0;
const SNOW_LINE: f32 = 142.0;
/// Under this height all rock is plain stone.
const STRATA_FLOOR: i32 = 64;

/// The blocks that all biomes share.
#[derive(Clone)]
pub struct Palette {
    pub stone: BlockId,
    pub water: BlockId,
    dark_stone: BlockId,
    sand: BlockId,
    gravel: BlockId,
    snow: BlockId,
    sea_growth: BlockId,
}

impl Palette {
    pub fn new() -> Self {
        let [stone, dark_stone, sand, gravel, snow, sea_growth] =
            ["stone", "dark_stone", "sand", "gravel", "snow", "sea_growth"].map(blocks::id);
        Self { stone, water: blocks::id("water"), dark_stone, sand, gravel, snow, sea_growth }
    }
}

/// What can stand on a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Habitat {
    Seabed,
    Beach,
    Fertile,
    Barren,
}

/// The layers of one column.
#[derive(Clone, Copy)]
pub struct Cover {
    /// The height of the lowest cell above the ground.
    pub top: i32,
    pub surface: BlockId,
    pub habitat: Habitat,
    soil: BlockId,
    /// Of the surface and the soil together.
    depth: i32,
    pub biome: &'static Biome,
    stone: BlockId,
}

impl Cover {
    /// The block at a height under `top`.
    pub fn block(&self, y: i32) -> BlockId {
        match self.top - y {
            1 => self.surface,
            depth if depth <= self.depth => self.soil,
            _ if self.biome.strata.len() == 1 || y < STRATA_FLOOR => self.stone,
            _ => stratum(&self.biome.strata, y),
        }
    }

    /// The height under which there is only stone.
    pub fn bedrock(&self) -> i32 {
        let rock = self.top - self.depth;
        if self.biome.strata.len() == 1 { rock } else { rock.min(STRATA_FLOOR) }
    }
}

fn stratum(strata: &[Named], y: i32) -> BlockId {
    strata[(y / 2) as usize % strata.len()].0
}

impl Terrain {
    /// The layers of the column `at`, where the land rises by `slope` for each block.
    pub fn cover(&self, at: IVec2, ground: Ground, slope: f32) -> Cover {
        let Palette { stone, dark_stone, sand, gravel, snow, sea_growth, .. } = self.palette;
        let (biome, top) = (ground.biome, ground.top());
        let patch = self.field(Field::Patches).fbm(at.as_dvec2() / 23.0, 2, 0.5, 0.0);
        let above_sea = ground.height - self.sea_level as f32;
        let altitude = ground.height + 16.0 * patch;
        // Plain stone shows its bedding as darker bands, which wander with the patches.
        let band = (ground.height + 9.0 * patch) * 0.09;
        let rock = match &biome.strata[..] {
            [_, _, ..] if top > STRATA_FLOOR => stratum(&biome.strata, top - 1),
            _ if band.fract() < 0.38 + 0.5 * patch => dark_stone,
            _ => stone,
        };

        let (habitat, surface, soil, depth) = if top < self.sea_level && slope < 1.2 {
            let bed = match patch {
                patch if patch > 0.22 && above_sea < -4.0 => sea_growth,
                patch if patch < -0.5 && above_sea < -2.0 => gravel,
                _ => sand,
            };
            (Habitat::Seabed, bed, sand, 3)
        } else if altitude > SNOW_LINE && slope < 1.3 + (altitude - SNOW_LINE) / 36.0 {
            (Habitat::Barren, snow, snow, 2)
        } else if slope > 1.15 + 0.4 * patch || top < self.sea_level {
            (Habitat::Barren, rock, rock, if biome.strata.len() == 1 { 3 } else { 1 })
        } else if altitude > TREE_LINE {
            (Habitat::Barren, if slope < 0.6 { gravel } else { rock }, rock, 2)
        } else if above_sea < ground.beach * (1.0 + 0.6 * patch) {
            let beach = if slope > 0.45 { gravel } else { sand };
            (Habitat::Beach, beach, beach, 3)
        } else {
            (Habitat::Fertile, if patch > 0.25 { biome.patch } else { biome.top }, biome.soil, 4)
        };
        let habitat = if ground.cleared { Habitat::Barren } else { habitat };
        Cover { top, surface, habitat, soil, depth, biome, stone }
    }
}

impl Survey<'_> {
    pub fn cover(&mut self, at: IVec2) -> Cover {
        let [here, east, south] = [IVec2::ZERO, IVec2::X, IVec2::Y].map(|to| self.ground(at + to));
        self.terrain.cover(at, here, slope(here, east, south))
    }

    /// The covers of a square of samples that starts at `corner`, row by row.
    pub fn covers(&mut self, corner: IVec2, side: i32) -> Vec<Cover> {
        let square = |side| Area { min: IVec2::ZERO, max: IVec2::splat(side) }.columns();
        let spacing = self.spacing;
        let grounds: Vec<_> =
            square(side + 1).map(|at| self.ground(corner + at * spacing)).collect();
        let ground = |at: IVec2| grounds[(at.y * (side + 1) + at.x) as usize];
        let cover = |at| {
            let rise = slope(ground(at), ground(at + IVec2::X), ground(at + IVec2::Y));
            self.terrain.cover(corner + at * spacing, ground(at), rise / spacing as f32)
        };
        square(side).map(cover).collect()
    }
}

fn slope(here: Ground, east: Ground, south: Ground) -> f32 {
    (Vec2::new(east.height, south.height) - here.height).length()
}
