//! A world that has been read, and how it is first seen.

use std::path::PathBuf;

use super::minecraft::Installation;
use crate::app::world::World;
use crate::settings::Change;
use crate::studio::{PORTRAIT_FOV, light_from_beside, set_fitting_stage};
use crate::{Camera, Opener, Result, Settings};

/// A world that is ready to be entered.
pub(crate) struct Opened {
    pub world: World,
    /// Settings that hold for as long as it is shown.
    pub overrides: Vec<Change>,
    /// With the packs that it is drawn with.
    pub installation: Installation,
}

impl Opened {
    pub fn new(path: Option<PathBuf>, opener: &Opener) -> Result<Self> {
        let (overrides, installation) = Default::default();
        Ok(Self { world: World::open(path, opener)?, overrides, installation })
    }

    /// Gives a model a long lens, a stage and a sun that stays on it, unless the user has moved that.
    pub(super) fn first_view(&mut self, settings: &Settings, aspect: f64, fov: f64) -> Camera {
        if !self.world.scene().offer().whole {
            let mut staged = settings.clone();
            self.world.scene().suggest(&mut staged);
            self.overrides = staged.changes_from(settings);
            return self.world.scene().default_camera(settings, aspect, fov);
        }
        let camera = self.world.scene().default_camera(settings, aspect, PORTRAIT_FOV);
        let (mut staged, usual) = (settings.clone(), Settings::default());
        set_fitting_stage(&mut staged, self.world.scene());
        if settings.sky.turn == usual.sky.turn && settings.sun == usual.sun {
            light_from_beside(&mut staged, &camera);
        }
        if settings.time.speed == usual.time.speed {
            staged.time.speed = 0.0;
        }
        self.overrides = staged.changes_from(settings);
        camera
    }
}
