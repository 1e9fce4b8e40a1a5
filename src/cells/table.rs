//! The blocks of one scene.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{AIR, Block, BlockId, BlockTexture, Surface, blocks};
use crate::{Error, Result};

/// The highest id marks cells that no edit has touched.
const MAX_BLOCKS: usize = BlockId::MAX as usize;

/// The blocks of a scene, by id. Clones share one table, which only ever grows, so a
/// [`Source`](crate::Source) may keep a clone and add the blocks that it meets while it streams.
///
/// A new table holds air and the [standard](Block::standard) blocks, and has room for 65,535.
#[derive(Clone)]
pub struct BlockTable(Arc<Mutex<Table>>);

struct Table {
    blocks: Vec<Block>,
    ids: HashMap<Key, BlockId>,
    is_in_use: Vec<bool>,
    /// Copies of all blocks and of those in use, for readers to share until the next change.
    all: Option<Arc<[Block]>>,
    in_use: Option<Arc<[Block]>>,
}

/// A block with its numbers as bits, which can be hashed.
type Key = (String, [[u32; 4]; 3], Surface, [u8; 3], Option<[u8; 3]>, Covering);

#[derive(PartialEq, Eq, Hash)]
enum Covering {
    /// By address, or 0 for none.
    Form(usize),
    /// Their form follows from the rest of the key.
    Own(Arc<[BlockTexture; 6]>),
}

fn key(block: &Block) -> Key {
    let numbers = [
        block.colour.extend(block.roughness),
        block.emission.extend(block.ior),
        block.water_tint.extend(0.0),
    ];
    let bits = numbers.map(|four| four.to_array().map(f32::to_bits));
    let rest = [block.cutout.into(), block.water, block.relief.map_or(u8::MAX, |mode| mode as u8)];
    let form = block.form.as_ref().map_or(0, |form| Arc::as_ptr(form).addr());
    let covering = block.own_textures.clone().map_or(Covering::Form(form), Covering::Own);
    (block.name.clone(), bits, block.surface, rest, block.textures, covering)
}

impl BlockTable {
    /// A table that no scene has yet.
    pub fn new() -> Self {
        Self::of(blocks::standard().to_vec())
    }

    /// Checks `block` and gives its id, which is the same for equal blocks.
    pub fn add(&self, block: Block) -> Result<BlockId> {
        block.check()?;
        Ok(self.add_all(&[block], MAX_BLOCKS)?[0])
    }

    /// `blocks` start with air. None of them is in use yet.
    pub(crate) fn of(blocks: Vec<Block>) -> Self {
        // Of equal blocks the first wins.
        let ids = blocks.iter().enumerate().rev().map(|(id, block)| (key(block), id as BlockId));
        let (ids, is_in_use) = (ids.collect(), vec![false; blocks.len()]);
        Self(Arc::new(Mutex::new(Table { blocks, ids, is_in_use, all: None, in_use: None })))
    }

    /// The ids of `blocks`. Adds none of them if the table would grow past `limit`.
    pub(crate) fn add_all(&self, blocks: &[Block], limit: usize) -> Result<Vec<BlockId>> {
        let (mut table, limit) = (self.lock(), limit.min(MAX_BLOCKS));
        let new = blocks.iter().filter(|block| !table.ids.contains_key(&key(block))).count();
        if new > 0 && table.blocks.len() + new > limit {
            return Err(Error::usage(format!("this scene holds at most {limit} kinds of block")));
        }
        Ok(blocks.iter().map(|block| table.admit(block)).collect())
    }

    /// Notes that cells have these blocks. Fails at the first that is not in the table.
    pub(crate) fn mark_in_use(&self, ids: impl IntoIterator<Item = BlockId>) -> Result<()> {
        let mut table = self.lock();
        ids.into_iter().try_for_each(|id| {
            let last = table.blocks.len() - 1;
            if usize::from(id) > last {
                return Err(Error::usage(format!("there is no block {id}; the ids end at {last}")));
            }
            table.mark_in_use(id);
            Ok(())
        })
    }

    /// The same allocation until the table grows.
    pub(crate) fn all(&self) -> Arc<[Block]> {
        let Table { blocks, all, .. } = &mut *self.lock();
        Arc::clone(all.get_or_insert_with(|| blocks[..].into()))
    }

    /// The blocks that were added or that some cell has had. None ever leaves.
    pub(crate) fn in_use(&self) -> Arc<[Block]> {
        let Table { blocks, is_in_use, in_use, .. } = &mut *self.lock();
        let used = blocks.iter().zip(&*is_in_use).filter(|(_, is_in_use)| **is_in_use);
        Arc::clone(in_use.get_or_insert_with(|| used.map(|(block, _)| block.clone()).collect()))
    }

    fn lock(&self) -> MutexGuard<'_, Table> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Table {
    fn admit(&mut self, block: &Block) -> BlockId {
        let id = *self.ids.entry(key(block)).or_insert_with(|| {
            self.blocks.push(block.clone().with_own_form());
            self.is_in_use.push(false);
            self.all = None;
            (self.blocks.len() - 1) as BlockId
        });
        self.mark_in_use(id);
        id
    }

    fn mark_in_use(&mut self, id: BlockId) {
        if id != AIR && !std::mem::replace(&mut self.is_in_use[usize::from(id)], true) {
            self.in_use = None;
        }
    }
}

impl Default for BlockTable {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for BlockTable {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "a table of {} blocks", self.lock().blocks.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_blocks_share_an_id_and_clones_share_the_table() {
        let (table, red) = (BlockTable::new(), Block::matte([1.0, 0.0, 0.0]));
        assert!(table.in_use().is_empty());
        let id = table.clone().add(red.clone()).unwrap();
        assert_eq!(table.add(red.clone()).unwrap(), id);
        assert_eq!(table.add(Block::standard("gold").unwrap()).unwrap(), blocks::id("gold"));
        assert_eq!((&table.all()[usize::from(id)], table.in_use().len()), (&red, 2));
        assert!(table.mark_in_use([id + 1]).is_err());
    }

    #[test]
    fn a_full_table_refuses_new_blocks_and_still_finds_its_own() {
        let table = BlockTable::new();
        let grey = |step: usize| Block::matte([step as f32 / 1e5; 3]);
        let room = MAX_BLOCKS - table.all().len();
        let too_many: Vec<_> = (0..=room).map(grey).collect();
        assert!(table.add_all(&too_many, usize::MAX).is_err() && table.in_use().is_empty());
        assert_eq!((0..room).map(|step| table.add(grey(step)).unwrap()).max(), Some(65_534));
        assert!(table.add(grey(room)).unwrap_err().to_string().contains("65535 kinds"));
        assert!(table.add(grey(7)).is_ok());
    }
}
