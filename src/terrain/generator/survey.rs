//! The height and the biome at any point.

use glam::{DVec2, IVec2, Vec2};

use super::biomes::{self, Biome};
use super::levelling::Ruin;
use super::{Field, Terrain};
use crate::random::smoothstep;

/// How far a biome's Voronoi site has influence, in cells. A site strays at most `JITTER` from the
/// middle of its cell, so none outside the 3x3 around a point reaches it, and one inside does.
const INFLUENCE: f32 = 1.2;
const JITTER: f32 = 0.3;

/// The bare land in one column.
#[derive(Clone, Copy)]
pub struct Ground {
    pub height: f32,
    pub biome: &'static Biome,
    /// How far above the water sand reaches.
    pub beach: f32,
    /// Whether a ruin keeps plants away.
    pub cleared: bool,
}

impl Ground {
    /// The height of the lowest cell above the ground.
    pub fn top(&self) -> i32 {
        (self.height + 0.5) as i32
    }
}

/// Samples a terrain. It remembers the biome sites and the ruin of the last sample, so nearby
/// samples are cheaper; the answers never depend on what it remembers.
pub struct Survey<'a> {
    pub(super) terrain: &'a Terrain,
    /// Blocks between samples. Finer detail is left out.
    pub(super) spacing: i32,
    /// A cell, and the position within it and the biome of the nine sites around.
    sites: Option<(IVec2, [(Vec2, usize); 9])>,
    ruin: Option<(IVec2, Option<Ruin>)>,
}

impl<'a> Survey<'a> {
    pub fn new(terrain: &'a Terrain, spacing: i32) -> Self {
        Self { terrain, spacing, sites: None, ruin: None }
    }

    /// The land in the column `at`, levelled where a ruin stands.
    pub fn ground(&mut self, at: IVec2) -> Ground {
        let mut ground = self.wild_ground(at);
        if self.spacing < Ruin::HALF_WIDTH
            && let Some(ruin) = self.ruin(at.div_euclid(IVec2::splat(Ruin::CELL)))
        {
            let distance = ruin.distance(at);
            let wildness = smoothstep(0.0, Ruin::APRON as f32, distance);
            ground.height += (ruin.floor.y as f32 - ground.height) * (1.0 - wildness);
            ground.cleared = distance < Ruin::APRON as f32 * 0.6;
        }
        ground
    }

    /// The ruin in a cell of the grid of [`Ruin::CELL`].
    pub fn ruin(&mut self, cell: IVec2) -> Option<Ruin> {
        if self.ruin.is_none_or(|(known, _)| known != cell) {
            // A coarse survey must find the same site.
            let mut fine = Self::new(self.terrain, 1);
            self.ruin =
                Some((cell, Ruin::find(self.terrain, cell, |at| fine.wild_ground(at).top())));
        }
        self.ruin?.1
    }

    pub(super) fn wild_ground(&mut self, at: IVec2) -> Ground {
        let (terrain, table) = (self.terrain, biomes::table());
        let size = f64::from(terrain.settings.biome_size);
        let warp = [Field::WarpX, Field::WarpZ]
            .map(|field| terrain.field(field).fbm(at.as_dvec2() / (size * 0.7), 3, 0.4, 0.0));
        let warp = Vec2::from(warp).as_dvec2();
        let weights = self.biome_weights(at.as_dvec2() / size + warp * 0.19);
        let point = at.as_dvec2() + warp * (size * 0.06);
        let shape = table.blend(&weights);
        let height = terrain.height(point, &shape, self.spacing);
        let biome = &table.biomes[self.leading_biome(at, &weights)];
        Ground { height, biome, beach: shape.beach, cleared: false }
    }

    /// A Voronoi partition with soft borders: the nearest site counts most, and every site's
    /// weight falls smoothly to nothing before it leaves the search.
    fn biome_weights(&mut self, point: DVec2) -> [f32; biomes::COUNT] {
        // The origin lies in the middle of a cell.
        let corner = (point + 0.5).floor();
        let (cell, within) = (corner.as_ivec2(), (point - corner).as_vec2());
        let sites = match self.sites {
            Some((known, sites)) if known == cell => sites,
            _ => self.sites.insert((cell, self.sites_around(cell))).1,
        };
        let mut weights = [0.0; biomes::COUNT];
        for (site, biome) in sites {
            let falloff = (INFLUENCE * INFLUENCE - site.distance_squared(within)).max(0.0);
            weights[biome] += (falloff * falloff) * (falloff * falloff);
        }
        // Without their faint tails, most columns have one biome and need only its landforms.
        let tail = 0.02 * weights.iter().sum::<f32>();
        let weights = weights.map(|weight| (weight - tail).max(0.0));
        let total: f32 = weights.iter().sum();
        weights.map(|weight| weight / total)
    }

    fn sites_around(&self, centre: IVec2) -> [(Vec2, usize); 9] {
        std::array::from_fn(|index| {
            let step = IVec2::new(index as i32 % 3, index as i32 / 3) - 1;
            let cell = centre + step;
            let mut dice = self.terrain.field(Field::Sites).at(cell).dice();
            let mut jitter =
                |size: f32| Vec2::new(dice.between(-size, size), dice.between(-size, size));
            let climate = [Field::Elevation, Field::Dryness]
                .map(|field| self.terrain.field(field).noise((cell.as_dvec2() + 0.37) / 3.1));
            let climate = Vec2::from(climate) + jitter(0.15);
            (step.as_vec2() + jitter(JITTER), biomes::table().choose(cell, climate))
        })
    }

    /// The heaviest biome, with a ragged line between it and the next.
    fn leading_biome(&self, at: IVec2, weights: &[f32; biomes::COUNT]) -> usize {
        let heaviest = |skip| {
            let others = (0..biomes::COUNT).filter(|&index| Some(index) != skip);
            others.max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0)
        };
        let first = heaviest(None);
        if weights[first] > 0.65 {
            return first;
        }
        let second = heaviest(Some(first));
        let (low, high) = (first.min(second), first.max(second));
        let fray = self.terrain.field(Field::Fray).fbm(at.as_dvec2() / 19.0, 3, 0.6, 0.0);
        if weights[low] + 0.2 * fray > weights[high] { low } else { high }
    }
}
