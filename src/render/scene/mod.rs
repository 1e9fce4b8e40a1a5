//! A scene on the device: chunks and moving things under one TLAS, with materials and lamps.

mod chunks;
mod instances;
mod lamp_tree;
mod lamps;
mod land;
mod materials;
mod meshes;
mod movers;

use std::time::{Duration, Instant};

use glam::IVec3;

use self::chunks::Chunks;
use self::instances::Instances;
use self::lamps::Lamps;
use self::land::Land;
pub use self::materials::Contents;
use self::materials::Materials;
use self::movers::Movers;
use super::features::Features;
use super::{Frame, Stats};
use crate::gpu::{Bindings, DeviceInfo, DeviceKind, Executor, Graph};
use crate::world::{Streamer, TriangleOrder};
use crate::{Result, Scene};

/// The origin follows the eye in steps of this many blocks, a whole number of texture tiles.
const ORIGIN_STEP: f64 = 16.0;

/// What differs from the frame before.
pub struct SceneChange {
    /// The relative change of the light around the eye.
    pub light: f32,
    pub anything: bool,
}

pub struct ResidentScene {
    source: Scene,
    streamer: Streamer,
    materials: Materials,
    chunks: Chunks,
    movers: Movers,
    instances: Instances,
    lamps: Lamps,
    land: Land,
    origin: IVec3,
    loaded_reach: f32,
}

/// Only software drivers build a better hierarchy from triangles that come sorted.
pub fn triangle_order(device: &DeviceInfo) -> TriangleOrder {
    if device.kind == DeviceKind::Cpu { TriangleOrder::Spatial } else { TriangleOrder::AsFound }
}

impl ResidentScene {
    pub fn new(source: Scene, device: &DeviceInfo) -> Self {
        Self {
            streamer: Streamer::new(source.clone(), triangle_order(device)),
            materials: Materials::default(),
            chunks: Chunks::default(),
            movers: Movers::new(&source),
            instances: Instances::default(),
            lamps: Lamps::default(),
            land: Land::new(&source),
            origin: IVec3::ZERO,
            loaded_reach: 0.0,
            source,
        }
    }

    /// Waits for all chunks in range, and builds them in graphs of their own.
    pub fn load(
        &mut self,
        executor: &mut Executor,
        frame: &Frame,
        progress: &mut dyn FnMut(usize, usize),
    ) -> Result<()> {
        self.streamer.update(frame.camera.eye, &frame.settings);
        self.streamer.retry();
        let mut next = self.streamer.wait()?;
        while next.is_some() {
            let mut graph = executor.begin()?;
            self.chunks.take_in(&mut graph, frame, |has_room| {
                if !has_room {
                    return Ok(None);
                }
                let (done, total) = self.streamer.progress();
                progress(done, total);
                next.take().map_or_else(|| self.streamer.wait(), |event| Ok(Some(event)))
            })?;
            graph.submit()?;
            next = self.streamer.wait()?;
        }
        // Frames then trace the same structures, however the chunks fell into batches.
        if self.chunks.is_compacting() {
            executor.finish()?;
            let mut graph = executor.begin()?;
            self.chunks.compact(&mut graph);
            graph.submit()?;
        }
        self.land.load(frame)
    }

    /// Takes in what the workers have finished, for as long as the budget lasts.
    pub fn stream(&mut self, graph: &mut Graph, frame: &Frame) -> Result<()> {
        let budget = Duration::from_secs_f32(frame.settings.render.streaming_budget / 1e3);
        let deadline = Instant::now() + budget;
        self.streamer.update(frame.camera.eye, &frame.settings);
        // Uploading a level of the horizon takes a budget of its own.
        if self.land.stream(frame)? {
            return Ok(());
        }
        let mut first = true;
        self.chunks.take_in(graph, frame, |has_room| {
            let in_time = std::mem::take(&mut first) || Instant::now() < deadline;
            if in_time && has_room || self.streamer.is_amid_edit() {
                self.streamer.poll()
            } else {
                Ok(None)
            }
        })
    }

    /// Brings the TLAS and the tables up to date, and offers them to the frame's passes.
    pub fn bind(
        &mut self,
        graph: &mut Graph,
        frame: &Frame,
        features: Features,
    ) -> Result<(Bindings, SceneChange)> {
        self.origin = ((frame.camera.eye / ORIGIN_STEP).round() * ORIGIN_STEP).as_ivec3();
        let reach = || self.streamer.loaded_reach(frame.camera.eye, &frame.settings) as f32;
        self.loaded_reach = if features.horizon { reach() } else { 0.0 };
        let changes = self.chunks.take_changes();
        let mut shared = Bindings::default();
        self.materials.bind(graph, &self.source, &mut shared);
        let movers = self.movers.place(graph, frame, features.movers, self.origin)?;
        self.instances.bind(graph, frame, &self.chunks, &movers, self.origin, &mut shared);
        let mut light = changes.nearby;
        if changes.lamps {
            let (emitters, blocks) = (self.chunks.emitters(), self.materials.blocks());
            light += self.lamps.rebuild(emitters, blocks, frame.camera.eye);
        }
        self.lamps.bind(graph, self.origin, &mut shared);
        let land_changed = self.land.bind(graph, frame, self.origin, &mut shared);
        Ok((shared, SceneChange { light, anything: changes.anything || land_changed }))
    }

    /// Fails, once, if the source has for a chunk or in the far view.
    pub fn take_failure(&mut self) -> Result<()> {
        self.streamer.take_failure().and(self.land.take_failure())
    }

    pub fn source(&self) -> &Scene {
        &self.source
    }

    pub fn origin(&self) -> IVec3 {
        self.origin
    }

    pub fn contents(&self) -> Contents {
        Contents::of(&self.source)
    }

    pub fn lamp_root(&self) -> u32 {
        self.lamps.root()
    }

    /// The distance from the eye, on the map, within which no chunk is missing; 0 if there is no
    /// horizon to take over from there.
    pub fn loaded_reach(&self) -> f32 {
        self.loaded_reach
    }

    pub fn stats(&self) -> Stats {
        let (done, total) = self.streamer.progress();
        let parts = || self.chunks.parts().map(|(_, part)| part);
        Stats {
            chunks: self.chunks.count(),
            pending_chunks: total - done,
            triangles: parts().map(|part| u64::from(part.blas.primitives())).sum(),
            lamps: self.lamps.count(),
            geometry_bytes: parts().map(|part| part.blas.bytes() + part.triangles.size()).sum(),
            ..Stats::default()
        }
    }
}
