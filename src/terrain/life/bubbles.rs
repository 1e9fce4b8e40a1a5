//! Bubbles from a vent. One block is one metre.

use std::f64::consts::LN_2;

use glam::{DAffine3, DVec2, DVec3, Vec3Swizzles};

use super::{Colony, Species};
use crate::settings::LifeSettings;

pub const GRAVITY: f64 = 9.81;
/// The depth of sea water that weighs as much as the atmosphere.
pub const ATMOSPHERE: f64 = 10.08;
/// Of a bubble too large for surface tension to keep it round.
pub const DRAG_COEFFICIENT: f64 = 8.0 / 3.0;
/// Radii range over these multiples of the mean.
const SPREAD: [f32; 2] = [0.55, 1.45];

/// A bubble at the moment of its release.
#[derive(Clone, Copy)]
pub struct Bubble {
    pub depth: f64,
    pub radius: f64,
}

impl Bubble {
    /// The speed at which drag balances buoyancy. The weight of the gas is a thousandth of either.
    pub fn terminal_speed(self) -> f64 {
        (8.0 * GRAVITY * self.radius / (3.0 * DRAG_COEFFICIENT)).sqrt()
    }

    /// Boyle's law: the volume is inversely proportional to the pressure.
    pub fn radius_at(self, depth: f64) -> f64 {
        self.radius * ((ATMOSPHERE + self.depth) / (ATMOSPHERE + depth)).cbrt()
    }

    /// The depth after `age` seconds, or `None` once the bubble has reached the surface.
    pub fn depth_after(self, age: f64) -> Option<f64> {
        // It must push aside half its volume of water, so it starts at 2 g and its speed follows
        // a tanh. The integral of that is the time it would have needed at full speed.
        let speed = self.terminal_speed();
        let lag = speed / (2.0 * GRAVITY);
        let cruise = age + lag * ((-2.0 * age / lag).exp().ln_1p() - LN_2);
        // Speed goes with the root of the radius, and so with pressure to the power of -1/6.
        let head = ATMOSPHERE + self.depth;
        let left = (1.0 - 7.0 / 6.0 * speed * cruise / head).max(0.0);
        Some(head * left.powf(6.0 / 7.0) - ATMOSPHERE).filter(|&depth| depth > 0.0)
    }
}

pub fn rise(
    colony: &Colony,
    seconds: f64,
    surface: f64,
    settings: &LifeSettings,
    add: &mut impl FnMut(u32, Species, DAffine3),
) {
    let (rate, depth) = (f64::from(settings.bubbles), surface - f64::from(colony.centre.y));
    if !colony.vent || rate <= 0.0 {
        return;
    }
    let slowest = Bubble { depth, radius: (settings.bubble_radius * SPREAD[0]).into() };
    let longest_life = depth / slowest.terminal_speed() + 1.0;
    for serial in ((seconds - longest_life) * rate - 1.0) as i64..=(seconds * rate) as i64 {
        let mut dice = colony.seed.named("vent").nth(serial as u64).dice();
        let age = seconds - (serial as f64 + f64::from(dice.unit())) / rate;
        let radius = f64::from(settings.bubble_radius * dice.between(SPREAD[0], SPREAD[1]));
        let bubble = Bubble { depth, radius };
        let Some(now) = bubble.depth_after(age).filter(|_| age >= 0.0) else { continue };

        // A helix around a line that drifts away from the vent.
        let (risen, radius) = (depth - now, bubble.radius_at(now));
        let phase = f64::from(dice.between(0.0, 6.3)) + age * f64::from(dice.between(3.0, 5.0));
        let drift = DVec2::from([(); 2].map(|()| f64::from(dice.between(-0.06, 0.06))));
        let aside = drift * risen + DVec2::from_angle(phase) * radius * risen.min(1.2);
        let centre = (colony.centre.xz().as_dvec2() + 0.5 + aside).extend(surface - now - radius);
        let squash = 1.0 + 0.1 * (2.0 * phase).sin();
        let scale = DVec3::new(squash, squash.powi(-2), squash) * radius;
        let transform = DAffine3::from_translation(centre.xzy()) * DAffine3::from_scale(scale);
        add(serial as u32, Species::Bubble, transform);
    }
}
