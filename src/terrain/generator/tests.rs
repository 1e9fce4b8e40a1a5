use std::collections::HashSet;

use proptest::prelude::*;

use super::*;
use crate::cells::{AIR, blocks};
use crate::scene::Scene;
use crate::testing::{seeded, settings};

fn terrain(changes: &str) -> Terrain {
    Terrain::new(Recipe::new(&settings(changes)))
}

fn square(corner: IVec2, side: i32) -> impl Iterator<Item = IVec2> {
    Area { min: corner, max: corner + side }.columns()
}

/// Samples of 12,800 blocks on a side.
fn overview(terrain: &Terrain, corner: IVec2) -> Vec<Ground> {
    let mut survey = Survey::new(terrain, 1);
    square(IVec2::ZERO, 200).map(|at| survey.ground(corner + at * 64)).collect()
}

proptest! {
    #![proptest_config(seeded(24))]

    /// A tree or a ruin cut at a border would differ between the two ways of dividing the world.
    #[test]
    fn voxels_and_borders_do_not_depend_on_the_chunk_grid(
        seed in 0..1000, chunk in [-12..12, -12..12], far in any::<bool>(),
    ) {
        let changes = format!("world.seed={seed} terrain.tree_density=3 terrain.ruins=1");
        let mut voxels = Scene::procedural().voxels(&settings(&changes));
        let corner = IVec2::from(chunk) * 16 + 10_000_000 * i32::from(far);
        let narrow = terrain(&changes).volume(corner.extend(0).xzy(), 16);
        for at in square(corner - 1, 18) {
            for cell in (0..CHUNK_HEIGHT).map(|y| at.extend(y).xzy()) {
                assert_eq!(narrow.get(cell), voxels.get(cell), "at {cell}");
            }
        }
    }

    #[test]
    fn any_settings_give_ground_with_sky_above(
        seed in any::<u32>(), octaves in 1..=10, frequency in 0.001..0.02, persistence in 0.1..0.7,
        amplitude in 0.0..2.0, size in 128..=2048, sea in 0..=200,
        chunk in [-31_250_000..31_250_000, -31_250_000..31_250_000],
    ) {
        let terrain = terrain(&format!(
            "world.seed={seed} world.sea_level={sea} terrain.octaves={octaves} \
             terrain.frequency={frequency} terrain.persistence={persistence} \
             terrain.amplitude={amplitude} terrain.biome_size={size} terrain.tree_density=4"
        ));
        let corner = IVec2::from(chunk) * 32;
        let volume = terrain.volume(corner.extend(0).xzy(), 32);
        for at in square(corner, 32) {
            prop_assert_eq!(volume.get(at.extend(0).xzy()), blocks::id("stone"));
            prop_assert_eq!(volume.get(at.extend(CHUNK_HEIGHT - 1).xzy()), AIR);
        }
    }
}

#[test]
fn every_setting_changes_the_world_and_nothing_else_does() {
    let heights = |changes| -> Vec<_> {
        let terrain = terrain(changes);
        let mut survey = Survey::new(&terrain, 1);
        square(IVec2::splat(-20), 40).map(|at| survey.ground(at * 40).height).collect()
    };
    assert_eq!(heights(""), heights("world.radius=3"));
    for change in [
        "world.seed=2",
        "terrain.octaves=3",
        "terrain.frequency=0.01",
        "terrain.persistence=0.6",
        "terrain.amplitude=0.5",
        "terrain.biome_size=300",
        "terrain.ruins=0",
    ] {
        assert_ne!(heights(""), heights(change), "{change}");
    }
    assert!(heights("terrain.amplitude=0").iter().all(|&height| height == 62.0));
}

#[test]
fn tree_density_scales_the_trees() {
    let trunks = |changes| {
        let parts = Survey::new(&terrain(changes), 1).parts(IVec2::splat(-100), IVec2::splat(100));
        parts.iter().filter(|part| part.block == blocks::id("birch_bark")).count()
    };
    let (half, full) = (trunks("terrain.tree_density=0.5"), trunks(""));
    assert_eq!(trunks("terrain.tree_density=0"), 0);
    assert!(half > full / 3 && half < full * 2 / 3, "{half} of {full}");
}

#[test]
fn near_and_far_have_every_biome_deep_seas_and_high_peaks() {
    for corner in [IVec2::splat(-6400), IVec2::new(10_000_000, -10_000_000)] {
        let grounds = overview(&terrain(""), corner);
        for biome in &biomes::table().biomes {
            let count = grounds.iter().filter(|ground| ground.biome.name == biome.name).count();
            assert!(count > grounds.len() / 12, "{}: {count}", biome.name);
        }
        let tops: HashSet<_> = grounds.iter().map(Ground::top).collect();
        assert!(tops.iter().any(|&top| top < 40) && tops.iter().any(|&top| top > 225));
    }
}

/// Biomes differ in height by tens of blocks. Crags and sea stacks are steep on purpose, and may
/// happen to lie on a border.
#[test]
fn biomes_meet_without_cliffs() {
    let terrain = terrain("");
    let (mut survey, mut border_steps) = (Survey::new(&terrain, 1), Vec::new());
    for z in (-20..20).map(|line| line * 211) {
        let line: Vec<_> = (-4000..4000).map(|x| survey.ground(IVec2::new(x, z))).collect();
        for pair in line.windows(2) {
            let step = (pair[0].height - pair[1].height).abs();
            assert!(step < 12.0, "a step of {step} at z = {z}");
            border_steps.extend((pair[0].biome.name != pair[1].biome.name).then_some(step));
        }
    }
    border_steps.sort_by(f32::total_cmp);
    let [median, steep] = [50, 95].map(|percent| border_steps[border_steps.len() * percent / 100]);
    assert!(border_steps.len() > 200 && median < 0.5 && steep < 2.0, "{median}, {steep}");
}

#[test]
fn meadows_lie_on_soil_on_stone() {
    let terrain = terrain("");
    let covers = Survey::new(&terrain, 8).covers(IVec2::ZERO, 16);
    let meadow = covers.iter().find(|cover| cover.surface == blocks::id("grass")).unwrap();
    let layers = [1, 2, 4, 5].map(|depth| meadow.block(meadow.top - depth));
    assert_eq!(layers, ["grass", "soil", "soil", "stone"].map(blocks::id));
}

#[test]
fn tree_shares_add_up_to_one() {
    for biome in &biomes::table().biomes {
        let total: f32 = biome.trees.iter().map(|species| species.share).sum();
        assert!((total - 1.0).abs() < 1e-5, "{}", biome.name);
    }
}
