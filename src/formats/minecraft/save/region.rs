//! Anvil region files: a table of 32x32 chunks, each compressed by itself. They are opened only to
//! be read, and for no longer than that takes, so a running game never notices.

use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use flate2::bufread::{GzDecoder, ZlibDecoder};
use glam::IVec2;

use crate::files::foreign;
use crate::formats::entry::{Content, Entry};
use crate::formats::minecraft::nbt::{Cause, read_at_most, too_large};

/// In chunks.
pub const REGION_SIDE: i32 = 32;
const SECTOR: u64 = 4096;
/// Added to the kind of compression if the chunk has a file of its own.
const EXTERNAL: u8 = 128;

pub fn region_of(chunk: IVec2) -> IVec2 {
    chunk.div_euclid(IVec2::splat(REGION_SIDE))
}

/// The X and Z in a name such as `r.-1.4.mca`.
pub fn place_in_name(path: &Path) -> Option<IVec2> {
    let name = path.file_name()?.to_str()?.to_ascii_lowercase();
    let (x, z) = name.strip_prefix("r.")?.strip_suffix(".mca")?.split_once('.')?;
    let place = IVec2::new(x.parse().ok()?, z.parse().ok()?);
    is_in_range(place).then_some(place)
}

/// Whether a region may lie there. The game's world ends within the range.
pub fn is_in_range(region: IVec2) -> bool {
    region.to_array().iter().all(|along| along.unsigned_abs() < 1 << 17)
}

pub struct RegionFile {
    file: Box<dyn Content>,
    entry: Entry,
    place: IVec2,
    /// For each chunk its sectors, and then for each the time at which it was saved.
    table: Vec<u32>,
}

impl RegionFile {
    /// The game leaves empty files, which have no chunks.
    pub fn open(entry: &Entry, place: IVec2) -> Result<Self, Cause> {
        let (mut bytes, unreadable) = (Vec::new(), |cause| format!("it cannot be read: {cause}"));
        let mut file = entry.open().map_err(unreadable)?;
        file.by_ref().take(2 * SECTOR).read_to_end(&mut bytes).map_err(unreadable)?;
        if let Some(what) = foreign::stand_in(&bytes) {
            return Err(what.to_owned());
        } else if (1..2 * SECTOR as usize).contains(&bytes.len()) {
            return Err(format!("it ends within its table of chunks, after {} bytes", bytes.len()));
        }
        bytes.resize(2 * SECTOR as usize, 0);
        let table = bytes.as_chunks().0.iter().map(|word| u32::from_be_bytes(*word)).collect();
        Ok(Self { file, entry: entry.clone(), place, table })
    }

    pub fn path(&self) -> &Path {
        self.entry.path()
    }

    /// The chunks that are stored, each with a number that changes whenever it is saved.
    pub fn chunks(&self) -> impl Iterator<Item = (IVec2, u64)> + use<> {
        let stored = (0..1024).filter(|&index| self.table[index] != 0).map(|index| {
            let offset = IVec2::new(index as i32 % REGION_SIDE, index as i32 / REGION_SIDE);
            let stamp = u64::from(self.table[index]) << 32 | u64::from(self.table[index + 1024]);
            (self.place * REGION_SIDE + offset, stamp)
        });
        Vec::from_iter(stored).into_iter()
    }

    /// The NBT of a chunk, if it is stored.
    pub fn read(&mut self, chunk: IVec2, most_bytes: usize) -> Result<Option<Vec<u8>>, Cause> {
        let offset = chunk.rem_euclid(IVec2::splat(REGION_SIDE));
        let sector = match self.table[(offset.y * REGION_SIDE + offset.x) as usize] {
            0 => return Ok(None),
            entry => u64::from(entry >> 8),
        };
        let mut head = [0; 5];
        let read = self
            .file
            .seek(SeekFrom::Start(sector * SECTOR))
            .and_then(|_| self.file.read_exact(&mut head));
        if read.is_err() || sector < 2 {
            return Err("it lies outside the file's chunks".to_owned());
        }
        let [length @ .., kind] = head;
        // The length counts the kind, but some programs leave that out. A byte more does no harm.
        let packed = match kind {
            EXTERNAL.. => {
                let folder = self.entry.parent().ok_or("it lies in no folder")?;
                let own = folder.join(&format!("c.{}.{}.mcc", chunk.x, chunk.y));
                let file = own
                    .open()
                    .map_err(|cause| format!("{} cannot be read: {cause}", own.path().display()))?;
                read_at_most(file, most_bytes)?
            }
            _ => read_at_most(
                self.file.by_ref().take(u32::from_be_bytes(length).into()),
                most_bytes,
            )?,
        };
        match kind & !EXTERNAL {
            1 => read_at_most(GzDecoder::new(&packed[..]), most_bytes),
            2 => read_at_most(ZlibDecoder::new(&packed[..]), most_bytes),
            3 => Ok(packed),
            4 => unpack_lz4(&packed, most_bytes),
            kind => Err(format!("it has the unknown compression {kind}")),
        }
        .map(Some)
    }
}

/// The blocks of lz4-java's stream, which is not LZ4's frame format. An empty one ends it.
fn unpack_lz4(mut rest: &[u8], most_bytes: usize) -> Result<Vec<u8>, Cause> {
    let (mut bytes, damaged) = (Vec::new(), || "its LZ4 blocks are damaged".to_owned());
    while let Some(block) = rest.strip_prefix(b"LZ4Block") {
        let (head, body) = block.split_first_chunk::<13>().ok_or_else(damaged)?;
        let [packed, plain] = [1, 5].map(|at| {
            u32::from_le_bytes(head[at..at + 4].try_into().expect("four bytes")) as usize
        });
        if bytes.len() + plain.max(packed) > most_bytes {
            return Err(too_large(most_bytes));
        }
        let data;
        (data, rest) = body.split_at_checked(packed).ok_or_else(damaged)?;
        match head[0] >> 4 {
            _ if plain == 0 => break,
            1 => bytes.extend_from_slice(data),
            2 => bytes.extend(lz4_flex::block::decompress(data, plain).map_err(|_| damaged())?),
            _ => return Err(damaged()),
        }
    }
    if bytes.is_empty() { Err(damaged()) } else { Ok(bytes) }
}
