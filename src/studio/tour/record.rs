//! Turning a flight into tour files.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;
use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, Write as _};
use std::path::{Path, PathBuf};

use glam::DVec3;

use super::parse::LIMIT_MIB;
use super::path_in;
use crate::files::{io_error, write_atomically};
use crate::settings::{Change, Settings, SkyModel, Value};
use crate::studio::own_name;
use crate::{Camera, Error, Result};

/// Seconds between keys: the curve through them follows a flight but not the shake of a hand.
const INTERVAL: f64 = 0.5;
/// Times are written in milliseconds, so closer keys could not be told apart.
const MIN_GAP: f64 = 0.002;
/// How far ahead of the eye the look-at points lie, in blocks.
const LOOK_DISTANCE: f64 = 32.0;
/// A point straight above or below has no heading. At this pitch, three decimals still hold one.
const STEEPEST: f64 = FRAC_PI_2 - 0.003;
const HEADING: &str = "# Play this with `voxray --tour FILE`.\n";
/// Nine tenths of what a tour may have, which leaves room for CRLF and for edits.
const FILE_BYTES: usize = ((LIMIT_MIB << 20) * 9 / 10) as usize;

/// A tour that is being recorded.
pub struct Recording {
    keys: Vec<Key>,
    time: f64,
    /// What a player that starts from the defaults has at the last key.
    settings: Settings,
}

struct Key {
    time: f64,
    camera: Camera,
    cut: bool,
    set: Vec<Change>,
}

/// For the path of each sky, the name that it has beside the tour.
type SkyNames<'a> = BTreeMap<&'a str, String>;

/// What saving a recording has made.
pub struct Saved {
    /// In order. Each starts where the one before ends.
    pub tours: Vec<PathBuf>,
    /// Why a sky could not be put beside them.
    pub problem: Option<Error>,
}

impl Recording {
    /// From this view.
    pub fn start(camera: &Camera, settings: &Settings) -> Self {
        let mut recording = Self { keys: Vec::new(), time: 0.0, settings: Settings::default() };
        recording.add_key(camera, settings, false);
        recording
    }

    /// Its length so far.
    pub fn seconds(&self) -> f64 {
        self.time
    }

    /// Notes where the camera is `seconds` after the previous call.
    pub fn advance(&mut self, seconds: f64, camera: &Camera, settings: &Settings) {
        self.time += seconds;
        if self.time - self.last_key() >= INTERVAL {
            self.add_key(camera, settings, false);
        }
    }

    /// Notes that the camera has jumped.
    pub fn cut(&mut self, camera: &Camera, settings: &Settings) {
        self.time = self.time.max(self.last_key() + MIN_GAP);
        self.add_key(camera, settings, true);
    }

    /// Writes all up to now, to files that `new_file` names from their kind and their ending. A sky
    /// from elsewhere is copied beside them, so that a tour names no folder and plays anywhere.
    pub fn save(
        &mut self,
        camera: &Camera,
        settings: &Settings,
        new_file: impl Fn(&'static str, &str) -> Result<PathBuf>,
    ) -> Result<Saved> {
        if self.time - self.last_key() >= MIN_GAP {
            self.add_key(camera, settings, false);
        }
        let (first, mut names, mut problem) = (new_file("tour", ".toml")?, SkyNames::new(), None);
        for sky in self.keys.iter().flat_map(|key| &key.set).filter_map(path_in) {
            names.entry(sky).or_insert_with(|| {
                let beside = bring_beside(Path::new(sky), &first, &new_file);
                own_name(&beside.map_err(|why| problem = Some(why)).unwrap_or(sky.into()))
            });
        }
        let write = |text: String| {
            let path = new_file("tour", ".toml")?;
            write_atomically(&path, |file| file.write_all(text.as_bytes())).map(|()| path)
        };
        Ok(Saved {
            tours: self.texts(&names).into_iter().map(write).collect::<Result<_>>()?,
            problem,
        })
    }

    fn last_key(&self) -> f64 {
        self.keys.last().map_or(0.0, |key| key.time)
    }

    fn add_key(&mut self, camera: &Camera, settings: &Settings, cut: bool) {
        let mut settings = settings.clone();
        if settings.sky.model != SkyModel::Image {
            settings.sky.image = self.settings.sky.image.clone();
        }
        // The player moves the sun by itself, so only a jump of the clock is worth a change.
        self.settings.advance_day(self.time - self.last_key());
        if (self.settings.time.of_day - settings.time.of_day).abs() < 0.01 {
            self.settings.time.of_day = settings.time.of_day;
        }
        let mut set = settings.changes_from(&self.settings);
        set.retain(|change| !change.field.is_interface());
        self.keys.push(Key { time: self.time, camera: *camera, cut, set });
        self.settings = settings;
    }

    /// One tour, or several if it would be too long to be opened.
    fn texts(&self, names: &SkyNames) -> Vec<String> {
        let (mut texts, mut start) = (Vec::new(), 0.0);
        let mut text = HEADING.to_owned() + &self.keys[0].text(start, None, names);
        for (index, [before, key]) in self.keys.array_windows().enumerate() {
            let entry = |start| key.text(start, Some(before.camera.fov), names);
            if text.len() + entry(start).len() > FILE_BYTES {
                start = before.time;
                let first = Key { cut: false, set: self.all_set_at(index), ..*before };
                let next = HEADING.to_owned() + &first.text(start, None, names);
                texts.push(std::mem::replace(&mut text, next));
            }
            text += &entry(start);
        }
        texts.into_iter().chain([text]).collect()
    }

    /// What takes the default settings to those that a player has at a key.
    fn all_set_at(&self, index: usize) -> Vec<Change> {
        let (mut settings, mut clock) = (Settings::default(), 0.0);
        let changing = self.keys[..index].iter().filter(|key| !key.set.is_empty());
        for key in changing.chain([&self.keys[index]]) {
            settings.advance_day(key.time - clock);
            (settings, clock) = (settings.with(&key.set), key.time);
        }
        settings.changes_from(&Settings::default())
    }
}

impl Key {
    /// In a tour that begins at the time `start`, and has the field of view `fov` so far.
    fn text(&self, start: f64, fov: Option<f64>, names: &SkyNames) -> String {
        let Self { time, camera, cut, set } = self;
        let point = |at: DVec3| format!("[{:.3}, {:.3}, {:.3}]", at.x, at.y, at.z);
        let eye = point(camera.eye);
        let tilted = Camera { pitch: camera.pitch.clamp(-STEEPEST, STEEPEST), ..*camera };
        let look_at = point(camera.eye + tilted.forward() * LOOK_DISTANCE);
        let mut text =
            format!("\n[[key]]\ntime = {:.3}\neye = {eye}\nlook_at = {look_at}\n", time - start);
        if Some(camera.fov) != fov {
            let _ = writeln!(text, "fov = {:?}", camera.fov);
        }
        if *cut {
            text += "cut = true\n";
        }
        let entry = |change: &Change| {
            let name = path_in(change).map(|path| Value::Text(names[path].clone()));
            format!("\"{}\" = {}", change.field.key, name.as_ref().unwrap_or(change.value()))
        };
        if !set.is_empty() {
            let _ =
                writeln!(text, "set = {{ {} }}", Vec::from_iter(set.iter().map(entry)).join(", "));
        }
        text
    }
}

/// `sky` if it lies in the folder of `tour`, and otherwise a new copy there.
fn bring_beside(
    sky: &Path,
    tour: &Path,
    new_file: impl Fn(&'static str, &str) -> Result<PathBuf>,
) -> Result<PathBuf> {
    let unreadable = |cause| io_error("read", sky, &cause);
    let real = sky.canonicalize().map_err(unreadable)?;
    if tour.with_file_name(own_name(sky)).canonicalize().is_ok_and(|beside| beside == real) {
        return Ok(sky.to_owned());
    } else if !real.is_file() {
        return Err(unreadable(io::Error::other("it is not a file")));
    }
    let ending = sky.extension().map(|ending| format!(".{}", ending.display()));
    let copy = new_file("sky", &ending.unwrap_or_default())?;
    let mut image = File::open(sky).map_err(unreadable)?;
    write_atomically(&copy, |file| io::copy(&mut image, file).map(drop)).map(|()| copy)
}
