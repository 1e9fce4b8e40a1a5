//! Bubbles, seaweed and fish: many instances of a few meshes.

use std::collections::HashMap;

use glam::{Affine3A, DAffine3, IVec3};

use super::meshes::{self, ResidentMesh};
use crate::gpu::{Graph, affine_rows};
use crate::render::{Frame, shaders};
use crate::world::{Life, life};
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
    scene: Scene,
    life: Life,
    /// Built when the first mover appears.
    meshes: Vec<ResidentMesh>,
    previous: HashMap<u32, DAffine3>,
}

impl Movers {
    pub fn new(scene: &Scene) -> Self {
        let life = Life::new(scene.clone());
        Self { scene: scene.clone(), life, meshes: Vec::new(), previous: HashMap::new() }
    }

    pub fn place(
        &mut self,
        graph: &mut Graph,
        frame: &Frame,
        enabled: bool,
        origin: IVec3,
    ) -> Result<Vec<PlacedMover<'_>>> {
        let mut movers = Vec::new();
        if enabled {
            movers = self.life.movers(frame.camera.eye, frame.seconds, &frame.settings);
        }
        if !movers.is_empty() && self.meshes.is_empty() {
            self.build_meshes(graph)?;
        }
        let current = movers.iter().map(|mover| (mover.id, mover.transform)).collect();
        let previous = std::mem::replace(&mut self.previous, current);
        let relative = |map: DAffine3| {
            let translation = (map.translation - origin.as_dvec3()).as_vec3();
            Affine3A::from_mat3_translation(map.matrix3.as_mat3(), translation)
        };
        let placed = movers.iter().map(|mover| PlacedMover {
            id: mover.id,
            mesh: &self.meshes[mover.mesh],
            transform: relative(mover.transform),
            previous: relative(*previous.get(&mover.id).unwrap_or(&mover.transform)),
        });
        Ok(placed.collect())
    }

    fn build_meshes(&mut self, graph: &mut Graph) -> Result<()> {
        let sources = life::meshes(&self.scene);
        let resident = sources.iter().map(|mesh| ResidentMesh::new(graph, mesh));
        self.meshes = resident.collect::<Result<_>>()?;
        meshes::build(graph, self.meshes.iter().zip(&sources));
        Ok(())
    }
}
