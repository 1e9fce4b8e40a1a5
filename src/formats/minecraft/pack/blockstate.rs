//! The files that say which models a block state shows.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use crate::cells::State;

#[derive(Deserialize)]
pub struct BlockStates {
    #[serde(default)]
    variants: BTreeMap<String, Value>,
    #[serde(default)]
    multipart: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    #[serde(default)]
    when: Value,
    apply: Value,
}

/// A model, and how it is turned.
#[derive(Deserialize)]
pub struct Choice {
    pub model: String,
    #[serde(default)]
    pub x: f32,
    #[serde(default)]
    pub y: f32,
    #[serde(default)]
    pub z: f32,
    #[serde(default)]
    pub uvlock: bool,
    pub weight: Option<u16>,
}

impl BlockStates {
    /// For each part of the block, the choices of which a cell shows one. `None` if the file has
    /// nothing for the state, or is in the format of a mod loader.
    pub fn parts(&self, state: &State) -> Option<Vec<Vec<Choice>>> {
        let choices = |value: &Value| match value {
            Value::Array(_) => Vec::deserialize(value).ok(),
            _ => Choice::deserialize(value).ok().map(|choice| vec![choice]),
        };
        if self.variants.is_empty() {
            let cases = self.multipart.iter().filter(|case| holds(&case.when, state));
            return cases
                .map(|case| choices(&case.apply))
                .collect::<Option<Vec<_>>>()
                .filter(|it| !it.is_empty());
        }
        // A state from another version may lack a property, or spell a value otherwise.
        let unmet = |key: &str| {
            let pairs = key.split(',').filter_map(|pair| pair.split_once('='));
            let failed = pairs.filter(|(key, value)| !state.is(key, value));
            failed.map(|(key, _)| if state.get(key).is_some() { 100 } else { 1 }).sum::<u32>()
        };
        let (_, best) = self
            .variants
            .iter()
            .map(|(key, it)| (unmet(key), it))
            .min_by_key(|it| it.0)
            .filter(|it| it.0 < 100)?;
        Some(vec![choices(best)?])
    }
}

fn holds(condition: &Value, state: &State) -> bool {
    condition.as_object().into_iter().flatten().all(|(key, value)| match (key.as_str(), value) {
        ("OR", Value::Array(any)) => any.iter().any(|it| holds(it, state)),
        ("AND", Value::Array(all)) => all.iter().all(|it| holds(it, state)),
        (key, Value::String(values)) => match values.strip_prefix('!') {
            Some(values) => !state.is(key, values),
            None => state.is(key, values),
        },
        (key, other) => state.is(key, &other.to_string()),
    })
}
