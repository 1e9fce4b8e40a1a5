//! A Minecraft world that the benchmark writes itself, and reading it as cells.

use std::collections::HashMap;
use std::path::Path;

use glam::{IVec2, IVec3, Vec3Swizzles};

use crate::formats::minecraft::writer::{chunk, deflated, region};
use crate::random::Seed;
use crate::{Error, ErrorKind, Opener, Result, Scene, Settings, Spot};

const DATA_VERSION: i32 = 3700;
/// The side of a region, in blocks.
pub const SIDE: i32 = 512;

/// The game's block for each word in the name of one of ours. The first that fits wins.
const BLOCKS: [(&str, &str); 26] = [
    ("air", "air"),
    ("water", "water"),
    ("lava", "lava"),
    ("torch", "torch"),
    ("lantern", "lantern"),
    ("crystal", "amethyst_cluster"),
    ("stairs", "spruce_stairs"),
    ("slab", "stone_slab"),
    ("fence", "oak_fence"),
    ("pane", "glass_pane"),
    ("glass", "glass"),
    ("leaves", "oak_leaves"),
    ("bark", "oak_log"),
    ("planks", "oak_planks"),
    ("brick", "bricks"),
    ("cobble", "cobblestone"),
    ("tuft", "short_grass"),
    ("fern", "fern"),
    ("grass", "grass_block"),
    ("flowers", "grass_block"),
    ("floor", "podzol"),
    ("soil", "dirt"),
    ("sand", "sand"),
    ("gravel", "gravel"),
    ("snow", "snow_block"),
    ("stone", "stone"),
];
const VEINS: [&str; 10] = [
    "granite",
    "diorite",
    "andesite",
    "tuff",
    "gravel",
    "coal_ore",
    "iron_ore",
    "copper_ore",
    "gold_ore",
    "lapis_ore",
];

/// The land around a village of the procedural world, as one region in the game's blocks. Veins run
/// through its stone, and its caves come again in the deepslate below height 0.
pub fn region_file() -> Result<Vec<u8>> {
    region_with(SIDE / 16)
}

/// The same with only so many chunks along each side.
pub fn region_with(chunks: i32) -> Result<Vec<u8>> {
    let (scene, settings) = (Scene::procedural(), Settings::default());
    let middle = scene.spot_camera(Spot::Village, &settings)?.eye.as_ivec3();
    let (corner, mut voxels) = (((middle - 8 * chunks) & -32).with_y(-1), scene.voxels(&settings));
    let state = |block: &crate::Block| {
        let plain = if block.is_cube() { "white_terracotta" } else { "poppy" };
        let name =
            BLOCKS.iter().find(|(word, _)| block.name.contains(word)).map_or(plain, |it| it.1);
        format!("{name}{}", &block.name[block.name.find('[').unwrap_or(block.name.len())..])
    };
    let states: Vec<_> = scene.blocks().iter().map(state).collect();
    let mut veins = HashMap::new();
    let mut state_at = |cell: IVec3| {
        let source = corner + cell.with_y(if cell.y < 0 { cell.y / 2 + 36 } else { cell.y.max(2) });
        let roll = |at: &IVec3| Seed::new(at.y as u64).at(at.xz()).dice().whole(0, 49) as usize;
        match &*states[usize::from(voxels.get(source))] {
            "stone" => {
                let vein = VEINS.get(*veins.entry(cell >> 2).or_insert_with_key(roll));
                vein.copied().unwrap_or(if cell.y < 0 { "deepslate" } else { "stone" })
            }
            other => other,
        }
    };
    let places = (0..chunks * chunks).map(|index| IVec2::new(index % chunks, index / chunks));
    let biome = |place: IVec2| {
        ["minecraft:plains", "minecraft:forest", "minecraft:taiga"]
            [(place.x / 6 + place.y / 9) as usize % 3]
    };
    let made = |place| {
        (place, deflated(&chunk(place, DATA_VERSION, -4..=10, biome(place), &mut state_at)))
    };
    Ok(region(places.map(made), 1))
}

/// A world in `folder` that has that region `count` times, in rows of ten around the first.
pub fn write_world(folder: &Path, region: &[u8], count: i32) -> Result<()> {
    let write = || {
        std::fs::create_dir_all(folder)?;
        let first = folder.join("r.0.0.mca");
        std::fs::write(&first, region)?;
        (1..count).try_for_each(|index| {
            let [x, z] = [index % 10, index / 10].map(|along| (along + 5) % 10 - 5);
            std::fs::hard_link(&first, folder.join(format!("r.{x}.{z}.mca")))
        })
    };
    write().map_err(|cause| Error::new(ErrorKind::Io, format!("{}: {cause}", folder.display())))
}

/// Decodes every cell of a world on the calling thread's pool, and counts those that are not air.
pub fn count_voxels(path: &Path) -> Result<u64> {
    let document = Opener::default().read(path)?;
    Ok(document.describe()?["voxels"].as_u64().unwrap_or_default())
}
