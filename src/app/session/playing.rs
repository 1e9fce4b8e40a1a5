//! When a fight begins and ends.

use glam::DVec3;

use super::Session;
use crate::app::builder::Button;
use crate::app::flight::Steering;
use crate::app::round::Round;
use crate::game::{EYE_HEIGHT, RANGE};
use crate::{Camera, MarkerKind, Mode, Spot};

impl Session {
    /// Whether the game has the camera and the mouse buttons.
    pub fn is_fighting(&self) -> bool {
        self.round.is_some() && self.photo.is_none() && self.tour_progress().is_none()
    }

    pub fn toggle_game(&mut self) {
        self.leave_stage();
        self.settings.game.enabled ^= true;
        if self.settings.game.enabled {
            self.leave_photo_mode();
        }
    }

    /// Starts a fight that has ended again, from where it began.
    pub fn restart(&mut self) {
        if let Some(round) = self.round.take_if(|round| round.awaits_restart()) {
            self.camera = Camera { fov: self.camera.fov, ..round.start };
            self.begin_round();
        }
    }

    pub(super) fn attack(&mut self, button: Button) {
        match &mut self.round {
            Some(round) if round.awaits_restart() => self.restart(),
            Some(round) if button == Button::Left => round.fight.swing(),
            _ => {}
        }
    }

    /// Begins or ends the game as `game.enabled` says.
    pub(super) fn follow_game_setting(&mut self) {
        let is_wanted = self.settings.game.enabled && self.stage.is_none();
        if is_wanted && self.round.is_none() {
            self.builder.is_active = false;
            if self.tour_progress().is_none() {
                self.find_a_fight();
            }
            self.begin_round();
        } else if !is_wanted && self.round.take().is_some() && self.tour_progress().is_none() {
            self.take_controls();
        }
    }

    /// Goes to the start that was placed, or to a village if no skeleton is near.
    fn find_a_fight(&mut self) {
        if let Some(start) = self.scene().start() {
            let eye = start.feet() + DVec3::Y * EYE_HEIGHT;
            self.camera = Camera { eye, yaw: start.yaw, pitch: 0.0, ..self.camera };
        }
        let markers = self.scene().markers(self.camera.eye, RANGE, &self.settings);
        if markers.iter().flatten().any(|marker| marker.kind == MarkerKind::Enemy) {
            return;
        }
        if self.scene().start().is_none() && self.scene().offer().spots.contains(&Spot::Village) {
            self.go_to(Spot::Village);
        } else {
            let key = self.settings.keys.figure_tool.name();
            self.notices.tell(format!("No skeleton is near. Press {key} to place some."));
        }
    }

    pub(super) fn begin_round(&mut self) {
        self.round = Some(Round::new(self.scene(), self.camera));
    }

    /// Moves the fight on. In a tour, the tour's eye is the player.
    pub(super) fn advance_round(&mut self, seconds: f64, steering: Steering) {
        let steering = (self.is_fighting() && !self.settings.render.skybox).then_some(steering);
        let Some(round) = self.round.as_mut().filter(|_| self.photo.is_none()) else { return };
        // The reference converges only while nothing changes.
        let seconds = if self.is_paused || self.mode != Mode::RealTime { 0.0 } else { seconds };
        let (camera, world) = (&mut self.camera, &mut self.world);
        if let Err(error) = round.advance(seconds, steering, camera, world, &self.settings) {
            self.notices.warn(format!("The game was stopped: {error}"));
            (self.round, self.settings.game.enabled) = (None, false);
            self.take_controls();
        }
    }
}
