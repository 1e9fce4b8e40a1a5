//! Air scatters the light that reaches it, and no other.

use std::f64::consts::PI;

use glam::{DAffine3, DVec3, IVec3};

use super::{Stage, assert_near, camera, floor};
use crate::bench::error::{flicker, mean};
use crate::bench::quality::{self, FLIGHT_SPEED, STILL_FRAMES};
use crate::bench::scenes::{Builder, Shot, darkness, studio};
use crate::bench::{change, scenes};
use crate::render::shaders::AIR_ANISOTROPY;
use crate::{Block, Picture, Region, Shape, Spot};

const SIZE: [u32; 2] = [384, 216];
/// Even air, of this extinction for each block.
const EVEN_AIR: &str = "fog.density=20 fog.height=1000 shadows.mode=hard";
const EXTINCTION: f64 = 0.02;

/// Henyey and Greenstein's.
fn phase(cosine: f64) -> f64 {
    let g = f64::from(AIR_ANISOTROPY);
    (1.0 - g * g) / (4.0 * PI * (1.0 + g * g - 2.0 * g * cosine).powf(1.5))
}

/// The mean green of a square of pixels around one.
fn around(picture: &Picture<f32>, x: u32, y: u32, reach: u32) -> f64 {
    let square = (x - reach..=x + reach).flat_map(|x| (y - reach..=y + reach).map(move |y| (x, y)));
    square.map(|(x, y)| f64::from(picture.at(x, y)[1])).sum::<f64>()
        / f64::from((2 * reach + 1).pow(2))
}

/// A black hall, seen along its length. With `has_hole`, a beam stands upright in the middle.
fn hall(has_hole: bool) -> Shot {
    let mut builder = Builder::new(IVec3::ZERO);
    let black = builder.matte([0.0; 3]);
    builder.room([-20, 0, -30], [20, 16, 4], black);
    if has_hole {
        builder.fill([-3, 15, -16], [3, 16, -10], 0);
    }
    builder.shot("", [0.0, 7.0, 0.0], [0.0, 7.0, -30.0], studio)
}

#[test]
fn a_slab_of_sunlit_air_glows_and_dims_as_theory_says() {
    let mut builder = Builder::new(IVec3::ZERO);
    let wall = builder.block(Block::matte([0.0; 3]).glowing([1.0, 0.0, 0.0]));
    builder.fill([-60, 0, -31], [60, 20, -30], wall);
    let shot = builder.shot("", [0.0, 5.0, 0.0], [0.0, 5.0, -30.0], studio);
    let mut stage = Stage::new(&shot, [65, 37]);
    stage.set(EVEN_AIR).set("sky.radiance=0 lamps.enabled=false sun.azimuth=90 sun.elevation=50");
    let passed = (-EXTINCTION * (-5.0_f64 / 1000.0).exp() * 30.0).exp();
    let glow = 3.0 * phase(-50_f64.to_radians().cos()) * (1.0 - passed);
    for (picture, tolerance) in [(stage.reference(256), 0.015), (stage.fresh(16), 0.08)] {
        let [red, green, _] = picture.at(32, 18).map(f64::from);
        assert_near(around(&picture, 32, 18, 1), glow, tolerance);
        assert_near(red - green, passed, tolerance);
    }
}

#[test]
fn air_under_an_even_sky_neither_gains_nor_loses_light() {
    let mut builder = Builder::new(IVec3::ZERO);
    let speck = builder.matte([1.0; 3]);
    builder.fill([0, 0, 60], [1, 1, 61], speck);
    let mut stage = Stage::new(&builder.shot("", [0.0; 3], [0.0, 0.0, -1.0], studio), [32, 18]);
    stage.set("fog.density=50 sun.irradiance=0 sky.radiance=1");
    assert_near(mean(&stage.reference(128)), 1.0, 0.01);
    assert_near(mean(&stage.fresh(8)), 1.0, 0.01);
}

#[test]
fn a_sealed_room_stays_black_at_any_density() {
    let mut stage = Stage::new(&hall(false), [96, 54]);
    for sky in ["sky.radiance=1000 sun.irradiance=1000", "sky.model=atmosphere"] {
        for density in [0.7, 50.0] {
            stage.set(&format!("{sky} fog.density={density}"));
            let flying = quality::in_flight(&mut stage.renderer, &stage.frame, FLIGHT_SPEED);
            assert_eq!([flying.unwrap(), stage.reference(4)].each_ref().map(mean), [0.0; 2]);
        }
    }
}

#[test]
fn a_beam_is_as_bright_as_the_references_and_smooth_still_or_in_flight() {
    let mut stage = Stage::new(&hall(true), SIZE);
    let reference = stage.set(EVEN_AIR).set("sky.radiance=0 sun.elevation=90").reference(16);
    let beam = |picture: &Picture<f32>, y| around(picture, 192, y, 5);
    assert!(beam(&reference, 108) > 0.01);
    let flying = quality::in_flight(&mut stage.renderer, &stage.frame, FLIGHT_SPEED).unwrap();
    let still = stage.fresh(STILL_FRAMES);
    for picture in [&still, &flying] {
        for y in [48, 78, 108, 138, 168] {
            assert_near(beam(picture, y), beam(&reference, y), 0.25);
        }
        // Nothing trails on either side.
        let beside = [80, 304].map(|x| around(picture, x, 108, 5) / beam(&reference, 108));
        assert!(beside.iter().all(|share| *share < 0.03), "{beside:?}");
    }
    let crawling = flicker(&change::film(&mut stage.renderer, &stage.frame, 8).unwrap());
    assert!(crawling < 0.4, "{crawling}");
}

#[test]
fn a_beam_goes_when_its_hole_is_closed() {
    let shot = hall(true);
    let mut stage = Stage::new(&shot, [96, 54]);
    let lit = mean(&stage.set(EVEN_AIR).set("sky.radiance=0 sun.elevation=90").fresh(STILL_FRAMES));
    let lid = shot.scene.add_block(Block::matte([0.0; 3])).unwrap();
    shot.scene.fill(Region::between([-3, 15, -16], [3, 15, -10]), lid).unwrap();
    let left = mean(&stage.after(change::SOON)) / lit;
    assert!(left < quality::MOST_AFTERGLOW, "{left}");
}

#[test]
fn a_lamp_has_the_halo_of_single_scattering() {
    let (shot, lamp) = (Shot { light: darkness, ..hall(false) }, DVec3::new(0.0, 7.0, -8.0));
    let ball = Shape::sphere(0.2, Block::matte([0.0; 3]).glowing([400.0; 3])).unwrap();
    shot.scene.add_instance(&ball, DAffine3::from_translation(lamp)).unwrap();
    let mut stage = Stage::new(&shot, SIZE);
    let (reference, still) = (stage.set(EVEN_AIR).reference(24), stage.fresh(STILL_FRAMES));
    for x in [252, 320] {
        let ray = stage.ray(x, 108);
        let step = |along: f64| {
            let to_lamp = lamp - (shot.camera.eye + ray * along);
            let light = 400.0 * PI * 0.04 / to_lamp.length_squared();
            EXTINCTION * (-EXTINCTION * along).exp() * light * phase(ray.dot(to_lamp.normalize()))
        };
        let halo: f64 = (0..300).map(|index| 0.1 * step(0.1 * f64::from(index) + 0.05)).sum();
        assert_near(around(&reference, x, 108, 5), halo, 0.06);
        assert_near(around(&still, x, 108, 5), halo, 0.25);
    }
}

#[test]
fn a_model_has_air_only_at_a_chosen_density_and_its_tracing_has_a_switch() {
    let mut stage = Stage::new(&floor(0.5).shot("", [0.0, 9.0, 30.0], [0.0; 3], |_| {}), [16, 9]);
    for (changes, is_traced) in [("", false), ("fog.density=5", true), ("fog.shafts=false", false)]
    {
        stage.set(changes).after(1);
        stage.renderer.finish().unwrap();
        let timings = stage.renderer.take_timings().pop().unwrap();
        assert_eq!(timings.pass_ms("fog") > 0.0, is_traced, "{changes}");
    }
}

#[test]
fn by_default_a_cave_has_a_beam_and_no_glow_of_the_sky() {
    let mut stage = Stage::new(&scenes::terrain("", Spot::Cave, |_| {}).unwrap(), [96, 54]);
    stage.set("world.radius=5 time.of_day=15.5 lamps.enabled=false clouds.enabled=false");
    let [with, without] = ["", "fog.enabled=false"].map(|it| stage.set(it).fresh(16));
    let gain = |(x, y)| around(&with, x, y, 2) / around(&without, x, y, 2);
    let places = (2..94).flat_map(|x| (2..52).map(move |y| (x, y)));
    let (least, most) = places.map(gain).fold((f64::MAX, 0.0), |(a, b), it| (it.min(a), it.max(b)));
    assert!(least < 1.1 && most > 3.0, "{least} {most}");
}

#[test]
fn mist_lies_on_open_land_at_dawn_and_has_gone_by_noon() {
    let mut stage = Stage::new(&scenes::terrain("", Spot::Desert, |_| {}).unwrap(), [32, 18]);
    let eye = stage.frame.camera.eye;
    stage.frame.camera = camera(eye.into(), (eye + DVec3::new(30.0, -12.0, 0.0)).into());
    let [dawn, noon] = [6.5, 12.0].map(|hour| {
        stage.set(&format!("world.radius=5 time.of_day={hour} clouds.enabled=false"));
        let [misty, clear] = ["fog.mist=18", "fog.mist=0"].map(|it| stage.set(it).fresh(8));
        crate::bench::error::shown_difference(&misty, &clear)
    });
    assert!(dawn > 3.0 && noon < 0.2 * dawn, "{dawn} {noon}");
}
