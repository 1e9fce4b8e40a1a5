//! What is to be rendered: a source of cells, with its edits and its instances.
//!
//! A [`Scene`] is a handle to four parts, each with one job. The other files here answer questions
//! that need several of them, such as what a ray meets.
//!
//! | Part | Its job |
//! | --- | --- |
//! | `ground` | The source as the settings shape it |
//! | `edit` | Changes on top of that |
//! | `instances` | Shapes off the grid |
//! | `poses` | The moving parts of an animation |

pub mod animation;
mod bodies;
mod cells;
pub mod collision;
mod content;
mod cut_out;
pub mod edit;
mod editor;
mod ground;
pub mod instances;
mod life;
mod markers;
pub mod meadow;
mod picking;
mod placing;
mod populated;
mod poses;
mod posing;
mod recipe;
mod shared;
#[cfg(test)]
pub mod tests;
pub mod visit;

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

pub use self::content::{Content, Extras, Inhabitants};
use self::edit::{Edited, Edits};
pub use self::editor::Editor;
use self::ground::{Generator, Ground};
use self::instances::Instances;
pub use self::life::Life;
pub use self::picking::{RayHit, Target};
use self::poses::Poses;
pub use self::recipe::Recipe;
use self::shared::Shared;
use crate::cells::{BlockTable, CheckedSource, Model, Offer, Region, Source};
use crate::settings::{Field, Settings};
use crate::{Camera, Error, Result};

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
    pub(crate) ground: Ground,
    /// Each change publishes a new state, which shares most with the last.
    edits: Shared<Arc<Edits>>,
    instances: Shared<Instances>,
    pub(crate) poses: Poses,
    pub(crate) warnings: Vec<String>,
    /// In place of the source's own.
    pub(crate) first_view: Option<Camera>,
    /// The box that it was cut out of another scene by.
    pub(crate) cut: Option<Region>,
}

// Programs may rely on these. What changes is behind locks, and a source's panics become errors.
impl UnwindSafe for Scene {}
impl RefUnwindSafe for Scene {}

impl Scene {
    /// Nothing but a floor at height 0, which `scene.ground` shows or hides. Cells may be filled
    /// anywhere, and all are shown whatever `world.radius`.
    pub fn empty() -> Self {
        let mut scene = Self::from_model(Model::new());
        scene.ground.content.source.offer.buildable = Region::EVERYWHERE;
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
        Ok(Self::new(Content { source, extras: Arc::new(()) }, None))
    }

    pub(crate) fn from_model(mut model: Model) -> Self {
        model.compact();
        let blocks = model.table();
        Self::new(Content::new(Arc::new(model), blocks), None)
    }

    /// With a `generator`, `content` is what that makes of the default settings.
    pub(crate) fn new(content: Content, generator: Option<Generator>) -> Self {
        let (edits, instances, poses, warnings) = Default::default();
        let ground = Ground::new(content, generator);
        Self { ground, edits, instances, poses, warnings, first_view: None, cut: None }
    }

    /// A copy that later edits and instances do not reach, for work on another thread.
    pub fn snapshot(&self) -> Self {
        let (edits, instances) = (self.edits.snapshot(), self.instances.snapshot());
        Self { ground: self.ground.snapshot(), edits, instances, ..self.clone() }
    }

    /// What the scene's source offers; for the procedural world, with the latest generator.
    pub fn offer(&self) -> Offer {
        self.ground.content.source.offer
    }

    /// The same with the generator that `settings` name.
    pub fn offer_under(&self, settings: &Settings) -> Offer {
        self.ground.under(settings).source.offer.staged(settings)
    }

    /// Whether this setting shapes the cells, as `world.seed` does those of the procedural world.
    pub fn depends_on(&self, field: &Field) -> bool {
        self.ground.follows_a_recipe() && Recipe::holds(field)
    }

    /// Fixes the settings that the cells [depend on](Self::depends_on) at these values, unless
    /// they are fixed already. Saving a world does this, and so does an [`Editor`]'s first step.
    pub fn pin(&self, settings: &Settings) {
        self.ground.pin(self.ground.recipe(settings));
    }

    /// Whether the cells have stopped following the settings.
    pub fn is_pinned(&self) -> bool {
        self.ground.pinned().is_some()
    }

    /// Gives `settings` the seed, sea level and `terrain` values that a saved world was made with.
    /// It is drawn with those whatever the frame says. Other scenes change nothing.
    pub fn impose(&self, settings: &mut Settings) {
        self.ground.pinned().inspect(|recipe| recipe.write_to(settings));
    }

    /// Gives those `settings` that are at their defaults the values that suit a Minecraft world: the
    /// sky of its dimension and its sea level. Other scenes change nothing.
    ///
    /// A renderer does this to every frame, until the program calls it. From then on its settings
    /// count as they are, so it can give the Nether a sun.
    pub fn suggest(&self, settings: &mut Settings) {
        self.ground.give_look(settings);
    }

    /// What was assumed in reading the scene's file, and why nothing of it is visible.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What the source has had to say since the last call, such as that it has skipped damage.
    pub fn take_warnings(&self) -> Vec<String> {
        self.ground.content.source.take_warnings()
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
        formatter.debug_struct("Scene").field("offer", &self.offer()).finish_non_exhaustive()
    }
}
