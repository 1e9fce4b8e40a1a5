//! The world that is open: its edits, and the file that keeps them.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use glam::DVec3;

use super::autosave::Autosave;
use super::editing::{Edit, EditQueue};
use super::notices::Notices;
use super::saving::fresh_path;
use super::watch::Watch;
use crate::files::{check_writable, ends_with, write_atomically};
use crate::{
    Document, Editor, Error, Hit, Opener, Player, Region, Result, SavedWorld, Scene, Settings,
    WorldFile,
};

pub(crate) struct World {
    pub document: Document,
    /// `None` for the procedural world, until it is saved.
    pub path: Option<PathBuf>,
    pub editor: Editor,
    queue: EditQueue,
    autosave: Option<Autosave>,
    /// The model as it was when the user last kept it as a `.vox` file.
    exported: Option<Scene>,
    /// Of a model, which another program may be working on.
    watch: Option<Watch>,
}

impl World {
    /// A model, a saved world, a new one if there is no such file, or with `None` the landscape.
    pub fn open(path: Option<PathBuf>, opener: &Opener) -> Result<Self> {
        let watch = path.as_deref().map(|path| Watch::new(path, opener.clone()));
        let (document, autosave) = match &path {
            None => (Scene::procedural().into(), None),
            Some(path) if SavedWorld::is_named(path) => {
                let file = WorldFile::claim(path)?;
                let read = file.exists().then(|| opener.read(path)).transpose()?;
                let saved = read.as_ref().and_then(|read| read.to_saved(read.player()?));
                let document = read.unwrap_or_else(|| Scene::procedural().into());
                (document, Some(Autosave::new(file, saved)))
            }
            Some(path) => (opener.read(path)?, None),
        };
        let watch = watch.filter(|_| document.scene.offer().whole && autosave.is_none());
        let editor = Editor::new(document.scene.clone(), &Settings::default());
        let (queue, exported) = Default::default();
        Ok(Self { document, path, editor, queue, autosave, exported, watch })
    }

    /// Keeps only that box of a world that has just been opened. A saved world's file is let go,
    /// since the box is not all that it holds.
    pub fn cut_down(&mut self, region: Region, settings: &Settings) -> Result<()> {
        self.document = self.document.cut_out(region, settings)?;
        (self.editor, self.autosave) = (Editor::new(self.scene().clone(), settings), None);
        Ok(())
    }

    /// A world with a file takes the terrain of `settings` if it has none, or gives them its own.
    pub fn settle(&mut self, settings: &mut Settings) {
        if self.is_kept() {
            self.scene().pin(settings);
        }
        self.scene().impose(settings);
        self.editor.follow(settings);
    }

    pub fn scene(&self) -> &Scene {
        &self.document.scene
    }

    /// The first solid cell along a ray. It stops at the radius of a streamed scene, beyond which
    /// an edit would not show.
    pub fn aim(&mut self, eye: DVec3, way: DVec3, reach: f64, settings: &Settings) -> Option<Hit> {
        let loaded = 16.0 * f64::from(settings.world.radius);
        let reach = if self.scene().offer().whole { reach } else { reach.min(loaded) };
        self.editor.follow(settings);
        self.editor.voxels().cast(eye, way, reach)
    }

    pub fn edit(&mut self, edit: Edit, notices: &mut Notices) {
        self.queue.push(edit, &mut self.editor, notices);
    }

    /// Whether a large edit is being worked out.
    pub fn is_editing(&self) -> bool {
        self.queue.is_busy()
    }

    /// For whatever keeps or leaves the world, which must have all that the user has built.
    pub fn finish_edits(&mut self, notices: &mut Notices) {
        self.queue.finish(&mut self.editor, notices);
    }

    /// Takes in a large edit that has ended, and starts a save that is due. Never waits.
    pub fn poll(&mut self, player: Player, settings: &Settings, notices: &mut Notices) {
        self.queue.poll(&mut self.editor, notices);
        let interval = Duration::from_secs_f32(settings.build.autosave);
        if let Some((world, autosave)) = self.document.to_saved(player).zip(self.autosave.as_mut())
            && let Err(error) = autosave.poll(world, interval)
        {
            notices.warn(format!("The world was not saved, and will be tried again: {error}"));
        }
    }

    /// Reads a model again that another program has saved. If that has replaced the scene, it
    /// returns how far the model's cells have moved: its box starts at the origin, so a voxel that
    /// is added before it shifts all others.
    pub fn reload(&mut self, settings: &Settings, notices: &mut Notices) -> Option<DVec3> {
        let read = self.watch.as_mut()?.poll()?;
        let read = read.and_then(|document| match self.document.cut() {
            Some(region) => document.cut_out(region, settings),
            None => Ok(document),
        });
        let warn = |error| notices.warn(format!("The last good scene stays: {error}"));
        let document = read.map_err(warn).ok()?;
        self.finish_edits(notices);
        if self.scene().has_edits() {
            notices.warn("The file has changed, but your edits stay; open it again");
            return None;
        }
        let shift = document.origin() - self.document.origin();
        self.editor = Editor::new(document.scene.clone(), settings);
        (self.document, self.exported) = (document, None);
        Some(shift.as_dvec3())
    }

    /// Whether it has a file that is kept up to date.
    pub fn is_kept(&self) -> bool {
        self.autosave.is_some()
    }

    /// Saves it to a new file, and from then on automatically. With a name that asks for it, a
    /// model is exported instead. Large edits must have been finished.
    pub fn keep_as(&mut self, path: &Path, player: Player, settings: &Settings) -> Result<String> {
        if self.scene().offer().whole && ends_with(path, ".vox") {
            return self.export_as(path, settings);
        } else if self.document.cut().is_some() {
            return Err(Error::usage("a box of a scene is kept as a model; name a .vox file"));
        }
        let mut path = path.to_owned();
        if !SavedWorld::is_named(&path) && !path.add_extension("voxray") {
            return Err(Error::usage("name a file for the world, such as my.voxray"));
        }
        let file = WorldFile::claim(&path)?;
        if file.exists() {
            return Err(taken(&path));
        }
        self.scene().pin(settings);
        let world = self.document.to_saved(player);
        let mut autosave = Autosave::new(file, None);
        autosave
            .flush(world.expect("a scene is from a file, or its terrain has just been pinned"))?;
        let message = format!("Saved {}", path.display());
        (self.autosave, self.path) = (Some(autosave), Some(path));
        Ok(message)
    }

    fn export_as(&mut self, path: &Path, settings: &Settings) -> Result<String> {
        // This also keeps the model's own file safe.
        if path.symlink_metadata().is_ok() {
            return Err(taken(path));
        }
        check_writable(path)?;
        let document = self.document.snapshot();
        let export = document.export(settings, document.scene.bounds(), |_, _| Ok(()))?;
        write_atomically(path, |file| file.write_all(&export.bytes))?;
        self.exported = Some(document.scene);
        Ok(format!("Saved {}: {}", path.display(), export.report()))
    }

    /// Returns once its file, if it has one, holds all edits.
    pub fn flush(&mut self, player: Player, notices: &mut Notices) -> Result<()> {
        self.finish_edits(notices);
        let kept = self.document.to_saved(player).zip(self.autosave.as_mut());
        kept.map_or(Ok(()), |(world, autosave)| autosave.flush(world))
    }

    pub fn has_unsaved_edits(&self) -> bool {
        let kept = self.document.to_saved(Player::default()).zip(self.autosave.as_ref());
        let is_saved = kept.is_some_and(|(world, autosave)| autosave.has_edits_of(&world));
        let is_exported = self.exported.as_ref().is_some_and(|it| it.has_edits_of(self.scene()));
        self.scene().has_edits() && !is_exported && !is_saved
    }

    /// A name for it that no file has.
    pub fn unused_path(&self) -> Result<PathBuf> {
        let ending = if self.document.cut().is_some() { ".vox" } else { ".voxray" };
        fresh_path(if self.scene().offer().whole { "model" } else { "world" }, ending)
    }
}

fn taken(path: &Path) -> Error {
    Error::usage(format!("{} exists; choose another name", path.display()))
}
