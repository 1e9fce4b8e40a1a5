//! Unpacks NBT, and checks it against the limits before anything is built from it.

use std::io::{BufRead, Read};

use serde::Deserialize;

use super::limits;

/// Why something cannot be read, before the name of its file is added.
pub type Cause = String;

pub fn past_limit(limit: impl std::fmt::Display, what: &str) -> Cause {
    format!("it is past the limit of {limit} {what}")
}

pub fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0x1f, 0x8b])
}

pub fn too_large(most_bytes: usize) -> Cause {
    past_limit(most_bytes >> 20, "MiB unpacked")
}

/// All that `reader` gives, which may be at most `limit` bytes.
pub fn read_at_most(reader: impl Read, limit: usize) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::with_capacity(limit.min(1 << 16));
    let read = reader.take(limit as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|cause| format!("it cannot be unpacked: {cause}"))?;
    if bytes.len() > limit { Err(too_large(limit)) } else { Ok(bytes) }
}

/// The content of a file that may or may not be gzipped.
pub fn unpacked<'a>(mut file: impl BufRead + 'a) -> Box<dyn Read + 'a> {
    if file.fill_buf().is_ok_and(is_gzip) {
        Box::new(flate2::bufread::GzDecoder::new(file))
    } else {
        Box::new(file)
    }
}

/// The parser recurses and trusts lengths, so only what has been walked through may reach it.
pub fn parse<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T, Cause> {
    walk(&mut { bytes })?;
    let options = fastnbt::DeOpts::new().max_seq_len(limits::KEPT_BYTES);
    fastnbt::from_bytes_with_opts(bytes, options).map_err(|cause| {
        format!(
            "its NBT is not as the format says: {}",
            crate::settings::shorten(&cause.to_string())
        )
    })
}

pub const ENDS_EARLY: &str = "its NBT ends too early";
const LIST: u8 = 9;
const COMPOUND: u8 = 10;

/// NBT on its way through [`walk`].
pub trait Input {
    fn take(&mut self, count: usize) -> Result<&[u8], Cause>;

    /// Passes over an array of bytes or longs, whose length has just been taken.
    fn array(&mut self, item_bytes: usize, length: usize) -> Result<(), Cause> {
        self.take(item_bytes * length).map(drop)
    }
}

impl Input for &[u8] {
    fn take(&mut self, count: usize) -> Result<&[u8], Cause> {
        self.split_off(..count).ok_or_else(|| ENDS_EARLY.to_owned())
    }
}

/// Takes all of one root tag, and checks it against the limits.
pub fn walk(input: &mut impl Input) -> Result<(), Cause> {
    let mut walk = Walk { input, tags: 0, palette_tags: 0 };
    if walk.take(1)? != [COMPOUND] {
        return Err("it is not NBT, which starts with a compound tag".to_owned());
    }
    walk.name()?;
    walk.value(COMPOUND, Role::Other, 0)
}

/// What the name of a tag says about its limits.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Palette,
    Biomes,
    Sections,
    Other,
}

struct Walk<'a, I> {
    input: &'a mut I,
    tags: usize,
    palette_tags: usize,
}

impl<I: Input> Walk<'_, I> {
    fn take(&mut self, count: usize) -> Result<&[u8], Cause> {
        self.input.take(count)
    }

    fn name(&mut self) -> Result<&[u8], Cause> {
        let length = u16::from_be_bytes(self.take(2)?.try_into().expect("it has two bytes"));
        self.take(length.into())
    }

    fn length(&mut self) -> Result<usize, Cause> {
        let length = i32::from_be_bytes(self.take(4)?.try_into().expect("it has four bytes"));
        usize::try_from(length).map_err(|_| format!("its NBT has a length of {length}"))
    }

    /// A key of a compound, and its value.
    fn entry(&mut self, tag: u8, depth: usize) -> Result<(), Cause> {
        let role = match self.name()? {
            name if name.windows(6).any(|part| part == b"alette") => Role::Palette,
            name if name.eq_ignore_ascii_case(b"sections") => Role::Sections,
            b"Biomes" => Role::Biomes,
            _ => Role::Other,
        };
        let before = self.tags;
        self.value(tag, role, depth)?;
        if self.tags > before + 1 && matches!(role, Role::Palette | Role::Biomes) {
            self.palette_tags += self.tags - before;
        }
        if self.palette_tags > limits::PALETTE_TAGS {
            return Err(past_limit(limits::PALETTE_TAGS, "tags in palettes"));
        }
        Ok(())
    }

    fn value(&mut self, tag: u8, role: Role, depth: usize) -> Result<(), Cause> {
        self.tags += 1;
        if depth > limits::NESTING {
            return Err(past_limit(limits::NESTING, "levels of nesting"));
        } else if self.tags > limits::TAGS {
            return Err(past_limit(limits::TAGS, "tags"));
        }
        let bytes = match tag {
            1..=6 => [1, 2, 4, 8, 4, 8][usize::from(tag - 1)],
            7 | 12 => {
                let length = self.length()?;
                return self.input.array(if tag == 7 { 1 } else { 8 }, length);
            }
            11 => 4 * self.length()?,
            8 => return self.name().map(drop),
            LIST => {
                let (tag, length) = (self.take(1)?[0], self.length()?);
                if length > limits::PALETTE && role == Role::Palette {
                    return Err(past_limit(limits::PALETTE, "states in a palette"));
                } else if length > limits::SECTIONS && role == Role::Sections {
                    return Err(past_limit(limits::SECTIONS, "sections"));
                }
                return (0..length).try_for_each(|_| self.value(tag, Role::Other, depth + 1));
            }
            COMPOUND => {
                for _ in 0..=limits::PALETTE {
                    match self.take(1)?[0] {
                        0 => return Ok(()),
                        tag => self.entry(tag, depth + 1)?,
                    }
                }
                return Err(past_limit(
                    limits::PALETTE,
                    "states in a palette, or keys in a compound",
                ));
            }
            _ => return Err(format!("its NBT has a tag of the unknown kind {tag}")),
        };
        self.take(bytes).map(drop)
    }
}

#[cfg(test)]
#[test]
fn lists_that_would_be_built_are_bounded_and_others_are_passed_over() {
    let refusal = |name: &str, length: usize| {
        let (key, count) =
            ([COMPOUND, 0, 0, LIST, 0, name.len() as u8], (length as u32).to_be_bytes());
        let bytes = [&key[..], name.as_bytes(), &[COMPOUND], &count, &vec![0; length + 1]].concat();
        parse::<std::collections::HashMap<String, serde::de::IgnoredAny>>(&bytes).err()
    };
    assert!(refusal("sections", 5000).unwrap().contains("4096 sections"));
    assert!(refusal("Biomes", limits::PALETTE_TAGS).unwrap().contains("tags in palettes"));
    assert_eq!(refusal("block_entities", limits::PALETTE_TAGS), None);
}
