//! A model as a live preview beside an editor: orbiting it, playing it and reloading it.

use super::Session;
use crate::app::notices::Topic;
use crate::app::orbit::{Gesture, dolly_zoom};
use crate::studio::PORTRAIT_FOV;
use crate::{Camera, Projection};

/// Poses a second, until the user has chosen a rate.
const USUAL_RATE: f32 = 10.0;

#[derive(Default)]
pub struct Preview {
    /// The user's choice, which building, walking, photographs and tours only suspend.
    wants_orbit: bool,
    /// Whether the long lens is that of the first view, and not one that the user has asked for.
    has_long_lens: bool,
    paused_rate: Option<f32>,
}

impl Preview {
    pub fn new(is_model: bool) -> Self {
        Self { wants_orbit: is_model, has_long_lens: is_model, paused_rate: None }
    }
}

impl Session {
    /// Whether the mouse is free, and drags the model.
    pub fn is_orbiting(&self) -> bool {
        self.preview.wants_orbit && !self.is_on_foot_or_building() && !self.is_camera_taken()
    }

    /// For a camera that the user has placed, or whose lens they have chosen.
    pub fn keep_camera(&mut self, is_placed: bool) {
        self.preview.has_long_lens = false;
        self.preview.wants_orbit &= !is_placed;
    }

    pub fn toggle_orbiting(&mut self) {
        if !self.scene().offer().whole {
            return self.notices.remind("Only a model can be orbited");
        }
        self.preview.wants_orbit = !self.is_orbiting();
        self.leave_stage();
        (self.is_walking, self.builder.is_active, self.settings.game.enabled) =
            (false, false, false);
        self.leave_photo_mode();
        self.take_controls();
        let news = if self.is_orbiting() { "Orbiting" } else { "Flying" };
        self.notices.report_on(Topic::Movement, Ok(news.to_owned()));
    }

    pub fn drag(&mut self, gesture: Gesture) {
        if !self.is_orbiting() {
            return;
        }
        // After a flight or a photograph, the focus may lie far from the model.
        let (scene, camera) = (self.world.scene(), &mut self.camera);
        let bounds = scene.offer().bounds;
        let size = bounds.size().as_dvec3();
        let depth = (bounds.min.as_dvec3() + size / 2.0 - camera.eye).dot(camera.forward());
        let is_astray = (camera.focus_distance - depth).abs() > size.length() && depth > 1.0;
        if is_astray && camera.projection == Projection::Perspective && scene.poses() == 1 {
            camera.focus_distance = depth;
        }
        gesture.apply(camera);
    }

    /// The pose on show.
    pub fn pose(&self) -> u32 {
        self.scene().pose_at(&self.settings, self.clocks.seconds)
    }

    pub fn is_playing(&self) -> bool {
        self.settings.scene.pose_rate > 0.0
    }

    /// Stops at `pose`.
    pub fn scrub(&mut self, pose: u32) {
        let rate = std::mem::take(&mut self.settings.scene.pose_rate);
        self.preview.paused_rate = Some(rate).filter(|&it| it > 0.0).or(self.preview.paused_rate);
        self.settings.scene.pose = pose;
    }

    pub fn toggle_playing(&mut self) {
        let (pose, poses) = (self.pose(), self.scene().poses());
        if self.is_playing() || poses == 1 {
            return self.scrub(pose);
        }
        // The clock has run on meanwhile.
        self.settings.scene.pose_rate = self.preview.paused_rate.unwrap_or(USUAL_RATE);
        self.settings.scene.pose = 0;
        self.settings.scene.pose = (pose + poses - self.pose()) % poses;
    }

    /// The field of view for moving about, which is wider than a model's first.
    pub(super) fn roaming_fov(&self) -> f64 {
        let has_long_lens = self.preview.has_long_lens && self.camera.fov == PORTRAIT_FOV;
        if has_long_lens { self.settings.controls.fov.into() } else { self.camera.fov }
    }

    pub(super) fn poll_preview(&mut self) {
        let fov = self.roaming_fov();
        if fov != self.camera.fov && !self.is_orbiting() && !self.is_camera_taken() {
            dolly_zoom(&mut self.camera, fov);
        }
        if self.tour_progress().is_some() || self.question.is_some() {
            return;
        }
        // The camera, the light, the pose and the tool stay.
        let Some(shift) = self.world.reload(&self.settings, &mut self.notices) else { return };
        let tool = (self.builder.is_active, self.builder.tool);
        self.start_afresh(Camera { eye: self.camera.eye + shift, ..self.camera });
        (self.builder.is_active, self.builder.tool) = tool;
        self.is_scene_new = true;
        self.notices.remind("Reloaded");
    }

    fn is_on_foot_or_building(&self) -> bool {
        self.is_walking || self.builder.is_active || self.settings.game.enabled
    }

    fn is_camera_taken(&self) -> bool {
        self.photo.is_some() || self.tour_progress().is_some() || self.settings.render.skybox
    }
}
