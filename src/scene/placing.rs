//! The instances of a scene, and a scene as a shape.

use glam::{DAffine3, DVec3};

use super::Scene;
use super::instances::{Instance, InstanceId, Shape};
use crate::mesh::{ChunkMesh, Mesher};
use crate::settings::Settings;
use crate::{Error, Result};

impl Scene {
    /// Puts `shape` into the scene, with its middle where `transform` takes the origin. The
    /// transform may turn, scale, shear and mirror. A shape that glows lights the scene.
    ///
    /// ```
    /// use voxray::glam::{DAffine3, DVec3};
    /// use voxray::{Block, Scene, Shape};
    ///
    /// let scene = Scene::empty();
    /// let ball = Shape::sphere(2.0, Block::metal([0.9; 3], 0.0))?;
    /// let id = scene.add_instance(&ball, DAffine3::from_translation(DVec3::Y * 2.0))?;
    /// scene.move_instance(id, DAffine3::from_translation(DVec3::Y * 3.0))?;
    /// assert!(scene.remove_instance(id));
    /// # Ok::<(), voxray::Error>(())
    /// ```
    pub fn add_instance(&self, shape: &Shape, transform: DAffine3) -> Result<InstanceId> {
        self.instances.lock().add(shape, transform)
    }

    /// Gives an instance a new transform. The next frame takes the difference as its motion.
    pub fn move_instance(&self, id: InstanceId, transform: DAffine3) -> Result<()> {
        self.instances.lock().place(id, transform)
    }

    /// Takes an instance out of the scene, and returns whether it was there.
    pub fn remove_instance(&self, id: InstanceId) -> bool {
        self.instances.lock().remove(id)
    }

    /// The instances that have been added, and those of a pose, as they stand now.
    pub(crate) fn instances(&self) -> Vec<Instance> {
        self.instances.lock().iter().cloned().chain(self.poses.instances()).collect()
    }
}

impl Shape {
    /// The voxels that a finite scene has now, one block wide each, around the middle of their box.
    pub fn voxels(scene: &Scene) -> Result<Self> {
        const CHUNK_WIDTH: i32 = 32;
        let cells = scene.edited(&Settings::default());
        let origins = cells.chunks(CHUNK_WIDTH).map_err(|cause| {
            Error::new(cause.kind(), format!("{cause}, so it cannot be a shape; use a model"))
        })?;
        let mesh = |origin| {
            let volume = cells.volume(origin, CHUNK_WIDTH)?;
            Ok(ChunkMesh { origin, mesh: Mesher::new(scene.blocks(), true).mesh(&volume) })
        };
        let mut chunks = origins.into_iter().map(mesh).collect::<Result<Vec<_>>>()?;
        chunks.retain(|chunk| chunk.mesh.triangles().next().is_some());
        let corners = chunks.iter().flat_map(|chunk| {
            let corners = chunk.mesh.triangles().flat_map(|triangle| triangle.quad().bounds());
            corners.map(|corner| [chunk.origin.as_dvec3() + corner.as_dvec3(); 2])
        });
        let extent = corners.reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])]);
        let middle = extent.map_or(DVec3::ZERO, |[low, high]| low.midpoint(high));
        Ok(Self::from_chunks(chunks, middle, &scene.blocks()))
    }
}
