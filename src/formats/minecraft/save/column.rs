//! One chunk of the game, of 16x16 columns, as any version since 1.2 stores it.

use std::collections::HashMap;
use std::sync::Arc;

use fastnbt::Value;
use fastnbt::borrow::{ByteArray, LongArray};
use glam::{IVec2, IVec3};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::folder::TOO_OLD;
use super::kinds::{Kind, Kinds};
use crate::formats::minecraft::block_entity;
use crate::formats::minecraft::entity::Crowd;
use crate::formats::minecraft::limits::CHUNK_ENTITIES;
use crate::formats::minecraft::look::Climate;
use crate::formats::minecraft::nbt::{self, Cause};
use crate::formats::minecraft::states::{
    Spelling, bits_for, not_in_palette, unpack_indices, upgraded,
};
use crate::formats::minecraft::tag::{self, Tags};

/// The side of a section.
pub const SIDE: i32 = 16;
const CELLS: usize = 4096;
/// From this data version on, no index spans two words.
const PADDED_SINCE: i32 = 2529;
/// From this one on, a finished chunk stores even its sections of air.
const ALL_SECTIONS_SINCE: i32 = 2930;

#[derive(Deserialize)]
struct Stored<'a> {
    #[serde(rename = "DataVersion")]
    version: Option<i32>,
    #[serde(borrow, rename = "Level")]
    level: Option<Box<Stored<'a>>>,
    #[serde(rename = "Status", alias = "status")]
    status: Option<String>,
    below_zero_retrogen: Option<IgnoredAny>,
    #[serde(rename = "UpgradeData")]
    upgrade: Option<IgnoredAny>,
    #[serde(alias = "Sections")]
    sections: Option<Vec<StoredSection<'a>>>,
    #[serde(rename = "Biomes")]
    biomes: Option<Value>,
    /// Only the McRegion format has this outside of sections.
    #[serde(rename = "Blocks")]
    blocks: Option<IgnoredAny>,
    #[serde(rename = "xPos")]
    x: Option<i32>,
    #[serde(rename = "zPos")]
    z: Option<i32>,
    #[serde(default, alias = "TileEntities")]
    block_entities: Tags,
    #[serde(default, rename = "Entities")]
    entities: Tags,
    /// Where a chunk that was converted to version 1.18 keeps them until it is visited.
    #[serde(default, rename = "entities")]
    waiting_entities: Tags,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct StoredSection<'a> {
    y: i16,
    #[serde(borrow, rename = "block_states")]
    states: Option<Paletted<'a>>,
    #[serde(rename = "biomes")]
    biomes: Option<Paletted<'a>>,
    palette: Option<Vec<Spelling>>,
    block_states: Option<LongArray<'a>>,
    blocks: Option<ByteArray<'a>>,
    data: Option<ByteArray<'a>>,
    add: Option<ByteArray<'a>>,
}

#[derive(Deserialize)]
struct Paletted<'a> {
    palette: Vec<Spelling>,
    #[serde(borrow)]
    data: Option<LongArray<'a>>,
}

/// A cube of cells, X fastest and then Z. Most have few kinds, so an index takes a byte or none.
pub struct Section {
    /// In sections.
    pub y: i32,
    pub palette: Vec<Arc<Kind>>,
    low: Vec<u8>,
    high: Vec<u8>,
}

fn position(offset: IVec3) -> usize {
    ((offset.y * SIDE + offset.z) * SIDE + offset.x) as usize
}

impl Section {
    fn new(y: i32, palette: Vec<Arc<Kind>>, indices: &[u16]) -> Result<Self, Cause> {
        if let Some(index) = indices.iter().max().filter(|it| usize::from(**it) >= palette.len()) {
            return Err(not_in_palette(*index));
        }
        let bytes = |shift: u32| indices.iter().map(|index| (index >> shift) as u8).collect();
        let high = if palette.len() > 256 { bytes(8) } else { Vec::new() };
        Ok(Self { y, palette, low: bytes(0), high })
    }

    /// Of the cell at `offset` within it, in the palette.
    pub fn index(&self, offset: IVec3) -> usize {
        self.nth_index(position(offset))
    }

    /// Gives the cells of those block entities that lie in it their own states.
    fn decorate(&mut self, block_entities: &Tags, kinds: &Kinds, version: i32) {
        let placed = block_entities.kept.iter().filter_map(|it| Some((tag::cell(it)?, it)));
        let y = self.y;
        for (cell, tag) in placed.filter(|(cell, _)| cell.y.div_euclid(SIDE) == y).take(CELLS) {
            let at = position(cell & (SIDE - 1));
            let state =
                block_entity::decorated(&self.palette[self.nth_index(at)].state, tag, version);
            let Some(kind) = state.and_then(|state| kinds.decorated(state)) else { continue };
            let [low, high] = (self.palette.len() as u16).to_le_bytes();
            self.palette.push(kind);
            self.low.resize(CELLS, 0);
            self.low[at] = low;
            if high > 0 {
                self.high.resize(CELLS, 0);
                self.high[at] = high;
            }
        }
    }

    /// The cells of each entry of the palette.
    pub fn counts(&self) -> Vec<u64> {
        let mut counts = vec![0; self.palette.len()];
        (0..CELLS).for_each(|at| counts[self.nth_index(at)] += 1);
        counts
    }

    fn nth_index(&self, at: usize) -> usize {
        let byte = |bytes: &[u8]| usize::from(bytes.get(at).copied().unwrap_or(0));
        byte(&self.low) | byte(&self.high) << 8
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Finished,
    /// Finished by an older version, and not visited since the world was converted.
    Upgraded,
    /// The game has only begun it, at the edge of what was explored. It is not drawn.
    Begun,
}

pub struct Column {
    pub version: Option<i32>,
    pub progress: Progress,
    /// Where the chunk itself says that it lies.
    pub place: Option<IVec2>,
    /// Those that are not all air, from the lowest up.
    pub sections: Vec<Section>,
    /// The lowest and the highest section that it has room for.
    pub span: [i32; 2],
    /// At the surface, for squares of 4x4 columns.
    pub climates: [Climate; 16],
    /// Its blocks know nothing of their neighbours.
    pub is_numeric: bool,
    /// The entities that it holds itself, as before version 1.17.
    pub crowd: Crowd,
}

/// What is known of a chunk that cannot be read.
pub struct Damage {
    pub version: Option<i32>,
    pub cause: Cause,
}

/// A world has further folders of files that are named and laid out as its regions are.
fn other_content(bytes: &[u8]) -> Option<&'static str> {
    let keys: HashMap<String, IgnoredAny> = nbt::parse(bytes).ok()?;
    let has_only = |names: &[&str]| {
        keys.contains_key(names[0])
            && keys.keys().all(|it| it == "DataVersion" || names.contains(&&**it))
    };
    if has_only(&["Entities", "Position"]) {
        Some(
            "it holds entities and no blocks; name the world's folder, or the file of this name in region",
        )
    } else if has_only(&["Sections"]) || has_only(&["Data"]) {
        Some(
            "it holds points of interest and no blocks; name the world's folder, or the file of this name in region",
        )
    } else {
        None
    }
}

impl Column {
    pub fn decode(bytes: &[u8], kinds: &Kinds) -> Result<Self, Damage> {
        #[derive(Deserialize)]
        struct Version {
            #[serde(rename = "DataVersion")]
            number: Option<i32>,
        }
        let version = || nbt::parse::<Version>(bytes).ok()?.number;
        let column = nbt::parse(bytes).and_then(|stored| Self::of(stored, kinds));
        column.map_err(|cause| Damage {
            version: version(),
            cause: other_content(bytes).map_or(cause, str::to_owned),
        })
    }

    fn of(mut stored: Stored, kinds: &Kinds) -> Result<Self, Cause> {
        let version = stored.version;
        let stored = stored.level.take().map_or(stored, |level| *level);
        let progress = match stored.status.as_deref().map(|it| it.trim_start_matches("minecraft:"))
        {
            None | Some("full" | "postprocessed" | "fullchunk") => Progress::Finished,
            // Converting a world from before 1.13 sets its chunks back to this step.
            Some("mobs_spawned" | "spawn") => Progress::Upgraded,
            _ if stored.below_zero_retrogen.or(stored.upgrade).is_some() => Progress::Upgraded,
            _ => Progress::Begun,
        };
        let needs_sections = progress == Progress::Finished && version >= Some(ALL_SECTIONS_SINCE);
        let mut parts = match stored.sections {
            _ if progress == Progress::Begun => Vec::new(),
            None if stored.blocks.is_some() => return Err(TOO_OLD.to_owned()),
            None if stored.x.is_none() || needs_sections => {
                return Err("it has no sections of blocks that voxray knows".to_owned());
            }
            sections => sections.unwrap_or_default(),
        };
        parts.retain(|part| {
            part.states.is_some() || part.palette.is_some() || part.blocks.is_some()
        });
        if parts.is_empty() && needs_sections {
            return Err("its sections hold no blocks in a form that voxray knows".to_owned());
        }
        parts.sort_by_key(|part| part.y);
        parts.dedup_by_key(|part| part.y);
        let span = [parts.first(), parts.last()].map(|part| part.map_or(0, |it| it.y.into()));
        let (is_numeric, number) =
            (parts.iter().any(|it| it.blocks.is_some()), version.unwrap_or(0));
        let (mut sections, mut surface) = (Vec::new(), None);
        for mut part in parts {
            let biomes = part.biomes.take();
            let mut section = part.decode(kinds, number)?;
            if section.palette.iter().any(|kind| !kind.is_air) {
                section.decorate(&stored.block_entities, kinds, number);
                sections.push(section);
                surface = biomes;
            }
        }
        let climates = surface
            .map_or_else(|| numbered_climates(stored.biomes.as_ref()), |it| named_climates(&it));
        let place = stored.x.zip(stored.z).map(IVec2::from);
        let mut crowd = Crowd::default();
        for list in [&stored.entities, &stored.waiting_entities] {
            crowd.add(list, IVec3::ZERO, number, CHUNK_ENTITIES);
        }
        Ok(Self { version, progress, place, sections, span, climates, is_numeric, crowd })
    }

    pub fn is_drawn(&self) -> bool {
        self.progress != Progress::Begun
    }

    /// `None` for air. X and Z count within the chunk.
    pub fn kind_at(&self, cell: IVec3) -> Option<&Arc<Kind>> {
        let found = self.sections.binary_search_by_key(&cell.y.div_euclid(SIDE), |it| it.y).ok()?;
        let section = &self.sections[found];
        Some(&section.palette[section.index(cell & (SIDE - 1))]).filter(|kind| !kind.is_air)
    }

    pub fn lowest_block(&self) -> Option<i32> {
        let layer = |y| (0..SIDE * SIDE).map(move |at| IVec3::new(at % SIDE, y, at / SIDE));
        let mut heights = self.sections.iter().flat_map(|it| it.y * SIDE..(it.y + 1) * SIDE);
        heights.find(|&y| layer(y).any(|cell| self.kind_at(cell).is_some()))
    }

    /// The blocks of one column with their heights, from the top down.
    pub fn descend(&self, column: IVec2) -> impl Iterator<Item = (i32, &Arc<Kind>)> {
        let cells = self.sections.iter().rev().flat_map(move |section| {
            let kind = move |y| &section.palette[section.index(IVec3::new(column.x, y, column.y))];
            (0..SIDE).rev().map(move |y| (section.y * SIDE + y, kind(y)))
        });
        cells.filter(|(_, kind)| !kind.is_air)
    }
}

impl StoredSection<'_> {
    fn decode(self, kinds: &Kinds, version: i32) -> Result<Section, Cause> {
        let (y, spans) = (self.y.into(), version < PADDED_SINCE);
        if let Some(blocks) = &self.blocks {
            let nibbles = |array: &Option<ByteArray>| {
                let halves = array
                    .iter()
                    .flat_map(ByteArray::iter)
                    .flat_map(|it| [it as u8 & 15, it as u8 >> 4]);
                Vec::from_iter(halves.chain(std::iter::repeat(0)).take(CELLS))
            };
            let ids = blocks
                .iter()
                .zip(nibbles(&self.add))
                .map(|(low, high)| u16::from_be_bytes([high, low as u8]));
            let (mut numbers, mut palette, mut indices) =
                (HashMap::new(), Vec::new(), Vec::with_capacity(CELLS));
            let mut last = None;
            for cell in ids.zip(nibbles(&self.data)) {
                let number = match last.filter(|(known, _)| *known == cell) {
                    Some((_, number)) => number,
                    None => *numbers.entry(cell).or_insert(palette.len() as u16),
                };
                if usize::from(number) == palette.len() {
                    palette.push(kinds.numbered(cell.0, cell.1)?);
                }
                indices.push(last.insert((cell, number)).1);
            }
            return if indices.len() == CELLS {
                Section::new(y, palette, &indices)
            } else {
                Err(too_short(y))
            };
        }
        let Paletted { palette, data } = self.states.unwrap_or(Paletted {
            palette: self.palette.unwrap_or_default(),
            data: self.block_states,
        });
        let palette = palette
            .iter()
            .map(|entry| kinds.named(&upgraded(&entry.0, version)))
            .collect::<Result<Vec<_>, _>>()?;
        if palette.len() == 1 {
            return Section::new(y, palette, &[]);
        }
        let words = Vec::from_iter(data.iter().flat_map(LongArray::iter));
        // Where indices span words, the game takes their width from the data, which may be wider.
        let stored_bits = if spans { (words.len() * 64 / CELLS).min(16) as u32 } else { 0 };
        let bits = bits_for(palette.len()).max(4).max(stored_bits);
        let indices = unpack_indices(&words, bits, CELLS, spans);
        Section::new(y, palette, &indices.ok_or_else(|| too_short(y))?)
    }
}

fn too_short(section: i32) -> Cause {
    format!("its section {section} lacks some of its cells")
}

/// Of the top layer of a section.
fn named_climates(Paletted { palette, data }: &Paletted) -> [Climate; 16] {
    let climates: Vec<_> = palette.iter().map(|name| Climate::of(&name.0)).collect();
    let words = Vec::from_iter(data.iter().flat_map(LongArray::iter));
    let indices = unpack_indices(&words, bits_for(palette.len()).max(1), 64, false)
        .unwrap_or_else(|| vec![0; 64]);
    std::array::from_fn(|at| {
        climates.get(usize::from(indices[48 + at])).copied().unwrap_or(Climate::PLAINS)
    })
}

/// From one number for each column, or for each cube of 4 blocks at about the sea level.
fn numbered_climates(biomes: Option<&Value>) -> [Climate; 16] {
    let numbers: Vec<i32> = match biomes {
        Some(Value::ByteArray(bytes)) => bytes.iter().map(|byte| (*byte as u8).into()).collect(),
        Some(Value::IntArray(numbers)) => numbers.to_vec(),
        _ => Vec::new(),
    };
    std::array::from_fn(|at| {
        let index = if numbers.len() == 256 { at / 4 * 64 + at % 4 * 4 + 34 } else { 256 + at };
        numbers.get(index).map_or(Climate::PLAINS, |number| Climate::of(&number.to_string()))
    })
}
