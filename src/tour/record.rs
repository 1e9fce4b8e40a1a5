//! Turning a flight into a tour file.

use std::f64::consts::FRAC_PI_2;
use std::fmt::Write;

use glam::DVec3;

use crate::Camera;
use crate::settings::Settings;

/// Seconds between keys: the curve through them follows a flight but not the shake of a hand.
const INTERVAL: f64 = 0.5;
/// Times are written in milliseconds, so closer keys could not be told apart.
const MIN_GAP: f64 = 0.002;
/// How far ahead of the eye the look-at points lie, in blocks.
const LOOK_DISTANCE: f64 = 32.0;
/// A point straight above or below has no heading. At this pitch, three decimals still hold one.
const STEEPEST: f64 = FRAC_PI_2 - 0.003;

/// A tour that is being recorded.
pub(crate) struct Recording {
    text: String,
    time: f64,
    last_key: f64,
    fov: f64,
    /// What a player that starts from the defaults has at the last key.
    settings: Settings,
}

impl Recording {
    pub fn start(camera: &Camera, settings: &Settings) -> Self {
        let text = String::from("# Play this with `voxray --tour FILE`.\n");
        let mut recording =
            Self { text, time: 0.0, last_key: 0.0, fov: 0.0, settings: Settings::default() };
        recording.add_key(camera, settings, false);
        recording
    }

    pub fn seconds(&self) -> f64 {
        self.time
    }

    /// Notes where the camera is `seconds` after the previous call.
    pub fn advance(&mut self, seconds: f64, camera: &Camera, settings: &Settings) {
        self.time += seconds;
        if self.time - self.last_key >= INTERVAL {
            self.add_key(camera, settings, false);
        }
    }

    /// Notes that the camera has jumped.
    pub fn cut(&mut self, camera: &Camera, settings: &Settings) {
        self.time = self.time.max(self.last_key + MIN_GAP);
        self.add_key(camera, settings, true);
    }

    /// The tour file up to now.
    pub fn text(&mut self, camera: &Camera, settings: &Settings) -> &str {
        if self.time - self.last_key >= MIN_GAP {
            self.add_key(camera, settings, false);
        }
        &self.text
    }

    fn add_key(&mut self, camera: &Camera, settings: &Settings, cut: bool) {
        // A tour's own paths start from its folder, which is not known yet.
        let mut settings = settings.clone();
        settings.sky.image = std::path::absolute(&settings.sky.image).unwrap_or_default();
        let point = |at: DVec3| format!("[{:.3}, {:.3}, {:.3}]", at.x, at.y, at.z);
        let eye = point(camera.eye);
        let tilted = Camera { pitch: camera.pitch.clamp(-STEEPEST, STEEPEST), ..*camera };
        let look_at = point(camera.eye + tilted.forward() * LOOK_DISTANCE);
        let text = &mut self.text;
        let _ = writeln!(text, "\n[[key]]\ntime = {:.3}", self.time);
        let _ = writeln!(text, "eye = {eye}\nlook_at = {look_at}");
        if camera.fov != self.fov {
            let _ = writeln!(text, "fov = {:?}", camera.fov);
        }
        if cut {
            *text += "cut = true\n";
        }
        // The player moves the sun by itself, so only a jump of the clock is worth a change.
        self.settings.advance_day(self.time - self.last_key);
        if (self.settings.time.of_day - settings.time.of_day).abs() < 0.01 {
            self.settings.time.of_day = settings.time.of_day;
        }
        let changes: Vec<_> = (settings.changes_from(&self.settings).iter())
            .filter(|change| !change.field.is_interface())
            .map(|change| format!("\"{}\" = {}", change.field.key, change.value()))
            .collect();
        if !changes.is_empty() {
            let _ = writeln!(text, "set = {{ {} }}", changes.join(", "));
        }
        (self.last_key, self.fov, self.settings) = (self.time, camera.fov, settings);
    }
}
