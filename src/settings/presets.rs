//! Named sets of values.

use std::sync::LazyLock;

use super::{Field, ReliefMode, Settings, Subsample, choice};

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

impl Field {
    /// Whether any preset changes this setting.
    pub fn is_in_presets(&self) -> bool {
        static FIELDS: LazyLock<Vec<&Field>> = LazyLock::new(|| {
            let changes = |&preset| Settings::preset(preset).changes_from(&Settings::default());
            Preset::ALL.iter().flat_map(changes).map(|change| change.field).collect()
        });
        FIELDS.iter().any(|field| field.key == self.key)
    }
}

impl Settings {
    /// The defaults with a preset applied.
    pub fn preset(preset: Preset) -> Self {
        let mut settings = Self::default();
        match preset {
            Preset::Low => settings.lower(),
            Preset::Default => {}
            Preset::High => settings.raise(),
            Preset::Baseline => settings.match_baseline(),
        }
        settings
    }

    fn lower(&mut self) {
        self.world.radius = 8;
        self.render.scale = 0.67;
        self.ao.enabled = false;
        self.lamps.candidates = 2;
        self.relief.mode = ReliefMode::Normal;
        self.leaves.cutout = false;
        self.clouds.steps = 4;
    }

    fn raise(&mut self) {
        self.world.radius = 24;
        (self.render.half_rate, self.render.adaptive_rays) = (false, false);
        self.shadows.rays = 2;
        self.lamps.candidates = 8;
        self.denoise.iterations = 4;
        self.relief.mode = ReliefMode::Occlusion;
        self.relief.distance = 40.0;
        self.leaves.distance = 96.0;
        self.clouds.steps = 20;
    }

    /// The workload of Menšík (2021). What the scene holds stays as in the default preset.
    fn match_baseline(&mut self) {
        self.world.chunk_width = 16;
        self.world.merge_faces = false;
        (self.render.half_rate, self.render.adaptive_rays) = (false, false);
        self.render.subsample = Subsample::Off;
        (self.ao.share_ray, self.ao.falloff) = (false, false);
        (self.shadows.rays, self.indirect.rays, self.ao.rays) = (4, 4, 4);
        self.indirect.cache = false;
        self.denoise.separate = false;
        self.denoise.adaptive = false;
        self.denoise.history_weight = 0.8;
        self.denoise.spatial_variance_frames = 255;
        self.denoise.spatial_variance_radius = 3;
        self.denoise.iterations = 7;
        self.denoise.kernel_radius = 2;
        self.taa.enabled = false;
        self.fog.shafts = false;
    }
}
