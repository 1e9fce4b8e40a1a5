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
    order::sort_spatially,
};
use super::{
    blocks::{Block, BlockId},
    volume::Volume,
};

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
    /// The middle of the rectangle, relative to the chunk's origin.
    pub fn centre(&self) -> Vec3 {
        let outwards = f32::from(1 - self.face % 2);
        let [u, v] = self.extent.map(|extent| (f32::from(extent) + 1.0) / 2.0);
        Vec3::from(self.cell.map(f32::from))
            + match self.face / 2 {
                0 => Vec3::new(outwards, u, v),
                1 => Vec3::new(v, outwards, u),
                _ => Vec3::new(u, v, outwards),
            }
    }
}

/// The visible faces of up to 256 voxels along each axis.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// The opaque quads and then those of leaves and glass, each part in spatial order.
    pub quads: Vec<Quad>,
    /// How many quads are opaque.
    pub opaque: usize,
    pub has_glass: bool,
    /// The quads of glowing blocks, again.
    pub emitters: Vec<Quad>,
}

/// A mesh and its place in the world.
#[derive(Clone, Debug, PartialEq)]
pub struct ChunkMesh {
    pub origin: IVec3,
    pub mesh: Mesh,
}

/// Meshes volumes that share a block table.
pub struct Mesher {
    blocks: Arc<[Block]>,
    opacities: Vec<Opacity>,
    merge: bool,
}

impl Mesher {
    /// Without `merge`, every face becomes a quad of its own.
    pub fn new(blocks: Arc<[Block]>, merge: bool) -> Self {
        Self { opacities: Opacity::table(&blocks), blocks, merge }
    }

    /// The visible faces of `volume`, in no particular order.
    pub fn quads(&self, volume: &Volume) -> Vec<Quad> {
        faces::find(volume, &self.opacities, self.merge)
    }

    /// The visible faces of `volume`, ready for an acceleration structure.
    pub fn mesh(&self, volume: &Volume) -> Mesh {
        let opacity = |quad: &Quad| self.opacities[usize::from(quad.block)];
        let glows = |quad: &Quad| self.blocks[usize::from(quad.block)].emission != Vec3::ZERO;
        let (mut quads, mut see_through): (Vec<_>, Vec<_>) =
            self.quads(volume).into_iter().partition(|quad| opacity(quad) == Opacity::Opaque);
        sort_spatially(&mut quads, Quad::centre);
        sort_spatially(&mut see_through, Quad::centre);
        let opaque = quads.len();
        let has_glass = see_through.iter().any(|quad| opacity(quad) == Opacity::Glass);
        quads.append(&mut see_through);
        let emitters = quads.iter().copied().filter(glows).collect();
        Mesh { quads, opaque, has_glass, emitters }
    }
}
