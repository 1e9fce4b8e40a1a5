//! Leaves and plants pass sunlight, and make none.

use std::f64::consts::PI;

use glam::{IVec3, Vec3};

use super::{Stage, assert_near};
use crate::bench::error::mean;
use crate::bench::scenes::{Builder, studio};
use crate::{Block, Camera};

/// The sun stands level in +Z, and gives a white wall that faces it a radiance of 1.
fn backlit(builder: Builder, distance: f64) -> Stage {
    let mut stage =
        Stage::new(&builder.shot("", [0.0, 0.0, -distance], [0.0; 3], studio), [24, 24]);
    stage.frame.camera = Camera { fov: (4.0 / distance).to_degrees(), ..stage.frame.camera };
    stage.set(&format!("sky.radiance=0 sun.azimuth=90 sun.elevation=0 sun.irradiance={PI}"));
    stage
}

fn hedge(block: Block) -> Builder {
    let mut builder = Builder::new(IVec3::ZERO);
    let block = builder.block(block);
    builder.fill([-20, -20, 0], [20, 20, 3], block);
    builder
}

#[test]
fn a_crown_glows_against_the_sun_near_and_far_in_both_tracers() {
    for distance in [8.0, 80.0] {
        let mut stage = backlit(hedge(Block::standard("leaves").unwrap()), distance);
        let (reference, frame) = (stage.reference(32), stage.fresh(16));
        let colour = reference.pixels.iter().copied().map(Vec3::from).sum::<Vec3>() / 576.0;
        assert!(colour.y > 0.08 && colour.z < 0.2 * colour.y, "{colour}");
        assert_near(mean(&frame), mean(&reference), 0.08);
    }
    assert_eq!(mean(&backlit(hedge(Block::matte([0.5; 3])), 8.0).fresh(2)), 0.0);
}

#[test]
fn what_leaves_reflect_and_pass_is_never_more_than_they_get() {
    for grey in [0.2, 0.5, 0.8, 1.0] {
        let leaves = Block { colour: Vec3::splat(grey), ..Block::standard("leaves").unwrap() };
        for distance in [8.0, 80.0] {
            let mut stage = backlit(hedge(leaves.clone()), distance);
            let passed = mean(&stage.reference(32));
            let reflected = mean(&stage.set("sun.azimuth=-90").reference(32));
            assert!(passed > 0.02 && passed + reflected < 1.0, "{grey}: {passed} {reflected}");
        }
    }
}

#[test]
fn a_wall_behind_leaves_keeps_the_sun_from_them() {
    let mut builder = hedge(Block::standard("leaves").unwrap());
    let wall = builder.matte([0.5; 3]);
    builder.fill([-22, -22, 3], [22, 22, 4], wall);
    let mut stage = backlit(builder, 8.0);
    assert_eq!([stage.reference(8), stage.fresh(8)].each_ref().map(mean), [0.0; 2]);
}

#[test]
fn a_plant_is_lit_from_behind_and_a_ladder_is_not() {
    let [plant, ladder] = ["wheat", "ladder[facing=north]"].map(|name| {
        let mut builder = Builder::new(IVec3::ZERO);
        let block = builder.standard(name);
        builder.fill([-3, -3, 0], [3, 3, 1], block);
        let mut stage = backlit(builder, 8.0);
        [stage.reference(16), stage.fresh(16)].each_ref().map(mean)
    });
    assert!(plant[0] > 0.02 && ladder[0] < 0.05 * plant[0], "{plant:?} {ladder:?}");
    assert_near(plant[1], plant[0], 0.15);
}
