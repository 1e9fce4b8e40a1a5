//! Which optional passes and shader branches a frame needs.

use super::contents::Contents;
use crate::Settings;
use crate::settings::{SkyModel, Stage};

/// These depend on the scene and the settings, and not on what happens to be in view.
#[derive(Clone, Copy)]
pub struct Features {
    pub atmosphere: bool,
    pub water: bool,
    pub horizon: bool,
    pub life: bool,
    pub meadow: bool,
    pub specular: bool,
    pub lamps: bool,
}

impl Features {
    pub fn new(settings: &Settings, contents: Contents) -> Self {
        let has_sea = contents.offer.water || contents.offer.far_sea;
        let water = (has_sea || contents.water_cells) && settings.water.enabled;
        Self {
            atmosphere: settings.sky.model == SkyModel::Atmosphere,
            water,
            horizon: contents.offer.far_view
                && settings.horizon.enabled
                && settings.scene.cut().is_none(),
            life: water && has_sea && settings.life.enabled,
            meadow: contents.offer.stage(settings) == Stage::Meadow
                && settings.scene.ground
                && settings.life.enabled,
            specular: water || contents.specular,
            lamps: contents.lamps && settings.lamps.enabled,
        }
    }
}
