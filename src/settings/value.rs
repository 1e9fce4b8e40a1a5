//! Values of settings without their Rust types, and what each setting accepts.

use std::fmt;
use std::ops::RangeInclusive;

use super::{Colour, Key};

/// The value of any setting.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Bool(bool),
    Int(i128),
    Float(f64),
    Text(String),
}

impl Value {
    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// Reads what follows `=` in `--set`, where a string needs no quotes.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        let unquote = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
        if let Some(inner) = unquote('"').or_else(|| unquote('\'')) {
            return Self::Text(inner.to_owned());
        }
        let digits = text.replace('_', "");
        (text.to_lowercase().parse().map(Self::Bool).ok())
            .or_else(|| digits.parse().map(Self::Int).ok())
            .or_else(|| digits.parse().map(Self::Float).ok())
            .unwrap_or_else(|| Self::Text(text.to_owned()))
    }

    fn whole(&self) -> Option<i128> {
        match *self {
            Self::Int(number) => Some(number),
            // Past 2^53 a float no longer says which integer was meant.
            Self::Float(number) if number.fract() == 0.0 && number.abs() <= 9e15 => {
                Some(number as i128)
            }
            _ => None,
        }
    }

    fn real(&self) -> Option<f64> {
        match *self {
            Self::Int(number) => Some(number as f64),
            Self::Float(number) => Some(number),
            _ => None,
        }
    }
}

/// Writes the value as TOML.
impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Bool(flag) => write!(formatter, "{flag}"),
            Self::Int(number) => write!(formatter, "{number}"),
            Self::Float(number) => write!(formatter, "{number:?}"),
            // A JSON string is one in TOML too, but for this one character.
            Self::Text(text) => {
                let quoted = serde_json::Value::from(&**text).to_string();
                formatter.write_str(&quoted.replace('\u{7F}', "\\u007F"))
            }
        }
    }
}

/// The values that a setting accepts.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Bool,
    Int(RangeInclusive<i128>),
    IntList(Vec<i128>),
    Float(RangeInclusive<f64>),
    Choice(&'static [&'static str]),
    Key,
    /// With a word that may stand in its place.
    Colour {
        or: Option<&'static str>,
    },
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
                Colour::parse(text).map(|it| it.value()).or(word.map(|it| Value::Text(it.into())))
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

/// `a, b or c`.
fn alternatives(items: &[impl ToString]) -> String {
    let items: Vec<_> = items.iter().map(ToString::to_string).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// The start of a user's text, short enough to quote in a message or to compare with names.
pub(crate) fn shorten(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// The index of `text` in `names`, whatever its case, or a message that lists the names.
pub(crate) fn pick(names: &[&str], text: &str) -> Result<usize, String> {
    let position = names.iter().position(|name| name.eq_ignore_ascii_case(text.trim()));
    position.ok_or_else(|| format!("expected {}, found {:?}", alternatives(names), shorten(text)))
}

/// A Rust type that a setting can have.
pub(crate) trait Tunable: Sized {
    /// What the type accepts when a declaration gives no limits.
    const KIND: Kind;
    fn value(&self) -> Value;
    fn of(value: &Value) -> Option<Self>;
}

/// What may follow the default of a number in a declaration.
pub(crate) trait Limits<T> {
    fn kind(self) -> Kind;
}

impl Tunable for bool {
    const KIND: Kind = Kind::Bool;

    fn value(&self) -> Value {
        Value::Bool(*self)
    }

    fn of(value: &Value) -> Option<Self> {
        if let Value::Bool(flag) = value { Some(*flag) } else { None }
    }
}

macro_rules! integers {
    ($($type:ty: $max:expr),+) => {$(
        impl Tunable for $type {
            const KIND: Kind = Kind::Int(<$type>::MIN as i128..=$max as i128);

            fn value(&self) -> Value {
                Value::Int((*self).into())
            }

            fn of(value: &Value) -> Option<Self> {
                value.whole()?.try_into().ok()
            }
        }

        impl Limits<$type> for RangeInclusive<$type> {
            fn kind(self) -> Kind {
                Kind::Int((*self.start()).into()..=(*self.end()).into())
            }
        }

        impl<const N: usize> Limits<$type> for [$type; N] {
            fn kind(self) -> Kind {
                Kind::IntList(self.map(i128::from).to_vec())
            }
        }
    )+};
}

// TOML has no integers past i64::MAX.
integers!(u32: u32::MAX, u64: i64::MAX);

/// Widens by way of decimal text, so that `0.1_f32` is shown and compared as 0.1.
fn decimal(number: f32) -> f64 {
    number.to_string().parse().unwrap_or(f64::NAN)
}

impl Tunable for f32 {
    const KIND: Kind = Kind::Float(-1e9..=1e9);

    fn value(&self) -> Value {
        Value::Float(decimal(*self))
    }

    fn of(value: &Value) -> Option<Self> {
        value.real()?.to_string().parse().ok()
    }
}

impl Limits<f32> for RangeInclusive<f32> {
    fn kind(self) -> Kind {
        Kind::Float(decimal(*self.start())..=decimal(*self.end()))
    }
}
