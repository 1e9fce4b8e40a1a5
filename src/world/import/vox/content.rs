//! The numbers, strings and dictionaries inside a chunk.

use std::str::FromStr;

use super::{Fault, Place};

/// What is left to read of one chunk.
pub struct Content<'a> {
    pub place: Place,
    pub bytes: &'a [u8],
}

impl<'a> Content<'a> {
    pub fn take(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        let taken = self.bytes.split_off(..count);
        taken.ok_or_else(|| self.place.damaged("the chunk ends too early"))
    }

    pub fn integer(&mut self) -> Result<i32, Fault> {
        self.take(4).map(|bytes| i32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]))
    }

    pub fn float(&mut self) -> Result<f32, Fault> {
        self.integer().map(|bits| f32::from_bits(bits as u32))
    }

    /// The length of a list whose items take at least `item_bytes` each.
    pub fn count(&mut self, item_bytes: usize, what: &str) -> Result<usize, Fault> {
        let count = self.integer()?;
        let fitting = usize::try_from(count).ok().filter(|&n| n <= self.bytes.len() / item_bytes);
        fitting.ok_or_else(|| {
            let left = self.bytes.len();
            self.place.damaged(format!("{count} {what} do not fit in the {left} bytes left"))
        })
    }

    pub fn dictionary(&mut self) -> Result<Dictionary<'a>, Fault> {
        let count = self.count(8, "attributes")?;
        let mut string = || self.count(1, "characters").and_then(|length| self.take(length));
        let pairs = (0..count).map(|_| Ok([string()?, string()?]));
        pairs.collect::<Result<_, _>>().map(Dictionary)
    }
}

/// Keys and values. They stay bytes, because names come in any encoding.
pub struct Dictionary<'a>(Vec<[&'a [u8]; 2]>);

impl<'a> Dictionary<'a> {
    pub fn get(&self, key: &str) -> Option<&'a [u8]> {
        self.0.iter().find(|pair| pair[0] == key.as_bytes()).map(|pair| pair[1].trim_ascii())
    }

    /// `None` if the key is absent or its value is not a number.
    pub fn number<T: FromStr>(&self, key: &str) -> Option<T> {
        str::from_utf8(self.get(key)?).ok()?.parse().ok()
    }

    pub fn is_hidden(&self) -> bool {
        self.get("_hidden") == Some(b"1")
    }
}

/// The start of a value from the file, safe to print.
pub fn quote(value: &[u8]) -> String {
    format!("\"{}\"", value[..value.len().min(48)].escape_ascii())
}
