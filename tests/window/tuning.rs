//! The race between ways to draw, which a CPU device runs only when asked.

use std::fs;
use std::path::PathBuf;

use crate::desktop::{Desktop, System};
use crate::sandbox::Sandbox;

const OPTIONS: &str = "steps.vox --set sky.model=uniform";
const NEWS: &str = "Fastest on this device: ";

fn open<'a>(sandbox: &'a Sandbox, options: &str) -> Desktop<'a> {
    let options = format!("{OPTIONS} {options}");
    let mut desktop = Desktop::start_with(sandbox, System::X11, &options, &[("VOXRAY_RACE", "1")]);
    desktop.focus();
    desktop.wait_for_picture();
    desktop
}

/// The winners, as `key=value` with a space between.
fn race(sandbox: &Sandbox, options: &str) -> String {
    let mut desktop = open(sandbox, options);
    let winners = desktop.wait("the end of the race", |desktop| {
        Some(desktop.log().split_once(NEWS)?.1.split_once('\n')?.0.to_owned())
    });
    let command = desktop.screenshot().command;
    assert!(winners.split(' ').all(|winner| command.contains(winner)), "{winners}: {command}");
    desktop.send("key ctrl+q");
    desktop.ends_with(0);
    winners
}

fn record(sandbox: &Sandbox) -> PathBuf {
    let mut files = fs::read_dir(sandbox.remembered().parent().unwrap()).unwrap();
    files.next().expect("the winners were not saved").unwrap().path()
}

#[test]
fn the_first_start_finds_the_fastest_way_and_later_ones_remember_it() {
    let sandbox = Sandbox::with_model();
    let winners = race(&sandbox, "");
    let (path, saved) = (record(&sandbox), fs::read_to_string(record(&sandbox)).unwrap());
    assert_eq!(winners.contains("tracing=query"), saved.contains("tracing = \"query\""));

    // A race would not be over by the first picture, so these can only come from the file.
    let loser = saved.replace("\"query\"", "\"pipeline\"").replace("\"on\"", "\"off\"");
    fs::write(&path, &loser).unwrap();
    let mut desktop = open(&sandbox, "");
    for _ in 0..3 {
        let command = desktop.screenshot().command;
        assert!(command.contains("tracing=pipeline") && command.contains("subsample=off"));
    }
    desktop.send("key ctrl+q");
    assert!(!desktop.ends_with(0).contains(NEWS));

    // What follows needs two ways to trace, or there is no race.
    if !sandbox.has_ray_queries() {
        return;
    }
    fs::write(&path, &loser[..loser.len() - 4]).unwrap();
    assert!(race(&sandbox, "--set render.subsample=on").ends_with("render.subsample=on"));
    let saved = fs::read_to_string(&path).unwrap();
    assert!(!saved.contains("tracing = \"auto\"") && saved.contains("subsample = \"auto\""));
}
