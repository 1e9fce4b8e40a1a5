//! Water as cells.

use glam::Vec3;

use super::forms::stage;
use super::{Stage, assert_near, colour};
use crate::render::constants::water_extinction;
use crate::{AIR, Block, BlockTable, Cells, Offer, Picture, Region, Scene, Source, View};

const SEA_LEVEL: i32 = 62;

/// A walled basin, flooded by the plane or filled with cells.
struct Basin {
    stone: u16,
    water: Option<u16>,
}

impl Source for Basin {
    fn offer(&self) -> Offer {
        let bounds = Region::between([-20, 56, -20], [20, 72, 20]);
        Offer { whole: true, floor: None, water: self.water.is_none(), ..Offer::finite(bounds) }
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

fn basin(has_cells: bool, eye: [f64; 3]) -> Stage {
    let blocks = BlockTable::new();
    let stone = blocks.add(Block::matte([0.6; 3])).unwrap();
    let water = has_cells.then(|| blocks.add(Block::standard("water").unwrap()).unwrap());
    let scene = Scene::from_source(Basin { stone, water }, &blocks).unwrap();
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
fn a_basin_of_cells_looks_like_one_that_the_plane_floods_from_above_and_from_within() {
    for eye in [[1.0, 66.0, 6.0], [1.0, 59.5, 6.0]] {
        let [mut plane, mut cells] = [false, true].map(|has_cells| basin(has_cells, eye));
        let (expected, exact) = (plane.fresh(8), plane.reference(8));
        let real_time = mean_difference(&expected, &cells.fresh(8));
        let reference = mean_difference(&exact, &cells.reference(8));
        let dry = mean_difference(&expected, &cells.set("water.enabled=false").fresh(8));
        assert!(real_time < 0.02 && reference < 0.02 && dry > 0.3, "{real_time} {reference} {dry}");
    }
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
