//! The kinds of light that are traced and denoised apart. `common/signal.glsl` describes a texel.

use glam::UVec2;

use super::context::Context;
use crate::Settings;
use crate::settings::ShadowMode;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Sun,
    /// Indirect light, with AO beside it.
    Ambient,
    Lamps,
    Reflection,
}

impl Kind {
    /// The signal has one texel for each square of this many pixels.
    pub fn stride(self, context: &Context) -> u32 {
        if matches!(self, Self::Ambient | Self::Lamps) { context.stride() } else { 1 }
    }

    pub fn size(self, context: &Context) -> UVec2 {
        context.size.map(|side| side.div_ceil(self.stride(context)))
    }

    pub fn is_traced(self, settings: &Settings) -> bool {
        self != Self::Ambient || settings.indirect.enabled || settings.ao.enabled
    }

    pub fn is_denoised(self, settings: &Settings) -> bool {
        let has_noise = self != Self::Sun || settings.shadows.mode == ShadowMode::Soft;
        settings.denoise.enabled && has_noise && self.is_traced(settings)
    }
}
