//! The NBT of entities and block entities as JSON, which text components are stored in too.
//!
//! Mods and versions give one key many types, so these are searched and never fail to parse.

use std::fmt;

use fastnbt::Value;
use glam::{DVec3, IVec3};
use serde::de::{IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
pub use serde_json::Value as Tag;

use super::limits;

/// Inventories, memories and the like, which are most of the bytes and never show.
const UNSEEN: [&str; 10] = [
    "Attributes",
    "attributes",
    "Bees",
    "Book",
    "Brain",
    "Command",
    "Gossips",
    "Inventory",
    "Offers",
    "SpawnPotentials",
];
/// The commonest block entities by far, whose data changes nothing about their looks.
const MACHINES: [&str; 8] =
    ["barrel", "chest", "comparator", "dispenser", "dropper", "furnace", "hopper", "shulker_box"];

/// A list of compounds. Anything else in its place counts as an empty one.
#[derive(Default)]
pub struct Tags {
    pub kept: Vec<Tag>,
    /// How many more it had than the limit.
    pub past_limit: usize,
}

impl Tags {
    pub fn push(&mut self, value: &Value) {
        let Value::Compound(entries) = value else { return };
        let id = entries.get("id").or(entries.get("Id")).and_then(Value::as_str);
        if id.is_some_and(|id| MACHINES.contains(&id.trim_start_matches("minecraft:"))) {
            return;
        }
        match self.kept.len() < limits::LISTED_ENTITIES {
            true => self.kept.push(json(value)),
            false => self.past_limit += 1,
        }
    }
}

impl<'de> Deserialize<'de> for Tags {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Self::default())
    }
}

impl<'de> Visitor<'de> for Tags {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a list of compounds")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(value) = list.next_element()? {
            self.push(&value);
        }
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self, A::Error> {
        while map.next_entry::<IgnoredAny, IgnoredAny>()?.is_some() {}
        Ok(self)
    }

    fn visit_i64<E>(self, _: i64) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_f64<E>(self, _: f64) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_str<E>(self, _: &str) -> Result<Self, E> {
        Ok(self)
    }
}

pub fn json(value: &Value) -> Tag {
    match value {
        Value::Compound(entries) => {
            let seen = entries.iter().filter(|(key, _)| !UNSEEN.contains(&key.as_str()));
            seen.map(|(key, value)| (key.clone(), json(value))).collect()
        }
        Value::List(items) => items.iter().map(json).collect(),
        Value::IntArray(numbers) => numbers.iter().copied().collect(),
        Value::String(text) => text.as_str().into(),
        Value::Float(_) | Value::Double(_) => value.as_f64().into(),
        _ => value.as_i64().into(),
    }
}

/// The value of the first of `keys` that is there. Most keys have been renamed once.
pub fn either<'a>(tag: &'a Tag, keys: &[&str]) -> &'a Tag {
    keys.iter().find_map(|key| tag.get(key)).unwrap_or(&Tag::Null)
}

pub fn items(list: &Tag) -> &[Tag] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// NBT has a byte where JSON has a boolean.
pub fn is_set(flag: &Tag) -> bool {
    *flag == true || flag.as_f64().is_some_and(|number| number != 0.0)
}

/// An id without the game's own namespace. One that is too long to be real is empty.
pub fn name(id: &Tag) -> &str {
    id.as_str()
        .filter(|id| id.len() <= limits::ID_BYTES)
        .unwrap_or("")
        .trim_start_matches("minecraft:")
}

/// They are finite, since JSON has no others.
pub fn numbers<const N: usize>(list: &Tag) -> Option<[f64; N]> {
    items(list).iter().map(Tag::as_f64).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// The cell of a block entity, in any format.
pub fn cell(tag: &Tag) -> Option<IVec3> {
    let apart = || Some([tag["x"].as_f64()?, tag["y"].as_f64()?, tag["z"].as_f64()?]);
    let cell = DVec3::from(numbers(&tag["Pos"]).or_else(apart)?);
    (cell.abs().max_element() < 2.0 * f64::from(limits::OFFSET)).then(|| cell.as_ivec3())
}

#[cfg(test)]
#[test]
fn a_list_keeps_what_may_show_and_anything_else_in_its_place_is_empty() {
    use fastnbt::{ByteArray, IntArray, nbt};
    let read = |list: Value| {
        let bytes = fastnbt::to_bytes(&nbt!({ "list": list })).unwrap();
        let root: std::collections::HashMap<String, Tags> = fastnbt::from_bytes(&bytes).unwrap();
        root.into_values().next().unwrap().kept
    };
    let sign = nbt!({ "Pos": IntArray::new(vec![1, -2, 3]), "Brain": 1, "nan": f32::NAN });
    let kept = read(nbt!([sign, { "id": "minecraft:chest" }]));
    assert_eq!(kept, [serde_json::json!({ "Pos": [1, -2, 3], "nan": null })]);
    assert_eq!(cell(&kept[0]), Some(IVec3::new(1, -2, 3)));
    let others = [nbt!(1_i8), nbt!(1.5), nbt!("x"), nbt!({ "a": [1] }), nbt!([1, 2])];
    let arrays = [nbt!(ByteArray::new(vec![1])), nbt!(IntArray::new(vec![1]))];
    assert!(others.into_iter().chain(arrays).all(|other| read(other).is_empty()));
}
