//! Block entities, entities and the ids of mods.

use proptest::prelude::*;

use super::*;
use crate::formats::minecraft::states::text_of;
use crate::formats::minecraft::testing::merged;
use crate::testing::{corrupt, corruptions, seeded};

fn pig(x: f64, z: f64) -> Value {
    nbt!({ "id": "minecraft:pig", "Pos": [x, 11.0, z] })
}

/// The chunk at -1, 2, with a sign at -3, 11, 35.
fn signed(version: i32, more: Value) -> Value {
    let cells =
        |cell: IVec3| if cell == IVec3::new(-3, 11, 35) { "oak_sign" } else { meadow(cell) };
    let plain = chunk([-1, 2].into(), version, -4..=1, "plains", cells);
    let sign = nbt!([{ "x": -3, "y": 11, "z": 35, "Text1": "\"Inn\"" }]);
    match version < 2844 {
        true => merged(plain, nbt!({ "Level": merged(more, nbt!({ "TileEntities": sign })) })),
        false => merged(plain, merged(more, nbt!({ "block_entities": sign }))),
    }
}

fn region_of_one(root: &Value) -> Vec<u8> {
    region([([-1, 2].into(), deflated(root))], 1)
}

fn homes(world: &World, corner: [i32; 3]) -> Vec<IVec3> {
    let cells = Region::sized(corner.into(), IVec3::new(32, 256, 32));
    world.entities(cells).iter().map(|entity| entity.home).collect()
}

#[test]
fn signs_and_entities_are_found_where_each_version_keeps_them() {
    let pigs = nbt!([pig(-2.5, 33.5), pig(-0.5, 48.2)]);
    let inside = world_of(&[(
        "region/r.-1.0.mca",
        region_of_one(&signed(2586, nbt!({ "Entities": pigs.clone() }))),
    )]);
    let apart = world_of(&[
        ("region/r.-1.0.mca", region_of_one(&signed(3700, nbt!({})))),
        ("entities/r.-1.0.mca", region_of_one(&nbt!({ "DataVersion": 3700, "Entities": pigs }))),
    ]);
    for folder in [inside, apart] {
        let mut opened = Opened::new(folder.path(), None).unwrap();
        assert_eq!(
            text_of(&crate::cells::State::parse(&opened.name([-3, 11, 35])), "front"),
            "Inn"
        );
        assert_eq!(opened.name([-3, 10, 35]), "grass_block");
        // The second has stepped out of the chunk that stores it.
        assert_eq!(homes(&opened.world, [-32, 0, 32]), [[-3, 11, 33].into(), [-1, 11, 47].into()]);
        assert!(
            homes(&opened.world, [-32, -256, 32]).is_empty()
                && homes(&opened.world, [0, 0, 32]).is_empty()
        );
        let facts = opened.world.describe(&Scene::empty()).unwrap();
        assert_eq!(facts["entities"], serde_json::json!({ "minecraft:pig": 2 }));
    }
}

#[test]
fn forge_s_list_names_the_numeric_blocks_of_mods() {
    let blocks = ByteArray::new((0..4096).map(|at| [253_u8, 254, 1][at % 3] as i8).collect());
    let numeric = nbt!({ "Level": { "Sections": [{ "Y": 0_i8, "Blocks": blocks }] } });
    let ids = |start: &str| nbt!([{ "K": format!("{start}mod:red_Marble"), "V": 253 }, { "K": format!("{start}minecraft:stone"), "V": 1 }]);
    for forge in [
        nbt!({ "Registries": { "minecraft:blocks": { "ids": ids("") } } }),
        nbt!({ "ItemData": ids("\u{1}") }),
    ] {
        let folder = world_of(&[
            ("level.dat", nbt_file(&nbt!({ "Data": {}, "FML": forge }))),
            ("region/r.0.0.mca", region([(IVec2::ZERO, deflated(&numeric))], 1)),
        ]);
        let mut opened = Opened::new(folder.path(), None).unwrap();
        assert_eq!(
            [0, 1, 2].map(|x| opened.name([x, 0, 0])),
            ["mod:red_marble", "unknown:id_254", "stone"]
        );
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn damaged_entities_cost_no_blocks_and_are_named(edits in corruptions()) {
        let stored = fastnbt::to_bytes(&nbt!({ "Entities": [pig(-2.5, 33.5), pig(-4.5, 36.5)] })).unwrap();
        let folder = world_of(&[
            ("region/r.-1.0.mca", region_of_one(&signed(3700, nbt!({})))),
            ("entities/r.-1.0.mca", region([([-1, 2].into(), (3, corrupt(stored, &edits)))], 1)),
        ]);
        let mut opened = Opened::new(folder.path(), None).unwrap();
        prop_assert!(homes(&opened.world, [-32, 0, 32]).len() <= 2 && opened.name([-3, 10, 35]) == "grass_block");
        prop_assert!(opened.world.take_warnings().iter().all(|it| it.contains("r.-1.0.mca: the entities of the chunk -1, 2")));
    }
}
