//! What is exported reads back as the same voxels.

use std::collections::HashMap;

use glam::{IVec3, Vec3};
use proptest::prelude::*;

use super::Export;
use crate::cells::{AIR, Block, Model, Region, Surface, blocks, colour};
use crate::scene::{Editor, Scene};
use crate::settings::Settings;
use crate::testing::seeded;

fn try_read(bytes: &[u8]) -> crate::Result<Scene> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Scene::open(file.path())
}

fn export(scene: &Scene, region: Region) -> crate::Result<Export> {
    Export::new(scene, &Settings::default(), region, |_, _| Ok(()))
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn scattered_voxels_keep_their_places_and_colours_across_models(
        voxels in prop::collection::hash_map([-300..300, -20..280, -9..9], any::<[u8; 3]>(), 1..60),
        is_turned in any::<bool>(),
    ) {
        let place = |[x, y, z]: [i32; 3]| IVec3::from(if is_turned { [z, y, x] } else { [x, y, z] });
        let mut model = Model::new();
        for (&cell, &bytes) in &voxels {
            let block = model.add_block(Block::matte(colour::from_srgb(bytes)));
            model.set(place(cell), block);
        }
        let scene = Scene::from_model(model);
        let file = export(&scene, scene.bounds()).unwrap().bytes;
        let read = try_read(&file).unwrap();
        let (table, mut found) = (read.blocks(), read.voxels(&Settings::default()));
        prop_assert_eq!(read.extent().voxels, voxels.len() as u64);
        for (cell, bytes) in voxels {
            let block = found.get(place(cell) - scene.bounds().min);
            prop_assert_eq!(table[usize::from(block)].colour, colour::from_srgb(bytes));
        }
        let independent = dot_vox::load_bytes(&file).unwrap();
        let fits = |size: dot_vox::Size| size.x.max(size.y).max(size.z) <= 256;
        prop_assert!(independent.models.iter().all(|model| fits(model.size)));
    }
}

#[test]
fn edited_terrain_keeps_its_blocks_apart_and_their_materials() {
    let (scene, settings) = (Scene::procedural(), Settings::default());
    let names = ["lamp", "gold", "red_glass", "polished_marble"];
    let built = (0..).zip(names).map(|(x, name)| (IVec3::new(x, 250, 0), blocks::id(name)));
    Editor::new(scene.clone(), &settings).set(built).unwrap();
    let region = Region::between(IVec3::new(-150, 0, -3), IVec3::new(150, 999, 3));
    let exported = export(&scene, region).unwrap();
    assert_eq!((exported.models, exported.merged_blocks), (2, 0));

    let read = try_read(&exported.bytes).unwrap();
    let (mut before, mut after) = (scene.voxels(&settings), read.voxels(&settings));
    let mut pairs = HashMap::new();
    for cell in region.cells().filter(|cell| cell.y < 256) {
        let found = after.get(cell - region.min);
        assert_eq!(*pairs.entry(before.get(cell)).or_insert(found), found, "at {cell}");
    }
    // Plants are left out.
    let (dropped, kept): (Vec<(&u16, &u16)>, Vec<_>) =
        pairs.iter().partition(|(_, found)| **found == AIR);
    assert!(dropped.iter().all(|(id, _)| **id == AIR || !scene.blocks()[**id as usize].is_cube()));
    assert_eq!(kept.len(), read.blocks().len() - blocks::standard().len());
    for id in names.map(blocks::id) {
        let (old, new) = (&scene.blocks()[id as usize], &read.blocks()[pairs[&id] as usize]);
        assert_eq!(old.surface, new.surface);
        assert!(new.emission.abs_diff_eq(old.emission, 0.1), "{}", new.emission);
    }
}

#[test]
fn a_cell_of_water_becomes_glass() {
    let (scene, settings) = (Scene::procedural(), Settings::default());
    let cell = scene.spot_camera(crate::Spot::Seabed, &settings).unwrap().eye.floor().as_ivec3();
    let read = try_read(&export(&scene, Region::sized(cell, IVec3::ONE)).unwrap().bytes).unwrap();
    let block = read.voxels(&settings).get(IVec3::ZERO);
    assert_eq!(read.blocks()[usize::from(block)].surface, Surface::Glass);
}

#[test]
fn blocks_beyond_the_palette_take_the_nearest_colour() {
    let mut model = Model::new();
    for x in 0..300 {
        let block = model.add_block(Block::matte(Vec3::splat(x as f32 / 300.0)));
        model.set(IVec3::X * x, block);
    }
    let scene = Scene::from_model(model);
    let exported = export(&scene, scene.bounds()).unwrap();
    assert_eq!((exported.voxels, exported.merged_blocks), (300, 45));
    let read = try_read(&exported.bytes).unwrap();
    let mut voxels = read.voxels(&Settings::default());
    assert_eq!(voxels.get(IVec3::X * 299), voxels.get(IVec3::X * 254));
}

#[test]
fn a_wide_model_with_a_full_palette_keeps_what_was_built_beside_it() {
    let mut model = Model::new();
    for x in 0..255 {
        let block = model.add_block(Block::matte(Vec3::splat(x as f32 / 255.0)));
        model.fill(IVec3::X * x * 100, IVec3::new(x * 100 + 1, 1, 2), block);
    }
    let scene = Scene::from_model(model);
    scene.set([-3, 700, 0], blocks::id("lamp")).unwrap();
    scene.set([-2, 700, 0], blocks::id("glass")).unwrap();
    let exported = export(&scene, scene.bounds()).unwrap();
    assert_eq!((exported.voxels, exported.merged_blocks), (512, 2));
    let read = try_read(&exported.bytes).unwrap();
    let at = |x| read.block(read.block_at([x, 700, 0], &Settings::default()).unwrap()).unwrap();
    assert!(at(0).emission.x > 9.0 && at(1).surface == Surface::Glass);
}

#[test]
fn empty_and_huge_regions_are_refused() {
    let refusal = |from: [i32; 3], to: [i32; 3]| {
        let region = Region::between(from, to);
        export(&Scene::procedural(), region).err().unwrap().to_string()
    };
    assert!(refusal([0, 255, 0], [9, 300, 9]).contains("no blocks"));
    assert!(refusal([i32::MIN; 3], [i32::MAX; 3]).contains("past the limit"));
}

#[test]
fn all_that_the_file_lacks_is_counted_and_a_plain_model_loses_nothing() {
    let scene = Scene::empty();
    scene.set([0, 0, 0], scene.add_block(Block::matte([0.5; 3])).unwrap()).unwrap();
    assert_eq!(export(&scene, scene.bounds()).unwrap().report(), "1 voxels in 1 model");

    let names = ["tuft", "tuft", "brick_stairs[facing=north]", "grass", "water"];
    (1..).zip(names).for_each(|(x, name)| scene.set([x, 0, 0], blocks::id(name)).unwrap());
    scene.set_marker(crate::Marker::new(crate::MarkerKind::Start, [1, 0, 0], 0.0)).unwrap();
    assert_eq!(
        export(&scene, scene.bounds()).unwrap().losses,
        [
            "plants and other blocks without bulk are left out (2)",
            "stairs, slabs and other shapes become cubes (1)",
            "textured blocks become flat colours (2)",
            "cells of water become glass (1)",
            "markers are left out (1)"
        ]
    );
}

#[test]
fn the_loss_of_media_and_of_poses_is_told() {
    use super::writer::{file, material, model};
    let poses = [1, 2].map(|colour| model([1; 3], &[[0, 0, 0, colour]]));
    let bytes = file(&[&poses[..], &[material(1, &[("_type", "_media")])]].concat());
    let document = crate::formats::tests::try_document(&bytes, false).unwrap();
    for pose in [0, 1] {
        let (posed, region) = (document.in_pose(pose), document.scene.bounds());
        let losses = posed.export(&Settings::default(), region, |_, _| Ok(())).unwrap().losses;
        assert!(losses[0].ends_with(&format!("pose {pose} of its 2 poses")), "{losses:?}");
        assert!(losses[1].starts_with("media") && losses.len() == 2, "{losses:?}");
    }
}
