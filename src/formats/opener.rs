//! Opening files as scenes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::document::Document;
use super::minecraft::{Looks, World, is_world};
use super::reader;
use super::restore::restore;
use super::saved::{Ground, SavedWorld};
use super::source_file::SourceFile;
use crate::scene::Content;
use crate::scene::edit::Stamp;
use crate::{Error, ErrorKind, Result, Scene};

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
        self.read(path).map(|document| document.scene)
    }

    /// As [`Self::open`], with all else that the file says.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Document> {
        let path = path.as_ref();
        if is_world(path) {
            self.read_world(path)
        } else if self.dimension.is_some() {
            Err(Error::usage(format!("{}: only a Minecraft world has dimensions", path.display())))
        } else if SavedWorld::is_named(path) {
            self.read_saved(path)
        } else {
            let mut document = Document::of_import(reader::open(path, &self.looks)?);
            document.source = Some(Arc::new(SourceFile::of_model(path)));
            Ok(document)
        }
    }

    /// Reads a model or a schematic for an [`Editor`](crate::Editor) to copy into a scene.
    pub fn open_stamp(&self, path: impl AsRef<Path>) -> Result<Stamp> {
        let path = path.as_ref();
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Stamp::new(name, reader::open(path, &self.looks)?.model).map_err(|why| {
            Error::new(ErrorKind::Input, format!("{}: cannot be stamped: {why}", path.display()))
        })
    }

    /// The packs that it was given, in order.
    pub fn packs(&self) -> impl Iterator<Item = &Path> {
        self.looks.packs()
    }

    fn read_world(&self, path: &Path) -> Result<Document> {
        let cache = self.cache.clone().or_else(far_view_folder);
        let world = World::open(path, self.dimension.as_deref(), self.looks.clone(), cache)?;
        let content = Content::new(world.clone(), world.blocks().clone());
        let mut document = Document::from(Scene::new(content, None));
        document.source = Some(Arc::new(SourceFile::of_world(path, &world)));
        document.details = world;
        Ok(document)
    }

    fn read_saved(&self, path: &Path) -> Result<Document> {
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
                opener.read(source).map_err(in_context)?
            }
            _ => Scene::procedural().into(),
        };
        let mut document = restore(world, ground).map_err(in_context)?;
        document.scene.warnings.extend(self.looks.take_warnings());
        Ok(document)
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

impl Scene {
    /// Reads a `.vox` or `.qb` model, a schematic, a Minecraft world, a zip with one of those, or a
    /// saved `.voxray` world. Edits never reach the file. An [`Opener`] adds resource packs.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Opener::default().open(path)
    }
}
