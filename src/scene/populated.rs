//! A model with entities in it.

use std::sync::Arc;

use glam::IVec3;

use super::Scene;
use super::content::{Content, Extras};
use super::instances::Entity;
use crate::Result;
use crate::cells::{Cells, Model, Offer, Region, Source};

struct Populated {
    model: Model,
    /// In the order of their homes along X.
    entities: Vec<Entity>,
}

impl Scene {
    pub(crate) fn from_model_with(mut model: Model, mut entities: Vec<Entity>) -> Self {
        model.compact();
        // What hangs on an outer wall lies beyond the box, where no chunk need be.
        let (Region { min, max }, blocks) = (model.offer().bounds, model.table());
        entities.iter_mut().for_each(|entity| entity.home = entity.home.clamp(min, max));
        entities.sort_by_key(|entity| entity.home.x);
        Self::new(Content::new(Arc::new(Populated { model, entities }), blocks), None)
    }
}

impl Source for Populated {
    fn offer(&self) -> Offer {
        self.model.offer()
    }

    fn fill(&self, cells: &mut Cells) -> Result<()> {
        self.model.fill(cells)
    }

    fn parts(&self) -> Vec<Region> {
        let homes = self.entities.iter().map(|entity| Region::sized(entity.home, IVec3::ONE));
        self.model.parts().into_iter().chain(homes).collect()
    }
}

impl Extras for Populated {
    fn entities(&self, cells: Region) -> Vec<Entity> {
        let first = self.entities.partition_point(|entity| entity.home.x < cells.min.x);
        let slice = self.entities[first..].iter().take_while(|it| it.home.x <= cells.max.x);
        slice.filter(|entity| cells.contains(entity.home)).cloned().collect()
    }

    fn in_memory(&self) -> Option<&Model> {
        Some(&self.model)
    }
}
