//! Signals: the kinds of light that are traced and denoised separately. `denoise/signal.glsl`
//! describes their texels.

use super::context::{Context, FOUR_WORDS, TWO_WORDS};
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
    /// The history's image, which has been read and can be overwritten. The variance pass writes
    /// the next frame's history there. For reflections `image` is that already, and their last
    /// à-trous pass reuses this one.
    pub history: Option<ImageId>,
}

/// A reprojected signal, with the list of texels whose rays are still to be accumulated.
pub struct Sampling {
    pub signal: Signal,
    pub rays: RayList,
}

impl Kind {
    /// Whether it always has a texel for each pixel, of 8 bytes. The others have 16.
    pub fn is_full_rate(self) -> bool {
        matches!(self, Self::Sun | Self::Reflection)
    }

    pub fn format(self) -> Format {
        if self.is_full_rate() { TWO_WORDS } else { FOUR_WORDS }
    }

    /// The signal has one texel for each square of this many pixels.
    pub fn stride(self, context: &Context) -> u32 {
        if self.is_full_rate() { 1 } else { context.stride() }
    }

    /// The tiles that its filter runs on.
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

/// The tile flags of the signals whose filter taps reach beyond the next tile. Those must run on
/// all tiles.
pub fn unskippable_tiles(context: &Context) -> u32 {
    let reach = |kind: &Kind| {
        let spacing = (1 << kind.iterations(context.settings)) / 2;
        spacing * context.settings.denoise.kernel_radius * kind.stride(context)
    };
    let kinds = [Kind::Sun, Kind::Reflection, Kind::Ambient, Kind::Lamps].into_iter();
    kinds
        .filter(|kind| reach(kind) > super::shaders::TILE_PIXELS)
        .fold(0, |bits, kind| bits | kind.tiles().bit())
}
