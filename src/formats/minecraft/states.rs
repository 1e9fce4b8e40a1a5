//! Block states as files store them: palettes, and indices that are packed into words.

use std::borrow::Cow;
use std::fmt::{self, Write};

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use serde::de::{Error, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::limits;
use super::nbt::{Cause, past_limit};
use crate::cells::State;

pub fn check_length(state: &str) -> Result<(), Cause> {
    if state.len() > limits::STATE_BYTES {
        return Err(past_limit(limits::STATE_BYTES, "bytes in a block state"));
    }
    Ok(())
}

/// With its namespace.
pub fn qualified(mut state: State) -> State {
    if !state.name.contains(':') {
        state.name.insert_str(0, "minecraft:");
    }
    state
}

/// Without the game's own namespace.
pub fn short_name(state: &State) -> &str {
    state.name.strip_prefix("minecraft:").unwrap_or(&state.name)
}

/// Whether it counts as no voxel.
pub fn is_air(state: &State) -> bool {
    matches!(short_name(state), "air" | "cave_air" | "void_air" | "structure_void")
}

pub fn air() -> State {
    State::parse("minecraft:air")
}

/// The data version from which `stone_slab` is no longer the smooth one.
const ROUGH_SLAB_SINCE: i32 = 1901;

/// A state of that data version, under the name that has its meaning today. Names that have merely
/// gone are left to the catalogue.
pub fn upgraded(state: &str, version: i32) -> Cow<'_, str> {
    match state.trim_start_matches("minecraft:").strip_prefix("stone_slab") {
        Some(rest) if version < ROUGH_SLAB_SINCE && (rest.is_empty() || rest.starts_with('[')) => {
            format!("minecraft:smooth_stone_slab{rest}").into()
        }
        _ => state.into(),
    }
}

/// Any text as the value of a property.
pub fn escaped(text: &str) -> String {
    const SYNTAX: &AsciiSet = &CONTROLS.add(b'%').add(b' ').add(b',').add(b'=').add(b'[').add(b']');
    utf8_percent_encode(text, SYNTAX).to_string()
}

/// The inverse of [`escaped`]. It is empty if the state lacks the property.
pub fn text_of(state: &State, key: &str) -> String {
    percent_decode_str(state.get(key).unwrap_or("")).decode_utf8_lossy().into_owned()
}

/// An entry of a palette, in any of the game's forms. Text is cheaper to look up than a state.
pub struct Spelling(pub String);

impl Spelling {
    pub fn state(&self, version: i32) -> State {
        qualified(State::parse(&upgraded(&self.0, version)))
    }
}

impl<'de> Deserialize<'de> for Spelling {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Speller { is_entry: true }).map(Self)
    }
}

struct Properties(String);

impl<'de> Deserialize<'de> for Properties {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Speller { is_entry: false }).map(Self)
    }
}

#[derive(Deserialize)]
#[serde(field_identifier)]
enum Key {
    #[serde(alias = "id", alias = "")]
    Name,
    #[serde(alias = "properties")]
    Properties,
    #[serde(other)]
    Other,
}

/// Borrows unless the text has letters that Java encodes in its own way.
#[derive(Deserialize)]
#[serde(transparent)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

struct Speller {
    is_entry: bool,
}

impl<'de> Visitor<'de> for Speller {
    type Value = String;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a block state")
    }

    fn visit_str<E>(self, text: &str) -> Result<String, E> {
        Ok(text.to_owned())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<String, A::Error> {
        let mut text = String::new();
        if !self.is_entry {
            while let Some((Text(key), Text(value))) = map.next_entry()? {
                let _ = write!(text, "{key}={value},");
            }
            return Ok(text);
        }
        let mut properties = None;
        while let Some(key) = map.next_key()? {
            match key {
                Key::Name => text = map.next_value::<Text>()?.0.into_owned(),
                Key::Properties => properties = Some(map.next_value::<Properties>()?.0),
                Key::Other => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        if text.is_empty() || text.starts_with('[') {
            return Err(A::Error::missing_field("Name"));
        }
        if let Some(properties) = properties {
            text.extend(["[", &properties]);
        }
        Ok(text)
    }
}

/// Why a cell with that index into its palette cannot be read.
pub fn not_in_palette(index: u16) -> String {
    format!("a cell has the state {index}, which its palette lacks")
}

/// The fewest bits that number `count` things.
pub fn bits_for(count: usize) -> u32 {
    count.next_power_of_two().ilog2()
}

/// `count` indices of `bits` each, from the lowest bit up. Either they run on from one word into
/// the next, or each word is padded. `None` if there are too few words.
pub fn unpack_indices(words: &[i64], bits: u32, count: usize, spans: bool) -> Option<Vec<u16>> {
    let (bits, mask) = (bits as usize, (1_u64 << bits) - 1);
    let in_word = 64 / bits;
    let needed = if spans { (count * bits).div_ceil(64) } else { count.div_ceil(in_word) };
    let words = words.get(..needed)?;
    let mut indices = Vec::with_capacity(count + in_word);
    if spans && 64 % bits != 0 {
        indices.extend((0..count).map(|index| {
            let (word, shift) = (index * bits / 64, index * bits % 64);
            let next = words.get(word + 1).map_or(0, |next| (*next as u64) << 1 << (63 - shift));
            ((words[word] as u64 >> shift | next) & mask) as u16
        }));
    } else {
        for &word in words {
            indices.extend((0..in_word).map(|at| (word as u64 >> (at * bits) & mask) as u16));
        }
        indices.truncate(count);
    }
    Some(indices)
}

/// The inverse of [`unpack_indices`].
#[cfg(any(test, feature = "bench"))]
pub fn pack_indices(indices: &[u16], bits: u32, spans: bool) -> Vec<i64> {
    let (bits, mut words) = (bits as usize, Vec::new());
    for (index, &value) in indices.iter().enumerate() {
        let first = if spans {
            index * bits
        } else {
            index / (64 / bits) * 64 + index % (64 / bits) * bits
        };
        words.resize((first + bits).div_ceil(64), 0);
        for bit in (0..bits).filter(|bit| value >> bit & 1 != 0) {
            words[(first + bit) / 64] |= 1 << ((first + bit) % 64);
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn an_entry_of_a_palette_has_three_forms_and_needs_a_name() {
        let read = |entry: fastnbt::Value| {
            let bytes = fastnbt::to_bytes(&fastnbt::nbt!({ "entry": entry })).unwrap();
            let root: std::collections::HashMap<String, Spelling> =
                fastnbt::from_bytes(&bytes).ok()?;
            root.into_values().next().map(|it| it.state(5000).to_string())
        };
        let log = fastnbt::nbt!({ "id": "oak_log", "properties": { "axis": "x" } });
        assert_eq!(read(log).unwrap(), "minecraft:oak_log[axis=x]");
        assert_eq!(read(fastnbt::nbt!({ "": "dirt" })).unwrap(), "minecraft:dirt");
        assert_eq!(read(fastnbt::nbt!("dirt")).unwrap(), "minecraft:dirt");
        assert_eq!(read(fastnbt::nbt!({ "block": "dirt" })), None);
    }

    #[test]
    fn a_repeated_name_replaces_the_one_before() {
        let name = |text: &[u8; 4]| [b"\x08\0\x04Name\0\x04", &text[..]].concat();
        let bytes = [b"\x0a\0\0\x0a\0\x01e", &name(b"dirt")[..], &name(b"sand"), b"\0\0"];
        let root: std::collections::HashMap<String, Spelling> =
            fastnbt::from_bytes(&bytes.concat()).unwrap();
        assert_eq!(root["e"].0, "sand");
    }

    #[test]
    fn five_bit_indices_span_words_or_leave_four_bits_of_each_unused() {
        let words = [i64::MIN | 3, 0b1];
        assert_eq!(unpack_indices(&words, 5, 13, true).unwrap()[11..], [0, 0b11000]);
        assert_eq!(unpack_indices(&words, 5, 13, false).unwrap()[11..], [0, 1]);
        assert_eq!(unpack_indices(&words, 5, 25, false), None);
    }

    proptest! {
        #![proptest_config(seeded(128))]

        #[test]
        fn packed_indices_come_back(
            bits in 1..=16_u32, spans in any::<bool>(), raw in prop::collection::vec(any::<u16>(), 1..200),
        ) {
            let indices: Vec<_> = raw.iter().map(|value| value >> (16 - bits)).collect();
            let words = pack_indices(&indices, bits, spans);
            prop_assert_eq!(unpack_indices(&words, bits, indices.len(), spans), Some(indices));
        }
    }
}
