//! Going through all the blocks of a scene, or of some chunks.

use glam::IVec3;

use super::Scene;
use super::edit::Edited;
use crate::Result;
use crate::cells::{AIR, BlockId, Region};
use crate::settings::Settings;

pub const VISITED_WIDTH: i32 = 32;
/// The most chunks with blocks that are gone through just to frame or to stage them.
pub const MOST_VISITED: usize = 512;

impl Edited {
    /// The blocks of one chunk, but for the solid ground under the layers that have faces.
    pub fn visit(&self, origin: IVec3, mut visit: impl FnMut(IVec3, BlockId)) -> Result<()> {
        let volume = self.volume(origin, VISITED_WIDTH)?;
        let inner = Region::sized(origin + (volume.corner() + 1), volume.size() - 2);
        let blocks = inner.cells().map(|cell| (cell, volume.get(cell)));
        blocks.filter(|&(_, block)| block != AIR).for_each(|(cell, block)| visit(cell, block));
        Ok(())
    }
}

impl Scene {
    /// Every block under the edits of a scene that is shown whole. Of one that is neither in memory
    /// nor small, there are none. A source may add to its table meanwhile.
    pub(crate) fn visit_blocks(&self, mut visit: impl FnMut(IVec3, BlockId)) {
        if let Some(model) = self.model() {
            return model.voxels().for_each(|(cell, block)| visit(cell, block));
        }
        let cells = Edited { edits: Default::default(), ..self.edited(&Settings::default()) };
        // A source that fails here is reported when it is drawn.
        let chunks = self.offer().whole.then(|| cells.chunks(VISITED_WIDTH).ok()).flatten();
        for origin in chunks.filter(|all| all.len() <= MOST_VISITED).into_iter().flatten() {
            cells.visit(origin, &mut visit).ok();
        }
    }
}
