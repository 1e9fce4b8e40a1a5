//! Finding the chunks of a file, whatever its main chunk says of their length.

use std::io::{Read, Seek};

use crate::formats::fault::{Fault, Place, Warnings};

pub const HEADER_BYTES: u64 = 12;
pub const MAIN: Place = Place::Chunk(*b"MAIN", 8);
/// The bytes before the first chunk inside the main one, which some writers count as its own.
const PREAMBLE_BYTES: u64 = 8 + HEADER_BYTES;

/// The chunks that bear on the scene.
const KNOWN: [&[u8; 4]; 10] =
    [b"SIZE", b"XYZI", b"RGBA", b"MATL", b"MATT", b"LAYR", b"nTRN", b"nGRP", b"nSHP", b"rOBJ"];

/// The start of a chunk.
#[derive(Clone, Copy)]
pub struct Header {
    pub id: [u8; 4],
    pub offset: u32,
    pub content: u64,
    children: u64,
}

/// The chunks inside the main one.
pub struct Chunks {
    next: u64,
    /// Where the main chunk claims to end, and where the file does.
    claimed_end: u64,
    length: u64,
    last: Option<Header>,
}

impl Header {
    /// A header that is cut short is padded with zeros.
    fn read(file: &mut impl Read, offset: u64, length: u64) -> Result<Self, Fault> {
        let (mut words, left) = ([[0; 4]; 3], length - offset);
        file.read_exact(&mut words.as_flattened_mut()[..left.min(HEADER_BYTES) as usize])?;
        let [_, content, children] = words.map(|word| u64::from(u32::from_le_bytes(word)));
        Ok(Self { id: words[0], offset: offset as u32, content, children })
    }

    pub fn place(&self) -> Place {
        Place::Chunk(self.id, self.offset)
    }

    pub fn is_known(&self) -> bool {
        KNOWN.contains(&&self.id)
    }

    /// The bytes after the header.
    pub fn body(&self) -> u64 {
        self.content + self.children
    }

    fn end(&self) -> u64 {
        u64::from(self.offset) + HEADER_BYTES + self.body()
    }
}

impl Chunks {
    pub fn start(file: &mut (impl Read + Seek), length: u64) -> Result<Self, Fault> {
        if length < PREAMBLE_BYTES {
            let why = format!("cut short at byte {length}, in the header; save or fetch it again");
            return Err(Fault::Unsuitable(why));
        }
        // The version is not checked: later ones have only added chunks.
        file.seek_relative(8)?;
        let main = Header::read(file, 8, length)?;
        if &main.id != b"MAIN" {
            return Err(main.place().damaged("the first chunk must be MAIN"));
        }
        let next = PREAMBLE_BYTES + main.content;
        if next > length {
            return Err(cut_short(MAIN, main.end() - 8, length - 8));
        }
        file.seek_relative(main.content as i64)?;
        // Some writers never go back to fill in the size.
        let claimed_end = if main.children == 0 { length } else { main.end() };
        Ok(Self { next, claimed_end, length, last: None })
    }

    /// Reads the next header. The caller must then read or skip its body.
    pub fn next(
        &mut self,
        file: &mut impl Read,
        warnings: &mut Warnings,
    ) -> Result<Option<Header>, Fault> {
        if self.next == self.length {
            return Ok(None);
        }
        let header = Header::read(file, self.next, self.length)?;
        let (is_whole, place) = (header.end() <= self.length, header.place());
        if self.next >= self.claimed_end {
            // What follows the main chunk may be padding, or another file.
            if !is_whole && header.is_known() {
                warnings.add("tail", || format!("{place} is after MAIN and cut; it is ignored"));
            }
            if !is_whole || !header.id.iter().all(u8::is_ascii_alphanumeric) {
                return Ok(None);
            }
        } else if !is_whole {
            return Err(cut_short(place, header.end() - self.next, self.length - self.next));
        }
        if header.end() > self.claimed_end && header.is_known() {
            warnings.add("outside", || format!("{place} lies past the end of MAIN; it is read"));
        }
        (self.next, self.last) = (header.end(), Some(header));
        Ok(Some(header))
    }

    /// Tells a miscounted length from a file that was cut between two chunks. Either the headers
    /// were counted, or the file ends with its palette, as one without a scene graph does.
    pub fn finish(self, has_graph: bool, warnings: &mut Warnings) -> Result<(), Fault> {
        let missing = self.claimed_end.saturating_sub(self.length);
        let is_miscount = match self.last.as_ref().map(|last| &last.id) {
            None if missing == 0 => return Err(MAIN.damaged("it holds no model")),
            None | Some(b"SIZE") => false,
            Some(last) => missing <= PREAMBLE_BYTES || last == b"RGBA" && !has_graph,
        };
        if missing > 0 && !is_miscount {
            return Err(cut_short(MAIN, self.claimed_end - 8, self.length - 8));
        } else if missing > 0 {
            warnings.add("miscount", || {
                format!("MAIN claims {missing} bytes too many; its chunks are whole, and are read")
            });
        }
        Ok(())
    }
}

fn cut_short(place: Place, needed: u64, left: u64) -> Fault {
    place.damaged(format!("cut short: it needs {needed} bytes, but {left} are left"))
}
