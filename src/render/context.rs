//! What every pass of one frame shares.

use std::sync::Arc;

use glam::{IVec3, UVec2};

use super::air::Air;
use super::features::Features;
use super::light_change::LightChange;
use super::request::Frame;
use crate::Settings;
use crate::gpu::{Bindings, BufferId, Format, Graph, ImageId};
use crate::sky_image::SkyImage;

/// For radiance.
pub const COLOUR: Format = Format::R16G16B16A16_SFLOAT;
/// Texels of 4, 8 and 16 bytes that shaders pack themselves.
pub const ONE_WORD: Format = Format::R32_UINT;
pub const TWO_WORDS: Format = Format::R32G32_UINT;
pub const FOUR_WORDS: Format = Format::R32G32B32A32_UINT;
/// For values that are read back, and so must not be rounded to half floats.
pub const EXACT: Format = Format::R32G32B32A32_SFLOAT;
/// sRGB values, encoded by the shader: sRGB storage images are not guaranteed.
pub const DISPLAY: Format = Format::R8G8B8A8_UNORM;

#[derive(Clone)]
pub struct Context<'a> {
    pub frame: &'a Frame,
    /// The same as `frame` if that is the first.
    pub previous: &'a Frame,
    pub settings: &'a Settings,
    /// The frame's constants and the scene.
    pub scene: Bindings,
    /// The size of the G-buffer.
    pub size: UVec2,
    /// The size at which its images are allocated. A lower `render.scale` uses only their corner.
    pub allocated_size: UVec2,
    pub features: Features,
    pub air: Air,
    pub sky_image: Option<Arc<SkyImage>>,
    /// The longest side of the scene's box.
    pub scene_size: f32,
    /// The block that positions are relative to.
    pub origin: IVec3,
    /// Whether any lamp lights the scene now.
    pub has_lamps: bool,
    pub change: LightChange,
    pub boxes: Boxes,
    /// The height of the surface of the water that the eye is in.
    pub water_over_eye: Option<f64>,
    /// Frames drawn before this one.
    pub index: u32,
    /// A prefix for the names of resources, for a frame that runs some passes twice.
    pub scope: &'static str,
}

/// Bounding boxes in one buffer: of the instances that have moved or appeared, then of the chunks
/// that have changed, then of all other instances. Each count includes those before it.
#[derive(Clone, Copy)]
pub struct Boxes {
    pub buffer: BufferId,
    pub moved: u32,
    pub changed: u32,
    pub all: u32,
}

/// The two pictures that a frame leaves.
#[derive(Clone, Copy)]
pub struct Output {
    /// Before exposure, bloom and tone mapping.
    pub linear: ImageId,
    pub display: ImageId,
}

impl Context<'_> {
    pub fn stride(&self) -> u32 {
        self.frame.sparse_stride()
    }

    /// The size of an image with one texel for each square of `stride` pixels.
    pub fn texels(&self, stride: u32) -> UVec2 {
        strided(self.size, stride)
    }

    pub fn name(&self, name: &str) -> String {
        format!("{}{name}", self.scope)
    }

    /// An image that lasts for this frame, with a texel for each square of `stride` pixels.
    pub fn transient(&self, graph: &mut Graph, name: &str, format: Format, stride: u32) -> ImageId {
        graph.transient(&self.name(name), format, strided(self.allocated_size, stride))
    }

    /// How long the frame is seen. It is above 0 also while the scene's clock is stopped.
    pub fn frame_seconds(&self) -> f32 {
        let elapsed = (self.frame.seconds - self.previous.seconds) as f32;
        self.frame.real_time.0.unwrap_or(if elapsed > 0.0 { elapsed } else { 1.0 / 30.0 })
    }

    pub fn camera_moves(&self) -> bool {
        self.previous.camera != self.frame.camera
    }

    pub fn ripples_move(&self) -> bool {
        self.camera_moves() || self.previous.seconds != self.frame.seconds
    }

    pub fn has_clouds(&self) -> bool {
        self.settings.clouds.enabled && self.features.atmosphere
    }

    pub fn is_under_water(&self) -> bool {
        self.water_over_eye.is_some()
    }
}

pub fn strided(size: UVec2, stride: u32) -> UVec2 {
    size.map(|side| side.div_ceil(stride))
}

/// `image`, or a placeholder for the output of a pass that did not run. A shader must not load from
/// the placeholder: it has one texel, and access beyond that is undefined.
pub fn or_placeholder(graph: &mut Graph, image: Option<ImageId>, format: Format) -> ImageId {
    image.unwrap_or_else(|| graph.image(&format!("blank.{format:?}"), format, UVec2::ONE))
}
