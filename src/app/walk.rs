//! Moving the camera on foot and in water.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::flight::Steering;
use super::world::World;
use crate::game::EYE_HEIGHT;
use crate::settings::WalkSettings;
use crate::{Body, Camera, MAX_COORDINATE, Settings, Solid, Voxels};

/// Longer frames are divided, so that jumps and corners feel the same at any frame rate.
const LONGEST_STEP: f64 = 1.0 / 120.0;
const FASTEST_FALL: f64 = 80.0;
/// A swimmer at rest has the feet this far under the surface, and so the eyes above it.
const FLOATING_DEPTH: f64 = 1.25;
/// How fast a swimmer drifts up, in blocks a second.
const BUOYANCY: f64 = 0.5;
/// Seconds in which the velocity gets most of the way to what the keys ask for.
const GROUND_RESPONSE: f64 = 0.06;
const AIR_RESPONSE: f64 = 0.3;
const WATER_RESPONSE: f64 = 0.18;
/// The same for the eye, after a step up.
const EYE_RESPONSE: f64 = 0.09;
/// Smaller speeds and offsets end, so that a resting camera is exactly still.
const REST: f64 = 0.01;

pub struct Walker {
    pub body: Body,
    /// How far others push it in its next step.
    pub shove: DVec2,
    velocity: DVec3,
    is_standing: bool,
    /// How far the eye lags below its place.
    crouch: f64,
}

/// What a walker moves through.
pub struct Surroundings<'a, S> {
    pub is_solid: S,
    /// The height of the water's surface, if there is water.
    pub water: Option<f64>,
    pub settings: &'a WalkSettings,
}

impl<'a> Surroundings<'a, &'a mut Voxels> {
    /// The cells of `world`, and the water where `walker` is.
    pub fn of(walker: &Walker, world: &'a mut World, settings: &'a Settings) -> Self {
        let offer = world.scene().offer_under(settings);
        let sea = offer.water.then(|| offer.water_height(settings));
        world.editor.follow(settings);
        let voxels = world.editor.voxels();
        let water = voxels.water_over(walker.body.feet + DVec3::Y * 1e-3).or(sea);
        let water = water.filter(|_| settings.water.enabled);
        Self { is_solid: voxels, water, settings: &settings.walk }
    }
}

impl Walker {
    /// All is solid below `bottom`.
    pub fn new(eye: DVec3, bottom: i32) -> Self {
        // Under the world, there would be a long way up through solid floor.
        let body = Body { feet: eye.with_y((eye.y - EYE_HEIGHT).max(bottom.into())) };
        Self { body, shove: DVec2::ZERO, velocity: DVec3::ZERO, is_standing: false, crouch: 0.0 }
    }

    pub fn advance(
        &mut self,
        camera: &mut Camera,
        steering: Steering,
        around: &mut Surroundings<impl Solid>,
        seconds: f64,
    ) {
        self.body.climb_free(&mut around.is_solid);
        let steps = (seconds / LONGEST_STEP).ceil();
        for _ in 0..steps as u32 {
            self.step(camera, steering, around, seconds / steps);
        }
        let limit = DVec3::splat(MAX_COORDINATE - 2.0 * EYE_HEIGHT);
        self.body.feet = self.body.feet.clamp(-limit, limit);
        camera.eye = self.body.feet + DVec3::Y * (EYE_HEIGHT - self.crouch);
    }

    fn step(
        &mut self,
        camera: &Camera,
        steering: Steering,
        around: &mut Surroundings<impl Solid>,
        seconds: f64,
    ) {
        let depth = around.water.map_or(0.0, |surface| surface - self.body.feet.y);
        let before = self.accelerate(camera, steering, around.settings, depth, seconds);
        let shove = std::mem::take(&mut self.shove).extend(0.0).xzy();
        let (motion, height) = ((before + self.velocity) / 2.0 * seconds + shove, self.body.feet.y);
        let step = match () {
            // A bank is further above a swimmer's feet than a step is.
            () if depth > 0.0 && !self.is_standing => FLOATING_DEPTH + 0.3,
            () if self.is_standing && around.settings.step_up => 1.0,
            () => 0.0,
        };
        for axis in [0, 2] {
            if self.body.stride(axis, motion[axis], step, &mut around.is_solid) {
                self.velocity[axis] = 0.0;
            }
        }
        let crouch = (self.crouch + self.body.feet.y - height) * (-seconds / EYE_RESPONSE).exp();
        self.crouch = if crouch < REST { 0.0 } else { crouch.min(EYE_HEIGHT - 0.2) };
        let is_stopped = self.body.sweep(1, motion.y, &mut around.is_solid);
        self.is_standing = is_stopped && motion.y < 0.0;
        if is_stopped {
            self.velocity.y = 0.0;
        }
    }

    /// Sets the velocity at the end of the step, and returns that at its start.
    fn accelerate(
        &mut self,
        camera: &Camera,
        Steering { direction, boost }: Steering,
        settings: &WalkSettings,
        depth: f64,
        seconds: f64,
    ) -> DVec3 {
        let (gravity, submerged) = (f64::from(settings.gravity), depth - FLOATING_DEPTH);
        let is_swimming = submerged > -0.05;
        let can_jump = if is_swimming { submerged < 0.1 } else { self.is_standing };
        if direction.y > 0.0 && can_jump {
            self.velocity.y = (2.0 * gravity * f64::from(settings.jump)).sqrt();
        }
        let pace = if boost { settings.run } else { 1.0 };
        let sideways = camera.right() * direction.x;
        let (wanted, response) = if is_swimming {
            let heading = sideways + camera.forward() * direction.z + DVec3::Y * direction.y;
            let stroke = heading.normalize_or_zero() * f64::from(settings.swim_speed * pace);
            // Rising slows down towards the surface just enough not to overshoot it.
            let rise = (stroke.y + BUOYANCY).min(submerged / (4.0 * WATER_RESPONSE));
            (stroke.with_y(if rise.abs() < REST { 0.0 } else { rise }), WATER_RESPONSE)
        } else {
            let heading = sideways + DVec3::Y.cross(camera.right()) * direction.z;
            let response = if self.is_standing { GROUND_RESPONSE } else { AIR_RESPONSE };
            (heading.normalize_or_zero() * f64::from(settings.speed * pace), response)
        };
        let before = self.velocity;
        self.velocity = wanted.lerp(before, (-seconds / response).exp());
        if wanted.xz() == DVec2::ZERO && self.velocity.xz().length() < REST {
            (self.velocity.x, self.velocity.z) = (0.0, 0.0);
        }
        if !is_swimming {
            self.velocity.y = (before.y - gravity * seconds).max(-FASTEST_FALL);
        } else if wanted.y == 0.0 && self.velocity.y.abs() < REST {
            self.velocity.y = 0.0;
        }
        before
    }
}

#[cfg(test)]
mod tests {
    use glam::IVec3;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// Someone who faces +X, on ground whose height depends on X alone.
    struct Trial {
        walker: Walker,
        camera: Camera,
        ground: fn(i32) -> i32,
        water: Option<f64>,
        rate: u32,
    }

    impl Trial {
        fn new(feet: f64, ground: fn(i32) -> i32, rate: u32) -> Self {
            let eye = DVec3::new(0.5, feet + EYE_HEIGHT, 0.5);
            let camera = Camera::look_at(eye, eye + DVec3::X).unwrap();
            Self { walker: Walker::new(eye, 0), camera, ground, water: None, rate }
        }

        /// Holds keys for whole seconds, and returns the feet after each frame.
        fn hold(&mut self, direction: DVec3, seconds: u32) -> Vec<DVec3> {
            let is_solid = |cell: IVec3| cell.y < (self.ground)(cell.x);
            let settings = &WalkSettings::default();
            let mut around = Surroundings { is_solid, water: self.water, settings };
            let (steering, time) =
                (Steering { direction, boost: false }, 1.0 / f64::from(self.rate));
            let frame = |_| {
                self.walker.advance(&mut self.camera, steering, &mut around, time);
                self.walker.body.feet
            };
            (0..seconds * self.rate).map(frame).collect()
        }

        fn end(&mut self, direction: DVec3, seconds: u32) -> DVec3 {
            *self.hold(direction, seconds).last().unwrap()
        }
    }

    #[test]
    fn stairs_are_climbed_and_a_wall_stops_at_any_frame_rate() {
        for rate in [2, 30, 1000] {
            let mut trial = Trial::new(9.0, |x| if x < 6 { 5 + x.max(0) / 2 } else { 9 }, rate);
            assert_eq!(trial.end(DVec3::ZERO, 1).y, 5.0);
            assert!(trial.end(DVec3::Z, 3).abs_diff_eq(DVec3::new(5.7, 7.0, 0.5), 1e-9), "{rate}");
            assert_eq!(trial.camera.eye.y, 7.0 + EYE_HEIGHT);
        }
    }

    #[test]
    fn speed_and_the_height_of_a_jump_are_those_of_the_settings() {
        let (mut trial, settings) = (Trial::new(5.0, |_| 5, 240), WalkSettings::default());
        let (start, end) = (trial.end(DVec3::Z, 1), trial.end(DVec3::Z, 1));
        assert!((end.x - start.x - f64::from(settings.speed)).abs() < 1e-3);
        let top = trial.hold(DVec3::Y, 2).into_iter().map(|feet| feet.y).fold(0.0, f64::max);
        assert!((top - 5.0 - f64::from(settings.jump)).abs() < 1e-2, "{top}");
    }

    #[test]
    fn a_swimmer_floats_at_rest_dives_and_climbs_onto_the_bank() {
        let mut trial = Trial::new(30.0, |x| if x < 4 { 10 } else { 20 }, 30);
        trial.water = Some(19.875);
        let floating = trial.end(DVec3::ZERO, 15);
        assert!(trial.camera.eye.y > 20.1 && floating.y < 19.0, "{floating}");
        assert_eq!(trial.end(DVec3::ZERO, 1), floating);
        assert_eq!(trial.end(DVec3::NEG_Y, 5).y, 10.0);
        trial.hold(DVec3::Y, 3);
        trial.hold(DVec3::ZERO, 6);
        let ashore = trial.end(DVec3::Z, 3);
        assert!(ashore.x > 5.0 && ashore.y == 20.0, "{ashore}");
    }

    proptest! {
        #![proptest_config(seeded(48))]

        #[test]
        fn no_keys_speed_or_frame_time_get_out_of_a_box_one_block_thick(
            settings in crate::settings::tests::any_settings(), water in prop::option::of(0.0..30.0),
            frames in prop::collection::vec(([-1..=1, -1..=1, -1..=1], 0.0..6.3, 0.0..0.5), 1..40),
        ) {
            let is_solid = |cell: IVec3| (cell - IVec3::Y * 10).abs().max_element() == 4;
            let mut around = Surroundings { is_solid, water, settings: &settings.walk };
            let mut camera = Camera::look_at([0.0, 10.0, 0.0], [1.0, 9.0, 0.0]).unwrap();
            let mut walker = Walker::new(camera.eye, 0);
            for (direction, yaw, seconds) in frames {
                camera.yaw = yaw;
                let steering = Steering { direction: IVec3::from(direction).as_dvec3(), boost: true };
                walker.advance(&mut camera, steering, &mut around, seconds);
                let eye = camera.eye - DVec3::Y * 10.0;
                prop_assert!(eye.min_element() > -3.0 && eye.max_element() < 4.0, "{eye}");
            }
        }
    }
}
