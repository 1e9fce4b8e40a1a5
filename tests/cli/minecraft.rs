//! Schematics, packs and worlds.

use std::collections::BTreeMap;

use fastnbt::{ByteArray, nbt};
use serde_json::json;

use crate::sandbox::Sandbox;
use crate::support::is_refused;

/// A slab, a block of a mod and a poppy, in a row along X. Its ending says nothing.
fn with_build() -> Sandbox {
    let states = ["minecraft:oak_slab", "mod:tin_block", "minecraft:poppy"];
    let palette: BTreeMap<_, _> = states.into_iter().zip(0..).collect();
    let root = nbt!({
        "Width": 3_i16, "Height": 1_i16, "Length": 1_i16,
        "Palette": palette, "BlockData": ByteArray::new(vec![0, 1, 2]),
    });
    let sandbox = Sandbox::new();
    sandbox.write("row.dat", fastnbt::to_bytes(&root).unwrap());
    sandbox
}

#[test]
fn a_schematic_is_described_rendered_and_exported() {
    let sandbox = with_build();
    let facts = |name| -> serde_json::Value {
        serde_json::from_str(&sandbox.run(&format!("info {name} --json"))).unwrap()
    };
    let row = facts("row.dat");
    assert_eq!([&row["voxels"], &row["size"]], [&json!(3), &json!([3, 1, 1])]);
    assert_eq!(row["unknown_blocks"], json!(["mod:tin_block"]));
    let told = sandbox.command("export row.dat -o row.vox").output().unwrap().stderr;
    assert!(String::from_utf8(told).unwrap().contains("warning: plants and other blocks"));
    assert_eq!(facts("row.vox")["voxels"], 2);
    sandbox.run(
        "render row.dat --size 3x3 --frames 1 --view depth -o depth.exr --fov 1 \
         --eye 0.5,4,0.51 --look-at 0.5,0,0.5 --set indirect.enabled=false",
    );
    assert!((sandbox.exr("depth.exr").1[4][0] - 3.5).abs() < 0.01);
}

#[test]
fn a_missing_pack_and_a_dimension_of_a_schematic_are_refused() {
    let sandbox = with_build();
    is_refused(&mut sandbox.command("info row.dat --pack gone.zip"), 1, &["gone.zip"]);
    is_refused(&mut sandbox.command("info row.dat --pack row.dat"), 1, &["no zip file"]);
    is_refused(
        &mut sandbox.command("info row.dat --dimension end"),
        2,
        &["only a Minecraft world"],
    );
    is_refused(&mut sandbox.command("info ."), 1, &["holds no Minecraft world"]);
}

#[test]
fn a_pointer_or_a_page_is_named_wherever_a_file_is_read() {
    let sandbox = with_build();
    for (content, what) in [
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0a1b\n", "git lfs pull"),
        ("\n<!doctype html>\n<title>Sign in</title>", "a web page"),
    ] {
        for (name, command) in [
            ("a.schem", "info a.schem"),
            ("a.zip", "info a.zip"),
            ("a.voxray", "info a.voxray"),
            ("r.0.0.mca", "render r.0.0.mca -o a.png"),
            ("pack.zip", "info row.dat --pack pack.zip"),
            ("a.toml", "settings --config a.toml"),
            ("a.toml", "render row.dat --tour a.toml -o a.png"),
            ("a.hdr", "render row.dat --sky a.hdr -o a.png"),
            ("a.exr", "join a.exr -o a.png"),
        ] {
            sandbox.write(name, content);
            is_refused(&mut sandbox.command(command), 1, &[name, what]);
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_ends_a_long_load() {
    use std::process::{Command, Stdio};
    use std::time::Instant;

    // No fence is like the one beside it, so one chunk alone takes many seconds to mesh.
    let arms = "[north=true,east=true,south=true,west=true]";
    let palette = BTreeMap::from(
        ["oak", "birch"].map(|it| (format!("{it}_fence{arms}"), i32::from(it == "oak"))),
    );
    let cells = (0..32 * 32 * 256).map(|at: i32| ((at ^ at >> 5 ^ at >> 10) & 1) as i8);
    let root = nbt!({
        "Width": 32_i16, "Height": 256_i16, "Length": 32_i16,
        "Palette": palette, "BlockData": ByteArray::new(cells.collect()),
    });
    let sandbox = Sandbox::new();
    sandbox.write("fences.schem", fastnbt::to_bytes(&root).unwrap());
    let mut command = sandbox.command("render fences.schem --size 8x8 --frames 1 -o a.png");
    let render = command.stderr(Stdio::piped()).spawn().unwrap();
    crate::sandbox::wait_for("signals to be caught", || {
        let mut threads =
            std::fs::read_dir(format!("/proc/{}/task", render.id())).unwrap().flatten();
        threads.find(|it| {
            std::fs::read_to_string(it.path().join("comm"))
                .is_ok_and(|name| name.contains("ctrl-c"))
        })
    });
    std::thread::sleep(std::time::Duration::from_secs(2));
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill {}", render.id())])
            .status()
            .unwrap()
            .success()
    );
    let (signalled, output) = (Instant::now(), render.wait_with_output().unwrap());
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && log.contains("interrupted"), "{log}");
    assert!(signalled.elapsed().as_secs() < 5 && sandbox.list("") == ["fences.schem"]);
}

#[test]
fn an_entity_is_counted_and_drawn_with_its_shadow_until_it_is_switched_or_cut_off() {
    let palette = BTreeMap::from([("minecraft:white_concrete", 0)]);
    let entities = [
        nbt!({ "Id": "minecraft:block_display", "Pos": [2.0, 3.0, 2.0], "block_state": { "Name": "stone" } }),
        nbt!({ "Id": "minecraft:marker", "Pos": [0.0, 1.0, 0.0] }),
    ];
    let root = nbt!({
        "Width": 9_i16, "Height": 1_i16, "Length": 9_i16,
        "Palette": palette, "BlockData": ByteArray::new(vec![0; 81]), "Entities": entities.to_vec(),
    });
    let sandbox = Sandbox::new();
    sandbox.write("yard.schem", fastnbt::to_bytes(&root).unwrap());
    let facts: serde_json::Value =
        serde_json::from_str(&sandbox.run("info yard.schem --json")).unwrap();
    assert_eq!(facts["entities"], json!({ "minecraft:block_display": 1 }));
    assert_eq!(facts["not_drawn"], json!({ "minecraft:marker": 1 }));

    let middle = |options: &str| {
        sandbox.run(&format!("render yard.schem --size 3x3 --frames 2 --fov 1 -o a.exr {options}"));
        sandbox.exr("a.exr").1[4][0]
    };
    let depth = |change| {
        middle(&format!("--view depth --eye 2.5,9,2.51 --look-at 2.5,0,2.5 --set {change}"))
    };
    let depths = ["scene.entities=true", "scene.entities=false", "scene.height_limit=3"].map(depth);
    assert_eq!(depths.map(f32::round), [5.0, 8.0, 8.0]);
    let under = "--eye 2.5,2,2.51 --look-at 2.5,0,2.5 --set sun.elevation=90 --set sky.model=uniform --set sky.radiance=0";
    let [shaded, lit] =
        [true, false].map(|it| middle(&format!("{under} --set scene.entities={it}")));
    assert!(shaded < 0.2 * lit, "{shaded} {lit}");
}
