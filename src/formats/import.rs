//! What the reader of a model's format gives.

use glam::IVec3;
use serde_json::{Value, json};

use super::details::Details;
use super::minecraft::Tally;
use crate::cells::{Extent, Model, Region};
use crate::scene::animation::Animation;
use crate::scene::instances::Entity;
use crate::settings::Change;
use crate::{Result, Scene};

/// The visible voxels of a file, and what they came from.
pub struct Import {
    /// The first pose, if it has several.
    pub model: Model,
    pub animation: Option<Animation>,
    pub entities: Vec<Entity>,
    /// What was assumed, and why nothing is visible.
    pub warnings: Vec<String>,
    pub details: ModelDetails,
}

pub struct ModelDetails {
    /// Visible placements of the file's models.
    pub instances: usize,
    pub models: usize,
    /// The kinds of material in use, as the file names them.
    pub materials: Vec<&'static str>,
    pub look: Vec<Change>,
    pub origin: IVec3,
    pub build: Option<BuildDetails>,
}

/// Of a Minecraft build.
pub struct BuildDetails {
    /// The blocks whose looks were guessed from their names.
    pub unknown_blocks: Vec<String>,
    pub entities: Tally,
}

impl Import {
    /// `count` models that stand still, each shown once.
    pub fn new(model: Model, count: usize) -> Self {
        let (materials, look, origin, build) = Default::default();
        let details =
            ModelDetails { instances: count, models: count, materials, look, origin, build };
        Self { model, animation: None, entities: Vec::new(), warnings: Vec::new(), details }
    }

    pub fn into_scene(self) -> (Scene, ModelDetails) {
        let mut scene = Scene::from_model_with(self.model, self.entities);
        scene.warnings = self.warnings;
        (self.animation.into_iter().fold(scene, Scene::animated), self.details)
    }
}

impl Details for ModelDetails {
    fn describe(&self, scene: &Scene) -> Result<Value> {
        let Extent { voxels, size, .. } = scene.extent();
        let Self { instances, models, materials, .. } = self;
        let mut facts = json!({
            "voxels": voxels, "size": size, "instances": instances, "models": models,
            "materials": materials, "poses": scene.poses(),
        });
        if let Some(build) = &self.build {
            facts["unknown_blocks"] = json!(build.unknown_blocks);
            build.entities.describe(&mut facts);
        }
        Ok(facts)
    }

    fn bounds(&self, scene: &Scene) -> Option<Region> {
        Some(scene.bounds())
    }

    fn own_look(&self) -> &[Change] {
        &self.look
    }

    fn origin(&self) -> IVec3 {
        self.origin
    }

    fn uses_packs(&self) -> bool {
        self.build.is_some()
    }

    fn simplifications(&self) -> Vec<String> {
        let all = [
            ("media", "media become the matte, glass or glowing blocks that voxray draws"),
            ("blend", "blended materials become their main part"),
        ];
        let found = all.into_iter().filter(|(material, _)| self.materials.contains(material));
        let count = self.build.as_ref().map_or(0, |build| build.entities.drawn());
        let entities = (count > 0).then(|| format!("entities are left out: it has {count}"));
        found.map(|(_, what)| what.to_owned()).chain(entities).collect()
    }
}
