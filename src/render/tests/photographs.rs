//! Denoised photographs, and the water of the reference.

use glam::{IVec3, Vec3};

use super::{Stage, assert_near, camera, colour, floor};
use crate::bench::error::{flip, mean, shown_difference};
use crate::bench::photographs::{FEW_SAMPLES, independent};
use crate::bench::race::median;
use crate::bench::scenes::{self, Builder, Shot, darkness, studio};
use crate::cells::Block;
use crate::{Camera, Frame, Mode, Picture, Projection, Spot};

impl Stage {
    fn raw(&mut self, samples: u32) -> Picture<f32> {
        independent(&mut self.renderer, &self.frame, samples).unwrap()
    }

    fn denoised(&mut self, samples: u32) -> Picture<f32> {
        let frame = Frame { denoise: true, ..self.frame.clone() };
        independent(&mut self.renderer, &frame, samples).unwrap()
    }

    /// The errors of few samples: denoised, and raw.
    fn errors(&mut self, reference: &Picture<f32>) -> [f64; 2] {
        [self.denoised(FEW_SAMPLES), self.raw(FEW_SAMPLES)].map(|it| flip(&it, reference))
    }
}

#[track_caller]
fn assert_only_the_filter_reaches(limit: f64, [denoised, raw]: [f64; 2]) {
    assert!(denoised < limit && limit < raw, "{denoised} denoised and {raw} raw");
}

#[test]
fn few_denoised_samples_show_the_lamp_room_with_all_its_light() {
    let mut stage = Stage::new(&scenes::lamp_room(8), [96, 54]);
    let reference = stage.reference(512);
    assert_only_the_filter_reaches(0.050, stage.errors(&reference));
    assert_near(mean(&stage.denoised(FEW_SAMPLES)), mean(&reference), 0.01);
}

#[test]
fn photographs_repeat_exactly_whatever_came_before() {
    let mut stage = Stage::new(&scenes::lamp_room(8), [50, 37]);
    let (raw, denoised) = (stage.raw(9), stage.denoised(9));
    assert!(raw != denoised && raw == stage.raw(9));
    assert!(denoised == stage.set("exposure.compensation=3 exposure.auto=false").denoised(9));
    assert!(denoised == Stage::new(&scenes::lamp_room(8), [50, 37]).denoised(9));
}

#[test]
fn the_viewfinder_converges_to_the_photograph() {
    let mut stage = Stage::new(&scenes::lamp_room(8), [32, 18]);
    (stage.frame.mode, stage.frame.denoise) = (Mode::Reference, true);
    for samples in [1, 8] {
        assert!(stage.fresh(samples) == stage.reference(samples as u32));
    }
}

#[test]
fn tiles_leave_no_seams() {
    let mut stage = Stage::new(&scenes::lamp_room(8), [200, 24]);
    stage.frame.denoise = true;
    // Without an apron, the difference is 1.3 or more.
    for (adapts_paths, seeds, limit) in [(false, 1, 0.01), (true, 8, 0.28)] {
        stage.frame.adapts_paths = adapts_paths;
        let seam = |path_seed| {
            stage.frame.path_seed = path_seed;
            let whole = stage.reference(8);
            let tiled = stage.renderer.photograph_in_tiles(&stage.frame, 8, 100);
            let [whole, tiled] =
                [whole, tiled.unwrap().linear].map(|it| it.crop([96, 0].into(), [8, 24].into()));
            shown_difference(&whole, &tiled)
        };
        let difference = (0..seeds).map(seam).sum::<f64>() / f64::from(seeds);
        assert!(difference < limit, "{difference}");
    }
}

#[test]
fn a_pixel_gets_the_same_paths_wherever_the_seams_of_tiles_lie() {
    let mut stage = Stage::new(&scenes::lamp_room(8), [200, 24]);
    stage.frame.denoise = true;
    let [one, other] = [101, 122]
        .map(|tile| stage.renderer.photograph_in_tiles(&stage.frame, 8, tile).unwrap().display);
    let values = one.pixels.as_flattened().iter().zip(other.pixels.as_flattened());
    assert!(values.map(|(one, other)| one.abs_diff(*other)).max() <= Some(1));
}

/// A chequered wall in the shade of a roof, which the eye sees behind a pane or in a mirror.
fn chequers(between: Option<Block>) -> Shot {
    let mut builder = floor(0.5);
    let colours = [[0.8, 0.7, 0.2], [0.1, 0.2, 0.5]].map(|colour| builder.matte(colour));
    for (x, y) in (-30..30).flat_map(|x| (1..30).map(move |y| (x, y))) {
        builder.fill([x, y, -20], [x + 1, y + 1, -19], colours[(x + y) as usize % 2]);
    }
    builder.fill([-30, 30, -20], [30, 31, 20], colours[0]);
    let faces_away = between.as_ref().is_some_and(|it| it.surface == crate::Surface::Metal);
    let (pane, target) = if faces_away { (3, 20.0) } else { (-4, -20.0) };
    if let Some(block) = between {
        let block = builder.block(block);
        builder.fill([-6, 10, pane], [6, 20, pane + 1], block);
    }
    builder.shot("", [0.3, 15.0, 0.0], [2.0, 15.0, target], studio)
}

#[test]
fn patterns_stay_sharp_and_lose_their_noise_behind_glass_and_in_a_mirror() {
    for (between, limit) in
        [(Block::glass([0.9, 1.0, 0.9], 1.5), 0.04), (Block::metal([0.9; 3], 0.0), 0.04)]
    {
        let mut stage = Stage::new(&chequers(Some(between)), [48, 48]);
        let reference = stage.reference(512);
        assert_only_the_filter_reaches(limit, stage.errors(&reference));
        let darkest = |it: &Picture<f32>| it.pixels.iter().map(|it| it[2]).fold(1.0, f32::min);
        assert!(darkest(&stage.denoised(1)) > 0.1 * darkest(&reference));
    }
}

#[test]
fn what_is_out_of_focus_is_smooth() {
    let mut stage = Stage::new(&chequers(None), [48, 48]);
    stage.frame.camera =
        Camera { fov: 15.0, aperture: 0.15, focus_distance: 4.0, ..stage.frame.camera };
    let reference = stage.reference(512);
    assert_only_the_filter_reaches(0.05, stage.errors(&reference));
}

#[test]
fn fireflies_are_spread_and_their_light_is_kept() {
    // Only a bounce that happens to meet the lamp in the mirror finds this light.
    let mut builder = floor(0.5);
    let (lamp, mirror) = (builder.lamp([3000.0; 3]), builder.block(Block::metal([0.9; 3], 0.0)));
    builder.fill([-40, 14, -40], [40, 15, 40], mirror);
    builder.fill([0, 9, 0], [1, 10, 1], lamp);
    let shade = builder.matte([0.0; 3]);
    builder.fill([-1, 8, -1], [2, 9, 2], shade);
    let mut stage = Stage::new(&builder.shot("", [0.0, 4.0, 1.0], [0.0; 3], darkness), [64, 64]);
    stage.frame.adapts_paths = false;
    let peak = |it: &Picture<f32>| {
        f64::from(it.pixels.iter().map(|it| it[1]).fold(0.0, f32::max)) / mean(it)
    };
    // A peak varies threefold with the seed, and one at the border has less room to spread.
    let peaks = [0, 1, 2, 3, 4, 5, 6, 7, 8].map(|path_seed| {
        stage.frame.path_seed = path_seed;
        let [raw, denoised] = [false, true].map(|denoise| {
            stage.frame.denoise = denoise;
            stage.reference(64)
        });
        assert_near(mean(&denoised), mean(&raw), 1e-3);
        [peak(&raw), peak(&denoised)]
    });
    let [raw, denoised] = [0, 1].map(|kind| median(peaks.iter().map(|it| it[kind])));
    assert!(raw > 60.0 && denoised < 2.9, "{raw} {denoised}");
}

#[test]
fn paths_go_where_the_noise_is_within_the_budget() {
    let mut shot = scenes::courtyard(IVec3::ZERO);
    shot.camera.pitch = 0.35;
    let mut stage = Stage::new(&shot, [96, 54]);
    let reference = stage.reference(512);
    let adaptive = flip(&stage.denoised(FEW_SAMPLES), &reference);
    let counts = stage.renderer.read_path_counts();
    assert_near(counts.iter().sum::<f64>() / counts.len() as f64, FEW_SAMPLES.into(), 0.01);
    assert!(counts[48] < 9.0 && counts.iter().any(|&count| count > 30.0));

    stage.frame.adapts_paths = false;
    let even = flip(&stage.denoised(FEW_SAMPLES), &reference);
    assert!(adaptive < 0.9 * even, "{adaptive} {even}");
}

#[test]
fn lamps_show_a_frame_and_keep_their_mean_light() {
    for name in ["lamp", "torch"] {
        let mut builder = Builder::new(IVec3::ZERO);
        builder.fill([0; 3], [1; 3], builder.standard(name));
        let shot = builder.shot("", [0.5, 0.5, 11.0], [0.5, 0.5, 1.0], darkness);
        let mut stage = Stage::new(&shot, [64, 64]);
        stage.frame.camera.fov = 2.0 * 0.05_f64.atan().to_degrees();
        let (face, emission) = (stage.reference(4), Block::standard(name).unwrap().emission);
        let seen = face.pixels.iter().copied().map(Vec3::from).sum::<Vec3>() / 4096.0;
        assert!((seen / emission).abs_diff_eq(Vec3::ONE, 0.03), "{seen}");
        assert!(colour(&face, 1, 20).x < 0.02 * emission.x && colour(&face, 28, 28).x > emission.x);
    }
}

fn seabed(size: [u32; 2]) -> Stage {
    let mut stage = Stage::new(&super::terrain(Spot::Seabed, |_| {}), size);
    stage.set("world.radius=4");
    stage
}

#[test]
fn the_real_time_frame_has_the_shafts_of_the_reference() {
    let mut stage = seabed([96, 54]);
    let reference = stage.reference(64);
    let with_shafts = flip(&stage.fresh(24), &reference);
    let without = flip(&stage.set("water.shafts=false").fresh(24), &reference);
    assert!(with_shafts < 0.047 && without > 0.12, "{with_shafts} {without}");
}

#[test]
fn sampling_the_water_gives_the_closed_form_where_nothing_shades_it() {
    let mut stage = seabed([32, 32]);
    stage.set("clouds.enabled=false life.enabled=false time.of_day=12 water.visibility=10");
    stage.set("horizon.enabled=false");
    // Many beams, seen from just under the surface.
    let eye = stage.frame.camera.eye.with_y(61.0);
    let down = camera(eye.into(), [eye.x, 0.0, eye.z]);
    stage.frame.camera = Camera { projection: Projection::Orthographic, fov: 30.0, ..down };
    let mut over_time = |changes| {
        stage.set(changes);
        let at = |moment: u8| {
            stage.frame.seconds = 37.0 * f64::from(moment);
            mean(&stage.reference(1))
        };
        (0..32).map(at).sum::<f64>()
    };
    let (beams, even) = (over_time("water.shafts=true"), over_time("water.shafts=false"));
    assert!(beams != even);
    assert_near(beams, even, 0.04);
}

#[test]
fn under_water_the_exposure_gives_sand_its_colour_back() {
    let mut stage = seabed([16, 16]);
    stage.set("horizon.enabled=false").frame.camera.pitch = -1.2;
    let mut red_over_blue = |changes| {
        stage.set(changes).reference(4);
        let shown = stage.renderer.read_display().unwrap().pixels;
        let sum = |channel: usize| shown.iter().map(|it| f64::from(it[channel])).sum::<f64>();
        sum(0) / sum(2)
    };
    let (balanced, plain) =
        (red_over_blue("exposure.auto=true"), red_over_blue("exposure.auto=false"));
    assert!(balanced > 0.9 && plain < 0.65, "{balanced} {plain}");
}
