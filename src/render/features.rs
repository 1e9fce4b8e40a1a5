//! What shaders are specialised for.

use super::contents::Contents;
use super::request::Frame;
use super::shaders::option;
use crate::Settings;
use crate::gpu::OptionName;
use crate::settings::{ReliefMode, ShadowMode, SkyModel};

/// Specialisation constants by name.
pub type Options = Vec<(OptionName, u32)>;

/// What a frame needs of its shaders. Each combination is compiled by itself, so these follow the
/// scene and the settings, and not what happens to be in view.
#[derive(Clone, Copy)]
pub struct Features {
    pub atmosphere: bool,
    pub water: bool,
    pub horizon: bool,
    pub life: bool,
    pub instances: bool,
    pub specular: bool,
    pub lamps: bool,
    pub textures: bool,
    pub water_cells: bool,
    spheres: bool,
    facets: bool,
    own_relief: bool,
    see_through: bool,
}

impl Features {
    pub fn new(settings: &Settings, contents: Contents) -> Self {
        let has_sea = contents.offer.water || contents.offer.far_sea;
        let water = (has_sea || contents.water_cells) && settings.water.enabled;
        let life = water && has_sea && settings.life.enabled;
        let has_holes = contents.cutouts || contents.leaves && settings.leaves.cutout;
        Self {
            atmosphere: settings.sky.model == SkyModel::Atmosphere,
            water,
            water_cells: water && (contents.water_cells || contents.offer.far_sea),
            facets: contents.facets,
            own_relief: contents.own_relief,
            horizon: contents.offer.far_view
                && settings.horizon.enabled
                && settings.scene.cut().is_none(),
            life,
            instances: life || contents.instances,
            spheres: life || contents.spheres,
            specular: water || contents.glossy || contents.glass,
            lamps: contents.lamps && settings.lamps.enabled,
            textures: contents.textures,
            see_through: life || contents.glass || has_holes,
        }
    }

    /// The values of the specialisation constants that all passes share.
    pub fn options(&self, frame: &Frame) -> Options {
        let settings = &frame.settings;
        let relief =
            if self.textures || self.facets { settings.relief.mode } else { ReliefMode::Flat };
        let silhouettes = relief == ReliefMode::Occlusion && settings.relief.silhouettes;
        vec![
            (option::HAS_ATMOSPHERE, self.atmosphere.into()),
            (option::HAS_WATER, self.water.into()),
            (option::HAS_WATER_CELLS, self.water_cells.into()),
            (option::HAS_FACETS, self.facets.into()),
            (option::HAS_OWN_RELIEF, self.own_relief.into()),
            (option::HAS_HORIZON, self.horizon.into()),
            (option::HAS_INSTANCES, self.instances.into()),
            (option::HAS_SPHERES, self.spheres.into()),
            (option::HAS_SPECULAR, self.specular.into()),
            (option::HAS_LAMPS, self.lamps.into()),
            (option::HAS_TEXTURES, self.textures.into()),
            (option::HAS_SEE_THROUGH, self.see_through.into()),
            (option::HAS_CACHE, (settings.indirect.enabled && settings.indirect.cache).into()),
            (option::SHADOWS, (settings.shadows.mode != ShadowMode::Off).into()),
            (option::RELIEF, relief as u32),
            (option::SILHOUETTES, silhouettes.into()),
            (option::PROJECTION, frame.camera.projection as u32),
        ]
    }
}
