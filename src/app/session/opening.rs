//! Reading files and searching the world, which would stall frames.

use std::path::PathBuf;

use super::{Leaving, Session};
use crate::app::autosave::Autosave;
use crate::app::builder::{Builder, Tool};
use crate::app::editing::EditQueue;
use crate::app::task::Task;
use crate::app::watch::Watch;
use crate::cells::Spot;
use crate::files::{WorldFile, ends_with};
use crate::formats::saved::SavedWorld;
use crate::render::light_from_beside;
use crate::scene::edit::Stamp;
use crate::scene::{Editor, Scene};
use crate::settings::{Change, SkyModel};
use crate::studio::framing::PORTRAIT_FOV;
use crate::tour::{Script, Tour};
use crate::{Camera, Opener, Result, Settings};

/// A scene that is ready to be entered.
pub(crate) struct Opened {
    pub scene: Scene,
    path: Option<PathBuf>,
    autosave: Option<Autosave>,
    watch: Option<Watch>,
    /// Settings that hold for as long as the scene is shown.
    pub staging: Vec<Change>,
}

impl Opened {
    /// A model, a saved world, a new one if there is no such file, or with `None` the landscape.
    pub fn new(path: Option<PathBuf>, opener: &Opener) -> Result<Self> {
        let watch = path.as_deref().map(|path| Watch::new(path, opener.clone()));
        let (scene, autosave) = match &path {
            None => (Scene::procedural(), None),
            Some(path) if SavedWorld::is_named(path) => {
                let file = WorldFile::claim(path)?;
                let read = file.exists().then(|| opener.open_saved(path)).transpose()?;
                let saved = read.as_ref().and_then(|(scene, world)| scene.to_saved(world.player));
                let scene = read.map_or_else(Scene::procedural, |(scene, _)| scene);
                (scene, Some(Autosave::new(file, saved)))
            }
            Some(path) => (opener.open(path)?, None),
        };
        let watch = watch.filter(|_| scene.offer().whole && autosave.is_none());
        Ok(Self { scene, path, autosave, watch, staging: Vec::new() })
    }

    /// Gives a model a long lens and a sun that stays on it, unless the user has moved that.
    fn first_view(&mut self, settings: &Settings, aspect: f64, fov: f64) -> Camera {
        if !self.scene.offer().whole {
            let mut staged = settings.clone();
            self.scene.suggest(&mut staged);
            self.staging = staged.changes_from(settings);
            return self.scene.default_camera(settings, aspect, fov);
        }
        let camera = self.scene.default_camera(settings, aspect, PORTRAIT_FOV);
        let (mut staged, usual) = (settings.clone(), Settings::default());
        if settings.sky.turn == usual.sky.turn && settings.sun == usual.sun {
            light_from_beside(&mut staged, &camera);
        }
        if settings.time.speed == usual.time.speed {
            staged.time.speed = 0.0;
        }
        self.staging = staged.changes_from(settings);
        camera
    }
}

/// What work on another thread has found.
pub(super) enum Arrival {
    Scene(Box<Opened>, Camera),
    Spot(Camera),
    Tour(Tour),
    Stamp(Stamp),
}

impl Session {
    pub fn toggle_tour(&mut self) {
        if self.tour_progress().is_some() {
            return self.take_controls();
        }
        let (scene, settings, fov) = self.situation();
        self.start(move || Script::showcase()?.place_in(&scene, &settings, fov).map(Arrival::Tour));
    }

    pub fn play_intro(&mut self) {
        let (scene, settings, fov) = self.situation();
        self.start(move || Script::intro()?.place_in(&scene, &settings, fov).map(Arrival::Tour));
    }

    pub fn go_to(&mut self, spot: Spot) {
        let (scene, settings, _) = self.situation();
        self.start(move || scene.spot_camera(spot, &settings).map(Arrival::Spot));
    }

    /// Goes to the view that the scene would start with as it is now.
    pub fn frame_scene(&mut self, aspect: f64) {
        let (scene, settings, fov) = self.situation();
        self.start(move || Ok(Arrival::Spot(scene.default_camera(&settings, aspect, fov))));
    }

    /// Opens a tour, a sky or a scene file, or with `None` the procedural world.
    pub fn open(&mut self, path: Option<PathBuf>, aspect: f64) {
        let (scene, settings, _) = self.situation();
        let is_sky = |path: &&PathBuf| ends_with(path, ".hdr") || ends_with(path, ".exr");
        if let Some(sky) = path.as_ref().filter(is_sky) {
            // It may be remembered, and then read from another folder.
            let sky = std::path::absolute(sky).unwrap_or_else(|_| sky.clone());
            (self.settings.sky.model, self.settings.sky.image) = (SkyModel::Image, sky);
            return;
        }
        let (unstaged, fov) = (self.unstaged_settings(), self.roaming_fov());
        let packs = self.installation.packs.clone();
        self.start(move || match path {
            Some(path) if ends_with(&path, ".toml") => {
                Script::read(&path)?.place_in(&scene, &settings, fov).map(Arrival::Tour)
            }
            _ => {
                let mut opened = Opened::new(path, &packs)?;
                let camera = opened.first_view(&unstaged, aspect, fov);
                Ok(Arrival::Scene(Box::new(opened), camera))
            }
        });
    }

    /// While building, a model is taken as the stamp. Anything else is opened.
    pub fn receive_dropped(&mut self, path: PathBuf, aspect: f64) {
        self.leave_stage();
        let models = [".vox", ".qb", ".schem", ".schematic", ".litematic", ".nbt"];
        if self.builder.is_active && models.iter().any(|ending| ends_with(&path, ending)) {
            return self.open_stamp(path);
        }
        self.open(Some(path), aspect);
    }

    pub fn open_stamp(&mut self, path: PathBuf) {
        let packs = self.installation.packs.clone();
        self.start(move || packs.open_stamp(&path).map(Arrival::Stamp));
    }

    pub fn take_stamp(&mut self, stamp: Stamp) {
        self.builder.stamp = Some(stamp);
        self.choose_tool(Tool::Stamp);
    }

    pub fn is_busy(&self) -> bool {
        self.errand.is_some()
    }

    /// What is shown, once after each change of it.
    pub fn take_new_scene(&mut self) -> Option<Scene> {
        std::mem::take(&mut self.is_scene_new).then(|| self.shown_scene().clone())
    }

    /// The user's scene, settings and field of view, for an errand.
    fn situation(&mut self) -> (Scene, Settings, f64) {
        self.leave_stage();
        (self.scene.clone(), self.settings.clone(), self.camera.fov)
    }

    fn start(&mut self, errand: impl FnOnce() -> Result<Arrival> + Send + 'static) {
        self.errand = Some(Task::start("loading", errand));
    }

    pub(super) fn receive(&mut self) {
        let Some(errand) = self.errand.take_if(|errand| errand.is_finished()) else { return };
        self.leave_stage();
        let fov = self.camera.fov;
        match errand.wait() {
            Ok(Arrival::Scene(opened, camera)) => self.leave(Leaving::For(opened, camera)),
            Ok(Arrival::Spot(camera)) => self.jump(Camera { fov, ..camera }),
            Ok(Arrival::Tour(tour)) => self.play(tour),
            Ok(Arrival::Stamp(stamp)) => self.take_stamp(stamp),
            Err(error) => self.notices.warn(error),
        }
    }

    pub(super) fn enter(&mut self, opened: Opened, camera: Camera) {
        let Opened { scene, path, autosave, watch, staging } = opened;
        if autosave.is_some() && !scene.is_pinned() {
            scene.pin(&self.settings);
        }
        scene.impose(&mut self.settings);
        self.is_walking =
            scene.player().is_some_and(|saved| saved.walking && saved.eye == camera.eye);
        self.replace_scene(scene);
        (self.scene_path, self.autosave) = (path, autosave);
        self.start_preview(watch, &staging);
        self.jump(camera);
        self.name_the_jar();
        if let Some(reason) = self.scene.explain_emptiness(camera.eye, &self.settings) {
            self.notices.warn(reason);
        }
    }

    pub(super) fn replace_scene(&mut self, scene: Scene) {
        scene.warnings().iter().for_each(|warning| self.notices.warn(warning));
        self.edit_queue = EditQueue::default();
        self.editor = Editor::new(scene.clone(), &self.settings);
        // Ids of blocks belong to one scene.
        self.builder = Builder { stamp: self.builder.stamp.take(), ..Builder::default() };
        (self.round, self.marker_cast) = (None, None);
        (self.scene, self.exported) = (scene, None);
    }
}
