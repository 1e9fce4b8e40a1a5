//! Small versions of the benchmark's quality measures, and what each denoiser stage is for.

use glam::IVec3;

use super::light::pillar;
use super::{Stage, assert_near};
use crate::bench::error::{detail, flip, flip_as_shown, mean, shown, shown_difference};
use crate::bench::quality::{self, FLIGHT_SPEED, STILL_FRAMES};
use crate::bench::scenes::{self, Shot};
use crate::bench::views;
use crate::{Picture, Preset, Settings, Spot, View};

const SIZE: [u32; 2] = [128, 72];

fn courtyard() -> Stage {
    Stage::new(&scenes::courtyard(IVec3::ZERO), SIZE)
}

/// Limits lie about a quarter above what is measured: still, in flight, and the flicker between
/// frames. They hold for both ways to trace, and the settings of `fault` must exceed one.
fn assert_close_to_the_reference(shot: &Shot, limits: [f64; 3], fault: &str) {
    let mut stage = Stage::new(shot, SIZE);
    let reference = stage.set("world.radius=6").reference(128);
    let ways = stage.ways_to_trace();
    let mut errors = |changes: &str| {
        let still = stage.set(changes).fresh(STILL_FRAMES);
        let flicker = shown_difference(&still, &stage.after(1));
        let flying = quality::in_flight(&mut stage.renderer, &stage.frame, FLIGHT_SPEED).unwrap();
        ([flip(&still, &reference), flip(&flying, &reference), flicker], mean(&still))
    };
    let sound = Vec::from_iter(ways.iter().map(|way| errors(&format!("render.tracing={way}"))));
    let faulty = errors(fault);
    let passes = |errors: [f64; 3]| errors.iter().zip(limits).all(|(error, limit)| *error < limit);
    assert!(sound.iter().all(|it| passes(it.0)) && !passes(faulty.0), "{sound:?} {faulty:?}");
    assert_near(sound[0].1, mean(&reference), 0.03);
}

#[test]
fn a_courtyard_ten_million_blocks_out_is_close_to_the_reference() {
    let shot = scenes::courtyard(IVec3::new(-10_000_000, 0, 10_000_000));
    assert_close_to_the_reference(
        &shot,
        [0.035, 0.049, 0.16],
        "denoise.edge_tolerance=32 denoise.iterations=5",
    );
}

#[test]
fn a_room_lit_through_a_window_is_close_to_the_reference() {
    assert_close_to_the_reference(&scenes::interior(), [0.065, 0.08, 0.12], "denoise.iterations=0");
}

#[test]
fn the_first_frame_among_hidden_lamps_has_no_speckles() {
    let mut stage = Stage::new(&scenes::room_with_hidden_lamps(96), SIZE);
    stage.set("taa.enabled=false");
    let (first, settled) = (shown(&stage.fresh(1)), shown(&stage.after(STILL_FRAMES)));
    let roughness = detail(&first) / detail(&settled);
    assert!(roughness < 2.2, "{roughness}");
}

#[test]
fn a_room_lit_by_lamps_is_close_to_the_reference() {
    assert_close_to_the_reference(
        &scenes::lamp_room(8),
        [0.067, 0.107, 0.092],
        "denoise.history_weight=0.7",
    );
}

#[test]
fn a_forest_under_the_real_sky_is_close_to_the_reference() {
    let shot = super::terrain_of_seed(Spot::Forest, 55, |_| {});
    assert_close_to_the_reference(&shot, [0.066, 0.084, 0.85], "taa.enabled=false");
}

/// With the clock running: the most error as shown, and the least share of the reference's detail.
fn assert_sharp_in_flight(shot: &Shot, speed: f64, [most_error, least_detail]: [f64; 2]) {
    let mut stage = Stage::new(shot, SIZE);
    stage.set("world.radius=6").frame.seconds = 10.0;
    let reference = stage.renderer.photograph(&stage.frame, 128, |_, _| Ok(())).unwrap().display;
    let [usual, blurred] = ["", "render.scale=0.6"].map(|changes| {
        stage.set(changes);
        let (flying, _) = views::in_flight(&mut stage.renderer, &stage.frame, speed).unwrap();
        (flip_as_shown(&flying, &reference), detail(&flying) / detail(&reference))
    });
    let passes = |(error, detail)| error < most_error && detail > least_detail;
    assert!(passes(usual) && !passes(blurred), "{usual:?} {blurred:?}");
}

#[test]
fn waves_stay_sharp_in_flight() {
    let shot = super::terrain_of_seed(Spot::Coast, 202, |it| it.time.of_day = 17.8);
    assert_sharp_in_flight(&shot, 16.0, [0.095, 0.77]);
}

#[test]
fn beams_under_water_keep_up_in_flight() {
    let shot = super::terrain_of_seed(Spot::Seabed, 404, |it| it.time.of_day = 13.0);
    assert_sharp_in_flight(&shot, 4.0, [0.118, 0.88]);
}

#[test]
fn a_jump_of_the_camera_leaves_no_ghost() {
    let mut stage = Stage::new(&pillar(), [64, 36]);
    let from = |x, z| super::camera([x, 14.0, z], [0.0, 4.0, 0.0]);
    let [one, other] = [14.0, -14.0].map(|x| {
        stage.frame.camera = from(x, 14.0);
        stage.fresh(8);
        stage.frame.camera = from(0.0, 20.0);
        stage.after(1)
    });
    // Only the light cache remembers where the eye was.
    assert!(shown_difference(&one, &other) < 0.02, "{}", shown_difference(&one, &other));
}

#[test]
fn each_stage_of_the_filter_cuts_the_error_against_many_rays() {
    let mut stage = courtyard();
    stage.set("taa.enabled=false indirect.cache=false ao.enabled=false shadows.softness=3 denoise.enabled=false");
    let truth = stage.set("render.half_rate=false indirect.rays=64 shadows.rays=64").fresh(1);
    let mut error = |changes: &str| flip(&stage.set(changes).fresh(6), &truth);
    let noisy = error("indirect.rays=1 shadows.rays=1");
    let spatial = error("denoise.enabled=true denoise.temporal=false");
    let temporal = error("denoise.temporal=true denoise.iterations=0");
    let both = error("denoise.iterations=3");
    assert!(
        both < 0.5 * noisy && both < spatial.min(temporal) && spatial.max(temporal) < 0.8 * noisy,
        "{noisy} {spatial} {temporal} {both}"
    );
}

#[test]
fn the_default_preset_beats_the_baseline_and_upscaling_beats_stretching() {
    let mut stage = courtyard();
    let reference = stage.reference(96);
    let mut error = |changes: &str| flip(&stage.set(changes).fresh(24), &reference);
    let [full, upscaled, stretched] = ["", "render.scale=0.5", "taa.enabled=false"].map(&mut error);
    stage.frame.settings = Settings::preset(Preset::Baseline);
    scenes::studio(&mut stage.frame.settings);
    let baseline = flip(&stage.fresh(8), &reference);
    assert!(
        full < 0.6 * baseline && upscaled < 0.8 * stretched,
        "{full} {baseline} {upscaled} {stretched}"
    );
}

#[test]
fn light_that_is_switched_off_is_gone_in_eight_frames() {
    let mut room = Stage::new(&scenes::interior(), [64, 36]);
    let left = quality::afterglow(&mut room.renderer, &room.frame).unwrap();
    assert!(left.abs() < quality::MOST_AFTERGLOW, "{left}");
    room.set("denoise.adaptive=false");
    assert!(quality::afterglow(&mut room.renderer, &room.frame).unwrap() > 0.2);

    let mut lamps = Stage::new(&scenes::lamp_room(8), [64, 36]);
    let lit = lamps.fresh(24);
    let lingering = lamps.set("lamps.enabled=false").after(8);
    let dark = lamps.fresh(24);
    assert!(shown_difference(&lingering, &dark) < 0.05 * shown_difference(&lit, &dark));
}

#[test]
fn a_moved_shadow_follows_while_the_rest_keeps_its_history() {
    let mut stage = Stage::new(&pillar(), [64, 64]);
    let before = stage.set("sun.elevation=35").fresh(32);
    let following = stage.set("sun.azimuth=150").after(8);
    let history = stage.view(View::History, 1);
    let settled = stage.fresh(32);
    // The share of the old picture that is still in the new one, by least squares.
    let red =
        |picture: &Picture<f32>, index: usize| picture.pixels[index][0] - settled.pixels[index][0];
    let overlap =
        |picture| (0..64 * 64).map(|index| red(picture, index) * red(&before, index)).sum::<f32>();
    assert!(
        overlap(&following) < 0.1 * overlap(&before),
        "{}",
        overlap(&following) / overlap(&before)
    );
    assert!(history.pixels.iter().filter(|frames| frames[0] > 30.0).count() > 64 * 64 * 8 / 10);
}

#[test]
fn a_hard_shadows_edge_stays_within_a_pixel() {
    let mut stage = Stage::new(&pillar(), [64, 64]);
    stage.set(
        "shadows.mode=hard sky.radiance=0 sun.azimuth=0 sun.elevation=30 indirect.enabled=false",
    );
    let picture = stage.fresh(32);
    let lit = picture.at(16, 0)[0];
    let column: Vec<_> = (0..64).map(|y| picture.at(16, y)[0] / lit).collect();
    assert!(column.contains(&0.0));
    assert!(column.iter().filter(|share| (0.01..0.99).contains(*share)).count() <= 2, "{column:?}");
}

#[test]
fn the_same_frames_give_the_same_pixels() {
    let pictures = [0, 1].map(|_| Stage::new(&scenes::lamp_room(8), [64, 36]).fresh(6));
    assert_eq!(pictures[0], pictures[1]);
}

#[test]
fn the_picture_is_as_good_when_chunks_stream_in() {
    let shot = super::terrain(Spot::Forest, scenes::studio);
    let mut stage = Stage::new(&shot, [64, 36]);
    stage.set("world.radius=4 horizon.enabled=false");
    super::stream_in(&mut stage.renderer, &stage.frame);
    let streamed = stage.after(STILL_FRAMES);
    let (loaded, reference) = (stage.fresh(STILL_FRAMES), stage.reference(96));
    let [streamed, loaded] = [streamed, loaded].map(|picture| flip(&picture, &reference));
    assert!(streamed < 1.15 * loaded, "{streamed} {loaded}");
}

#[test]
fn every_pass_is_timed_and_one_that_is_off_is_absent() {
    let mut stage = courtyard();
    stage.after(1);
    stage.set("ao.enabled=false denoise.enabled=false").after(1);
    let [first, second] = <[_; 2]>::try_from(stage.renderer.take_timings()).unwrap();
    for pass in [
        "blas",
        "tlas",
        "gbuffer",
        "direct",
        "indirect",
        "ao",
        "reproject",
        "variance",
        "atrous.2",
        "compose",
    ] {
        assert!(first.pass_ms(pass) > 0.0, "{pass}");
        // Without a history, `reproject` still lists the rays.
        let stays = ["gbuffer", "direct", "indirect", "reproject", "compose"].contains(&pass);
        assert_eq!(second.passes.iter().any(|timing| timing.name == pass), stays, "{pass}");
    }
}
