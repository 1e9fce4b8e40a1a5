//! Turning a model in the hand: the camera goes round the point that it is focused on.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3};

use crate::{Camera, MAX_COORDINATE};

/// One notch of the wheel divides the distance by this.
const ZOOM: f64 = 1.15;
const DISTANCES: [f64; 2] = [0.5, 1e6];

/// Drags go right and down, in heights of the window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    Orbit(DVec2),
    Pan(DVec2),
    /// In notches towards the model.
    Zoom(f64),
}

/// Makes gestures of a cursor that is free.
#[derive(Default)]
pub struct Drag {
    /// In pixels.
    pub cursor: DVec2,
    held: Option<fn(DVec2) -> Gesture>,
}

impl Gesture {
    /// The model follows the cursor.
    pub fn apply(self, camera: &mut Camera) {
        let mut pivot = camera.focus();
        match self {
            Self::Orbit(drag) => {
                camera.yaw = (camera.yaw + PI * drag.x).rem_euclid(TAU);
                camera.pitch = (camera.pitch - PI * drag.y).clamp(-FRAC_PI_2, FRAC_PI_2);
            }
            Self::Pan(drag) => {
                pivot +=
                    (camera.up() * drag.y - camera.right() * drag.x) / camera.pixels_per_block(1);
            }
            Self::Zoom(notches) => {
                let [nearest, farthest] = DISTANCES;
                camera.focus_distance =
                    (camera.focus_distance / ZOOM.powf(notches)).clamp(nearest, farthest);
            }
        }
        let limit = DVec3::splat(MAX_COORDINATE);
        camera.eye = (pivot - camera.forward() * camera.focus_distance).clamp(-limit, limit);
    }
}

/// Changes the field of view, and the distance so that what is in focus keeps its size.
pub fn dolly_zoom(camera: &mut Camera, fov: f64) {
    let (pivot, scale) = (camera.focus(), camera.pixels_per_block(1));
    camera.fov = fov;
    camera.focus_distance *= camera.pixels_per_block(1) / scale;
    camera.eye = pivot - camera.forward() * camera.focus_distance;
}

impl Drag {
    pub fn press(&mut self, pans: bool) {
        self.held = Some(if pans { Gesture::Pan } else { Gesture::Orbit });
    }

    pub fn release(&mut self) {
        self.held = None;
    }

    pub fn move_to(&mut self, cursor: DVec2, rows: u32) -> Option<Gesture> {
        let step = cursor - std::mem::replace(&mut self.cursor, cursor);
        self.held.map(|gesture| gesture(step / f64::from(rows)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::studio::Angle;

    const SIZE: DVec2 = DVec2::new(200.0, 100.0);

    fn after(gesture: Gesture) -> (Camera, Camera) {
        let before = Camera::look_at([5.0, 14.0, 25.0], [5.0; 3]).unwrap();
        let mut camera = before;
        gesture.apply(&mut camera);
        (before, camera)
    }

    #[test]
    fn a_drag_turns_the_model_with_it_about_the_focus() {
        let (before, now) = after(Gesture::Orbit(DVec2::new(0.25, 9.0)));
        assert!(now.focus().distance(before.focus()) < 1e-9);
        let Angle { yaw, pitch } = Angle::of(&now);
        assert!((yaw - 315.0).abs() < 1e-9 && pitch == 90.0, "{yaw} {pitch}");
    }

    #[test]
    fn what_is_panned_stays_under_the_cursor() {
        let mut drag = Drag::default();
        assert_eq!(drag.move_to(SIZE / 2.0, 100), None);
        drag.press(true);
        let (before, now) = after(drag.move_to(DVec2::new(130.0, 40.0), 100).unwrap());
        assert!(now.project(before.focus(), SIZE).distance(drag.cursor) < 1e-9);
    }

    #[test]
    fn zooming_never_passes_the_focus_and_a_new_lens_keeps_the_size() {
        let (before, mut now) = after(Gesture::Zoom(1000.0));
        assert!(now.focus().distance(before.focus()) < 1e-9 && now.check().is_ok());
        let scale = now.pixels_per_block(100);
        dolly_zoom(&mut now, 20.0);
        assert!((now.pixels_per_block(100) - scale).abs() < 1e-9 && now.focus_distance > 1.5);
    }
}
