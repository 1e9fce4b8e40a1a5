//! A sprite sheet, and the JSON that says where its frames are.
//!
//! The JSON has the shape that TexturePacker and Aseprite call "array", which engines import.

use std::fs::File;
use std::io::{BufReader, Write};
use std::path::Path;

use glam::{DVec3, UVec2};
use serde::Deserialize;
use serde_json::{Value, json};

use super::args::Args;
use super::plan::Course;
use super::shoot::Shoot;
use crate::cli::inputs::Inputs;
use crate::cli::is_same_file;
use crate::files::{self, Rgba};
use crate::fingerprint::Fingerprint;
use crate::studio::framing::Angle;
use crate::{Error, Frame, Projection, Result};

const APP: &str = "voxray";
/// A gigabyte on the host.
const MOST_PIXELS: u64 = 1 << 28;
const LONGEST_SIDE: u64 = 1 << 16;

pub struct Sheet {
    picture: Rgba,
    /// Columns and rows.
    grid: UVec2,
    pivot: DVec3,
    /// Of each pose, in milliseconds.
    duration: u32,
    pixels_per_voxel: Option<f64>,
    frames: Vec<Value>,
}

impl Sheet {
    pub fn new(args: &Args, shoot: &Shoot) -> Result<Self> {
        let Course::Series(series) = shoot.course() else { unreachable!("a sheet is a series") };
        let Frame { size, camera, transparent, ref settings, .. } = shoot.start;
        let grid =
            UVec2::new(series.directions, (series.count() / u64::from(series.directions)) as u32);
        let whole = grid.as_u64vec2() * size.as_u64vec2();
        if whole.max_element() > LONGEST_SIDE || whole.element_product() > MOST_PIXELS {
            return Err(Error::usage(format!(
                "the sheet would be {}x{}, past the limit of {LONGEST_SIDE} a side or \
                 {MOST_PIXELS} pixels; lower --size or --turntable, or choose --poses",
                whole.x, whole.y
            )));
        }
        let rate = Some(settings.scene.pose_rate.into()).filter(|&it| it > 0.0).unwrap_or(args.fps);
        let is_flat = camera.projection == Projection::Orthographic;
        Ok(Self {
            picture: Rgba::blank(whole.as_uvec2(), transparent),
            grid,
            pivot: shoot.table.pivot,
            duration: (1000.0 / rate).round() as u32,
            pixels_per_voxel: is_flat.then(|| rounded(camera.pixels_per_block(size.y))),
            frames: Vec::new(),
        })
    }

    /// Takes the next frame, row by row.
    pub fn add(&mut self, frame: &Frame, picture: &Rgba) {
        let (index, size, pose) = (self.frames.len() as u32, frame.size, frame.settings.scene.pose);
        let direction = index % self.grid.x;
        let corner = UVec2::new(direction, index / self.grid.x) * size;
        self.picture.paste(picture, corner);
        let Angle { yaw, pitch } = Angle::of(&frame.camera);
        let pivot = frame.camera.project(self.pivot, size.as_dvec2()) / size.as_dvec2();
        self.frames.push(json!({
            "filename": format!("{pose}_{direction}"),
            "frame": { "x": corner.x, "y": corner.y, "w": size.x, "h": size.y },
            "rotated": false,
            "trimmed": false,
            "spriteSourceSize": { "x": 0, "y": 0, "w": size.x, "h": size.y },
            "sourceSize": { "w": size.x, "h": size.y },
            "pivot": { "x": rounded(pivot.x), "y": rounded(pivot.y) },
            "duration": self.duration,
            "pose": pose,
            "direction": direction,
            "yaw": rounded(yaw) % 360.0,
            "pitch": rounded(pitch),
        }));
    }

    pub fn write(self, path: &Path, command: &str, fingerprint: Fingerprint) -> Result<()> {
        self.picture.write_png(path, command, Some(fingerprint))?;
        let meta = json!({
            "app": APP,
            "fingerprint": fingerprint,
            "image": path.file_name().unwrap_or_default().to_string_lossy(),
            "size": { "w": self.picture.size.x, "h": self.picture.size.y },
            "scale": "1",
            "directions": self.grid.x,
            "poses": self.grid.y,
            "pixelsPerVoxel": self.pixels_per_voxel,
        });
        let list = json!({ "frames": self.frames, "meta": meta });
        files::write_atomically(&path.with_extension("json"), |file| writeln!(file, "{list:#}"))
    }
}

/// Fails now if the JSON beside the sheet at `path` could not be written. The user has not named
/// that file, so it may replace only an earlier one of its own kind.
pub fn check_list(args: &Args, path: &Path, inputs: &Inputs) -> Result<()> {
    let list = path.with_extension("json");
    let refuse = |why| Err(Error::usage(format!("{} {why}", list.display())));
    if args.options.timings.as_ref().is_some_and(|timings| is_same_file(timings, &list)) {
        return refuse("is for the sheet's frames; rename --timings");
    }
    inputs.spare(&list)?;
    files::check_writable(&list)?;
    if list.metadata().is_ok_and(|old| old.len() > 0) && own_meta(&list).is_none() {
        return refuse(
            "would be replaced by the list of the sheet's frames, but is no such list of \
             voxray's; move it, or give -o another name",
        );
    }
    Ok(())
}

/// Whether the sheet at `path` has the JSON that belongs to this fingerprint.
pub fn has_list(path: &Path, fingerprint: Fingerprint) -> bool {
    own_meta(&path.with_extension("json")).is_some_and(|it| it.fingerprint == Some(fingerprint))
}

#[derive(Deserialize)]
struct Meta {
    app: String,
    fingerprint: Option<Fingerprint>,
}

/// `None` unless voxray has written the file.
fn own_meta(list: &Path) -> Option<Meta> {
    #[derive(Deserialize)]
    struct List {
        meta: Meta,
    }
    let file = BufReader::new(File::open(Some(list).filter(|it| it.is_file())?).ok()?);
    Some(serde_json::from_reader::<_, List>(file).ok()?.meta).filter(|meta| meta.app == APP)
}

fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}
