//! The cells in which a world differs from its terrain.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use glam::IVec3;

use crate::{
    Error, Result,
    world::{
        blocks::{Block, BlockId},
        model::BRICK,
        region::Region,
        source::Source,
        terrain::Recipe,
        volume::{CHUNK_HEIGHT, Volume},
    },
};

/// Marks a cell that keeps what the terrain has there.
pub const UNTOUCHED: BlockId = BlockId::MAX;
pub const BRICK_CELLS: usize = BRICK.pow(3) as usize;
/// These take 512 MiB.
pub const MAX_BRICKS: usize = 1 << 16;
pub const MAX_BLOCKS: usize = 4096;
/// The lowest layer stays, so that nobody falls out of the world.
pub const BUILDABLE: Region = Region {
    min: IVec3::new(-(1 << 30), 1, -(1 << 30)),
    max: IVec3::new((1 << 30) - 1, CHUNK_HEIGHT - 1, (1 << 30) - 1),
};

/// A cube of cells, in the order of [`Region::cells`].
pub type Brick = [BlockId; BRICK_CELLS];
/// New bricks by their lowest corner; `None` removes one.
pub type Patch = Vec<(IVec3, Option<Arc<Brick>>)>;

/// One state of a scene's edits. States share the bricks that they have in common, so workers, the
/// undo history and a save in progress each hold their own at little cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Edits {
    /// Only ever grows, so a mesh of an earlier state stays valid.
    pub blocks: Arc<[Block]>,
    /// The terrain that the edits were made on. Until there is one, the settings decide.
    pub recipe: Option<Recipe>,
    /// By the X, Z and Y of the corner, so that the bricks of a row of columns are adjacent.
    bricks: BTreeMap<[i32; 3], Arc<Brick>>,
}

impl Edits {
    pub fn new(blocks: Arc<[Block]>) -> Self {
        Self { blocks, recipe: None, bricks: BTreeMap::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.bricks.is_empty()
    }

    pub fn brick(&self, corner: IVec3) -> Option<&Arc<Brick>> {
        self.bricks.get(&[corner.x, corner.z, corner.y])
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
        let swap = |(corner, brick): (IVec3, _)| {
            let key = [corner.x, corner.z, corner.y];
            match brick {
                Some(brick) => (corner, self.bricks.insert(key, brick)),
                None => (corner, self.bricks.remove(&key)),
            }
        };
        patch.into_iter().map(swap).collect()
    }

    /// The id of a block that looks like `block`, which is added if there is none.
    pub fn admit(&mut self, block: &Block) -> Result<BlockId> {
        if let Some(id) = self.blocks.iter().position(|known| known == block) {
            return Ok(id as BlockId);
        }
        if self.blocks.len() >= MAX_BLOCKS {
            return Err(Error::usage(format!("a world holds at most {MAX_BLOCKS} kinds of block")));
        }
        self.blocks = self.blocks.iter().chain([block]).cloned().collect();
        Ok((self.blocks.len() - 1) as BlockId)
    }

    /// The chunks whose faces may differ from those of `earlier`: a cell's own, and the next one
    /// if the cell lies on the border.
    pub fn chunks_changed_since(&self, earlier: &Self, width: i32) -> Vec<IVec3> {
        let removed = earlier.bricks().filter(|&(corner, _)| self.brick(corner).is_none());
        let mut chunks = BTreeSet::new();
        for (corner, _) in self.bricks().chain(removed) {
            let [old, new] = [earlier, self].map(|edits| {
                edits.brick(corner).map_or(&[UNTOUCHED; BRICK_CELLS], |brick| &**brick)
            });
            if std::ptr::eq(old, new) {
                continue;
            }
            let pairs = brick_region(corner).cells().zip(old.iter().zip(new));
            let changed = pairs.filter(|(_, (old, new))| old != new).map(|(cell, _)| cell);
            let Some(changed) = Region::enclosing(changed) else { continue };
            for margin in [IVec3::X, IVec3::Z] {
                let touched = changed.grown(margin).grid(IVec3::new(width, CHUNK_HEIGHT, width));
                chunks.extend(touched.map(|origin| origin.to_array()));
            }
        }
        chunks.into_iter().map(IVec3::from).collect()
    }

    /// The bricks in the columns of `region`.
    fn bricks_under(&self, region: Region) -> impl Iterator<Item = (IVec3, &Arc<Brick>)> {
        let (low, high) = (brick_corner(region.min), brick_corner(region.max));
        let row = move |x| self.bricks.range([x, low.z, i32::MIN]..=[x, high.z, i32::MAX]);
        let bricks = (low.x..=high.x).step_by(BRICK as usize).flat_map(row);
        bricks.map(|(&[x, z, y], brick)| (IVec3::new(x, y, z), brick))
    }
}

pub fn brick_corner(cell: IVec3) -> IVec3 {
    cell & -BRICK
}

pub fn brick_index(cell: IVec3) -> usize {
    let offset = cell & (BRICK - 1);
    ((offset.y * BRICK + offset.z) * BRICK + offset.x) as usize
}

pub fn brick_region(corner: IVec3) -> Region {
    Region::sized(corner, IVec3::splat(BRICK))
}

/// A source with edits laid over it.
pub struct Edited {
    pub ground: Arc<dyn Source>,
    pub edits: Arc<Edits>,
}

impl Source for Edited {
    fn volume(&self, origin: IVec3, width: i32) -> Volume {
        let mut volume = self.ground.volume(origin, width);
        if self.edits.is_empty() || origin.y != 0 {
            return volume;
        }
        let chunk = Region::sized(origin, IVec3::new(width, CHUNK_HEIGHT, width));
        let reach = chunk.grown(IVec3::new(1, 0, 1));
        for (corner, brick) in self.edits.bricks_under(reach) {
            // The layer under a hole has faces too.
            volume.include((corner.y - 1).max(0)..corner.y + BRICK);
            for cell in brick_region(corner).shared_with(reach).into_iter().flat_map(Region::cells)
            {
                let block = brick[brick_index(cell)];
                if block != UNTOUCHED {
                    volume.set(cell, block);
                }
            }
        }
        volume
    }

    fn chunks(&self, width: i32) -> Option<Vec<IVec3>> {
        self.ground.chunks(width)
    }
}
