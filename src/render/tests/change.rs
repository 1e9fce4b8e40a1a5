//! Light follows what happens, and loses nothing to what does not show.

use glam::{DAffine3, DVec3, IVec3};

use super::{Stage, assert_near, camera, floor};
use crate::bench::change::{SOON, after_the_reference, build_wall, cost_of_unseen_edit, hall};
use crate::bench::error::{flip, mean, shown_difference};
use crate::bench::quality::{FLIGHT_SPEED, MOST_AFTERGLOW, STILL_FRAMES, in_flight};
use crate::bench::race::median;
use crate::bench::scenes::{self, Builder, darkness, studio};
use crate::bench::smear::{Ending, SCALE, fight};
use crate::{
    AIR, Block, BlockTable, Cells, Offer, Picture, Region, Result, Scene, Shape, Source, View,
};

const SIZE: [u32; 2] = [96, 54];

#[test]
fn the_light_of_a_hall_falls_soon_after_a_wall_goes_up_near_or_far() {
    for distance in [12.0, 65.0] {
        let off_by = |changes| {
            let shot = hall("", distance);
            let mut stage = Stage::new(&shot, SIZE);
            stage.set(changes).fresh(STILL_FRAMES);
            build_wall(&shot).unwrap();
            let soon = stage.after(SOON);
            shown_difference(&soon, &stage.set("denoise.adaptive=true").fresh(64))
        };
        let (measured, unnoticed) = (off_by(""), off_by("denoise.adaptive=false"));
        assert!(measured < 0.3 * unnoticed, "{distance}: {measured} {unnoticed}");
    }
}

#[test]
fn real_time_frames_after_the_reference_are_those_of_a_cold_start() {
    let mut stage = Stage::new(&hall("", 65.0), [64, 36]);
    let switched = after_the_reference(&mut stage.renderer, &stage.frame).unwrap();
    // The lamp itself would outweigh all else in a mean.
    let middle = |picture: &Picture<f32>| median(picture.pixels.iter().map(|it| it[1].into()));
    assert_near(middle(&switched), middle(&stage.fresh(STILL_FRAMES)), 0.05);
}

#[test]
fn an_edit_or_a_chunk_that_changes_no_light_in_view_costs_nothing() {
    let shot = scenes::courtyard(IVec3::ZERO);
    let mut stage = Stage::new(&shot, SIZE);
    let reference = stage.reference(64);
    let mut cost = |low: [i32; 3], high: [i32; 3]| {
        let (stage, cells) = (&mut stage, Region::between(low, high));
        cost_of_unseen_edit(&mut stage.renderer, (&shot, &stage.frame), cells, &reference).unwrap()
    };
    let costs = [cost([-1, 1, 2], [-1, 3, 4]), cost([-44, 0, 0], [-36, 3, 9])];
    assert!(costs.iter().all(|&cost| cost < 0.05), "{costs:?}");
    // The measure does notice an edit in view.
    assert!(cost([18, 1, 32], [22, 5, 34]) > 0.2);
}

#[test]
fn a_block_that_comes_goes_or_changes_its_colour_shows_at_once_with_its_shadow() {
    let shot = floor(0.5).shot("", [0.5, 9.0, 12.0], [0.5, 1.0, 0.0], studio);
    let mut stage = Stage::new(&shot, SIZE);
    let [red, blue] = [[0.8, 0.1, 0.1], [0.1, 0.1, 0.8]]
        .map(|colour| shot.scene.add_block(Block::matte(colour)).unwrap());
    let mut before = stage.set("sun.elevation=25").fresh(STILL_FRAMES);
    for block in [red, blue, AIR] {
        shot.scene.fill(Region::between([0, 1, 0], [1, 3, 1]), block).unwrap();
        let (soon, settled) = (stage.after(3), stage.fresh(STILL_FRAMES));
        // The share of the old picture that is still in the new one, by least squares.
        let overlap = |picture: &Picture<f32>| {
            let [picture, before, settled] =
                [picture, &before, &settled].map(|it| it.pixels.as_flattened());
            (0..settled.len())
                .map(|at| (picture[at] - settled[at]) * (before[at] - settled[at]))
                .sum::<f32>()
        };
        let left = overlap(&soon) / overlap(&before);
        assert!(left.abs() < 0.15, "{block}: {left}");
        before = settled;
    }
}

#[test]
fn lamps_behind_walls_add_little_noise_and_take_no_light() {
    let [alone, crowded] =
        [0, 96].map(|hidden| Stage::new(&scenes::room_with_hidden_lamps(hidden), SIZE));
    let mut stages = [alone, crowded];
    let reference = stages[0].reference(96);
    let [alone, crowded] = stages
        .each_mut()
        .map(|stage| in_flight(&mut stage.renderer, &stage.frame, FLIGHT_SPEED).unwrap());
    let errors = [&alone, &crowded].map(|picture| flip(picture, &reference));
    assert!(errors[1] < 1.15 * errors[0], "{errors:?}");
    assert_near(mean(&crowded), mean(&reference), 0.04);
}

#[test]
fn a_lamp_that_was_learned_to_be_hidden_shines_once_its_wall_is_gone() {
    let mut builder = Builder::new(IVec3::ZERO);
    let (grey, lamp) = (builder.matte([0.3; 3]), builder.lamp([80.0; 3]));
    builder.room([0; 3], [16, 8, 12], grey);
    builder.fill([5, 1, 1], [6, 7, 11], grey);
    builder.fill([2, 4, 6], [3, 5, 7], lamp);
    let shot = builder.shot("", [7.0, 5.0, 6.0], [14.0, 1.0, 6.0], darkness);
    let mut stage = Stage::new(&shot, [64, 36]);
    assert_eq!(mean(&stage.fresh(STILL_FRAMES)), 0.0);
    shot.scene.fill(Region::between([5, 1, 1], [5, 6, 10]), AIR).unwrap();
    assert_near(mean(&stage.after(SOON)), mean(&stage.reference(32)), 0.1);
}

/// Open country that is one slab of rock, with a lamp deep in a tunnel that opens to a pit.
struct Quarry([u16; 2]);

impl Source for Quarry {
    fn offer(&self) -> Offer {
        Offer::endless(0..=63)
    }

    fn fill(&self, cells: &mut Cells) -> Result<()> {
        let [rock, lamp] = self.0;
        cells.fill(Region::between([-30, 0, -30], [30, 30, 30]), rock);
        cells.fill(Region::between([0, 2, -6], [12, 30, 6]), AIR);
        cells.fill(Region::between([-6, 2, -2], [0, 6, 2]), AIR);
        cells.set([-3, 5, 0], lamp);
        Ok(())
    }
}

#[test]
fn a_lamp_under_thick_rock_lights_what_is_seen_from_high_above() {
    let blocks = BlockTable::new();
    let ids = [Block::matte([0.4; 3]), Block::matte([0.2; 3]).glowing([300.0; 3])];
    let scene = Scene::from_source(Quarry(ids.map(|it| blocks.add(it).unwrap())), &blocks).unwrap();
    let mut shot = floor(0.5).shot("", [7.0, 70.0, 0.5], [5.0, 2.0, 0.5], darkness);
    (shot.scene, shot.camera.fov) = (scene, 10.0);
    let mut stage = Stage::new(&shot, [48, 48]);
    let reference = stage.set("world.radius=3 fog.enabled=false").reference(64);
    assert!(mean(&reference) > 0.01);
    assert_near(mean(&stage.fresh(STILL_FRAMES)), mean(&reference), 0.08);
}

#[test]
fn a_glowing_instance_that_comes_and_goes_takes_its_bounces_along() {
    let mut builder = Builder::new(IVec3::ZERO);
    let (white, lamp) = (builder.matte([0.7; 3]), builder.lamp([10.0; 3]));
    builder.room([0; 3], [16, 8, 12], white);
    builder.fill([2, 4, 6], [3, 5, 7], lamp);
    let shot = builder.shot("", [4.0, 5.0, 6.0], [14.0, 1.0, 6.0], darkness);
    let (mut stage, scene) = (Stage::new(&shot, [64, 36]), &shot.scene);
    let ball = Shape::sphere(0.5, Block::default().glowing([100.0; 3])).unwrap();
    let dim = mean(&stage.fresh(STILL_FRAMES));
    let id = scene.add_instance(&ball, DAffine3::from_translation(DVec3::splat(3.0))).unwrap();
    let (soon, bright) = (mean(&stage.after(SOON)), mean(&stage.fresh(STILL_FRAMES)));
    assert!(bright > 4.0 * dim);
    assert_near(soon, bright, 0.1);
    scene.remove_instance(id);
    let left = (mean(&stage.after(SOON)) - dim) / (bright - dim);
    assert!(left.abs() < MOST_AFTERGLOW, "{left}");
}

#[test]
fn relief_shows_in_light_that_comes_only_from_one_side_by_a_bounce() {
    let mut builder = Builder::new(IVec3::ZERO);
    builder.fill([-8, 0, -8], [8, 1, 8], builder.standard("cobble"));
    let black = builder.matte([0.0; 3]);
    builder.fill([-8, 1, -8], [-1, 30, 8], black);
    builder.fill([-8, 4, -8], [4, 5, 8], black);
    let mut stage =
        Stage::new(&builder.shot("", [0.5, 3.0, 0.0], [0.6, 1.0, 0.0], studio), [48, 48]);
    stage.set("sun.irradiance=0 sky.radiance=4 relief.mode=normal");
    let (normals, albedos) = (stage.view(View::Normal, 1), stage.view(View::Albedo, 1));
    // The light on slopes that face the open side, over that on those that face away.
    let contrast = |picture: Picture<f32>| {
        let light = |side: f32| {
            let facing = (0..48 * 48).filter(|&at| side * normals.pixels[at][0] > 0.15);
            let sum = |of: &Picture<f32>| facing.clone().map(|at| of.pixels[at][1]).sum::<f32>();
            sum(&picture) / sum(&albedos)
        };
        f64::from(light(1.0) / light(-1.0))
    };
    let [shaped, reference] = [stage.fresh(STILL_FRAMES), stage.reference(128)].map(contrast);
    assert!(reference > 1.5, "{reference}");
    assert_near(shaped, reference, 0.1);
}

#[test]
fn a_mirror_shows_no_squares_of_the_cache() {
    // The wall behind the eye gets only light that has bounced, and is seen in the mirror.
    let mut builder = Builder::new(IVec3::ZERO);
    let (white, lamp) = (builder.matte([0.7; 3]), builder.lamp([60.0; 3]));
    builder.room([0; 3], [24, 10, 24], white);
    let mirror = builder.block(Block::metal([0.9; 3], 0.0));
    builder.fill([8, 1, 0], [16, 9, 1], mirror);
    builder.fill([2, 1, 17], [3, 2, 18], lamp);
    builder.fill([1, 1, 18], [5, 4, 19], white);
    let shot = builder.shot("", [12.0, 5.0, 3.0], [12.0, 5.0, 0.0], darkness);
    let mut stage = Stage::new(&shot, [96, 16]);
    stage.frame.camera = crate::Camera { fov: 6.0, ..camera([12.0, 7.0, 3.0], [12.0, 7.0, 0.0]) };
    let picture = stage.fresh(STILL_FRAMES);
    let column = |x| (0..16).map(|y| f64::from(picture.at(x, y)[1])).sum::<f64>() / 16.0;
    let steps = (1..96).map(|x| (column(x) / column(x - 1) - 1.0).abs());
    let largest = steps.fold(0.0, f64::max);
    assert!(largest < 0.03, "{largest}");
}

#[test]
fn figures_neither_dissolve_nor_leave_ghosts_when_frames_are_few_and_upscaled() {
    let shot = fight(&crate::Settings::default()).unwrap();
    let mut stage = Stage::new(&shot, [160, 90]);
    stage.frame.settings.render.scale = SCALE;
    let [upscaled, stretched] = ["", "taa.enabled=false"].map(|changes| {
        let stage = stage.set(changes);
        Ending::of(&mut stage.renderer, &shot, &stage.frame).unwrap()
    });
    stage.frame = upscaled.frame.clone();
    let reference = stage.reference(24);
    let [errors, plain] = [upscaled, stretched].map(|ending| ending.errors(&reference));
    assert!(errors[0] < 1.1 * plain[0] && errors[1] < 1.1 * plain[1], "{errors:?} {plain:?}");
}
