//! Light has the values that theory gives, in the reference and in real time.

use std::f64::consts::PI;

use glam::{DVec3, IVec3, Vec3Swizzles};

use super::{Stage, assert_near, floor};
use crate::View;
use crate::bench::error::mean;
use crate::bench::scenes::{Builder, Shot, courtyard, darkness, studio};
use crate::cells::Block;

#[test]
fn a_white_furnace_averages_one() {
    let mut builder = floor(1.0);
    let white = builder.matte([1.0; 3]);
    builder.room([-5, 0, -5], [5, 7, 5], white);
    builder.fill([-4, 1, 4], [4, 6, 5], 0);
    builder.fill([-1, 1, -1], [1, 4, 1], white);
    let mut stage =
        Stage::new(&builder.shot("", [2.0, 4.0, 9.0], [0.0, 2.0, 0.0], studio), [64, 36]);
    stage.set("sky.radiance=1 sun.irradiance=0");
    assert_near(mean(&stage.reference(64)), 1.0, 0.01);
    assert_near(mean(&stage.fresh(96)), 1.0, 0.05);
    // The test can tell: one bounce alone loses much of the light.
    assert!(mean(&stage.set("indirect.cache=false").fresh(8)) < 0.6);
}

#[test]
fn a_sunlit_plane_shows_albedo_times_irradiance_times_cosine_over_pi() {
    let mut stage =
        Stage::new(&floor(0.6).shot("", [0.0, 9.0, 0.0], [1.0, 0.0, 2.0], studio), [16, 16]);
    for elevation in [20.0f64, 55.0, 90.0] {
        stage.set(&format!("sky.radiance=0 sun.irradiance=2.5 sun.elevation={elevation}"));
        let expected = 0.6 * 2.5 * elevation.to_radians().sin() / PI;
        assert_near(mean(&stage.reference(2)), expected, 1e-4);
        assert_near(mean(&stage.fresh(2)), expected, 3e-3);
    }
    assert_eq!(mean(&stage.set("sun.elevation=-10").reference(2)), 0.0);
}

#[test]
fn a_sealed_room_across_chunk_seams_stays_black() {
    let mut builder = Builder::new(IVec3::new(0, 250, 0));
    let colours = [0.9, 0.8].map(|grey| builder.matte([grey; 3]));
    builder.room([-20, 0, -20], [20, 12, 20], colours[0]);
    // Patches of a second colour break the walls into quads that meet in T-junctions.
    for step in 0..9 {
        builder.fill([4 * step - 19, 11, step - 9], [4 * step - 16, 12, 2 * step], colours[1]);
        builder.fill([19, step, 3 * step - 17], [20, step + 2, 3 * step - 15], colours[1]);
    }
    let mut stage =
        Stage::new(&builder.shot("", [0.0, 6.0, 0.0], [19.0, 11.0, 19.0], studio), [96, 54]);
    stage.set("sky.radiance=1000 sun.irradiance=1000");
    assert_eq!(mean(&stage.reference(16)), 0.0);
    assert_eq!(mean(&stage.fresh(16)), 0.0);
    assert_eq!(mean(&stage.set("world.chunk_width=16 world.merge_faces=false").fresh(8)), 0.0);
}

/// A pillar from -1 to 1 and 8 blocks high, seen from straight above.
pub fn pillar() -> Shot {
    let mut builder = floor(0.5);
    let grey = builder.matte([0.5; 3]);
    builder.fill([-1, 1, -1], [1, 9, 1], grey);
    builder.shot("", [0.0, 30.0, 0.0], [0.0; 3], studio)
}

/// How far a ray from the floor passes inside the pillar; negative if it misses.
fn depth_in_pillar(point: DVec3, sun: DVec3) -> f64 {
    let slack = |along: f64| 1.0 - (point + sun * along * 8.0 / sun.y).xz().abs().max_element();
    (0..=400).map(|step| slack(f64::from(step) / 400.0)).fold(f64::MIN, f64::max)
}

#[test]
fn a_pillars_shadow_falls_where_geometry_says() {
    let mut stage = Stage::new(&pillar(), [96, 96]);
    stage.set("shadows.mode=hard sun.azimuth=30 sun.elevation=40");
    let (azimuth, elevation) = (30f64.to_radians(), 40f64.to_radians());
    let sun = DVec3::new(
        elevation.cos() * azimuth.cos(),
        elevation.sin(),
        elevation.cos() * azimuth.sin(),
    );
    let direct = stage.view(View::Direct, 1);
    let mut shaded = 0;
    for (x, y) in stage.pixels() {
        let point = stage.on_plane(x, y, 1.0);
        let depth = depth_in_pillar(point, sun);
        if point.xz().abs().max_element() > 1.5 && depth.abs() > 0.03 {
            shaded += u32::from(depth > 0.0);
            let expected = if depth > 0.0 { 0.0 } else { 3.0 * sun.y / PI };
            assert_near(direct.at(x, y)[0].into(), expected, 2e-3);
        }
    }
    assert!(shaded > 150);

    let half_lit = |stage: &mut Stage| {
        let direct = stage.view(View::Direct, 12);
        direct.pixels.iter().filter(|pixel| (0.05..0.55).contains(&pixel[0])).count()
    };
    assert_eq!(half_lit(&mut stage), 0);
    assert!(half_lit(stage.set("shadows.mode=soft shadows.softness=4")) > 80);
    assert_near(mean(&stage.set("shadows.mode=off").view(View::Direct, 1)), 3.0 * sun.y / PI, 2e-3);
}

#[test]
fn ao_darkens_corners_only() {
    let mut stage = Stage::new(&pillar(), [96, 96]);
    stage.frame.camera.eye.y = 20.0;
    let ao = stage.set("ao.radius=3").view(View::Ao, 16);
    let mut corner = Vec::new();
    for (x, y) in stage.pixels() {
        match stage.on_plane(x, y, 1.0).xz().abs().max_element() {
            away if !(1.6..5.0).contains(&away) => assert!(ao.at(x, y)[0] > 0.999),
            away if (1.8..2.1).contains(&away) => corner.push(ao.at(x, y)[0]),
            _ => {}
        }
    }
    assert!(corner.iter().sum::<f32>() / (corner.len() as f32) < 0.98);

    let with = mean(&stage.set("indirect.enabled=false").fresh(4));
    assert!(with < mean(&stage.set("ao.enabled=false").fresh(4)));
}

#[test]
fn a_lamp_falls_off_with_the_square_of_distance() {
    for height in [6, 12] {
        let mut builder = floor(0.05);
        let lamp = builder.block(Block { emission: [40.0; 3].into(), ..Block::matte([0.0; 3]) });
        builder.fill([0, 1 + height, 0], [1, 2 + height, 1], lamp);
        let mut stage =
            Stage::new(&builder.shot("", [0.5, 1.3, 0.5], [0.5, 0.0, 0.5], darkness), [24, 24]);
        // The form factor of a unit square from a point under its centre.
        let side = 0.5 / f64::from(height).hypot(0.5);
        let expected = 0.05 * 40.0 * 4.0 / PI * side * side.atan();
        assert_near(mean(&stage.reference(128)), expected, 0.02);
        assert_near(mean(&stage.fresh(32)), expected, 0.04);
    }
}

#[test]
fn few_shadow_rays_are_spent_on_the_faces_of_a_lamp_that_are_turned_away() {
    let mut builder = floor(0.5);
    let lamp = builder.lamp([40.0; 3]);
    builder.fill([0, 6, 0], [1, 7, 1], lamp);
    let mut stage =
        Stage::new(&builder.shot("", [0.5, 4.0, 3.0], [0.5, 1.0, 0.5], darkness), [32, 32]);
    stage.set("lamps.candidates=1 denoise.enabled=false render.half_rate=false taa.enabled=false");
    let picture = stage.set("indirect.enabled=false").fresh(1);
    // A point sees at most three of the six, and most of its light comes from one.
    let unlit = picture.pixels.iter().filter(|pixel| pixel[0] == 0.0).count();
    let share = unlit as f64 / picture.pixels.len() as f64;
    assert!(share < 0.05, "{share}");
}

#[test]
fn a_room_that_glows_all_over_sums_its_bounces() {
    let mut builder = Builder::new(IVec3::ZERO);
    let wall = builder.block(Block { emission: [1.0; 3].into(), ..Block::matte([0.5; 3]) });
    builder.room([0; 3], [9, 6, 7], wall);
    builder.fill([3, 1, 3], [4, 3, 5], wall);
    let mut stage =
        Stage::new(&builder.shot("", [7.0, 3.0, 2.0], [0.0, 1.0, 5.0], darkness), [48, 27]);
    assert_near(mean(&stage.reference(48)), 1.0 / (1.0 - 0.5), 0.01);
    assert_near(mean(&stage.fresh(32)), 2.0, 0.04);
}

#[test]
fn exposure_keeps_noon_bright_and_night_readable() {
    let mut stage = Stage::new(&courtyard(IVec3::ZERO), [48, 27]);
    let mut shown = |changes: &str| {
        stage.set(changes).fresh(10);
        let picture = stage.renderer.read_display().unwrap();
        picture.pixels.iter().map(|pixel| f64::from(pixel[1])).sum::<f64>()
            / picture.pixels.len() as f64
    };
    let noon = shown("sky.model=atmosphere clouds.enabled=false time.of_day=12");
    let night = shown("time.of_day=0");
    assert!(
        (110.0..190.0).contains(&noon) && (30.0..0.7 * noon).contains(&night),
        "{noon} {night}"
    );
    assert!(shown("exposure.auto=false") < 15.0);
}

#[test]
fn from_afar_the_cache_lets_little_light_under_a_wall() {
    // A deep shed on a bright floor. The eye looks in through a slit, at floor beside a wall.
    let mut builder = floor(0.7);
    let white = builder.matte([0.7; 3]);
    builder.fill([-3, 1, -30], [7, 7, 20], white);
    builder.fill([-2, 1, -29], [6, 6, 19], 0);
    builder.fill([0, 2, 19], [4, 5, 20], 0);
    let leak = |away: f64, shot: &Shot| {
        let mut stage = Stage::new(shot, [48, 27]);
        // The filter would mix in the floor outside, which is a few pixels away.
        stage.set("denoise.iterations=0");
        stage.frame.camera = super::camera([2.0, 4.0, 20.0 + away], [2.0, 4.0, 0.0]);
        stage.frame.camera.fov = 2.0 * (3.0 / away).atan().to_degrees();
        let (picture, reference) = (stage.fresh(48), stage.reference(128));
        let inside = |picture: &crate::Picture<f32>| {
            (20..28).flat_map(|x| (12..17).map(move |y| picture.at(x, y)[0])).sum::<f32>() / 40.0
        };
        (inside(&picture) - inside(&reference)) / reference.at(23, 25)[0]
    };
    let shot = builder.shot("", [0.0; 3], [1.0; 3], studio);
    let leaks = [leak(8.0, &shot), leak(150.0, &shot)];
    assert!(leaks.iter().all(|leak| leak.abs() < 0.006), "{leaks:?} of the light outside");
}
