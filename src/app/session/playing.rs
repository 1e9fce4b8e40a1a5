//! The game in the window: the player's own movement, and when a fight begins and ends.

use glam::DVec3;

use super::Session;
use crate::app::builder::{Button, Tool};
use crate::app::flight::Steering;
use crate::app::walk::{Surroundings, Walker};
use crate::game::{self, Cast, Clock, EYE_HEIGHT, Event, Fight, Life, RANGE, STEP};
use crate::{Camera, MarkerKind, Mode, Result, Spot};

/// Seconds for which the end of a fight is shown before a click can start the next.
const RESPITE: f64 = 1.0;
/// How far a blow jerks the view, in radians, and the seconds in which that passes.
const JERK: f64 = 0.06;
const RECOVERY: f64 = 0.4;

/// One fight, from its start to its end screen.
pub struct Round {
    pub fight: Fight,
    clock: Clock,
    cast: Cast,
    walker: Walker,
    start: Camera,
    /// At the start and at the end of the last step.
    eyes: [DVec3; 2],
    /// The step at which it was won or lost.
    ended: Option<u64>,
    /// What has happened and has not been played.
    pub events: Vec<Event>,
}

impl Round {
    /// From 1 when the player is hit, down to 0.
    pub fn pain(&self) -> f64 {
        let seconds =
            self.fight.player.wound.map(|steps| (f64::from(steps) + self.clock.share()) * STEP);
        seconds.map_or(0.0, |seconds| (1.0 - seconds / RECOVERY).max(0.0))
    }

    pub fn seconds(&self) -> f64 {
        self.ended.unwrap_or(self.fight.time) as f64 * STEP
    }

    pub fn awaits_restart(&self) -> bool {
        self.ended.is_some_and(|ended| (self.fight.time - ended) as f64 * STEP >= RESPITE)
    }
}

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
        if let Some(start) = self.scene.start() {
            let eye = start.feet() + DVec3::Y * EYE_HEIGHT;
            self.camera = Camera { eye, yaw: start.yaw, pitch: 0.0, ..self.camera };
        }
        let markers = self.scene.markers(self.camera.eye, RANGE, &self.settings);
        if markers.iter().flatten().any(|marker| marker.kind == MarkerKind::Enemy) {
            return;
        }
        if self.scene.start().is_none() && self.scene.offer().spots.contains(&Spot::Village) {
            self.go_to(Spot::Village);
        } else {
            let key = self.settings.keys.figure_tool.name();
            self.notices.tell(format!("No skeleton is near. Press {key} to place some."));
        }
    }

    pub(super) fn begin_round(&mut self) {
        self.round = Some(Round {
            fight: Fight::new(self.scene.clone(), &self.camera),
            clock: Clock::default(),
            cast: Cast::new(self.scene.clone()),
            walker: Walker::new(self.camera.eye, self.scene.offer().bottom()),
            start: self.camera,
            eyes: [self.camera.eye; 2],
            ended: None,
            events: Vec::new(),
        });
    }

    /// Moves the fight on. In a tour, the tour's eye is the player.
    pub(super) fn advance_round(&mut self, seconds: f64, steering: Steering) {
        let is_steered = self.is_fighting() && !self.settings.render.skybox;
        let Some(mut round) = self.round.take_if(|_| self.photo.is_none()) else { return };
        // The reference converges only while nothing changes.
        let is_paused = self.is_paused || self.mode != Mode::RealTime;
        round.clock.advance(if is_paused { 0.0 } else { seconds });
        match self.step_round(&mut round, is_steered.then_some(steering)) {
            Ok(()) => self.round = Some(round),
            Err(error) => {
                self.notices.warn(format!("The game was stopped: {error}"));
                self.settings.game.enabled = false;
                self.take_controls();
            }
        }
    }

    fn step_round(&mut self, round: &mut Round, steering: Option<Steering>) -> Result<()> {
        let mut camera = self.camera;
        while round.clock.tick().is_some() {
            match steering {
                Some(steering) => {
                    let is_able = round.fight.player.is_standing();
                    round.walker.shove = round.fight.player.take_shove();
                    let steering = if is_able { steering } else { Steering::default() };
                    let (walker, editor) = (&mut round.walker, &mut self.editor);
                    let mut around = Surroundings::of(walker, &self.scene, editor, &self.settings);
                    walker.advance(&mut camera, steering, &mut around, STEP);
                }
                None => round.walker = Walker::new(camera.eye, self.scene.offer().bottom()),
            }
            round.eyes = [round.eyes[1], camera.eye];
            round.fight.step(&camera, &self.settings)?;
            round.events.append(&mut round.fight.events);
            round.ended = round.ended.or(round.fight.outcome.map(|_| round.fight.time));
        }
        let share = round.clock.share();
        if steering.is_some() {
            camera.eye = round.eyes[0].lerp(round.eyes[1], share);
            let has_fallen = matches!(round.fight.player.life, Life::Dying | Life::Gone);
            let fallen = has_fallen.then(|| game::player(&round.fight, share, &camera).eye);
            self.camera.eye = fallen.flatten().unwrap_or(camera.eye);
        }
        round.cast.show(&round.fight, share, &camera)
    }

    /// The view, jerked by the last blow.
    pub(super) fn shaken(&self, camera: Camera) -> Camera {
        let pain = self.round.as_ref().filter(|_| self.is_fighting()).map_or(0.0, Round::pain);
        let jerk = JERK * (std::f64::consts::PI * pain * pain).sin();
        Camera { pitch: (camera.pitch + jerk).min(std::f64::consts::FRAC_PI_2), ..camera }
    }

    /// While figures are being placed, shows those that stand near.
    pub(super) fn show_markers(&mut self) {
        if !(self.builder.is_active && self.builder.tool == Tool::Figure) {
            self.marker_cast = None;
            return self.builder.markers.clear();
        }
        let cast = self.marker_cast.get_or_insert_with(|| Cast::new(self.scene.clone()));
        let markers = self.scene.markers(self.camera.eye, RANGE, &self.settings);
        match markers.and_then(|markers| cast.show_markers(&markers).map(|()| markers)) {
            Ok(markers) => self.builder.markers = markers,
            Err(error) => self.notices.remind(&error.to_string()),
        }
    }
}
