//! Bubbles, seaweed and fish: many instances of a few meshes.

use std::collections::HashMap;

use glam::{Affine3A, DAffine3, IVec3};

use super::meshes::{self, ResidentMesh};
use crate::gpu::{Graph, affine_rows};
use crate::render::{Frame, shaders};
use crate::world::{Geometry, InstanceId, Life};
use crate::{Result, Scene};

/// One moving thing in this frame, relative to the origin.
pub struct PlacedMover<'a> {
    pub id: u32,
    pub mesh: &'a ResidentMesh,
    pub transform: Affine3A,
    previous: Affine3A,
}

impl PlacedMover<'_> {
    pub fn record(&self) -> shaders::Mover {
        let to_mesh = self.transform.inverse();
        shaders::Mover {
            to_mesh: affine_rows(to_mesh),
            to_previous: affine_rows(self.previous * to_mesh),
        }
    }
}

pub struct Movers {
    life: Life,
    meshes: HashMap<u64, ResidentMesh>,
    previous: HashMap<InstanceId, DAffine3>,
}

impl Movers {
    pub fn new(scene: &Scene) -> Self {
        Self { life: Life::new(scene.clone()), meshes: HashMap::new(), previous: HashMap::new() }
    }

    pub fn place(
        &mut self,
        graph: &mut Graph,
        frame: &Frame,
        enabled: bool,
        origin: IVec3,
    ) -> Result<Vec<PlacedMover<'_>>> {
        let mut movers = Vec::new();
        let life =
            enabled.then(|| self.life.instances(frame.camera.eye, frame.seconds, &frame.settings));
        for mover in life.into_iter().flatten() {
            let Geometry::Voxels { chunks, middle } = mover.shape.geometry() else { continue };
            let serial = mover.shape.serial();
            if !self.meshes.contains_key(&serial) {
                let resident = ResidentMesh::new(graph, &chunks[0].mesh)?;
                meshes::build(graph, [(&resident, &chunks[0].mesh)].into_iter());
                self.meshes.insert(serial, resident);
            }
            movers.push((mover.id, serial, mover.transform * DAffine3::from_translation(-*middle)));
        }
        let current = movers.iter().map(|&(id, _, transform)| (id, transform)).collect();
        let previous = std::mem::replace(&mut self.previous, current);
        let relative = |map: DAffine3| {
            let translation = (map.translation - origin.as_dvec3()).as_vec3();
            Affine3A::from_mat3_translation(map.matrix3.as_mat3(), translation)
        };
        let placed = movers.iter().map(|(id, serial, transform)| PlacedMover {
            id: id.number(),
            mesh: &self.meshes[serial],
            transform: relative(*transform),
            previous: relative(*previous.get(id).unwrap_or(transform)),
        });
        Ok(placed.collect())
    }
}
