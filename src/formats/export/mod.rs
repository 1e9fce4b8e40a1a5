//! Writes a region of a scene as a MagicaVoxel file.

mod losses;
#[cfg(test)]
mod tests;
pub(crate) mod writer;

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use glam::{IVec3, Vec3};

use self::losses::is_voxel;
use super::limits;
use crate::cells::{AIR, Block, BlockId, CHUNK_HEIGHT, Region, Surface, colour};
use crate::scene::Scene;
use crate::scene::edit::Edited;
use crate::settings::Settings;
use crate::{Error, Result};

/// The format's limits: the side of a model, and the colours of a file.
const MODEL_SIDE: i32 = 256;
const COLOURS: usize = 255;
const CHUNK: IVec3 = IVec3::new(32, CHUNK_HEIGHT, 32);
const MAX_SIDE: i64 = 4096;
/// Each takes four chunks of the file, and the palette needs some too.
const MAX_MODELS: usize = limits::CHUNKS / 4 - 100;

/// A file, and what went into it.
pub struct Export {
    /// The whole file.
    pub bytes: Vec<u8>,
    /// Cells that became voxels.
    pub voxels: usize,
    /// A region of over 256 cells a side takes several.
    pub models: usize,
    /// Kinds of block that found no room in the palette, and took the nearest colour.
    pub merged_blocks: usize,
    /// What the file lacks of the scene, or has in a simpler form.
    pub losses: Vec<String>,
}

/// The voxels of each model, by its place in the grid of models.
type Tiles = BTreeMap<[i32; 3], Vec<([u8; 3], BlockId)>>;

impl Export {
    /// [`Document::export`](crate::Document::export) adds what the scene's file loses.
    pub(crate) fn new(
        scene: &Scene,
        settings: &Settings,
        region: Region,
        progress: impl FnMut(u64, u64) -> Result<()>,
    ) -> Result<Self> {
        let empty = || Error::usage(format!("there are no blocks {region}"));
        let region = region.shared_with(scene.bounds()).ok_or_else(empty)?;
        let (cells, size) = (scene.edited(settings), region.size());
        let (tiles, counts) = gather(&cells, &chunks(&cells, region)?, region, progress)?;
        if tiles.is_empty() {
            return Err(empty());
        }
        let has_sea =
            cells.ground.offer.water && region.min.y < cells.ground.offer.sea_level(settings);
        let losses = losses::describe(scene, region, &counts, has_sea);
        let blocks = Vec::from_iter(scene.blocks().iter().map(Block::without_own_textures));
        let palette = Palette::new(&blocks, &counts);
        let (voxels, models) = (tiles.values().map(Vec::len).sum(), tiles.len());
        let size = IVec3::new(size.x as i32, size.z as i32, size.y as i32);
        let mut chunks = scene_chunks(tiles, size, &palette.indices);
        chunks.extend(palette.chunks());
        Ok(Self {
            bytes: writer::file(&chunks),
            voxels,
            models,
            merged_blocks: palette.merged,
            losses,
        })
    }

    /// The summary with the losses.
    pub fn report(&self) -> String {
        [&[self.summary()], &self.losses[..]].concat().join("; ")
    }

    /// One line with the counts.
    pub fn summary(&self) -> String {
        let Self { voxels, models, merged_blocks, .. } = self;
        let summary =
            format!("{voxels} voxels in {models} model{}", if *models > 1 { "s" } else { "" });
        match merged_blocks {
            0 => summary,
            count => {
                format!("{summary}; {count} rare blocks took the nearest of {COLOURS} colours")
            }
        }
    }
}

/// The chunks to read. A scene that lists its own can be far wider than one that must be searched.
fn chunks(cells: &Edited, region: Region) -> Result<Vec<IVec3>> {
    let (size, is_listed) = (region.size(), cells.ground.offer.whole);
    let side = if is_listed { limits::TRANSLATION.into() } else { MAX_SIDE };
    if size.max_element() > side || !is_listed && size.element_product() as u64 > limits::VOXELS {
        return Err(Error::usage(format!(
            "the region measures {size}, which is past the limit of {side} on a side or {} \
             cells; export it in parts",
            limits::VOXELS
        )));
    }
    if !is_listed {
        return Ok(region.grid(CHUNK).collect());
    }
    let is_inside = |&origin: &IVec3| Region::sized(origin, CHUNK).shared_with(region).is_some();
    Ok(cells.chunks(CHUNK.x)?.into_iter().filter(is_inside).collect())
}

/// Also counts the cells of each block, whether it becomes a voxel or not.
fn gather(
    source: &Edited,
    origins: &[IVec3],
    region: Region,
    mut progress: impl FnMut(u64, u64) -> Result<()>,
) -> Result<(Tiles, Vec<u64>)> {
    let (mut tiles, mut voxels, mut counts) = (Tiles::new(), 0, Vec::new());
    for (done, &origin) in (1..).zip(origins) {
        let volume = source.volume(origin, CHUNK.x)?;
        let cells = Region::sized(origin, CHUNK).shared_with(region).into_iter();
        let cells = cells.flat_map(Region::cells).map(|cell| (cell, volume.get(cell)));
        let table = source.ground.blocks.all();
        counts.resize(table.len(), 0);
        for (cell, block) in cells.filter(|&(_, id)| id != AIR) {
            counts[usize::from(block)] += 1;
            if !is_voxel(&table[usize::from(block)]) {
                continue;
            }
            // The world's +X, -Z and +Y are the file's +X, +Y and +Z.
            let offset = cell - region.min;
            let place = [offset.x, region.max.z - cell.z, offset.y];
            let tile = tiles.entry(place.map(|along| along / MODEL_SIDE)).or_default();
            tile.push((place.map(|along| (along % MODEL_SIDE) as u8), block));
            voxels += 1;
        }
        if voxels > limits::VOXELS || tiles.len() > MAX_MODELS {
            let limits = format!("{} voxels in {MAX_MODELS} models", limits::VOXELS);
            return Err(Error::usage(format!("a file holds at most {limits}; export it in parts")));
        }
        progress(done, origins.len() as u64)?;
    }
    Ok((tiles, counts))
}

/// The models, then a root, a group, and a transform and a shape for each model.
fn scene_chunks(tiles: Tiles, whole: IVec3, indices: &[u8]) -> Vec<Vec<u8>> {
    let children: Vec<_> = (0..tiles.len() as i32).map(|model| 2 + 2 * model).collect();
    let mut nodes = vec![writer::moved(0, 1, &[]), writer::group(1, &children)];
    let mut chunks = Vec::new();
    for ((model, node), (tile, voxels)) in (0..).zip(children).zip(tiles) {
        let corner = IVec3::from(tile) * MODEL_SIDE;
        let size = (whole - corner).min(IVec3::splat(MODEL_SIDE));
        let coloured = |([x, y, z], block): ([u8; 3], BlockId)| [x, y, z, indices[block as usize]];
        let voxels: Vec<_> = voxels.into_iter().map(coloured).collect();
        chunks.push(writer::model(size.into(), &voxels));
        // A translation places a model's middle. The whole stands centred on the editor's floor.
        let IVec3 { x, y, z } = corner + size / 2 - (whole / 2).with_z(0);
        let shift = format!("{x} {y} {z}");
        nodes.push(writer::transform(node, &[], node + 1, 0, &[&[("_t", &shift)]]));
        nodes.push(writer::shape(node + 1, model));
    }
    chunks.into_iter().chain(nodes).chain([writer::layer(0, &[])]).collect()
}

struct Palette {
    /// From colour 1 on, each with its flat colour.
    blocks: Vec<(Block, Vec3)>,
    /// The colour of each block id.
    indices: Vec<u8>,
    merged: usize,
}

impl Palette {
    fn new(table: &[Block], counts: &[u64]) -> Self {
        let is_used = |&id: &usize| counts[id] > 0 && is_voxel(&table[id]);
        let mut used: Vec<_> = (0..counts.len()).filter(is_used).collect();
        used.sort_by_key(|&id| Reverse(counts[id]));
        // A lone lamp or pane keeps its material, and a rare shade of a common kind gives way.
        let kind = |block: &Block| (block.surface, block.emission != Vec3::ZERO);
        if used.len() > COLOURS {
            let mut seen = HashSet::new();
            let (firsts, rest) = used.iter().partition(|&&id| seen.insert(kind(&table[id])));
            used = <[Vec<_>; 2]>::from((firsts, rest)).concat();
        }
        let kept =
            used.iter().take(COLOURS).map(|&id| (table[id].clone(), flat_colour(&table[id])));
        let blocks: Vec<_> = kept.collect();
        let mut indices = vec![0; table.len()];
        for (rank, &id) in used.iter().enumerate() {
            let colour = flat_colour(&table[id]);
            let distance = |&slot: &usize| blocks[slot].1.distance(colour);
            let alike = (0..COLOURS).filter(|&slot| kind(&blocks[slot].0) == kind(&table[id]));
            let nearest = || alike.min_by(|a, b| distance(a).total_cmp(&distance(b)));
            indices[id] = 1 + if rank < COLOURS { rank } else { nearest().unwrap_or(0) } as u8;
        }
        Self { merged: used.len() - blocks.len(), blocks, indices }
    }

    fn chunks(&self) -> Vec<Vec<u8>> {
        let mut colours = [[0, 0, 0, 255]; 256];
        let mut materials = Vec::new();
        for (index, (block, colour)) in self.blocks.iter().enumerate() {
            colours[index] = colour::to_srgba(*colour, 1.0);
            let keys = material(block, *colour);
            let keys: Vec<_> = keys.iter().map(|(key, value)| (*key, value.as_str())).collect();
            materials.push(writer::material(index as i32 + 1, &keys));
        }
        [vec![writer::chunk("RGBA", colours.as_flattened())], materials].concat()
    }
}

/// The format has no textures, and a lamp glows in its own colour.
fn flat_colour(block: &Block) -> Vec3 {
    let colour = if block.textures.is_some() { block.mean_top_colour() } else { block.colour };
    match block.emission.max_element() {
        0.0 => colour,
        brightest => block.emission / brightest * colour.max_element(),
    }
}

/// The keys that `Material::block` turns into this block again.
fn material(block: &Block, colour: Vec3) -> Vec<(&'static str, String)> {
    let finish = [("_rough", block.roughness), ("_ri", block.ior), ("_ior", block.ior - 1.0)];
    let (kind, numbers) = match block.surface {
        _ if block.emission != Vec3::ZERO => {
            let strength = block.emission.max_element() / colour.max_element();
            let power = (strength.log(3.0).ceil() - 1.0).clamp(0.0, 4.0);
            ("_emit", vec![("_emit", strength / 3_f32.powf(1.0 + power)), ("_flux", power)])
        }
        Surface::Matte => ("_diffuse", Vec::new()),
        Surface::Polished => ("_metal", [&finish[..], &[("_metal", 0.0)]].concat()),
        Surface::Metal => ("_metal", [&finish[..], &[("_metal", 1.0)]].concat()),
        Surface::Glass | Surface::Bubble => {
            ("_glass", [&finish[..], &[("_trans", 1.0), ("_alpha", 1.0)]].concat())
        }
    };
    let numbers = numbers.into_iter().map(|(key, number)| (key, number.to_string()));
    [("_type", kind.to_owned())].into_iter().chain(numbers).collect()
}
