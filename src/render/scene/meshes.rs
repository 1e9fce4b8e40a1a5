//! Meshes to BLASes, a batch at a time.

use glam::{UVec2, Vec3};

use crate::Result;
use crate::cells::Block;
use crate::cells::form::Facet;
use crate::gpu::{Blas, BlasInput, Buffer, Graph, MOST_BOUND_BYTES, Primitives, TRIANGLE_BYTES};
use crate::mesh::{Mesh, Quad, Triangle};
use crate::render::shaders::{Outline, QUAD_OVERLAP, TRIANGULATE, TriangulateConstants, bind};

/// Keeps a dispatch within the workgroup count that every device allows along one axis.
const ROW_LENGTH: u32 = 1 << 16;
/// Keeps the vertices of one build within what every device can bind.
const MAX_TRIANGLES: usize = (MOST_BOUND_BYTES / TRIANGLE_BYTES) as usize;

/// A mesh to build: its allocation on the device, its triangles and its table of blocks.
type Unbuilt<'a> = (&'a ResidentMesh, &'a Mesh, &'a [Block]);

/// What rays do at the triangles of a part.
#[derive(Clone, Copy, PartialEq)]
pub enum Opacity {
    Opaque,
    /// Opaque too, from far enough away.
    Leaves,
    /// Glass, perhaps among leaves; or cut-outs.
    Glass,
    /// Only the rays that ask for it hit it.
    Water,
}

/// The triangles of a mesh that have one opacity. Separate BLASes also have tighter boxes, since
/// crowns float above the ground.
pub struct Part {
    pub blas: Blas,
    /// Read by shaders at each hit.
    pub triangles: Buffer,
    pub opacity: Opacity,
}

/// A mesh on the device.
pub struct ResidentMesh {
    pub parts: Vec<Part>,
}

impl ResidentMesh {
    /// Allocates a mesh; [`build`] fills it.
    pub fn new(graph: &Graph, mesh: &Mesh) -> Result<Self> {
        let part = |(triangles, opacity): (&[Triangle], Opacity)| {
            Ok(Part {
                blas: Blas::new(
                    graph.device(),
                    Primitives::Triangles {
                        count: triangles.len() as u32,
                        opaque: matches!(opacity, Opacity::Opaque | Opacity::Water),
                    },
                )?,
                triangles: Buffer::storage(graph.device(), size_of_val(triangles) as u64)?,
                opacity,
            })
        };
        Ok(Self { parts: parts(mesh).map(part).collect::<Result<_>>()? })
    }

    /// Allocates the box around a sphere; [`build_spheres`] fills it.
    pub fn sphere(graph: &Graph, opacity: Opacity) -> Result<Self> {
        let blas = Blas::new(graph.device(), Primitives::Box)?;
        let triangles = Buffer::storage(graph.device(), size_of::<Triangle>() as u64)?;
        Ok(Self { parts: vec![Part { blas, triangles, opacity }] })
    }
}

fn parts(mesh: &Mesh) -> impl Iterator<Item = (&[Triangle], Opacity)> {
    let second = if mesh.has_glass { Opacity::Glass } else { Opacity::Leaves };
    let all = [
        (&mesh.opaque[..], Opacity::Opaque),
        (&mesh.see_through[..], second),
        (&mesh.cutouts[..], Opacity::Glass),
        (&mesh.water[..], Opacity::Water),
    ];
    all.into_iter().filter(|(triangles, _)| !triangles.is_empty())
}

pub fn triangle_count(mesh: &Mesh) -> usize {
    parts(mesh).map(|(triangles, _)| triangles.len()).sum()
}

/// A facet's corners: grown a little, as quads are, and lifted against z-fighting with a face in
/// its plane.
fn outline(facet: &Facet, run: Vec3) -> Outline {
    let [corner, u, v] = facet.outline_along(run);
    let margin = if facet.has_holes() { 0.0 } else { QUAD_OVERLAP };
    let [more_u, more_v] = [u, v].map(|edge| margin * edge.normalize());
    let lift = if facet.is_glass() { 0.0 } else { 0.5 * QUAD_OVERLAP };
    let corner = corner - more_u - more_v + lift * facet.normal();
    Outline { corner, edges: [u + 2.0 * more_u, v + 2.0 * more_v] }
}

/// Builds `meshes`, in as few batches as their triangles allow.
pub fn build<'a>(graph: &mut Graph, meshes: impl Iterator<Item = Unbuilt<'a>>) {
    let (mut batch, mut triangles) = (Vec::new(), 0);
    for unbuilt @ (_, mesh, _) in meshes {
        if triangles + triangle_count(mesh) > MAX_TRIANGLES {
            build_batch(graph, &std::mem::take(&mut batch));
            triangles = 0;
        }
        triangles += triangle_count(mesh);
        batch.push(unbuilt);
    }
    build_batch(graph, &batch);
}

/// Uploads the triangles, expands them to vertices on the device, and builds the BLASes.
fn build_batch(graph: &mut Graph, batch: &[Unbuilt]) {
    let (mut all, mut uploads, mut inputs) = (Vec::<[u32; 2]>::new(), Vec::new(), Vec::new());
    let mut outlines = vec![Outline::default()];
    for &(resident, mesh, blocks) in batch {
        let mut firsts = vec![None; blocks.len()];
        for (part, (triangles, _)) in resident.parts.iter().zip(parts(mesh)) {
            uploads.push((&part.triangles, bytemuck::cast_slice(triangles)));
            inputs.push(BlasInput { blas: &part.blas, offset: all.len() as u64 * TRIANGLE_BYTES });
            all.extend(triangles.iter().map(|triangle| {
                let (quad, bits) = (triangle.quad(), bytemuck::cast::<_, [u32; 2]>(*triangle));
                let Some(number) = quad.facet_number() else { return bits };
                if let Some(facet) = quad.facet(blocks).filter(|_| quad.run() != Vec3::ZERO) {
                    outlines.push(outline(facet, quad.run()));
                    return [bits[0], outlines.len() as u32 - 1];
                }
                let first = firsts[usize::from(quad.block)].get_or_insert_with(|| {
                    let first = outlines.len() as u32;
                    let form = blocks[usize::from(quad.block)].form.iter();
                    let facets = form.flat_map(|form| &form.facets);
                    outlines.extend(facets.map(|facet| outline(facet, Vec3::ZERO)));
                    first
                });
                [bits[0], *first + u32::from(number)]
            }));
        }
    }
    if all.is_empty() {
        return;
    }
    let count = all.len() as u32;
    graph.upload_addressed("blas", &uploads);
    let triangles = graph.build_input("blas", "blas.triangles", &all);
    let outlines = graph.build_input("blas", "blas.outlines", &outlines);
    let vertices = graph.build_buffer("blas.vertices", u64::from(count) * TRIANGLE_BYTES);
    graph
        .pass("blas")
        .read(bind::TRIANGLES, triangles)
        .read(bind::OUTLINES, outlines)
        .write(bind::VERTICES, vertices)
        .constants(&TriangulateConstants { count, row_length: ROW_LENGTH })
        .dispatch(&TRIANGULATE, UVec2::new(count.min(ROW_LENGTH), count.div_ceil(ROW_LENGTH)));
    graph.build_blases("blas", vertices, &inputs);
}

/// A sphere has one quad, of block 0, so that shaders find its material as they do any other.
pub fn build_spheres<'a>(graph: &mut Graph, batch: impl Iterator<Item = &'a ResidentMesh>) {
    const SIDE: Quad = Quad { cell: [0; 3], face: 0, extent: [0; 2], block: 0 };
    let parts: Vec<_> = batch.flat_map(|mesh| &mesh.parts).collect();
    if parts.is_empty() {
        return;
    }
    let uploads: Vec<_> =
        parts.iter().map(|part| (&part.triangles, bytemuck::bytes_of(&SIDE))).collect();
    graph.upload_addressed("blas", &uploads);
    let corners = graph.build_input("blas", "blas.box", &[Vec3::NEG_ONE, Vec3::ONE]);
    let inputs: Vec<_> =
        parts.iter().map(|part| BlasInput { blas: &part.blas, offset: 0 }).collect();
    graph.build_blases("blas", corners, &inputs);
}
