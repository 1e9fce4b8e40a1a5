//! The instances that a scene's source brings along.

use glam::DVec3;

use super::Scene;
use super::content::Inhabitants;
use super::instances::Instance;
use super::recipe::Recipe;
use crate::settings::Settings;

/// Finds what lives near the eye, on whichever ground the scene has at the time.
pub struct Life {
    scene: Scene,
    /// The recipe that `inhabitants` were made for.
    recipe: Option<Recipe>,
    inhabitants: Option<Box<dyn Inhabitants>>,
}

impl Life {
    pub fn new(scene: Scene) -> Self {
        Self { scene, recipe: None, inhabitants: None }
    }

    /// Where everything near `eye` is at a time on the frame's clock.
    pub fn instances(&mut self, eye: DVec3, seconds: f64, settings: &Settings) -> Vec<Instance> {
        let (ground, recipe) = (&self.scene.ground, self.scene.ground.recipe(settings));
        if self.inhabitants.is_none() || recipe != self.recipe {
            (self.recipe, self.inhabitants) = (recipe, ground.under(settings).extras.inhabitants());
        }
        self.inhabitants.as_mut().map_or_else(Vec::new, |all| all.instances(eye, seconds, settings))
    }
}
