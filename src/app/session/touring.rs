//! Playing tours, in the user's scene or on a stage of their own.

use super::{Pilot, Session};
use crate::app::playback::Playback;
use crate::studio::tour::Tour;
use crate::{Camera, Result, Scene, Settings};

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
        let mut playback = Playback::new(tour, self.shown_scene().clone());
        let shown = playback.show(&mut self.camera);
        self.pilot = Pilot::Touring(Box::new(playback));
        self.stop_tour_unless(shown.map(|()| true));
    }

    /// The seconds played and the length of the tour that is playing.
    pub fn tour_progress(&self) -> Option<(f64, f64)> {
        let Pilot::Touring(playback) = &self.pilot else { return None };
        Some(playback.progress())
    }

    /// What is drawn: the user's scene, or the stage of a tour.
    pub fn shown_scene(&self) -> &Scene {
        self.stage.as_ref().map_or(self.scene(), |stage| &stage.scene)
    }

    /// Ends a staged tour. All that uses the user's scene, place or settings calls this first.
    pub(super) fn leave_stage(&mut self) {
        let Some(Stage { camera, settings, was_building, .. }) = self.stage.take() else { return };
        (self.camera, self.settings, self.builder.is_active) = (camera, settings, was_building);
        self.is_scene_new = true;
        self.take_controls();
    }

    /// Hands the camera back once the tour has ended or failed.
    pub(super) fn stop_tour_unless(&mut self, goes_on: Result<bool>) {
        if let Err(error) = &goes_on {
            self.notices.warn(format!("The tour was stopped: {error}"));
        }
        if !goes_on.unwrap_or(false) {
            self.take_controls();
        }
    }
}
