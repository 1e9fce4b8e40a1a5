//! Transforms that take cells to cells.

use glam::{DAffine3, DVec3, IVec3};

/// One of the 48 ways to turn and mirror a cube, and then a shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GridTransform {
    /// For each axis of the result, the axis that it comes from and its sign.
    pub axes: [u8; 3],
    pub signs: [i8; 3],
    pub shift: IVec3,
}

impl GridTransform {
    pub const IDENTITY: Self = Self::shifting(IVec3::ZERO);

    pub const fn shifting(shift: IVec3) -> Self {
        Self { axes: [0, 1, 2], signs: [1; 3], shift }
    }

    /// `inner` first, then `self`.
    pub fn after(&self, inner: &Self) -> Self {
        let axes = self.axes.map(usize::from);
        Self {
            axes: axes.map(|axis| inner.axes[axis]),
            signs: [0, 1, 2].map(|row| self.signs[row] * inner.signs[axes[row]]),
            shift: self.point(inner.shift),
        }
    }

    /// The cell that a voxel lands in.
    pub fn cell(&self, voxel: [u8; 3]) -> IVec3 {
        // Mirroring takes a cell's lowest corner to the highest corner of its image.
        let mirrored = IVec3::from(self.signs.map(|sign| i32::from(sign < 0)));
        self.point(IVec3::from(voxel.map(i32::from))) - mirrored
    }

    pub fn affine(&self) -> DAffine3 {
        let [x, y, z] = IVec3::AXES.map(|axis| DVec3::from(self.point(axis) - self.shift));
        DAffine3::from_cols(x, y, z, self.shift.into())
    }

    fn point(&self, point: IVec3) -> IVec3 {
        let turned = self.axes.map(|axis| point[usize::from(axis)]);
        IVec3::from(turned) * IVec3::from(self.signs.map(i32::from)) + self.shift
    }
}
