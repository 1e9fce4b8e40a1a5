//! What every pass of one frame shares.

use glam::UVec2;

use super::Frame;
use super::features::Features;
use super::light_change::LightChange;
use crate::Settings;
use crate::gpu::{Bindings, Format, Graph, ImageId};

/// Radiance.
pub const COLOUR: Format = Format::R16G16B16A16_SFLOAT;
/// Sixteen bytes that shaders pack themselves.
pub const PACKED: Format = Format::R32G32B32A32_UINT;
/// Motion and an instance id.
pub const MOTION: Format = Format::R32G32_UINT;
/// Values that leave the renderer unrounded.
pub const EXACT: Format = Format::R32G32B32A32_SFLOAT;
/// sRGB values, encoded by the shader: sRGB storage images are not guaranteed.
pub const DISPLAY: Format = Format::R8G8B8A8_UNORM;

pub struct Context<'a> {
    pub frame: &'a Frame,
    /// The same as `frame` if that is the first.
    pub previous: &'a Frame,
    pub settings: &'a Settings,
    /// The frame's constants, the scene, and what earlier passes have added for all later ones.
    pub shared: Bindings,
    /// The size of the G-buffer.
    pub size: UVec2,
    pub features: Features,
    pub change: LightChange,
    /// Frames drawn before this one.
    pub index: u32,
}

impl Context<'_> {
    /// Indirect light, AO and lamps are traced for one pixel in each square of this many.
    pub fn stride(&self) -> u32 {
        if self.settings.render.half_rate && self.settings.denoise.separate { 2 } else { 1 }
    }

    pub fn camera_moves(&self) -> bool {
        self.previous.camera != self.frame.camera
    }

    pub fn is_under_water(&self) -> bool {
        self.features.water && self.frame.camera.eye.y < self.settings.world.water_height()
    }
}

/// Binds in place of the result of a pass that did not run. A shader must not load from it:
/// it has one texel, and access beyond that is undefined.
pub fn or_blank(graph: &mut Graph, image: Option<ImageId>, format: Format) -> ImageId {
    image.unwrap_or_else(|| graph.image(&format!("blank.{format:?}"), format, UVec2::ONE))
}
