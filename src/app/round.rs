//! One fight in the window, with the player's own movement.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec3;

use super::flight::Steering;
use super::walk::{Surroundings, Walker};
use super::world::World;
use crate::game::{Cast, Clock, Event, Fight, STEP};
use crate::{Camera, Result, Scene, Settings};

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
    pub start: Camera,
    /// At the start and at the end of the last step.
    eyes: [DVec3; 2],
    /// The step at which it was won or lost.
    ended: Option<u64>,
    /// What has happened and has not been played.
    pub events: Vec<Event>,
}

impl Round {
    pub fn new(scene: &Scene, start: Camera) -> Self {
        Self {
            fight: Fight::new(scene.clone(), &start),
            clock: Clock::default(),
            cast: Cast::new(scene.clone()),
            walker: Walker::new(start.eye, scene.offer().bottom()),
            start,
            eyes: [start.eye; 2],
            ended: None,
            events: Vec::new(),
        }
    }

    /// Moves the fight on, and with `steering` the player's `view` too. Without, the player is
    /// wherever the view is.
    pub fn advance(
        &mut self,
        seconds: f64,
        steering: Option<Steering>,
        view: &mut Camera,
        world: &mut World,
        settings: &Settings,
    ) -> Result<()> {
        self.clock.advance(seconds);
        let mut camera = *view;
        while self.clock.tick().is_some() {
            match steering {
                Some(steering) => {
                    let is_able = self.fight.player.is_standing();
                    self.walker.shove = self.fight.player.take_shove();
                    let steering = if is_able { steering } else { Steering::default() };
                    let mut around = Surroundings::of(&self.walker, world, settings);
                    self.walker.advance(&mut camera, steering, &mut around, STEP);
                }
                None => self.walker = Walker::new(camera.eye, world.scene().offer().bottom()),
            }
            self.eyes = [self.eyes[1], camera.eye];
            self.fight.step(&camera, settings)?;
            self.events.append(&mut self.fight.events);
            self.ended = self.ended.or(self.fight.outcome.map(|_| self.fight.time));
        }
        let share = self.clock.share();
        if steering.is_some() {
            camera.eye = self.eyes[0].lerp(self.eyes[1], share);
            view.eye = Cast::fallen_eye(&self.fight, share, &camera).unwrap_or(camera.eye);
        }
        self.cast.show(&self.fight, share, &camera)
    }

    /// The view, jerked by the last blow.
    pub fn shaken(&self, camera: Camera) -> Camera {
        let jerk = JERK * (PI * self.pain().powi(2)).sin();
        Camera { pitch: (camera.pitch + jerk).min(FRAC_PI_2), ..camera }
    }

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
