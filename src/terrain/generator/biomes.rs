//! The table of `assets/biomes.toml`.

use std::sync::LazyLock;

use glam::{IVec2, Vec2};
use serde::Deserialize;

use super::species::Species;
use crate::cells::{BlockId, blocks};
use crate::random::smoothstep;

/// How many biomes there are.
pub const COUNT: usize = 5;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    #[serde(rename = "biome")]
    pub biomes: [Biome; COUNT],
    pub shore: Shore,
    pub undergrowth: Vec<Undergrowth>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Undergrowth {
    pub on: Named,
    pub plants: Vec<(Named, f32)>,
}

/// The file explains each field.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Biome {
    pub name: String,
    pub climate: Vec2,
    #[serde(default)]
    pub home: Vec<IVec2>,
    pub shape: Shape,
    #[serde(deserialize_with = "blocks::by_name")]
    pub top: BlockId,
    #[serde(deserialize_with = "blocks::by_name")]
    pub patch: BlockId,
    #[serde(deserialize_with = "blocks::by_name")]
    pub soil: BlockId,
    pub strata: Vec<Named>,
    pub density: [f32; 2],
    pub groves: f32,
    pub trees: Vec<Species>,
    pub litter: Vec<Species>,
}

/// A standard block.
#[derive(Deserialize)]
pub struct Named(#[serde(deserialize_with = "blocks::by_name")] pub BlockId);

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Shape {
    pub base: f32,
    pub hills: f32,
    pub ridges: f32,
    pub dunes: f32,
    pub mesas: f32,
    pub islets: f32,
    pub lakes: f32,
    pub beach: f32,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shore {
    pub seabed: Vec<Species>,
    pub beach: Vec<Species>,
}

pub fn table() -> &'static Table {
    static TABLE: LazyLock<Table> = LazyLock::new(|| {
        toml::from_str(include_str!("../../../assets/biomes.toml"))
            .expect("the embedded biome table is valid")
    });
    &TABLE
}

impl Table {
    /// The index of the biome that is at home in `cell`, or else of the one nearest in climate.
    pub fn choose(&self, cell: IVec2, climate: Vec2) -> usize {
        if let Some(index) = self.biomes.iter().position(|biome| biome.home.contains(&cell)) {
            return index;
        }
        let distance = |&index: &usize| self.biomes[index].climate.distance_squared(climate);
        (0..COUNT).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    }

    /// The mean of the biomes' shapes. Dunes, mesas and ridges keep to the inside of their biome,
    /// and islets to its border.
    pub fn blend(&self, weights: &[f32; COUNT]) -> Shape {
        let mut sum = Shape::default();
        for (Biome { shape, .. }, &weight) in self.biomes.iter().zip(weights) {
            let inner = ((weight - 0.4) / 0.6).max(0.0);
            sum.base += shape.base * weight;
            sum.hills += shape.hills * weight;
            sum.beach += shape.beach * weight;
            sum.islets += shape.islets * 4.0 * weight * (1.0 - weight);
            sum.lakes += shape.lakes * weight;
            sum.ridges += shape.ridges * weight * weight;
            sum.dunes += shape.dunes * inner;
            sum.mesas += shape.mesas * smoothstep(0.5, 0.85, weight);
        }
        sum
    }
}
