//! A small fight, from placing the figures to the end screen.

use std::fs;

use crate::building::{PLAIN, info};
use crate::desktop::{Desktop, SCREEN};
use crate::sandbox::Sandbox;

/// How many pixels of the window's upper half have the amber of the victory's title.
fn amber(desktop: &Desktop) -> usize {
    let screen = desktop.screen(480, SCREEN.1 / 2);
    screen.chunks(3).filter(|pixel| *pixel == [255, 190, 92]).count()
}

#[test]
fn a_skeleton_is_placed_fought_and_beaten_and_the_fight_starts_again() {
    let sandbox = Sandbox::new();
    let view = "--eye 0.5,63.62,0.5 --look-at 5.5,62,0.5";
    let options = format!("my.voxray {PLAIN} {view} --set game.ferocity=0.5");
    let mut desktop = Desktop::open(&sandbox, &options, "");
    // The first click may only take the mouse, and later ones replace the same skeleton.
    desktop.wait("the skeleton", |desktop| {
        desktop.send("key 5 sleep 0.2 click 3 sleep 3");
        info(&sandbox, "my.voxray")["markers"].get(0).map(drop)
    });
    desktop.send("key g");
    desktop.wait("the victory", |desktop| {
        desktop.send("click 1");
        (amber(desktop) > 300).then_some(())
    });
    desktop.wait("another fight", |desktop| {
        desktop.send("key Return");
        (amber(desktop) == 0).then_some(())
    });
    desktop.send("key ctrl+q");
    assert!(!desktop.ends_with(0).contains("ALSA"));
    let facts = info(&sandbox, "my.voxray");
    assert_eq!((&facts["format"], &facts["markers"][0]["kind"]), (&3.into(), &"enemy".into()));
    let remembered = fs::read_to_string(sandbox.remembered()).unwrap_or_default();
    assert!(!remembered.contains("game"), "{remembered}");
}
