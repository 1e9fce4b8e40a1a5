//! What kinds of thing a scene may show.

use crate::world::{Block, Geometry, Instance, Offer};
use crate::{Scene, Settings};

/// It follows the blocks and shapes in use and not the view, and only ever grows, so that
/// pipelines are seldom compiled again.
#[derive(Clone, Copy)]
pub struct Contents {
    pub offer: Offer,
    pub textures: bool,
    pub glossy: bool,
    pub glass: bool,
    pub leaves: bool,
    /// Facets with holes.
    pub cutouts: bool,
    pub facets: bool,
    pub water_cells: bool,
    pub own_relief: bool,
    pub lamps: bool,
    pub instances: bool,
    pub spheres: bool,
}

impl Contents {
    /// Nothing yet.
    pub fn of(scene: &Scene) -> Self {
        Self {
            offer: scene.offer(),
            textures: false,
            glossy: false,
            glass: false,
            leaves: false,
            cutouts: false,
            facets: false,
            water_cells: false,
            own_relief: false,
            lamps: false,
            instances: false,
            spheres: false,
        }
    }

    /// Also what `scene` has come to hold, and `instances`.
    pub fn with(mut self, scene: &Scene, settings: &Settings, instances: &[Instance]) -> Self {
        self.offer = scene.offer_under(settings);
        scene.blocks_in_use().iter().for_each(|block| self.add(block));
        for run in instances.chunk_by(|one, next| one.shape == next.shape) {
            self.instances = true;
            self.spheres |= matches!(run[0].shape.geometry(), Geometry::Sphere { .. });
            run[0].shape.blocks().iter().for_each(|block| self.add(block));
        }
        self
    }

    fn add(&mut self, block: &Block) {
        let needs = block.needs();
        self.textures |= needs.maps;
        self.glossy |= needs.gloss;
        self.glass |= needs.glass;
        self.leaves |= block.cutout;
        self.cutouts |= needs.holes && !block.cutout;
        self.lamps |= needs.lamps;
        self.facets |= block.form.is_some() && !block.is_water();
        self.water_cells |= block.water > 0;
        self.own_relief |= block.relief.is_some();
    }
}
