//! Values of settings without their Rust types.

use std::fmt;

/// The value of any setting.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A switch.
    Bool(bool),
    /// A whole number.
    Int(i128),
    /// Any other number.
    Float(f64),
    /// A choice, a key, a colour or a path.
    Text(String),
}

impl Value {
    /// `None` unless it is text.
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

    pub(super) fn whole(&self) -> Option<i128> {
        match *self {
            Self::Int(number) => Some(number),
            // Past 2^53 a float no longer says which integer was meant.
            Self::Float(number) if number.fract() == 0.0 && number.abs() <= 9e15 => {
                Some(number as i128)
            }
            _ => None,
        }
    }

    pub(super) fn real(&self) -> Option<f64> {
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

/// `a, b or c`.
pub(super) fn alternatives(items: &[impl ToString]) -> String {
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
