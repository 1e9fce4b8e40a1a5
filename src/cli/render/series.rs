//! Pictures that each stand alone: the directions of a turntable, and the poses of an animation.

use std::ops::Range;

use super::args::Args;
use super::output::Output;
use crate::render::{Frame, turn_sky};
use crate::studio::framing::Turntable;
use crate::{Error, Result, Scene};

#[derive(Debug)]
pub struct Series {
    pub directions: u32,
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
    /// `None` for one picture, and for real-time frames that `--frames` counts.
    pub fn new(args: &Args, scene: &Scene, rate: f32, output: &Output) -> Result<Option<Self>> {
        let (poses, directions) = (scene.poses(), args.turntable.unwrap_or(1));
        let timed = |count| Order::Timed { count, fps: args.fps };
        let order = if args.sheet {
            let Range { start, end } = args.poses.clone().unwrap_or(0..u64::MAX);
            if start >= poses.into() {
                return Err(Error::usage(format!(
                    "--poses starts at {start}, but the scene has {poses}, counted from 0"
                )));
            }
            Order::Rows(start as u32..end.min(poses.into()) as u32)
        } else if args.turntable.is_some() {
            timed(directions.into())
        } else if poses > 1 && rate == 0.0 && output.format.is_film() {
            Order::Rows(0..poses)
        } else if poses > 1 && rate > 0.0 && output.holds_frames() && args.frames.is_none() {
            timed((f64::from(poses) / f64::from(rate) * args.fps).round().max(1.0) as u64)
        } else {
            return Ok(None);
        };
        Ok(Some(Self { directions, order }))
    }

    pub fn name(&self) -> &'static str {
        if self.directions > 1 { "turntable" } else { "animation" }
    }

    pub fn count(&self) -> u64 {
        match &self.order {
            Order::Rows(poses) => u64::from(self.directions) * poses.len() as u64,
            Order::Timed { count, .. } => *count,
        }
    }

    /// The clock stands still, so that the last frame leads back to the first.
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
