//! Saved worlds and `voxray export`.

use std::fs;

use serde_json::{Value, json};

use crate::sandbox::{SMALL_WORLD, Sandbox};
use crate::support::is_refused;

/// A row of blocks along -X at height 251, a stamped one at (0, 252, 0), and a hole in the rock.
const WORLD: &[u8] = include_bytes!("../fixtures/version-1.voxray");

fn with_world() -> Sandbox {
    let sandbox = Sandbox::with_model();
    sandbox.write("my.voxray", WORLD);
    sandbox
}

fn info(sandbox: &Sandbox, name: &str) -> Value {
    sandbox.run(&format!("info {name} --json")).parse().unwrap()
}

#[test]
fn info_and_render_read_a_saved_world_and_leave_it_alone() {
    let sandbox = with_world();
    let facts = info(&sandbox, "my.voxray");
    assert_eq!([&facts["voxels"], &facts["size"]], [&json!(51), &json!([51, 2, 1])]);
    assert_eq!([&facts["removed"], &facts["generator"]["world.seed"]], [1, 7]);

    let render = format!("render my.voxray --size 9x9 --frames 1 --view depth {SMALL_WORLD}");
    sandbox.run(&format!("{render} --eye -0.5,255,0.5 --look-at -0.5,0,0.5 -o depth.exr"));
    assert!((sandbox.exr("depth.exr").1[4 * 9 + 4][0] - 3.0).abs() < 1e-3);
    sandbox.run(&format!("{render} -o last.png"));
    let command = sandbox.png("last.png").command;
    assert!(command.contains("--eye -8.5,253.62,0.1") && command.contains("seed=7"), "{command}");
    sandbox.run(command.strip_prefix("voxray ").unwrap());
    assert_eq!(fs::read(sandbox.path("my.voxray")).unwrap(), WORLD);
}

#[test]
fn damaged_and_newer_worlds_are_refused_and_untouched() {
    let sandbox = Sandbox::new();
    let changed = |index: usize, byte| [&WORLD[..index], &[byte], &WORLD[index + 1..]].concat();
    for (content, cause) in [
        (WORLD[..WORLD.len() / 2].to_vec(), "damaged"),
        (changed(100, 0xff), "checksum"),
        (changed(8, 4), "newer voxray"),
        (Vec::new(), "empty"),
        (b"my notes".to_vec(), "not a saved world"),
    ] {
        sandbox.write("bad.VOXRAY", &content);
        for command in ["", "info", "render -o out.png", "export -o out.vox"] {
            let mut command = sandbox.command(&format!("{command} bad.VOXRAY"));
            is_refused(&mut command, 1, &["bad.VOXRAY", cause]);
        }
        assert_eq!(fs::read(sandbox.path("bad.VOXRAY")).unwrap(), content);
        assert_eq!(sandbox.list(""), ["bad.VOXRAY"]);
    }
}

#[test]
fn mistakes_create_and_change_nothing() {
    let sandbox = with_world();
    for (words, status, cause) in [
        ("my.voxray --set world.seed=8", 2, "the saved world has world.seed = 7"),
        ("render my.voxray -o a.png --set terrain.ruins=1", 2, "terrain.ruins = 0.4"),
        ("render new.voxray -o a.png", 1, "new.voxray"),
        ("no/new.voxray", 1, "does not exist"),
        ("--stamp my.voxray", 1, "my.voxray"),
        ("export -o a.vox", 2, "--from"),
        ("export -o a.vox --from 0,0,0", 2, "--to"),
        ("export -o a.vox --from 0,0,0 --to 1e10,0,0", 2, "within"),
        ("export -o a.vox --from 0,0,0 --to 9999,255,9999", 2, "past the limit"),
        ("export -o a.vox --from 0,255,0 --to 1,255,1", 2, "no blocks"),
        ("export steps.vox -o my.voxray", 2, "must end in .vox"),
        ("export steps.vox -o ./steps.vox", 2, "the scene itself"),
    ] {
        is_refused(&mut sandbox.command(words), status, &[cause]);
    }
    // Other systems always have a display.
    if cfg!(target_os = "linux") {
        is_refused(&mut sandbox.command("new.voxray"), 1, &["display"]);
    }
    assert_eq!(sandbox.list(""), ["my.voxray", "steps.vox"]);
}

#[test]
fn export_writes_models_regions_and_builds() {
    let sandbox = with_world();
    for (words, voxels, size, models) in [
        ("steps.vox", 40, [4, 4, 4], 1),
        ("steps.vox --from 3,9,9 --to 3,-9,-9", 16, [1, 4, 4], 1),
        ("my.voxray --from -99,251,-1 --to 99,255,1", 51, [51, 2, 1], 1),
        ("my.voxray --from 4,1,-6 --to 6,3,-4", 26, [3, 3, 3], 1),
        ("--from -300,0,0 --to 299,1,2", 3600, [600, 2, 3], 3),
    ] {
        let summary = sandbox.run(&format!("export {words} -o out.vox"));
        assert!(summary.starts_with(&format!("out.vox: {voxels} voxels in {models} model")));
        let facts = info(&sandbox, "out.vox");
        assert_eq!(json!([facts["voxels"], facts["size"]]), json!([voxels, size]), "{words}");
    }
    sandbox.run("export my.voxray -o all.vox");
    assert_eq!(info(&sandbox, "all.vox")["size"], json!([56, 251, 6]));
}

#[test]
fn a_world_on_a_model_needs_that_model_and_never_replaces_it() {
    let sandbox = Sandbox::with_model();
    sandbox.write("my.voxray", include_bytes!("../fixtures/version-3.voxray"));
    for command in ["", "info", "render -o out.png", "export -o out.vox"] {
        let mut command = sandbox.command(&format!("{command} my.voxray"));
        is_refused(&mut command, 1, &["my.voxray: its edits lie on row.vox", "one folder"]);
    }
    fs::rename(sandbox.path("steps.vox"), sandbox.path("row.vox")).unwrap();
    let facts = info(&sandbox, "my.voxray");
    assert_eq!(
        json!([facts["source"], facts["format"], facts["voxels"]]),
        json!(["row.vox", 3, 2])
    );
    assert!(facts["warnings"][0].as_str().unwrap().starts_with("row.vox has changed"));
    is_refused(&mut sandbox.command("export my.voxray -o row.vox"), 2, &["source of the saved"]);
    sandbox.run("export my.voxray -o all.vox");
    // The highest edit is 700 above the model's origin, and this model has that at height 2.
    assert_eq!(info(&sandbox, "all.vox")["size"][1], 703);
}
