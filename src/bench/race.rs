//! Times rival configurations in turns, so that whatever disturbs the machine hits them alike.

use std::collections::BTreeMap;

use super::Bench;
use super::quality::flown;
use super::scenes::Shot;
use crate::{Frame, FrameTimings, Renderer, Result};

/// Frames in which pipelines compile and histories fill.
const WARM_UP: usize = 8;
/// Radians a second, for an eye that cannot fly.
const TURN: f64 = 0.5;

/// The timed frames of one rival.
pub struct Laps(Vec<FrameTimings>);

impl Laps {
    pub fn frame_ms(&self) -> f64 {
        median(self.0.iter().map(|frame| frame.gpu_ms))
    }

    /// Unlike the median, this counts the frames in which chunks arrive.
    pub fn mean_ms(&self) -> f64 {
        self.0.iter().map(|frame| frame.gpu_ms).sum::<f64>() / self.0.len() as f64
    }

    /// This rival's frame time over that of `other`.
    pub fn over(&self, other: &Self) -> f64 {
        self.ratio(other, |frame| frame.gpu_ms)
    }

    pub fn pass_over(&self, other: &Self, name: &str) -> f64 {
        self.ratio(other, |frame| frame.pass_ms(name))
    }

    /// The time of one pass over that of another.
    pub fn pass_over_pass(&self, name: &str, other: &str) -> f64 {
        median(self.0.iter().map(|frame| frame.pass_ms(name) / frame.pass_ms(other)))
    }

    /// Frames of one turn are compared with each other, so a machine that drifts cancels out.
    fn ratio(&self, other: &Self, time: impl Fn(&FrameTimings) -> f64) -> f64 {
        median(self.0.iter().zip(&other.0).map(|(own, other)| time(own) / time(other)))
    }

    pub fn pass_ms(&self, name: &str) -> f64 {
        median(self.0.iter().map(|frame| frame.pass_ms(name)))
    }

    pub fn passes(&self) -> BTreeMap<String, f64> {
        let names = self.0[0].passes.iter().filter_map(|pass| pass.name.split('.').next());
        names.map(|name| (name.to_owned(), self.pass_ms(name))).collect()
    }
}

pub fn race<const N: usize>(bench: &Bench, rivals: [(&Shot, Frame); N]) -> Result<[Laps; N]> {
    let mut renderers =
        rivals.iter().map(|(shot, _)| bench.renderer(&shot.scene)).collect::<Result<Vec<_>>>()?;
    race_on(bench, &mut renderers, rivals)
}

/// Every frame is in motion, which is the costlier case.
pub fn race_on<const N: usize>(
    bench: &Bench,
    renderers: &mut [Renderer],
    rivals: [(&Shot, Frame); N],
) -> Result<[Laps; N]> {
    race_with(bench, renderers, rivals, |renderer, shot, frame, seconds| {
        let frame = under_way(shot.leeway, frame, seconds);
        shot.animate(seconds)?;
        renderer.load(&frame, |_, _| {})?;
        renderer.render(&frame)
    })
}

/// `draw` draws a rival's frame at a time in seconds.
pub fn race_with<const N: usize>(
    bench: &Bench,
    renderers: &mut [Renderer],
    rivals: [(&Shot, Frame); N],
    draw: impl Fn(&mut Renderer, &Shot, &Frame, f64) -> Result<()>,
) -> Result<[Laps; N]> {
    // A GPU needs a run of frames to reach its working clock.
    let burst = if bench.is_software() { 1 } else { 8 };
    for round in 0..WARM_UP + bench.rounds {
        for (renderer, (shot, frame)) in renderers.iter_mut().zip(&rivals) {
            // The cost of a rival that spares no rays does not depend on its history.
            if round + 2 < WARM_UP && !frame.settings.render.adaptive_rays {
                continue;
            }
            for step in 0..burst {
                draw(renderer, shot, frame, (round * burst + step) as f64 / 30.0)?;
            }
            renderer.finish()?;
        }
    }
    Ok(std::array::from_fn(|index| {
        let mut timings = renderers[index].take_timings();
        Laps(timings.split_off(timings.len() - bench.rounds * burst))
    }))
}

/// Flies to and fro sideways at the speed of the keys.
pub fn under_way(leeway: f64, frame: &Frame, seconds: f64) -> Frame {
    let mut frame = Frame { seconds, ..frame.clone() };
    if leeway == 0.0 {
        frame.camera.yaw += TURN * (seconds - 0.5);
        return frame;
    }
    let travelled = f64::from(frame.settings.controls.speed) * seconds;
    let aside = leeway - (travelled.rem_euclid(4.0 * leeway) - 2.0 * leeway).abs();
    flown(&frame, aside, 1.0)
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    percentile(values, 0.5)
}

pub fn percentile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}
