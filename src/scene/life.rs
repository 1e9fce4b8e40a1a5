//! The instances that a scene's source brings along.

use glam::DVec3;

use super::Scene;
use super::instances::Instance;
use crate::settings::Settings;
use crate::terrain::generator::{Terrain, TerrainParameters};
use crate::terrain::life::SeaLife;

/// Finds what lives near the eye, in whichever terrain the scene has at the time.
pub struct Life {
    scene: Scene,
    sea: Option<(TerrainParameters, SeaLife)>,
}

impl Life {
    pub fn new(scene: Scene) -> Self {
        Self { scene, sea: None }
    }

    /// Where everything near `eye` is at a time on the frame's clock.
    pub fn instances(&mut self, eye: DVec3, seconds: f64, settings: &Settings) -> Vec<Instance> {
        let Some(parameters) = self.scene.parameters(settings) else { return Vec::new() };
        self.sea.take_if(|(known, _)| *known != parameters);
        let anew = || (parameters.clone(), SeaLife::new(Terrain::new(parameters)));
        self.sea.get_or_insert_with(anew).1.instances(eye, seconds, &settings.life)
    }
}
