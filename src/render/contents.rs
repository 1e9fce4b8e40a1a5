//! What kinds of thing a scene may show.

use crate::cells::{Block, Offer, blocks};
use crate::scene::instances::Instance;
use crate::settings::Stage;
use crate::{Scene, Settings};

/// It depends on the blocks and shapes in use and not on the view, and flags are only ever set, so
/// that passes and their histories do not come and go.
#[derive(Clone, Copy)]
pub struct Contents {
    pub offer: Offer,
    pub textures: bool,
    /// Gloss or glass.
    pub specular: bool,
    pub water_cells: bool,
    pub lamps: bool,
}

impl Contents {
    /// With no flag set.
    pub fn of(scene: &Scene) -> Self {
        let offer = scene.offer();
        Self { offer, textures: false, specular: false, water_cells: false, lamps: false }
    }

    /// Adds the blocks that `scene` and `instances` use now.
    pub fn with(mut self, scene: &Scene, settings: &Settings, instances: &[Instance]) -> Self {
        self.offer = scene.offer_under(settings);
        self.add(&ground(self.offer, settings));
        scene.blocks_in_use().iter().for_each(|block| self.add(block));
        for run in instances.chunk_by(|one, next| one.shape == next.shape) {
            run[0].shape.blocks().iter().for_each(|block| self.add(block));
        }
        self
    }

    fn add(&mut self, block: &Block) {
        let needs = block.needs();
        self.textures |= needs.maps;
        self.specular |= needs.gloss || needs.glass;
        self.lamps |= needs.lamps;
        self.water_cells |= block.water > 0;
    }
}

/// What the floor under a model is made of.
pub fn ground(offer: Offer, settings: &Settings) -> Block {
    let standard = |name| blocks::standard()[usize::from(blocks::id(name))].clone();
    match offer.stage(settings) {
        Stage::Meadow => standard("grass"),
        Stage::Sea => standard("sand"),
        _ => Block::matte(settings.scene.ground_colour.linear()),
    }
}
