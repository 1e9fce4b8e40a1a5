//! Reading files and searching the world, which would stall frames.

use std::path::PathBuf;

use super::{Leaving, Opened, Preview, Session};
use crate::app::builder::Tool;
use crate::app::task::Task;
use crate::files::ends_with;
use crate::settings::{Change, SkyModel};
use crate::studio::tour::{Script, Tour};
use crate::{Camera, Result, Scene, Settings, Spot, Stamp};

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
        let (own, fov) = (self.overrides.taken_from(&self.settings), self.roaming_fov());
        let installation = self.installation.clone();
        self.start(move || match path {
            Some(path) if ends_with(&path, ".toml") => {
                Script::read(&path)?.place_in(&scene, &settings, fov).map(Arrival::Tour)
            }
            _ => {
                let installation = installation.for_scene(path.as_deref())?;
                let mut opened = Opened::new(path, &installation.packs)?;
                opened.installation = installation;
                let camera = opened.first_view(&own, aspect, fov);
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
        self.loading.is_some()
    }

    /// What is shown, once after each change of it.
    pub fn take_new_scene(&mut self) -> Option<Scene> {
        std::mem::take(&mut self.is_scene_new).then(|| self.shown_scene().clone())
    }

    /// The user's scene, settings and field of view, for work on another thread.
    fn situation(&mut self) -> (Scene, Settings, f64) {
        self.leave_stage();
        (self.scene().clone(), self.settings.clone(), self.camera.fov)
    }

    fn start(&mut self, work: impl FnOnce() -> Result<Arrival> + Send + 'static) {
        self.loading = Some(Task::start("loading", work));
    }

    pub(super) fn receive(&mut self) {
        let Some(loading) = self.loading.take_if(|loading| loading.is_finished()) else { return };
        self.leave_stage();
        let fov = self.camera.fov;
        match loading.wait() {
            Ok(Arrival::Scene(opened, camera)) => self.leave(Leaving::For(opened, camera)),
            Ok(Arrival::Spot(camera)) => self.jump(Camera { fov, ..camera }),
            Ok(Arrival::Tour(tour)) => self.play(tour),
            Ok(Arrival::Stamp(stamp)) => self.take_stamp(stamp),
            Err(error) => self.notices.warn(error),
        }
    }

    /// Takes up the world that has just been put into the session.
    pub(super) fn enter(&mut self, overrides: &[Change], camera: Camera) {
        self.world.settle(&mut self.settings);
        self.overrides.replace(overrides, &mut self.settings);
        let (document, is_whole) = (&self.world.document, self.scene().offer().whole);
        self.is_walking =
            !is_whole && document.player().is_some_and(|it| it.walking && it.eye == camera.eye);
        self.preview = Preview::new(is_whole);
        self.start_afresh(camera);
        self.name_the_jar();
        if let Some(reason) = self.world.document.explain_emptiness(camera.eye, &self.settings) {
            self.notices.warn(reason);
        }
    }

    /// Drops what belonged to the last scene.
    pub(super) fn start_afresh(&mut self, camera: Camera) {
        self.world.scene().warnings().iter().for_each(|warning| self.notices.warn(warning));
        self.builder.reset();
        self.round = None;
        self.jump(camera);
    }
}
