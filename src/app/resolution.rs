//! Dynamic resolution.
//!
//! It moves in steps, on the median of several frames, and rises only when the larger picture would
//! still fit the budget.

use glam::UVec2;

use crate::Frame;
use crate::settings::Settings;

/// How finely and how soon the resolution follows the load.
struct Gait {
    /// Each step down traces this share of the rows and columns of the one before.
    step: f64,
    /// A decision takes at least this many milliseconds of work.
    evidence_ms: f64,
}

/// On a GPU only `render.scale` changes, which costs nothing.
const GPU_GAIT: Gait = Gait { step: 0.98, evidence_ms: 60.0 };
/// On a CPU device the output's size changes too, which costs new render targets.
const CPU_GAIT: Gait = Gait { step: 0.84, evidence_ms: 300.0 };
/// The least that `render.scale` may be.
const MIN_SCALE: f64 = 0.1;
/// Frames at the old size are still in flight after a change, and the first new one is slow.
const STALE_FRAMES: usize = 3;
/// A decision takes at least this many frames.
const EVIDENCE_FRAMES: usize = 5;
/// The share of the budget that a change aims to fill.
const AIMED_LOAD: f64 = 0.88;
/// Above this share the resolution falls: presenting and the compositor need the rest.
const MOST_LOAD: f64 = 0.96;
/// What a CPU device aims for, and a GPU that is far too slow for its display.
const MODEST_FPS: f64 = 30.0;
/// The least share of the rows that is traced for the sake of the display's refresh rate.
const LEAST_FOR_REFRESH: f64 = 0.5;
/// Stands in for a refresh rate that the window system does not know.
const USUAL_REFRESH_RATE: f64 = 60.0;
/// On a CPU device, the output is at most this many times as high as what is traced. Passes at the
/// window's size would cost more than the tracing, so the presenter stretches the rest of the way.
const CPU_UPSCALING: f64 = 1.5;
/// A CPU device that is still slower than this at the fewest rows, in milliseconds, traces only
/// `SHARE_IN_MOTION` of them while the camera moves. Steering needs frames more than detail.
const TOO_SLOW_TO_STEER: f64 = 100.0;
const SHARE_IN_MOTION: f64 = 0.6;

pub struct Resolution {
    is_cpu: bool,
    gait: Gait,
    refresh_rate: f64,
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
            gait: if is_cpu { CPU_GAIT } else { GPU_GAIT },
            refresh_rate: USUAL_REFRESH_RATE,
            steps_down,
            times: Vec::new(),
            typical: f64::INFINITY,
            is_below_floor: false,
        }
    }

    /// Virtual displays report no rate, or one such as 0 or 1 Hz.
    pub fn set_refresh_rate(&mut self, millihertz: Option<u32>) {
        let hertz = millihertz.map(|it| f64::from(it) / 1e3).filter(|&hertz| hertz >= 20.0);
        self.refresh_rate = hertz.unwrap_or(USUAL_REFRESH_RATE);
    }

    /// The frame rate to aim for.
    pub fn target_fps(&self, settings: &Settings) -> f64 {
        match settings.window.target_fps {
            0 if self.is_cpu => MODEST_FPS,
            0 => self.refresh_rate,
            chosen => chosen.into(),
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
        self.steps_down = self.steps_down.min((floor / full).log(self.gait.step).ceil() as i32);
        let traced = (full * self.gait.step.powi(self.steps_down)).max(floor);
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
        if fresh.len() < EVIDENCE_FRAMES || fresh.iter().sum::<f64>() < self.gait.evidence_ms {
            return;
        }
        fresh.sort_by(f64::total_cmp);
        self.typical = fresh[fresh.len() / 2];
        self.times.clear();
        let mut steps_down = self.steps_down_for(self.target_fps(settings));
        if settings.window.target_fps == 0 {
            let most = LEAST_FOR_REFRESH.log(self.gait.step) as i32;
            steps_down = steps_down.min(most.max(self.steps_down_for(MODEST_FPS)));
        }
        self.steps_down = steps_down;
    }

    fn steps_down_for(&self, fps: f64) -> i32 {
        let load = self.typical * fps / 1000.0;
        // Time goes with the number of pixels, so with the square of the scale.
        let steps = (AIMED_LOAD / load).log(self.gait.step.powi(2)).ceil() as i32;
        let steps = if load > MOST_LOAD { steps } else { steps.min(0) };
        self.steps_down.saturating_add(steps).max(0)
    }
}

/// A window that spans several displays may be larger than any frame, which is then stretched.
pub fn drawable(size: UVec2, longest_side: u32) -> UVec2 {
    let size = size.as_dvec2();
    let by_area = (Frame::MAX_PIXELS as f64 / size.element_product()).sqrt();
    let share = by_area.min(f64::from(longest_side) / size.max_element()).min(1.0);
    (size * share).as_uvec2().max(UVec2::ONE)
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
    fn a_window_past_the_limits_of_a_frame_gets_the_largest_of_its_shape() {
        assert_eq!(drawable(WINDOW, 16_384), WINDOW);
        assert_eq!(drawable(UVec2::new(16_384, 8192), 16_384), UVec2::new(8192, 4096));
        assert_eq!(drawable(UVec2::new(32_768, 1), 16_384), UVec2::new(16_384, 1));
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

    /// The traced share of the rows and the time of each frame, on a device that takes `fixed_ms`
    /// and up to `full_ms` more, with a little noise and a hitch now and then.
    fn run(
        mut resolution: Resolution,
        settings: &Settings,
        fixed_ms: f64,
        full_ms: f64,
    ) -> Vec<(f64, f64)> {
        let frame = |number: u32| {
            let (size, scale) = resolution.choose(WINDOW, settings, false);
            let share = f64::from(size.y) * f64::from(scale) / f64::from(WINDOW.y);
            let time = fixed_ms + full_ms * share * share;
            let noise = 1.0 + 0.01 * f64::from(number).sin();
            let hitch = if number % 17 == 16 { 200.0 } else { 0.0 };
            resolution.observe(time * noise + hitch, settings);
            (share, time)
        };
        (0..3000).map(frame).collect()
    }

    fn gpu_at(hertz: u32) -> Resolution {
        let mut resolution = Resolution::new(false);
        resolution.set_refresh_rate(Some(1000 * hertz));
        resolution
    }

    #[test]
    fn the_target_is_the_users_or_else_the_refresh_rate_on_a_gpu() {
        let (mut settings, mut cpu) = (Settings::default(), Resolution::new(true));
        cpu.set_refresh_rate(Some(144_000));
        let all = [gpu_at(144), gpu_at(1), cpu];
        assert_eq!(all.each_ref().map(|it| it.target_fps(&settings)), [144.0, 60.0, 30.0]);
        settings.window.target_fps = 30;
        assert_eq!(all.each_ref().map(|it| it.target_fps(&settings)), [30.0; 3]);
    }

    #[test]
    fn a_gpu_meets_its_display_within_twenty_frames() {
        let frames = run(gpu_at(144), &Settings::default(), 0.5, 16.0);
        let budget = 1000.0 / 144.0;
        assert!(frames[20..].iter().all(|frame| (0.8 * budget..budget).contains(&frame.1)));
    }

    #[test]
    fn a_fast_display_alone_costs_at_most_half_of_the_rows() {
        let mut settings = Settings::default();
        let settled = |settings: &_, full_ms| run(gpu_at(240), settings, 1.0, full_ms)[2999];
        assert!((0.5..0.52).contains(&settled(&settings, 60.0).0));
        assert!((26.0..33.3).contains(&settled(&settings, 400.0).1));
        settings.window.target_fps = 240;
        assert!(settled(&settings, 60.0).1 < 1000.0 / 240.0);
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn it_settles_within_the_budget_without_wasting_much(
            full_ms in 1.0..800.0,
            fixed_ms in 0.0..10.0,
            is_cpu: bool,
        ) {
            let frames = run(Resolution::new(is_cpu), &Settings::default(), fixed_ms, full_ms);
            let (share, time) = frames[2999];
            let meets_display = !is_cpu && share > 0.51;
            let budget = 1000.0 / if meets_display { USUAL_REFRESH_RATE } else { MODEST_FPS };
            prop_assert!(frames[2000..].iter().all(|frame| frame.0 == share));
            prop_assert!(time <= budget);
            let is_held_at_half = !is_cpu && (0.5..0.51).contains(&share);
            let least_load = if is_cpu { 0.6 } else { 0.8 };
            prop_assert!(share == 1.0 || is_held_at_half || time > least_load * budget);
        }
    }
}
