//! Camera paths with timed changes of settings, and objects that move.

mod entries;
mod objects;
mod parse;
mod record;
mod spline;
#[cfg(test)]
pub(crate) mod tests;

use std::f64::consts::{PI, TAU};
use std::ops::RangeBounds;
use std::path::Path;
use std::sync::Arc;

use glam::DVec3;
use objects::Object;
pub use objects::Props;
pub use parse::Script;
pub use record::{Recording, Saved};

use crate::files::fingerprint::Fingerprint;
use crate::settings::{Change, Kind, Settings};
use crate::{Camera, Scene};

/// Times closer than this are the same moment, whatever rounding did to them.
const INSTANT: f64 = 1e-7;

#[derive(Clone, Debug)]
struct Key {
    /// Seconds since the first key.
    time: f64,
    eye: DVec3,
    look_at: DVec3,
    fov: f64,
    /// The camera jumps to this key instead of flying to it.
    cut: bool,
    set: Vec<Change>,
}

impl Key {
    fn camera(&self) -> Camera {
        Camera::look_at(self.eye, self.look_at).expect("keys are checked when they are placed")
    }
}

/// A path that is ready to play: at least one key, in order of time from 0.
///
/// Everything is a function of the time alone, so any frame can be drawn without those before it.
#[derive(Clone, Debug)]
pub struct Tour {
    keys: Vec<Key>,
    objects: Arc<[Object]>,
    is_staged: bool,
    /// Of its file and its models.
    pub fingerprint: Fingerprint,
}

impl Tour {
    /// Whether it plays in an empty scene of its own.
    pub fn is_staged(&self) -> bool {
        self.is_staged
    }

    /// The objects, ready to be shown in `scene`.
    pub fn props(&self, scene: Scene) -> Props {
        Props::new(Arc::clone(&self.objects), scene)
    }

    /// The files of its objects.
    pub fn models(&self) -> impl Iterator<Item = &Path> {
        self.objects.iter().flat_map(|object| &object.model).map(|model| &*model.0)
    }

    /// The images that its keys make the sky.
    pub fn skies(&self) -> impl Iterator<Item = &Path> {
        self.changes_in(..).filter_map(path_in).map(Path::new)
    }

    /// In seconds.
    pub fn duration(&self) -> f64 {
        self.keys.last().map_or(0.0, |key| key.time)
    }

    /// How many frames show the tour with its first and last key both included.
    pub fn frame_count(&self, fps: f64) -> u64 {
        ((self.duration() - INSTANT) * fps).ceil().max(0.0) as u64 + 1
    }

    /// The time of the last cut up to `time`, or 0.
    pub fn shot_start(&self, time: f64) -> f64 {
        self.keys[..=self.index_at(time)].iter().rfind(|key| key.cut).map_or(0.0, |key| key.time)
    }

    /// The camera at a time in seconds since the first key.
    pub fn camera_at(&self, time: f64) -> Camera {
        let index = self.index_at(time);
        let from = &self.keys[index];
        let joined = |index: usize| self.keys.get(index).filter(|key| !key.cut);
        let Some(to) = joined(index + 1) else {
            return Camera { fov: from.fov, ..from.camera() };
        };
        let before = index.checked_sub(1).filter(|_| !from.cut).map(|index| &self.keys[index]);
        let curve = |of: &dyn Fn(&Key) -> f64| {
            let knot = |key: &Key| (key.time, of(key));
            spline::at(time, before.map(knot), knot(from), knot(to), joined(index + 2).map(knot))
        };
        let point =
            |of: fn(&Key) -> DVec3| DVec3::from([0, 1, 2].map(|axis| curve(&|key| of(key)[axis])));
        let (eye, look_at) = (point(|key| key.eye), point(|key| key.look_at));
        // In a wide turn the look-at point would sweep past the eye and whip the view around.
        let is_wide_turn =
            from.look_at != to.look_at && (from.look_at - from.eye).dot(to.look_at - to.eye) < 0.0;
        let camera = Camera::look_at(eye, look_at).ok().filter(|_| !is_wide_turn);
        let camera = camera.unwrap_or_else(|| {
            turn(from.camera(), to.camera(), (time - from.time) / (to.time - from.time))
        });
        Camera { eye, fov: curve(&|key| key.fov), ..camera }
    }

    /// `start` with the changes of every key up to `time`, and the day moved on in between.
    pub fn settings_at(&self, start: &Settings, time: f64) -> Settings {
        let (mut settings, mut clock) = (start.clone(), 0.0);
        for key in self.keys[..=self.index_at(time)].iter().filter(|key| !key.set.is_empty()) {
            settings.advance_day(key.time - clock);
            settings = settings.with(&key.set);
            clock = key.time;
        }
        settings.advance_day((time - clock).max(0.0));
        settings
    }

    /// While `render.skybox` is on, the eye stays where it was when that began, or at a later cut.
    pub fn pinned_eye(&self, start: &Settings, time: f64) -> Option<DVec3> {
        let (mut settings, mut pinned) = (start.clone(), None);
        for key in &self.keys[..=self.index_at(time)] {
            key.set.iter().for_each(|change| change.apply(&mut settings));
            pinned = settings.render.skybox.then(|| pinned.filter(|_| !key.cut).unwrap_or(key.eye));
        }
        pinned
    }

    /// The changes of the keys whose time is in `span`, in order.
    pub fn changes_in(&self, span: impl RangeBounds<f64>) -> impl Iterator<Item = &Change> {
        self.keys.iter().filter(move |key| span.contains(&key.time)).flat_map(|key| &key.set)
    }

    /// The last key at or before `time`.
    fn index_at(&self, time: f64) -> usize {
        self.keys.partition_point(|key| key.time <= time + INSTANT).saturating_sub(1)
    }
}

/// The file that a change names, if it does.
fn path_in(change: &Change) -> Option<&str> {
    change.value().text().filter(|text| change.field.kind == Kind::Path && !text.is_empty())
}

/// Eases from one heading to another the short way round.
fn turn(from: Camera, to: Camera, share: f64) -> Camera {
    let eased = share * share * (3.0 - 2.0 * share);
    Camera {
        yaw: from.yaw + ((to.yaw - from.yaw + PI).rem_euclid(TAU) - PI) * eased,
        pitch: from.pitch + (to.pitch - from.pitch) * eased,
        focus_distance: from.focus_distance + (to.focus_distance - from.focus_distance) * eased,
        ..from
    }
}
