//! The numbers, strings and dictionaries inside a chunk.

use crate::formats::fault::{Fault, Place, Warnings};

/// What is left to read of one chunk.
pub struct Content<'a> {
    pub place: Place,
    pub bytes: &'a [u8],
    pub warnings: &'a mut Warnings,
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

    /// `None` if the key is absent, and with a warning if its value is not `N` numbers.
    pub fn numbers<const N: usize>(&mut self, keys: &Dictionary, key: &str) -> Option<[f32; N]> {
        let (text, place) = (keys.get(key)?, self.place);
        let found = numbers(text).map(|numbers| numbers.map(|number| number as f32));
        let found = found.filter(|numbers| numbers.iter().all(|number| number.is_finite()));
        if found.is_none() {
            self.warnings.add("number", || {
                format!("{place}: {key} is {}, which cannot be read; it is ignored", quote(text))
            });
        }
        found
    }

    pub fn number(&mut self, keys: &Dictionary, key: &str) -> Option<f32> {
        self.numbers(keys, key).map(|[number]| number)
    }
}

/// Keys and values. They stay bytes, because names come in any encoding.
pub struct Dictionary<'a>(Vec<[&'a [u8]; 2]>);

impl<'a> Dictionary<'a> {
    pub fn get(&self, key: &str) -> Option<&'a [u8]> {
        self.0.iter().find(|pair| pair[0] == key.as_bytes()).map(|pair| pair[1].trim_ascii())
    }

    pub fn is_on(&self, key: &str) -> bool {
        self.get(key) == Some(b"1")
    }
}

/// Exactly `N` numbers between spaces. Exporters write them in their user's locale, so a comma may
/// stand for the point.
pub fn numbers<const N: usize>(text: &[u8]) -> Option<[f64; N]> {
    let words = str::from_utf8(text).ok()?.split_ascii_whitespace().take(N + 1);
    let found: Option<Vec<_>> = words.map(|word| word.replacen(',', ".", 1).parse().ok()).collect();
    found?.try_into().ok()
}

/// The start of a value from the file, safe to print.
pub fn quote(value: &[u8]) -> String {
    format!("\"{}\"", value[..value.len().min(48)].escape_ascii())
}
