//! A block's name with its properties, as in `oak_stairs[facing=east,half=top]`.

use std::collections::BTreeMap;
use std::fmt;

/// The values that a property has where a state leaves it out. Any other is false, 0 or none.
const DEFAULTS: [(&str, &str); 8] = [
    ("axis", "y"),
    ("face", "wall"),
    ("facing", "north"),
    ("half", "bottom|lower"),
    ("hinge", "left"),
    ("part", "foot"),
    ("shape", "straight|north_south"),
    ("type", "bottom|single|normal"),
];
/// These count things, and so start at 1.
const COUNTS: [&str; 7] =
    ["layers", "candles", "pickles", "eggs", "delay", "flower_amount", "segment_amount"];

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct State {
    pub name: String,
    pub properties: BTreeMap<String, String>,
}

impl State {
    /// Takes any text; what is no `key=value` between the brackets is ignored.
    pub fn parse(text: &str) -> Self {
        let (name, rest) = text.split_once('[').unwrap_or((text, ""));
        let pairs =
            rest.trim_end().trim_end_matches(']').split(',').filter_map(|it| it.split_once('='));
        let pairs = pairs.map(|(key, value)| (key.trim().to_owned(), value.trim().to_owned()));
        Self { name: name.trim().to_owned(), properties: pairs.collect() }
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.properties.get(key).map(String::as_str)
    }

    pub fn number(&self, key: &str) -> u8 {
        self.get(key).and_then(|value| value.parse().ok()).unwrap_or(COUNTS.contains(&key).into())
    }

    pub fn with(mut self, key: &str, value: impl ToString) -> Self {
        self.properties.insert(key.to_owned(), value.to_string());
        self
    }

    /// Whether the property has one of the `values`, which are parted by `|`.
    pub fn is(&self, key: &str, values: &str) -> bool {
        values.split('|').any(|value| match self.get(key) {
            Some(own) => own == value,
            None if COUNTS.contains(&key) => value == "1",
            None => {
                let listed = DEFAULTS.iter().find(|(name, _)| *name == key);
                listed.map_or("false|0|none", |it| it.1).split('|').any(|it| it == value)
            }
        })
    }

    /// Whether all of a list such as `half=top,shape=inner_left|inner_right` hold.
    pub fn matches(&self, conditions: &str) -> bool {
        let mut pairs = conditions.split(',').filter_map(|pair| pair.split_once('='));
        pairs.all(|(key, values)| self.is(key, values))
    }
}

impl fmt::Display for State {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let pairs: Vec<_> = self.properties.iter().map(|(key, it)| format!("{key}={it}")).collect();
        match pairs.is_empty() {
            true => write!(formatter, "{}", self.name),
            false => write!(formatter, "{}[{}]", self.name, pairs.join(",")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn properties_are_sorted_and_those_left_out_have_their_defaults() {
        let state = State::parse("mod:stairs[half=top, facing=east]");
        assert_eq!(state.to_string(), "mod:stairs[facing=east,half=top]");
        assert!(
            state.matches("half=top,facing=west|east,shape=straight,layers=1") && state.matches("")
        );
        assert!(
            !state.matches("half=bottom")
                && !state.matches("open=true")
                && !state.matches("layers=0")
        );
        assert_eq!(State::parse("stone[]").to_string(), "stone");
    }
}
