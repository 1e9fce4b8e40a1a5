//! What each setting accepts.

use std::fmt;
use std::ops::RangeInclusive;

use super::value::{Value, alternatives, pick, shorten};
use super::{Colour, Key};

/// The values that a setting accepts.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// On or off.
    Bool,
    /// A whole number within these limits.
    Int(RangeInclusive<i128>),
    /// One of these numbers.
    IntList(Vec<i128>),
    /// A number within these limits.
    Float(RangeInclusive<f64>),
    /// One of these names.
    Choice(&'static [&'static str]),
    /// The name of a [`Key`](super::Key).
    Key,
    /// With a word that may stand in its place.
    Colour {
        /// A word that it takes in place of a colour.
        or: Option<&'static str>,
    },
    /// The name of a file.
    Path,
}

impl Kind {
    /// `value` in the form that the setting stores, or why it does not fit.
    pub fn admit(&self, value: &Value) -> Result<Value, String> {
        let name = |names: &[&str]| {
            let text = value.text().map_or_else(|| value.to_string(), str::to_owned);
            pick(names, &text).map(|index| Value::Text(names[index].to_owned()))
        };
        let admitted = match self {
            Self::Bool => matches!(value, Value::Bool(_)).then(|| value.clone()),
            Self::Int(range) => value.whole().filter(|n| range.contains(n)).map(Value::Int),
            Self::IntList(list) => value.whole().filter(|n| list.contains(n)).map(Value::Int),
            Self::Float(range) => value.real().filter(|n| range.contains(n)).map(Value::Float),
            Self::Choice(names) => return name(names),
            Self::Key => return name(Key::NAMES),
            Self::Colour { or } => value.text().and_then(|text| {
                let word = or.filter(|word| word.eq_ignore_ascii_case(text.trim()));
                Colour::parse(text)
                    .map(|it| it.to_string())
                    .or(word.map(String::from))
                    .map(Value::Text)
            }),
            Self::Path => value.text().map(|_| value.clone()),
        };
        admitted.ok_or_else(|| format!("expected {self}, found {}", shorten(&value.to_string())))
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Bool => write!(formatter, "true or false"),
            Self::Int(range) => {
                write!(formatter, "a whole number from {} to {}", range.start(), range.end())
            }
            Self::IntList(list) => write!(formatter, "{}", alternatives(list)),
            Self::Float(range) => {
                write!(formatter, "a number from {} to {}", range.start(), range.end())
            }
            Self::Choice(names) => write!(formatter, "{}", alternatives(names)),
            Self::Key => write!(formatter, "a key name"),
            Self::Colour { or: None } => write!(formatter, "an sRGB colour as #rrggbb"),
            Self::Colour { or: Some(word) } => {
                write!(formatter, "{word} or an sRGB colour as #rrggbb")
            }
            Self::Path => write!(formatter, "the name of a file"),
        }
    }
}
