//! Moving the camera freely.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DVec2, DVec3};

use crate::settings::ControlSettings;
use crate::{Camera, MAX_COORDINATE};

/// Seconds in which the velocity gets most of the way to what the keys ask for.
const RESPONSE: f64 = 0.08;
/// Slower drift stops, in blocks a second, so that a resting camera is exactly still.
const REST: f64 = 0.05;

/// What the movement keys ask for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Steering {
    /// Right, up and forward, each -1, 0 or 1.
    pub direction: DVec3,
    pub boost: bool,
}

#[derive(Default)]
pub struct Flight {
    velocity: DVec3,
}

impl Flight {
    pub fn advance(
        &mut self,
        camera: &mut Camera,
        steering: Steering,
        controls: &ControlSettings,
        seconds: f64,
    ) {
        let DVec3 { x: right, y: up, z: forward } = steering.direction;
        let heading = camera.right() * right + DVec3::Y * up + camera.forward() * forward;
        let speed = controls.speed * if steering.boost { controls.boost } else { 1.0 };
        let wanted = heading.normalize_or_zero() * f64::from(speed);
        // The exact integral of an exponential approach, so the path is the same at any frame rate.
        let (lag, decay) = (self.velocity - wanted, (-seconds / RESPONSE).exp());
        let step = wanted * seconds + lag * RESPONSE * (1.0 - decay);
        let limit = DVec3::splat(MAX_COORDINATE);
        camera.eye = (camera.eye + step).clamp(-limit, limit);
        self.velocity = wanted + lag * decay;
        if wanted == DVec3::ZERO && self.velocity.length() < REST {
            self.velocity = DVec3::ZERO;
        }
    }
}

/// Turns the camera by raw mouse `counts`, right and down.
pub fn look(camera: &mut Camera, counts: DVec2, controls: &ControlSettings) {
    let turn = counts * f64::from(controls.sensitivity).to_radians();
    let rise = if controls.invert_y { turn.y } else { -turn.y };
    camera.yaw = (camera.yaw + turn.x).rem_euclid(TAU);
    camera.pitch = (camera.pitch + rise).clamp(-FRAC_PI_2, FRAC_PI_2);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn facing_x() -> Camera {
        Camera::look_at([0.0; 3], [1.0, 0.0, 0.0]).unwrap()
    }

    #[test]
    fn a_second_of_flight_goes_as_far_at_any_frame_rate() {
        let controls = ControlSettings::default();
        for rate in [2, 30, 500] {
            let (mut camera, mut flight) = (facing_x(), Flight::default());
            for frame in 0..3 * rate {
                let direction = if frame < rate { DVec3::Z } else { DVec3::ZERO };
                let steering = Steering { direction, boost: false };
                flight.advance(&mut camera, steering, &controls, 1.0 / f64::from(rate));
            }
            assert!(camera.eye.abs_diff_eq(DVec3::X * f64::from(controls.speed), 0.01), "{rate}");
            assert_eq!(flight.velocity, DVec3::ZERO);
        }
    }

    #[test]
    fn the_view_follows_the_mouse_and_stops_at_the_zenith() {
        let mut camera = facing_x();
        look(&mut camera, DVec2::new(50.0, 0.0), &ControlSettings::default());
        assert!(camera.forward().dot(facing_x().right()) > 0.1);
        look(&mut camera, DVec2::new(0.0, -1e5), &ControlSettings::default());
        assert_eq!(camera.pitch, FRAC_PI_2);
    }
}
