mod damage;
mod decoration;
mod opening;

use std::collections::BTreeMap;
use std::fs;

use fastnbt::{ByteArray, IntArray, Value, nbt};
use glam::{DVec3, Vec3};
use tempfile::TempDir;

use super::census::Census;
use super::writer::{chunk, deflated, region};
use super::*;
use crate::Scene;
use crate::cells::{CellCache, CheckedSource};
use crate::formats::details::Details;
use crate::formats::entry::Entry;
use crate::formats::minecraft::testing::{gzipped, nbt_file, png, top_three, write, zipped};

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
fn a_converted_chunk_is_drawn_though_unfinished_and_with_wider_indices_than_it_needs() {
    let palette = ["air", "stone"].map(writer::palette_entry).to_vec();
    let indices = Vec::from_iter((0..4096).map(|at| u16::from(at == 300)));
    let data = fastnbt::LongArray::new(super::super::states::pack_indices(&indices, 6, true));
    let sections = vec![nbt!({ "Y": 0_i8, "Palette": palette, "BlockStates": data })];
    let converted =
        nbt!({ "DataVersion": 1631, "Level": { "Status": "mobs_spawned", "Sections": sections } });
    let folder = world_of(&[("r.0.0.mca", region([(IVec2::ZERO, deflated(&converted))], 1))]);
    let mut opened = Opened::new(folder.path(), None).unwrap();
    assert_eq!([12, 13].map(|x| opened.name([x, 1, 2])), ["stone", "air"]);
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
        let root = Entry::at(folder.path()).unwrap();
        let all = [root.children(), root.join("region").children()].concat();
        BTreeMap::from_iter(
            all.iter().map(|it| (it.name(), (it.stamp(), fs::read(it.path()).ok()))),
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
    opened.world.describe(&Scene::empty()).unwrap();
    assert!(contents() == untouched && fs::read_dir(cache.path()).unwrap().count() == 1);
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

#[test]
fn the_far_view_follows_a_pack_that_is_edited_in_its_folder() {
    let ground = |cell: IVec3| if cell.x < 8 { "stone" } else { "grass_block" };
    let land = (IVec2::ZERO, deflated(&chunk(IVec2::ZERO, 3700, 0..=0, "plains", ground)));
    let folder = world_of(&[("world/region/r.0.0.mca", region([land], 1))]);
    let paint = |name: &str, colour| {
        write(
            folder.path(),
            &format!("pack/assets/minecraft/textures/{name}.png"),
            &png(1, &[colour]),
        )
    };
    let strongest = || {
        let looks = Arc::new(Looks::new(&[folder.path().join("pack")]).unwrap());
        let cache = Some(folder.path().join("cache"));
        let world = World::open(&folder.path().join("world"), None, looks, cache).unwrap();
        let mut tile = FarTile { corner: IVec2::ZERO, spacing: 8, side: 2, tops: Vec::new() };
        world.far_view(&mut tile).unwrap();
        [0, 1].map(|at| tile.tops[at].colour.max_position())
    };
    paint("block/stone", [255, 0, 0, 255]);
    assert_eq!(strongest(), [0, 1]);
    paint("block/stone", [0, 0, 255, 255]);
    assert_eq!(strongest(), [2, 1]);
    paint("colormap/grass", [255, 0, 0, 255]);
    assert_eq!(strongest(), [2, 0]);
}

#[test]
#[ignore = "needs real files, in the folder that VOXRAY_MINECRAFT_CORPUS names"]
fn the_corpus_of_regions_gives_its_expected_figures() {
    for (path, row) in crate::testing::corpus("VOXRAY_MINECRAFT_CORPUS", |row| row[1] == "anvil") {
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
