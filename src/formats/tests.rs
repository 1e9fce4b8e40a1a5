//! What holds for every format, and helpers for the tests of each.

use std::io::Cursor;

use glam::IVec3;
use proptest::prelude::*;

use super::fault::Fault;
use super::reader::read;
use super::{Document, limits, minecraft, qb, slab6};
use crate::cells::{Block, Region};
use crate::scene::Scene;
use crate::settings::Settings;
use crate::testing::{corrupt, corruptions, seeded};

pub(super) fn try_document(bytes: &[u8], is_named_qb: bool) -> Result<Document, Fault> {
    read(Cursor::new(bytes), bytes.len() as u64, if is_named_qb { "a.qb" } else { "a.vox" })
        .map(Document::of_import)
}

pub(super) fn try_read_as(bytes: &[u8], is_named_qb: bool) -> Result<Scene, Fault> {
    try_document(bytes, is_named_qb).map(|document| document.scene)
}

pub(super) fn try_read(bytes: &[u8]) -> Result<Scene, Fault> {
    try_read_as(bytes, false)
}

#[track_caller]
pub(super) fn assert_refused(bytes: &[u8], cause: &str) {
    let message = try_read(bytes).unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

pub(super) fn block_at(scene: &Scene, cell: [i32; 3]) -> Block {
    scene.block(scene.block_at(cell, &Settings::default()).unwrap()).unwrap()
}

#[test]
fn what_is_no_model_is_named_for_what_it_is() {
    assert_refused(b"", "empty");
    for (bytes, what) in [
        (&b"\x89PNG\r\n\x1a\n and so on, and so on"[..], "a picture"),
        (b"\xEF\xBB\xBF\n<!DOCTYPE html><title>Download</title>", "a web page"),
        (b"<?xml version=\"1.0\"?>\n<HTML>", "a web page"),
        (b"QB 2\x01\0 and so on", "(.qbt); export it"),
        (b"Rar!\x1a\x07\x01\0", "unpack it"),
        (b"Dear reader,", "\"Dear rea\" at byte 0, as no format does"),
    ] {
        assert_refused(bytes, what);
    }
    let pointer = b"version https://git-lfs.github.com/spec/v1\noid sha256:0a1b\nsize 1128\n";
    for is_named_qb in [false, true] {
        assert!(try_read_as(pointer, is_named_qb).unwrap_err().to_string().contains("Git LFS"));
        let huge = read(Cursor::new(b"VOX "), limits::FILE_BYTES + 1, "a.vox");
        assert!(huge.map(drop).unwrap_err().to_string().contains("past the limit"));
    }
}

#[test]
fn a_model_is_found_in_a_zip_and_one_of_several_is_named_by_its_path() {
    use minecraft::testing::{write, zipped};
    let folder = tempfile::tempdir().unwrap();
    let model = |voxels: usize| slab6::tests::file([voxels as i32, 1, 1], &vec![1; voxels]);
    let opened = |name: &str, files: &[(&str, &[u8])]| {
        write(folder.path(), "a.zip", &zipped(files));
        let scene = Scene::open(folder.path().join(name)).map_err(|it| it.to_string())?;
        Ok::<_, String>(scene.extent().voxels)
    };
    let (two, three) = (model(2), model(3));
    let one =
        [("Get\\It\\HOUSE.VOX", &two[..]), ("__MACOSX/Get/._HOUSE.VOX", b""), ("read me.txt", b"")];
    assert_eq!(opened("a.zip", &one), Ok(2));
    let both = [("x/barn.vox", &two[..]), ("x/Mill.vox", &three)];
    assert_eq!(opened("a.zip/x/mill.vox", &both), Ok(3));
    for (name, files, cause) in [
        ("a.zip", &both[..], "several models"),
        ("a.zip/x/shed.vox", &both, "no such thing"),
        ("a.zip", &[("p/assets/minecraft/a.png", b"")], "--pack"),
        ("a.zip", &[("inner.zip", b"")], "further archives"),
        ("a.zip", &[], "holds no model"),
        ("a.zip", &[("a.vox", b"version https://git-lfs.github.com")], "Git LFS"),
        ("a.zip", &[("a.vox", &vec![0; 130 << 20])], "MiB in a zip"),
    ] {
        let refusal = opened(name, files).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_corrupt_slab6_or_qubicle_file_is_refused_with_a_place_or_read_soundly(
        format in 0..3, edits in corruptions(),
    ) {
        let colours = (0..24).map(|index| [index / 5 * 50, 0, 9, index % 11 * 20]).collect();
        let matrix = (Region::between([-1, 0, 3], [0, 2, 6]), colours);
        let bytes = match format {
            0 => slab6::tests::file([2, 3, 4], &[0, 1, 255, 2].repeat(6)),
            _ => qb::tests::file([true, false, format == 2], &[matrix.clone(), matrix]),
        };
        match try_read_as(&corrupt(bytes, &edits), format > 0) {
            Err(fault) => prop_assert!(fault.to_string().contains("at byte"), "{fault}"),
            Ok(scene) => {
                prop_assert_eq!(scene.bounds().min, IVec3::ZERO);
                prop_assert!(scene.blocks().iter().all(|block| block.check().is_ok()));
                prop_assert!(scene.extent().voxels > 0 || !scene.warnings().is_empty());
            }
        }
    }
}
