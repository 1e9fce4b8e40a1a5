//! Every tunable, declared once.
//!
//! A declaration in `groups` gives a setting its Rust field, default, limits, help, menu
//! control, TOML key and `--set` key.

mod declare;
mod groups;
mod key;
mod presets;
mod schema;
mod value;

pub(crate) use declare::{choice, settings_group, settings_root};
pub use groups::*;
pub use key::Key;
pub use presets::Preset;
pub(crate) use schema::{Change, Field, Group, Section};
pub(crate) use value::{Kind, Limits, Tunable, Value, pick, shorten};

use crate::{Error, Result};

impl Settings {
    /// Changes one setting as `--set KEY=VALUE` does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let change = Field::find(key.trim()).and_then(|key| Change::new(key, &Value::parse(value)));
        change.map_err(Error::usage)?.apply(self);
        Ok(())
    }

    /// Refuses settings whose fields were given values outside their limits.
    pub fn check(&self) -> Result<()> {
        Field::all()
            .try_for_each(|field| Change::new(field, &self.get(field)).map(drop))
            .map_err(Error::usage)
    }

    pub(crate) fn get(&self, field: &Field) -> Value {
        self.read(field.group, field.name).expect("fields come from the declarations")
    }

    /// What turns `earlier` into `self`.
    pub(crate) fn changes_from(&self, earlier: &Self) -> Vec<Change> {
        Field::all()
            .filter(|field| self.get(field) != earlier.get(field))
            .filter_map(|field| Change::new(field, &self.get(field)).ok())
            .collect()
    }
}
