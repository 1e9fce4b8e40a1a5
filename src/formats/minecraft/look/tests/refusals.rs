//! Packs that are damaged, or past a limit.

use proptest::prelude::*;

use super::*;
use crate::formats::minecraft::testing::corrupt;
use crate::testing::seeded;

#[test]
fn circles_bombs_and_damage_cost_only_their_block_its_look_and_the_warning_names_the_cause() {
    let mut huge = png(1, &[RED]);
    huge[16..24].copy_from_slice(&[0, 0, 0x40, 0, 0, 0, 0x40, 0]);
    let sum = crc32fast::hash(&huge[12..29]);
    huge[29..33].copy_from_slice(&sum.to_be_bytes());
    let textured = |bytes| {
        Pack::thing(json!({ "parent": "block/cube_all", "textures": { "all": "block/bad" } }))
            .file("textures/block/bad.png", bytes)
    };
    let chain = (0..40).fold(Pack::thing(json!({ "parent": "block/0" })), |pack, link| {
        pack.json(
            &format!("models/block/{link}.json"),
            json!({ "parent": format!("block/{}", link + 1) }),
        )
    });
    for (pack, cause) in [
        (
            Pack::thing(json!({ "parent": "minecraft:block/thing" })),
            "thing.json: its parents form a circle",
        ),
        (chain, "thing.json: it is past the limit of 32 parents"),
        (
            Pack::thing(
                json!({ "parent": "block/cube_all", "textures": { "all": "#a", "a": "#all" } }),
            ),
            "leads round in a circle",
        ),
        (Pack::thing(model(json!([cuboid([0.0; 3], [1e9; 3])]))), "blocks from its cell"),
        (Pack::thing(model(json!(vec![cuboid([0.0; 3], [1.0; 3]); 513]))), "512 boxes"),
        (Pack::thing(json!({ "elements": 3 })), "thing.json: invalid type"),
        (textured(huge), "bad.png: it is past the limit of 16777216 texels"),
        (textured(vec![0; (32 << 20) + 1]), "bad.png: it is past the limit of 32 MiB"),
        (textured(b"GIF89a".to_vec()), "bad.png: it is no PNG"),
    ] {
        let (block, warnings) = block_and_warnings(&[pack.zip()], "thing").unwrap();
        assert!(
            matches!(&warnings[..], [it] if it.contains("pack0.zip: ") && it.contains(cause)),
            "{warnings:?}"
        );
        assert_eq!(block.form, own("thing").form, "{cause}");
    }
    assert!(
        block_of(&[zipped(&[("data/x", b"")])], "stone")
            .unwrap_err()
            .to_string()
            .contains("no folder called assets")
    );
}

#[test]
fn a_name_in_a_model_cannot_lead_out_of_a_folder() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "secret.png", &png(1, &[RED]));
    write(folder.path(), "pack/assets/minecraft/textures/block/stone.png", &png(1, &[RED]));
    let archives = Archives::open(&[folder.path().join("pack")]).unwrap();
    let is_found = |name| archives.find("textures", name, ".png").is_some();
    assert!(is_found("block/stone") && !is_found("../../../../secret"));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_corrupt_pack_gives_a_sound_block_or_a_refusal(
        is_whole_zip in any::<bool>(), changes in prop::collection::vec((any::<prop::sample::Index>(), b'-'..=b'9'), 1..4),
    ) {
        let mut element = cuboid([1.0, 2.0, 3.0], [11.0, 12.0, 13.0]);
        element["rotation"] = json!({ "origin": [8, 8, 8], "axis": "y", "angle": 22.5, "rescale": true });
        element["faces"] = json!({ "up": { "texture": "#all", "uv": [10, 10, 16, 16], "rotation": 270 } });
        let mut pack = Pack::thing(model(json!([element])));
        let changes = Vec::from_iter(changes.into_iter().filter(|(at, _)| is_whole_zip || at.get(&pack.0[0].1).is_ascii_digit()));
        corrupt(&mut pack.0[0].1, if is_whole_zip { &[] } else { &changes }, None);
        let mut zip = pack.zip();
        corrupt(&mut zip, if is_whole_zip { &changes } else { &[] }, None);
        match block_and_warnings(&[zip], "thing") {
            Ok((block, _)) => prop_assert!(facets(&block).iter().all(|it| it.to_sprite().as_flattened().iter().all(|it| it.is_finite()))),
            Err(error) => prop_assert!(error.to_string().contains("pack0.zip: "), "{}", error),
        }
    }
}

#[test]
fn a_pack_is_found_deep_in_a_folder_or_a_zip_in_any_case_and_a_pointer_in_it_is_named() {
    let (folder, red) = (tempfile::tempdir().unwrap(), png(1, &[RED]));
    let files = [
        ("Download/My Pack/ASSETS/Minecraft/TEXTURES/BLOCK/STONE.PNG", &red[..]),
        ("Download/My Pack/ASSETS/Minecraft/TEXTURES/BLOCK/dirt.png", b"version https://git-lfs"),
    ];
    files.iter().for_each(|(name, bytes)| drop(write(&folder.path().join("loose"), name, bytes)));
    write(folder.path(), "packed.zip", &zipped(&files));
    for name in ["loose", "packed.zip"] {
        let archives = Archives::open(&[folder.path().join(name)]).unwrap();
        let find = |name| archives.find("textures", name, ".png");
        assert_eq!(find("block/stone").unwrap().bytes, red);
        assert!(find("block/sand").is_none() && find("block/dirt").is_none());
        assert!(archives.take_warnings().concat().contains("dirt.png: this is only a Git LFS"));
    }
}

#[test]
fn a_damaged_texture_lets_that_of_an_earlier_pack_through() {
    let packs = [png(1, &[RED]), b"GIF89a".to_vec()];
    let zips = packs.map(|bytes| Pack::default().file("textures/block/stone.png", bytes).zip());
    let (stone, warnings) = block_and_warnings(&zips, "stone").unwrap();
    assert!(stone.colour == Vec3::X && warnings.len() == 1 && warnings[0].contains("pack1.zip"));
}
