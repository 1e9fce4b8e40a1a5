//! Tour files.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use glam::DVec3;
use toml_edit::Item;

use super::entries::{Entries, number, point};
use super::objects::{self, Object};
use super::{Key, Tour};
use crate::cells::Spot;
use crate::files::fingerprint::Fingerprint;
use crate::files::{TomlFile, changes_in};
use crate::scene::Scene;
use crate::settings::{Settings, shorten};
use crate::{Camera, Result};

/// The largest tour file, in MiB.
pub(super) const LIMIT_MIB: u64 = 2;
const KEY_ENTRIES: [&str; 7] = ["time", "eye", "look_at", "fov", "cut", "spot", "set"];

/// A tour as its file gives it, checked but not yet placed in a scene.
pub struct Script {
    document: TomlFile,
    lines: Vec<Line>,
    objects: Arc<[Object]>,
    is_staged: bool,
}

/// A key, and what only the scene and the options can settle about it.
struct Line {
    key: Key,
    fov: Option<f64>,
    spot: Option<Spot>,
    span: Option<Range<usize>>,
}

impl Script {
    /// Reads a tour's TOML file, and the models that it names.
    pub fn read(path: &Path) -> Result<Self> {
        Self::new(TomlFile::read(path, LIMIT_MIB)?, path.parent().unwrap_or(path))
    }

    /// Five places of the procedural world.
    pub fn showcase() -> Result<Self> {
        Self::embedded("showcase", include_str!("../../../assets/tours/showcase.toml"))
    }

    /// Spheres and lamps on a stage.
    pub fn intro() -> Result<Self> {
        Self::embedded("intro", include_str!("../../../assets/tours/intro.toml"))
    }

    pub(super) fn embedded(name: &str, text: &str) -> Result<Self> {
        Self::new(TomlFile::parse(name, text)?, Path::new(""))
    }

    /// Models are looked for from `folder`.
    fn new(document: TomlFile, folder: &Path) -> Result<Self> {
        const SHAPE: &str = "a tour is a list of [[key]] tables, each with time, eye and look_at";
        let root = document.root();
        let fault =
            |name, why: String| document.fault(root.key(name).and_then(|it| it.span()), why);
        if let Some((name, _)) = root.iter().find(|it| !["key", "object", "stage"].contains(&it.0))
        {
            let name_shown = shorten(name);
            return Err(fault(
                name,
                format!("unexpected {name_shown:?}; {SHAPE}, and may have [[object]] tables"),
            ));
        }
        let is_staged = root.get("stage").map_or(Some(false), Item::as_bool);
        let is_staged =
            is_staged.ok_or_else(|| fault("stage", "stage must be true or false".to_owned()))?;

        let keys = root.get("key").and_then(|item| Entries::list(&document, item, "key"));
        let keys = keys.filter(|keys| !keys.is_empty());
        let mut lines: Vec<Line> = Vec::new();
        for entries in keys.ok_or_else(|| fault("key", format!("there are no keys; {SHAPE}")))? {
            let line = line(&entries, lines.last().map(|line| line.key.time))?;
            if is_staged && line.spot.is_some() {
                return Err(entries.fault("spot", "a stage has no spots; leave out one of the two"));
            }
            lines.push(line);
        }

        let tables = |item| Entries::list(&document, item, "object");
        let tables = root.get("object").map_or(Some(Vec::new()), tables);
        let tables = tables
            .ok_or_else(|| fault("object", "start each object with [[object]]".to_owned()))?;
        let objects = objects::read(&tables, folder, lines[0].key.time)?.into();
        Ok(Self { document, lines, objects, is_staged })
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
        let models = self.objects.iter().flat_map(|object| &object.model).map(|model| model.1);
        let fingerprint = Fingerprint::of(models.chain([self.document.fingerprint()]));
        Ok(Tour {
            keys,
            objects: Arc::clone(&self.objects),
            is_staged: self.is_staged,
            fingerprint,
        })
    }
}

fn line(entries: &Entries, previous_time: Option<f64>) -> Result<Line> {
    entries.allow(&KEY_ENTRIES)?;
    let time = entries.time(previous_time)?;
    let point = |name| entries.required(name, "three finite numbers, [x, y, z]", point);
    let (eye, look_at) = (point("eye")?, point("look_at")?);
    Camera::look_at(eye, look_at).map_err(|why| entries.fault("eye", why))?;
    let fov = entries.optional("fov", "a number of degrees between 0 and 180", |item| {
        number(item).filter(|&fov| fov > 0.0 && fov < 180.0)
    })?;
    let cut = entries.optional("cut", "true or false", Item::as_bool)?.unwrap_or(false);
    let spot = entries.optional("spot", "the name of a spot", Item::as_str)?;
    let spot = spot.map(str::parse).transpose().map_err(|why| entries.fault("spot", why))?;
    let set = entries.optional("set", "a table of settings", Item::as_table_like)?;
    let set = set.map_or(Ok(Vec::new()), |table| changes_in(entries.document, table))?;
    let key = Key { time, eye, look_at, fov: Camera::DEFAULT_FOV, cut, set };
    Ok(Line { key, fov, spot, span: entries.span.clone() })
}
