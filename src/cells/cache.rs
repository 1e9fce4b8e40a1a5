//! Reading single cells of a source.

use std::num::NonZeroUsize;

use glam::IVec3;
use lru::LruCache;

use super::{AIR, BlockId, CheckedSource, Volume, chunk_origin};
use crate::{Error, Result};

const CHUNK_WIDTH: i32 = 32;
const MAX_CHUNKS: NonZeroUsize = NonZeroUsize::new(512).unwrap();

/// Keeps the chunks that it has needed lately. One that the source fails to give reads as air, as
/// it is drawn.
pub struct CellCache {
    pub source: CheckedSource,
    chunks: LruCache<IVec3, Result<Volume>>,
    failure: Option<Error>,
    known_changes: usize,
}

impl CellCache {
    pub fn new(source: CheckedSource) -> Self {
        Self { source, chunks: LruCache::new(MAX_CHUNKS), failure: None, known_changes: 0 }
    }

    pub fn get(&mut self, cell: IVec3) -> BlockId {
        if !self.source.offer.bounds.contains(cell) {
            return AIR;
        }
        let origin = chunk_origin(cell, CHUNK_WIDTH);
        if !self.source.changes(&mut self.known_changes).is_empty() {
            self.chunks.clear();
        }
        match self.chunks.get_or_insert(origin, || self.source.volume(origin, CHUNK_WIDTH)) {
            Ok(volume) => volume.get(cell),
            Err(error) => {
                self.failure.get_or_insert_with(|| error.clone());
                AIR
            }
        }
    }

    /// Fails if a read has since the last call. Such chunks are then asked for again.
    pub fn take_failure(&mut self) -> Result<()> {
        let Some(error) = self.failure.take() else { return Ok(()) };
        self.chunks.retain(|_, chunk| chunk.is_ok());
        Err(error)
    }
}
