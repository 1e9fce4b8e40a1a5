//! A model as a live preview beside an editor: orbiting it, playing it and reloading it.

use super::Session;
use crate::app::notices::Topic;
use crate::app::orbit::{Gesture, dolly_zoom};
use crate::app::watch::Watch;
use crate::settings::{Change, Settings};
use crate::studio::framing::PORTRAIT_FOV;
use crate::{Projection, Scene};

/// Poses a second, until the user has chosen a rate.
const USUAL_RATE: f32 = 10.0;

#[derive(Default)]
pub struct Preview {
    /// The user's choice, which building, walking, photographs and tours only suspend.
    wants_orbit: bool,
    /// Whether the long lens is that of the first view, and not one that the user has asked for.
    has_long_lens: bool,
    watch: Option<Watch>,
    /// What was set for the model's sake, and what each was before.
    staging: Vec<(Change, Change)>,
    paused_rate: Option<f32>,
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
        if !self.scene.offer().whole {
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
        let (bounds, camera) = (self.scene.offer().bounds, &mut self.camera);
        let size = bounds.size().as_dvec3();
        let depth = (bounds.min.as_dvec3() + size / 2.0 - camera.eye).dot(camera.forward());
        let is_astray = (camera.focus_distance - depth).abs() > size.length() && depth > 1.0;
        if is_astray && camera.projection == Projection::Perspective && self.scene.poses() == 1 {
            camera.focus_distance = depth;
        }
        gesture.apply(camera);
    }

    /// The pose on show.
    pub fn pose(&self) -> u32 {
        self.scene.pose_at(&self.settings, self.seconds)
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
        let (pose, poses) = (self.pose(), self.scene.poses());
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

    /// The settings without what is left of the model's staging.
    pub(super) fn unstaged_settings(&self) -> Settings {
        let is_left = |(set, _): &&(Change, _)| self.settings.get(set.field) == *set.value();
        self.settings.clone().with(self.preview.staging.iter().filter(is_left).map(|it| &it.1))
    }

    pub(super) fn start_preview(&mut self, watch: Option<Watch>, staging: &[Change]) {
        let before = self.unstaged_settings();
        self.settings = before.clone().with(staging);
        let (done, undone) =
            (self.settings.changes_from(&before), before.changes_from(&self.settings));
        let (staging, wants_orbit) =
            (done.into_iter().zip(undone).collect(), self.scene.offer().whole);
        self.preview =
            Preview { wants_orbit, has_long_lens: wants_orbit, watch, staging, paused_rate: None };
    }

    pub(super) fn poll_preview(&mut self) {
        let fov = self.roaming_fov();
        if fov != self.camera.fov && !self.is_orbiting() && !self.is_camera_taken() {
            dolly_zoom(&mut self.camera, fov);
        }
        if self.tour_progress().is_some() || self.question.is_some() {
            return;
        }
        match self.preview.watch.as_mut().and_then(Watch::poll) {
            None => {}
            Some(Err(error)) => self.notices.warn(format!("The last good scene stays: {error}")),
            Some(Ok(scene)) => self.reload(scene),
        }
    }

    /// Keeps the camera, the light and the pose.
    fn reload(&mut self, scene: Scene) {
        self.finish_edits();
        if self.scene.has_edits() {
            return self.notices.warn("The file has changed, but your edits stay; open it again");
        }
        // A model's box starts at the origin, so a voxel added before it would shift all others.
        let mut camera = self.camera;
        camera.eye += (scene.file_origin() - self.scene.file_origin()).as_dvec3();
        let kept = (self.is_walking, self.builder.is_active, self.builder.tool);
        self.replace_scene(scene);
        (self.is_walking, self.builder.is_active, self.builder.tool) = kept;
        self.is_scene_new = true;
        self.jump(camera);
        self.notices.remind("Reloaded");
    }

    fn is_on_foot_or_building(&self) -> bool {
        self.is_walking || self.builder.is_active || self.settings.game.enabled
    }

    fn is_camera_taken(&self) -> bool {
        self.photo.is_some() || self.tour_progress().is_some() || self.settings.render.skybox
    }
}
