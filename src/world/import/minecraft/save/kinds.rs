//! The block states that a world has been seen to hold, each kept once.

use std::{
    collections::HashMap,
    fmt::{self, Write},
    sync::{Arc, OnceLock, PoisonError, RwLock},
};

use serde::{
    Deserialize, Deserializer,
    de::{IgnoredAny, MapAccess, Visitor},
};

use crate::world::{
    cells::{BlockId, State, Top},
    import::minecraft::{
        limits,
        look::{Looks, Tints},
        nbt::{Cause, past_limit},
        states::{is_air, qualified},
    },
};

pub struct Kind {
    pub state: State,
    pub is_air: bool,
    /// 1 for each tint that its look depends on.
    pub tinted_by: Tints,
    /// Its id in the scene, if it takes no tint.
    pub id: OnceLock<BlockId>,
    /// How it shows in the far view without its tint, if it does. The height is within its cell.
    pub top: OnceLock<Option<Top>>,
}

#[derive(Default)]
pub struct Kinds(RwLock<HashMap<String, Arc<Kind>>>);

impl Kinds {
    pub fn named(&self, text: &str) -> Result<Arc<Kind>, Cause> {
        if let Some(kind) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(text) {
            return Ok(kind.clone());
        }
        let state = qualified(State::parse(text));
        let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if all.len() > 2 * limits::PALETTE {
            return Err(past_limit(limits::PALETTE, "block states in one world"));
        }
        // Files spell one state in many orders.
        let kind = all.entry(state.to_string()).or_insert_with(|| {
            let (is_air, tinted_by) = (is_air(&state), Looks::tints_of(&state, &Tints::WHITE));
            Arc::new(Kind { state, is_air, tinted_by, id: OnceLock::new(), top: OnceLock::new() })
        });
        let kind = kind.clone();
        Ok(all.entry(text.to_owned()).or_insert(kind).clone())
    }
}

/// An entry of a chunk's palette as text, which is cheaper to look up than a state.
pub struct Spelling(pub String);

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
struct Text<'a>(#[serde(borrow)] std::borrow::Cow<'a, str>);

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
        while self.is_entry
            && let Some(key) = map.next_key()?
        {
            match key {
                Key::Name => text.insert_str(0, &map.next_value::<Text>()?.0),
                Key::Properties => text.extend(["[", &map.next_value::<Properties>()?.0]),
                Key::Other => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        while !self.is_entry
            && let Some((Text(key), Text(value))) = map.next_entry()?
        {
            let _ = write!(text, "{key}={value},");
        }
        Ok(text)
    }
}
