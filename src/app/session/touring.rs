//! Playing tours, in the user's scene or on a stage of their own.

use std::ops::Bound;

use super::{Pilot, Session};
use crate::tour::{Props, Tour};
use crate::{Camera, Scene, Settings};

/// A tour that is playing. Its objects leave the scene with it.
pub struct Playback {
    tour: Tour,
    time: f64,
    props: Props,
}

/// The empty scene of a staged tour, and what the user gets back afterwards. The user's own scene
/// stays in the session meanwhile, with its edits and its file.
pub struct Stage {
    scene: Scene,
    pub camera: Camera,
    pub settings: Settings,
    was_building: bool,
}

impl Session {
    pub fn play(&mut self, tour: Tour) {
        self.leave_stage();
        self.leave_photo_mode();
        let stage = tour.is_staged().then(|| Stage {
            scene: Scene::empty(),
            camera: self.camera,
            settings: self.settings.clone(),
            was_building: std::mem::take(&mut self.builder.is_active),
        });
        tour.changes_in(..=0.0).for_each(|change| change.apply(&mut self.settings));
        if stage.is_some() {
            (self.stage, self.is_scene_new) = (stage, true);
        } else {
            self.jump(tour.camera_at(0.0));
        }
        let props = tour.props(self.shown_scene().clone());
        self.pilot = Pilot::Touring(Box::new(Playback { tour, time: 0.0, props }));
        self.show_moment();
    }

    /// The seconds played and the length of the tour that is playing.
    pub fn tour_progress(&self) -> Option<(f64, f64)> {
        let Pilot::Touring(playback) = &self.pilot else { return None };
        Some((playback.time, playback.tour.duration()))
    }

    /// What is drawn: the user's scene, or the stage of a tour.
    pub fn shown_scene(&self) -> &Scene {
        self.stage.as_ref().map_or(&self.scene, |stage| &stage.scene)
    }

    pub(super) fn advance_tour(&mut self, seconds: f64) {
        let Pilot::Touring(playback) = &mut self.pilot else { return };
        let Playback { tour, time, .. } = &mut **playback;
        let span = (Bound::Excluded(*time), Bound::Included(*time + seconds));
        tour.changes_in(span).for_each(|change| change.apply(&mut self.settings));
        let is_cut = tour.shot_start(*time) != tour.shot_start(*time + seconds);
        let pinned = (self.settings.render.skybox && !is_cut).then_some(self.camera.eye);
        *time += seconds;
        let has_ended = *time >= tour.duration();
        self.show_moment();
        self.camera.eye = pinned.unwrap_or(self.camera.eye);
        if has_ended {
            self.take_controls();
        }
    }

    /// Ends a staged tour. All that uses the user's scene, place or settings calls this first.
    pub(super) fn leave_stage(&mut self) {
        let Some(Stage { camera, settings, was_building, .. }) = self.stage.take() else { return };
        (self.camera, self.settings, self.builder.is_active) = (camera, settings, was_building);
        self.is_scene_new = true;
        self.take_controls();
    }

    fn show_moment(&mut self) {
        let Pilot::Touring(playback) = &mut self.pilot else { return };
        let Playback { tour, time, props } = &mut **playback;
        self.camera = Camera { projection: self.camera.projection, ..tour.camera_at(*time) };
        if let Err(error) = props.show(*time) {
            self.notices.warn(format!("The tour was stopped: {error}"));
            self.take_controls();
        }
    }
}
