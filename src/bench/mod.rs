//! The standard benchmark: speed as ratios within one run, and error against the reference.

pub mod error;
pub mod photographs;
pub mod quality;
mod race;
mod report;
pub mod scenes;
mod speed;
mod streaming;

use std::path::PathBuf;
use std::sync::Arc;

pub use report::Report;
use report::Row;

use crate::gpu::{Device, DeviceKind};
use crate::settings::{Change, choice};
use crate::{Preset, Renderer, Result, Scene, Settings};

choice! {
    /// The parts of the benchmark.
    Part {
        /// Frame times of the default preset and the baseline.
        Speed = "speed",
        /// Each ray pass beside one that shades nothing, and the two ways to trace.
        Rays = "rays",
        /// What a wide radius, many lamps and relief cost.
        Features = "features",
        /// Generation and meshing.
        World = "world",
        /// The frame thread and memory in a long flight.
        Streaming = "streaming",
        /// Error against the reference.
        Quality = "quality",
    }
}

/// One run.
pub struct Bench {
    pub device: Arc<Device>,
    /// Of the frames that are timed.
    pub size: [u32; 2],
    /// Turns that each rival takes.
    pub rounds: usize,
    pub reference_samples: u32,
    /// Where the pictures of the quality part go, and where its references are reused from.
    pub pictures: Option<PathBuf>,
    /// Applied to the default preset, to try other values.
    pub changes: Vec<Change>,
    /// Beginnings of the names of the scenes to use; empty for all.
    pub scenes: Vec<String>,
}

impl Bench {
    /// Runs `parts`, and tells `progress` which one starts.
    pub fn run(&self, parts: &[Part], mut progress: impl FnMut(Part)) -> Result<Report> {
        let mut report = Report::new(self.device.info(), self.size);
        for &part in parts {
            progress(part);
            let rows = match part {
                Part::Speed => speed::against_baseline(self),
                Part::Rays => speed::ray_passes(self),
                Part::Features => speed::features(self),
                Part::World => streaming::workers(self),
                Part::Streaming => streaming::flight(self),
                Part::Quality => quality::measure(self),
            };
            report.add(part.name(), rows?);
        }
        Ok(report)
    }

    fn settings(&self, preset: Preset) -> Settings {
        Settings::preset(preset).with(self.changes.iter().filter(|_| preset == Preset::Default))
    }

    fn renderer(&self, scene: &Scene) -> Result<Renderer> {
        Renderer::on_device(self.device.clone(), scene.clone())
    }

    fn wants(&self, shot: &scenes::Shot) -> bool {
        self.scenes.is_empty() || self.scenes.iter().any(|start| shot.name.starts_with(start))
    }

    fn is_software(&self) -> bool {
        self.device.info().kind == DeviceKind::Cpu
    }
}
