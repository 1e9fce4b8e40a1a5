//! The colours that biomes give to grass, leaves and water.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use glam::{Vec2, Vec3};

use super::swatches::colour;
use crate::cells::colour::from_srgb;
use crate::formats::minecraft::pack::image::Image;

/// Linear.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tints {
    pub grass: Vec3,
    pub foliage: Vec3,
    /// Relative to that of most biomes.
    pub water: Vec3,
}

impl Tints {
    pub const WHITE: Self = Self { grass: Vec3::ONE, foliage: Vec3::ONE, water: Vec3::ONE };
}

/// A line of `assets/minecraft/biomes.txt`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Climate {
    temperature: f32,
    downfall: f32,
    /// Water, grass and foliage, where they do not follow from the rest.
    fixed: [Option<Vec3>; 3],
}

static ALL: LazyLock<BTreeMap<&str, Climate>> = LazyLock::new(|| {
    let lines = include_str!("../../../../assets/minecraft/biomes.txt").lines();
    let entries =
        lines.filter_map(|line| line.split_once(" : ")).filter(|it| !it.0.starts_with('#'));
    let each = |(names, values): (&'static str, &str)| {
        let values: Vec<_> = values.split(' ').collect();
        let [temperature, downfall] = [0, 1].map(|at| values[at].parse().expect("a number"));
        let fixed =
            [2, 3, 4].map(|at| values.get(at).filter(|it| **it != "-").map(|it| colour(it)));
        names.split(' ').map(move |name| (name, Climate { temperature, downfall, fixed }))
    };
    entries.flat_map(each).collect()
});

impl Climate {
    pub const PLAINS: Self = Self { temperature: 0.8, downfall: 0.4, fixed: [None; 3] };

    /// Always in the same order.
    pub fn all() -> impl Iterator<Item = Self> {
        ALL.values().copied().chain([Self::PLAINS])
    }

    /// By its name or its number. An unknown biome is like the first whose name is part of its own.
    pub fn of(biome: &str) -> Self {
        let name = biome.rsplit(':').next().unwrap_or_default();
        let alike = || name.split(['_', '/']).find_map(|word| ALL.get(word));
        ALL.get(name).or_else(alike).copied().unwrap_or(Self::PLAINS)
    }

    /// `maps` are a pack's colour maps for grass and foliage.
    pub fn tints(&self, maps: &[Option<Image>; 2]) -> Tints {
        // Of grass and of foliage: cold, hot and dry, and hot and wet. Then the usual water.
        static COLOURS: LazyLock<([[Vec3; 3]; 2], Vec3)> = LazyLock::new(|| {
            let corners = [["80b497", "bfb755", "47cd33"], ["60a17b", "aea42a", "1abf00"]];
            (corners.map(|three| three.map(colour)), colour("3f76e4"))
        });
        let ([of_grass, of_foliage], usual_water) = *COLOURS;
        let warmth = self.temperature.clamp(0.0, 1.0);
        let lushness = warmth * self.downfall.clamp(0.0, 1.0);
        let pick = |map: &Option<Image>, [cold, dry, wet]: [Vec3; 3]| match map {
            Some(map) => {
                let [red, green, blue, _] =
                    map.at((255.0 * (1.0 - Vec2::new(warmth, lushness)) + 0.001) / 256.0);
                from_srgb([red, green, blue])
            }
            None => cold * (1.0 - warmth) + dry * (warmth - lushness) + wet * lushness,
        };
        let [water, grass, foliage] = self.fixed;
        let water = water.map_or(Vec3::ONE, |water| (water / usual_water).powf(0.5));
        Tints {
            grass: grass.unwrap_or_else(|| pick(&maps[0], of_grass)),
            foliage: foliage.unwrap_or_else(|| pick(&maps[1], of_foliage)),
            water: water / water.max_element(),
        }
    }
}
