//! Keeps the chunks around the eye or in its sight loaded, and the far view beyond them.

mod estimate;
mod factory;
mod horizon;
mod reach;
mod remesh;
mod scope;
mod sight;
#[cfg(test)]
mod tests;
pub mod workers;

use std::collections::{HashSet, VecDeque};
use std::sync::Arc;

use glam::{DVec3, IVec3, Vec3Swizzles};

pub use self::estimate::triangles_beyond;
use self::factory::{Factory, Inputs, Product};
pub use self::horizon::{HORIZON_CELLS, HORIZON_TEXELS, Horizon, HorizonLevel, NO_LAND};
use self::reach::Reach;
use self::remesh::Remeshing;
use self::scope::Scope;
pub use self::sight::Sight;
use crate::cells::{CHUNK_HEIGHT, Region, chunk_size};
use crate::mesh::{ChunkMesh, TriangleOrder};
use crate::scene::Scene;
use crate::scene::instances::Entity;
use crate::settings::Settings;
use crate::stream::workers::{Patience, Priority, Task, Workers};
use crate::{Error, Result};

/// The most chunks that may be with the workers or finished but not yet delivered.
const MAX_IN_FLIGHT: usize = 48;
/// A chunk stays this far beyond the radius, so that pacing to and fro does not reload it.
const SLACK: i64 = 16;

/// A change to the set of loaded chunks.
#[derive(Debug)]
pub enum ChunkEvent {
    /// Replaces any chunk at the same origin. The mesh may be empty.
    Loaded(ChunkMesh, Vec<Entity>),
    Dropped(IVec3),
    /// The world or the way it is meshed has changed: forget every chunk.
    Cleared,
}

/// Turns edits and the movement of the eye into [`ChunkEvent`]s. Only [`Streamer::wait`] blocks.
pub struct Streamer {
    scene: Scene,
    order: TriangleOrder,
    workers: Workers,
    factory: Option<Arc<Factory>>,
    /// `None` for a scene that is loaded whole.
    scope: Option<Scope>,
    /// Wanted chunks that no worker has been asked for, with the nearest last.
    missing: Vec<IVec3>,
    in_flight: VecDeque<(IVec3, Task<Product>)>,
    loaded: HashSet<IVec3>,
    remeshing: Remeshing,
    /// Loaded chunks that are to be dropped.
    leaving: Vec<IVec3>,
    /// Loaded chunks that are out of reach, but within the slack.
    lingering: Vec<IVec3>,
    /// Loaded chunks that are empty because the source failed.
    failed: HashSet<IVec3>,
    /// The first failure that nobody has been told of, and how many have followed it.
    untold: Option<(Error, usize)>,
    cleared: bool,
    wanted: usize,
    known_changes: usize,
}

impl Streamer {
    pub fn new(scene: Scene, order: TriangleOrder) -> Self {
        Self::with_workers(scene, order, Workers::shared())
    }

    pub(crate) fn with_workers(scene: Scene, order: TriangleOrder, workers: Workers) -> Self {
        Self {
            scene,
            order,
            workers,
            factory: None,
            scope: None,
            missing: Vec::new(),
            in_flight: VecDeque::new(),
            loaded: HashSet::new(),
            remeshing: Remeshing::default(),
            leaving: Vec::new(),
            lingering: Vec::new(),
            failed: HashSet::new(),
            untold: None,
            cleared: false,
            wanted: 0,
            known_changes: 0,
        }
    }

    /// Says where the eye is now. Work that it has left behind is cancelled. With a `sight`, that
    /// decides what is loaded, in place of the distance from the eye.
    pub fn update(&mut self, eye: DVec3, sight: Option<Sight>, settings: &Settings) {
        let width = if settings.world.chunk_width == 16 { 16 } else { 32 };
        let (recipe, merge) = (self.scene.ground.recipe(settings), settings.world.merge_faces);
        let staged = self.scene.offer_under(settings);
        let flood = staged.water.then(|| staged.sea_level(settings));
        let (cut, walls) = (settings.scene.cut(), self.scene.cut);
        let inputs = Inputs { recipe, width, merge, order: self.order, cut, flood, walls };
        let (offer, radius) = (self.scene.offer(), 16 * i64::from(settings.world.radius));
        let around = || Scope::Around(Reach::new(eye, radius, width, offer.bounds));
        let scope = sight.map(Scope::InSight).or((!offer.whole).then(around));
        let is_whole_again = scope.is_none() && self.scope.is_some();
        if is_whole_again || self.factory.as_ref().is_none_or(|factory| factory.inputs != inputs) {
            self.restart(inputs, eye, settings);
        }
        self.take_up_edits(settings);
        self.take_up_changes();
        if let Some(scope) = scope {
            self.follow(scope, eye);
        }
        self.dispatch();
    }

    /// Asks the source again for the loaded chunks that it has failed to give.
    pub fn retry(&mut self) {
        let Some(factory) = &self.factory else { return };
        let start = |origin| self.workers.start(Priority::Chunk, factory.clone().job(origin));
        let is_wanted = |&origin: &IVec3| self.scope.is_none_or(|scope| scope.covers(origin, 0));
        let mut failed: Vec<_> = self.failed.iter().copied().filter(is_wanted).collect();
        failed.sort_unstable_by_key(IVec3::to_array);
        let size = chunk_size(factory.inputs.width);
        for origin in failed {
            self.remeshing.add(vec![start(origin)], vec![Region::sized(origin, size)]);
        }
    }

    /// Fails, once, if the source has for any chunk that was delivered since the last call.
    pub fn take_failure(&mut self) -> Result<()> {
        match self.untold.take() {
            None => Ok(()),
            Some((error, 0)) => Err(error),
            Some((error, more)) => {
                Err(Error::new(error.kind(), format!("{error} (and at {more} more)")))
            }
        }
    }

    /// The boxes of the cells that differ in the chunks that have been delivered anew since the last
    /// call.
    pub fn take_edited_cells(&mut self) -> Vec<Region> {
        std::mem::take(&mut self.remeshing.delivered)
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

    /// The distance on the map from `eye` to the nearest chunk that is yet to come, up to the radius.
    /// In a sight, it is measured along the camera's heading.
    pub fn loaded_reach(&self, eye: DVec3, settings: &Settings) -> f64 {
        let pending = self.missing.iter().chain(self.in_flight.iter().map(|(origin, _)| origin));
        if let Some(Scope::InSight(sight)) = &self.scope {
            return sight.loaded_reach(pending.copied());
        }
        let distance = |origin: &IVec3| {
            let corner = origin.xz().as_dvec2();
            eye.xz()
                .distance(eye.xz().clamp(corner, corner + f64::from(settings.world.chunk_width)))
        };
        pending.map(distance).fold(16.0 * f64::from(settings.world.radius), f64::min)
    }

    fn restart(&mut self, inputs: Inputs, eye: DVec3, settings: &Settings) {
        let (width, cells) = (inputs.width, self.scene.edited(settings));
        cells.ground.changes(&mut self.known_changes);
        let anew = Self::with_workers(self.scene.clone(), self.order, self.workers.clone());
        *self = Self { cleared: self.factory.is_some(), known_changes: self.known_changes, ..anew };
        if cells.ground.offer.whole {
            match cells.chunks(width) {
                Ok(origins) => self.plan(origins, eye, width),
                Err(error) => self.untold = Some((error, 0)),
            }
        }
        let extras = self.scene.ground.under(settings).extras;
        self.factory = Some(Arc::new(Factory { inputs, cells, extras }));
    }

    /// Meshes what edits have touched, and restarts unfinished work that they have outdated.
    fn take_up_edits(&mut self, settings: &Settings) {
        let edits = self.scene.edits();
        let Some(old) = self.factory.take_if(|old| !Arc::ptr_eq(&old.cells.edits, &edits)) else {
            return;
        };
        let (inputs, extras) = (old.inputs.clone(), old.extras.clone());
        let factory = Factory { inputs, cells: self.scene.edited(settings), extras };
        let factory = self.factory.insert(Arc::new(factory)).clone();
        let (edits, width) = (&factory.cells.edits, old.inputs.width);
        let changed = edits.chunks_changed_since(&old.cells.edits, width);
        let in_flight = self.in_flight.iter().map(|(origin, _)| origin);
        let coming: HashSet<_> = self.missing.iter().chain(in_flight).copied().collect();
        // An edit where the source has nothing makes a new chunk.
        for &origin in changed.iter().filter(|origin| !coming.contains(origin)) {
            let is_built = edits.bricks_in(Region::sized(origin, chunk_size(width))).count() > 0;
            if is_built && self.scope.is_none_or(|scope| scope.covers(origin, 0)) {
                self.wanted += usize::from(self.loaded.insert(origin));
            }
        }
        let cells = edits.regions_changed_since(&old.cells.edits);
        self.remake(&factory, &changed, cells, Priority::Edit);
    }

    /// The same for what the source says has changed.
    fn take_up_changes(&mut self) {
        let Some(factory) = self.factory.clone() else { return };
        let changes = factory.cells.ground.changes(&mut self.known_changes);
        if changes.is_empty() {
            return;
        }
        let is_touched = |origin: &IVec3| {
            let reach = Region::sized(*origin, chunk_size(factory.inputs.width)).grown(IVec3::ONE);
            changes.iter().any(|change| change.shared_with(reach).is_some())
        };
        let begun = self.loaded.iter().chain(self.in_flight.iter().map(|(origin, _)| origin));
        let mut changed: Vec<_> = begun.copied().filter(is_touched).collect();
        changed.sort_unstable_by_key(IVec3::to_array);
        self.remake(&factory, &changed, changes, Priority::Chunk);
    }

    /// `cells` are the boxes that differ in the `changed` chunks.
    fn remake(
        &mut self,
        factory: &Arc<Factory>,
        changed: &[IVec3],
        cells: Vec<Region>,
        priority: Priority,
    ) {
        let start = |origin| self.workers.start(priority, factory.clone().job(origin));
        for (origin, task) in self.in_flight.iter_mut().filter(|it| changed.contains(&it.0)) {
            *task = start(*origin);
        }
        let loaded = changed.iter().copied().filter(|origin| self.loaded.contains(origin));
        self.remeshing.add(loaded.map(start).collect(), cells);
    }

    fn follow(&mut self, scope: Scope, eye: DVec3) {
        if self.scope.replace(scope) == Some(scope) {
            return;
        }
        let Some(factory) = self.factory.clone() else { return };
        let (offer, width) = (self.scene.offer(), factory.inputs.width);
        let mut origins = scope.chunks();
        let mut wanted: HashSet<_> = origins.iter().copied().collect();
        if offer.buildable.shared_with(offer.bounds) != Some(offer.buildable) {
            let built = factory.cells.edits.chunks(width);
            origins.extend(built.filter(|&at| scope.covers(at, 0) && wanted.insert(at)));
        }
        self.in_flight.retain(|(origin, _)| wanted.contains(origin));
        let mut strays: Vec<_> = self.loaded.difference(&wanted).copied().collect();
        strays.sort_unstable_by_key(IVec3::to_array);
        // One that is in reach had only edits, which are undone.
        (self.lingering, self.leaving) =
            strays.into_iter().partition(|&at| scope.covers(at, SLACK) && !scope.covers(at, 0));
        self.plan(origins, scope.centre().with_y(eye.y), width);
    }

    /// Makes `origins` the wanted chunks.
    fn plan(&mut self, mut origins: Vec<IVec3>, eye: DVec3, width: i32) {
        self.wanted = origins.len();
        origins.retain(|origin| {
            !self.loaded.contains(origin) && self.in_flight.iter().all(|task| task.0 != *origin)
        });
        let distance = |origin: &IVec3| {
            let low = origin.as_dvec3();
            let middle = low + f64::from(width / 2);
            eye.distance_squared(middle.with_y(eye.y.clamp(low.y, low.y + f64::from(CHUNK_HEIGHT))))
        };
        origins.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
        self.missing = origins;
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
        // Nothing is dropped meanwhile, so a new mesh never brings back a dropped chunk.
        if self.remeshing.pending() > 0 {
            return Ok(self.remeshing.next(patience)?.map(|product| self.deliver(product)));
        }
        if let Some(origin) = self.leaving.pop() {
            self.loaded.remove(&origin);
            self.failed.remove(&origin);
            return Ok(Some(ChunkEvent::Dropped(origin)));
        }
        let Some(result) = self.in_flight.front().and_then(|(_, task)| task.take(patience)) else {
            return Ok(None);
        };
        self.in_flight.pop_front();
        self.dispatch();
        Ok(Some(self.deliver(result?)))
    }

    fn deliver(&mut self, Product { chunk, entities, failure }: Product) -> ChunkEvent {
        self.loaded.insert(chunk.origin);
        self.failed.remove(&chunk.origin);
        if let Some(error) = failure {
            self.failed.insert(chunk.origin);
            self.untold = Some(self.untold.take().map_or((error, 0), |(it, more)| (it, more + 1)));
        }
        ChunkEvent::Loaded(chunk, entities)
    }
}
