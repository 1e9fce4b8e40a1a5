//! Where each format keeps its block entities and its entities.

use fastnbt::IntArray;
use glam::DVec3;

use super::*;

/// A sign on the right of two cells of air. So the model starts two cells into the box.
fn sample() -> Sample {
    let palette = vec!["minecraft:air".to_owned(), "minecraft:oak_sign".to_owned()];
    Sample { size: [3, 1, 1].into(), palette, cells: vec![0, 0, 1] }
}

/// The sign says "Inn", and a pig stands at 2.5, 1, 0.25 of the box.
fn decorated_files() -> Vec<Value> {
    let (text, cell) = (nbt!({ "Text1": "\"Inn\"" }), IntArray::new(vec![2, 0, 0]));
    let listed = nbt!([merged(text.clone(), nbt!({ "x": 2, "y": 0, "z": 0 }))]);
    let pig = |key: &str, [x, y, z]: [f64; 3]| nbt!([{ key: "minecraft:pig", "Pos": [2.5 + x, 1.0 + y, 0.25 + z] }]);
    let nested = nbt!([{ "Id": "minecraft:pig", "Pos": [2.5, 1.0, 0.25], "Data": { "Pos": [900.0, 0.0, 0.0] } }]);
    let [second, third, litematic, structure] = sample().all_formats();
    vec![
        merged(
            second,
            nbt!({
                "BlockEntities": [merged(text.clone(), nbt!({ "Pos": cell.clone() }))],
                "Offset": IntArray::new(vec![100, 64, -7]), "Entities": pig("Id", [100.0, 64.0, -7.0]),
            }),
        ),
        merged(
            third,
            nbt!({ "Schematic": {
            "Blocks": { "BlockEntities": [{ "Pos": cell, "Data": text.clone() }] },
            "Offset": IntArray::new(vec![1, 0, 0]), "Entities": nested,
        } }),
        ),
        // Its position is its highest corner along X.
        merged(
            litematic,
            nbt!({ "Regions": { "only": { "TileEntities": listed.clone(), "Entities": pig("id", [-2.0, 0.0, 0.0]) } } }),
        ),
        merged(
            structure,
            nbt!({
                "DataVersion": 2730,
                "blocks": [{ "pos": [2, 0, 0], "state": 1, "nbt": text }],
                "entities": [{ "pos": [2.5, 1.0, 0.25], "nbt": { "id": "minecraft:pig", "Pos": [900.0, 0.0, 0.0] } }],
            }),
        ),
        legacy(
            &[0, 0, 63],
            &[0; 3],
            nbt!({
                "TileEntities": listed, "WEOriginX": -50, "WEOriginY": 60, "Entities": pig("id", [-50.0, 60.0, 0.0]),
            }),
        ),
    ]
}

#[test]
fn every_format_puts_the_text_on_its_sign_and_the_pig_on_top() {
    for (index, root) in decorated_files().iter().enumerate() {
        let (file, entities) = (nbt_file(root), open(&nbt_file(root)).unwrap().entities);
        assert!(voxels(&file)[&[0; 3]].contains("front=Inn"), "{index}");
        let places =
            Vec::from_iter(entities.iter().map(|it| it.seen_along(DVec3::Z).transform.translation));
        assert_eq!(places, [DVec3::new(0.5, 1.0, 0.25)], "{index}");
    }
}

#[test]
fn a_stone_slab_is_the_smooth_one_before_version_1_14() {
    let slab = Sample {
        palette: vec!["minecraft:air".into(), "minecraft:stone_slab[type=top]".into()],
        ..sample()
    };
    let name =
        |version| voxels(&nbt_file(&merged(slab.sponge(2), nbt!({ "DataVersion": version }))));
    assert_eq!(name(1631)[&[0; 3]], "minecraft:smooth_stone_slab[type=top]");
    assert_eq!(name(1952)[&[0; 3]], "minecraft:stone_slab[type=top]");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn corrupt_decoration_opens_or_is_refused_by_name(format in 0..5_usize, edits in crate::testing::corruptions()) {
        let bytes = crate::testing::corrupt(fastnbt::to_bytes(&decorated_files()[format]).unwrap(), &edits);
        match open(&gzipped(&bytes)) {
            Ok(import) => prop_assert!(import.entities.len() <= 1),
            Err(error) => prop_assert!(error.to_string().contains("my house.schem: "), "{}", error),
        }
    }
}
