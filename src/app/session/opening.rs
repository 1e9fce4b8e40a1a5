//! Reading files and searching the world, which would stall frames.

use std::path::PathBuf;

use super::{Leaving, Session};
use crate::app::autosave::Autosave;
use crate::app::builder::{Builder, Tool};
use crate::app::editing::EditQueue;
use crate::app::task::Task;
use crate::files::{WorldFile, ends_with};
use crate::tour::{Script, Tour};
use crate::world::{Editor, SavedWorld, Scene, Spot, Stamp};
use crate::{Camera, Result, Settings};

/// A scene that is ready to be entered.
pub(crate) struct Opened {
    pub scene: Scene,
    path: Option<PathBuf>,
    autosave: Option<Autosave>,
}

impl Opened {
    /// A model, a saved world, a new one if there is no such file, or with `None` the landscape.
    pub fn new(path: Option<PathBuf>) -> Result<Self> {
        let (scene, autosave) = match &path {
            None => (Scene::procedural(), None),
            Some(path) if SavedWorld::is_named(path) => {
                let file = WorldFile::claim(path)?;
                let saved = file.exists().then(|| SavedWorld::read(path)).transpose()?;
                let scene = saved.clone().map_or_else(Scene::procedural, Scene::from_saved);
                (scene, Some(Autosave::new(file, saved)))
            }
            Some(path) => (Scene::open(path)?, None),
        };
        Ok(Self { scene, path, autosave })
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

    /// Opens a tour or a scene file, or with `None` the procedural world.
    pub fn open(&mut self, path: Option<PathBuf>, aspect: f64) {
        let (scene, settings, fov) = self.situation();
        self.start(move || match path {
            Some(path) if ends_with(&path, ".toml") => {
                Script::read(&path)?.place_in(&scene, &settings, fov).map(Arrival::Tour)
            }
            _ => {
                let opened = Opened::new(path)?;
                let camera = opened.scene.default_camera(&settings, aspect, fov);
                Ok(Arrival::Scene(Box::new(opened), camera))
            }
        });
    }

    /// While building, a model is taken as the stamp. Anything else is opened.
    pub fn receive_dropped(&mut self, path: PathBuf, aspect: f64) {
        self.leave_stage();
        if self.builder.is_active && ends_with(&path, ".vox") {
            return self.open_stamp(path);
        }
        self.open(Some(path), aspect);
    }

    pub fn open_stamp(&mut self, path: PathBuf) {
        self.start(move || Stamp::open(&path).map(Arrival::Stamp));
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

    pub(super) fn enter(&mut self, Opened { scene, path, autosave }: Opened, camera: Camera) {
        if autosave.is_some() && !scene.is_pinned() {
            scene.pin(&self.settings);
        }
        scene.impose(&mut self.settings);
        self.is_walking =
            scene.player().is_some_and(|saved| saved.walking && saved.eye == camera.eye);
        self.edit_queue = EditQueue::default();
        self.editor = Editor::new(scene.clone(), &self.settings);
        // Ids of blocks belong to one scene.
        self.builder = Builder { stamp: self.builder.stamp.take(), ..Builder::default() };
        (self.scene, self.scene_path, self.autosave) = (scene, path, autosave);
        self.exported = None;
        self.jump(camera);
    }
}
