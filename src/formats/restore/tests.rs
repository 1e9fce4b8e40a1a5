//! Edits on models and on Minecraft's scenes come back whole.

use std::fs;
use std::path::{Path, PathBuf};

use fastnbt::{ByteArray, nbt};
use glam::{DVec3, IVec2, IVec3};
use proptest::prelude::*;

use crate::cells::{AIR, blocks};
use crate::formats::export::writer;
use crate::formats::minecraft::testing::{nbt_file, png, write, zipped};
use crate::formats::minecraft::writer::{chunk, deflated, region};
use crate::formats::saved::Player;
use crate::formats::saved::WorldFile;
use crate::scene::Editor;
use crate::testing::seeded;
use crate::{Block, Document, Marker, MarkerKind, Opener, Region, Result, Settings};

const PLAYER: Player =
    Player { eye: DVec3::new(3.0, 20.0, 5.0), yaw: 1.0, pitch: 0.0, walking: true };

/// A row along X in the colours 1 to 3, whose first `gap` cells are empty.
fn model(gap: usize) -> Vec<u8> {
    writer::file(&[writer::model([3, 1, 1], &[[0, 0, 0, 1], [1, 0, 0, 2], [2, 0, 0, 3]][gap..])])
}

fn schematic(states: [&str; 2]) -> Vec<u8> {
    let palette: std::collections::BTreeMap<_, _> = states.into_iter().zip(0..).collect();
    nbt_file(&nbt!({
        "Width": 2_i16, "Height": 1_i16, "Length": 1_i16,
        "Palette": palette, "BlockData": ByteArray::new(vec![0, 1]),
    }))
}

/// Grass of a swamp up to height 3, in the Nether, over `rock`.
fn write_world(folder: &Path, rock: &'static str) -> PathBuf {
    let state = |cell: IVec3| [rock, "grass_block", "air"][(cell.y - 2).clamp(0, 2) as usize];
    let chunk = deflated(&chunk(IVec2::ZERO, 3953, 0..=0, "minecraft:swamp", state));
    write(folder, "My World/DIM-1/region/r.0.0.mca", &region([(IVec2::ZERO, chunk)], 1));
    folder.join("My World")
}

fn read(path: impl AsRef<Path>) -> Result<Document> {
    Opener::default().read(path)
}

fn save(document: &Document, path: PathBuf) -> PathBuf {
    WorldFile::claim(&path).unwrap().save(&document.to_saved(PLAYER).unwrap()).unwrap();
    path
}

fn id_at(document: &Document, cell: impl Into<IVec3>) -> u16 {
    document.scene.block_at(cell, &Settings::default()).unwrap()
}

fn block_at(document: &Document, cell: impl Into<IVec3>) -> Block {
    document.scene.block(id_at(document, cell)).unwrap()
}

/// With a textured stair high up, the model's last colour far below 0, a hole and a marker.
fn edited_model(folder: &Path) -> Document {
    let document = read(write(folder, "row.vox", &model(0))).unwrap();
    document.scene.set([1, 700, 0], blocks::id("brick_stairs[facing=west]")).unwrap();
    document.scene.set([-40, 0, 0], id_at(&document, [2, 0, 0])).unwrap();
    document.scene.set([1, 0, 0], AIR).unwrap();
    document.scene.set_marker(Marker::new(MarkerKind::Start, [2, 1, 0], 0.5)).unwrap();
    document
}

/// `shift` is how far the model's cells have moved along X.
fn assert_has_the_edits(document: &Document, shift: i32) {
    assert_eq!(block_at(document, [1 + shift, 700, 0]).name, "brick_stairs[facing=west]");
    assert_eq!(id_at(document, [-40 + shift, 0, 0]), id_at(document, [2 + shift, 0, 0]));
    assert!(id_at(document, [1 + shift, 0, 0]) == AIR && id_at(document, [2 + shift, 0, 0]) != AIR);
    assert_eq!(
        document.scene.start(),
        Some(Marker::new(MarkerKind::Start, [2 + shift, 1, 0], 0.5))
    );
}

#[test]
fn the_file_of_version_3_opens_on_its_model_in_any_folder() {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/version-3.voxray");
    let folder = tempfile::tempdir().unwrap();
    if std::env::var_os("VOXRAY_REPIN").is_some() && !fixture.exists() {
        fs::copy(save(&edited_model(folder.path()), folder.path().join("a.voxray")), &fixture)
            .unwrap();
    }
    let path = write(folder.path(), "sent/my.voxray", &fs::read(fixture).unwrap());
    let refusal = read(&path).unwrap_err().to_string();
    assert!(
        refusal.contains("my.voxray: its edits lie on row.vox, which is not beside"),
        "{refusal}"
    );

    write(folder.path(), "sent/row.vox", &model(0));
    let document = read(&path).unwrap();
    assert_has_the_edits(&document, 0);
    assert_eq!(
        document.scene.warnings(),
        [""; 0],
        "a fingerprint must stay the same in every release"
    );
}

#[test]
fn a_changed_model_is_named_and_the_edits_stay_on_its_voxels() {
    let folder = tempfile::tempdir().unwrap();
    let path = save(&edited_model(folder.path()), folder.path().join("my.voxray"));
    write(folder.path(), "row.vox", &model(1));
    let document = read(&path).unwrap();
    assert!(
        document.scene.warnings()[0].starts_with("row.vox has changed"),
        "{:?}",
        document.scene.warnings()
    );
    assert_has_the_edits(&document, -1);

    let again = read(save(&document, path)).unwrap();
    assert!(again.scene.warnings().is_empty());
    assert_has_the_edits(&again, -1);
}

#[test]
fn a_source_in_another_folder_is_found_though_the_file_names_none() {
    let (theirs, folder) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let home = theirs.path().join("anna");
    let path = save(&edited_model(&home), folder.path().join("my.voxray"));
    assert!(!String::from_utf8_lossy(&fs::read(&path).unwrap()).contains("anna"));
    let renamed = folder.path().join("renamed.voxray");
    fs::rename(path, &renamed).unwrap();
    let document = read(&renamed).unwrap();
    assert_has_the_edits(&document, 0);

    fs::rename(home.join("row.vox"), theirs.path().join("row.vox")).unwrap();
    let refusal = read(&renamed).unwrap_err().to_string();
    assert!(refusal.contains("no longer at") && refusal.contains("anna"), "{refusal}");
    fs::remove_file(document.to_saved(PLAYER).unwrap().note_for(&renamed).unwrap().0).unwrap();
}

#[test]
fn a_minecraft_world_keeps_its_dimension_its_player_and_the_tints_of_picked_blocks() {
    let folder = tempfile::tempdir().unwrap();
    let document =
        Opener::default().in_dimension("nether").read(write_world(folder.path(), "stone")).unwrap();
    let grass = block_at(&document, [8, 3, 8]);
    document.scene.set([8, -60, 8], id_at(&document, [8, 3, 8])).unwrap();
    let path = save(&document, folder.path().join("my.voxray"));
    let again = read(&path).unwrap();
    assert!(grass.tint != glam::Vec3::ONE && block_at(&again, [8, -60, 8]) == grass);
    assert_eq!((again.dimension(), again.player()), (document.dimension(), Some(PLAYER)));
    assert!(
        again.scene.warnings().is_empty() && block_at(&again, [0, 0, 0]).name.ends_with("stone")
    );

    write_world(folder.path(), "dirt");
    let changed = read(&path).unwrap();
    assert!(changed.scene.warnings()[0].starts_with("My World has changed"));
    assert_ne!(changed.fingerprint(), again.fingerprint());
}

#[test]
fn stamped_and_own_blocks_of_a_schematic_wear_the_packs_that_it_is_opened_with() {
    let folder = tempfile::tempdir().unwrap();
    write(
        folder.path(),
        "pack/assets/minecraft/textures/block/oak_planks.png",
        &png(1, &[[0, 0, 255, 255]]),
    );
    let opener = Opener::with_packs([folder.path().join("pack")]).unwrap();
    let house = write(folder.path(), "house.schem", &schematic(["stone", "oak_slab"]));
    let stairs =
        write(folder.path(), "stairs.schem", &schematic(["oak_stairs[facing=east]", "poppy"]));
    let document = opener.read(house).unwrap();
    let mut editor = Editor::new(document.scene.clone(), &Settings::default());
    editor.stamp(&opener.open_stamp(&stairs).unwrap(), IVec3::Y, 1).unwrap();
    let again = opener.read(save(&document, folder.path().join("my.voxray"))).unwrap();
    let blocks = |document: &Document| {
        let cells = Region::between([-1, 0, -1], [1, 1, 1]).cells();
        Vec::from_iter(cells.map(|cell| block_at(document, cell)).filter(|it| it.name != "air"))
    };
    assert!(blocks(&document).len() == 4 && blocks(&again) == blocks(&document));
    let blue = |block: &&Block| block.colour.z > 0.9 && block.colour.x < 0.01;
    assert_eq!(blocks(&again).iter().filter(blue).count(), 2);
}

#[test]
fn one_of_several_models_in_a_zip_is_told_from_the_others_and_found_again() {
    let folder = tempfile::tempdir().unwrap();
    let pack = |first: usize| {
        write(
            folder.path(),
            "all.zip",
            &zipped(&[("a/row.vox", &model(first)), ("b/row.vox", &model(1))]),
        )
    };
    let open = |zip: &Path, name| read(zip.join(name)).unwrap();
    let [first, second] = ["a/row.vox", "b/row.vox"].map(|name| open(&pack(0), name));
    assert_ne!(first.fingerprint(), second.fingerprint());
    let again = read(save(&second, folder.path().join("my.voxray"))).unwrap();
    assert!(again.scene.warnings().is_empty() && again.scene.extent().voxels == 2);
    assert_ne!(open(&pack(2), "a/row.vox").fingerprint(), first.fingerprint());
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn any_edits_on_a_model_read_back_exactly(
        cells in prop::collection::vec(([-300..300, 0..600, -20..20], any::<prop::sample::Index>()), 0..60),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let document = read(write(folder.path(), "row.vox", &model(0))).unwrap();
        document.scene.add_block(Block::glass([0.2, 0.4, 0.9], 1.3)).unwrap();
        for (cell, block) in &cells {
            document.scene.set(*cell, block.index(document.scene.blocks().len()) as u16).unwrap();
        }
        let again = read(save(&document, folder.path().join("my.voxray"))).unwrap();
        for cell in cells.iter().map(|it| it.0).chain([[0, 0, 0], [2, 0, 0]]) {
            prop_assert_eq!(block_at(&again, cell), block_at(&document, cell));
        }
    }
}
