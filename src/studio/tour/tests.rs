use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;

use super::*;
use crate::Result;
use crate::scene::Scene;
use crate::settings::SkyModel;
use crate::testing::seeded;

/// Every spot is at (100, 70, 0), looking along +X.
fn parse(text: &str) -> Result<Tour> {
    let view = |_, _: &_| Camera::look_at([100.0, 70.0, 0.0], [101.0, 70.0, 0.0]);
    Script::embedded("t.toml", text)?.place(&Settings::default(), 50.0, view)
}

fn key(time: f64, eye: [f64; 3], look_at: [f64; 3], more: &str) -> String {
    format!("[[key]]\ntime = {time:?}\neye = {eye:?}\nlook_at = {look_at:?}\n{more}\n")
}

/// Keys at `(time, x)` that look along +Z.
pub(crate) fn along_x(keys: &[(f64, f64, &str)]) -> Tour {
    let keys = keys.iter().map(|&(time, x, more)| key(time, [x, 0.0, 0.0], [x, 0.0, 9.0], more));
    parse(&keys.collect::<String>()).unwrap()
}

#[test]
fn two_keys_give_a_steady_flight() {
    let tour = along_x(&[(5.0, 0.0, ""), (7.0, 20.0, "fov = 70")]);
    assert_eq!(tour.duration(), 2.0);
    for time in [0.0, 0.25, 1.0, 2.0] {
        let camera = tour.camera_at(time);
        assert!(camera.eye.abs_diff_eq(DVec3::X * 10.0 * time, 1e-12));
        assert!(camera.forward().abs_diff_eq(DVec3::Z, 1e-12));
        assert_eq!(camera.fov, 50.0 + 10.0 * time);
    }
}

#[test]
fn frames_include_both_ends() {
    for (end, fps, count) in
        [(1.0, 30.0, 31), (0.1 + 0.2, 10.0, 4), (0.25, 10.0, 4), (1.1, 10.0, 12)]
    {
        assert_eq!(along_x(&[(0.0, 0.0, ""), (end, 1.0, "")]).frame_count(fps), count, "{end}");
    }
    assert_eq!(along_x(&[(3.0, 0.0, "")]).frame_count(30.0), 1);
}

#[test]
fn a_cut_holds_the_old_view_and_then_jumps() {
    let tour =
        along_x(&[(0.0, 0.0, ""), (1.0, 4.0, ""), (2.0, 90.0, "cut = true"), (3.0, 92.0, "")]);
    assert_eq!([0.5, 1.9, 2.0, 2.5].map(|time| tour.camera_at(time).eye.x), [2.0, 4.0, 90.0, 91.0]);
    assert_eq!([1.9, 2.0, 3.0].map(|time| tour.shot_start(time)), [0.0, 2.0, 2.0]);
}

#[test]
fn changes_hold_from_their_key_on_and_the_day_runs_between_them() {
    let tour = along_x(&[
        (0.0, 0.0, "set = { \"time.of_day\" = 6, \"time.speed\" = 60 }"),
        (2.0, 1.0, "set = { time.speed = 0, world.seed = 9 }"),
        (4.0, 2.0, ""),
    ]);
    let at = |time| tour.settings_at(&Settings::default(), time);
    assert_eq!([0.0, 1.0, 2.0, 4.0].map(|time| at(time).time.of_day), [6.0, 7.0, 8.0, 8.0]);
    assert_ne!(at(1.99).world.seed, 9);
    assert_eq!([2.0 - 1e-12, 4.0].map(|time| at(time).world.seed), [9, 9]);
}

#[test]
fn turning_around_is_gradual() {
    let text = key(0.0, [0.0; 3], [5.0, 0.0, 0.0], "") + &key(1.0, [0.0; 3], [-5.0, 0.0, 0.0], "");
    let tour = parse(&text).unwrap();
    let forward = |step| tour.camera_at(f64::from(step) / 50.0).forward();
    assert!((0..50).all(|step| forward(step).angle_between(forward(step + 1)) < 0.1));
    assert!(forward(50).abs_diff_eq(-DVec3::X, 1e-12));
}

#[test]
fn a_key_at_a_spot_is_placed_in_its_view() {
    let tour = parse(&key(0.0, [1.0, 2.0, 3.0], [1.0, 2.0, 9.0], "spot = \"forest\"")).unwrap();
    assert!(tour.camera_at(0.0).eye.abs_diff_eq(DVec3::new(103.0, 72.0, 1.0), 1e-12));
}

#[test]
fn faults_name_the_line_the_key_and_the_cause() {
    let first = key(1.0, [0.0; 3], [1.0; 3], "");
    let second = |more| first.clone() + &key(2.0, [0.0; 3], [1.0; 3], more);
    for (text, expected) in [
        (String::new(), "t.toml: there are no keys"),
        ("[world]\nseed = 1".to_owned(), "line 1, column 2: unexpected \"world\""),
        (first.repeat(2), "line 7, column 1: key 2: time is 1, but must be later"),
        (first.replace("time = 1.0", ""), "line 1, column 1: key 1: time is missing"),
        (first.replace("time = 1.0", "time = inf"), "line 2, column 1: key 1: time must be"),
        (first.replace("0.0, 0.0]", "0.0]"), "line 3, column 1: key 1: eye must be three"),
        (first.replace("[1.0", "[nan"), "line 4, column 1: key 1: look_at must be three"),
        (key(0.0, [1.0; 3], [1.0; 3], ""), "line 3, column 1: key 1: the eye and the look-at"),
        (second("lookat = 1"), "line 10, column 1: key 2: expected time, eye, look_at"),
        (second("fov = 180"), "line 10, column 1: key 2: fov must be"),
        (second("spot = \"moon\""), "line 10, column 1: key 2: "),
        (second("set = { \"world.sed\" = 1 }"), "line 10, column 9: unknown setting"),
    ] {
        let message = parse(&text).unwrap_err().to_string();
        assert!(message.starts_with("t.toml") && message.contains(expected), "{message}");
    }
}

fn new_file_in(folder: &Path) -> impl Fn(&'static str, &str) -> Result<PathBuf> {
    move |kind, ending| {
        let mut paths = (1..).map(|number| folder.join(format!("{kind}-{number}{ending}")));
        Ok(paths.find(|path| !path.exists()).unwrap())
    }
}

fn text_of(mut recording: Recording, camera: &Camera, settings: &Settings) -> String {
    let folder = tempfile::tempdir().unwrap();
    let saved = recording.save(camera, settings, new_file_in(folder.path())).unwrap();
    assert!(saved.tours.len() == 1 && saved.problem.is_none());
    fs::read_to_string(&saved.tours[0]).unwrap()
}

fn open(path: &Path) -> Tour {
    Script::read(path).unwrap().place_in(&Scene::empty(), &Settings::default(), 50.0).unwrap()
}

#[test]
fn a_recording_plays_back_the_flight_and_its_changes() {
    let view = |time: f64| {
        let eye = DVec3::new(time.cos(), 0.1 * time, time.sin()) * 10.0;
        Camera::look_at(eye, DVec3::Y * -4.0).unwrap()
    };
    let mut settings = Settings::default();
    settings.time.of_day = 17.0;
    let mut recording = Recording::start(&view(0.0), &settings);
    for step in 1..=42 {
        settings.advance_day(0.1);
        settings.world.seed = if step < 20 { 3 } else { 4 };
        recording.advance(0.1, &view(f64::from(step) * 0.1), &settings);
    }
    let text = &text_of(recording, &view(4.2), &settings);
    assert_eq!(text.matches("time.of_day").count(), 1);
    let tour = parse(text).unwrap();
    assert_eq!(tour.duration(), 4.2);
    for time in [0.0, 0.7, 2.3, 4.2] {
        assert!(tour.camera_at(time).eye.distance(view(time).eye) < 0.3);
        assert!(tour.camera_at(time).forward().angle_between(view(time).forward()) < 0.05);
    }
    let at = |time| tour.settings_at(&Settings::default(), time);
    assert_eq!([at(1.0).world.seed, at(3.0).world.seed], [3, 4]);
    assert!((at(4.2).time.of_day - settings.time.of_day).abs() < 1e-3);
}

#[test]
fn a_recording_keeps_the_heading_of_a_camera_that_looks_straight_down() {
    let level = Camera::look_at([0.1234, 9.0, 0.0], [3.0, 9.0, 4.0]).unwrap();
    let (camera, settings) = (Camera { pitch: -PI / 2.0, ..level }, Settings::default());
    let tour = parse(&text_of(Recording::start(&camera, &settings), &camera, &settings)).unwrap();
    let played = tour.camera_at(0.0);
    assert!((played.yaw - camera.yaw).abs() < 0.02 && (played.pitch - camera.pitch).abs() < 0.004);
}

#[test]
fn the_showcase_finds_its_places_in_the_default_world() {
    let scene = Scene::procedural();
    let tour = Script::showcase().unwrap().place_in(&scene, &Settings::default(), 60.0).unwrap();
    assert_eq!(tour.keys.iter().filter(|key| key.cut).count(), 4);
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn paths_meet_their_keys_smoothly_and_never_overshoot(
        steps in prop::collection::vec((0.1..5.0, -3..3), 2..7),
        share in 0.0..1.0,
    ) {
        let mut clock = 0.0;
        let keys: Vec<_> = steps.iter().map(|&(gap, x): &(f64, i32)| {
            clock += gap;
            (clock - steps[0].0, f64::from(x), "")
        }).collect();
        let tour = along_x(&keys);
        let x = |time| tour.camera_at(time).eye.x;
        for &[(start, from, _), (end, to, _)] in keys.array_windows() {
            prop_assert!((x(end) - to).abs() < 1e-9);
            let between = x(start + (end - start) * share);
            prop_assert!(between >= from.min(to) - 1e-9 && between <= from.max(to) + 1e-9);
            if start > 0.0 {
                let change_of_speed = (x(start + 1e-6) - 2.0 * x(start) + x(start - 1e-6)) / 1e-6;
                prop_assert!(change_of_speed.abs() < 0.01);
            }
        }
    }
}

#[test]
fn a_recording_names_no_folder_and_has_its_sky_beside_it() {
    let (folder, camera) = (tempfile::tempdir().unwrap(), Camera::look_at([0.0; 3], [1.0; 3]));
    let (folder, camera, mut settings) = (folder.path(), camera.unwrap(), Settings::default());
    fs::create_dir(folder.join("anna")).unwrap();
    settings.sky.image = folder.join("anna/unused.hdr");
    let mut recording = Recording::start(&camera, &settings);
    let skies = ["anna/noon.hdr", "noon.hdr", "anna/gone.hdr"];
    for sky in skies {
        (settings.sky.model, settings.sky.image) = (SkyModel::Image, folder.join(sky));
        fs::write(&settings.sky.image, sky).unwrap();
        recording.advance(1.0, &camera, &settings);
    }
    fs::remove_file(&settings.sky.image).unwrap();
    let saved = recording.save(&camera, &settings, new_file_in(folder)).unwrap();
    assert!(saved.problem.unwrap().to_string().contains("gone.hdr"));
    let text = fs::read_to_string(&saved.tours[0]).unwrap();
    assert!(!text.contains(['/', '\\']) && !text.contains("unused"), "{text}");
    let sky_at = |time| open(&saved.tours[0]).settings_at(&Settings::default(), time).sky.image;
    assert_eq!([1.0, 2.0].map(|time| fs::read_to_string(sky_at(time)).unwrap()), skies[..2]);
    assert_eq!(sky_at(2.0), folder.join("noon.hdr"));
}

#[test]
fn a_recording_of_many_hours_becomes_tours_that_open_and_follow_each_other() {
    let view = |time: f64| {
        let eye = DVec3::new(1e8 + time, 70.0, -1e8);
        Camera { fov: 75.0, ..Camera::look_at(eye, eye + DVec3::X).unwrap() }
    };
    let (folder, mut settings) =
        (tempfile::tempdir().unwrap(), crate::testing::settings("world.seed=5"));
    settings.time.speed = 0.0;
    let mut recording = Recording::start(&view(0.0), &settings);
    (1..=20_000).for_each(|step| recording.advance(0.5, &view(f64::from(step) / 2.0), &settings));
    let saved = recording.save(&view(1e4), &settings, new_file_in(folder.path())).unwrap();
    assert_eq!(saved.tours.len(), 2);
    let mut clock = 0.0;
    for tour in saved.tours.iter().map(|path| open(path)) {
        assert_eq!((tour.camera_at(0.0).eye, tour.camera_at(0.0).fov), (view(clock).eye, 75.0));
        assert_eq!(tour.settings_at(&Settings::default(), 0.0), settings);
        clock += tour.duration();
    }
    assert_eq!(clock, 1e4);
}
