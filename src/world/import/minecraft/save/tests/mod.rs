use std::{collections::BTreeMap, fs};

use fastnbt::{ByteArray, IntArray, Value, nbt};
use glam::Vec3;
use proptest::prelude::*;
use tempfile::TempDir;

use super::{
    writer::{chunk, deflated, region},
    *,
};
use crate::{
    testing::seeded,
    world::{
        cells::{CellCache, CheckedSource},
        import::minecraft::testing::{collection, corrupt, gzipped, nbt_file, top_three, write},
    },
};

/// Stone up to height 9 with grass on top, and a row of twenty kinds of stair to need five bits.
fn meadow(cell: IVec3) -> &'static str {
    static STAIRS: std::sync::LazyLock<Vec<String>> =
        std::sync::LazyLock::new(|| (0..20).map(|n| format!("oak_stairs[n={n}]")).collect());
    match cell.y {
        5 => &STAIRS[(cell.x + 3 * cell.z).rem_euclid(20) as usize],
        ..10 => "stone",
        10 => "grass_block",
        _ => "air",
    }
}

fn meadow_chunk(place: [i32; 2], version: i32) -> (IVec2, (u8, Vec<u8>)) {
    let sections = if version < 2844 { 0..=1 } else { -4..=1 };
    (place.into(), deflated(&chunk(place.into(), version, sections, "minecraft:plains", meadow)))
}

struct Opened {
    world: Arc<World>,
    cells: CellCache,
}

impl Opened {
    fn new(path: &Path, dimension: Option<&str>) -> Result<Self> {
        let world = World::open(path, dimension, Arc::default(), None)?;
        Ok(Self {
            cells: CellCache::new(CheckedSource::new(world.clone(), world.blocks().clone())),
            world,
        })
    }

    fn block(&mut self, cell: [i32; 3]) -> Block {
        let id = self.cells.get(cell.into());
        self.cells.take_failure().unwrap();
        self.world.blocks().all()[usize::from(id)].clone()
    }

    fn name(&mut self, cell: [i32; 3]) -> String {
        self.block(cell).name.replace("minecraft:", "")
    }
}

fn world_of(files: &[(&str, Vec<u8>)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| drop(write(folder.path(), name, bytes)));
    folder
}

#[test]
fn one_region_mixes_every_version_and_every_compression() {
    let plain = |x: i32, version| {
        fastnbt::to_bytes(&chunk([x, -1].into(), version, -4..=1, "plains", meadow)).unwrap()
    };
    let lz4 = |bytes: &[u8]| {
        let packed = lz4_flex::block::compress(bytes);
        let sizes = [packed.len(), bytes.len(), 0].map(|it| (it as u32).to_le_bytes());
        [b"LZ4Block\x26", sizes.as_flattened(), &packed, b"LZ4Block\x16", &[0; 12]].concat()
    };
    let blocks = ByteArray::new(
        (0..4096).map(|at| if at == 5 * 256 { 53 } else { i8::from(at < 2560) }).collect(),
    );
    let numeric = nbt!({ "Level": { "Sections": [{ "Y": 0_i8, "Blocks": blocks }] } });
    let palette = [
        nbt!({ "": "minecraft:air" }),
        nbt!({ "id": "minecraft:oak_log", "properties": { "axis": "x" } }),
    ];
    let data = fastnbt::LongArray::new(vec![1; 256]);
    let sections = [
        nbt!({ "Y": 30_i8, "block_states": { "palette": palette.to_vec(), "data": data } }),
        nbt!({ "Y": 0_i8, "block_states": { "palette": ["minecraft:dirt"] } }),
    ];
    let newest =
        nbt!({ "DataVersion": 5023, "Status": "minecraft:full", "sections": sections.to_vec() });
    let mut chunks =
        vec![meadow_chunk([0, -1], 1631), meadow_chunk([1, -1], 2566), meadow_chunk([2, -1], 3700)];
    let others = [
        (1, gzipped(&plain(3, 3700))),
        (3, plain(4, 3700)),
        (4, lz4(&plain(5, 3700))),
        (129, Vec::new()),
        deflated(&numeric),
        deflated(&newest),
    ];
    chunks.extend((3..).map(|x| IVec2::new(x, -1)).zip(others));
    let folder = world_of(&[
        ("region/r.0.-1.mca", region(chunks, 1)),
        ("region/c.6.-1.mcc", gzipped(&plain(6, 3700))),
        ("region/r.1.1.mca", Vec::new()),
    ]);

    let mut opened = Opened::new(folder.path(), None).unwrap();
    for cell in (0..7 * 16).flat_map(|x| [[x, 5, -1 - x % 16], [x, 10, -3], [x, 11, -3]]) {
        assert_eq!(opened.name(cell), meadow(cell.into()), "{cell:?}");
    }
    assert_eq!([opened.name([40, -64, -1]), opened.name([8, -1, -1])], ["stone", "air"]);
    assert_eq!(opened.name([112, 5, -16]), "oak_stairs[facing=east,half=bottom,shape=straight]");
    assert_eq!(
        [opened.name([128, 480, -16]), opened.name([130, 3, -9])],
        ["oak_log[axis=x]", "dirt"]
    );
    assert_eq!(opened.world.take_warnings(), [""; 0]);
}

#[test]
fn a_world_opens_by_any_path_and_in_both_layouts() {
    let one = |x: i32| region([meadow_chunk([x, 0], 3700)], 1);
    let level = nbt_file(&nbt!({ "Data": {} }));
    let folder = world_of(&[
        ("old/level.dat", level.clone()),
        ("old/region/r.0.0.mca", one(1)),
        ("old/DIM-1/region/r.0.0.mca", one(2)),
        ("old/entities/r.0.0.mca", one(9)),
        ("old_the_end/DIM1/region/r.0.0.mca", one(3)),
        ("zip/new/level.dat", level.clone()),
        ("zip/new/dimensions/minecraft/overworld/region/r.0.0.mca", one(4)),
        ("zip/new/dimensions/mod/sky/region/r.0.0.mca", one(5)),
        ("copy of r.mca", region([meadow_chunk([38, 0], 3700)], 1)),
        ("other/level.dat", level),
        ("bedrock/db/CURRENT", Vec::new()),
    ]);
    let open = |path: &str, dimension| Opened::new(&folder.path().join(path), dimension);
    for (path, dimension, x, sky) in [
        ("old", None, 1, Sky::Overworld),
        ("old/level.dat", Some("nether"), 2, Sky::Nether),
        ("old/DIM-1/region", None, 2, Sky::Nether),
        ("old/region/r.0.0.mca", None, 1, Sky::Overworld),
        ("old", Some("end"), 3, Sky::End),
        ("zip", None, 4, Sky::Overworld),
        ("zip/new", Some("sky"), 5, Sky::Overworld),
        ("copy of r.mca", None, 38, Sky::Overworld),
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
        ("", None, "name one of old, other"),
        ("other", None, "holds no Minecraft world"),
        ("bedrock", None, "Bedrock Edition"),
    ] {
        assert!(open(path, dimension).err().unwrap().to_string().contains(cause), "{cause}");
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
    assert!(view(player(11.0, -1)).eye.abs_diff_eq([20.5, 14.62, 7.5].into(), 1e-9));
    assert_eq!(view(nbt!({ "singleplayer_uuid": IntArray::new(vec![1, 2, 3, -1]) })).eye.x, 40.0);
    let lost = view(nbt!({ "spawn": { "pos": IntArray::new(vec![9000, 64, 0]) } }));
    let landing = lost.eye + lost.forward() * (10.0 - lost.eye.y) / lost.forward().y;
    assert!(
        lost.eye.y > 11.0
            && landing.xz().cmpgt(glam::DVec2::ZERO).all()
            && landing.max_element() < 48.0
    );
}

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
    assert_eq!(
        (opened.world.take_warnings().len(), opened.world.explain_emptiness(DVec3::ZERO, 64.0)),
        (0, None)
    );
    assert!(
        opened
            .world
            .explain_emptiness(DVec3::X * 900.0, 64.0)
            .unwrap()
            .contains("within 64 blocks")
    );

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
    assert_eq!(begun("below_zero_retrogen"), ("stone".to_owned(), String::new()));
}

#[test]
fn biomes_tint_grass_and_blend_across_their_border() {
    let of = |x: i32, biome| {
        (IVec2::new(x, 0), deflated(&chunk([x, 0].into(), 3700, 0..=0, biome, meadow)))
    };
    let folder = world_of(&[(
        "r.0.0.mca",
        region([of(1, "minecraft:desert"), of(2, "minecraft:jungle")], 1),
    )]);
    let mut opened = Opened::new(folder.path(), None).unwrap();
    let reds: Vec<_> = (16..48).map(|x| opened.block([x, 10, 8]).colour.x).collect();
    assert!(
        reds.is_sorted_by(|a, b| a >= b) && reds[0] == reds[8] && reds[0] > 3.0 * reds[31],
        "{reds:?}"
    );
    assert!(reds.windows(2).all(|pair| pair[0] - pair[1] < 0.3 * (reds[0] - reds[31])));
}

fn far_top(world: &World, spacing: i32) -> (f32, Vec3) {
    let mut tile = FarTile { corner: IVec2::ZERO, spacing, side: 4, tops: Vec::new() };
    world.far_view(&mut tile).unwrap();
    (tile.tops[0].height, tile.tops[0].colour)
}

#[test]
fn a_save_by_the_game_is_picked_up_near_and_far_and_the_world_is_never_written() {
    let stone = |x: i32| {
        (IVec2::new(x, 0), deflated(&chunk([x, 0].into(), 3700, 0..=1, "plains", |_| "stone")))
    };
    let before = region([meadow_chunk([0, 0], 3700), stone(9)], 1);
    let (folder, cache) = (
        world_of(&[("region/r.0.0.mca", before.clone()), ("session.lock", vec![7])]),
        tempfile::tempdir().unwrap(),
    );
    let set_read_only = |is: bool| {
        for path in ["region/r.0.0.mca", "region", "."].map(|name| folder.path().join(name)) {
            let mut permissions = fs::metadata(&path).unwrap().permissions();
            permissions.set_readonly(is);
            fs::set_permissions(path, permissions).unwrap();
        }
    };
    let contents = || {
        let paths = [entries(folder.path()), entries(&folder.path().join("region"))].concat();
        BTreeMap::from_iter(
            paths
                .into_iter()
                .map(|path| (path.clone(), (store::stamp(&path), fs::read(path).ok()))),
        )
    };
    set_read_only(true);
    let untouched = contents();
    let open =
        || World::open(folder.path(), None, Arc::default(), Some(cache.path().to_owned())).unwrap();
    let world = open();
    let mut opened = Opened {
        cells: CellCache::new(CheckedSource::new(world.clone(), world.blocks().clone())),
        world,
    };
    let (height, colour) = far_top(&opened.world, 8);
    assert!(height == 11.0 && colour.max_position() == 1 && opened.name([3, 20, 3]) == "air");
    opened.world.describe().unwrap();
    assert!(contents() == untouched && entries(cache.path()).len() == 1);
    set_read_only(false);

    // Only the cache can give the view of a file that has been zeroed behind its back.
    let path = folder.path().join("region/r.0.0.mca");
    let time = fs::metadata(&path).unwrap().modified().unwrap();
    let second = open();
    fs::write(&path, vec![0; before.len()]).unwrap();
    fs::File::options().write(true).open(&path).unwrap().set_modified(time).unwrap();
    assert_eq!(far_top(&second, 8), (height, colour));

    fs::write(&path, region([stone(0)], 2)).unwrap();
    write(folder.path(), "region/r.-1.0.mca", &region([stone(-1)], 2));
    opened.world.refresh();
    assert_eq!(
        [[3, 20, 3], [-3, 20, 3], [150, 3, 3]].map(|cell| opened.name(cell)),
        ["stone", "stone", "air"]
    );
    assert_eq!(far_top(&opened.world, 2).0, 32.0);
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn a_corrupt_region_never_fails_to_open_or_to_fill(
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
        let mut opened = Opened::new(folder.path(), None).unwrap();
        let figures = opened.world.describe().unwrap();
        opened.block([0; 3]);
        prop_assert!(figures["voxels"] != 0 || !opened.world.take_warnings().is_empty());
    }
}

#[test]
fn real_regions_give_their_expected_figures() {
    for (path, row) in collection().into_iter().filter(|(_, row)| row[1] == "anvil") {
        let world = World::open(&path, None, Arc::default(), None).unwrap();
        let Census { stored, finished, blocks, bounds, .. } = Census::of(&world.store);
        let listed = |it: glam::I64Vec3| format!("{},{},{}", it.x, it.y, it.z);
        let found = [
            format!("{finished}/{stored}"),
            blocks.values().sum::<u64>().to_string(),
            listed(bounds.map(Region::size).unwrap_or_default()),
            bounds.map_or("-".to_owned(), |it| listed(it.min.into())),
        ];
        assert_eq!(found, row[3..7], "{}", row[0]);
        assert!(
            world.store.skipped() == 0 && (row[7] == "-" || top_three(&blocks) == row[7]),
            "{}",
            row[0]
        );
    }
}
