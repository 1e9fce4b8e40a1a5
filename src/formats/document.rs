//! A scene together with the files that it was read from.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, IVec3};
use serde_json::Value;

use super::details::Details;
use super::export::Export;
use super::import::Import;
use super::saved::{Ground, Player, SavedWorld};
use super::source_file::SourceFile;
use crate::cells::{Region, blocks};
use crate::files::fingerprint::Fingerprint;
use crate::settings::Change;
use crate::{Result, Scene, Settings};

/// A [`Scene`] with what only its files know: their figures, their look, and how to save edits on
/// top of them. [`Opener::read`](crate::Opener::read) gives one, and any scene converts into one.
///
/// ```
/// use voxray::{Block, Document, Scene, Settings};
///
/// let document = Document::from(Scene::empty());
/// document.scene.set([0, 0, 0], document.scene.add_block(Block::standard("gold")?)?)?;
/// let export = document.export(&Settings::default(), document.scene.bounds(), |_, _| Ok(()))?;
/// assert!(export.voxels == 1 && export.bytes.starts_with(b"VOX "));
/// # Ok::<(), voxray::Error>(())
/// ```
#[derive(Clone)]
pub struct Document {
    /// Its cells, with the edits that have been made since.
    pub scene: Scene,
    pub(super) details: Arc<dyn Details>,
    /// The model, the schematic or the Minecraft world that it has its cells from.
    pub(super) source: Option<Arc<SourceFile>>,
    /// The saved world that it has its first edits from.
    pub(super) saved: Option<SavedWorld>,
    /// The pose that the cells are in, and how many the file has.
    pose: [u32; 2],
}

impl From<Scene> for Document {
    fn from(scene: Scene) -> Self {
        Self { details: Arc::new(()), source: None, saved: None, pose: [0, scene.poses()], scene }
    }
}

impl Document {
    pub(super) fn of_import(import: Import) -> Self {
        let (scene, details) = import.into_scene();
        Self { details: Arc::new(details), ..scene.into() }
    }

    /// A copy that later edits do not reach.
    pub fn snapshot(&self) -> Self {
        Self { scene: self.scene.snapshot(), ..self.clone() }
    }

    /// With the cells of one pose of its animation, standing still.
    pub fn in_pose(&self, pose: u32) -> Self {
        Self { scene: self.scene.baked(pose), pose: [pose, self.pose[1]], ..self.clone() }
    }

    /// With [only that box](Scene::cut_out) of its scene. It can be exported, but not saved as a world.
    pub fn cut_out(&self, region: Region, settings: &Settings) -> Result<Self> {
        let pose = [self.scene.pose_at(settings, 0.0).max(self.pose[0]), self.pose[1]];
        Ok(Self { scene: self.scene.cut_out(region, settings)?, pose, ..self.clone() })
    }

    /// The box that it has been [cut down to](Self::cut_out).
    pub fn cut(&self) -> Option<Region> {
        self.scene.cut
    }

    /// The figures that `voxray info` prints. Of a Minecraft world, it reads every chunk.
    pub fn describe(&self) -> Result<Value> {
        if let Some(saved) = &self.saved {
            return Ok(saved.describe());
        }
        let mut facts = self.details.describe(&self.scene)?;
        facts.get_mut("poses").into_iter().for_each(|poses| *poses = self.pose[1].into());
        Ok(facts)
    }

    /// The box worth exporting: all of a model or a Minecraft world, and the edits of a saved
    /// world without end. The procedural world has none.
    pub fn bounds(&self) -> Option<Region> {
        match self.saved.as_ref().filter(|_| !self.scene.offer().whole) {
            Some(saved) => saved.bounds(),
            None if self.cut().is_some() => Some(self.scene.bounds()),
            None => self.details.bounds(&self.scene),
        }
    }

    /// Makes a `.vox` file of `region`. `progress` gets the steps done and their total, and stops
    /// the work by failing.
    pub fn export(
        &self,
        settings: &Settings,
        region: Region,
        progress: impl FnMut(u64, u64) -> Result<()>,
    ) -> Result<Export> {
        let ([pose, poses], mut export) =
            (self.pose, Export::new(&self.scene, settings, region, progress)?);
        let animation = (poses > 1).then(|| {
            format!("the animation is left out: this is pose {pose} of its {poses} poses")
        });
        export.losses.splice(..0, animation.into_iter().chain(self.details.simplifications()));
        Ok(export)
    }

    /// The world as it is now, for a [`WorldFile`](crate::WorldFile) to save. `None` unless its
    /// cells are all of a file or of a [pinned](Scene::pin) terrain.
    pub fn to_saved(&self, player: Player) -> Option<SavedWorld> {
        let edits = self.scene.edits();
        let source = self.source.clone().filter(|_| self.cut().is_none());
        let of_file = || Some(Ground::Open(source?, self.origin()));
        let ground = self.scene.ground.pinned().map(Ground::Terrain).or_else(of_file)?;
        Some(SavedWorld { ground, blocks: self.scene.blocks(), edits, player, stored: None })
    }

    /// Where the player of a saved world was.
    pub fn player(&self) -> Option<Player> {
        self.saved.as_ref().map(|saved| saved.player)
    }

    /// The model, the schematic or the Minecraft world that it has its cells from.
    pub fn source_path(&self) -> Option<&Path> {
        self.source.as_ref().map(|source| &*source.path)
    }

    /// Of a Minecraft world.
    pub fn dimension(&self) -> Option<&str> {
        self.source.as_ref()?.dimension.as_deref()
    }

    /// Of all that it was read from, wherever that lies. Later edits and packs are not part of it.
    pub fn fingerprint(&self) -> Fingerprint {
        let source =
            self.source.iter().flat_map(|it| [it.fingerprint(), Fingerprint::of(&it.inner)]);
        let saved = self.saved.as_ref().and_then(|saved| saved.stored);
        Fingerprint::of(source.chain(saved.map(|stored| stored.fingerprint)))
    }

    /// The settings for the light, ground and background that the file was saved with.
    pub fn own_look(&self) -> &[Change] {
        self.details.own_look()
    }

    /// Where the file's own origin lies among the cells. A model's box starts at 0, so a model that
    /// grows moves it.
    pub fn origin(&self) -> IVec3 {
        self.details.origin()
    }

    /// Whether resource packs bear on its blocks, or on those that were stamped into it.
    pub fn uses_packs(&self) -> bool {
        let added = &self.scene.blocks()[blocks::standard().len()..];
        self.details.uses_packs()
            || added.iter().any(|it| it.form.is_some() && it.own_textures.is_none())
    }

    /// Why there are no blocks around the eye, if that is so.
    pub fn explain_emptiness(&self, eye: DVec3, settings: &Settings) -> Option<String> {
        self.cut().is_none().then(|| self.details.explain_emptiness(eye, settings))?
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = formatter.debug_struct("Document");
        fields.field("scene", &self.scene).field("source", &self.source_path()).finish()
    }
}
