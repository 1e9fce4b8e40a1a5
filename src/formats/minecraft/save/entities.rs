//! The entities of a dimension. From version 1.17 on, they have regions of their own.

use glam::{IVec2, IVec3, Vec3Swizzles};
use rayon::prelude::*;
use serde::Deserialize;

use super::column::SIDE;
use super::region::{RegionFile, region_of};
use super::store::Store;
use crate::cells::Region;
use crate::formats::minecraft::entity::{Crowd, Tally};
use crate::formats::minecraft::limits::{CHUNK_ENTITIES, PART_BYTES};
use crate::formats::minecraft::look::Looks;
use crate::formats::minecraft::nbt;
use crate::formats::minecraft::tag::Tags;
use crate::scene::instances::Entity;

#[derive(Deserialize)]
struct Stored {
    #[serde(default, rename = "DataVersion")]
    version: i32,
    #[serde(default, rename = "Entities")]
    entities: Tags,
}

/// Those of the chunks that are drawn, in as far as they lie in `cells`. One that has strayed from
/// its chunk, or from the world's `heights`, is at home in the nearest cell of it.
pub fn within(store: &Store, looks: &Looks, cells: Region, heights: Region) -> Vec<Entity> {
    let corners =
        Region { min: cells.min.with_y(0), max: cells.max.with_y(0) }.grid(IVec3::splat(SIDE));
    let of_chunk = |corner: IVec3| {
        let chunk = corner.xz() / SIDE;
        let Some(column) = store.column(chunk).filter(|it| it.is_drawn()) else {
            return Vec::new();
        };
        let moved_out =
            open(store, region_of(chunk)).and_then(|mut file| read(store, &mut file, chunk));
        let (low, high) = (corner.with_y(heights.min.y), (corner + SIDE - 1).with_y(heights.max.y));
        let key = (chunk.as_u64vec2() & 0x3f_ffff).dot([1 << 38, 1 << 16].into());
        let mut entities = moved_out.as_ref().unwrap_or(&column.crowd).entities(looks, key);
        entities.iter_mut().for_each(|entity| entity.home = entity.home.clamp(low, high));
        entities
    };
    corners.flat_map(of_chunk).filter(|entity| cells.contains(entity.home)).collect()
}

/// `crowded` are the chunks that hold some themselves.
pub fn tally(store: &Store, looks: &Looks, crowded: &[IVec2]) -> Tally {
    let of_region = |region: IVec2| {
        let (mut tally, mut file) = (Tally::default(), open(store, region));
        let apart = Vec::from_iter(file.iter().flat_map(RegionFile::chunks).map(|it| it.0));
        let inside = crowded.iter().filter(|it| region_of(**it) == region && !apart.contains(it));
        for &chunk in apart.iter().chain(inside) {
            let Some(column) = store.column(chunk).filter(|it| it.is_drawn()) else { continue };
            let moved_out = file.as_mut().and_then(|file| read(store, file, chunk));
            tally.add(moved_out.as_ref().unwrap_or(&column.crowd), looks);
        }
        tally
    };
    store.regions().into_par_iter().map(of_region).reduce(Tally::default, Tally::joined)
}

fn open(store: &Store, region: IVec2) -> Option<RegionFile> {
    // Regions that have been copied out of their world may have that folder among them.
    let own = store.entry_of(region)?.parent()?;
    let folder = if own.name().eq_ignore_ascii_case("region") { own.parent()? } else { own }
        .join("entities");
    let entry =
        Some(folder.join(&format!("r.{}.{}.mca", region.x, region.y))).filter(|it| it.is_file())?;
    let warn = |cause| store.warn_once(format!("{} was skipped: {cause}", entry.path().display()));
    RegionFile::open(&entry, region).map_err(warn).ok()
}

fn read(store: &Store, file: &mut RegionFile, chunk: IVec2) -> Option<Crowd> {
    let bytes = file.read(chunk, PART_BYTES).transpose()?;
    let stored = bytes.and_then(|bytes| nbt::parse::<Stored>(&bytes)).map_err(|cause| {
        let (path, IVec2 { x, y }) = (file.path().display(), chunk);
        store
            .warn_once(format!("{path}: the entities of the chunk {x}, {y} were skipped: {cause}"));
    });
    let (Stored { version, entities }, mut crowd) = (stored.ok()?, Crowd::default());
    crowd.add(&entities, IVec3::ZERO, version, CHUNK_ENTITIES);
    Some(crowd)
}
