//! Finding a world, and the place to start in it.

use super::*;

#[test]
fn a_world_opens_by_any_path_and_in_both_layouts_zipped_or_not() {
    let one = |x: i32| region([meadow_chunk([x, 0], 3700)], 1);
    let level = nbt_file(&nbt!({ "Data": {} }));
    let files = [
        ("old/level.dat", level.clone()),
        ("old/region/r.0.0.mca", one(1)),
        ("old/DIM-1/region/r.0.0.mca", one(2)),
        ("old/entities/r.0.0.mca", one(9)),
        ("old_the_end/DIM1/region/r.0.0.mca", one(3)),
        ("zip/new/level.dat", level.clone()),
        ("zip/new/dimensions/minecraft/overworld/region/r.0.0.mca", one(4)),
        ("zip/new/dimensions/mod/sky/region/r.0.0.mca", one(5)),
        ("zip/new/r.0.0.mca", one(9)),
        ("server/world/level.dat", level.clone()),
        ("server/world/region/r.0.0.mca", one(6)),
        ("server/world_nether/level.dat", level.clone()),
        ("server/world_nether/DIM-1/region/r.0.0.mca", one(7)),
        ("copy of r.mca", region([meadow_chunk([38, 0], 3700)], 1)),
        ("other/level.dat", level.clone()),
        ("bedrock/db/CURRENT", Vec::new()),
        ("deep/Map v2/saves/LOUD/LEVEL.DAT", level.clone()),
        ("deep/Map v2/saves/LOUD/REGION/R.0.0.MCA", one(10)),
        ("deep/Map v2/saves/LOUD/dim-1/Region/r.0.0.mca", one(11)),
        ("deep/__MACOSX/LOUD/level.dat", Vec::new()),
        ("bare/a/b/region/r.0.0.mca", one(12)),
        ("loose/a/r.0.0.mca", one(13)),
        ("beta/a/level.dat", level),
        ("beta/a/region/r.0.0.MCR", Vec::new()),
    ];
    let folder = world_of(&files);
    opens_by_any_path(folder.path());
    let files = Vec::from_iter(files.iter().map(|(name, bytes)| (*name, &bytes[..])));
    opens_by_any_path(&write(folder.path(), "all.zip", &zipped(&files)));
}

fn opens_by_any_path(folder: &Path) {
    let open = |path: &str, dimension| {
        assert!(is_world(&folder.join(path)) || path == "bedrock", "{path}");
        Opened::new(&folder.join(path), dimension)
    };
    for (path, dimension, x, sky) in [
        ("old", None, 1, Sky::Overworld),
        ("old/level.dat", Some("nether"), 2, Sky::Nether),
        ("old/DIM-1/region", None, 2, Sky::Nether),
        ("old/region/r.0.0.mca", None, 1, Sky::Overworld),
        ("old", Some("end"), 3, Sky::End),
        ("zip", None, 4, Sky::Overworld),
        ("zip/new", Some("sky"), 5, Sky::Overworld),
        ("server", None, 6, Sky::Overworld),
        ("server", Some("nether"), 7, Sky::Nether),
        ("copy of r.mca", None, 38, Sky::Overworld),
        ("deep", None, 10, Sky::Overworld),
        ("deep/Map v2/saves/LOUD/LEVEL.DAT", Some("nether"), 11, Sky::Nether),
        ("bare", None, 12, Sky::Overworld),
        ("loose", None, 13, Sky::Overworld),
    ] {
        let mut opened = open(path, dimension).unwrap();
        assert_eq!(
            (opened.name([16 * x, 0, 0]), opened.world.sky()),
            ("stone".to_owned(), sky),
            "{path}"
        );
    }
    for (path, dimension, cause) in [
        ("zip/new", Some("end"), "it has minecraft:overworld, mod:sky"),
        ("old/region", Some("nether"), "it lies in minecraft:overworld"),
        ("", None, "name one of old, other"),
        ("other", None, "holds no Minecraft world"),
        ("bedrock", None, "Bedrock Edition"),
        ("beta", None, "McRegion"),
        ("beta/a/region/r.0.0.MCR", None, "McRegion"),
    ] {
        let error = open(path, dimension).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn it_starts_at_the_player_else_the_spawn_else_above_land_and_never_in_rock() {
    let land = region((0..9).map(|at| meadow_chunk([at % 3, at / 3], 3700)), 1);
    let view = |data: Value| {
        let player =
            nbt_file(&nbt!({ "Pos": [40.0, 30.0, 40.0], "Dimension": "minecraft:overworld" }));
        let own_file = ("players/data/00000001-0000-0002-0000-0003ffffffff.dat", player);
        let folder = world_of(&[
            ("level.dat", nbt_file(&nbt!({ "Data": data }))),
            ("region/r.0.0.mca", land.clone()),
            own_file,
        ]);
        Opened::new(folder.path(), None).unwrap().world.first_view().unwrap()
    };
    let player = |y: f64, dimension: i32| nbt!({ "Player": { "Pos": [3.5, y, 4.5], "Rotation": [90.0_f32, 0.0_f32], "Dimension": dimension }, "SpawnX": 20, "SpawnY": 99, "SpawnZ": 7 });
    let standing = view(player(11.0, 0));
    assert!(
        standing.eye.abs_diff_eq([3.5, 12.62, 4.5].into(), 1e-9) && standing.forward().x < -0.99
    );
    assert!((11.0..12.0).contains(&view(player(6.0, 0)).eye.y));
    for elsewhere in [-1, 7] {
        assert!(view(player(11.0, elsewhere)).eye.abs_diff_eq([20.5, 14.62, 7.5].into(), 1e-9));
    }
    assert_eq!(view(nbt!({ "singleplayer_uuid": IntArray::new(vec![1, 2, 3, -1]) })).eye.x, 40.0);
    let lost = view(nbt!({ "spawn": { "pos": IntArray::new(vec![9000, 64, 0]) } }));
    let landing = lost.eye + lost.forward() * (10.0 - lost.eye.y) / lost.forward().y;
    assert!(
        lost.eye.y > 11.0
            && landing.xz().cmpgt(glam::DVec2::ZERO).all()
            && landing.max_element() < 48.0
    );
}
