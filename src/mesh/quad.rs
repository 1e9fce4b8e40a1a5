//! The eight bytes that describe a piece of a mesh. `shaders/scene/quad.glsl` reads them.

use bytemuck::{Pod, Zeroable};
use glam::{IVec3, Vec3};

use crate::cells::form::{Facet, nearest_side};
use crate::cells::{Block, BlockId};

/// A rectangle of faces of one kind of block, a run of one facet of a form, or a boundary of water.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
pub struct Quad {
    /// The lowest voxel that owns the quad, relative to the chunk's origin.
    pub cell: [u8; 3],
    /// 0 to 5 for +X, -X, +Y, -Y, +Z, -Z. The axis is half of this. Higher bits are flags.
    pub face: u8,
    /// The size, less one, along the axes `(axis + 1) % 3` and `(axis + 2) % 3`.
    pub extent: [u8; 2],
    pub block: BlockId,
}

impl Quad {
    /// `extent` holds the number of a facet in the block's form, and in its top four bits how many
    /// more cells that runs on through.
    pub const FACET: u8 = 16;
    /// `block` holds heights, as `water.rs` packs them.
    pub const WATER: u8 = 32;
    /// The water keeps clear of the face of the glass or the leaves beside it.
    pub const INSET: u8 = 64;
    /// On a facet, that bit says that rays pass through its back.
    const ONE_SIDED: u8 = 64;
    /// A facet runs along the axis `(axis + 2) % 3`, and otherwise along `(axis + 1) % 3`.
    const RUNS_ACROSS: u8 = 128;
    pub const LONGEST_RUN: i32 = 16;

    /// One facet in `length` cells along the axis `along`, which must lie in its plane.
    pub fn of_facet(
        cell: IVec3,
        block: BlockId,
        (number, facet): (u16, &Facet),
        along: usize,
        length: i32,
    ) -> Self {
        let side = nearest_side(facet.normal());
        let runs_across = length > 1 && along == usize::from(side / 2 + 2) % 3;
        let flag = |is_set: bool, bit: u8| if is_set { bit } else { 0 };
        Self {
            cell: cell.to_array().map(|it| it as u8),
            face: side
                | Self::FACET
                | flag(runs_across, Self::RUNS_ACROSS)
                | flag(facet.is_one_sided, Self::ONE_SIDED),
            extent: (number | (length as u16 - 1) << 12).to_le_bytes(),
            block,
        }
    }

    pub fn side(&self) -> u8 {
        self.face & 7
    }

    /// The number of its facet, unless it is made of whole faces.
    pub fn facet_number(&self) -> Option<u16> {
        (self.face & Self::FACET != 0).then_some(u16::from_le_bytes(self.extent) & 4095)
    }

    /// From the first cell of a facet to its last.
    pub fn run(&self) -> Vec3 {
        let turn = if self.face & Self::RUNS_ACROSS == 0 { 1 } else { 2 };
        f32::from(self.extent[1] >> 4) * Vec3::AXES[usize::from((self.side() / 2 + turn) % 3)]
    }

    /// The facet that it is, or on a cube with a form the one that its first variant shows.
    pub fn facet<'a>(&self, blocks: &'a [Block]) -> Option<&'a Facet> {
        let number = self.facet_number().unwrap_or(self.side().into());
        Some(&blocks[usize::from(self.block)].form.as_ref()?.facets[usize::from(number)])
    }

    /// The lowest and the highest corner, relative to the chunk's origin. Those of a facet are its
    /// cells'.
    pub fn bounds(&self) -> [Vec3; 2] {
        let cell = Vec3::from(self.cell.map(f32::from));
        if self.facet_number().is_some() {
            return [cell, cell + self.run() + 1.0];
        }
        let axis = |turn: u8| Vec3::AXES[usize::from((self.side() / 2 + turn) % 3)];
        let low = cell + axis(0) * f32::from(1 - self.side() % 2);
        let [u, v] = self.extent.map(|extent| f32::from(extent) + 1.0);
        [low, low + u * axis(1) + v * axis(2)]
    }

    /// A corner and the two edges from it, whose cross product points outwards.
    pub fn outline(&self, blocks: &[Block]) -> [Vec3; 3] {
        let [low, high] = self.bounds();
        if let Some(facet) = self.facet_number().and_then(|_| self.facet(blocks)) {
            let [corner, u, v] = facet.outline_along(self.run());
            return [low + corner, u, v];
        }
        let edge = |turn: u8| (high - low) * Vec3::AXES[usize::from((self.side() / 2 + turn) % 3)];
        if self.side().is_multiple_of(2) {
            [low, edge(1), edge(2)]
        } else {
            [low, edge(2), edge(1)]
        }
    }

    /// Its mean over the whole outline.
    pub fn radiance(&self, blocks: &[Block]) -> Vec3 {
        let of_cube = blocks[usize::from(self.block)].emission;
        self.facet(blocks).map_or(of_cube, |facet| facet.mean.radiance * facet.mean.cover)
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

    /// The same half of another quad.
    pub fn with(self, quad: Quad) -> Self {
        Self(Quad { face: quad.face | self.0.face & Self::SECOND_HALF, ..quad })
    }

    pub fn quad(self) -> Quad {
        Quad { face: self.0.face & !Self::SECOND_HALF, ..self.0 }
    }
}
