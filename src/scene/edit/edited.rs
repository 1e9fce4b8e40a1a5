//! A source as its edits leave it, by chunks or by single cells.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{DVec3, IVec3};

use super::layer::{Edits, UNTOUCHED};
use crate::camera::check_point;
use crate::cells::{
    AIR, BRICK, Block, BlockId, CHUNK_HEIGHT, CellCache, CheckedSource, Neighbourhood, Region,
    Volume, brick_index, brick_region, chunk_size,
};
use crate::scene::collision::{Hit, MAX_REACH, Solid, cast};
use crate::{Error, Result};

/// The most chunks of 16 by 256 by 16 cells in a source that is read whole.
const MAX_WHOLE_CHUNKS: u128 = 1 << 22;

/// A source with one state of the edits laid over it.
#[derive(Clone)]
pub struct Edited {
    pub ground: CheckedSource,
    pub edits: Arc<Edits>,
}

impl Edited {
    /// The voxels of the chunk at `origin`.
    pub fn volume(&self, origin: IVec3, width: i32) -> Result<Volume> {
        let mut volume = self.ground.volume(origin, width)?;
        let reach = Region::sized(origin, chunk_size(width)).grown(IVec3::ONE);
        for (corner, _) in self.edits.bricks_in(reach) {
            // The layer under a hole has faces too.
            let layers = [-1, BRICK].map(|up| (corner.y - origin.y + up).clamp(0, CHUNK_HEIGHT));
            volume.include(layers[0]..layers[1]);
        }
        for (corner, brick) in self.edits.bricks_in(reach) {
            let cells = brick_region(corner).shared_with(reach).into_iter().flat_map(Region::cells);
            for (cell, block) in cells.map(|cell| (cell, brick[brick_index(cell)])) {
                if block != UNTOUCHED {
                    volume.set(cell, block);
                }
            }
        }
        Ok(volume)
    }

    /// The origins of all chunks that may hold something, in order. Fails if they are too many.
    pub fn chunks(&self, width: i32) -> Result<Vec<IVec3>> {
        let bounds = self.ground.offer.bounds;
        let parts = self.ground.parts()?;
        let parts = || parts.iter().filter_map(|part| part.shared_with(bounds));
        if parts().map(|part| part.grid_count(chunk_size(16))).sum::<u128>() > MAX_WHOLE_CHUNKS {
            return Err(Error::usage(format!(
                "the scene is endless, or past the limit of {MAX_WHOLE_CHUNKS} chunks of \
                 16x256x16 cells that can be read whole"
            )));
        }
        let origins = parts().flat_map(|part| part.grid(chunk_size(width)));
        let origins = origins.chain(self.edits.chunks(width)).map(|origin| origin.to_array());
        Ok(origins.collect::<BTreeSet<_>>().into_iter().map(IVec3::from).collect())
    }
}

/// Answers questions about single cells.
pub struct Voxels {
    /// The scene before any edit, so that the cache stays valid.
    pub(crate) ground: CellCache,
    pub(crate) edits: Arc<Edits>,
}

impl Voxels {
    pub(crate) fn new(Edited { ground, edits }: Edited) -> Self {
        Self { ground: CellCache::new(ground), edits }
    }

    /// The block in the cell whose lowest corner is `position`.
    pub fn get(&mut self, position: IVec3) -> BlockId {
        self.edits.get(position).unwrap_or_else(|| self.ground.get(position))
    }

    /// Whether a cell stops people's aim, as all but air and water do, and all below the scene.
    pub fn is_solid(&mut self, position: IVec3) -> bool {
        let id = self.get(position);
        position.y < self.ground.source.offer.bottom()
            || id != AIR && !self.ground.source.blocks.all()[usize::from(id)].is_water()
    }

    /// The first [solid](Self::is_solid) cell along a ray, within `reach` blocks and at most 65,536.
    /// Unlike [`Scene::cast_ray`](crate::Scene::cast_ray), it takes every block for a cube.
    pub fn cast(&mut self, origin: DVec3, direction: DVec3, reach: f64) -> Option<Hit> {
        check_point("origin", origin).ok()?;
        cast(origin, direction.try_normalize()?, reach.min(MAX_REACH), |cell| self.is_solid(cell))
    }

    /// The height of the surface of the cells of water that a point is in.
    pub fn water_over(&mut self, point: DVec3) -> Option<f64> {
        let blocks = self.blocks_around(point.floor().as_ivec3());
        Neighbourhood { blocks: &blocks, id_at: |cell| self.get(cell) }.water_over(point)
    }

    /// The table, once the source has added what it has at `cell`.
    fn blocks_around(&mut self, cell: IVec3) -> Arc<[Block]> {
        self.get(cell);
        self.ground.source.blocks.all()
    }
}

impl Solid for &mut Voxels {
    fn boxes(&mut self, cell: IVec3) -> Vec<[DVec3; 2]> {
        if cell.y < self.ground.source.offer.bottom() {
            return vec![[cell.as_dvec3(), cell.as_dvec3() + 1.0]];
        }
        let blocks = self.blocks_around(cell);
        Neighbourhood { blocks: &blocks, id_at: |cell| self.get(cell) }.boxes(cell)
    }
}
