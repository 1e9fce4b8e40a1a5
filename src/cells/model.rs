//! A finite scene, stored sparsely.

use std::collections::HashMap;

use glam::{I64Vec3, IVec3};

use super::{
    AIR, BRICK, BRICK_CELLS, Block, BlockId, BlockTable, CHUNK_HEIGHT, Cells, Offer, Region,
    Source, Volume, blocks, brick_corner, brick_index, brick_region,
};
use crate::Result;

/// One call of [`Model::set`], within its brick.
#[derive(Clone, Copy)]
struct Entry {
    cell: u16,
    block: BlockId,
}

impl Entry {
    fn offset(self) -> IVec3 {
        let cell = i32::from(self.cell);
        IVec3::new(cell % BRICK, cell / (BRICK * BRICK), cell / BRICK % BRICK)
    }
}

/// Voxels at any positions, with the blocks that they are made of.
///
/// Each brick is a list of entries in which the later one wins, so a voxel costs four bytes
/// however far it is from the next.
#[derive(Clone)]
pub struct Model {
    blocks: Vec<Block>,
    /// For each block, whether the latest [`Self::compact`] found it.
    in_use: Vec<bool>,
    /// What it measured.
    extent: Extent,
    bricks: Vec<(IVec3, Vec<Entry>)>,
    by_corner: HashMap<IVec3, usize>,
    /// The brick of the latest `set`, which the next one usually shares.
    latest: usize,
}

/// How much a model holds, and where.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extent {
    pub voxels: u64,
    /// The lowest corner of the tight box.
    pub corner: IVec3,
    pub size: I64Vec3,
}

impl Model {
    /// An empty model with the standard blocks.
    pub fn new() -> Self {
        let blocks = blocks::standard().to_vec();
        Self {
            blocks,
            in_use: Vec::new(),
            extent: Extent::default(),
            bricks: Vec::new(),
            by_corner: HashMap::new(),
            latest: 0,
        }
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The ids that the voxels of a compacted model have, in order.
    pub(crate) fn used(&self) -> impl Iterator<Item = BlockId> {
        (0..=BlockId::MAX).zip(&self.in_use).filter_map(|(id, used)| used.then_some(id))
    }

    /// The blocks of a model that has been compacted, for a scene to own.
    pub(crate) fn table(&self) -> BlockTable {
        let table = BlockTable::of(self.blocks.clone());
        table.mark_in_use(self.used()).expect("they are the table's own");
        table
    }

    #[cfg(any(test, feature = "bench"))]
    pub fn block_named(&self, name: &str) -> Option<BlockId> {
        blocks::find(&self.blocks, name)
    }

    pub fn add_block(&mut self, block: Block) -> BlockId {
        let id = BlockId::try_from(self.blocks.len()).expect("a table holds 65,536 blocks");
        self.blocks.push(block);
        id
    }

    /// Replaces one voxel. Air removes it.
    pub fn set(&mut self, position: IVec3, block: BlockId) {
        assert!(usize::from(block) < self.blocks.len(), "block {block} is not in the table");
        let corner = brick_corner(position);
        if self.bricks.get(self.latest).is_none_or(|brick| brick.0 != corner) {
            self.latest = *self.by_corner.entry(corner).or_insert_with(|| {
                self.bricks.push((corner, Vec::new()));
                self.bricks.len() - 1
            });
        }
        let cell = brick_index(position) as u16;
        self.bricks[self.latest].1.push(Entry { cell, block });
    }

    /// Replaces the voxels from `min` up to, but without, `max`.
    #[cfg(any(test, feature = "bench"))]
    pub fn fill(&mut self, min: IVec3, max: IVec3, block: BlockId) {
        for y in min.y..max.y {
            for z in min.z..max.z {
                for x in min.x..max.x {
                    self.set(IVec3::new(x, y, z), block);
                }
            }
        }
    }

    /// Every voxel of a model that has been compacted.
    pub(crate) fn voxels(&self) -> impl Iterator<Item = (IVec3, BlockId)> {
        self.bricks.iter().flat_map(|(corner, entries)| {
            entries.iter().map(move |entry| (*corner + entry.offset(), entry.block))
        })
    }

    /// Forgets voxels that were replaced or removed, and measures the rest.
    pub(crate) fn compact(&mut self) -> Extent {
        let (mut voxels, mut low, mut high) = (0, IVec3::MAX, IVec3::MIN);
        let mut seen_in = vec![usize::MAX; BRICK_CELLS];
        self.in_use = vec![false; self.blocks.len()];
        for (index, (corner, entries)) in self.bricks.iter_mut().enumerate() {
            entries.reverse();
            entries.retain(|entry| {
                std::mem::replace(&mut seen_in[usize::from(entry.cell)], index) != index
                    && entry.block != AIR
            });
            entries.shrink_to_fit();
            voxels += entries.len() as u64;
            for entry in entries {
                let position = *corner + entry.offset();
                self.in_use[usize::from(entry.block)] = true;
                (low, high) = (low.min(position), high.max(position));
            }
        }
        let size = high.as_i64vec3() - low.as_i64vec3() + 1;
        self.extent =
            if voxels > 0 { Extent { voxels, corner: low, size } } else { Extent::default() };
        self.extent
    }

    /// Of a model that has been compacted.
    pub(crate) fn extent(&self) -> Extent {
        self.extent
    }

    /// The brick that lies `steps` bricks from the one at `origin`.
    fn brick(&self, origin: IVec3, steps: IVec3) -> Option<&(IVec3, Vec<Entry>)> {
        let corner = origin.checked_add(steps * BRICK)?;
        self.by_corner.get(&corner).map(|&index| &self.bricks[index])
    }

    /// The brick that holds the voxel of that number in [`Self::voxels`], and how many it holds.
    pub(crate) fn brick_of_voxel(&self, number: u64) -> Option<(Volume, usize)> {
        let mut passed = 0;
        let (corner, entries) = self.bricks.iter().find(|(_, entries)| {
            passed += entries.len() as u64;
            passed > number
        })?;
        let around = Region::between(IVec3::NEG_ONE, IVec3::ONE).cells();
        let volume = self.filled(Volume::new(*corner, BRICK, 0..BRICK, AIR), around);
        Some((volume, entries.len()))
    }

    /// With the voxels of the bricks that lie so many `steps` from its origin.
    fn filled(&self, mut volume: Volume, steps: impl Iterator<Item = IVec3>) -> Volume {
        let origin = volume.origin();
        for (corner, entries) in steps.filter_map(|steps| self.brick(origin, steps)) {
            for entry in entries {
                volume.set(*corner + entry.offset(), entry.block);
            }
        }
        volume
    }

    fn volume(&self, origin: IVec3, width: i32) -> Volume {
        let (across, up) = (width / BRICK, CHUNK_HEIGHT / BRICK);
        let square = |from: i32, to: i32, y: i32| {
            (from..to).flat_map(move |z| (from..to).map(move |x| IVec3::new(x, y, z)))
        };
        // The border counts too, since an edit may put a block beside it.
        let occupied =
            |&y: &i32| square(-1, across + 1, y).any(|at| self.brick(origin, at).is_some());
        let Some(lowest) = (-1..=up).find(occupied) else {
            return Volume::empty(origin, width);
        };
        let end = (lowest..=up).rfind(occupied).unwrap_or(lowest) + 1;
        let (lowest, end) = (lowest.max(0), end.min(up));

        let around = (lowest - 1..=end).flat_map(|y| square(-1, across + 1, y));
        self.filled(Volume::new(origin, width, lowest * BRICK..end * BRICK, AIR), around)
    }
}

/// Of a model that has been compacted.
impl Source for Model {
    fn offer(&self) -> Offer {
        let floor = Offer::finite(Region::between(IVec3::ZERO, IVec3::ZERO));
        let Extent { corner, size, .. } = self.extent;
        let last = (corner.as_i64vec3() + size.max(I64Vec3::ONE) - 1).as_ivec3();
        Offer { bounds: Region { min: corner, max: last }, whole: true, ..floor }
    }

    fn fill(&self, cells: &mut Cells) -> Result<()> {
        cells.adopt(|origin, width| self.volume(origin, width));
        Ok(())
    }

    fn parts(&self) -> Vec<Region> {
        let occupied = self.bricks.iter().filter(|(_, entries)| !entries.is_empty());
        occupied.map(|&(corner, _)| brick_region(corner)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;
    use crate::settings::Settings;

    #[test]
    fn the_last_write_wins_and_air_removes() {
        let mut model = Model::new();
        let (stone, gold) = (blocks::id("stone"), model.block_named("gold").unwrap());
        Model::fill(&mut model, IVec3::splat(-2), IVec3::splat(2), stone);
        Model::fill(&mut model, IVec3::new(-2, 1, -2), IVec3::splat(2), AIR);
        model.set(IVec3::ZERO, blocks::id("glass"));
        model.set(IVec3::ZERO, gold);
        let expected = Extent { voxels: 48, corner: IVec3::splat(-2), size: [4, 3, 4].into() };
        assert_eq!(model.compact(), expected);
        assert!(model.table().in_use().iter().map(|block| &*block.name).eq(["stone", "gold"]));

        let mut voxels = Scene::from_model(model).voxels(&Settings::default());
        let found = [IVec3::ZERO, IVec3::NEG_ONE, IVec3::Y].map(|position| voxels.get(position));
        assert_eq!(found, [gold, stone, AIR]);
    }

    #[test]
    fn voxels_may_lie_at_the_ends_of_the_integers() {
        let mut model = Model::new();
        model.set(IVec3::MIN, 1);
        model.set(IVec3::MAX, 2);
        assert_eq!(model.compact().size, I64Vec3::splat(1 << 32));
        let scene = Scene::from_model(model);
        assert_eq!(scene.edited(&Settings::default()).chunks(32).unwrap().len(), 2);
        let mut voxels = scene.voxels(&Settings::default());
        assert_eq!([voxels.get(IVec3::MIN), voxels.get(IVec3::MAX)], [1, 2]);
    }
}
