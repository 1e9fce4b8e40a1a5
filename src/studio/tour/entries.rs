//! The tables of a tour file, with faults that name the line.

use std::fmt::Display;
use std::ops::Range;

use glam::DVec3;
use toml_edit::{Item, TableLike, Value};

use crate::files::TomlFile;
use crate::settings::pick;
use crate::{Error, Result};

/// No time is further from 0, in seconds.
const MAX_TIME: f64 = 1e6;
/// Times in a row are at least this many seconds apart.
const MIN_GAP: f64 = 1e-6;

/// One table.
pub struct Entries<'a> {
    pub document: &'a TomlFile,
    table: &'a dyn TableLike,
    pub span: Option<Range<usize>>,
    /// What messages call it, such as "key 3".
    pub label: String,
}

impl<'a> Entries<'a> {
    /// The tables of `[[name]]`, or of `name = [{ ... }]`, each labelled `noun` and its number.
    pub fn list(document: &'a TomlFile, item: &'a Item, noun: &str) -> Option<Vec<Self>> {
        let tables: Vec<(&dyn TableLike, _)> = match item {
            Item::ArrayOfTables(tables) => tables.iter().map(|it| (it as _, it.span())).collect(),
            _ => {
                let inline = |it: &'a Value| Some((it.as_inline_table()? as _, it.span()));
                item.as_array()?.iter().map(inline).collect::<Option<_>>()?
            }
        };
        let entries = |((table, span), number): (_, u32)| Self {
            document,
            table,
            span,
            label: format!("{noun} {number}"),
        };
        Some(tables.into_iter().zip(1..).map(entries).collect())
    }

    /// Refuses any entry but these.
    pub fn allow(&self, names: &[&str]) -> Result<()> {
        let Some((name, _)) = self.table.iter().find(|(name, _)| !names.contains(name)) else {
            return Ok(());
        };
        let lower_case = || format!("write {name:?} in lower case");
        Err(self.fault(name, pick(names, name).err().unwrap_or_else(lower_case)))
    }

    pub fn has(&self, name: &str) -> bool {
        self.table.contains_key(name)
    }

    pub fn optional<T>(
        &self,
        name: &str,
        expected: &str,
        read: impl Fn(&'a Item) -> Option<T>,
    ) -> Result<Option<T>> {
        let wrong = || self.fault(name, format!("{name} must be {expected}"));
        self.table.get(name).map(|item| read(item).ok_or_else(wrong)).transpose()
    }

    pub fn required<T>(
        &self,
        name: &str,
        expected: &str,
        read: impl Fn(&'a Item) -> Option<T>,
    ) -> Result<T> {
        let missing = || self.fault(name, format!("{name} is missing; it must be {expected}"));
        self.optional(name, expected, read)?.ok_or_else(missing)
    }

    /// The entry `time`, which must be later than the one in the table before.
    pub fn time(&self, previous: Option<f64>) -> Result<f64> {
        let time = self.required("time", "a number of seconds within 1000000 of 0", |item| {
            number(item).filter(|time| time.abs() <= MAX_TIME)
        })?;
        let Some(previous) = previous.filter(|previous| time - previous < MIN_GAP) else {
            return Ok(time);
        };
        let why = format!("time is {time}, but must be later than the {previous} before it");
        Err(self.fault("time", why))
    }

    /// An error at the entry `name`, or at the table's start if it has none.
    pub fn fault(&self, name: &str, why: impl Display) -> Error {
        let span = self.table.key(name).and_then(|key| key.span()).or(self.span.clone());
        self.document.fault(span, format!("{}: {why}", self.label))
    }
}

/// A finite number.
pub fn number(item: &Item) -> Option<f64> {
    finite(item.as_value()?)
}

/// A list of exactly `N` finite numbers.
pub fn numbers<const N: usize>(item: &Item) -> Option<[f64; N]> {
    item.as_array()?.iter().map(finite).collect::<Option<Vec<_>>>()?.try_into().ok()
}

pub fn point(item: &Item) -> Option<DVec3> {
    numbers(item).map(DVec3::from)
}

fn finite(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64)).filter(|n| n.is_finite())
}
