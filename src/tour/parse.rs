//! Tour files.

use std::ops::Range;
use std::path::Path;

use glam::DVec3;
use toml_edit::{Item, TableLike};

use super::{Key, Tour};
use crate::files::{Document, changes_in};
use crate::settings::{Settings, pick, shorten};
use crate::world::{Scene, Spot};
use crate::{Camera, Result};

/// The largest tour file, in MiB.
const LIMIT_MIB: u64 = 2;
/// No key's time is further from 0, in seconds.
const MAX_TIME: f64 = 1e6;
/// Keys are at least this many seconds apart.
const MIN_GAP: f64 = 1e-6;
const ENTRIES: [&str; 7] = ["time", "eye", "look_at", "fov", "cut", "spot", "set"];

type Span = Option<Range<usize>>;

/// A tour as its file gives it, checked but not yet placed in a scene.
pub(crate) struct Script {
    document: Document,
    lines: Vec<Line>,
}

/// A key, and what only the scene and the options can settle about it.
struct Line {
    key: Key,
    fov: Option<f64>,
    spot: Option<Spot>,
    span: Span,
}

impl Script {
    pub fn read(path: &Path) -> Result<Self> {
        Self::new(Document::read(path, LIMIT_MIB)?)
    }

    /// The tour that ships inside the binary.
    pub fn showcase() -> Result<Self> {
        Self::new(Document::parse("showcase", include_str!("../../assets/tours/showcase.toml"))?)
    }

    pub(super) fn new(document: Document) -> Result<Self> {
        let mut lines: Vec<Line> = Vec::new();
        for (table, span) in key_tables(&document)? {
            let reader = KeyReader { document: &document, table, span, number: lines.len() + 1 };
            let line = reader.line(lines.last().map(|line| line.key.time))?;
            lines.push(line);
        }
        Ok(Self { document, lines })
    }

    /// Fixes the keys in `scene`. `fov` holds until a key gives another.
    pub fn place_in(&self, scene: &Scene, settings: &Settings, fov: f64) -> Result<Tour> {
        self.place(settings, fov, |spot, settings| scene.spot_camera(spot, settings))
    }

    /// `find` gives the view of a spot under the settings at its key.
    pub(super) fn place(
        &self,
        settings: &Settings,
        mut fov: f64,
        mut find: impl FnMut(Spot, &Settings) -> Result<Camera>,
    ) -> Result<Tour> {
        let mut settings = settings.clone();
        let mut found: Option<(Spot, Camera)> = None;
        let mut keys = Vec::new();
        for (index, line) in self.lines.iter().enumerate() {
            let fault =
                |why| self.document.fault(line.span.clone(), format!("key {}: {why}", index + 1));
            fov = line.fov.unwrap_or(fov);
            let time = line.key.time - self.lines[0].key.time;
            let mut key = Key { time, fov, ..line.key.clone() };
            settings = settings.with(&key.set);
            if let Some(spot) = line.spot {
                let view = match found {
                    Some((known, view)) if known == spot && !key.cut => view,
                    _ => find(spot, &settings).map_err(fault)?,
                };
                found = Some((spot, view));
                let (right, forward) = (view.right(), view.forward());
                let place = |at: DVec3| view.eye + right * at.x + DVec3::Y * at.y + forward * at.z;
                (key.eye, key.look_at) = (place(key.eye), place(key.look_at));
                Camera::look_at(key.eye, key.look_at).map_err(fault)?;
            }
            keys.push(key);
        }
        Ok(Tour { keys })
    }
}

/// The `[[key]]` tables, or the same written as `key = [{ ... }]`.
fn key_tables(document: &Document) -> Result<Vec<(&dyn TableLike, Span)>> {
    const SHAPE: &str = "a tour is a list of [[key]] tables, each with time, eye and look_at";
    let root = document.root();
    let at = |name| root.key(name).and_then(|key| key.span());
    if let Some((name, _)) = root.iter().find(|(name, _)| *name != "key") {
        return Err(document.fault(at(name), format!("unexpected {:?}; {SHAPE}", shorten(name))));
    }
    let tables: Option<Vec<(&dyn TableLike, Span)>> = match root.get("key") {
        Some(Item::ArrayOfTables(tables)) => {
            Some(tables.iter().map(|table| (table as _, table.span())).collect())
        }
        other => other.and_then(Item::as_array).and_then(|values| {
            values.iter().map(|value| Some((value.as_inline_table()? as _, value.span()))).collect()
        }),
    };
    let tables = tables.filter(|tables| !tables.is_empty());
    tables.ok_or_else(|| document.fault(at("key"), format!("there are no keys; {SHAPE}")))
}

struct KeyReader<'a> {
    document: &'a Document,
    table: &'a dyn TableLike,
    span: Span,
    number: usize,
}

impl KeyReader<'_> {
    fn line(&self, previous_time: Option<f64>) -> Result<Line> {
        if let Some((name, _)) = self.table.iter().find(|(name, _)| !ENTRIES.contains(name)) {
            let lower_case = || format!("write {name:?} in lower case");
            return Err(self.fault(name, pick(&ENTRIES, name).err().unwrap_or_else(lower_case)));
        }
        let time = self.required("time", "a number of seconds within 1000000 of 0", |item| {
            number(item.as_value()?).filter(|time| time.abs() <= MAX_TIME)
        })?;
        if let Some(previous) = previous_time.filter(|previous| time - previous < MIN_GAP) {
            let why = format!("time is {time}, but must be later than the {previous} before it");
            return Err(self.fault("time", why));
        }
        let point = |name| self.required(name, "three finite numbers, [x, y, z]", point);
        let (eye, look_at) = (point("eye")?, point("look_at")?);
        Camera::look_at(eye, look_at).map_err(|why| self.fault("eye", why))?;
        let fov = self.optional("fov", "a number of degrees between 0 and 180", |item| {
            number(item.as_value()?).filter(|&fov| fov > 0.0 && fov < 180.0)
        })?;
        let cut = self.optional("cut", "true or false", Item::as_bool)?.unwrap_or(false);
        let spot = self.optional("spot", "the name of a spot", Item::as_str)?;
        let spot = spot.map(str::parse).transpose().map_err(|why| self.fault("spot", why))?;
        let set = self.optional("set", "a table of settings", Item::as_table_like)?;
        let set = set.map_or(Ok(Vec::new()), |table| changes_in(self.document, table))?;
        let key = Key { time, eye, look_at, fov: Camera::DEFAULT_FOV, cut, set };
        Ok(Line { key, fov, spot, span: self.span.clone() })
    }

    fn optional<'a, T>(
        &'a self,
        name: &str,
        expected: &str,
        read: impl Fn(&'a Item) -> Option<T>,
    ) -> Result<Option<T>> {
        let wrong = || self.fault(name, format!("{name} must be {expected}"));
        self.table.get(name).map(|item| read(item).ok_or_else(wrong)).transpose()
    }

    fn required<T>(&self, name: &str, expected: &str, read: fn(&Item) -> Option<T>) -> Result<T> {
        let missing = || self.fault(name, format!("{name} is missing; it must be {expected}"));
        self.optional(name, expected, read)?.ok_or_else(missing)
    }

    /// An error at the entry `name`, or at the key's start if it has none.
    fn fault(&self, name: &str, why: impl std::fmt::Display) -> crate::Error {
        let span = self.table.key(name).and_then(|key| key.span()).or(self.span.clone());
        self.document.fault(span, format!("key {}: {why}", self.number))
    }
}

fn number(value: &toml_edit::Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64)).filter(|n| n.is_finite())
}

fn point(item: &Item) -> Option<DVec3> {
    let numbers: Option<Vec<f64>> = item.as_array()?.iter().map(number).collect();
    <[f64; 3]>::try_from(numbers?).ok().map(DVec3::from)
}
