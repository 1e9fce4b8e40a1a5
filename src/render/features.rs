//! What shaders are specialised for.

use super::Frame;
use super::scene::Contents;
use crate::Settings;
use crate::settings::{ReliefMode, ShadowMode, SkyModel};

/// Specialisation constants by name.
pub type Options = Vec<(&'static str, u32)>;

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
        let water = contents.offer.water && settings.water.enabled;
        Self {
            atmosphere: settings.sky.model == SkyModel::Atmosphere,
            water,
            horizon: contents.offer.far_view && settings.horizon.enabled,
            movers: water && settings.life.enabled,
            specular: water || contents.glossy || contents.glass,
            lamps: contents.lamps && settings.lamps.enabled,
            textures: contents.textures,
            see_through: contents.glass || contents.leaves && settings.leaves.cutout,
        }
    }

    /// The values of the specialisation constants that all passes share.
    pub fn options(&self, frame: &Frame) -> Options {
        let settings = &frame.settings;
        let relief = if self.textures { settings.relief.mode } else { ReliefMode::Flat };
        let silhouettes = relief == ReliefMode::Occlusion && settings.relief.silhouettes;
        vec![
            ("HAS_ATMOSPHERE", self.atmosphere.into()),
            ("HAS_WATER", self.water.into()),
            ("HAS_HORIZON", self.horizon.into()),
            ("HAS_MOVERS", self.movers.into()),
            ("HAS_SPECULAR", self.specular.into()),
            ("HAS_LAMPS", self.lamps.into()),
            ("HAS_TEXTURES", self.textures.into()),
            ("HAS_SEE_THROUGH", self.see_through.into()),
            ("HAS_CACHE", (settings.indirect.enabled && settings.indirect.cache).into()),
            ("SHADOWS", (settings.shadows.mode != ShadowMode::Off).into()),
            ("RELIEF", relief as u32),
            ("SILHOUETTES", silhouettes.into()),
            ("PROJECTION", frame.camera.projection as u32),
            ("BARE", frame.bare.into()),
        ]
    }
}
