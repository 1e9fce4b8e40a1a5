//! Reads a build's NBT as it is unpacked, so that its air never takes memory.
//!
//! Its arrays are set aside as runs. Each leaves its number in the rest, which is parsed as usual.

use std::io::{self, BufReader, Read};

use fastnbt::Value;
use serde::Deserialize;

use crate::formats::minecraft::limits;
use crate::formats::minecraft::nbt::{self, Cause, Input, past_limit, too_large};
use crate::formats::minecraft::runs::Runs;

pub struct Skimmed {
    rest: Vec<u8>,
    arrays: Vec<Array>,
}

/// What stands in the place of an array of bytes or longs.
#[derive(Deserialize)]
#[serde(transparent)]
pub struct ArrayNumber(Value);

/// The bytes of an array; those of each long from the lowest up. They are compared in eights, so
/// that air repeats also where it takes two.
#[derive(Default)]
pub struct Array {
    eights: Runs<[u8; 8]>,
    tail: Vec<u8>,
}

impl Array {
    /// Each with how often it comes in a row.
    pub fn bytes(&self) -> impl Iterator<Item = (u8, usize)> + Clone {
        let whole = self.eights.iter().flat_map(|(eight, count)| {
            let (runs, each) = if eight == [eight[0]; 8] { (1, 8 * count) } else { (8 * count, 1) };
            (0..runs).map(move |at| (eight[at % 8], each))
        });
        whole.chain(self.tail.iter().map(|&byte| (byte, 1)))
    }
}

impl Skimmed {
    pub fn read(unpacked: impl Read) -> Result<Self, Cause> {
        let skimmed = Self { rest: Vec::new(), arrays: Vec::new() };
        let mut reading =
            Reading { reader: BufReader::new(unpacked), skimmed, unpacked: 0, in_arrays: 0 };
        nbt::walk(&mut reading)?;
        // The checksum of a packed file is tested at its end.
        nbt::read_at_most(reading.reader, limits::PART_BYTES)?;
        Ok(reading.skimmed)
    }

    pub fn parse<'a, T: Deserialize<'a>>(&'a self) -> Result<T, Cause> {
        nbt::parse(&self.rest)
    }

    pub fn array(&self, ArrayNumber(value): &ArrayNumber) -> Result<&Array, Cause> {
        let number = match value {
            Value::ByteArray(bytes) => {
                bytes.iter().fold(0, |all, byte| all << 8 | usize::from(*byte as u8))
            }
            Value::LongArray(longs) => longs[0] as usize,
            _ => return Err("its cells are in no array".to_owned()),
        };
        Ok(&self.arrays[number])
    }
}

struct Reading<R> {
    reader: BufReader<R>,
    skimmed: Skimmed,
    /// The bytes of all arrays so far, and those that they are kept in.
    unpacked: usize,
    in_arrays: usize,
}

impl<R> Reading<R> {
    fn check_room_for(&self, bytes: usize) -> Result<(), Cause> {
        if self.skimmed.rest.len() + self.in_arrays + bytes > limits::KEPT_BYTES {
            return Err(past_limit(limits::KEPT_BYTES >> 20, "MiB unpacked, air aside"));
        }
        Ok(())
    }
}

fn unreadable(cause: io::Error) -> Cause {
    match cause.kind() {
        io::ErrorKind::UnexpectedEof => nbt::ENDS_EARLY.to_owned(),
        _ => format!("it cannot be unpacked: {cause}"),
    }
}

impl<R: Read> Input for Reading<R> {
    fn take(&mut self, count: usize) -> Result<&[u8], Cause> {
        self.check_room_for(count)?;
        let (start, rest) = (self.skimmed.rest.len(), &mut self.skimmed.rest);
        rest.resize(start + count, 0);
        self.reader.read_exact(&mut rest[start..]).map_err(unreadable)?;
        Ok(&rest[start..])
    }

    fn array(&mut self, item_bytes: usize, length: usize) -> Result<(), Cause> {
        let (mut left, mut array) = (item_bytes * length, Array::default());
        self.unpacked += left;
        if self.unpacked > limits::UNPACKED_BYTES {
            return Err(too_large(limits::UNPACKED_BYTES));
        }
        let mut piece = vec![0; left.min(1 << 16)];
        while left > 0 {
            piece.truncate(left);
            self.reader.read_exact(&mut piece).map_err(unreadable)?;
            left -= piece.len();
            let (eights, tail) = piece.as_chunks::<8>();
            for run in eights.chunk_by(|a, b| a == b) {
                let reversed = u64::from_be_bytes(run[0]).to_le_bytes();
                array.eights.push(if item_bytes == 8 { reversed } else { run[0] }, run.len());
            }
            array.tail = tail.to_vec();
            self.check_room_for(array.eights.stored_bytes())?;
        }
        self.in_arrays += size_of::<Array>() + array.eights.stored_bytes();
        let Skimmed { rest, arrays } = &mut self.skimmed;
        rest.truncate(rest.len() - size_of::<u32>());
        rest.extend((8 / item_bytes as u32).to_be_bytes());
        rest.extend((arrays.len() as u64).to_be_bytes());
        arrays.push(array);
        Ok(())
    }
}
