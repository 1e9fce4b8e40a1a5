//! Chunks that are damaged, unfinished or unknown.

use proptest::prelude::*;

use super::*;
use crate::formats::minecraft::limits;
use crate::formats::minecraft::save::store::Store;
use crate::formats::minecraft::testing::corrupt;
use crate::testing::seeded;

#[test]
fn damaged_chunks_are_skipped_with_one_message_and_emptiness_has_its_reason() {
    let (place, (kind, whole)) = meadow_chunk([1, 0], 3700);
    let strange =
        nbt!({ "DataVersion": 9999, "Status": "full", "sections": [{ "Y": 0, "voxels": 1 }] });
    let chunks = [
        (IVec2::ZERO, deflated(&strange)),
        (place, (kind, whole[..99].to_vec())),
        meadow_chunk([2, 0], 3700),
        (IVec2::Y, (77, whole)),
    ];
    let folder = world_of(&[("r.0.0.mca", region(chunks, 1))]);
    let mut opened = Opened::new(folder.path(), None).unwrap();
    assert_eq!([0, 16, 32].map(|x| opened.name([x, 0, 0])), ["air", "air", "stone"]);
    let [warning] = &opened.world.take_warnings()[..] else { panic!() };
    assert!(
        ["r.0.0.mca", "data version 9999", "no blocks in a form", "2 more"]
            .iter()
            .all(|it| warning.contains(it)),
        "{warning}"
    );
    let near = |more: &str| crate::testing::settings(&format!("world.radius=4 {more}"));
    assert_eq!(
        (
            opened.world.take_warnings().len(),
            opened.world.explain_emptiness(DVec3::ZERO, &near(""))
        ),
        (0, None)
    );
    assert!(
        opened
            .world
            .explain_emptiness(DVec3::X * 900.0, &near(""))
            .unwrap()
            .contains("within 64 blocks")
    );
    let cut = |height| {
        opened.world.explain_emptiness(DVec3::ZERO, &near(&format!("scene.height_limit={height}")))
    };
    assert!(cut(-99).unwrap().contains("scene.height_limit") && cut(1).is_none());

    let begun = |more: &str| {
        let Value::Compound(mut root) = chunk(IVec2::ZERO, 3700, 0..=0, "plains", meadow) else {
            unreachable!()
        };
        root.extend([("Status".to_owned(), nbt!("minecraft:empty")), (more.to_owned(), nbt!({}))]);
        let folder = world_of(&[(
            "r.0.0.mca",
            region([(IVec2::ZERO, deflated(&Value::Compound(root)))], 1),
        )]);
        let mut opened = Opened::new(folder.path(), None).unwrap();
        (opened.name([0; 3]), opened.world.take_warnings().concat())
    };
    assert!(
        begun("other")
            .1
            .contains("nothing to show: of 1 chunks that were looked at, 1 are unfinished")
    );
    for mark in ["below_zero_retrogen", "UpgradeData"] {
        assert_eq!(begun(mark), ("stone".to_owned(), String::new()));
    }
}

#[test]
fn a_region_of_huge_chunks_is_not_unpacked_in_full_and_counts_no_longer_once_it_is_mended() {
    let padded = |bytes| deflated(&nbt!({ "padding": ByteArray::new(vec![0; bytes]) }));
    let huge = padded(limits::PART_BYTES);
    let chunks = (0..6).map(|x| (IVec2::new(x, 0), huge.clone()));
    let folder = world_of(&[("r.0.0.mca", region(chunks.chain([meadow_chunk([6, 0], 3700)]), 1))]);
    let store = Store::new(Entry::at(folder.path()).unwrap());
    let refusals = [0, 1, 2, 3, 4, 5].map(|x| {
        assert!(store.column(IVec2::new(x, 0)).is_none());
        store.take_warning().unwrap()
    });
    assert!(refusals[..4].iter().all(|it| it.contains(" 32 MiB")), "{refusals:?}");
    assert!(refusals[4..].iter().all(|it| it.contains(" 1 MiB")), "{refusals:?}");
    assert!(store.column(IVec2::new(6, 0)).is_some() && store.skipped() == 6);

    write(folder.path(), "r.0.0.mca", &region((0..7).map(|x| meadow_chunk([x, 0], 3700)), 2));
    assert!(store.refresh().into_iter().all(|chunk| store.column(chunk).is_some()));
    assert_eq!(store.skipped(), 0);
}

#[test]
fn a_world_of_which_nothing_can_be_read_is_refused_for_what_it_holds() {
    let only = |root: Value| region([(IVec2::ZERO, deflated(&root))], 1);
    let none = Vec::<i32>::new;
    for (bytes, what) in [
        (vec![7; 99], "ends within its table"),
        (b"version https://git-lfs.github.com/spec/v1".to_vec(), "git lfs pull"),
        (b"<!DOCTYPE html>".repeat(999), "a web page"),
        (region([(IVec2::ZERO, (2, vec![7; 99]))], 1), "cannot be unpacked"),
        (only(nbt!({ "DataVersion": 3700, "Position": none(), "Entities": none() })), "entities"),
        (only(nbt!({ "DataVersion": 3700, "Sections": {} })), "points of interest"),
        (only(nbt!({ "Level": { "xPos": 0, "Blocks": ByteArray::new(vec![1; 9]) } })), ".mcr"),
    ] {
        let folder = world_of(&[("region/r.0.0.mca", bytes)]);
        let error = Opened::new(folder.path(), None).err().unwrap();
        let text = error.to_string();
        assert!(text.contains("nothing of it can be read") && text.contains(what), "{text}");
        assert_eq!(error.kind(), ErrorKind::Input);
    }
}

#[cfg(unix)]
#[test]
fn a_pipe_in_a_world_is_skipped_and_not_waited_for() {
    let folder = world_of(&[("region/r.1.0.mca", region([meadow_chunk([32, 0], 3700)], 1))]);
    let pipes = ["level.dat", "region/r.0.0.mca"].map(|name| folder.path().join(name));
    assert!(std::process::Command::new("mkfifo").args(pipes).status().unwrap().success());
    let mut opened = Opened::new(folder.path(), None).unwrap();
    assert_eq!(opened.name([512, 0, 0]), "stone");
    assert_eq!(opened.world.take_warnings().concat().matches("not a regular file").count(), 2);
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn a_corrupt_region_is_refused_as_a_whole_or_never_fails_to_fill(
        version in prop::sample::select(&[1631, 3700][..]),
        changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..12),
        cut in prop::option::weighted(0.2, any::<prop::sample::Index>()),
    ) {
        let bytes = fastnbt::to_bytes(&chunk(IVec2::ZERO, version, 0..=0, "plains", meadow)).unwrap();
        let mut file = region([(IVec2::ZERO, (3, bytes))], 1);
        corrupt(&mut file, &changes, cut);
        let folder = world_of(&[("r.0.0.mca", file)]);
        // An old file is not waited for.
        fs::File::options().write(true).open(folder.path().join("r.0.0.mca")).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
        let mut opened = match Opened::new(folder.path(), None) {
            Ok(opened) => opened,
            Err(error) => {
                prop_assert!(error.to_string().contains("nothing of it can be read"), "{error}");
                return Ok(());
            }
        };
        let figures = opened.world.describe(&Scene::empty()).unwrap();
        opened.block([0; 3]);
        prop_assert!(figures["voxels"] != 0 || !opened.world.take_warnings().is_empty());
    }
}
