//! The window under Xvfb, with Vulkan validation on.
#![cfg(target_os = "linux")]

mod building;
mod desktop;
#[path = "../common/example.rs"]
mod example;
mod fly;
mod game;
mod presenter;
mod previewing;
#[path = "../cli/sandbox.rs"]
mod sandbox;
mod switches;
mod systems;
mod tuning;

use std::fs;

use desktop::{Desktop, System};
use glam::DVec3;
use sandbox::{Png, Sandbox, difference};

const HIGH_UP: &str = "--eye 0,200,0 --look-at 10,200,0";
/// The menu's first effect switch, in pixels.
const FIRST_EFFECT: &str = "60 167";

/// The point after `option` in the command that a screenshot records.
fn point(screenshot: &Png, option: &str) -> DVec3 {
    let text = screenshot.command.split(' ').skip_while(|word| *word != option).nth(1).unwrap();
    DVec3::from_slice(&text.split(',').map(|number| number.parse().unwrap()).collect::<Vec<_>>())
}

fn heading(screenshot: &Png) -> DVec3 {
    (point(screenshot, "--look-at") - point(screenshot, "--eye")).normalize()
}

/// Takes screenshots until one satisfies `check`.
fn until(desktop: &mut Desktop, what: &str, check: impl Fn(&Png) -> bool) -> Png {
    desktop.wait(what, |desktop| Some(desktop.screenshot()).filter(&check))
}

#[test]
fn a_user_flies_changes_an_effect_resizes_captures_and_quits() {
    let sandbox = Sandbox::new();
    let mut desktop = Desktop::open(&sandbox, HIGH_UP, "");
    let start = desktop.screenshot();

    desktop.send("key F6 keydown w");
    let flown = until(&mut desktop, "W to move", |shot| point(shot, "--eye").length() > 200.1);
    desktop.send("keyup w key F6");
    assert!(
        (point(&flown, "--eye") - point(&start, "--eye")).normalize().dot(heading(&start)) > 0.99
    );
    desktop.send("click 1 mousemove_relative -- -100 0");
    until(&mut desktop, "the mouse to turn left", |shot| heading(shot).z < heading(&start).z - 0.1);

    desktop.send("key m");
    desktop.wait_for_menu();
    desktop.send(&format!("mousemove {FIRST_EFFECT} sleep 0.3 click 1"));
    let clicked =
        until(&mut desktop, "the click", |shot| shot.command.contains("indirect.enabled=false"));
    assert!(!start.command.contains("indirect.enabled"));
    desktop.send("key Escape key F3 key F4 windowsize WINDOW 600 300");
    let wide = until(&mut desktop, "the new size", |shot| shot.size.0 == 2 * shot.size.1);
    assert_ne!(wide.size, clicked.size);

    desktop.send("windowunmap --sync WINDOW windowmap --sync WINDOW windowfocus --sync WINDOW");
    desktop.send("sleep 0.3 key F4");
    desktop.wait_for_file("voxray-timings-001.json");
    desktop.send("key ctrl+q");
    desktop.ends_with(0);

    let capture = sandbox.json("voxray-timings-001.json");
    let passes = &capture["frames"].as_array().unwrap().last().unwrap()["passes"];
    assert!(passes["gbuffer"].is_number() && passes["indirect"].is_null(), "{passes}");
    let remembered = fs::read_to_string(sandbox.remembered()).unwrap();
    assert_eq!(remembered.trim(), "[indirect]\nenabled = false");
    let replay = "render --tour voxray-tour-001.toml --size 8x8 --fps 1 --frames 1 -o tour.png";
    assert!(sandbox.command(replay).status().unwrap().success());
}

#[test]
fn a_lost_surface_recovers_and_shows_the_picture_unchanged() {
    let sandbox = Sandbox::new();
    let native = "--set window.dynamic_resolution=false --set render.scale=0.1";
    let mut desktop = Desktop::open(&sandbox, &format!("{HIGH_UP} {native}"), "surface=2");
    // Notices cover the lower rows.
    let first = desktop.screen(480, 120);
    desktop.send("click 1 mousemove_relative -- 0 -400");
    desktop.wait("the screen to show a later frame as it was rendered", |desktop| {
        let (rendered, shown) = (desktop.screenshot().bytes, desktop.screen(480, 120));
        let is_later = difference(&first, &shown) > 5.0;
        (is_later && difference(&rendered[..shown.len()], &shown) < 2.0).then_some(())
    });
    desktop.send("key ctrl+q");
    desktop.ends_with(0);
}

#[test]
fn ctrl_c_saves_the_timings_and_a_broken_settings_file_is_left_alone() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.remembered(), "[world\nseed = 4").unwrap();
    let options = format!("{HIGH_UP} --timings all.csv --set keys.up=e");
    let mut desktop = Desktop::open(&sandbox, &options, "");
    // The wheel changes a setting, which would be saved.
    desktop.send("click 4 key e");
    until(&mut desktop, "the rebound key to rise", |shot| point(shot, "--eye").y > 200.0);
    desktop.interrupt();
    assert!(desktop.ends_with(0).contains("settings.toml, line 1"));
    assert_eq!(fs::read_to_string(sandbox.remembered()).unwrap(), "[world\nseed = 4");
    assert!(fs::read_to_string(sandbox.path("all.csv")).unwrap().lines().count() > 1);
}

#[test]
fn a_lost_device_names_the_last_pass_and_keeps_the_timings() {
    // The renderer and the presenter submit in turn, so each meets one of these.
    for fault in ["lost=12", "lost=13"] {
        let sandbox = Sandbox::new();
        let desktop =
            Desktop::start(&sandbox, System::X11, &format!("{HIGH_UP} --timings all.json"), fault);
        let log = desktop.ends_with(1);
        assert!(log.contains("device was lost (last pass"), "{fault}: {log}");
        assert!(sandbox.json("all.json")["frames"][0]["gpu_ms"].is_number());
    }
}

#[test]
fn remembered_ray_queries_that_the_device_lacks_are_refused_and_stay_remembered() {
    let (sandbox, remembered) = (Sandbox::with_model(), "[render]\ntracing = \"query\"\n");
    fs::write(sandbox.remembered(), remembered).unwrap();
    let mut desktop = Desktop::open(&sandbox, "steps.vox", "queries=0");
    assert!(desktop.screenshot().command.contains("render.tracing=pipeline"));
    desktop.send("key ctrl+q");
    assert_eq!(desktop.ends_with(0).matches("has no ray queries").count(), 1);
    assert_eq!(fs::read_to_string(sandbox.remembered()).unwrap(), remembered);
}

#[test]
fn a_chunk_that_fails_is_a_notice_and_the_window_goes_on() {
    let sandbox = Sandbox::new();
    let sections = [fastnbt::nbt!({ "Y": 0_i8, "block_states": { "palette": ["stone"] } })];
    let chunk = fastnbt::to_bytes(&fastnbt::nbt!({ "sections": sections.to_vec() })).unwrap();
    let head = [&(chunk.len() as u32 + 1).to_be_bytes()[..], &[3]].concat();
    sandbox.write("r.0.0.mca", [&[0, 0, 2, 1][..], &[0; 8188], &head, &chunk].concat());
    fs::create_dir_all(sandbox.path("pack/assets/minecraft/blockstates")).unwrap();
    sandbox.write("pack/assets/minecraft/blockstates/stone.json", "{");
    let mut desktop = Desktop::open(&sandbox, "r.0.0.mca --pack pack --no-game-jar", "");
    desktop.wait("the notice", |it| it.log().contains("stone.json").then_some(()));
    desktop.screenshot();
    desktop.send("key ctrl+q");
    desktop.ends_with(0);
}
