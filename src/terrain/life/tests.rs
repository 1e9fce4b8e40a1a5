use std::collections::HashSet;
use std::f64::consts::PI;

use proptest::prelude::*;

use super::bubbles::*;
use super::*;
use crate::Settings;
use crate::cells::{Model, Spot};
use crate::scene::{Life, Scene};
use crate::testing::{seeded, settings};

fn seabed() -> crate::Camera {
    Scene::procedural().spot_camera(Spot::Seabed, &Settings::default()).unwrap()
}

/// 0 for a bubble, 1 for seaweed and 2 for a fish.
fn kingdom(mover: &Instance) -> usize {
    let others = [Species::Bubble, Species::Seaweed];
    others.iter().position(|species| *species.shape() == mover.shape).unwrap_or(2)
}

fn middle(mover: &Instance) -> DVec3 {
    mover.transform.translation
}

#[test]
fn bubbles_have_the_known_speed_and_growth() {
    let bubble = Bubble { depth: 10.08, radius: 0.05 };
    // A spherical cap rises at 0.711 sqrt(g d), for the diameter of a sphere of equal volume.
    assert!((bubble.terminal_speed() / (0.711 * (9.81_f64 * 0.1).sqrt()) - 1.0).abs() < 0.01);
    // Ten metres of sea add one atmosphere, so the volume doubles on the way up.
    assert!(((bubble.radius_at(0.0) / 0.05).powi(3) - 2.0).abs() < 1e-9);
    assert_eq!(bubble.depth_after(60.0), None);
}

#[test]
fn the_closed_form_follows_the_integrated_forces() {
    for (depth, radius) in [(5.0, 0.02), (12.0, 0.09), (40.0, 0.3)] {
        let bubble = Bubble { depth, radius };
        let (mut depth, mut speed, mut age, step) = (depth, 0.0_f64, 0.0, 1e-4);
        while depth > 0.2 {
            let radius = bubble.radius_at(depth);
            let volume = 4.0 / 3.0 * PI * radius.powi(3);
            let drag = 0.5 * DRAG_COEFFICIENT * PI * radius * radius * speed * speed;
            speed += (GRAVITY * volume - drag) / (0.5 * volume) * step;
            (depth, age) = (depth - speed * step, age + step);
            assert!((bubble.depth_after(age).unwrap() - depth).abs() < 0.05);
        }
    }
}

#[test]
fn the_seabed_spot_has_all_three_in_view_at_any_time() {
    let (camera, mut life) = (seabed(), Life::new(Scene::procedural()));
    assert!((8.0..=14.0).contains(&(62.0 - camera.eye.y)));
    for seconds in 0..40 {
        let movers = life.instances(camera.eye, seconds.into(), &Settings::default());
        assert!(movers.len() < 700, "{}", movers.len());
        let mut counts = [0; 3];
        for mover in &movers {
            let offset = middle(mover) - camera.eye;
            if offset.length() < 20.0 && offset.angle_between(camera.forward()) < 0.65 {
                counts[kingdom(mover)] += 1;
            }
        }
        assert!(counts.iter().all(|&count| count >= 5), "{counts:?} at {seconds}");
    }
}

#[test]
fn there_is_none_on_land_high_up_in_a_model_or_when_switched_off() {
    let (eye, mut life) = (seabed().eye, Life::new(Scene::procedural()));
    for (eye, changes) in [
        (eye.with_y(100.0), ""),
        (eye.with_y(5.0), "world.sea_level=10"),
        (eye, "life.enabled=false"),
        (eye, "life.fish=0 life.bubbles=0 life.seaweed=0"),
    ] {
        assert_eq!(life.instances(eye, 1.0, &settings(changes)), [], "{changes}");
    }
    assert_eq!(Life::new(Scene::from_model(Model::new())).instances(eye, 1.0, &settings("")), []);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn movers_are_unique_smooth_repeatable_and_in_the_water(
        seconds in 0.0..1e6, step in [-60.0..60.0, -60.0..60.0], crowded in any::<bool>(),
    ) {
        let crowd = "life.range=96 life.seaweed=24 life.seaweed_height=12 life.bubbles=8";
        let settings = settings(if crowded { crowd } else { "" });
        let eye = seabed().eye + DVec3::new(step[0], 0.0, step[1]);
        let mut life = Life::new(Scene::procedural());
        let mut voxels = Scene::procedural().voxels(&settings);
        let later = life.instances(eye + 9.0 * DVec3::X, seconds + 0.02, &settings);
        let later: HashMap<_, _> = later.iter().map(|mover| (mover.id, middle(mover))).collect();
        let movers = life.instances(eye, seconds, &settings);
        prop_assert!(movers == Life::new(Scene::procedural()).instances(eye, seconds, &settings));
        let mut ids = HashSet::new();
        for mover in &movers {
            let at = middle(mover);
            prop_assert!(ids.insert(mover.id));
            prop_assert!(mover.transform.matrix3.determinant() > 1e-7 && at.y < 62.0);
            prop_assert!(later.get(&mover.id).is_none_or(|later| later.distance(at) < 0.1));
            let is_fish = kingdom(mover) == 2;
            prop_assert!(!is_fish || !voxels.is_solid(at.floor().as_ivec3()));
        }
    }
}
