//! What the player and the skeletons have in common: a life, a body and a swing.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, FloatExt, Vec3Swizzles};

use crate::game::clock::STEP;
use crate::game::figure::{Role, Stats};

pub const EYE_HEIGHT: f64 = 1.62;
pub const HEIGHT: f64 = 1.8;
/// Blocks a second, at the moment of a blow.
const KNOCKBACK: f64 = 4.5;
/// Seconds in which a knock fades, in which the legs take up a pace, and in which the figure
/// catches up with a step.
const RESPONSE: f64 = 0.12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Life {
    Appearing,
    Alive,
    Dying,
    Gone,
}

/// All that is blended between two steps for a frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stance {
    pub feet: DVec3,
    /// It is not wrapped, so that it can be blended.
    pub yaw: f64,
    /// How far the figure lags below its feet, after a step up.
    pub sag: f64,
    /// Rounds of the walk so far.
    pub strides: f64,
    /// From 0 at rest to 1 at a walk.
    pub pace: f64,
}

impl Stance {
    pub fn lerp(self, next: Self, share: f64) -> Self {
        Self {
            feet: self.feet.lerp(next.feet, share),
            yaw: self.yaw.lerp(next.yaw, share),
            sag: self.sag.lerp(next.sag, share),
            strides: self.strides.lerp(next.strides, share),
            pace: self.pace.lerp(next.pace, share),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fighter {
    /// No other in its fight has had it.
    pub id: u32,
    pub role: Role,
    pub life: Life,
    /// Steps in this stage of life, since the swing began, and since the last wound.
    pub age: u32,
    pub swing: Option<u32>,
    pub wound: Option<u32>,
    pub health: u32,
    pub attack: u32,
    pub pitch: f64,
    /// At the start and at the end of the last step.
    pub before: Stance,
    pub now: Stance,
    /// The velocity that blows have given it.
    knock: DVec2,
    /// How far others have pushed it since it last moved.
    pub push: DVec2,
}

/// The steps that something of this length takes.
pub fn steps(seconds: f64) -> u32 {
    (seconds / STEP).round() as u32
}

impl Fighter {
    pub fn new(id: u32, role: Role, feet: DVec3, yaw: f64) -> Self {
        let Stats { health, attack, .. } = role.figure().stats;
        let now = Stance { feet, yaw, sag: 0.0, strides: 0.0, pace: 0.0 };
        Self {
            id,
            role,
            life: Life::Appearing,
            age: 0,
            swing: None,
            wound: None,
            health,
            attack,
            pitch: 0.0,
            before: now,
            now,
            knock: DVec2::ZERO,
            push: DVec2::ZERO,
        }
    }

    pub fn stats(&self) -> Stats {
        self.role.figure().stats
    }

    pub fn eye(&self) -> DVec3 {
        self.now.feet + DVec3::Y * EYE_HEIGHT
    }

    /// Whether it takes up room, and counts as someone to beat.
    pub fn is_standing(&self) -> bool {
        matches!(self.life, Life::Appearing | Life::Alive)
    }

    /// Starts a step: moves its timers on, and with them its life.
    pub fn grow_older(&mut self) {
        let clips = &self.role.figure().clips;
        let tick =
            |timer: Option<u32>, seconds| timer.map(|it| it + 1).filter(|&it| it < steps(seconds));
        self.swing = tick(self.swing, clips.attack.seconds);
        self.wound = tick(self.wound, clips.hurt.seconds);
        (self.before, self.age) = (self.now, self.age.saturating_add(1));
        match self.life {
            Life::Appearing if self.age >= steps(clips.rise.seconds) => self.enter(Life::Alive),
            Life::Dying if self.age >= steps(clips.fall.seconds) => self.enter(Life::Gone),
            _ => {}
        }
    }

    fn enter(&mut self, life: Life) {
        (self.life, self.age, self.swing) = (life, 0, None);
    }

    /// How far blows and other bodies move it in this step.
    pub fn take_shove(&mut self) -> DVec2 {
        let shove = std::mem::take(&mut self.push) + self.knock * STEP;
        self.knock *= if self.knock.length() > 0.05 { 1.0 - STEP / RESPONSE } else { 0.0 };
        shove
    }

    /// Turns the short way round, by at most `limit`.
    pub fn turn_to(&mut self, yaw: f64, limit: f64) {
        self.now.yaw += ((yaw - self.now.yaw + PI).rem_euclid(TAU) - PI).clamp(-limit, limit);
    }

    /// Ends this step's movement at `feet`, and returns whether a foot came down.
    pub fn arrive(&mut self, feet: DVec3) -> bool {
        const WALKING_SPEED: f64 = 1.5;
        const FLYING_SPEED: f64 = 20.0;
        let speed = feet.xz().distance(self.now.feet.xz()) / STEP;
        let speed = if speed < FLYING_SPEED { speed } else { 0.0 };
        let Stance { strides, pace, sag, .. } = self.now;
        self.now.strides += speed * STEP / self.stats().stride;
        self.now.pace = pace.lerp((speed / WALKING_SPEED).min(1.0), STEP / RESPONSE);
        (self.now.feet, self.now.sag) = (feet, sag.lerp(0.0, STEP / RESPONSE));
        (2.0 * strides).floor() != (2.0 * self.now.strides).floor()
    }

    /// Returns whether a swing has begun.
    pub fn start_swing(&mut self) -> bool {
        let is_ready = self.life == Life::Alive && self.swing.is_none();
        self.swing = if is_ready { Some(0) } else { self.swing };
        is_ready
    }

    /// True for exactly one step of each swing.
    pub fn is_landing(&self) -> bool {
        self.swing == Some(steps(self.stats().lands))
    }

    /// The point of `other` that a blow would meet, if it is within the reach and the arc.
    pub fn aim_at(&self, other: &Self) -> Option<DVec3> {
        let (eye, feet, Stats { reach, arc, .. }) = (self.eye(), other.now.feet, self.stats());
        let view = (DVec2::from_angle(self.now.yaw) * self.pitch.cos()).extend(self.pitch.sin());
        let aimed = eye.y + self.pitch.tan() * eye.xz().distance(feet.xz());
        let point = feet.with_y(aimed.clamp(feet.y + 0.3, feet.y + HEIGHT));
        let is_within = eye.distance(point) <= reach
            && (point - eye).normalize_or(view.xzy()).dot(view.xzy()) >= arc.to_radians().cos();
        (is_within && other.life == Life::Alive).then_some(point)
    }

    /// The one rule by which anybody is hurt.
    pub fn suffer(&mut self, attacker: &Self) {
        let damage = attacker.attack.saturating_sub(self.stats().defence);
        self.health = self.health.saturating_sub(damage);
        self.knock = (self.now.feet - attacker.now.feet).xz().normalize_or_zero() * KNOCKBACK;
        self.wound = Some(0);
        if self.health == 0 {
            self.enter(Life::Dying);
        }
    }
}
