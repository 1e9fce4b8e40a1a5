//! The work for one chunk.

use std::sync::Arc;

use glam::IVec3;

use crate::Error;
use crate::cells::{Region, chunk_size};
use crate::mesh::{ChunkMesh, Mesh, Mesher, Quad, TriangleOrder};
use crate::scene::edit::Edited;
use crate::scene::instances::Entity;
use crate::scene::{Extras, Recipe};

/// All that a chunk's mesh depends on, but for the edits.
#[derive(Clone, PartialEq)]
pub struct Inputs {
    pub recipe: Option<Recipe>,
    pub width: i32,
    pub merge: bool,
    pub order: TriangleOrder,
    /// The height from which cells are left out.
    pub cut: Option<i32>,
    /// The sea level, if the source floods all below it.
    pub flood: Option<i32>,
    /// The box that the scene was cut out by.
    pub walls: Option<Region>,
}

/// Makes the mesh at any origin for one set of inputs and one state of the edits.
pub struct Factory {
    pub inputs: Inputs,
    pub cells: Edited,
    pub extras: Arc<dyn Extras>,
}

pub struct Product {
    pub chunk: ChunkMesh,
    pub entities: Vec<Entity>,
    /// Why the source could not give the chunk, which is then empty.
    pub failure: Option<Error>,
}

impl Factory {
    pub fn job(self: Arc<Self>, origin: IVec3) -> impl FnOnce() -> Product + Send {
        move || {
            let Inputs { width, merge, order, cut, flood, walls, .. } = self.inputs;
            // The table is read last, because the source may add to it.
            let mesher = || Mesher::new(self.cells.ground.blocks.all(), merge).in_order(order);
            let (mesh, failure) = match self.cells.volume(origin, width) {
                Ok(mut volume) => {
                    cut.inspect(|height| volume.cut_off(*height));
                    let mut mesh = mesher().mesh(&volume);
                    flood.inspect(|&level| mesh.submerge(i64::from(level) - i64::from(origin.y)));
                    walls.inspect(|&walls| dam(&mut mesh, origin, walls));
                    (mesh, None)
                }
                Err(error) => (Mesh::default(), Some(error)),
            };
            let mut entities = self.extras.entities(Region::sized(origin, chunk_size(width)));
            entities.retain(|entity| cut.is_none_or(|height| entity.cell.y < height));
            Product { chunk: ChunkMesh { origin, mesh }, entities, failure }
        }
    }
}

/// Water that a box has cut through stands as behind glass. Open to the air, it would fall in foam.
fn dam(mesh: &mut Mesh, origin: IVec3, walls: Region) {
    for triangle in &mut mesh.water {
        let quad = triangle.quad();
        let (axis, wall) = (usize::from(quad.side() / 2), [walls.max, walls.min]);
        let place = origin[axis] + i32::from(quad.cell[axis]);
        if axis != 1 && place == wall[usize::from(quad.side() % 2)][axis] {
            *triangle = triangle.with(Quad { face: quad.face | Quad::INSET, ..quad });
        }
    }
}
