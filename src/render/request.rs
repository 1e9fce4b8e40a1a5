//! What a caller asks the renderer to draw.

use std::time::Duration;

use glam::{IVec2, UVec2, Vec2};

use super::sun::light_direction;
use crate::cells::Offer;
use crate::settings::{Subsample, choice};
use crate::stream::Sight;
use crate::{Camera, Error, Projection, Result, Settings};

choice! {
    /// What the picture shows.
    View {
        /// The finished picture.
        Final = "final",
        /// The colour that multiplies the light.
        Albedo = "albedo",
        /// The shading normal.
        Normal = "normal",
        /// The world position of the first hit.
        Position = "position",
        /// The distance from the eye through the pixel's centre; 0 on a miss.
        Depth = "depth",
        /// A number for each kind of block; 0 on a miss.
        Material = "material",
        /// A number for each chunk or moving thing, the same in every frame; 0 on a miss.
        Instance = "instance",
        /// Pixels to where the content was a frame ago.
        Motion = "motion",
        /// Irradiance over pi from the sun and the lamps.
        Direct = "direct",
        /// Irradiance over pi from the sky and from other surfaces.
        Indirect = "indirect",
        /// Ambient occlusion: 1 is open.
        Ao = "ao",
        /// The noise that the denoiser thinks is left.
        Variance = "variance",
        /// Frames that the denoiser has averaged.
        History = "history",
        /// 1 where a pixel's own primary ray was traced, and 0 where it was spared.
        Rays = "rays",
    }
}

impl View {
    /// Whether it needs no light, and so can be read after any frame.
    pub fn is_of_geometry(self) -> bool {
        use View::{Albedo, Depth, Instance, Material, Motion, Normal, Position};
        matches!(self, Albedo | Normal | Position | Depth | Material | Instance | Motion)
    }
}

/// How the light is worked out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// A few rays for each pixel, denoised.
    #[default]
    RealTime,
    /// Unbiased path tracing. Each frame adds a sample, and any change starts it afresh.
    Reference,
    /// Noisy, denoised and reference side by side.
    Split,
}

/// One frame to draw.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// Where it is seen from.
    pub camera: Camera,
    /// The size of the output in pixels.
    pub size: UVec2,
    /// Every tunable. The renderer reads `time.of_day`; advancing it is the caller's job.
    pub settings: Settings,
    /// The clock of waves, clouds and sea life.
    pub seconds: f64,
    /// Views other than the final one are always drawn in real time.
    pub view: View,
    /// How the light is worked out.
    pub mode: Mode,
    /// Filters the picture of [`Mode::Reference`] and of a [photograph](crate::Renderer::photograph),
    /// and spends their paths where the noise is. They are then no longer unbiased.
    pub denoise: bool,
    /// Leaves out the sky, and of the floor all but its shadow. Radiance is then multiplied by the
    /// [alpha](crate::Renderer::read_alpha).
    pub transparent: bool,
    /// Other views, for [`request_layers`](crate::Renderer::request_layers) to read beside the final
    /// one. Those of light need a mode other than the reference.
    pub layers: Vec<View>,
    /// Off spreads those paths evenly, to measure what adapting gains.
    pub(crate) adapts_paths: bool,
    /// Another gives the reference other noise.
    pub(crate) path_seed: u32,
    /// The only sample of the reference at which its picture is read, if that is known.
    pub(crate) last_sample: Option<u32>,
    pub(crate) tile: Option<Tile>,
    /// Even of a scene that is shown whole, only what it sees is loaded.
    pub(crate) is_part_of_map: bool,
    /// Also traces the rays of each pass with no shading: the yardstick of the benchmark.
    pub(crate) bare: bool,
    /// Off zeroes the motion vectors of instances, for tests to show what those are for.
    pub(crate) has_motion: bool,
    /// Shaders keep a NaN that they would turn black, for tests to find.
    pub(crate) shows_nans: bool,
    pub(crate) real_time: RealTime,
}

/// The seconds that someone who watches has waited since the frame before, whatever the clock did.
/// Frames that differ only in this show the same thing, and so are equal.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RealTime(pub Option<f32>);

impl PartialEq for RealTime {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// Makes a frame one part of a larger picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tile {
    pub corner: UVec2,
    pub whole: UVec2,
    /// The size of the frame that drew the whole picture first, whose exposure and bloom it keeps.
    pub preview: UVec2,
}

impl Frame {
    /// The most pixels of a frame: a little more than 7680x4320.
    pub const MAX_PIXELS: u64 = 1 << 25;

    /// A finished real-time picture at second 0.
    pub fn new(camera: Camera, size: impl Into<UVec2>, settings: Settings) -> Self {
        let (size, view, mode) = (size.into(), View::Final, Mode::RealTime);
        Self {
            camera,
            size,
            settings,
            seconds: 0.0,
            view,
            mode,
            denoise: false,
            transparent: false,
            layers: Vec::new(),
            adapts_paths: true,
            path_seed: 0,
            last_sample: None,
            tile: None,
            is_part_of_map: false,
            bare: false,
            has_motion: true,
            shows_nans: cfg!(test),
            real_time: RealTime::default(),
        }
    }

    /// Says how long the viewer has waited since the frame before. Exposure then adapts by that,
    /// and not by [`Self::seconds`], which may stand still or race. It does not count as a change.
    pub fn set_real_step(&mut self, step: Duration) {
        self.real_time = RealTime(Some(step.as_secs_f32()));
    }

    /// Puts `metered_stops` in place of automatic exposure, so that several pictures share one.
    pub fn hold_exposure(&mut self, metered_stops: f32) {
        let exposure = &mut self.settings.exposure;
        exposure.auto = false;
        exposure.compensation = (exposure.compensation + metered_stops).clamp(-10.0, 10.0);
    }

    pub(super) fn is_reference(&self) -> bool {
        self.mode == Mode::Reference && self.view == View::Final
    }

    pub(super) fn is_denoised_reference(&self) -> bool {
        self.denoise && self.is_reference()
    }

    /// Whether a plain or transparent background stands in for the sky.
    pub(super) fn has_backdrop(&self) -> bool {
        let is_wanted = self.transparent || self.settings.scene.background.is_some();
        is_wanted && self.view == View::Final && self.mode != Mode::Split
    }

    /// Indirect light, AO and lamps are traced for one pixel in each square of this many.
    pub(super) fn sparse_stride(&self) -> u32 {
        if self.settings.render.half_rate && self.settings.denoise.separate { 2 } else { 1 }
    }

    pub(super) fn is_jittered(&self) -> bool {
        self.settings.taa.enabled && self.view == View::Final
    }

    pub(super) fn keeps_ids(&self) -> bool {
        matches!(self.view, View::Material | View::Instance)
    }

    /// Whether primary rays may be spared. Left to itself, that spares none of a view of geometry.
    pub(super) fn subsamples(&self) -> bool {
        let is_flat =
            matches!(self.camera.projection, Projection::Perspective | Projection::Orthographic);
        let is_wanted = match self.settings.render.subsample {
            Subsample::Auto => matches!(self.view, View::Final | View::Rays),
            choice => choice == Subsample::On,
        };
        is_wanted && is_flat && !self.is_reference()
    }

    /// Whether `render.scale` applies.
    pub(super) fn follows_scale(&self) -> bool {
        self.view == View::Final && self.mode != Mode::Reference
    }

    /// The size that rays are traced at, after `render.scale`.
    pub fn traced_size(&self) -> UVec2 {
        if !self.follows_scale() {
            return self.size;
        }
        (self.size.as_vec2() * self.settings.render.scale).round().max(Vec2::ONE).as_uvec2()
    }

    /// The size of the picture that the camera spans.
    pub(super) fn whole_size(&self) -> UVec2 {
        self.tile.map_or(self.size, |tile| tile.whole)
    }

    /// What the camera would see of a source, were it orthographic.
    pub(super) fn sight(&self, offer: Offer) -> Sight {
        let (size, light) = (self.whole_size().as_dvec2(), light_direction(&self.settings));
        Sight::new(self.camera, size.x / size.y, light.as_dvec3(), offer.bounds, &self.settings)
    }

    /// That sight, if it decides which chunks are loaded.
    pub(super) fn loading_sight(&self, offer: Offer) -> Option<Sight> {
        if offer.whole {
            return self.is_part_of_map.then(|| self.sight(offer).without_limit());
        }
        self.is_orthographic().then(|| self.sight(offer))
    }

    pub(super) fn is_orthographic(&self) -> bool {
        self.camera.projection == Projection::Orthographic
    }

    /// Where this frame lies in that picture.
    pub(super) fn corner(&self) -> IVec2 {
        self.tile.map_or(IVec2::ZERO, |tile| tile.corner.as_ivec2())
    }

    pub(super) fn check(&self, longest_side: u32) -> Result<()> {
        self.check_size(longest_side, Self::MAX_PIXELS)?;
        if !self.seconds.is_finite() {
            return Err(Error::usage("the frame's clock must be a finite number of seconds"));
        }
        if self.layers.contains(&View::Final) {
            return Err(Error::usage("a frame's layers are views other than the final one"));
        }
        self.camera.check()?;
        self.settings.check()
    }

    pub(super) fn check_size(&self, longest_side: u32, most_pixels: u64) -> Result<()> {
        let (UVec2 { x, y }, whole) = (self.size, self.whole_size().as_u64vec2());
        let fault = if x == 0 || y == 0 {
            "has no pixels; both sides must be at least 1".to_owned()
        } else if x.max(y) > longest_side {
            format!("is past the limit of {longest_side} pixels a side")
        } else if u64::from(x) * u64::from(y) > most_pixels {
            format!("is past the limit of {most_pixels} pixels")
        } else if self.camera.projection == Projection::Cubemap && whole.x != 6 * whole.y {
            "does not hold a cube map, which is six times as wide as it is high".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::usage(format!("the size {x}x{y} {fault}")))
    }
}
