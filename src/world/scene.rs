//! What is to be rendered.

use std::{
    fmt,
    path::Path,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use glam::{DAffine3, IVec3};
use serde::Serialize;

use super::{
    blocks::{self, Block},
    edit::layer::{BUILDABLE, Edited, Edits},
    framing,
    instances::{Instance, InstanceId, Instances, Shape},
    mesh::{ChunkMesh, Mesher},
    model::{Extent, Model},
    region::Region,
    saved::{Player, SavedWorld},
    source::{Source, Voxels},
    spots::{self, Spot},
    terrain::{Recipe, Terrain},
    vox,
};
use crate::{Camera, Error, Result, settings::Settings};

/// The endless procedural terrain with any edits, or a model from a file. Clones share their
/// voxels.
#[derive(Clone)]
pub struct Scene {
    /// The latest state, with the block table. A model's never changes.
    edits: Arc<Mutex<Arc<Edits>>>,
    instances: Arc<Mutex<Instances>>,
    content: Content,
}

#[derive(Clone)]
enum Content {
    /// With the player of a saved world.
    Terrain(Option<Player>),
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
        Self::new(Edits::new(Arc::clone(blocks::standard())), Content::Terrain(None))
    }

    /// Reads a MagicaVoxel `.vox` file or a saved `.voxray` world. The latter has settings of its
    /// own: see [`Self::impose`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        match path.as_ref() {
            path if SavedWorld::is_named(path) => SavedWorld::read(path).map(Self::from_saved),
            path => vox::open(path).map(Self::from_import),
        }
    }

    /// Gives `settings` the seed, sea level and `terrain` values that a saved world was made with.
    /// Its ground is the same without this, but not its water. Other scenes change nothing.
    pub fn impose(&self, settings: &mut Settings) {
        if let Some(recipe) = &self.edits().recipe {
            recipe.impose(settings);
        }
    }

    fn new(edits: impl Into<Arc<Edits>>, content: Content) -> Self {
        Self { edits: Arc::new(Mutex::new(edits.into())), instances: Arc::default(), content }
    }

    /// Puts `shape` into the scene, with its middle where `transform` takes the origin. The
    /// transform may turn, scale, shear and mirror. A shape that glows lights the scene.
    pub fn add_instance(&self, shape: &Shape, transform: DAffine3) -> Result<InstanceId> {
        self.lock_instances().add(shape, transform)
    }

    /// Gives an instance a new transform. The next frame takes the difference as its motion.
    pub fn move_instance(&self, id: InstanceId, transform: DAffine3) -> Result<()> {
        self.lock_instances().place(id, transform)
    }

    /// Takes an instance out of the scene, and returns whether it was there.
    pub fn remove_instance(&self, id: InstanceId) -> bool {
        self.lock_instances().remove(id)
    }

    /// The instances that have been added, as they stand now.
    pub(crate) fn instances(&self) -> Vec<Instance> {
        self.lock_instances().iter().cloned().collect()
    }

    fn lock_instances(&self) -> MutexGuard<'_, Instances> {
        self.instances.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn from_saved(world: SavedWorld) -> Self {
        Self::new(world.edits, Content::Terrain(Some(world.player)))
    }

    /// The world as it is now, if it is pinned.
    pub(crate) fn to_saved(&self, player: Player) -> Option<SavedWorld> {
        let edits = self.edits();
        Some(SavedWorld { recipe: edits.recipe.clone()?, edits, player })
    }

    /// A copy that later edits do not reach.
    pub(crate) fn snapshot(&self) -> Self {
        let instances = Arc::new(Mutex::new(self.lock_instances().clone()));
        Self { instances, ..Self::new(self.edits(), self.content.clone()) }
    }

    pub(crate) fn from_model(model: Model) -> Self {
        Self::from_import(vox::Import { model, instances: 1, models: 1, materials: Vec::new() })
    }

    pub(super) fn from_import(import: vox::Import) -> Self {
        let vox::Import { mut model, instances, models, materials } = import;
        let Extent { voxels, corner, size } = model.compact();
        let (size, corner) = (size.into(), corner.into());
        let info = SceneInfo { voxels, size, corner, instances, models, materials };
        Self::new(Edits::new(model.blocks().into()), Content::Model(Arc::new(model), info))
    }

    /// A good first view: a model fills the picture, the terrain shows a forest, and a saved world
    /// what its player saw last.
    ///
    /// `aspect` is width over height, and `fov` the vertical field of view in degrees.
    pub fn default_camera(&self, settings: &Settings, aspect: f64, fov: f64) -> Camera {
        let camera = match &self.content {
            Content::Terrain(Some(player)) => player.camera(),
            Content::Terrain(None) => {
                spots::first_view(&Terrain::new(self.ground_recipe(settings)))
            }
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
        Arc::clone(&self.edits().blocks)
    }

    /// The blocks that a model is made of. Terrain may come to hold any of its table.
    pub(crate) fn blocks_in_use(&self) -> Vec<Block> {
        match &self.content {
            Content::Terrain(_) => self.blocks().to_vec(),
            Content::Model(model, _) => model.blocks_in_use().cloned().collect(),
        }
    }

    pub(crate) fn is_terrain(&self) -> bool {
        matches!(self.content, Content::Terrain(_))
    }

    /// The player that a saved world had when it was read.
    pub(crate) fn player(&self) -> Option<Player> {
        if let Content::Terrain(player) = self.content { player } else { None }
    }

    pub(crate) fn has_edits(&self) -> bool {
        !self.edits().is_empty()
    }

    /// Whether the terrain no longer follows the settings, as after an edit or a save.
    pub(crate) fn is_pinned(&self) -> bool {
        self.edits().recipe.is_some()
    }

    pub(crate) fn pin(&self, settings: &Settings) {
        let mut edits = Edits::clone(&self.edits());
        edits.recipe = self.recipe(settings);
        self.publish(edits);
    }

    /// No block lies outside this.
    pub(crate) fn bounds(&self) -> Region {
        let Some(SceneInfo { corner, size, .. }) = self.info() else {
            return Region { min: BUILDABLE.min.with_y(0), ..BUILDABLE };
        };
        Region::sized(corner.into(), IVec3::from(size.map(|side| side.max(1) as i32)))
    }

    /// `None` for the terrain, which has no end.
    pub(crate) fn info(&self) -> Option<SceneInfo> {
        match &self.content {
            Content::Terrain(_) => None,
            Content::Model(_, info) => Some(info.clone()),
        }
    }

    pub(crate) fn voxels(&self, settings: &Settings) -> Voxels {
        Voxels::new(self.ground(settings), self.edits())
    }

    pub(super) fn edits(&self) -> Arc<Edits> {
        Arc::clone(&self.edits.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(super) fn publish(&self, edits: Edits) {
        *self.edits.lock().unwrap_or_else(PoisonError::into_inner) = Arc::new(edits);
    }

    /// `None` for a model.
    pub(super) fn recipe(&self, settings: &Settings) -> Option<Recipe> {
        self.is_terrain().then(|| self.ground_recipe(settings))
    }

    pub(super) fn terrain(&self, settings: &Settings) -> Option<Terrain> {
        self.recipe(settings).map(Terrain::new)
    }

    pub(super) fn source(&self, settings: &Settings) -> Arc<dyn Source> {
        Arc::new(Edited { ground: self.ground(settings), edits: self.edits() })
    }

    fn ground_recipe(&self, settings: &Settings) -> Recipe {
        self.edits().recipe.clone().unwrap_or_else(|| Recipe::new(settings))
    }

    fn ground(&self, settings: &Settings) -> Arc<dyn Source> {
        match &self.content {
            Content::Terrain(_) => Arc::new(Terrain::new(self.ground_recipe(settings))),
            Content::Model(model, _) => model.clone(),
        }
    }
}

impl Shape {
    /// The voxels that a finite scene has now, one block wide each, around the middle of their box.
    pub fn voxels(scene: &Scene) -> Result<Self> {
        const CHUNK_WIDTH: i32 = 32;
        let (source, blocks) = (scene.source(&Settings::default()), scene.blocks());
        let endless = || Error::usage("an endless scene cannot be a shape; open or build a model");
        let origins = source.chunks(CHUNK_WIDTH).ok_or_else(endless)?;
        let mesher = Mesher::new(Arc::clone(&blocks), true);
        let chunk =
            |origin| ChunkMesh { origin, mesh: mesher.mesh(&source.volume(origin, CHUNK_WIDTH)) };
        let bounds = scene.bounds();
        let middle = bounds.min.as_dvec3() + 0.5 * bounds.size().as_dvec3();
        Ok(Self::from_chunks(origins.into_iter().map(chunk).collect(), middle, &blocks))
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Scene").field("model", &self.info()).finish()
    }
}
