//! Times rival configurations in turns, so that whatever disturbs the machine hits them alike.

use std::collections::BTreeMap;

use super::Bench;
use super::quality::flown;
use super::scenes::Shot;
use crate::{Frame, FrameTimings, Result};

/// Frames in which pipelines compile and histories fill.
const WARM_UP: usize = 8;

/// Blocks a second. Every timed frame is in motion, which is the costlier case.
const SPEED: f64 = 2.0;

/// The timed frames of one rival.
pub struct Laps(Vec<FrameTimings>);

impl Laps {
    pub fn frame_ms(&self) -> f64 {
        median(self.0.iter().map(|frame| frame.gpu_ms))
    }

    /// This rival's frame time over that of `other`.
    pub fn over(&self, other: &Self) -> f64 {
        self.ratio(other, |frame| frame.gpu_ms)
    }

    pub fn pass_over(&self, other: &Self, name: &str) -> f64 {
        self.ratio(other, |frame| frame.pass_ms(name))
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
    // A GPU needs a run of frames to reach its working clock.
    let burst = if bench.is_software() { 1 } else { 8 };
    let mut runners = Vec::new();
    for (shot, frame) in &rivals {
        runners.push((bench.renderer(&shot.scene)?, frame));
    }
    for round in 0..WARM_UP + bench.rounds {
        for (renderer, frame) in &mut runners {
            for step in 0..burst {
                let frame =
                    flown(frame, SPEED, (round * burst + step) as f64 / (30 * burst) as f64);
                renderer.load(&frame, |_, _| {})?;
                renderer.render(&frame)?;
            }
            renderer.finish()?;
        }
    }
    Ok(std::array::from_fn(|index| {
        Laps(runners[index].0.take_timings().split_off(WARM_UP * burst))
    }))
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    percentile(values, 0.5)
}

pub fn percentile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}
