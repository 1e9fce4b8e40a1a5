//! Quads to BLASes, a batch at a time.

use glam::UVec2;

use crate::Result;
use crate::gpu::{Blas, BlasInput, Buffer, Graph};
use crate::render::shaders::{TRIANGULATE, TriangulateConstants};
use crate::world::{Mesh, Quad};

/// Six corners of three floats.
const VERTEX_BYTES_PER_QUAD: u64 = 72;

/// Keeps a dispatch within the workgroup count that every device allows along one axis.
const ROW_LENGTH: u32 = 1 << 16;

/// A mesh on the device.
pub struct ResidentMesh {
    pub blas: Blas,
    /// Read by shaders at each hit.
    pub quads: Buffer,
    pub quad_count: u32,
    pub opaque_quads: u32,
    pub has_glass: bool,
}

impl ResidentMesh {
    /// Makes room for a mesh that is not empty; [`build`] fills it.
    pub fn new(graph: &Graph, mesh: &Mesh) -> Result<Self> {
        let (quad_count, opaque_quads) = (mesh.quads.len() as u32, mesh.opaque as u32);
        Ok(Self {
            blas: Blas::new(graph.device(), [2 * opaque_quads, 2 * (quad_count - opaque_quads)])?,
            quads: Buffer::storage(graph.device(), size_of_val(&mesh.quads[..]) as u64)?,
            quad_count,
            opaque_quads,
            has_glass: mesh.has_glass,
        })
    }

    pub fn bytes(&self) -> u64 {
        self.blas.bytes() + self.quads.size()
    }
}

/// Uploads the quads of a batch, expands them to triangles on the device, and builds the BLASes.
pub fn build(graph: &mut Graph, batch: &[(&ResidentMesh, &[Quad])]) {
    if batch.is_empty() {
        return;
    }
    let uploads = batch.iter().map(|(mesh, quads)| (&mesh.quads, bytemuck::cast_slice(quads)));
    graph.upload_addressed("blas", &uploads.collect::<Vec<_>>());

    let (mut all_quads, mut inputs) = (Vec::new(), Vec::new());
    for (mesh, quads) in batch {
        inputs.push(BlasInput { blas: &mesh.blas, first_triangle: 2 * all_quads.len() as u64 });
        all_quads.extend_from_slice(quads);
    }
    let count = all_quads.len() as u32;
    let quads = graph.upload("blas", "blas.quads", &all_quads);
    let vertices = graph.scratch_buffer("blas.vertices", u64::from(count) * VERTEX_BYTES_PER_QUAD);
    graph
        .pass("blas")
        .read("quads", quads)
        .write("vertices", vertices)
        .constants(&TriangulateConstants { count, row_length: ROW_LENGTH })
        .dispatch(&TRIANGULATE, UVec2::new(count.min(ROW_LENGTH), count.div_ceil(ROW_LENGTH)));
    graph.build_blases("blas", vertices, &inputs);
}
