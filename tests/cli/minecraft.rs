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
