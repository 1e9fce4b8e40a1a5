//! Sky, horizon, water and sea life.

use glam::{DVec3, IVec3, Vec3};

use super::{Stage, assert_near, camera, colour, floor};
use crate::bench::error::{flip, mean, shown_difference};
use crate::bench::scenes::studio;
use crate::scene::Editor;
use crate::{Camera, Spot, View};

fn at(spot: Spot, size: [u32; 2]) -> Stage {
    let mut stage = Stage::new(&super::terrain(spot, |_| {}), size);
    stage.set("world.radius=4");
    stage
}

#[test]
fn the_sun_reddens_as_it_sets_and_the_sky_with_it() {
    let mut builder = floor(0.5);
    let wall = builder.matte([0.5; 3]);
    builder.fill([4, 1, -40], [5, 40, 40], wall);
    let mut stage = Stage::new(&builder.shot("", [0.0, 9.0, 0.0], [4.0, 9.0, 0.0], |_| {}), [8, 8]);
    let mut light_at = |hour: f32| {
        stage.set(&format!("clouds.enabled=false time.of_day={hour}"));
        stage.frame.camera = camera([0.0, 9.0, 0.0], [4.0, 9.0, 0.0]);
        let sun = colour(&stage.view(View::Direct, 1), 4, 4);
        stage.frame.camera = Camera { fov: 5.0, ..camera([0.0, 9.0, 0.0], [-10.0, 9.8, 3.0]) };
        (sun, colour(&stage.fresh(1), 4, 4))
    };
    let (day, dusk) = (light_at(13.0), light_at(17.85));
    assert!((0.7..1.0).contains(&(day.0.z / day.0.x)) && day.1.z > day.1.x, "{day:?}");
    assert!(dusk.0.z < 0.25 * dusk.0.x && dusk.1.z < dusk.1.x, "{dusk:?}");
}

#[test]
fn marched_heights_agree_with_the_chunks() {
    let mut stage = at(Spot::Desert, [48, 48]);
    let eye = stage.frame.camera.eye + DVec3::Y * 150.0;
    stage.frame.camera =
        Camera { fov: 15.0, ..camera(eye.into(), (eye + DVec3::new(100.0, -160.0, 0.0)).into()) };
    let marched = stage.set("world.radius=1").view(View::Position, 1);
    assert!(stage.view(View::Material, 1).pixels.iter().all(|block| block[0] == 0.0));
    let traced = stage.set("world.radius=11").view(View::Position, 1);
    assert!(stage.view(View::Material, 1).pixels.iter().all(|block| block[0] > 0.0));
    let gaps: Vec<_> =
        marched.pixels.iter().zip(&traced.pixels).map(|(a, b)| a[1] - b[1]).collect();
    let average =
        |part: fn(f32) -> f32| gaps.iter().copied().map(part).sum::<f32>() / gaps.len() as f32;
    assert!(
        average(|gap| gap).abs() < 0.3 && average(f32::abs) < 0.6,
        "{} {}",
        average(|gap| gap),
        average(f32::abs)
    );
}

#[test]
fn the_horizon_leaves_no_edge_and_looks_like_the_chunks_that_replace_it() {
    let mut stage = at(Spot::Forest, [64, 36]);
    stage.frame.camera.eye.y += 60.0;
    stage.frame.camera.pitch = -0.3;
    let depths = stage.view(View::Depth, 1);
    let below_horizon = stage.pixels().filter(|&(x, y)| stage.ray(x, y).y < -0.03);
    assert!(below_horizon.map(|(x, y)| depths.at(x, y)[0]).all(|depth| depth > 0.0));
    let marched = stage.fresh(8);
    let traced = stage.set("world.radius=13").fresh(8);
    assert_near(mean(&marched), mean(&traced), 0.08);
}

#[test]
fn from_below_the_sky_shows_in_snells_window() {
    let mut stage = at(Spot::Seabed, [33, 33]);
    studio(&mut stage.frame.settings);
    stage.set(
        "water.waves=0 life.enabled=false sun.irradiance=0 sky.radiance=1 water.visibility=300",
    );
    let eye = stage.frame.camera.eye.with_y(61.5);
    stage.frame.camera = Camera { fov: 120.0, ..camera(eye.into(), (eye + DVec3::Y).into()) };
    for picture in [stage.reference(64), stage.fresh(8)] {
        for (x, y) in stage.pixels() {
            let (angle, blue) = (stage.ray(x, y).y.acos().to_degrees(), picture.at(x, y)[2]);
            assert!(angle > 42.0 || blue > 0.7, "{blue} at {angle}");
            assert!(angle < 51.0 || blue < 0.5, "{blue} at {angle}");
        }
    }
}

#[test]
fn crossing_the_surface_leaves_no_stale_history() {
    let mut stage = at(Spot::Seabed, [64, 36]);
    stage.frame.camera.eye.y = 62.2;
    let above = stage.set("life.enabled=false").fresh(12);
    stage.frame.camera.eye.y = 61.5;
    let dived = stage.after(1);
    assert!(stage.view(View::History, 1).pixels.iter().all(|frames| frames[0] <= 2.0));
    let settled = stage.fresh(12);
    assert!(shown_difference(&dived, &settled) < 0.25 * shown_difference(&above, &settled));
}

#[test]
fn sea_life_has_motion_of_its_own_and_leaves_no_ghosts() {
    let mut stage = at(Spot::Seabed, [96, 54]);
    let lifeless = stage.set("life.enabled=false").view(View::Depth, 1);
    let depths = stage.set("life.enabled=true").view(View::Depth, 1);
    stage.frame.seconds += 1.0 / 30.0;
    let motions = stage.view(View::Motion, 1);
    let moving =
        motions.pixels.iter().filter(|motion| Vec3::from(**motion).length() > 0.01).count();
    let alive = depths.pixels.iter().zip(&lifeless.pixels).filter(|(a, b)| a != b).count();
    assert!(moving > 20 && moving < 2 * alive, "{moving} of {alive}");

    for _ in 0..16 {
        stage.frame.seconds += 1.0 / 30.0;
        stage.after(1);
    }
    let (animated, frozen) = (stage.after(1), stage.fresh(16));
    assert!(flip(&animated, &frozen) < 0.06, "{}", flip(&animated, &frozen));
}

#[test]
fn with_the_clock_stopped_shadows_on_the_seabed_settle() {
    let mut stage = at(Spot::Seabed, [96, 54]);
    let (before, after) = (stage.fresh(40), stage.after(1));
    let change = shown_difference(&before, &after);
    assert!(change < 0.2, "{change}");
}

#[test]
fn clouds_shade_the_ground_and_drift_with_the_clock() {
    let mut stage = at(Spot::Forest, [32, 32]);
    stage.frame.camera = Camera { fov: 130.0, ..camera([0.0, 500.0, 0.0], [0.0; 3]) };
    let clear = stage.set("clouds.enabled=false").fresh(1);
    let cloudy = stage.set("clouds.enabled=true clouds.coverage=0.6").fresh(1);
    assert!((0.5..0.97).contains(&(mean(&cloudy) / mean(&clear))));
    stage.frame.seconds = 60.0;
    assert!(shown_difference(&stage.fresh(1), &cloudy) > 2.0);
}

#[test]
fn a_lamp_that_is_placed_and_removed_leaves_no_hole_or_afterglow() {
    let shot = super::terrain(Spot::Desert, |_| {});
    let mut stage = Stage::new(&shot, [64, 36]);
    stage.set("world.radius=4 horizon.enabled=false time.of_day=0");
    stage.frame.camera.pitch = -1.0;
    let ground = colour(&stage.view(View::Position, 1), 32, 18);
    let lamp = shot.scene.blocks().iter().position(|block| block.name == "lamp").unwrap();
    let dark = stage.fresh(16);

    let mut editor = Editor::new(shot.scene.clone(), &stage.frame.settings);
    editor.set([((ground + 2.5 * Vec3::Y).floor().as_ivec3(), lamp as u16)]).unwrap();
    let lit = stage.after(8);
    assert!(editor.undo());
    let undone = stage.after(4);
    assert!(shown_difference(&lit, &dark) > 8.0);
    assert!(shown_difference(&undone, &dark) < 0.1 * shown_difference(&lit, &dark));
}

#[test]
fn a_lamp_in_a_closed_hall_shines_as_far_by_day_with_other_lamps_far_away() {
    let shot = super::terrain(Spot::Desert, |_| {});
    let mut stage = Stage::new(&shot, [32, 18]);
    // The same rays at both hours, so that noise does not count.
    stage.set("horizon.enabled=false render.adaptive_rays=false");
    let block = |name| shot.scene.blocks().iter().position(|it| it.name == name).unwrap() as u16;
    let (corner, size) = (shot.camera.eye.as_ivec3().with_y(200), IVec3::new(40, 8, 8));
    let cells = (0..size.element_product()).map(|it| IVec3::new(it % 40, it / 40 % 8, it / 320));
    let walls = cells.filter(|cell| cell.min_element() == 0 || (size - cell).min_element() == 1);
    let lamps = [[2, 4, 4], [0, 0, 60], [0, 0, -60]].map(|at| (IVec3::from(at), block("torch")));
    let built = walls.map(|cell| (cell, block("stone"))).chain(lamps);
    let mut editor = Editor::new(shot.scene.clone(), &stage.frame.settings);
    editor.set(built.map(|(cell, block)| (corner + cell, block))).unwrap();

    for (eye, target) in [([8.0, 4.0, 4.0], [5.0, 0.0, 4.0]), ([36.0, 4.0, 4.0], [40.0, 4.0, 4.0])]
    {
        let [eye, target] = [eye, target].map(|it| corner.as_dvec3() + DVec3::from(it));
        stage.frame.camera = camera(eye.into(), target.into());
        let [noon, night] = [12, 0].map(|hour| {
            stage.set(&format!("world.radius=5 time.of_day={hour}")).renderer.restart();
            [(View::Direct, 24), (View::Indirect, 1)]
                .map(|(view, count)| mean(&stage.view(view, count)))
        });
        for (noon, night) in noon.into_iter().zip(night) {
            assert!(night > 1e-4);
            assert_near(noon, night, 0.1);
        }
    }
}
