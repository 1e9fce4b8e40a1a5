//! Where chunks come from.

use std::{collections::HashMap, sync::Arc};

use glam::IVec3;

use super::{
    blocks::BlockId,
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
    source: Arc<dyn Source>,
    cache: HashMap<IVec3, Volume>,
}

impl Voxels {
    const CHUNK_WIDTH: i32 = 32;
    const MAX_CHUNKS: usize = 512;

    pub(super) fn new(source: Arc<dyn Source>) -> Self {
        Self { source, cache: HashMap::new() }
    }

    /// The block in the cell whose lowest corner is `position`.
    pub fn get(&mut self, position: IVec3) -> BlockId {
        let origin = chunk_origin(position, Self::CHUNK_WIDTH);
        if self.cache.len() >= Self::MAX_CHUNKS && !self.cache.contains_key(&origin) {
            self.cache.clear();
        }
        let generate = || self.source.volume(origin, Self::CHUNK_WIDTH);
        self.cache.entry(origin).or_insert_with(generate).get(position)
    }
}
