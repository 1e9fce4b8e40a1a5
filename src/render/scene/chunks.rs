//! The chunks that are on the device.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DVec2, DVec3, IVec2, IVec3, Vec3Swizzles};

use super::meshes::{self, Part, ResidentMesh};
use crate::cells::{Region, chunk_origin};
use crate::gpu::{Blas, Graph};
use crate::mesh::{ChunkMesh, Mesh, Pools, Quad};
use crate::render::request::Frame;
use crate::scene::instances::Entity;
use crate::stream::ChunkEvent;
use crate::{Result, Scene};

/// Bounds the time that one submission spends on builds, and their scratch memory.
const TRIANGLES_PER_BATCH: usize = 100_000;

struct Chunk {
    mesh: ResidentMesh,
    bounds: Option<Region>,
    emitters: Vec<Quad>,
    pools: Pools,
    entities: Vec<Entity>,
}

/// What has happened to the chunks since [`Chunks::take_changes`].
#[derive(Default)]
pub struct Changes {
    pub anything: bool,
    /// All have been dropped at once.
    pub is_cleared: bool,
    /// The corners of those whose glowing quads differ.
    pub relit: BTreeSet<[i32; 3]>,
    /// The box around each mesh that has come or gone, with its horizontal distance from the eye.
    /// One that has replaced another is not among them.
    pub arrivals: Vec<(f64, Region)>,
}

#[derive(Default)]
pub struct Chunks {
    /// By corner. The order is fixed, so the TLAS does not depend on which worker came first.
    all: BTreeMap<[i32; 3], Chunk>,
    changes: Changes,
    version: u64,
    is_compacting: bool,
}

impl Chunks {
    /// Applies events until `next` gives none, and then builds the new meshes. `next` is told
    /// whether the batch has room for more.
    pub fn take_in(
        &mut self,
        graph: &mut Graph,
        frame: &Frame,
        scene: &Scene,
        mut next: impl FnMut(bool) -> Result<Option<ChunkEvent>>,
    ) -> Result<()> {
        self.compact(graph);
        let mut batch = BTreeMap::new();
        let mut triangles = 0;
        while let Some(event) = next(triangles < TRIANGLES_PER_BATCH)? {
            match event {
                ChunkEvent::Loaded(ChunkMesh { origin, mesh }, entities) => {
                    triangles += meshes::triangle_count(&mesh);
                    let chunk = Chunk {
                        mesh: ResidentMesh::new(graph, &mesh)?,
                        bounds: bounds(origin, &mesh),
                        emitters: mesh.emitters.clone(),
                        pools: mesh.pools.clone(),
                        entities,
                    };
                    self.replace(origin, Some(chunk), frame);
                    batch.insert(origin.to_array(), mesh);
                }
                ChunkEvent::Dropped(origin) => self.replace(origin, None, frame),
                ChunkEvent::Cleared => {
                    let changes =
                        Changes { anything: true, is_cleared: true, ..Changes::default() };
                    *self = Self { changes, version: self.version + 1, ..Self::default() };
                }
            }
        }
        // The table is read last, because the source may add to it.
        let blocks = scene.blocks();
        let survivor = |(corner, mesh)| Some((&self.all.get(corner)?.mesh, mesh, &blocks[..]));
        meshes::build(graph, batch.iter().filter_map(survivor));
        if !batch.is_empty() {
            graph.measure_blases("blas", self.blases());
            self.is_compacting = true;
        }
        Ok(())
    }

    /// Compacts the BLASes of batches that the device has finished.
    pub fn compact(&mut self, graph: &mut Graph) {
        if self.is_compacting {
            self.version += u64::from(graph.compact_blases("blas", self.blases()));
            let is_compacting = self.blases().any(|blas| blas.awaits_compaction());
            self.is_compacting = is_compacting;
        }
    }

    pub fn is_compacting(&self) -> bool {
        self.is_compacting
    }

    fn blases(&mut self) -> impl Iterator<Item = &mut Blas> {
        self.all.values_mut().flat_map(|chunk| &mut chunk.mesh.parts).map(|part| &mut part.blas)
    }

    fn replace(&mut self, corner: IVec3, chunk: Option<Chunk>, frame: &Frame) {
        let key = corner.to_array();
        let old = match chunk {
            Some(chunk) => self.all.insert(key, chunk),
            None => self.all.remove(&key),
        };
        if old.as_ref().map_or(&[][..], |chunk| &chunk.emitters) != self.emitters(corner) {
            self.changes.relit.insert(key);
        }
        if let (Some(chunk), None) | (None, Some(chunk)) = (old.as_ref(), self.all.get(&key)) {
            let width = frame.settings.world.chunk_width;
            let distance = distance_to_square(frame.camera.eye.xz(), corner.xz(), width);
            self.changes.arrivals.extend(chunk.bounds.map(|bounds| (distance, bounds)));
        }
        self.changes.anything = true;
        self.version += 1;
    }

    pub fn take_changes(&mut self) -> Changes {
        std::mem::take(&mut self.changes)
    }

    /// Differs whenever the set of meshes does, or a BLAS has moved.
    pub fn version(&self) -> u64 {
        self.version
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// The parts of all meshes, with the corners of their chunks.
    pub fn parts(&self) -> impl Iterator<Item = (IVec3, &Part)> {
        self.all.iter().flat_map(|(corner, chunk)| {
            chunk.mesh.parts.iter().map(|part| (IVec3::from(*corner), part))
        })
    }

    pub fn entities(&self) -> impl Iterator<Item = &Entity> {
        self.all.values().flat_map(|chunk| &chunk.entities)
    }

    /// The height of the surface of the cells of water that a point is in.
    pub fn water_over(&self, point: DVec3, width: u32) -> Option<f64> {
        let corner = chunk_origin(point.floor().as_ivec3(), width as i32);
        let pools = &self.all.get(&corner.to_array())?.pools;
        let height = pools.surface_over((point - corner.as_dvec3()).as_vec3())?;
        Some(f64::from(corner.y) + f64::from(height))
    }

    /// The glowing quads of one chunk.
    pub fn emitters(&self, corner: IVec3) -> &[Quad] {
        self.all.get(&corner.to_array()).map_or(&[], |chunk| &chunk.emitters)
    }
}

/// The cells of a mesh's faces, with a margin for facets that lean out of theirs.
fn bounds(corner: IVec3, mesh: &Mesh) -> Option<Region> {
    let boxes = mesh.triangles().chain(&mesh.water).map(|triangle| triangle.quad().bounds());
    let [low, high] = boxes.reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])])?;
    Some(Region::between(corner + low.as_ivec3() - 1, corner + high.as_ivec3()))
}

/// The horizontal distance from a point to a chunk.
pub fn distance_to_square(point: DVec2, corner: IVec2, width: u32) -> f64 {
    let corner = corner.as_dvec2();
    point.distance(point.clamp(corner, corner + f64::from(width)))
}
