//! A world from above, for the far view: a summary of each region, kept in the user's cache folder.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use glam::{IVec2, Vec3};
use serde::{Deserialize, Serialize};

use super::cache::Cache;
use super::column::{Column, SIDE};
use super::kinds::Kind;
use super::region::REGION_SIDE;
use super::store::Store;
use crate::cells::colour::{from_srgb, to_srgba};
use crate::cells::{FarTile, Top};
use crate::formats::entry::Stamp;
use crate::formats::minecraft::look::{Climate, Looks, Tints};
use crate::formats::recent::Recent;
use crate::stream::NO_LAND;

/// The height under which the game's seas lie.
pub const SEA_LEVEL: i32 = 63;
/// Raised whenever a summary would come out otherwise.
const CACHE_VERSION: u32 = 3;
/// Blocks between samples, as in the finest level of the far view.
const SPACING: i32 = 2;
const REGION_BLOCKS: i32 = REGION_SIDE * SIDE;
const SAMPLES: i32 = REGION_BLOCKS / SPACING;
/// They take 19 MB.
const KEPT_SUMMARIES: usize = 48;

/// A height, and then sRGB and the share of foliage. All zeros stand for no land.
type Sample = [u8; 6];

/// All that a summary was made from. One that is kept has this before its samples, as a line of
/// JSON, and holds for as long as this comes out the same, wherever the looks come from.
#[derive(PartialEq, Serialize, Deserialize)]
struct Basis {
    version: u32,
    region: (String, Stamp),
    has_sea: bool,
    /// For each block state that was met, how it looks from above.
    tops: BTreeMap<String, Option<[u32; 5]>>,
    /// Of the tints of every biome.
    tints: u32,
}

fn bits(top: Option<Top>) -> Option<[u32; 5]> {
    top.map(|it| [it.height, it.canopy, it.colour.x, it.colour.y, it.colour.z].map(f32::to_bits))
}

pub struct FarView {
    summaries: Recent<IVec2, Option<Arc<[Sample]>>>,
    /// Where summaries are kept between runs.
    cache: Option<Cache>,
    /// The sea is a plane, and samples show its bed.
    has_sea: bool,
}

impl FarView {
    pub fn new(folder: Option<PathBuf>, has_sea: bool) -> Self {
        Self { summaries: Recent::new(KEPT_SUMMARIES), cache: folder.map(Cache::new), has_sea }
    }

    pub fn forget(&self, region: IVec2) {
        self.summaries.forget(&region);
    }

    pub fn fill(&self, tile: &mut FarTile, store: &Store, looks: &Looks) {
        let mut last = None;
        let mut sample = |column: IVec2| {
            let region = column.div_euclid(IVec2::splat(REGION_BLOCKS));
            last.take_if(|(known, _)| *known != region);
            let summary = || {
                (
                    region,
                    store.entry_of(region).and_then(|_| {
                        self.summaries.get(region, || self.summary(region, store, looks))
                    }),
                )
            };
            let at = column.rem_euclid(IVec2::splat(REGION_BLOCKS)) / SPACING;
            let found =
                last.get_or_insert_with(summary).1.as_ref()?[(at.y * SAMPLES + at.x) as usize];
            let [low, high, red, green, blue, canopy] =
                Some(found).filter(|it| *it != Sample::default())?;
            Some(Top {
                height: i16::from_le_bytes([low, high]).into(),
                colour: from_srgb([red, green, blue]),
                canopy: f32::from(canopy) / 255.0,
            })
        };
        let (corner, spacing, side) = (tile.corner, tile.spacing, tile.side);
        let top_at = |index: i32| {
            let first = corner + IVec2::new(index % side, index / side) * spacing;
            // Four samples of a wide texel, or a lone tree would stand for all of it.
            let four = [[1, 1], [3, 1], [1, 3], [3, 3]]
                .map(|it| sample(first + IVec2::from(it) * spacing / 4));
            let count = four.iter().flatten().count() as f32;
            let mean =
                |part: fn(&Top) -> Vec3| four.iter().flatten().map(part).sum::<Vec3>() / count;
            let shape = mean(|it| Vec3::new(it.height, it.canopy, 0.0));
            if count < 2.0 {
                Top { height: NO_LAND, colour: Vec3::ZERO, canopy: 0.0 }
            } else {
                Top { height: shape.x, colour: mean(|it| it.colour), canopy: shape.y }
            }
        };
        tile.tops = (0..side * side).map(top_at).collect();
    }

    fn summary(&self, region: IVec2, store: &Store, looks: &Looks) -> Option<Arc<[Sample]>> {
        let entry = store.entry_of(region)?;
        let tints = Vec::from_iter(
            Climate::all().map(|it| looks.tints(it)).map(|it| [it.grass, it.foliage]),
        );
        let name = entry.path().display().to_string();
        let mut basis = Basis {
            version: CACHE_VERSION,
            region: (name.clone(), entry.stamp()),
            has_sea: self.has_sea,
            tops: BTreeMap::new(),
            tints: crc32fast::hash(bytemuck::cast_slice(&tints)),
        };
        let mut file = store.open(region)?;
        let kept = self.cache.as_ref().and_then(|cache| cache.read(&name));
        if let Some(summary) = kept.and_then(|bytes| recall(&bytes, &basis, store, looks)) {
            return Some(summary);
        }
        let mut met = HashMap::new();
        let mut samples = vec![Sample::default(); SAMPLES.pow(2) as usize];
        for (chunk, _) in file.chunks() {
            let Some(column) = store.read(&mut file, chunk) else { continue };
            let first = chunk.rem_euclid(IVec2::splat(REGION_SIDE)) * SIDE / SPACING;
            for at in (0..64).map(|index| IVec2::new(index % 8, index / 8)) {
                let place = first + at;
                samples[(place.y * SAMPLES + place.x) as usize] =
                    self.sample(&column, at * SPACING + 1, looks, &mut met).unwrap_or_default();
            }
        }
        if let Some(cache) = &self.cache {
            basis.tops =
                met.values().map(|it| (it.state.to_string(), bits(top(it, looks)))).collect();
            let line = serde_json::to_vec(&basis).unwrap_or_default();
            cache.write(&name, &[&line, &b"\n"[..], samples.as_flattened()].concat());
        }
        Some(samples.into())
    }

    /// Adds the kinds whose looks it has asked for to `met`.
    fn sample(
        &self,
        column: &Column,
        at: IVec2,
        looks: &Looks,
        met: &mut HashMap<*const Kind, Arc<Kind>>,
    ) -> Option<Sample> {
        let is_sea = |(y, kind): &(i32, &Arc<Kind>)| {
            self.has_sea && *y < SEA_LEVEL && kind.state.name == "minecraft:water"
        };
        let mut blocks = column.descend(at).filter(|it| !is_sea(it));
        let (y, kind, top) = blocks.find_map(|(y, kind)| {
            met.entry(Arc::as_ptr(kind)).or_insert_with(|| kind.clone());
            Some((y, kind, top(kind, looks)?))
        })?;
        let (tints, by) =
            (looks.tints(column.climates[(at.y / 4 * 4 + at.x / 4) as usize]), kind.tinted_by);
        let tint = Vec3::ONE.lerp(tints.grass, by.grass.x).lerp(tints.foliage, by.foliage.x);
        let ([low, high], [red, green, blue, canopy]) = (
            ((y as f32 + top.height).round() as i16).to_le_bytes(),
            to_srgba(top.colour * tint, top.canopy),
        );
        Some([low, high, red, green, blue.max(1), canopy])
    }
}

/// The samples of a summary that was kept, if it rests on `basis` and its blocks look as they did.
fn recall(bytes: &[u8], basis: &Basis, store: &Store, looks: &Looks) -> Option<Arc<[Sample]>> {
    let (line, samples) = bytes.split_at_checked(
        bytes.len().checked_sub(size_of::<Sample>() * SAMPLES.pow(2) as usize)?,
    )?;
    let mut kept: Basis = serde_json::from_slice(line).ok()?;
    let tops = std::mem::take(&mut kept.tops);
    let holds = |(state, then): (String, _)| {
        store.kinds.named(&state).is_ok_and(|it| bits(top(&it, looks)) == then)
    };
    (kept == *basis && tops.into_iter().all(holds)).then(|| Arc::from(samples.as_chunks().0))
}

fn top(kind: &Kind, looks: &Looks) -> Option<Top> {
    *kind.top.get_or_init(|| top_of(kind, looks))
}

fn top_of(kind: &Kind, looks: &Looks) -> Option<Top> {
    let block = looks.of(&kind.state, &Tints::WHITE).block;
    if block.is_water() {
        return Some(Top { height: 1.0, colour: Vec3::new(0.03, 0.09, 0.18), canopy: 0.0 });
    }
    let boxes = block.form.as_ref()?.boxes.iter().map(|(corners, _)| corners);
    let broad = boxes.filter(|[low, high]| (high.x - low.x) * (high.z - low.z) >= 0.5);
    let height = broad.map(|[_, high]| high.y).reduce(f32::max)?;
    Some(Top { height, colour: block.colour, canopy: block.cutout.into() })
}
