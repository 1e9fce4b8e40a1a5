//! What is to be rendered: a source of cells, its blocks, its edits and its instances.

pub mod animation;
mod bodies;
mod cells;
pub mod collision;
pub mod edit;
mod editor;
pub mod instances;
mod life;
mod markers;
mod opening;
mod picking;
mod placing;
mod posing;
mod provenance;
mod saving;
mod size;
#[cfg(test)]
pub mod tests;
mod views;

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Serialize;

pub use self::editor::Editor;
pub use self::life::Life;
pub use self::opening::Opener;
pub use self::picking::{RayHit, Target};
use self::posing::FromFile;
use self::provenance::Provenance;
use crate::cells::{
    Block, BlockTable, CellCache, CheckedSource, Extent, Model, Offer, Region, Source,
};
use crate::formats::Import;
use crate::formats::minecraft::World;
use crate::scene::edit::{Edited, Edits};
use crate::scene::instances::Instances;
use crate::settings::Settings;
use crate::terrain::Landscape;
use crate::terrain::generator::{Terrain, TerrainParameters};
use crate::{Error, Result};

/// A source of cells, with the edits and the instances on top of it.
///
/// Clones are handles to one scene: give one to the [`Renderer`](crate::Renderer), and change the
/// scene through another between frames.
///
/// ```
/// use voxray::{Block, Region, Scene, Settings};
///
/// let scene = Scene::empty();
/// let brick = scene.add_block(Block::standard("brick")?)?;
/// scene.clone().fill(Region::between([0, 0, 0], [7, 3, 0]), brick)?;
/// assert_eq!(scene.block_at([7, 3, 0], &Settings::default())?, brick);
/// # Ok::<(), voxray::Error>(())
/// ```
#[derive(Clone)]
pub struct Scene {
    /// For the procedural world, the terrain of the default settings: see [`Self::ground`].
    source: CheckedSource,
    origin: Origin,
    file: FromFile,
    provenance: Provenance,
    state: Arc<Mutex<State>>,
    cache: Arc<Mutex<Option<Cache>>>,
}

// Programs may rely on these. What changes is behind locks, and a source's panics become errors.
impl UnwindSafe for Scene {}
impl RefUnwindSafe for Scene {}

/// For reading single cells, with the terrain that it was made for.
type Cache = (Option<TerrainParameters>, CellCache);

/// Where the source came from.
#[derive(Clone)]
enum Origin {
    /// The settings shape it.
    Generator,
    Model(Arc<Model>, SceneInfo),
    Minecraft(Arc<World>),
    Program,
}

/// All that changes, but for the block table.
#[derive(Clone, Default)]
struct State {
    edits: Arc<Edits>,
    /// The terrain that was edited or saved. Until there is one, the settings decide.
    pinned: Option<TerrainParameters>,
    instances: Instances,
}

/// The figures of a model, as it was read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct SceneInfo {
    /// Occupied cells.
    pub voxels: u64,
    /// The size of their tight box.
    pub size: [i64; 3],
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
        let terrain = Terrain::new(TerrainParameters::new(&Settings::default()));
        Self::new(Landscape::source(terrain, BlockTable::new()), Origin::Generator)
    }

    /// Nothing but a floor at height 0, which `scene.ground` shows or hides. Cells may be filled
    /// anywhere, and all are shown whatever `world.radius`.
    pub fn empty() -> Self {
        let mut scene = Self::from_model(Model::new());
        scene.source.offer.buildable = Region::EVERYWHERE;
        scene
    }

    /// The cells of a program's own source, whose ids are those of `blocks`. Whatever it offers,
    /// it ends 2^30 cells from the origin.
    pub fn from_source(source: impl Source, blocks: &BlockTable) -> Result<Self> {
        let mut source = CheckedSource::new(Arc::new(source), blocks.clone());
        let Offer { bounds, buildable, .. } = &mut source.offer;
        for (name, region) in [("bounds", bounds), ("buildable cells", buildable)] {
            *region = region.shared_with(Region::EVERYWHERE).ok_or_else(|| {
                Error::usage(format!("the source's {name}, {region}, hold no cell of the world"))
            })?;
        }
        if source.offer.whole {
            Edited { ground: source.clone(), edits: Arc::default() }.chunks(32)?;
        }
        Ok(Self::new(source, Origin::Program))
    }

    /// What the scene's source offers; for the procedural world, with the latest generator.
    pub fn offer(&self) -> Offer {
        self.source.offer
    }

    /// The same with the generator of `settings`, whose blocks are in use from then on.
    pub(crate) fn offer_under(&self, settings: &Settings) -> Offer {
        self.ground(settings).offer
    }

    /// Gives `settings` the seed, sea level and `terrain` values that a saved world was made with.
    /// It is drawn with those whatever the frame says. Other scenes change nothing.
    pub fn impose(&self, settings: &mut Settings) {
        if let Some(parameters) = &self.state().pinned {
            parameters.impose(settings);
        }
    }

    fn new(source: CheckedSource, origin: Origin) -> Self {
        Self {
            source,
            origin,
            file: FromFile::default(),
            provenance: Provenance::default(),
            state: Arc::default(),
            cache: Arc::default(),
        }
    }

    pub(crate) fn from_model(model: Model) -> Self {
        Self::from_import(Import::new(model))
    }

    pub(crate) fn from_import(import: Import) -> Self {
        let Import { mut model, instances, models, materials, extras, animation } = import;
        let Extent { voxels, size, .. } = model.compact();
        let info = SceneInfo { voxels, size: size.into(), instances, models, materials };
        let (blocks, model) = (model.table(), Arc::new(model));
        Self::new(CheckedSource::new(model.clone(), blocks), Origin::Model(model, info))
            .with_file(extras, animation)
    }

    /// A copy that later edits and instances do not reach.
    pub(crate) fn snapshot(&self) -> Self {
        Self { state: Arc::new(Mutex::new(self.state().clone())), ..self.clone() }
    }

    pub(crate) fn blocks(&self) -> Arc<[Block]> {
        self.source.blocks.all()
    }

    /// The blocks that cells have, have had, or are known to come to have. The list only grows.
    pub(crate) fn blocks_in_use(&self) -> Arc<[Block]> {
        self.source.blocks.in_use()
    }

    /// Whether the source is made from a seed.
    pub(crate) fn has_generator(&self) -> bool {
        matches!(self.origin, Origin::Generator)
    }

    /// `None` for what is not a model.
    pub(crate) fn info(&self) -> Option<SceneInfo> {
        if let Origin::Model(_, info) = &self.origin { Some(info.clone()) } else { None }
    }

    /// Whether the terrain no longer follows the settings, as after an edit or a save.
    pub(crate) fn is_pinned(&self) -> bool {
        self.state().pinned.is_some()
    }

    pub(crate) fn pin(&self, settings: &Settings) {
        let parameters = self.parameters(settings);
        self.state().pinned = parameters;
    }

    /// All of `settings` that the source depends on: while this stays, so do its cells.
    pub(crate) fn parameters(&self, settings: &Settings) -> Option<TerrainParameters> {
        let of_settings = || TerrainParameters::new(settings);
        self.has_generator().then(|| self.state().pinned.clone().unwrap_or_else(of_settings))
    }

    /// The source under `settings`, without the edits.
    pub(crate) fn ground(&self, settings: &Settings) -> CheckedSource {
        match self.parameters(settings).map(Terrain::new) {
            Some(terrain) => {
                Landscape::announce_blocks(&terrain, &self.source.blocks);
                Landscape::source(terrain, self.source.blocks.clone())
            }
            None => self.source.clone(),
        }
    }

    pub(crate) fn edited(&self, settings: &Settings) -> Edited {
        Edited { ground: self.ground(settings), edits: self.edits() }
    }

    pub(crate) fn edits(&self) -> Arc<Edits> {
        Arc::clone(&self.state().edits)
    }

    fn publish(&self, edits: impl Into<Arc<Edits>>, pinned: Option<TerrainParameters>) {
        let mut state = self.state();
        (state.edits, state.pinned) = (edits.into(), pinned);
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn check_length(name: &str, length: f64, longest: f64) -> Result<()> {
    if (0.0..=longest).contains(&length) {
        return Ok(());
    }
    Err(Error::usage(format!("the {name} is {length} blocks; it must be from 0 to {longest}")))
}

impl fmt::Debug for Scene {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Scene").field("model", &self.info()).finish()
    }
}
