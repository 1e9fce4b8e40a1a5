//! Keeps the chunks around the eye loaded.

mod remesh;
#[cfg(test)]
mod tests;

use std::{
    collections::{HashSet, VecDeque},
    sync::Arc,
};

use glam::{DVec3, I64Vec2, IVec2, IVec3, Vec3Swizzles};

use self::remesh::Remeshing;
use super::{
    edit::layer::Edits,
    mesh::{ChunkMesh, Mesher},
    scene::Scene,
    source::Source,
    terrain::Recipe,
    workers::{Patience, Priority, Task, Workers},
};
use crate::{Result, camera::MAX_COORDINATE, settings::Settings};

/// The most chunks that may be with the workers or finished but not yet delivered.
const MAX_IN_FLIGHT: usize = 48;
/// The plan is made for a square of eye positions this wide, and kept while the eye stays in it.
const PLAN_CELL: i32 = 8;
/// A chunk stays this far beyond the radius, so that pacing to and fro does not reload it.
const SLACK: i64 = 16;

/// A change to the set of loaded chunks.
#[derive(Debug)]
pub enum ChunkEvent {
    /// Replaces any chunk at the same origin. The mesh may be empty.
    Loaded(ChunkMesh),
    Dropped(IVec3),
    /// The world or the way it is meshed has changed: forget every chunk.
    Cleared,
}

/// The settings that a chunk's mesh depends on.
#[derive(Clone, PartialEq)]
struct Inputs {
    terrain: Option<Recipe>,
    width: i32,
    merge: bool,
}

/// Makes the mesh at any origin for one set of inputs and one state of the edits.
struct Factory {
    inputs: Inputs,
    edits: Arc<Edits>,
    source: Arc<dyn Source>,
    mesher: Mesher,
}

impl Factory {
    fn new(scene: &Scene, inputs: Inputs, settings: &Settings) -> Arc<Self> {
        let (edits, source) = (scene.edits(), scene.source(settings));
        Arc::new(Self { mesher: Mesher::new(scene.blocks(), inputs.merge), inputs, edits, source })
    }

    fn job(self: Arc<Self>, origin: IVec3) -> impl FnOnce() -> ChunkMesh + Send {
        move || {
            let volume = self.source.volume(origin, self.inputs.width);
            ChunkMesh { origin, mesh: self.mesher.mesh(&volume) }
        }
    }
}

/// The part of an endless world that should be loaded.
#[derive(Clone, Copy, PartialEq)]
struct Reach {
    /// The low corner of the square that the eye is in.
    corner: IVec2,
    radius: i64,
    chunk_width: i32,
}

impl Reach {
    /// Whether some eye in the square is within the radius, plus `slack`, of the chunk.
    fn covers(&self, origin: IVec3, slack: i64) -> bool {
        let offset = origin.xz().as_i64vec2() - self.corner.as_i64vec2();
        let gap = (offset - i64::from(PLAN_CELL)).max(-offset - i64::from(self.chunk_width));
        gap.max(I64Vec2::ZERO).length_squared() <= (self.radius + slack).pow(2)
    }

    fn chunks(&self) -> Vec<IVec3> {
        let centre = self.corner.div_euclid(IVec2::splat(self.chunk_width));
        let steps = self.radius as i32 / self.chunk_width + 2;
        (-steps..=steps)
            .flat_map(|z| (-steps..=steps).map(move |x| (centre + IVec2::new(x, z)).extend(0)))
            .map(|chunk| chunk.xzy() * self.chunk_width)
            .filter(|&origin| self.covers(origin, 0))
            .collect()
    }
}

/// Turns edits and the movement of the eye into [`ChunkEvent`]s. Only [`Streamer::wait`] blocks.
pub struct Streamer {
    scene: Scene,
    workers: Workers,
    factory: Option<Arc<Factory>>,
    /// `None` for a model, which is loaded whole.
    reach: Option<Reach>,
    /// Wanted chunks that no worker has been asked for, with the nearest last.
    missing: Vec<IVec3>,
    in_flight: VecDeque<(IVec3, Task<ChunkMesh>)>,
    loaded: HashSet<IVec3>,
    remeshing: Remeshing,
    /// Loaded chunks that are to be dropped.
    leaving: Vec<IVec3>,
    /// Loaded chunks that are out of reach, but within the slack.
    lingering: Vec<IVec3>,
    cleared: bool,
    wanted: usize,
}

impl Streamer {
    pub fn new(scene: Scene) -> Self {
        Self::with_workers(scene, Workers::shared())
    }

    pub(super) fn with_workers(scene: Scene, workers: Workers) -> Self {
        Self {
            scene,
            workers,
            factory: None,
            reach: None,
            missing: Vec::new(),
            in_flight: VecDeque::new(),
            loaded: HashSet::new(),
            remeshing: Remeshing::default(),
            leaving: Vec::new(),
            lingering: Vec::new(),
            cleared: false,
            wanted: 0,
        }
    }

    /// Says where the eye is now. Work that it has left behind is cancelled.
    pub fn update(&mut self, eye: DVec3, settings: &Settings) {
        let width = if settings.world.chunk_width == 16 { 16 } else { 32 };
        let terrain = self.scene.recipe(settings);
        let inputs = Inputs { terrain, width, merge: settings.world.merge_faces };
        if self.factory.as_ref().is_none_or(|factory| factory.inputs != inputs) {
            self.restart(inputs, eye, settings);
        }
        self.take_up_edits(settings);
        if self.scene.is_terrain() {
            let eye = eye.xz().map(|value| value.clamp(-MAX_COORDINATE, MAX_COORDINATE));
            let corner = eye.floor().as_ivec2() & -PLAN_CELL;
            let radius = 16 * i64::from(settings.world.radius);
            self.follow(Reach { corner, radius, chunk_width: width });
        }
        self.dispatch();
    }

    /// The next event, if one is ready. Edited chunks come first, and then the nearest.
    pub fn poll(&mut self) -> Result<Option<ChunkEvent>> {
        self.next(Patience::Poll)
    }

    /// The next event, or `None` once exactly the chunks in range are loaded.
    pub fn wait(&mut self) -> Result<Option<ChunkEvent>> {
        self.leaving.append(&mut self.lingering);
        self.next(Patience::Wait)
    }

    /// Whether stopping now would show part of an edit, and so a gap between two chunks.
    pub fn is_amid_edit(&self) -> bool {
        self.remeshing.is_half_delivered()
    }

    /// How many of the chunks in range have been delivered, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        let pending = self.missing.len() + self.in_flight.len() + self.remeshing.pending();
        (self.wanted.saturating_sub(pending), self.wanted)
    }

    fn restart(&mut self, inputs: Inputs, eye: DVec3, settings: &Settings) {
        let (width, factory) = (inputs.width, Factory::new(&self.scene, inputs, settings));
        let cleared = self.factory.is_some();
        *self = Self { cleared, ..Self::with_workers(self.scene.clone(), self.workers.clone()) };
        self.missing = factory.source.chunks(width).unwrap_or_default();
        self.wanted = self.missing.len();
        self.sort_missing(eye, width);
        self.factory = Some(factory);
    }

    /// Meshes again what edits have touched, and restarts unfinished work that they have outdated.
    fn take_up_edits(&mut self, settings: &Settings) {
        let is_outdated = |old: &mut Arc<Factory>| !Arc::ptr_eq(&old.edits, &self.scene.edits());
        let Some(old) = self.factory.take_if(is_outdated) else { return };
        let factory = self.factory.insert(Factory::new(&self.scene, old.inputs.clone(), settings));
        let changed = factory.edits.chunks_changed_since(&old.edits, old.inputs.width);
        let start = |origin| self.workers.start(Priority::Edit, factory.clone().job(origin));
        let loaded = changed.iter().copied().filter(|origin| self.loaded.contains(origin));
        self.remeshing.add(loaded.map(start).collect());
        for (origin, task) in self.in_flight.iter_mut().filter(|(at, _)| changed.contains(at)) {
            *task = start(*origin);
        }
    }

    fn follow(&mut self, reach: Reach) {
        if self.reach.replace(reach) == Some(reach) {
            return;
        }
        self.in_flight.retain(|&(origin, _)| reach.covers(origin, 0));
        let mut strays: Vec<_> =
            self.loaded.iter().copied().filter(|&origin| !reach.covers(origin, 0)).collect();
        strays.sort_unstable_by_key(IVec3::to_array);
        (self.lingering, self.leaving) =
            strays.into_iter().partition(|&at| reach.covers(at, SLACK));

        self.missing = reach.chunks();
        self.wanted = self.missing.len();
        self.missing.retain(|origin| {
            !self.loaded.contains(origin) && self.in_flight.iter().all(|task| task.0 != *origin)
        });
        let centre = (reach.corner + PLAN_CELL / 2).extend(0).xzy();
        self.sort_missing(centre.as_dvec3(), reach.chunk_width);
    }

    fn sort_missing(&mut self, eye: DVec3, width: i32) {
        let corner = eye.xz() - f64::from(width / 2);
        let distance = |origin: &IVec3| origin.xz().as_dvec2().distance_squared(corner);
        self.missing.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
    }

    fn dispatch(&mut self) {
        while self.in_flight.len() < MAX_IN_FLIGHT
            && let Some(factory) = self.factory.clone()
            && let Some(origin) = self.missing.pop()
        {
            let task = self.workers.start(Priority::Chunk, factory.job(origin));
            self.in_flight.push_back((origin, task));
        }
    }

    fn next(&mut self, patience: Patience) -> Result<Option<ChunkEvent>> {
        if std::mem::take(&mut self.cleared) {
            return Ok(Some(ChunkEvent::Cleared));
        }
        // Nothing is dropped meanwhile, so a new mesh always has an old one to replace.
        if self.remeshing.pending() > 0 {
            return Ok(self.remeshing.next(patience)?.map(ChunkEvent::Loaded));
        }
        if let Some(origin) = self.leaving.pop() {
            self.loaded.remove(&origin);
            return Ok(Some(ChunkEvent::Dropped(origin)));
        }
        let Some(result) = self.in_flight.front().and_then(|(_, task)| task.take(patience)) else {
            return Ok(None);
        };
        self.in_flight.pop_front();
        self.dispatch();
        let chunk = result?;
        self.loaded.insert(chunk.origin);
        Ok(Some(ChunkEvent::Loaded(chunk)))
    }
}
