//! Placing the light for a model.

use crate::render::light_direction;
use crate::settings::SkyModel;
use crate::{Camera, Settings};

/// The degrees by which a model's sun stands beside the camera. The two sides that a
/// three-quarter view shows then differ clearly, and the shadow falls where it is seen.
const KEY_LIGHT: f64 = 68.0;

/// Turns the sky further, from +X towards +Z.
pub fn turn_sky(settings: &mut Settings, degrees: f64) {
    settings.sky.turn = ((f64::from(settings.sky.turn) + degrees) % 360.0) as f32;
}

/// Turns the sky so that its light falls on the side of a box that faces `camera` most, and in a
/// tie comes from the left. An image stays as it is.
pub fn light_from_beside(settings: &mut Settings, camera: &Camera) {
    if settings.sky.model != SkyModel::Image {
        let (light, yaw) = (light_direction(settings).as_dvec3(), camera.yaw.to_degrees());
        let behind = yaw + 180.0 - light.z.atan2(light.x).to_degrees();
        let is_left = (-yaw.round()).rem_euclid(90.0) <= 45.0;
        turn_sky(settings, (behind + if is_left { KEY_LIGHT } else { -KEY_LIGHT }).round());
    }
}

#[cfg(test)]
#[test]
fn a_model_is_lit_from_over_a_shoulder_by_day_and_night() {
    for (hour, eye) in [(15.0, [3.0, 2.0, 5.0]), (8.0, [-4.0, 1.0, -1.0]), (1.0, [1.0, 1.0, -9.0])]
    {
        let (mut settings, camera) = (
            crate::testing::settings(&format!("time.of_day={hour}")),
            Camera::look_at(eye, [0.0; 3]).unwrap(),
        );
        light_from_beside(&mut settings, &camera);
        let light = light_direction(&settings).as_dvec3().with_y(0.0).normalize();
        assert!((light.dot(camera.right()).abs() - 0.927).abs() < 0.01, "{light}");
        assert!(light.dot(camera.forward()) < 0.0);
        let facing = camera.eye.with_y(0.0).abs().max_position();
        assert!(light[facing] * camera.eye[facing].signum() > 0.4);
    }
}
