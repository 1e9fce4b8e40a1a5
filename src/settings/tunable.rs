//! The Rust types that settings have.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::{Colour, Key, Kind, Value};

/// A Rust type that a setting can have.
pub trait Tunable: Sized {
    /// What the type accepts when a declaration gives no limits.
    const KIND: Kind;
    /// As files and menus hold it.
    fn value(&self) -> Value;
    /// `None` if `value` is of another kind.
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

impl Tunable for Colour {
    const KIND: Kind = Kind::Colour { or: None };

    fn value(&self) -> Value {
        Value::Text(self.to_string())
    }

    fn of(value: &Value) -> Option<Self> {
        Self::parse(value.text()?)
    }
}

/// A background. Without a colour it is the sky.
impl Tunable for Option<Colour> {
    const KIND: Kind = Kind::Colour { or: Some("sky") };

    fn value(&self) -> Value {
        self.map_or_else(|| Value::Text("sky".to_owned()), |colour| colour.value())
    }

    fn of(value: &Value) -> Option<Self> {
        Some(Colour::of(value))
    }
}

impl Tunable for PathBuf {
    const KIND: Kind = Kind::Path;

    fn value(&self) -> Value {
        Value::Text(self.to_string_lossy().into_owned())
    }

    fn of(value: &Value) -> Option<Self> {
        value.text().map(Self::from)
    }
}

impl Tunable for Key {
    const KIND: Kind = Kind::Key;

    fn value(&self) -> Value {
        Value::Text(self.name().to_owned())
    }

    fn of(value: &Value) -> Option<Self> {
        Self::named(value.text()?)
    }
}
