//! Where chunks come from.

use std::{collections::HashMap, sync::Arc};

use glam::IVec3;

use super::{
    blocks::{AIR, BlockId},
    edit::layer::Edits,
    volume::{Volume, chunk_origin},
};

/// A pure function from a place to its voxels. A source may wrap another to change its chunks.
pub trait Source: Send + Sync {
    /// The voxels of the chunk at `origin`.
    fn volume(&self, origin: IVec3, width: i32) -> Volume;

    /// The origins of all chunks that hold something, or `None` if there is no end to them.
    fn chunks(&self, width: i32) -> Option<Vec<IVec3>>;
}

/// Answers questions about single voxels, keeping the chunks that it has needed lately.
pub struct Voxels {
    /// The scene before any edit, so that the cache stays valid.
    source: Arc<dyn Source>,
    pub(super) edits: Arc<Edits>,
    cache: HashMap<IVec3, Volume>,
}

impl Voxels {
    const CHUNK_WIDTH: i32 = 32;
    const MAX_CHUNKS: usize = 512;

    pub(super) fn new(source: Arc<dyn Source>, edits: Arc<Edits>) -> Self {
        Self { source, edits, cache: HashMap::new() }
    }

    /// The same voxels, for another thread.
    pub(super) fn fork(&self) -> Self {
        Self::new(Arc::clone(&self.source), Arc::clone(&self.edits))
    }

    /// The block in the cell whose lowest corner is `position`.
    pub fn get(&mut self, position: IVec3) -> BlockId {
        self.edits.get(position).unwrap_or_else(|| self.ground(position))
    }

    /// Whether a cell stops people and their aim. Every scene stands on a floor at height 0.
    pub fn is_solid(&mut self, position: IVec3) -> bool {
        position.y < 0 || self.get(position) != AIR
    }

    /// The block that was there before any edit.
    pub(super) fn ground(&mut self, position: IVec3) -> BlockId {
        let origin = chunk_origin(position, Self::CHUNK_WIDTH);
        if self.cache.len() >= Self::MAX_CHUNKS && !self.cache.contains_key(&origin) {
            self.cache.clear();
        }
        let generate = || self.source.volume(origin, Self::CHUNK_WIDTH);
        self.cache.entry(origin).or_insert_with(generate).get(position)
    }
}
