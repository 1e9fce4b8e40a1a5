//! How the picture is made.

use crate::settings::{choice, settings_group};

settings_group! {
    /// The time of day.
    TimeSettings {
        /// The hour, which places the sun and the moon.
        of_day: f32 = 10.0, 0.0..=24.0;
        /// Hours that pass in a real minute; 0 stops the sun.
        speed: f32 = 0.25, 0.0..=240.0;
    }
}

settings_group! {
    /// Resolution.
    RenderSettings {
        /// The traced resolution as a share of the output's. Lower is faster and softer.
        scale: f32 = 1.0, 0.1..=1.0;
    }
}

choice! {
    /// How the sun casts shadows.
    ShadowMode {
        /// No shadow rays.
        Off = "off",
        /// The sun is a point.
        Hard = "hard",
        /// The sun is a disc.
        Soft = "soft",
    }
}

settings_group! {
    /// Shadows of the sun and the moon.
    ShadowSettings {
        /// Hard shadows treat the sun as a point, soft ones as a disc.
        mode: ShadowMode = ShadowMode::Soft;
    }
}
