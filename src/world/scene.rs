//! What is to be rendered.

use std::{fmt, path::Path, sync::Arc};

use serde::Serialize;

use super::{
    blocks::{self, Block},
    framing,
    model::{Extent, Model},
    source::Source,
    spots::{self, Spot},
    terrain::{Recipe, Terrain},
    vox,
};
use crate::{Camera, Error, Result, settings::Settings};

/// The endless procedural terrain, or a model from a file. Clones share their voxels.
#[derive(Clone)]
pub struct Scene {
    blocks: Arc<[Block]>,
    content: Content,
}

#[derive(Clone)]
enum Content {
    /// Its shape comes from the settings.
    Terrain,
    Model(Arc<Model>, SceneInfo),
}

/// The figures of a model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct SceneInfo {
    /// Occupied cells.
    pub voxels: u64,
    /// The size of their tight box.
    pub size: [i64; 3],
    /// The lowest corner of that box. A file's is at the origin.
    #[serde(skip)]
    pub corner: [i32; 3],
    /// Visible placements of the file's models.
    pub instances: usize,
    /// Models in the file.
    pub models: usize,
    /// The kinds of material in use, as the file names them.
    pub materials: Vec<&'static str>,
}

impl Scene {
    /// The terrain that the `world` and `terrain` settings describe.
    pub fn procedural() -> Self {
        Self { blocks: Arc::clone(blocks::standard()), content: Content::Terrain }
    }

    /// Reads a MagicaVoxel `.vox` file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        vox::open(path.as_ref()).map(Self::from_import)
    }

    pub(crate) fn from_model(model: Model) -> Self {
        Self::from_import(vox::Import { model, instances: 1, models: 1, materials: Vec::new() })
    }

    pub(super) fn from_import(import: vox::Import) -> Self {
        let vox::Import { mut model, instances, models, materials } = import;
        let Extent { voxels, corner, size } = model.compact();
        let (size, corner) = (size.into(), corner.into());
        let info = SceneInfo { voxels, size, corner, instances, models, materials };
        Self { blocks: model.blocks().into(), content: Content::Model(Arc::new(model), info) }
    }

    /// A good first view: a model fills the picture, and the terrain shows a forest.
    ///
    /// `aspect` is width over height, and `fov` the vertical field of view in degrees.
    pub fn default_camera(&self, settings: &Settings, aspect: f64, fov: f64) -> Camera {
        let camera = match &self.content {
            Content::Terrain => spots::first_view(&Terrain::new(Recipe::new(settings))),
            Content::Model(model, info) => framing::frame(model, info, aspect, fov),
        };
        Camera { fov, ..camera }
    }

    /// A good view of the place of that kind which is nearest to the origin of the terrain.
    pub fn spot_camera(&self, spot: Spot, settings: &Settings) -> Result<Camera> {
        let Some(terrain) = self.terrain(settings) else {
            return Err(Error::usage(format!(
                "the spot {spot} is in the procedural world; leave out the spot or the scene file"
            )));
        };
        spots::view(&terrain, spot).ok_or_else(|| {
            Error::usage(format!(
                "this world has no {spot} near its origin; \
                 try another world.seed, or the default world.sea_level and terrain settings"
            ))
        })
    }

    pub(crate) fn blocks(&self) -> Arc<[Block]> {
        Arc::clone(&self.blocks)
    }

    pub(crate) fn is_terrain(&self) -> bool {
        matches!(self.content, Content::Terrain)
    }

    /// `None` for the terrain, which has no end.
    pub(crate) fn info(&self) -> Option<SceneInfo> {
        match &self.content {
            Content::Terrain => None,
            Content::Model(_, info) => Some(info.clone()),
        }
    }

    #[cfg(test)]
    pub(crate) fn voxels(&self, settings: &Settings) -> super::Voxels {
        super::Voxels::new(self.source(settings))
    }

    pub(super) fn terrain(&self, settings: &Settings) -> Option<Terrain> {
        self.is_terrain().then(|| Terrain::new(Recipe::new(settings)))
    }

    pub(super) fn source(&self, settings: &Settings) -> Arc<dyn Source> {
        match &self.content {
            Content::Terrain => Arc::new(Terrain::new(Recipe::new(settings))),
            Content::Model(model, _) => model.clone(),
        }
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Scene").field("model", &self.info()).finish()
    }
}
