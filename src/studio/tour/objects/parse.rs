//! The `[[object]]` tables of a tour file.

use std::path::{Path, PathBuf};

use glam::DVec3;
use toml_edit::Item;

use super::material::Material;
use super::{Object, Pose};
use crate::camera::MAX_COORDINATE;
use crate::files::fingerprint::Fingerprint;
use crate::studio::tour::entries::{Entries, number, numbers, point};
use crate::{Error, Opener, Result, Shape};

const MAX_OBJECTS: usize = 4096;
/// Of all models together. Objects that share a file and a material count once.
const MAX_MODELS: usize = 256;
const MAX_VOXELS: u64 = 64_000_000;

const SHAPE_ENTRIES: [&str; 3] = ["sphere", "panel", "model"];
const OTHER_ENTRIES: [&str; 6] = ["colour", "surface", "roughness", "ior", "emission", "path"];
const POSE_ENTRIES: [&str; 5] = ["time", "at", "turn", "scale", "visible"];

/// A shape, or the file that it will be read from.
enum Draft {
    Ready(Shape),
    Model(PathBuf, Material),
}

/// Models are looked for from `folder`, and `start` is the time of the first key.
pub fn read(tables: &[Entries], folder: &Path, start: f64) -> Result<Vec<Object>> {
    if let Some(extra) = tables.get(MAX_OBJECTS) {
        return Err(extra.fault("", format!("a tour has at most {MAX_OBJECTS} objects")));
    }
    // Every table is checked before any model is read, which takes far longer.
    let draft = |entries: &Entries| {
        entries.allow(&[&SHAPE_ENTRIES[..], &OTHER_ENTRIES].concat())?;
        Ok((shape(entries, folder)?, path(entries, start)?))
    };
    let drafts = tables.iter().map(draft).collect::<Result<Vec<_>>>()?;
    let mut models = Models::default();
    let object = |((draft, path), entries): (_, &Entries)| {
        Ok(match draft {
            Draft::Ready(shape) => Object { shape, model: None, path },
            Draft::Model(file, material) => {
                let read = models.shape(file.clone(), material);
                let (shape, fingerprint) = read.map_err(|why| entries.fault("model", why))?;
                Object { shape, model: Some((file, fingerprint)), path }
            }
        })
    };
    drafts.into_iter().zip(tables).map(object).collect()
}

fn shape(entries: &Entries, folder: &Path) -> Result<Draft> {
    const CHOICE: &str = r#"sphere = RADIUS, panel = [WIDTH, DEPTH] or model = "FILE.vox""#;
    let material = Material::read(entries)?;
    let given: Vec<_> = SHAPE_ENTRIES.into_iter().filter(|name| entries.has(name)).collect();
    let shape = match given[..] {
        [] => return Err(entries.fault("", format!("it has no shape; give it {CHOICE}"))),
        [first, second, ..] => {
            return Err(
                entries.fault(second, format!("it has both {first} and {second}; keep one"))
            );
        }
        ["sphere"] => {
            Shape::sphere(entries.required("sphere", "a finite radius", number)?, material.block())
        }
        ["panel"] => {
            let expected = "two finite numbers, [width, depth]";
            Shape::panel(entries.required("panel", expected, numbers)?, material.block())
        }
        _ => {
            let name = entries.required("model", "the name of a file, in quotes", Item::as_str)?;
            // A tour that was written on Windows plays elsewhere too.
            return Ok(Draft::Model(folder.join(name.replace('\\', "/")), material));
        }
    };
    shape.map(Draft::Ready).map_err(|why| entries.fault(given[0], why))
}

fn path(entries: &Entries, start: f64) -> Result<Vec<Pose>> {
    let (noun, expected) =
        (format!("{}, pose", entries.label), "a list such as [{ time = 0, at = [0, 5, 0] }]");
    let tables = entries.required("path", expected, |item| {
        Entries::list(entries.document, item, &noun).filter(|tables| !tables.is_empty())
    })?;
    let within = |item: &Item| point(item).filter(|it| it.abs().max_element() <= MAX_COORDINATE);
    let scale = |item: &Item| {
        let scale = number(item).map(DVec3::splat).or_else(|| point(item));
        scale.filter(|it| it.min_element() >= 1e-3 && it.max_element() <= 1e3)
    };
    let (mut poses, mut previous) = (Vec::<Pose>::new(), None);
    for table in tables {
        table.allow(&POSE_ENTRIES)?;
        let time = *previous.insert(table.time(previous)?);
        let at = table.required("at", "[x, y, z], each within 1000000000 of 0", within)?;
        let turn = table.optional("turn", "[yaw, pitch, roll], in finite degrees", within)?;
        let scale = table.optional("scale", "a number or [x, y, z], from 0.001 to 1000", scale)?;
        let visible = table.optional("visible", "true or false", Item::as_bool)?;
        let last = poses.last();
        poses.push(Pose {
            time: time - start,
            at,
            turn: turn.or(last.map(|it| it.turn)).unwrap_or(DVec3::ZERO),
            scale: scale.or(last.map(|it| it.scale)).unwrap_or(DVec3::ONE),
            visible: visible.or(last.map(|it| it.visible)).unwrap_or(true),
        });
    }
    Ok(poses)
}

/// The models that have been read, so that objects share them.
#[derive(Default)]
struct Models {
    shapes: Vec<((PathBuf, Material), (Shape, Fingerprint))>,
    voxels: u64,
}

impl Models {
    fn shape(&mut self, file: PathBuf, material: Material) -> Result<(Shape, Fingerprint)> {
        let key = (file, material);
        if let Some((_, read)) = self.shapes.iter().find(|(known, _)| *known == key) {
            return Ok(read.clone());
        }
        let too_many = || {
            let limits = format!("{MAX_MODELS} different models, with {MAX_VOXELS} voxels in all");
            Error::usage(format!("a tour has at most {limits}"))
        };
        if self.shapes.len() == MAX_MODELS {
            return Err(too_many());
        }
        let document = Opener::default().read(&key.0)?;
        let scene = &document.scene;
        self.voxels += scene.extent().voxels;
        if self.voxels > MAX_VOXELS {
            return Err(too_many());
        }
        let shape = Shape::voxels(&scene.restyled(|block| material.restyle(block)))?;
        let read = (shape, document.fingerprint());
        self.shapes.push((key, read.clone()));
        Ok(read)
    }
}
