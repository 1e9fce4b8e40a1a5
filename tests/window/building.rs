//! Walking, building, keeping and photographing.

use std::fs;

use serde_json::{Value, json};

use crate::desktop::{Desktop, System};
use crate::sandbox::{Png, Sandbox, difference};
use crate::{point, until};

/// Bare ground whose top is at 62.
pub const PLAIN: &str = "--set terrain.amplitude=0 --set terrain.tree_density=0 --set terrain.ruins=0 \
    --set world.sea_level=0";
const LOOKING_DOWN: &str = "--eye 0.5,66,0.5 --look-at 0.5,0,0.5";

pub fn info(sandbox: &Sandbox, name: &str) -> Value {
    let output = sandbox.command(&format!("info {name} --json")).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap_or_default()
}

fn middle(picture: &Png) -> &[u8] {
    let (width, height) = picture.size;
    &picture.bytes[3 * (height / 2 * width + width / 2) as usize..][..3]
}

/// The first click may only take the mouse, so it is one that changes nothing.
fn open<'a>(sandbox: &'a Sandbox, options: &str) -> Desktop<'a> {
    let desktop = Desktop::open(sandbox, options, "");
    desktop.send("click 2");
    desktop
}

#[test]
fn a_block_is_placed_and_found_again_after_quitting() {
    let sandbox = Sandbox::new();
    let mut desktop = open(&sandbox, &format!("my.voxray {PLAIN} {LOOKING_DOWN} --view albedo"));
    let ground = until(&mut desktop, "the ground", |shot| middle(shot)[1] > middle(shot)[2] + 9);
    // The first block in hand is grey stone.
    let is_stone = |shot: &Png| middle(shot)[2] > middle(&ground)[2] + 30;
    desktop.send("key b click 3 click 3 key z");
    until(&mut desktop, "the block", is_stone);

    let second = sandbox.command("my.voxray").output().unwrap();
    assert!(String::from_utf8_lossy(&second.stderr).contains("my.voxray is already open"));
    desktop.send("key ctrl+q");
    desktop.ends_with(0);
    let facts = info(&sandbox, "my.voxray");
    assert_eq!(json!([facts["voxels"], facts["corner"]]), json!([1, [0, 62, 0]]));

    let mut desktop = open(&sandbox, "my.voxray --view albedo");
    until(&mut desktop, "the block again", is_stone);
    desktop.send("key f");
    until(&mut desktop, "standing on it", |shot| (point(shot, "--eye").y - 64.62).abs() < 1e-6);
    desktop.send("key ctrl+q");
    desktop.ends_with(0);
    assert_eq!(info(&sandbox, "my.voxray")["player"]["walking"], true);
}

#[test]
fn a_stamp_is_exported_and_quitting_offers_to_keep_it() {
    let sandbox = Sandbox::new();
    let made = sandbox.command("export --from 0,0,0 --to 2,1,0 -o wall.vox").output().unwrap();
    assert!(made.status.success());
    let mut desktop = open(&sandbox, &format!("{PLAIN} {LOOKING_DOWN} --stamp wall.vox"));
    desktop.send("key 4 click 1 key 3 key r click 3 key 4 click 3 key x");
    desktop.wait_for_file("voxray-region-001.vox");
    assert_eq!(info(&sandbox, "voxray-region-001.vox")["size"], json!([1, 3, 1]));

    desktop.send("key ctrl+q key Escape");
    desktop.screenshot();
    desktop.send("key ctrl+q key Return");
    desktop.ends_with(0);
    assert_eq!(info(&sandbox, "voxray-world-001.voxray")["size"], json!([1, 2, 3]));
}

#[test]
fn a_model_is_built_beside_and_a_signal_keeps_the_edits_in_a_new_file() {
    let sandbox = Sandbox::with_model();
    let original = fs::read(sandbox.path("steps.vox")).unwrap();
    let made = sandbox.command("export --from 0,0,0 --to 0,1,0 -o post.vox").output().unwrap();
    assert!(made.status.success());
    let view = "--eye 6.5,9,1.5 --look-at 6.5,0,1.5 --view depth";
    let mut desktop = open(&sandbox, &format!("steps.vox {view} --stamp post.vox"));
    let floor = desktop.screenshot();
    desktop.send("click 3 key 1 click 3");
    until(&mut desktop, "the post", |shot| middle(shot) != middle(&floor));
    desktop.interrupt();
    desktop.ends_with(0);
    let kept = sandbox.command("export voxray-model-001.voxray -o all.vox").output().unwrap();
    assert!(kept.status.success());
    let facts = info(&sandbox, "all.vox");
    assert_eq!(json!([facts["voxels"], facts["size"]]), json!([43, [7, 4, 4]]));
    assert_eq!(fs::read(sandbox.path("steps.vox")).unwrap(), original);
}

/// Removes a block, if that can be done before the device is lost. The log tells which came first.
fn edit_and_lose_the_device(scene: &str, submissions: u32) -> Option<Sandbox> {
    let sandbox = Sandbox::new();
    // Only the end can save the edit.
    let options = format!("{scene} {PLAIN} {LOOKING_DOWN} --view albedo --set build.autosave=600");
    let mut desktop =
        Desktop::start(&sandbox, System::X11, &options, &format!("lost={submissions}"));
    desktop.focus();
    desktop.send("click 2 key b click 1 key F6");
    let log = desktop.ends_with(1);
    assert!(log.contains("device was lost (last pass"), "{log}");
    log.contains("Recording a tour").then_some(sandbox)
}

#[test]
fn a_lost_device_saves_the_world() {
    for (scene, file) in [("my.voxray", "my.voxray"), ("", "voxray-world-001.voxray")] {
        // A faster device needs more frames to outlast the click.
        let mut lifetimes = [40, 400, 4000, 40_000].into_iter();
        let sandbox =
            lifetimes.find_map(|submissions| edit_and_lose_the_device(scene, submissions));
        assert_eq!(info(&sandbox.expect("no input arrived"), file)["removed"], 1);
    }
}

#[test]
fn a_photograph_is_focused_by_a_click_and_its_command_makes_it_again() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("photo.toml"), "[photo]\nwidth = 40\nheight = 20\nsamples = 3").unwrap();
    let options = format!("{PLAIN} --eye 0,72,0 --look-at 10,62,0 --config photo.toml");
    let mut desktop = open(&sandbox, &options);
    desktop.send("key p");
    desktop.wait_for_menu();
    // Half of the way down from the middle, the ray is steeper by this slope.
    let slope = 30_f64.to_radians().tan() / 2.0;
    let expected = 200_f64.sqrt() / (1.0 + slope);
    desktop.send("mousemove 420 300 sleep 0.3 click 1 mousemove 420 301");
    let mut names = (1..).map(|number| format!("voxray-photo-{number:03}.png"));
    let photo = desktop.wait("the focus", |desktop| {
        let name = names.next().unwrap();
        desktop.send("key F2");
        desktop.wait("a photograph", |desktop| desktop.log().contains(&name).then_some(()));
        let photo = sandbox.png(&name);
        let focus = point(&photo, "--look-at").distance(point(&photo, "--eye"));
        ((focus - expected).abs() < 0.1).then_some(photo)
    });
    desktop.send("key ctrl+q");
    desktop.ends_with(0);

    assert!(photo.size == (40, 20) && photo.command.contains("--aperture"), "{}", photo.command);
    assert!(sandbox.command(&photo.command["voxray ".len()..]).status().unwrap().success());
    assert!(difference(&photo.bytes, &sandbox.png("picture.png").bytes) < 0.5);
}
