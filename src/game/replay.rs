//! The game with a camera that nobody steers, as in a render.

use super::cast::Cast;
use super::clock::Clock;
use super::fight::Fight;
use crate::{Camera, Result, Scene, Settings};

/// Plays the same game whichever frames are asked for.
pub struct Replay {
    scene: Scene,
    clock: Clock,
    seconds: f64,
    fight: Option<Fight>,
    cast: Option<Cast>,
}

impl Replay {
    pub fn new(scene: Scene) -> Self {
        Self { scene, clock: Clock::default(), seconds: 0.0, fight: None, cast: None }
    }

    /// Puts the figures where they are at `seconds`. `moment` gives the camera and the settings at
    /// any time since 0; a fight lasts while they have `game.enabled`.
    pub fn show(&mut self, seconds: f64, moment: impl Fn(f64) -> (Camera, Settings)) -> Result<()> {
        let (camera, settings) = moment(seconds);
        if !settings.game.enabled {
            self.cast = None;
            return Ok(());
        }
        if seconds < std::mem::replace(&mut self.seconds, seconds) {
            (self.clock, self.fight) = (Clock::default(), None);
        }
        self.clock.set(seconds);
        while let Some(time) = self.clock.tick() {
            let (camera, settings) = moment(time);
            self.fight.take_if(|_| !settings.game.enabled);
            if settings.game.enabled {
                let fight =
                    self.fight.get_or_insert_with(|| Fight::new(self.scene.clone(), &camera));
                fight.step(&camera, &settings)?;
            }
        }
        let Some(fight) = &self.fight else { return Ok(()) };
        let cast = self.cast.get_or_insert_with(|| Cast::new(self.scene.clone()));
        cast.show(fight, self.clock.share(), &camera)
    }
}
