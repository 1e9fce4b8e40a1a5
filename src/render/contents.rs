//! What kinds of thing a scene may show.

use crate::Scene;
use crate::world::{Block, Geometry, Instance, Offer, Surface};

/// It follows the blocks and shapes in use and not the view, and only ever grows, so that
/// pipelines are seldom compiled again.
#[derive(Clone, Copy)]
pub struct Contents {
    pub offer: Offer,
    pub textures: bool,
    pub glossy: bool,
    pub glass: bool,
    pub leaves: bool,
    pub lamps: bool,
    pub instances: bool,
    pub spheres: bool,
}

impl Contents {
    pub fn of(scene: &Scene) -> Self {
        let nothing = Self {
            offer: scene.offer(),
            textures: false,
            glossy: false,
            glass: false,
            leaves: false,
            lamps: false,
            instances: false,
            spheres: false,
        };
        nothing.with(scene, &[])
    }

    /// Also what `scene` has come to hold, and `instances`.
    pub fn with(mut self, scene: &Scene, instances: &[Instance]) -> Self {
        self.offer = scene.offer();
        scene.blocks_in_use().iter().for_each(|block| self.add(block));
        for run in instances.chunk_by(|one, next| one.shape == next.shape) {
            self.instances = true;
            self.spheres |= matches!(run[0].shape.geometry(), Geometry::Sphere { .. });
            run[0].shape.blocks().iter().for_each(|block| self.add(block));
        }
        self
    }

    fn add(&mut self, block: &Block) {
        self.textures |= block.textures.is_some();
        self.glossy |= matches!(block.surface, Surface::Polished | Surface::Metal);
        self.glass |= matches!(block.surface, Surface::Glass | Surface::Bubble);
        self.leaves |= block.cutout;
        self.lamps |= block.emission.max_element() > 0.0;
    }
}
