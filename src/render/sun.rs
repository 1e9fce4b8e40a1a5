//! Where the sun and the moon stand.

use std::f32::consts::PI;

use glam::{Quat, Vec3};

use crate::Settings;
use crate::settings::SkyModel;

/// Sets how high the sun climbs: 90 degrees less this at noon.
const LATITUDE: f32 = 35.0;

/// The height below which the sun no longer reaches the clouds, and the moon takes over.
const DUSK: f32 = -0.07;

/// The direction to the sun. A sky image has its own sun, and only turns with this one.
pub fn sun_direction(settings: &Settings) -> Vec3 {
    turned(unturned_sun(settings), settings)
}

/// A direction of the sky, after `sky.turn`.
pub fn turned(direction: Vec3, settings: &Settings) -> Vec3 {
    Quat::from_rotation_y(-settings.sky.turn.to_radians()) * direction
}

/// In the atmosphere it rises towards +X at 6, stands towards +Z at 12 and sets towards -X at 18.
fn unturned_sun(settings: &Settings) -> Vec3 {
    if settings.sky.model != SkyModel::Atmosphere {
        let (azimuth, elevation) =
            (settings.sun.azimuth.to_radians(), settings.sun.elevation.to_radians());
        let level = elevation.cos();
        return Vec3::new(level * azimuth.cos(), elevation.sin(), level * azimuth.sin());
    }
    let (east, up) = ((12.0 - settings.time.of_day) * PI / 12.0).sin_cos();
    Vec3::new(east, up * LATITUDE.to_radians().cos(), up * LATITUDE.to_radians().sin())
}

/// Towards what casts shadows: the sun, or at night the full moon opposite it.
pub fn light_direction(settings: &Settings) -> Vec3 {
    let sun = sun_direction(settings);
    if settings.sky.model == SkyModel::Atmosphere && sun.y < DUSK { -sun } else { sun }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(hour: f32) -> Settings {
        let mut settings = Settings::default();
        settings.time.of_day = hour;
        settings
    }

    #[test]
    fn the_sun_rises_at_six_and_sets_at_eighteen() {
        assert!(sun_direction(&at(6.0)).abs_diff_eq(Vec3::X, 1e-6));
        assert!(sun_direction(&at(18.0)).abs_diff_eq(Vec3::NEG_X, 1e-6));
        assert!((sun_direction(&at(12.0)).y.asin().to_degrees() - 55.0).abs() < 1e-3);
    }

    #[test]
    fn the_moon_casts_the_shadows_of_the_night() {
        assert_eq!(light_direction(&at(0.0)), -sun_direction(&at(0.0)));
        assert!(light_direction(&at(0.0)).y > 0.8);
    }
}
