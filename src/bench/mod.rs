//! The standard benchmark: speed as ratios within one run, and error against the reference.

pub mod anvil;
mod batch;
pub mod change;
pub mod cost;
mod entities;
pub mod error;
mod fight;
mod flight;
mod map;
mod minecraft;
pub mod moving;
pub mod photographs;
pub mod quality;
pub mod race;
mod report;
pub mod scenes;
pub mod smear;
mod speed;
mod streaming;
pub mod views;
mod world;

use std::path::PathBuf;
use std::sync::Arc;

pub use report::Report;
use report::Row;

use crate::gpu::{Device, DeviceKind};
use crate::settings::{Change, choice};
use crate::studio::write_png;
use crate::{Picture, Preset, Renderer, Result, Scene, Settings};

choice! {
    /// The parts of the benchmark.
    Part {
        /// Frame times of the default preset and the baseline.
        Speed = "speed",
        /// Each ray pass beside one that shades nothing, and the two ways to trace.
        Rays = "rays",
        /// Memory, traffic and barriers, which are the same on any device.
        Cost = "cost",
        /// Subsampling, the skybox, and a thousand moving instances.
        Shortcuts = "shortcuts",
        /// What the player and thirty skeletons add to a frame.
        Game = "game",
        /// What a wide radius, many lamps and relief cost.
        Features = "features",
        /// Generation and meshing.
        World = "world",
        /// The frame thread and memory in a long flight.
        Streaming = "streaming",
        /// Error against the reference.
        Quality = "quality",
        /// Error after edits, among hidden lamps, and in a fight of few frames.
        Change = "change",
        /// Error and time of the same frames in flight, as they are shown under the real sky.
        Views = "views",
        /// What 10,000 mobs add to a frame of a Minecraft world.
        Entities = "entities",
        /// Opening, streaming and drawing a Minecraft world that the benchmark writes.
        Minecraft = "minecraft",
        /// A large map of such a world, in tiles.
        Map = "map",
        /// Many models in one command.
        Batch = "batch",
    }
}

/// One run.
pub struct Bench {
    pub device: Arc<Device>,
    /// Of the frames that are timed.
    pub size: [u32; 2],
    /// The same for the parts whose figures depend on the size: speed, cost, shortcuts and game.
    pub large_size: [u32; 2],
    /// Turns that each rival takes.
    pub rounds: usize,
    pub reference_samples: u32,
    /// In blocks.
    pub map_side: u32,
    /// Where the pictures of the quality part go, and where its references are reused from.
    pub pictures: Option<PathBuf>,
    /// Applied to the default preset, to try other values. Rivals share those of the terrain.
    pub changes: Vec<Change>,
    /// Beginnings of the names of the scenes to use; empty for all.
    pub scenes: Vec<String>,
}

impl Bench {
    /// The device that `wanted` names, or the best one, for all renderers to share.
    pub fn open_device(wanted: Option<&str>) -> Result<Arc<Device>> {
        Device::headless(wanted, false)
    }

    /// Runs `parts`, and tells `progress` which one starts.
    pub fn run(&self, parts: &[Part], mut progress: impl FnMut(Part)) -> Result<Report> {
        let mut report = Report::new(self.device.info(), self.size, self.large_size);
        for &part in parts {
            progress(part);
            let rows = match part {
                Part::Speed => self.speed(),
                Part::Rays => speed::ray_passes(self),
                Part::Features => speed::features(self),
                Part::World => streaming::workers(self),
                Part::Streaming => streaming::flight(self),
                Part::Cost => cost::measure(self),
                Part::Shortcuts => speed::shortcuts(self),
                Part::Game => fight::measure(self),
                Part::Quality => self.quality(),
                Part::Change => self.change(),
                Part::Entities => entities::measure(self),
                Part::Views => views::measure(self),
                Part::Minecraft => minecraft::measure(self),
                Part::Map => map::measure(self),
                Part::Batch => batch::measure(self),
            };
            report.add(part.name(), rows?);
        }
        Ok(report)
    }

    fn settings(&self, preset: Preset) -> Settings {
        let applies =
            |it: &&Change| preset == Preset::Default || it.field.key.starts_with("terrain.");
        Settings::preset(preset).with(self.changes.iter().filter(applies))
    }

    fn renderer(&self, scene: &Scene) -> Result<Renderer> {
        Renderer::on_device(self.device.clone(), scene.clone())
    }

    fn wants(&self, shot: &scenes::Shot) -> bool {
        self.wants_name(shot.name)
    }

    fn wants_name(&self, name: &str) -> bool {
        self.scenes.is_empty() || self.scenes.iter().any(|start| name.starts_with(start))
    }

    /// Of the default preset over the baseline. A GPU's rays are cheaper beside its other passes.
    fn least_speed_up(&self) -> f64 {
        if self.is_software() { 10.0 } else { 7.0 }
    }

    fn speed(&self) -> Result<Vec<Row>> {
        let mut rows = speed::against_baseline(self)?;
        rows.extend(flight::measure(self)?);
        Ok(rows)
    }

    fn quality(&self) -> Result<Vec<Row>> {
        let mut rows = quality::measure(self)?;
        rows.extend(moving::measure(self)?);
        Ok(rows)
    }

    fn change(&self) -> Result<Vec<Row>> {
        let mut rows = change::measure(self)?;
        rows.extend(smear::measure(self)?);
        Ok(rows)
    }

    fn picture_path(&self, scene: &str, kind: &str) -> Option<PathBuf> {
        Some(self.pictures.as_ref()?.join(format!("{}-{kind}.png", file_name(scene))))
    }

    /// Writes pictures of these kinds, if a folder has been named for them.
    fn keep_pictures<const N: usize>(
        &self,
        scene: &str,
        pictures: [(&str, &Picture<u8>); N],
    ) -> Result<()> {
        let placed = pictures
            .into_iter()
            .filter_map(|(kind, it)| Some((self.picture_path(scene, kind)?, it)));
        placed.into_iter().try_for_each(|(path, picture)| write_png(&path, picture, "voxray bench"))
    }

    fn is_software(&self) -> bool {
        self.device.info().kind == DeviceKind::Cpu
    }
}

fn file_name(scene: &str) -> String {
    scene.replace(',', "").replace(' ', "-")
}
