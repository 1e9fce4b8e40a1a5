//! Named sets of values.

use super::{Settings, choice};

choice! {
    /// A trade between speed and quality.
    Preset {
        /// For weak devices.
        Low = "low",
        /// The defaults.
        Default = "default",
        /// For fast devices and stills.
        High = "high",
        /// The workload of the published baseline.
        Baseline = "baseline",
    }
}

impl Settings {
    /// The defaults with a preset applied.
    pub fn preset(preset: Preset) -> Self {
        let mut settings = Self::default();
        match preset {
            Preset::Low => settings.world.radius = 8,
            Preset::Default => {}
            Preset::High => settings.world.radius = 24,
            Preset::Baseline => {
                settings.world.chunk_width = 16;
                settings.world.merge_faces = false;
            }
        }
        settings
    }
}
