//! The kinds of light that are traced and denoised apart. `denoise/signal.glsl` describes a texel.

use super::context::{Context, NARROW, WIDE};
use super::ray_list::{RayList, Rays};
use super::tiles::Tiles;
use crate::Settings;
use crate::gpu::{BufferId, Format, Graph, ImageId};
use crate::settings::ShadowMode;

/// In the order of the shaders' constants.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Sun,
    Reflection,
    /// Indirect light, with AO beside it.
    Ambient,
    Lamps,
}

#[derive(Clone, Copy)]
pub struct Signal {
    pub kind: Kind,
    pub image: ImageId,
    /// Which tiles of the image hold anything.
    pub tiles: BufferId,
    /// The image that held the history, which has been read and is free again. The estimate of
    /// variance leaves the next frame's history there. Reflections have theirs in `image`, and
    /// their filter puts its result there instead.
    pub history: Option<ImageId>,
}

/// A signal to which the listed texels are yet to add their rays.
pub struct Sampling {
    pub signal: Signal,
    pub rays: RayList,
}

impl Kind {
    pub fn is_narrow(self) -> bool {
        matches!(self, Self::Sun | Self::Reflection)
    }

    pub fn format(self) -> Format {
        if self.is_narrow() { NARROW } else { WIDE }
    }

    /// The signal has one texel for each square of this many pixels.
    pub fn stride(self, context: &Context) -> u32 {
        if self.is_narrow() { 1 } else { context.stride() }
    }

    /// Those that its filter runs on.
    pub fn tiles(self) -> Tiles {
        [Tiles::Surface, Tiles::Rough, Tiles::Surface, Tiles::Lamps][self as usize]
    }

    pub fn rays(self) -> Rays {
        [Rays::Sun, Rays::Reflection, Rays::Ambient, Rays::Lamps][self as usize]
    }

    /// An image for one stage of the signal.
    pub fn transient(self, graph: &mut Graph, context: &Context, stage: &str) -> ImageId {
        context.transient(graph, &format!("{self:?}.{stage}"), self.format(), self.stride(context))
    }

    pub fn is_denoised(self, settings: &Settings) -> bool {
        settings.denoise.enabled && (self != Self::Sun || settings.shadows.mode == ShadowMode::Soft)
    }

    /// A wide filter would only blur a penumbra or a reflection.
    pub fn iterations(self, settings: &Settings) -> u32 {
        let iterations = settings.denoise.iterations;
        match self {
            _ if !self.is_denoised(settings) => 0,
            Self::Sun => iterations.div_ceil(3),
            Self::Reflection => iterations.min(3),
            Self::Ambient | Self::Lamps => iterations,
        }
    }
}

/// The bits of the tiles whose signals a filter taps farther away than the next tile.
pub fn far_reaching_tiles(context: &Context) -> u32 {
    let reach = |kind: &Kind| {
        let spacing = (1 << kind.iterations(context.settings)) / 2;
        spacing * context.settings.denoise.kernel_radius * kind.stride(context)
    };
    let kinds = [Kind::Sun, Kind::Reflection, Kind::Ambient, Kind::Lamps].into_iter();
    kinds
        .filter(|kind| reach(kind) > super::shaders::TILE_PIXELS)
        .fold(0, |bits, kind| bits | kind.tiles().bit())
}
