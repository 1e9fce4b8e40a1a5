//! The cells in which a scene differs from its source.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::IVec3;

use super::markers::MarkerEdits;
use crate::cells::{
    BRICK, BRICK_CELLS, BlockId, Region, brick_corner, brick_index, brick_region, chunk_origin,
    chunk_size,
};
use crate::{Error, Result};

/// Marks a cell that keeps what the source has there.
pub const UNTOUCHED: BlockId = BlockId::MAX;
/// The most bricks with edits in one scene, which take 512 MiB.
pub const MAX_BRICKS: usize = 1 << 16;
/// The kinds of block that stamps may bring a scene to, and that a saved world may name.
pub const MAX_BLOCKS: usize = 4096;

/// A cube of cells, in the order of [`Region::cells`].
pub type Brick = [BlockId; BRICK_CELLS];
/// New bricks by their lowest corner; `None` removes one.
pub type Patch = Vec<(IVec3, Option<Arc<Brick>>)>;

/// One state of a scene's edits. States share the bricks that they have in common, so workers, the
/// undo history and a save in progress each hold their own at little cost.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Edits {
    /// By the X, Z and Y of the corner, so that the bricks of a row of columns are adjacent.
    bricks: BTreeMap<[i32; 3], Arc<Brick>>,
    pub markers: MarkerEdits,
}

impl Edits {
    pub fn is_empty(&self) -> bool {
        self.bricks.is_empty() && self.markers.is_empty()
    }

    pub fn brick(&self, corner: IVec3) -> Option<&Arc<Brick>> {
        self.bricks.get(&key(corner))
    }

    pub fn bricks(&self) -> impl ExactSizeIterator<Item = (IVec3, &Arc<Brick>)> {
        self.bricks.iter().map(|(&[x, z, y], brick)| (IVec3::new(x, y, z), brick))
    }

    /// The block that an edit has put in `cell`, if one has.
    pub fn get(&self, cell: IVec3) -> Option<BlockId> {
        Some(self.brick(brick_corner(cell))?[brick_index(cell)]).filter(|&id| id != UNTOUCHED)
    }

    /// Every edited cell.
    pub fn cells(&self) -> impl Iterator<Item = (IVec3, BlockId)> {
        let bricks = self.bricks();
        let cells = bricks.flat_map(|(at, brick)| brick_region(at).cells().zip(brick.iter()));
        cells.map(|(cell, &block)| (cell, block)).filter(|&(_, block)| block != UNTOUCHED)
    }

    /// Applies `patch`, and returns the one that takes it back.
    pub fn swap(&mut self, patch: Patch) -> Patch {
        let swap = |(corner, brick): (IVec3, _)| match brick {
            Some(brick) => (corner, self.bricks.insert(key(corner), brick)),
            None => (corner, self.bricks.remove(&key(corner))),
        };
        patch.into_iter().map(swap).collect()
    }

    /// Puts `block` into every cell of `region`, or fails and changes nothing.
    pub fn fill(&mut self, region: Region, block: BlockId) -> Result<()> {
        let corners = || region.grid(IVec3::splat(BRICK));
        if region.grid_count(IVec3::splat(BRICK)) > MAX_BRICKS as u128
            || self.bricks.len() + corners().filter(|&at| self.brick(at).is_none()).count()
                > MAX_BRICKS
        {
            return Err(too_many_bricks());
        }
        for corner in corners() {
            let brick = self.bricks.entry(key(corner));
            let brick = Arc::make_mut(brick.or_insert_with(|| Arc::new([UNTOUCHED; BRICK_CELLS])));
            for cell in brick_region(corner).shared_with(region).into_iter().flat_map(Region::cells)
            {
                brick[brick_index(cell)] = block;
            }
        }
        Ok(())
    }

    /// The chunk of each brick.
    pub fn chunks(&self, width: i32) -> impl Iterator<Item = IVec3> {
        self.bricks().map(move |(corner, _)| chunk_origin(corner, width))
    }

    /// For each brick that differs, the box of its cells that do.
    pub fn regions_changed_since(&self, earlier: &Self) -> Vec<Region> {
        let removed = earlier.bricks().filter(|&(corner, _)| self.brick(corner).is_none());
        let mut regions = Vec::new();
        for (corner, _) in self.bricks().chain(removed) {
            let [old, new] = [earlier, self].map(|edits| {
                edits.brick(corner).map_or(&[UNTOUCHED; BRICK_CELLS], |brick| &**brick)
            });
            if std::ptr::eq(old, new) {
                continue;
            }
            let pairs = brick_region(corner).cells().zip(old.iter().zip(new));
            let changed = pairs.filter(|(_, (old, new))| old != new).map(|(cell, _)| cell);
            regions.extend(Region::enclosing(changed));
        }
        regions
    }

    /// The chunks whose faces may differ from those of `earlier`: a cell's own, and the next one
    /// if the cell lies on the border.
    pub fn chunks_changed_since(&self, earlier: &Self, width: i32) -> Vec<IVec3> {
        let mut chunks = BTreeSet::new();
        for changed in self.regions_changed_since(earlier) {
            for margin in IVec3::AXES {
                let touched = changed.grown(margin).grid(chunk_size(width));
                chunks.extend(touched.map(|origin| origin.to_array()));
            }
        }
        chunks.into_iter().map(IVec3::from).collect()
    }

    /// The bricks that `region` touches.
    pub fn bricks_in(&self, region: Region) -> impl Iterator<Item = (IVec3, &Arc<Brick>)> {
        let (low, high) = (brick_corner(region.min), brick_corner(region.max));
        let row = move |x| self.bricks.range([x, low.z, i32::MIN]..=[x, high.z, i32::MAX]);
        let bricks = (low.x..=high.x).step_by(BRICK as usize).flat_map(row);
        let bricks = bricks.map(|(&[x, z, y], brick)| (IVec3::new(x, y, z), brick));
        bricks.filter(move |(corner, _)| (low.y..=high.y).contains(&corner.y))
    }
}

fn key(corner: IVec3) -> [i32; 3] {
    [corner.x, corner.z, corner.y]
}

pub fn too_many_bricks() -> Error {
    let limit = format!("{MAX_BRICKS} cubes of 16x16x16 blocks");
    Error::usage(format!("the edits of a scene may touch at most {limit}"))
}
