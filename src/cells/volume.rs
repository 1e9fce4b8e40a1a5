//! The voxels of one chunk, on their way from a source to the mesher.

use std::iter::repeat_n;
use std::ops::Range;

use glam::IVec3;

use super::{AIR, BlockId};

/// The height of every chunk, and of the terrain.
pub const CHUNK_HEIGHT: i32 = 256;

/// The layers of a chunk that can have faces, inside a border of one voxel from its neighbours.
/// Above the stored layers there is air, and below them one kind of block.
#[derive(Clone, Debug, PartialEq)]
pub struct Volume {
    origin: IVec3,
    /// The lowest corner of the border, relative to `origin`.
    corner: IVec3,
    size: IVec3,
    below: BlockId,
    /// X changes fastest, then Z.
    cells: Vec<BlockId>,
}

impl Volume {
    /// Air in the given `layers` of the chunk at `origin`, which count from its floor.
    pub fn new(origin: IVec3, width: i32, layers: Range<i32>, below: BlockId) -> Self {
        let size = IVec3::new(width, layers.len() as i32, width) + 2;
        let cells = vec![AIR; size.element_product() as usize];
        Self { origin, corner: IVec3::new(0, layers.start, 0) - 1, size, below, cells }
    }

    pub fn empty(origin: IVec3, width: i32) -> Self {
        Self::new(origin, width, 0..0, AIR)
    }

    pub fn origin(&self) -> IVec3 {
        self.origin
    }

    /// The lowest corner of the border, relative to the chunk's origin.
    pub fn corner(&self) -> IVec3 {
        self.corner
    }

    /// The size, border included.
    pub fn size(&self) -> IVec3 {
        self.size
    }

    /// Every voxel, border included. X changes fastest, then Z.
    pub fn cells(&self) -> &[BlockId] {
        &self.cells
    }

    /// Stores these `layers` as well, and all between them and the present ones.
    pub fn include(&mut self, layers: Range<i32>) {
        let under = (self.corner.y + 1 - layers.start).max(0);
        let over = (layers.end + 1 - self.corner.y - self.size.y).max(0);
        let cells = |layers| (layers * self.size.x * self.size.z) as usize;
        self.cells.splice(..0, repeat_n(self.below, cells(under)));
        self.cells.extend(repeat_n(AIR, cells(over)));
        self.corner.y -= under;
        self.size.y += under + over;
    }

    /// Stops storing the air above and below the blocks, in a volume that has air below it.
    pub fn trim(&mut self) {
        let area = (self.size.x * self.size.z) as usize;
        let has_blocks = |layer: &[BlockId]| layer.iter().any(|&block| block != AIR);
        let layers = || self.cells.chunks_exact(area);
        let Some((first, last)) = layers().position(has_blocks).zip(layers().rposition(has_blocks))
        else {
            return *self = Self::empty(self.origin, self.size.x - 2);
        };
        let [start, end] =
            [first, last + 1].map(|layer| (self.corner.y + layer as i32).clamp(0, CHUNK_HEIGHT));
        let index = |layer: i32| (layer - self.corner.y) as usize * area;
        self.cells = self.cells[index(start - 1)..index(end + 1)].to_vec();
        (self.corner.y, self.size.y) = (start - 1, end - start + 2);
    }

    /// Empties all cells from that height of the world up.
    pub fn cut_off(&mut self, height: i32) {
        let layers = i64::from(height) - i64::from(self.origin.y);
        // A cut through the ground under the stored layers gives that ground faces.
        if self.below != AIR && (1..=i64::from(self.corner.y) + 1).contains(&layers) {
            self.include(layers as i32 - 1..layers as i32);
        }
        let kept = layers - i64::from(self.corner.y);
        let kept =
            kept.clamp(0, self.size.y.into()) as usize * (self.size.x * self.size.z) as usize;
        self.cells[kept..].fill(AIR);
    }

    /// The block at a world position within the chunk.
    pub fn get(&self, position: IVec3) -> BlockId {
        let local = self.local(position);
        match self.index(local) {
            Some(index) => self.cells[index],
            None if local.y < 0 => self.below,
            None => AIR,
        }
    }

    /// Sets the block at a world position, if that is stored here.
    pub fn set(&mut self, position: IVec3, block: BlockId) {
        if let Some(index) = self.index(self.local(position)) {
            self.cells[index] = block;
        }
    }

    /// The stored cells among the `count` from the world position `foot` upwards.
    pub fn column(&mut self, foot: IVec3, count: i32) -> impl Iterator<Item = &mut BlockId> {
        let local = self.local(foot);
        let first = self.index(local.with_y(local.y.max(0))).unwrap_or(self.cells.len());
        let count = (count + local.y.min(0)).max(0) as usize;
        self.cells[first..].iter_mut().step_by((self.size.x * self.size.z) as usize).take(count)
    }

    /// Wraps, because the border of a chunk at the end of the 32-bit range lies beyond it.
    fn local(&self, position: IVec3) -> IVec3 {
        position.wrapping_sub(self.origin).wrapping_sub(self.corner)
    }

    fn index(&self, local: IVec3) -> Option<usize> {
        let inside = local.as_uvec3().cmplt(self.size.as_uvec3()).all();
        inside.then(|| ((local.y * self.size.z + local.z) * self.size.x + local.x) as usize)
    }
}

/// The origin of the chunk that holds `position`.
pub fn chunk_origin(position: IVec3, width: i32) -> IVec3 {
    position - position.rem_euclid(chunk_size(width))
}

pub fn chunk_size(width: i32) -> IVec3 {
    IVec3::new(width, CHUNK_HEIGHT, width)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_through_the_ground_leaves_its_top_layer_inside_the_border() {
        const ROCK: BlockId = 1;
        for height in [1, 20, 39, 40] {
            let mut volume = Volume::new(IVec3::ZERO, 16, 40..50, ROCK);
            volume.column(IVec3::ZERO, 45).for_each(|cell| *cell = ROCK);
            volume.cut_off(height);
            assert_eq!(volume.corner().y + 1, height - 1);
            assert_eq!([height - 1, height].map(|y| volume.get(IVec3::Y * y)), [ROCK, AIR]);
        }
    }
}
