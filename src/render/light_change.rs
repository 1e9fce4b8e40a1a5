//! How much of the past is still true.
//!
//! Denoisers usually infer a change of light from the noisy picture. The host already knows: it
//! moved the sun, changed the setting or rebuilt the chunk. Asking it costs no rays and raises no
//! false alarm, so a still scene is left to converge and a changed one follows within frames.

use std::f32::consts::PI;

use glam::{DVec3, Vec2};

use super::{Frame, sun};
use crate::Settings;
use crate::settings::SkyModel;

/// How far off the averaged light may fall behind a steady change, as a share of the light.
const LAG: f32 = 0.15;
/// Memory grows slower than time, which weights later frames more: the light cache that they
/// read has had longer to settle.
const GROWTH: f32 = 0.6;
/// Stands for a change of unknown size: light may have gone out altogether.
const UNKNOWN: f32 = 100.0;
/// A change in one frame that moves a long shadow by about a pixel.
const NOTICEABLE: f32 = 0.003;
const CALMING: f32 = 0.7;
/// A frame this far from the last, in space or in time, shows something else.
const CUT_BLOCKS: f64 = 48.0;
const CUT_SECONDS: f64 = 5.0;

#[derive(Clone, Copy, Default)]
pub struct LightChange {
    /// Frames of history that light from all around may keep.
    pub memory: f32,
    /// From 0 to 1: how hard shadows and edges should be checked against this frame.
    pub unrest: f32,
}

impl LightChange {
    /// `in_scene` is the change that the scene itself reports, relative to the light after it.
    pub fn advance(self, before: Option<&Frame>, now: &Frame, in_scene: f32) -> Self {
        let Some(before) = before else { return Self::default() };
        if crosses_water(before, now) {
            return Self { memory: 0.0, unrest: 1.0 };
        }
        let moved_away = before.camera.eye.distance(now.camera.eye) > CUT_BLOCKS
            || (now.seconds - before.seconds).abs() > CUT_SECONDS;
        let change = in_scene
            + settings_change(&before.settings, &now.settings)
            + UNKNOWN * f32::from(moved_away);
        let unrest = (self.unrest * CALMING).max(change / NOTICEABLE).min(1.0);
        Self {
            memory: (self.memory + GROWTH).min(LAG / change),
            unrest: if unrest < 0.05 { 0.0 } else { unrest },
        }
    }
}

fn crosses_water(before: &Frame, now: &Frame) -> bool {
    let below = |eye: DVec3| eye.y < now.settings.world.water_height();
    now.settings.water.enabled && below(before.camera.eye) != below(now.camera.eye)
}

fn settings_change(before: &Settings, now: &Settings) -> f32 {
    let sun = sun::sun_direction(now);
    let turn = sun.distance(sun::sun_direction(before));
    let daylight = match now.sky.model {
        // Twilight changes the light far faster than the sun moves.
        SkyModel::Atmosphere => turn * (2.0 + 1.0 / (sun.y.abs() + 0.05)),
        SkyModel::Uniform => {
            // A quarter of the sun's irradiance over pi is its mean over all directions.
            let parts = |it: &Settings| Vec2::new(it.sun.irradiance / (4.0 * PI), it.sky.radiance);
            let (before, now) = (parts(before), parts(now));
            2.0 * turn + (now - before).abs().element_sum() / (now.element_sum() + 1e-6)
        }
    };
    // Of the rest, all but what cannot touch the light counts.
    let mut rest = before.clone();
    (rest.time, rest.sun, rest.sky.radiance) =
        (now.time.clone(), now.sun.clone(), now.sky.radiance);
    (rest.render, rest.exposure, rest.bloom) =
        (now.render.clone(), now.exposure.clone(), now.bloom.clone());
    (rest.window, rest.controls, rest.keys) =
        (now.window.clone(), now.controls.clone(), now.keys.clone());
    daylight + UNKNOWN * f32::from(rest != *now)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Camera;

    fn settled() -> (Frame, LightChange) {
        let camera = Camera::look_at([0.0, 70.0, 0.0], [1.0, 70.0, 0.0]).unwrap();
        (Frame::new(camera, [8, 8], Settings::default()), LightChange { memory: 50.0, unrest: 0.0 })
    }

    fn after(edit: impl FnOnce(&mut Frame)) -> LightChange {
        let (before, state) = settled();
        let mut now = before.clone();
        edit(&mut now);
        state.advance(Some(&before), &now, 0.0)
    }

    #[test]
    fn flying_and_the_normal_course_of_the_day_keep_history() {
        let state = after(|frame| {
            frame.camera.eye.x += 2.0;
            frame.settings.time.of_day += 0.25 / 60.0 / 30.0;
            frame.settings.render.scale = 0.5;
        });
        assert!(state.memory > 50.0 && state.unrest == 0.0);
    }

    #[test]
    fn a_new_hour_or_effect_cuts_it_short() {
        for state in [
            after(|frame| frame.settings.time.of_day += 2.0),
            after(|frame| frame.settings.lamps.enabled = false),
        ] {
            assert!(state.memory < 1.0 && state.unrest == 1.0);
        }
    }

    #[test]
    fn diving_leaves_none() {
        assert_eq!(after(|frame| frame.camera.eye.y = 60.0).memory, 0.0);
    }
}
