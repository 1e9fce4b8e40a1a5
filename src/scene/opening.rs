//! Opening files as scenes.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use glam::DVec3;

use super::edit::Stamp;
use super::{Origin, Scene};
use crate::cells::{CheckedSource, blocks};
use crate::formats::minecraft::{Looks, World, is_world};
use crate::formats::saved::{Ground, SavedWorld};
use crate::formats::source_file::SourceFile;
use crate::settings::Settings;
use crate::{Error, Result, formats};

/// Opens scenes as [`Scene::open`] does, with choices for those of Minecraft. Clones share what
/// they have read from packs.
///
/// ```no_run
/// let opener = voxray::Opener::with_packs(["1.21.jar", "my pack.zip"])?;
/// let house = opener.open("house.litematic")?;
/// let nether = opener.in_dimension("nether").open("saves/My World")?;
/// # Ok::<(), voxray::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Opener {
    looks: Arc<Looks>,
    dimension: Option<String>,
    /// In place of the usual folder for far views.
    cache: Option<PathBuf>,
}

impl Opener {
    /// Takes resource packs and the jars of a client or of mods, as zips or folders. Later ones win.
    pub fn with_packs(packs: impl IntoIterator<Item: Into<PathBuf>>) -> Result<Self> {
        let looks = Looks::new(&Vec::from_iter(packs.into_iter().map(Into::into)))?;
        Ok(Self { looks: Arc::new(looks), ..Self::default() })
    }

    /// For worlds: `overworld`, `nether`, `end`, or the name of a custom dimension.
    pub fn in_dimension(&self, name: &str) -> Self {
        Self { dimension: Some(name.to_owned()), ..self.clone() }
    }

    #[cfg(feature = "bench")]
    pub(crate) fn with_cache(self, folder: PathBuf) -> Self {
        Self { cache: Some(folder), ..self }
    }

    /// Reads a model, a schematic, a saved `.voxray` world or a Minecraft world.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Scene> {
        let path = path.as_ref();
        if is_world(path) {
            let world = World::open(
                path,
                self.dimension.as_deref(),
                self.looks.clone(),
                self.cache.clone().or_else(far_view_folder),
            )?;
            let source = CheckedSource::new(world.clone(), world.blocks().clone());
            let file = SourceFile::of_world(path, &world);
            Ok(Scene::new(source, Origin::Minecraft(world)).with_source(file))
        } else if self.dimension.is_some() {
            Err(Error::usage(format!("{}: only a Minecraft world has dimensions", path.display())))
        } else if SavedWorld::is_named(path) {
            self.open_saved(path).map(|(scene, _)| scene)
        } else {
            let scene = Scene::from_import(formats::open(path, &self.looks)?);
            Ok(scene.with_source(SourceFile::of_model(path)))
        }
    }

    /// A saved world on its ground, and what its file holds.
    pub(crate) fn open_saved(&self, path: &Path) -> Result<(Scene, SavedWorld)> {
        let world = SavedWorld::read(path, &self.looks)?;
        let in_context =
            |error: Error| Error::new(error.kind(), format!("{}: {error}", path.display()));
        let ground = match &world.ground {
            Ground::Named(link) => {
                let opener = Self { dimension: link.dimension.clone(), ..self.clone() };
                let source = link.find(path)?;
                if source.is_file() && SavedWorld::is_named(&source) {
                    return Err(in_context(Error::usage("its source is a saved world itself")));
                }
                opener.open(source).map_err(in_context)?
            }
            _ => Scene::procedural(),
        };
        Ok((ground.with_saved(&world).map_err(in_context)?, world))
    }

    pub(crate) fn packs(&self) -> impl Iterator<Item = &Path> {
        self.looks.packs()
    }

    pub(crate) fn open_stamp(&self, path: &Path) -> Result<Stamp> {
        Stamp::open(path, &self.looks)
    }
}

impl std::fmt::Debug for Opener {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let packs: Vec<_> = self.packs().collect();
        formatter
            .debug_struct("Opener")
            .field("packs", &packs)
            .field("dimension", &self.dimension)
            .finish()
    }
}

fn far_view_folder() -> Option<PathBuf> {
    let usual = || Some(dirs::cache_dir()?.join("voxray").join("far-view"));
    std::env::var_os("VOXRAY_FAR_VIEW_CACHE").map(PathBuf::from).or_else(usual)
}

fn fill_in(settings: &mut Settings, world: &World) {
    let usual = Settings::default();
    for change in world.look() {
        if settings.get(change.field) == usual.get(change.field) {
            change.apply(settings);
        }
    }
}

impl Scene {
    /// Reads a `.vox` or `.qb` model, a schematic, a Minecraft world, a zip with one of those, or a
    /// saved `.voxray` world. Edits never reach the file. An [`Opener`] adds resource packs.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Opener::default().open(path)
    }

    /// Gives those `settings` that are at their defaults the values that suit a Minecraft world: the
    /// sky of its dimension and its sea level. Other scenes change nothing.
    ///
    /// A renderer does this to every frame, until the program calls it. From then on its settings
    /// count as they are, so it can give the Nether a sun.
    pub fn suggest(&self, settings: &mut Settings) {
        if let Some(world) = self.minecraft_world() {
            world.has_given_look.store(true, Ordering::Relaxed);
            fill_in(settings, world);
        }
    }

    /// Makes `settings` those that the scene is drawn with.
    pub(crate) fn complete(&self, settings: &mut Settings) {
        self.impose(settings);
        let world = self.minecraft_world().filter(|it| !it.has_given_look.load(Ordering::Relaxed));
        world.into_iter().for_each(|world| fill_in(settings, world));
    }

    /// What the source has had to say since the last call, such as that it has skipped damage.
    pub fn take_warnings(&self) -> Vec<String> {
        self.source.take_warnings()
    }

    pub(crate) fn minecraft_world(&self) -> Option<&World> {
        if let Origin::Minecraft(world) = &self.origin { Some(world) } else { None }
    }

    /// Of a Minecraft world.
    pub(crate) fn dimension(&self) -> Option<&str> {
        self.minecraft_world().map(World::dimension)
    }

    /// Whether packs bear on it.
    pub(crate) fn is_of_minecraft(&self) -> bool {
        let is_stamped =
            self.blocks()[blocks::standard().len()..].iter().any(|it| it.form.is_some());
        self.minecraft_world().is_some() || self.unknown_blocks().is_some() || is_stamped
    }

    /// Why there are no blocks around the eye, if that is so.
    pub(crate) fn explain_emptiness(&self, eye: DVec3, settings: &Settings) -> Option<String> {
        let reach = 16.0 * f64::from(settings.world.radius);
        self.minecraft_world()?.explain_emptiness(eye, reach, settings.scene.cut())
    }
}
