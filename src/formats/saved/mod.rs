//! The format of saved worlds, which `docs/saved-worlds.md` describes.

mod file;
mod header;
mod link;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DVec3, IVec3};
use serde::{Deserialize, Serialize};

pub use self::file::WorldFile;
use self::header::Header;
pub(crate) use self::link::Link;
use super::minecraft::Looks;
use super::source_file::SourceFile;
use crate::cells::{AIR, BRICK_CELLS, Block, BlockId, CHUNK_HEIGHT, Offer, Region, brick_corner};
use crate::files::fingerprint::Fingerprint;
use crate::scene::Recipe;
use crate::scene::edit::layer::{Brick, Edits, MAX_BLOCKS, MAX_BRICKS, UNTOUCHED};
use crate::{Camera, Error, ErrorKind, Result};

const MAGIC: &[u8; 8] = b"VOXRAY\r\n";
/// Version 2 adds markers to the header, and version 3 sources and tints.
const FORMAT_VERSION: u32 = 3;
/// The magic, the version and the checksum.
const PREAMBLE_BYTES: usize = 16;
/// More than the most bricks take when no two neighbouring cells are alike.
const MAX_FILE_BYTES: u64 = 1100 << 20;
const MAX_HEADER_BYTES: usize = 2 << 20;

/// Where the user was.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Player {
    /// In blocks.
    pub eye: DVec3,
    /// As a [`Camera`]'s.
    pub yaw: f64,
    /// As a [`Camera`]'s.
    pub pitch: f64,
    /// On foot, and not flying.
    pub walking: bool,
}

impl Player {
    /// What they saw.
    pub fn camera(&self) -> Camera {
        Camera::facing(self.eye, self.yaw, self.pitch)
    }
}

/// All that a file holds.
#[derive(Clone, Debug)]
pub struct SavedWorld {
    pub(crate) ground: Ground,
    pub(crate) blocks: Arc<[Block]>,
    pub(crate) edits: Arc<Edits>,
    /// Where they start when it is opened again.
    pub player: Player,
    pub(crate) stored: Option<Stored>,
}

/// What the edits lie on.
#[derive(Clone, Debug)]
pub(crate) enum Ground {
    Terrain(Recipe),
    /// A source as a file names it.
    Named(Link),
    /// The source of a scene, and where its own origin lies among the cells.
    Open(Arc<SourceFile>, IVec3),
}

/// Of the file that a world was read from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stored {
    format: u32,
    /// Of all but the player, whose place is a camera like any other.
    pub fingerprint: Fingerprint,
}

/// Why a file cannot be read, before the file's name is added.
#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("cannot read it: {0}")]
    Io(#[from] io::Error),
    #[error("this is not a saved world: {0}")]
    Unsuitable(&'static str),
    #[error("{0}; the file is damaged, so restore it from a copy")]
    Damaged(String),
    #[error("it was saved by a newer voxray, with {0}; update voxray to open it")]
    Newer(String),
}

impl SavedWorld {
    /// Whether `path` is named as a saved world is.
    pub fn is_named(path: &Path) -> bool {
        path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("voxray"))
    }

    /// `looks` are for the blocks that have come from Minecraft.
    pub(crate) fn read(path: &Path, looks: &Looks) -> Result<Self> {
        let read = || {
            // Asked first, because opening a pipe would wait for a writer.
            let metadata = fs::metadata(path)?;
            if !metadata.is_file() {
                return Err(Fault::Unsuitable("it is not a file"));
            } else if metadata.len() > MAX_FILE_BYTES {
                return Err(Fault::Unsuitable("it is larger than any can be"));
            }
            Self::decode(File::open(path)?.take(MAX_FILE_BYTES), looks)
        };
        read().map_err(|fault| {
            let kind = if matches!(fault, Fault::Io(_)) { ErrorKind::Io } else { ErrorKind::Input };
            crate::files::foreign::explained(
                path,
                Error::new(kind, format!("{}: {fault}", path.display())),
            )
        })
    }

    /// Whether no edit has been made between the two.
    pub fn has_edits_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.edits, &other.edits)
    }

    /// The file that must be written, and its text, for a world at `path` to find its source again.
    pub fn note_for(&self, path: &Path) -> Option<(PathBuf, &str)> {
        let Ground::Open(source, origin) = &self.ground else { return None };
        Link::new(source, *origin).note_for(path, &source.path).zip(source.path.to_str())
    }

    /// The box of all edited cells.
    pub fn bounds(&self) -> Option<Region> {
        Region::enclosing(self.edits.cells().map(|(cell, _)| cell))
    }

    /// What `voxray info` prints.
    pub fn describe(&self) -> serde_json::Value {
        let placed = || self.edits.cells().filter(|&(_, block)| block != AIR).map(|(cell, _)| cell);
        let (voxels, bounds) = (placed().count(), Region::enclosing(placed()));
        let header = Header::new(self, &[]);
        let dimension = header.source.as_ref().and_then(|source| source.dimension.clone());
        let mut facts = serde_json::json!({
            "voxels": voxels,
            "size": bounds.map(Region::size).unwrap_or_default(),
            "corner": bounds.map(|bounds| bounds.min).unwrap_or_default(),
            "removed": self.edits.cells().count() - voxels,
            "format": self.stored.map_or(FORMAT_VERSION, |stored| stored.format),
            "generator": header.generator,
            "source": header.source.map(|it| it.name),
            "dimension": dimension,
            "player": header.player,
            "markers": header.marker,
        });
        facts.as_object_mut().expect("it is written as one").retain(|_, value| !value.is_null());
        facts
    }

    /// The bytes of its file, unless reading would refuse them.
    pub fn to_bytes(&self) -> io::Result<Vec<u8>> {
        // Blocks are numbered as they are met, so the file does not depend on the block table.
        let (mut palette, mut numbers) = (Vec::new(), BTreeMap::from([(UNTOUCHED, 0)]));
        let mut bricks = (self.edits.bricks().len() as u32).to_le_bytes().to_vec();
        for (corner, brick) in self.edits.bricks() {
            bricks.extend(corner.to_array().map(i32::to_le_bytes).as_flattened());
            for run in brick.chunk_by(|one, next| one == next) {
                let number = *numbers.entry(run[0]).or_insert_with(|| {
                    palette.push(run[0]);
                    palette.len() as u16
                });
                bricks.extend([run.len() as u16, number].map(u16::to_le_bytes).as_flattened());
            }
        }
        if palette.len() > MAX_BLOCKS {
            let why =
                format!("its edits have more than {MAX_BLOCKS} kinds of block; undo the last");
            return Err(io::Error::other(why));
        }
        let header = Header::new(self, &palette).text();
        // The names of stamped Minecraft blocks are as long as their files made them.
        if header.len() > MAX_HEADER_BYTES {
            let why = "the names of its blocks are too long to be read again; undo the last stamps";
            return Err(io::Error::other(why));
        }
        Ok(seal(&[&(header.len() as u32).to_le_bytes(), header.as_bytes(), &bricks]))
    }

    fn decode(mut file: impl Read, looks: &Looks) -> Result<Self, Fault> {
        let mut bytes = Vec::new();
        file.by_ref().take(PREAMBLE_BYTES as u64).read_to_end(&mut bytes)?;
        if !bytes.starts_with(MAGIC) {
            let why =
                if bytes.is_empty() { "it is empty" } else { "it does not start with VOXRAY" };
            return Err(Fault::Unsuitable(why));
        }
        file.read_to_end(&mut bytes)?;
        let mut cursor = Cursor { bytes: &bytes, offset: MAGIC.len() };
        let format = cursor.number()?;
        match format {
            1..=FORMAT_VERSION => {}
            0 => return Err(cursor.damaged("there is no format version 0")),
            version => return Err(Fault::Newer(format!("format version {version}"))),
        }
        if cursor.number()? != checksum(format, &[&bytes[PREAMBLE_BYTES..]]) {
            let length = bytes.len();
            return Err(Fault::Damaged(format!("its {length} bytes do not match their checksum")));
        }
        let length = cursor.count(MAX_HEADER_BYTES, "bytes of header")?;
        let mut header = Header::parse(cursor.take(length)?)?;
        let bricks = &bytes[cursor.offset..];
        let (ground, (blocks, palette)) = (header.ground()?, header.blocks(looks)?);
        let world = match ground {
            Ground::Terrain(_) => Offer::endless(0..=CHUNK_HEIGHT - 1).bounds,
            _ => Region::EVERYWHERE,
        };
        let mut edits = Edits::default();
        edits.markers = header.markers()?;
        for _ in 0..cursor.count(MAX_BRICKS, "bricks")? {
            let corner = cursor.corner(world)?;
            if edits.brick(corner).is_some() {
                return Err(cursor.damaged(format!("the brick at {corner} comes twice")));
            }
            edits.swap(vec![(corner, Some(cursor.brick(corner, &palette)?))]);
        }
        if cursor.offset < bytes.len() {
            return Err(cursor.damaged("there is more after the last brick"));
        }
        let (edits, player) = (Arc::new(edits), std::mem::take(&mut header.player));
        let fingerprint = Fingerprint::of([header.text().as_bytes(), bricks]);
        Ok(Self { ground, blocks, edits, player, stored: Some(Stored { format, fingerprint }) })
    }
}

/// Joins `parts` behind the preamble.
fn seal(parts: &[&[u8]]) -> Vec<u8> {
    let numbers = [FORMAT_VERSION, checksum(FORMAT_VERSION, parts)].map(u32::to_le_bytes);
    [&[MAGIC, numbers.as_flattened()], parts].concat().concat()
}

/// From version 3 on it covers the version, since one flipped bit makes that an older one.
fn checksum(format: u32, parts: &[&[u8]]) -> u32 {
    let mut checksum = crc32fast::Hasher::new();
    if format >= 3 {
        checksum.update(&format.to_le_bytes());
    }
    parts.iter().for_each(|part| checksum.update(part));
    checksum.finalize()
}

struct Cursor<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Cursor<'a> {
    fn damaged(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::Damaged(format!("before byte {}: {cause}", self.offset))
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        self.offset += count;
        let taken = self.bytes.get(self.offset - count..self.offset);
        taken.ok_or_else(|| self.damaged("it ends too early"))
    }

    fn number(&mut self) -> Result<u32, Fault> {
        self.take(4).map(|bytes| u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]))
    }

    fn count(&mut self, limit: usize, what: &str) -> Result<usize, Fault> {
        let count = self.number()? as usize;
        let past = || self.damaged(format!("{count} {what} are past the limit of {limit}"));
        Some(count).filter(|&count| count <= limit).ok_or_else(past)
    }

    fn corner(&mut self, world: Region) -> Result<IVec3, Fault> {
        let corner =
            IVec3::new(self.number()? as i32, self.number()? as i32, self.number()? as i32);
        if corner != brick_corner(corner) || !world.contains(corner) {
            return Err(self.damaged(format!("no brick can lie at {corner}")));
        }
        Ok(corner)
    }

    fn brick(&mut self, corner: IVec3, palette: &[BlockId]) -> Result<Arc<Brick>, Fault> {
        let (mut brick, mut filled) = ([UNTOUCHED; BRICK_CELLS], 0);
        while filled < BRICK_CELLS {
            let run = self.number()?;
            let (length, number) = (run as usize & 0xffff, run as usize >> 16);
            let cells = brick.get_mut(filled..filled + length).filter(|cells| !cells.is_empty());
            let Some((cells, &block)) = cells.zip(palette.get(number)) else {
                let run = format!("{length} cells of block {number}");
                return Err(self.damaged(format!("the brick at {corner} cannot have {run}")));
            };
            cells.fill(block);
            filled += length;
        }
        Ok(Arc::new(brick))
    }
}
