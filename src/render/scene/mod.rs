//! A scene on the device: chunks and moving things under one TLAS, with materials and lamps.

mod boxes;
mod chunks;
mod lamp_tree;
mod lamps;
mod land;
mod materials;
mod meshes;
mod paints;
mod poses;
mod sea;
mod shapes;
mod sprites;
mod tlas;

use std::time::{Duration, Instant};

use glam::{IVec3, Vec3};

use self::boxes::few_boxes;
use self::chunks::Chunks;
use self::lamps::{LampChange, Lamps};
use self::land::Land;
use self::materials::Materials;
use self::poses::{Movement, Poses};
use self::sea::Sea;
use self::shapes::Shapes;
use self::tlas::{Sources, Tlas};
use super::contents::Contents;
use super::context::Boxes;
use super::features::Features;
use super::light_change::SceneChange;
use super::request::Frame;
use super::stats::Stats;
use crate::cells::{Offer, Region};
use crate::gpu::{Bindings, DeviceInfo, DeviceKind, Executor, Graph};
use crate::mesh::TriangleOrder;
use crate::scene::instances::{Instance, MAX_INSTANCES};
use crate::scene::{Life, meadow};
use crate::stream::Streamer;
use crate::{Result, Scene, Settings};

/// The origin follows the eye in steps of this many blocks, a whole number of texture tiles.
const ORIGIN_STEP: f64 = 16.0;

/// As the eye moves, chunks arrive about where the horizon starts. Within this distance of it they
/// do not count as a change in view.
const ARRIVAL_MARGIN: f64 = 16.0;

/// Around edited cells, neighbours change their shapes and contact shade comes or goes.
const EDIT_MARGIN: i32 = 2;

/// The scene as the passes of a frame see it.
pub struct Bound {
    pub bindings: Bindings,
    pub boxes: Boxes,
    pub origin: IVec3,
    /// The horizontal distance from the eye within which no chunk is missing; 0 if there is no
    /// horizon to take over from there.
    pub loaded_reach: f32,
    pub lamp_root: u32,
    pub lamp_anchor: Vec3,
    pub offer: Offer,
    pub water_over_eye: Option<f64>,
}

pub struct ResidentScene {
    source: Scene,
    streamer: Streamer,
    materials: Materials,
    chunks: Chunks,
    contents: Contents,
    life: Life,
    shapes: Shapes,
    poses: Poses,
    tlas: Tlas,
    lamps: Lamps,
    land: Land,
    /// Only for a source that floods all air below the sea level.
    sea: Option<Sea>,
    loaded_reach: f32,
    /// The boxes around the cells in view that have come, gone or changed.
    changed_regions: Vec<Region>,
    water_over_eye: Option<f64>,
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
            contents: Contents::of(&source),
            life: Life::new(source.clone()),
            shapes: Shapes::default(),
            poses: Poses::default(),
            tlas: Tlas::new(triangle_order(device)),
            lamps: Lamps::default(),
            land: Land::new(&source),
            sea: None,
            loaded_reach: 0.0,
            changed_regions: Vec::new(),
            water_over_eye: None,
            source,
        }
    }

    /// Tells the streamer what `frame` needs.
    fn follow(&mut self, frame: &Frame) {
        let sight = frame.loading_sight(self.source.offer());
        self.streamer.update(frame.camera.eye, sight, &frame.settings);
    }

    /// Waits for all chunks in range, and builds them in graphs of their own.
    pub fn load(
        &mut self,
        executor: &mut Executor,
        frame: &Frame,
        progress: &mut dyn FnMut(usize, usize),
    ) -> Result<()> {
        self.follow(frame);
        self.streamer.retry();
        let mut next = self.streamer.wait()?;
        while next.is_some() {
            let mut graph = executor.begin()?;
            self.chunks.take_in(&mut graph, frame, &self.source, |has_room| {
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
        // The last frame's views may be read before the next frame, and must know the new blocks.
        self.materials.update(&self.source, &frame.settings);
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
        self.follow(frame);
        // Uploading a level of the horizon uses up the frame's budget.
        if self.land.stream(frame)? {
            return Ok(());
        }
        let mut first = true;
        self.chunks.take_in(graph, frame, &self.source, |has_room| {
            let in_time = std::mem::take(&mut first) || Instant::now() < deadline;
            if in_time && has_room || self.streamer.is_amid_edit() {
                self.streamer.poll()
            } else {
                Ok(None)
            }
        })
    }

    /// Takes the scene's blocks and instances as they are now. Returns the features that the frame
    /// needs, and what has changed since the last call.
    pub fn advance(&mut self, graph: &mut Graph, frame: &Frame) -> Result<(Features, SceneChange)> {
        let (settings, eye) = (&frame.settings, frame.camera.eye);
        let mut instances = self.source.instances();
        instances.extend(self.entities(frame));
        self.contents = self.contents.with(&self.source, settings, &instances);
        let features = Features::new(settings, self.contents);
        if features.life {
            instances.extend(self.life.instances(eye, frame.seconds, settings));
        }
        if features.meadow {
            instances.extend(meadow::plants(self.contents.offer));
        }
        match (self.contents.offer.water, &self.sea) {
            (true, None) => self.sea = Some(Sea::new(graph)?),
            (true, Some(_)) => {}
            (false, _) => self.sea = None,
        }
        self.materials.update(&self.source, settings);
        let (posed, is_at_rest) = (self.poses.version(), self.poses.rest_as(&instances));
        self.shapes.take_in(graph, if is_at_rest { &[] } else { &instances })?;
        let movement = match is_at_rest {
            true => Movement::default(),
            false => self.poses.advance(instances, &self.shapes),
        };
        let chunks = self.chunks.take_changes();
        if chunks.is_cleared {
            self.lamps = Lamps::default();
        }
        let is_relit = self.lamps.replace(chunks.relit, &self.chunks, self.materials.blocks(), eye)
            || chunks.is_cleared;
        let lamps = match is_relit || posed != self.poses.version() {
            true => self.lamps.join(&self.poses, &self.shapes, is_relit),
            false => LampChange::default(),
        };
        let reach = || self.streamer.loaded_reach(eye, settings) as f32;
        self.loaded_reach = if features.horizon { reach() } else { 0.0 };
        // View rays do not reach the chunks beyond the start of the horizon.
        let has_ring = features.horizon && !frame.is_orthographic();
        let is_in_view =
            |distance| !has_ring || distance < f64::from(self.loaded_reach) - ARRIVAL_MARGIN;
        let arrivals = chunks.arrivals.iter().filter(|(distance, _)| is_in_view(*distance));
        let edits = self.streamer.take_edited_cells();
        let is_edited = !edits.is_empty() || lamps.have_come_or_gone;
        let edits = edits.into_iter().map(|cells| cells.grown(IVec3::splat(EDIT_MARGIN)));
        self.changed_regions =
            few_boxes(arrivals.map(|(_, region)| *region).chain(edits).collect());
        let (done, total) = self.streamer.progress();
        let water = features.water.then(|| self.find_water_over_eye(frame)).flatten();
        let was_dry = std::mem::replace(&mut self.water_over_eye, water).is_none();
        let change = SceneChange {
            eye_crosses_water: was_dry != water.is_none(),
            is_cleared: chunks.is_cleared,
            is_edited,
            lamps_move: lamps.have_moved,
            anything: chunks.anything || movement.anything || self.land.has_new_levels(),
            cells_change: !self.changed_regions.is_empty(),
            is_loading: chunks.anything || done < total,
            instances_move: movement.anything,
            has_abrupt_instance: movement.has_abrupt_instance,
        };
        Ok((features, change))
    }

    fn entities(&self, frame: &Frame) -> impl Iterator<Item = Instance> {
        let most = if frame.settings.scene.entities { MAX_INSTANCES } else { 0 };
        let forward = frame.camera.forward();
        self.chunks.entities().take(most).map(move |entity| entity.seen_along(forward))
    }

    fn find_water_over_eye(&self, frame: &Frame) -> Option<f64> {
        let (eye, offer) = (frame.camera.eye, self.contents.offer);
        let sea =
            Some(offer.water_height(&frame.settings)).filter(|sea| offer.water && eye.y < *sea);
        sea.or_else(|| self.chunks.water_over(eye, frame.settings.world.chunk_width))
    }

    /// Brings the TLAS and the tables up to date, and offers them to passes.
    pub fn bind(&mut self, graph: &mut Graph, frame: &Frame) -> Bound {
        let origin = ((frame.camera.eye / ORIGIN_STEP).round() * ORIGIN_STEP).as_ivec3();
        let mut bindings = Bindings::default();
        self.materials.bind(graph, &self.shapes, self.contents.textures, &mut bindings);
        let (lamp_root, lamp_anchor) = self.lamps.bind(graph, origin, &mut bindings);
        self.land.bind(graph, frame, origin, &mut bindings);
        let sources = Sources {
            chunks: &self.chunks,
            sea: self.sea.as_ref().map(|sea| (sea, self.contents.offer.sea_level(&frame.settings))),
            poses: &self.poses,
            shapes: &self.shapes,
            first_shape_block: self.materials.first_shape_block(),
            origin,
        };
        self.tlas.bind(graph, frame, &sources, &mut bindings);
        let boxes = boxes::upload(graph, &sources, &self.changed_regions, frame);
        Bound {
            bindings,
            boxes,
            origin,
            loaded_reach: self.loaded_reach,
            lamp_root,
            lamp_anchor,
            offer: self.contents.offer,
            water_over_eye: self.water_over_eye,
        }
    }

    /// The next frame treats all instances as standing still.
    pub fn forget_motion(&mut self) {
        self.poses.forget_motion();
    }

    /// Fails, once, if the source has failed for a chunk or in the far view.
    pub fn take_failure(&mut self) -> Result<()> {
        self.streamer.take_failure().and(self.land.take_failure())
    }

    pub fn source(&self) -> &Scene {
        &self.source
    }

    /// The contents as the next frame will find them.
    pub fn contents(&self, settings: &Settings) -> Contents {
        self.contents.with(&self.source, settings, &self.source.instances())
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
