//! From voxels to the quads that rays hit.

mod faces;
mod order;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{IVec3, Vec3};

pub use self::{
    faces::{Opacity, Row},
    order::order_points,
};
use super::cells::{Block, BlockId, Volume};

/// A rectangle of faces of one kind of block.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
pub struct Quad {
    /// The lowest voxel that owns the quad, relative to the chunk's origin.
    pub cell: [u8; 3],
    /// 0 to 5 for +X, -X, +Y, -Y, +Z, -Z. The axis is half of this.
    pub face: u8,
    /// The size, less one, along the axes `(axis + 1) % 3` and `(axis + 2) % 3`.
    pub extent: [u8; 2],
    pub block: BlockId,
}

impl Quad {
    /// The lowest and the highest corner, relative to the chunk's origin.
    pub fn bounds(&self) -> [Vec3; 2] {
        let axis = |turn: u8| Vec3::AXES[usize::from((self.face / 2 + turn) % 3)];
        let low = Vec3::from(self.cell.map(f32::from)) + axis(0) * f32::from(1 - self.face % 2);
        let [u, v] = self.extent.map(|extent| f32::from(extent) + 1.0);
        [low, low + u * axis(1) + v * axis(2)]
    }
}

/// Half of a quad: the quad itself, with 8 added to the face for its second half.
///
/// Halves are ordered one by one, since a driver may split a list of triangles between any two.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
pub struct Triangle(Quad);

impl Triangle {
    const SECOND_HALF: u8 = 8;

    pub fn halves(quad: &Quad) -> [Self; 2] {
        [Self(*quad), Self(Quad { face: quad.face | Self::SECOND_HALF, ..*quad })]
    }

    pub fn quad(self) -> Quad {
        Quad { face: self.0.face & !Self::SECOND_HALF, ..self.0 }
    }
}

/// The visible faces of up to 256 voxels along each axis.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub opaque: Vec<Triangle>,
    /// Of leaves and glass.
    pub see_through: Vec<Triangle>,
    pub has_glass: bool,
    /// The quads of glowing blocks, again.
    pub emitters: Vec<Quad>,
}

impl Mesh {
    pub fn triangles(&self) -> impl Iterator<Item = &Triangle> {
        self.opaque.iter().chain(&self.see_through)
    }

    /// Gives each quad the block that `number` makes of its own.
    pub fn renumber(&mut self, mut number: impl FnMut(BlockId) -> BlockId) {
        let triangles = self.opaque.iter_mut().chain(&mut self.see_through);
        for quad in triangles.map(|triangle| &mut triangle.0).chain(&mut self.emitters) {
            quad.block = number(quad.block);
        }
    }

    /// The quads of which both halves are there.
    #[cfg(test)]
    pub fn quads(&self) -> Vec<Quad> {
        let all = [&self.opaque[..], &self.see_through].concat();
        let present: std::collections::HashSet<_> = all.iter().map(bytemuck::bytes_of).collect();
        let whole = |it: &&Triangle| {
            it.0 == it.quad() && present.contains(bytemuck::bytes_of(&Triangle::halves(&it.0)[1]))
        };
        all.iter().filter(whole).map(|triangle| triangle.0).collect()
    }
}

/// A mesh and its place in the world.
#[derive(Clone, Debug, PartialEq)]
pub struct ChunkMesh {
    pub origin: IVec3,
    pub mesh: Mesh,
}

/// How the triangles of a mesh follow each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TriangleOrder {
    /// As the faces are found. A GPU's driver sorts them itself.
    AsFound,
    /// By median cuts, for the software drivers that build a hierarchy by halving their input. It
    /// takes far longer than finding the faces.
    Spatial,
}

/// Meshes volumes that share a block table.
pub struct Mesher {
    blocks: Arc<[Block]>,
    opacities: Vec<Opacity>,
    merge: bool,
    order: TriangleOrder,
}

impl Mesher {
    /// Without `merge`, every face becomes a quad of its own.
    pub fn new(blocks: Arc<[Block]>, merge: bool) -> Self {
        Self { opacities: Opacity::table(&blocks), blocks, merge, order: TriangleOrder::Spatial }
    }

    pub fn in_order(self, order: TriangleOrder) -> Self {
        Self { order, ..self }
    }

    /// The visible faces of `volume`, in no particular order.
    pub fn quads(&self, volume: &Volume) -> Vec<Quad> {
        faces::find(volume, &self.opacities, self.merge)
    }

    /// The visible faces of `volume`, ready for an acceleration structure.
    pub fn mesh(&self, volume: &Volume) -> Mesh {
        let opacity = |quad: &Quad| self.opacities[usize::from(quad.block)];
        let glows = |quad: &Quad| self.blocks[usize::from(quad.block)].emission != Vec3::ZERO;
        let quads = self.quads(volume);
        let [opaque, see_through] = [true, false].map(|opaque| {
            let part = quads.iter().filter(|quad| (opacity(quad) == Opacity::Opaque) == opaque);
            let triangles: Vec<_> = part.flat_map(Triangle::halves).collect();
            if self.order == TriangleOrder::AsFound {
                return triangles;
            }
            let order = order::order_boxes(triangles.iter().map(|it| it.quad().bounds()));
            order.into_iter().map(|index| triangles[index as usize]).collect()
        });
        let has_glass = quads.iter().any(|quad| opacity(quad) == Opacity::Glass);
        Mesh { opaque, see_through, has_glass, emitters: quads.into_iter().filter(glows).collect() }
    }
}
