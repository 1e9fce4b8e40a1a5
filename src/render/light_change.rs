//! What the host knows of a change of the light.
//!
//! It declares cuts, and it works out how fast daylight changes, since it moves the sun itself. Of
//! the scene it says only that something has changed and where. How much light that changes, and on
//! which pixels, is measured on the device: see `passes/gradients.rs`.

use std::f32::consts::PI;

use glam::Vec2;

use super::request::Frame;
use super::shaders::{HISTORY_GROWTH, MAX_LAG};
use super::sun;
use crate::Settings;
use crate::settings::{Affects, SkyModel};

/// A change in one frame that moves a long shadow by about a pixel, and sets `rejection` to 1.
const FULL_REJECTION: f32 = 0.003;
/// The factor by which `rejection` falls in each frame.
const REJECTION_DECAY: f32 = 0.7;
/// A step of the eye or the clock beyond these drops all history.
const CUT_BLOCKS: f64 = 48.0;
const CUT_SECONDS: f64 = 5.0;

/// What has happened in the scene since the previous frame.
#[derive(Clone, Copy, Default)]
pub struct SceneChange {
    pub anything: bool,
    /// All chunks have been dropped.
    pub is_cleared: bool,
    /// Cells in view have appeared, gone or changed.
    pub cells_change: bool,
    /// Cells have been edited anywhere, or glowing instances have come or gone.
    pub is_edited: bool,
    pub is_loading: bool,
    pub instances_move: bool,
    pub lamps_move: bool,
    /// An instance has appeared, gone or started to move.
    pub has_abrupt_instance: bool,
    pub eye_crosses_water: bool,
}

#[derive(Clone, Copy, Default)]
pub struct LightChange {
    /// The most frames of history that cuts and daylight allow.
    pub history_frames: f32,
    /// From 0 to 1: how strictly history is checked against this frame's samples.
    pub rejection: f32,
    /// The previous frame predicts nothing about the primary rays of this one.
    pub is_cut: bool,
    /// Counts as `history_frames` does, but also starts again at an edit.
    pub undisturbed_frames: f32,
    pub scene: SceneChange,
}

impl LightChange {
    pub fn advance(self, before: Option<&Frame>, now: &Frame, scene: SceneChange) -> Self {
        let cut = Self { is_cut: true, scene, ..Self::default() };
        let Some(before) = before else { return cut };
        // The reference leaves no history, and no radiance cache.
        if before.is_reference()
            || scene.is_cleared
            || scene.eye_crosses_water
            || before.camera.jumps_to(&now.camera)
            || before.camera.eye.distance(now.camera.eye) > CUT_BLOCKS
            || (now.seconds - before.seconds).abs() > CUT_SECONDS
            || now.settings.differ_in(Affects::Light, &before.settings)
        {
            return Self { rejection: 1.0, ..cut };
        }
        let change = daylight_change(&before.settings, &now.settings);
        let rejection = (self.rejection * REJECTION_DECAY).max(change / FULL_REJECTION).min(1.0);
        let history_frames = (self.history_frames + HISTORY_GROWTH).min(MAX_LAG / change);
        let undisturbed =
            if scene.is_edited { 0.0 } else { self.undisturbed_frames + HISTORY_GROWTH };
        Self {
            history_frames,
            rejection: if rejection < 0.05 { 0.0 } else { rejection },
            is_cut: false,
            undisturbed_frames: undisturbed.min(history_frames),
            scene,
        }
    }

    /// Whether the scene may have changed light that history still holds. Rays report what moves
    /// without glowing themselves.
    pub fn is_worth_measuring(&self) -> bool {
        let SceneChange { cells_change, is_edited, lamps_move, has_abrupt_instance, .. } =
            self.scene;
        !self.is_cut && (cells_change || is_edited || lamps_move || has_abrupt_instance)
    }
}

/// The relative change of the light from the settings that [`Affects::Daylight`] marks.
fn daylight_change(before: &Settings, now: &Settings) -> f32 {
    let sun = sun::sun_direction(now);
    let turn = sun.distance(sun::sun_direction(before));
    match now.sky.model {
        // Twilight changes the light far faster than the sun moves.
        SkyModel::Atmosphere => turn * (2.0 + 1.0 / (sun.y.abs() + 0.05)),
        SkyModel::Image => 4.0 * turn,
        SkyModel::Uniform | SkyModel::Studio => {
            // A quarter of the sun's irradiance over pi is its mean over all directions.
            let parts = |it: &Settings| Vec2::new(it.sun.irradiance / (4.0 * PI), it.sky.radiance);
            let (before, now) = (parts(before), parts(now));
            2.0 * turn + (now - before).abs().element_sum() / (now.element_sum() + 1e-6)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Camera;
    use crate::settings::Field;
    use crate::settings::tests::other_value;

    fn settled() -> (Frame, LightChange) {
        let camera = Camera::look_at([0.0, 70.0, 0.0], [1.0, 70.0, 0.0]).unwrap();
        (
            Frame::new(camera, [8, 8], Settings::default()),
            LightChange { history_frames: 50.0, ..LightChange::default() },
        )
    }

    fn after(edit: impl FnOnce(&mut Frame)) -> LightChange {
        let (before, state) = settled();
        let mut now = before.clone();
        edit(&mut now);
        state.advance(Some(&before), &now, SceneChange::default())
    }

    #[test]
    fn flying_and_the_normal_course_of_the_day_keep_history() {
        let state = after(|frame| {
            frame.camera.eye.x += 2.0;
            frame.settings.time.of_day += 0.25 / 60.0 / 30.0;
            frame.settings.render.scale = 0.5;
        });
        assert!(state.history_frames > 50.0 && state.rejection == 0.0);
    }

    #[test]
    fn each_setting_does_to_history_what_its_declaration_says() {
        for field in Field::all() {
            let states = [SkyModel::Atmosphere, SkyModel::Uniform].map(|model| {
                let (mut before, state) = settled();
                before.settings.sky.model = model;
                let mut now = before.clone();
                other_value(field, &before.settings).apply(&mut now.settings);
                state.advance(Some(&before), &now, SceneChange::default())
            });
            let found = (
                states.iter().any(|state| state.history_frames < 50.0),
                states.iter().any(|state| state.is_cut),
            );
            let expected = match field.affects {
                Affects::Light => (true, true),
                Affects::Daylight => (true, false),
                Affects::NoLight | Affects::Interface => (false, false),
            };
            assert_eq!(found, expected, "{}", field.key);
        }
    }

    #[test]
    fn a_new_hour_or_effect_cuts_it_short() {
        for state in [
            after(|frame| frame.settings.time.of_day += 2.0),
            after(|frame| frame.settings.lamps.enabled = false),
        ] {
            assert!(state.history_frames < 1.0 && state.rejection == 1.0);
        }
    }

    #[test]
    fn an_edit_is_measured_and_cuts_nothing_but_the_reference_does() {
        let ((frame, state), edit) =
            (settled(), SceneChange { is_edited: true, ..SceneChange::default() });
        let edited = state.advance(Some(&frame), &frame, edit);
        assert!(
            edited.is_worth_measuring() && edited.history_frames > 50.0 && edited.rejection == 0.0
        );
        let reference = Frame { mode: crate::Mode::Reference, ..frame.clone() };
        assert_eq!(
            state.advance(Some(&reference), &frame, SceneChange::default()).history_frames,
            0.0
        );
    }

    #[test]
    fn diving_or_a_jump_leaves_none() {
        let turned =
            |step: f64| after(|frame| (frame.camera.yaw, frame.camera.eye.x) = (3.0, step));
        assert!(turned(0.5).history_frames > 50.0 && turned(9.0).history_frames == 0.0);
        let ((frame, state), dive) =
            (settled(), SceneChange { eye_crosses_water: true, ..SceneChange::default() });
        assert_eq!(state.advance(Some(&frame), &frame, dive).history_frames, 0.0);
    }
}
