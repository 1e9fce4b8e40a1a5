//! Boxes cut out of scenes, and overviews of worlds.

use crate::sandbox::Sandbox;
use crate::support::is_refused;

const POSITIONS: &str = "--size 48x48 --frames 1 --view position --set scene.ground=false -o p.exr";

/// The positions that the pixels show, but for misses.
fn seen(sandbox: &Sandbox) -> Vec<[f32; 3]> {
    sandbox.exr("p.exr").1.into_iter().filter(|it| *it != [0.0; 3]).collect()
}

#[test]
fn only_the_box_of_a_world_or_a_model_is_shown_and_it_fills_the_picture() {
    let sandbox = Sandbox::with_model();
    for (scene, from, to) in
        [("", [-5010, 30, 7], [-4990, 255, 30]), ("steps.vox", [2, 0, 0], [3, 9, 1])]
    {
        let [first, second] = [to, from].map(|[x, y, z]| format!("{x},{y},{z}"));
        sandbox.run(&format!("render {scene} --from {first} --to {second} {POSITIONS}"));
        let seen = seen(&sandbox);
        let is_within = |point: &[f32; 3]| {
            (0..3)
                .all(|axis| (from[axis] as f32 - 0.1..to[axis] as f32 + 1.1).contains(&point[axis]))
        };
        assert!(seen.len() > 48 * 48 / 8 && seen.iter().all(is_within), "{scene}: {}", seen.len());
    }
}

#[test]
fn a_picture_of_a_box_on_a_stage_records_the_box() {
    let sandbox = Sandbox::new();
    sandbox.run("render --from 0,50,0 --to 9,200,9 --stage sky --size 16x16 --frames 1 -o a.png");
    let command = sandbox.png("a.png").command;
    assert!(command.contains("--from 0,50,0 --to 9,200,9"), "{command}");
    sandbox.run(command.trim_start_matches("voxray "));
    let [first, again] = ["a.png", "picture.png"].map(|name| sandbox.png(name).bytes);
    assert!(crate::sandbox::difference(&first, &again) < 1.0);
}

#[test]
fn an_angle_on_a_world_shows_a_stretch_of_its_land() {
    let sandbox = Sandbox::new();
    for projection in ["orthographic", "perspective"] {
        let small = "--set world.radius=4 --set horizon.enabled=false";
        sandbox.run(&format!("render --angle 45,50 --projection {projection} {small} {POSITIONS}"));
        let along = Vec::from_iter(seen(&sandbox).iter().map(|point| point[0]));
        let width = along.iter().fold(f32::MIN, |a, &b| a.max(b))
            - along.iter().fold(f32::MAX, |a, &b| a.min(b));
        assert!(along.len() > 48 * 48 * 3 / 4 && width > 40.0, "{projection}: {width}");
    }
}

#[test]
fn a_box_that_is_half_given_empty_or_endless_is_refused() {
    let sandbox = Sandbox::with_model();
    for (options, cause) in [
        ("--from 0,0,0", "--to"),
        ("--from 0,0 --to 1,1,1", "three numbers"),
        ("--from 0,0,0 --to 9,99,9 --spot cave", "--spot"),
        ("steps.vox --from 10,10,10 --to 20,20,20", "no blocks"),
        ("--from -900000,0,-900000 --to 900000,9,900000", "too large"),
    ] {
        is_refused(&mut sandbox.command(&format!("render {options} -o a.png")), 2, &[cause]);
    }
}
