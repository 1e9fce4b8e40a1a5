//! Water as cells, and as a sea that floods all air.

use glam::Vec3;

use super::forms::stage;
use super::{Stage, assert_near, camera, colour};
use crate::bench::error::flip;
use crate::render::constants::water_extinction;
use crate::{
    AIR, Block, BlockTable, Cells, Frame, Offer, Picture, Region, Scene, Source, Spot, View,
    testing,
};

const SEA_LEVEL: i32 = 62;

/// A walled basin, which may be filled with cells, flooded by the sea, or both.
struct Basin {
    stone: u16,
    water: Option<u16>,
    is_flooded: bool,
}

impl Source for Basin {
    fn offer(&self) -> Offer {
        let bounds = Region::between([-20, 56, -20], [20, 72, 20]);
        Offer { whole: true, floor: None, water: self.is_flooded, ..Offer::finite(bounds) }
    }

    fn fill(&self, cells: &mut Cells) -> crate::Result<()> {
        cells.fill(self.offer().bounds, self.stone);
        cells.fill(Region::between([-19, 57, -19], [19, 72, 19]), AIR);
        cells.fill(
            Region::between([-19, 57, -19], [19, SEA_LEVEL - 1, 19]),
            self.water.unwrap_or(AIR),
        );
        cells.fill(Region::between([-2, 57, -6], [1, 62, -4]), self.stone);
        Ok(())
    }
}

fn basin(has_cells: bool, is_flooded: bool, eye: [f64; 3]) -> Stage {
    let blocks = BlockTable::new();
    let stone = blocks.add(Block::matte([0.6; 3])).unwrap();
    let water = has_cells.then(|| blocks.add(Block::standard("water").unwrap()).unwrap());
    let scene = Scene::from_source(Basin { stone, water, is_flooded }, &blocks).unwrap();
    let mut stage = stage(&scene, eye, [0.0, 59.0, -6.0], [64, 40]);
    stage.set("life.enabled=false");
    stage
}

fn mean_difference(a: &Picture<f32>, b: &Picture<f32>) -> f32 {
    let pairs = || a.pixels.iter().zip(&b.pixels).map(|(a, b)| (Vec3::from(*a), Vec3::from(*b)));
    pairs().map(|(a, b)| (a - b).abs().element_sum()).sum::<f32>()
        / pairs().map(|(a, _)| a.element_sum()).sum::<f32>()
}

#[test]
fn a_basin_of_cells_looks_like_one_that_the_sea_floods_from_above_and_from_within() {
    for eye in [[1.0, 66.0, 6.0], [1.0, 59.5, 6.0]] {
        let [mut sea, mut cells] = [false, true].map(|has_cells| basin(has_cells, !has_cells, eye));
        let (expected, exact) = (sea.fresh(8), sea.reference(8));
        let real_time = mean_difference(&expected, &cells.fresh(8));
        let reference = mean_difference(&exact, &cells.reference(8));
        let dry = mean_difference(&expected, &cells.set("water.enabled=false").fresh(8));
        assert!(real_time < 0.02 && reference < 0.02 && dry > 0.3, "{real_time} {reference} {dry}");
    }
}

#[test]
fn cells_of_water_under_a_sea_have_no_boundary_until_it_sinks() {
    let eye = [1.0, 59.5, 6.0];
    let [mut both, mut sea] = [true, false].map(|has_cells| basin(has_cells, true, eye));
    let depths = |stage: &mut Stage, level| {
        stage.frame.camera.pitch = 0.6;
        stage.set(&format!("world.sea_level={level}")).view(View::Depth, 1)
    };
    assert_eq!(depths(&mut both, 70), depths(&mut sea, 70));
    assert_eq!(depths(&mut both, 0), depths(&mut basin(true, false, eye), 0));
    assert_ne!(depths(&mut both, 0), depths(&mut sea, 0));
}

#[test]
fn the_sea_lies_all_around_a_finite_source_without_a_gap_at_any_level() {
    let mut stage = basin(false, true, [1e6 + 0.3, 210.0, 0.0]);
    for (level, pitch) in [(62, -0.53), (200, -0.53), (200, -1.5), (0, -0.54)] {
        (stage.frame.size, stage.frame.camera.pitch) = ([256, 256].into(), pitch);
        let depths = stage.set(&format!("world.sea_level={level}")).view(View::Depth, 1);
        for (x, y) in stage.pixels() {
            let expected = stage.on_plane(x, y, f64::from(level) - 0.125);
            let expected = expected.distance(stage.frame.camera.eye);
            assert_near(depths.at(x, y)[0].into(), expected, 1e-4);
        }
    }
}

#[test]
fn generator_1_has_the_sea_of_the_default_generator_and_floods_a_hole_in_its_land() {
    let scene = Scene::procedural();
    let settings = testing::settings("world.radius=4 horizon.enabled=false life.enabled=false");
    let view = scene.spot_camera(Spot::Seabed, &settings).unwrap();
    let mut stage = Stage::of(scene.clone(), Frame::new(view, [64, 36], settings));
    for height in [view.eye.y, 66.0] {
        (stage.frame.camera.eye.y, stage.frame.camera.pitch) = (height, -0.7);
        let [first, default] =
            [1, 2].map(|it| stage.set(&format!("terrain.version={it}")).fresh(8));
        let dry = stage.set("terrain.version=1 water.enabled=false").fresh(8);
        stage.set("water.enabled=true");
        let errors = [&first, &dry].map(|picture| flip(picture, &default));
        assert!(errors[0] < 0.03 && errors[1] > 0.3, "{errors:?}");
    }

    let land = scene.spot_camera(Spot::Desert, &stage.frame.settings).unwrap().eye.floor();
    let shaft = Region::between(land.as_ivec3().with_y(50) - 2, land.as_ivec3().with_y(199) + 2);
    crate::scene::Editor::new(scene.clone(), &stage.frame.settings)
        .set(shaft.cells().map(|cell| (cell, AIR)))
        .unwrap();
    stage.frame.camera = camera(land.with_y(70.0).into(), land.with_y(0.0).into());
    assert_near(stage.view(View::Depth, 1).at(32, 18)[0].into(), 70.0 - 61.875, 1e-3);
}

#[test]
fn a_view_through_a_fountain_is_absorbed_only_until_the_dry_cellar_below() {
    let scene = Scene::empty();
    let water = scene.add_block(Block::standard("water").unwrap()).unwrap();
    scene.fill(Region::between([-2, 20, -2], [1, 23, 1]), water).unwrap();
    let mut stage = stage(&scene, [0.01, 30.0, 0.0], [0.0, 0.0, 0.001], [33, 33]);
    let albedo = colour(&stage.set("water.waves=0").view(View::Albedo, 1), 16, 16);
    let crossings = (1.0 - (0.333_f32 / 2.333).powi(2)).powi(2);
    let expected = 0.42 * crossings * (-3.875 * water_extinction(&stage.frame.settings).x).exp();
    assert_near(albedo.x.into(), expected.into(), 0.01);
}

#[test]
fn water_that_stands_in_the_air_shows_and_its_foam_runs_down() {
    let mut builder = super::floor(0.5);
    let water = builder.standard("water");
    builder.fill([-2, 1, -1], [2, 9, 0], water);
    let shot = builder.shot("", [0.0, 5.0, 3.0], [0.0, 5.0, 0.0], crate::bench::scenes::studio);
    let mut stage = Stage::new(&shot, [48, 48]);
    let [reference, frame] = [stage.reference(16), stage.fresh(8)]
        .map(|it| it.pixels.iter().copied().map(Vec3::from).sum::<Vec3>() / 2304.0);
    assert!(frame.z > 1.25 * frame.x && frame.abs_diff_eq(reference, 0.04), "{frame} {reference}");

    let [before, after] = [0.0, 0.1].map(|seconds| {
        stage.frame.seconds = seconds;
        stage.view(View::Albedo, 1)
    });
    let misfit = |shift: i32| {
        let pixels = (0..48).flat_map(|x| (12..36_u32).map(move |y| (x, y)));
        let gap =
            |(x, y): (u32, u32)| before.at(x, y)[0] - after.at(x, y.wrapping_add_signed(shift))[0];
        pixels.map(|at| gap(at).abs()).sum::<f32>()
    };
    let best = (-12..=12).min_by(|a, b| misfit(*a).total_cmp(&misfit(*b))).unwrap();
    assert!(best > 2 && misfit(0) > 30.0, "{best} {}", misfit(0));
}
