//! The small cubes that models and edits file their cells under.

use glam::IVec3;

use super::Region;

/// The side of a brick. It divides every chunk size.
pub const BRICK: i32 = 16;
pub const BRICK_CELLS: usize = BRICK.pow(3) as usize;

/// The lowest corner of the brick that holds `cell`.
pub fn brick_corner(cell: IVec3) -> IVec3 {
    cell & -BRICK
}

/// The place of `cell` in its brick, in the order of [`Region::cells`].
pub fn brick_index(cell: IVec3) -> usize {
    let offset = cell & (BRICK - 1);
    ((offset.y * BRICK + offset.z) * BRICK + offset.x) as usize
}

pub fn brick_region(corner: IVec3) -> Region {
    Region::sized(corner, IVec3::splat(BRICK))
}
