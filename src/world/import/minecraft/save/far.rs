//! A world from above, for the far view: a summary of each region, kept in the user's cache folder.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    io::Write,
    path::PathBuf,
    sync::Arc,
};

use flate2::{Compression, bufread::ZlibDecoder, write::ZlibEncoder};
use glam::{IVec2, Vec3};

use super::{
    column::{Column, SIDE},
    kinds::Kind,
    recent::Recent,
    region::REGION_SIDE,
    store::{Store, stamp},
};
use crate::world::{
    cells::{FarTile, Top},
    colour::{from_srgb, to_srgba},
    import::minecraft::{
        look::{Looks, Tints},
        nbt::read_at_most,
    },
};

/// The height under which the game's seas lie.
pub const SEA_LEVEL: i32 = 63;
/// Raised whenever a summary would come out otherwise.
const CACHE_VERSION: u32 = 2;
/// Blocks between samples, as in the finest level of the far view.
const SPACING: i32 = 2;
const REGION_BLOCKS: i32 = REGION_SIDE * SIDE;
const SAMPLES: i32 = REGION_BLOCKS / SPACING;
/// They take 19 MB.
const KEPT_SUMMARIES: usize = 48;

/// A height, and then sRGB and the share of foliage. All zeros stand for no land.
type Sample = [u8; 6];

pub struct FarView {
    summaries: Recent<IVec2, Option<Arc<[Sample]>>>,
    /// Where summaries are kept between runs.
    folder: Option<PathBuf>,
    /// The sea is a plane, and samples show its bed.
    has_sea: bool,
    /// What stands for columns without land.
    void: Top,
}

impl FarView {
    pub fn new(folder: Option<PathBuf>, has_sea: bool, bottom: i32) -> Self {
        let (height, colour) = if has_sea { (30.0, 0.15) } else { (bottom as f32 - 30_000.0, 0.0) };
        let void = Top { height, colour: Vec3::splat(colour), canopy: 0.0 };
        Self { summaries: Recent::new(KEPT_SUMMARIES), folder, has_sea, void }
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
                    store.path_of(region).and_then(|_| {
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
        let top = |index: i32| {
            let first = corner + IVec2::new(index % side, index / side) * spacing;
            // Four samples of a wide texel, or a lone tree would stand for all of it.
            let four = [[1, 1], [3, 1], [1, 3], [3, 3]]
                .map(|it| sample(first + IVec2::from(it) * spacing / 4));
            let count = four.iter().flatten().count() as f32;
            let mean =
                |part: fn(&Top) -> Vec3| four.iter().flatten().map(part).sum::<Vec3>() / count;
            let shape = mean(|it| Vec3::new(it.height, it.canopy, 0.0));
            if count < 2.0 {
                self.void
            } else {
                Top { height: shape.x, colour: mean(|it| it.colour), canopy: shape.y }
            }
        };
        tile.tops = (0..side * side).map(top).collect();
    }

    fn summary(&self, region: IVec2, store: &Store, looks: &Looks) -> Option<Arc<[Sample]>> {
        let path = store.path_of(region)?;
        let packs: Vec<_> = looks.packs().map(|pack| (pack, stamp(pack))).collect();
        let key = hash((CACHE_VERSION, stamp(&path), packs, self.has_sea)).to_le_bytes();
        let mut file = store.open(region)?;
        let kept = self.folder.as_ref().map(|folder| folder.join(format!("{:016x}", hash(&path))));
        let recalled = || {
            let bytes = std::fs::read(kept.as_ref()?).ok()?;
            let bytes = read_at_most(ZlibDecoder::new(bytes.strip_prefix(&key)?), 1 << 20).ok()?;
            Some(Arc::from(bytes.as_chunks().0))
                .filter(|it: &Arc<[Sample]>| it.len() == SAMPLES.pow(2) as usize)
        };
        if let Some(summary) = recalled() {
            return Some(summary);
        }
        let mut samples = vec![Sample::default(); SAMPLES.pow(2) as usize];
        for (chunk, _) in file.chunks() {
            let Some(column) = store.read(&mut file, chunk) else { continue };
            let first = chunk.rem_euclid(IVec2::splat(REGION_SIDE)) * SIDE / SPACING;
            for at in (0..64).map(|index| IVec2::new(index % 8, index / 8)) {
                let place = first + at;
                samples[(place.y * SAMPLES + place.x) as usize] =
                    self.sample(&column, at * SPACING + 1, looks).unwrap_or_default();
            }
        }
        // A summary that cannot be kept only costs the next run some time.
        let _ = kept.map(|path| keep(path, &key, samples.as_flattened()));
        Some(samples.into())
    }

    fn sample(&self, column: &Column, at: IVec2, looks: &Looks) -> Option<Sample> {
        let is_sea = |(y, kind): &(i32, &Arc<Kind>)| {
            self.has_sea && *y < SEA_LEVEL && kind.state.name == "minecraft:water"
        };
        let mut blocks = column.descend(at).filter(|it| !is_sea(it));
        let (y, kind, top) = blocks.find_map(|(y, kind)| {
            Some((y, kind, (*kind.top.get_or_init(|| top_of(kind, looks)))?))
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

/// A pack that is damaged is reported by the chunks.
fn top_of(kind: &Kind, looks: &Looks) -> Option<Top> {
    let block = looks.of(&kind.state, &Tints::WHITE).ok()?.block;
    if block.is_water() {
        return Some(Top { height: 1.0, colour: Vec3::new(0.03, 0.09, 0.18), canopy: 0.0 });
    }
    let boxes = block.form.as_ref()?.boxes.iter().map(|(corners, _)| corners);
    let broad = boxes.filter(|[low, high]| (high.x - low.x) * (high.z - low.z) >= 0.5);
    let height = broad.map(|[_, high]| high.y).reduce(f32::max)?;
    Some(Top { height, colour: block.colour, canopy: block.cutout.into() })
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn keep(path: PathBuf, key: &[u8], bytes: &[u8]) -> std::io::Result<()> {
    let folder = path.parent().expect("it lies in the cache folder");
    std::fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(key)?;
    let mut encoder = ZlibEncoder::new(file, Compression::fast());
    encoder.write_all(bytes)?;
    encoder.finish()?.persist(&path).map(drop).map_err(|failure| failure.error)
}
