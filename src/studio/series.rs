//! Pictures that each stand alone: the directions of a turntable, and the poses of an animation.

use std::ops::Range;

use super::framing::Turntable;
use super::lighting::turn_sky;
use crate::{Frame, Scene};

/// The frames of a turntable or an animation.
#[derive(Debug)]
pub struct Series {
    pub(super) directions: u32,
    order: Order,
}

#[derive(Debug)]
enum Order {
    /// Each of these poses from every direction.
    Rows(Range<u32>),
    /// This many frames, in which the poses follow the clock as the direction changes.
    Timed { count: u64, fps: f64 },
}

impl Series {
    /// Each of `poses` from as many `directions`, which go once round.
    pub fn poses(directions: u32, poses: Range<u32>) -> Self {
        Self { directions: directions.max(1), order: Order::Rows(poses) }
    }

    /// `count` frames in which the poses follow the clock, while each turns to the next of
    /// `directions`.
    pub fn timed(directions: u32, count: u64, fps: f64) -> Self {
        Self { directions: directions.max(1), order: Order::Timed { count, fps } }
    }

    /// What people call it.
    pub fn name(&self) -> &'static str {
        if self.directions > 1 { "turntable" } else { "animation" }
    }

    /// Of its frames.
    pub fn count(&self) -> u64 {
        match &self.order {
            Order::Rows(poses) => u64::from(self.directions) * poses.len() as u64,
            Order::Timed { count, .. } => *count,
        }
    }

    /// One frame, made from the first. The clock stands still, so that the last frame leads back to the first.
    pub fn frame(&self, number: u64, start: &Frame, table: &Turntable, scene: &Scene) -> Frame {
        let directions = u64::from(self.directions);
        let degrees = 360.0 * (number % directions) as f64 / directions as f64;
        let camera = Turntable { camera: start.camera, ..*table }.turned(degrees);
        let mut frame = Frame { camera, ..start.clone() };
        turn_sky(&mut frame.settings, -degrees);
        frame.settings.scene.pose = match &self.order {
            Order::Rows(poses) => poses.start + (number / directions) as u32,
            Order::Timed { fps, .. } => {
                scene.pose_at(&start.settings, start.seconds + number as f64 / fps)
            }
        };
        frame.settings.scene.pose_rate = 0.0;
        frame
    }
}
