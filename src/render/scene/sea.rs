//! The surface of a sea that floods all air below it, for a source that offers `water`.
//!
//! It is made of the same quads as the top of any water cell, so shaders know one kind of water.
//! Unlike cells in chunks, it also lies around a finite source, and beyond the radius.
//!
//! One huge quad would be hit too imprecisely near the eye. So the surface is nested square rings
//! around the origin, which are one mesh stretched more and more.

use glam::Vec3;

use super::meshes::{self, Part, ResidentMesh};
use crate::Result;
use crate::gpu::Graph;
use crate::mesh::{Mesh, Quad, Triangle};

/// The grid lines of the mesh, in cells. Its middle square is a sixteenth of its width.
const LINES: [u16; 10] = [0, 64, 96, 112, 120, 136, 144, 160, 192, 256];
const MIDDLE: u16 = 120;
const HALF_WIDTH: f32 = 128.0;
/// Each ring fills the hole of the next. The last reaches 65,536 blocks.
const STRETCHES: [f32; 3] = [2.0, 32.0, 512.0];

pub struct Sea {
    /// The innermost ring, which has no hole.
    centre: ResidentMesh,
    ring: ResidentMesh,
}

impl Sea {
    pub fn new(graph: &mut Graph) -> Result<Self> {
        let (centre, ring) = (mesh(false), mesh(true));
        let sea = Self {
            centre: ResidentMesh::new(graph, &centre)?,
            ring: ResidentMesh::new(graph, &ring)?,
        };
        meshes::build(
            graph,
            [(&sea.centre, &centre, &[][..]), (&sea.ring, &ring, &[])].into_iter(),
        );
        Ok(sea)
    }

    /// Each ring with its lowest corner, relative to the origin, and the scale of its X and Z.
    pub fn rings(&self) -> impl Iterator<Item = (&Part, Vec3, f32)> {
        let meshes = [&self.centre].into_iter().chain(std::iter::repeat(&self.ring));
        meshes.zip(STRETCHES).map(|(mesh, stretch)| {
            (&mesh.parts[0], -HALF_WIDTH * Vec3::new(stretch, 0.0, stretch), stretch)
        })
    }
}

fn mesh(has_hole: bool) -> Mesh {
    let spans = || LINES.windows(2).map(|pair| (pair[0], pair[1] - pair[0]));
    let squares = spans().flat_map(|x| spans().map(move |z| (x, z)));
    let quads = squares.filter(|&((x, _), (z, _))| !(has_hole && x == MIDDLE && z == MIDDLE)).map(
        |((x, width), (z, depth))| {
            Quad::still_water([x as u8, z as u8], [width as u8, depth as u8])
        },
    );
    Mesh { water: quads.flat_map(|quad| Triangle::halves(&quad)).collect(), ..Mesh::default() }
}
