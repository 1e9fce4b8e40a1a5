//! What every pass of one frame shares.

use glam::UVec2;

use super::Frame;
use super::light_change::LightChange;
use super::scene::Contents;
use crate::Settings;
use crate::gpu::{Bindings, Format, Graph, ImageId};
use crate::settings::{ReliefMode, ShadowMode, SkyModel};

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
    pub has_lamps: bool,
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

/// Binds in place of the result of a pass that did not run. No shader reads it.
pub fn or_blank(graph: &mut Graph, image: Option<ImageId>, format: Format) -> ImageId {
    image.unwrap_or_else(|| graph.image(&format!("blank.{format:?}"), format, UVec2::ONE))
}

/// What a frame needs of its shaders. Each combination is compiled by itself, so these follow the
/// scene and the settings, and not what happens to be in view.
#[derive(Clone, Copy)]
pub struct Features {
    pub atmosphere: bool,
    pub water: bool,
    pub horizon: bool,
    pub movers: bool,
    pub specular: bool,
    pub lamps: bool,
    textures: bool,
    see_through: bool,
}

impl Features {
    pub fn new(settings: &Settings, contents: Contents) -> Self {
        let water = contents.terrain && settings.water.enabled;
        Self {
            atmosphere: settings.sky.model == SkyModel::Atmosphere,
            water,
            horizon: contents.terrain && settings.horizon.enabled,
            movers: water && settings.life.enabled,
            specular: water || contents.glossy || contents.glass,
            lamps: contents.lamps && settings.lamps.enabled,
            textures: contents.textures,
            see_through: contents.glass || contents.leaves && settings.leaves.cutout,
        }
    }

    pub fn specialise(&self, frame: &Frame, shared: &mut Bindings) {
        let settings = &frame.settings;
        let relief = if self.textures { settings.relief.mode } else { ReliefMode::Flat };
        shared.option("HAS_ATMOSPHERE", self.atmosphere);
        shared.option("HAS_WATER", self.water);
        shared.option("HAS_HORIZON", self.horizon);
        shared.option("HAS_MOVERS", self.movers);
        shared.option("HAS_SPECULAR", self.specular);
        shared.option("HAS_LAMPS", self.lamps);
        shared.option("HAS_TEXTURES", self.textures);
        shared.option("HAS_SEE_THROUGH", self.see_through);
        shared.option("HAS_CACHE", settings.indirect.enabled && settings.indirect.cache);
        shared.option("SHADOWS", settings.shadows.mode != ShadowMode::Off);
        shared.option("RELIEF", relief as u32);
        shared
            .option("SILHOUETTES", relief == ReliefMode::Occlusion && settings.relief.silhouettes);
        shared.option("PROJECTION", frame.camera.projection as u32);
        shared.option("BARE", frame.bare);
    }
}
