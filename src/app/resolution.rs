//! Dynamic resolution.
//!
//! A new resolution costs new render targets and their history, so it moves in coarse steps, on
//! the median of several frames, and rises only when the larger picture would still fit the budget.

use glam::UVec2;

use crate::settings::Settings;

/// Each step down traces this share of the rows and columns of the one before.
const STEP: f64 = 0.84;
/// The least that `render.scale` may be.
const MIN_SCALE: f64 = 0.1;
/// Frames at the old size are still in flight after a change, and the first new one is slow.
const STALE_FRAMES: usize = 3;
/// A decision takes at least this many frames and this many milliseconds of work.
const EVIDENCE: (usize, f64) = (5, 300.0);
/// The share of the budget that a change aims to fill.
const HEADROOM: f64 = 0.9;
/// On a CPU device, the output is at most this many times as high as what is traced. Passes at the
/// window's size would cost more than the tracing, so the presenter stretches the rest of the way.
const CPU_UPSCALING: f64 = 1.5;
/// A CPU device that is still slower than this at the fewest rows, in milliseconds, traces only
/// `SHARE_IN_MOTION` of them while the camera moves. Steering needs frames more than detail.
const TOO_SLOW_TO_STEER: f64 = 100.0;
const SHARE_IN_MOTION: f64 = 0.6;

pub struct Resolution {
    is_cpu: bool,
    steps_down: i32,
    times: Vec<f64>,
    /// The median time of the frames behind the last decision.
    typical: f64,
    is_below_floor: bool,
}

impl Resolution {
    /// A CPU device starts at the bottom, so that the first frames can be steered.
    pub fn new(is_cpu: bool) -> Self {
        let steps_down = if is_cpu { i32::MAX } else { 0 };
        Self {
            is_cpu,
            steps_down,
            times: Vec::new(),
            typical: f64::INFINITY,
            is_below_floor: false,
        }
    }

    /// The output size and the `render.scale` for a window of this size.
    pub fn choose(&mut self, window: UVec2, settings: &Settings, is_moving: bool) -> (UVec2, f32) {
        if !settings.window.dynamic_resolution {
            return (window, settings.render.scale);
        }
        let full = f64::from(settings.render.scale);
        let floor = f64::from(settings.window.min_rows) / f64::from(window.y);
        let floor = if self.is_cpu { floor } else { floor.max(MIN_SCALE) }.min(full);
        self.steps_down = self.steps_down.min((floor / full).log(STEP).ceil() as i32);
        let traced = (full * STEP.powi(self.steps_down)).max(floor);
        let is_too_slow = self.is_cpu && traced == floor && self.typical > TOO_SLOW_TO_STEER;
        self.is_below_floor = is_too_slow && is_moving;
        let traced = if self.is_below_floor { traced * SHARE_IN_MOTION } else { traced };
        let output = if self.is_cpu { (traced * CPU_UPSCALING).min(1.0) } else { 1.0 };
        let size = (window.as_dvec2() * output).round().as_uvec2().max(UVec2::ONE);
        (size, (traced / output).max(MIN_SCALE) as f32)
    }

    /// Takes the time of a finished frame into account.
    pub fn observe(&mut self, milliseconds: f64, settings: &Settings) {
        if self.is_below_floor {
            return self.times.clear();
        }
        self.times.push(milliseconds);
        let fresh = self.times.get_mut(STALE_FRAMES..).unwrap_or_default();
        if fresh.len() < EVIDENCE.0 || fresh.iter().sum::<f64>() < EVIDENCE.1 {
            return;
        }
        fresh.sort_by(f64::total_cmp);
        self.typical = fresh[fresh.len() / 2];
        let load = self.typical * f64::from(settings.window.target_fps) / 1000.0;
        // Time goes with the number of pixels, so with the square of the scale.
        let steps = (HEADROOM / load).log(STEP * STEP).ceil() as i32;
        if load > 1.0 || steps < 0 {
            self.steps_down = self.steps_down.saturating_add(steps).max(0);
        }
        self.times.clear();
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    const WINDOW: UVec2 = UVec2::new(1920, 1080);

    #[test]
    fn a_cpu_device_starts_at_the_fewest_rows_with_a_small_output() {
        let mut settings = Settings::default();
        let (size, scale) = Resolution::new(true).choose(WINDOW, &settings, false);
        assert_eq!((size.y as f32 * scale).round(), settings.window.min_rows as f32);
        assert!(size.y < WINDOW.y / 2);
        settings.window.dynamic_resolution = false;
        assert_eq!(Resolution::new(true).choose(WINDOW, &settings, false), (WINDOW, 1.0));
    }

    #[test]
    fn only_a_slow_cpu_device_gives_up_rows_in_motion() {
        let settings = Settings::default();
        for (is_cpu, time, shrinks) in
            [(true, 400.0, true), (true, 60.0, false), (false, 400.0, false)]
        {
            let mut resolution = Resolution::new(is_cpu);
            (0..100).for_each(|_| resolution.observe(time, &settings));
            let [resting, moving, again] = [false, true, false]
                .map(|is_moving| resolution.choose(WINDOW, &settings, is_moving));
            assert_eq!((moving != resting, again), (shrinks, resting));
        }
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn it_settles_within_the_budget_without_wasting_much(
            full_ms in 1.0..800.0,
            fixed_ms in 0.0..10.0,
            is_cpu: bool,
        ) {
            let (settings, mut resolution) = (Settings::default(), Resolution::new(is_cpu));
            let mut frame = |number: u32| {
                let (size, scale) = resolution.choose(WINDOW, &settings, false);
                let share = f64::from(size.y) * f64::from(scale) / f64::from(WINDOW.y);
                let time: f64 = fixed_ms + full_ms * share * share;
                let hitch = if number % 17 == 16 { 200.0 } else { 0.0 };
                resolution.observe(time + hitch, &settings);
                (share, time)
            };
            let frames: Vec<_> = (0..3000).map(&mut frame).collect();
            let (share, time) = frames[2999];
            let budget = 1000.0 / f64::from(settings.window.target_fps);
            prop_assert!(frames[2000..].iter().all(|frame| frame.0 == share));
            prop_assert!(time <= budget);
            prop_assert!(share == 1.0 || time > 0.6 * budget);
        }
    }
}
