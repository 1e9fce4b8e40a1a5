//! A sprite sheet, and the JSON that says where its frames are.
//!
//! The JSON has the shape that TexturePacker and Aseprite call "array", which engines import.

use std::fs::File;
use std::io::{BufReader, Write};
use std::path::{Path, PathBuf};

use glam::{DVec3, UVec2};
use serde::Deserialize;
use serde_json::{Value, json};

use super::Angle;
use super::Rgba;
use super::series::Series;
use crate::files;
use crate::files::fingerprint::Fingerprint;
use crate::{Error, Frame, Projection, Result};

const APP: &str = "voxray";
/// A gigabyte on the host.
const MOST_PIXELS: u64 = 1 << 28;
const LONGEST_SIDE: u64 = 1 << 16;

/// The frames of a [`Series`] in a grid: a column for each direction, and a row for each pose.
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
    /// For the frames of `series`, which are made from `start` and turn round `pivot`. Without a
    /// `scene.pose_rate`, its poses are noted as playing at `fps`.
    pub fn new(series: &Series, start: &Frame, pivot: DVec3, fps: f64) -> Result<Self> {
        let Frame { size, camera, transparent, ref settings, .. } = *start;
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
        let rate = Some(settings.scene.pose_rate.into()).filter(|&it| it > 0.0).unwrap_or(fps);
        let is_flat = camera.projection == Projection::Orthographic;
        Ok(Self {
            picture: Rgba::blank(whole.as_uvec2(), transparent),
            grid,
            pivot,
            duration: (1000.0 / rate).round() as u32,
            pixels_per_voxel: is_flat.then(|| rounded(camera.pixels_per_block(size.y))),
            frames: Vec::new(),
        })
    }

    /// Takes the next frame, row by row.
    pub fn add(&mut self, frame: &Frame, picture: &Rgba) -> Result<()> {
        let (index, pose) = (self.frames.len() as u32, frame.settings.scene.pose);
        if index == self.grid.element_product() {
            return Err(Error::usage(format!("the sheet has all its {index} frames already")));
        }
        let size = self.picture.size / self.grid;
        picture.check_size(size)?;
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
        Ok(())
    }

    /// Writes the PNG to `path`, and the JSON beside it.
    pub fn write(self, path: &Path, command: &str, fingerprint: Fingerprint) -> Result<()> {
        self.picture.write(path, super::Format::Png, command, Some(fingerprint))?;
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
        files::write_atomically(&Self::list_beside(path), |file| writeln!(file, "{list:#}"))
    }

    /// Fails now if the JSON beside the sheet at `path` could not be written. The user has not
    /// named that file, so it may replace only an earlier one of its own kind.
    pub fn check_list(path: &Path) -> Result<()> {
        let list = Self::list_beside(path);
        files::check_writable(&list)?;
        if list.metadata().is_ok_and(|old| old.len() > 0) && own_meta(&list).is_none() {
            return Err(Error::usage(format!(
                "{} would be replaced by the list of the sheet's frames, but is no such list of \
                 voxray's; move it, or give -o another name",
                list.display()
            )));
        }
        Ok(())
    }

    /// Whether the sheet at `path` has the JSON that belongs to this fingerprint.
    pub fn has_list(path: &Path, fingerprint: Fingerprint) -> bool {
        own_meta(&Self::list_beside(path)).is_some_and(|it| it.fingerprint == Some(fingerprint))
    }

    /// Where the JSON of the sheet at `path` goes.
    pub fn list_beside(path: &Path) -> PathBuf {
        path.with_extension("json")
    }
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
