//! Every tunable, declared once.
//!
//! A declaration in `groups` gives a setting its Rust field, default, limits, help, menu
//! control, TOML key and `--set` key, and says whether it bears on the light.

mod colour;
mod declare;
mod groups;
mod key;
mod kind;
mod presets;
mod schema;
#[cfg(test)]
pub(crate) mod tests;
mod tunable;
mod value;

pub use colour::Colour;
pub(crate) use declare::{choice, settings_group, settings_root};
pub use groups::*;
pub use key::Key;
pub use kind::Kind;
pub use presets::Preset;
pub(crate) use schema::{Affects, Declaration, Group};
pub use schema::{Change, Field, Section};
pub(crate) use tunable::Limits;
pub use tunable::Tunable;
pub use value::Value;
pub(crate) use value::{pick, shorten};

use crate::{Error, Result};

impl Settings {
    /// Changes one setting as `--set KEY=VALUE` does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        Change::parse(key, value).map_err(Error::usage)?.apply(self);
        Ok(())
    }

    /// Refuses settings whose fields were given values outside their limits.
    pub fn check(&self) -> Result<()> {
        Field::all()
            .try_for_each(|field| Change::new(field, &self.get(field)).map(drop))
            .map_err(Error::usage)
    }

    /// The value of any setting.
    pub fn get(&self, field: &Field) -> Value {
        self.read(field.group, field.name).expect("fields come from the declarations")
    }

    /// After these changes, in order.
    pub fn with<'a>(mut self, changes: impl IntoIterator<Item = &'a Change>) -> Self {
        changes.into_iter().for_each(|change| change.apply(&mut self));
        self
    }

    /// Moves the time of day on by `seconds` of real time.
    pub fn advance_day(&mut self, seconds: f64) {
        let hours = f64::from(self.time.speed) * seconds / 60.0;
        if hours != 0.0 {
            self.time.of_day = (f64::from(self.time.of_day) + hours).rem_euclid(24.0) as f32;
        }
    }

    /// What turns `earlier` into `self`.
    pub fn changes_from(&self, earlier: &Self) -> Vec<Change> {
        Field::all()
            .filter(|field| self.get(field) != earlier.get(field))
            .filter_map(|field| Change::new(field, &self.get(field)).ok())
            .collect()
    }
}
