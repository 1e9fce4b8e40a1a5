//! A model that is copied into the terrain.

use std::{path::Path, sync::Arc};

use glam::{IVec3, Vec3Swizzles};

use super::layer::{BUILDABLE, Edits};
use crate::{
    Error, ErrorKind, Result,
    world::{
        blocks::{self, AIR, Block, BlockId},
        model::Model,
        region::Region,
        vox,
    },
};

const MAX_VOXELS: u64 = 16_000_000;

#[derive(Clone)]
pub struct Stamp {
    pub name: String,
    model: Arc<Model>,
    bounds: Region,
    /// The blocks that the model's voxels have.
    used: Vec<BlockId>,
}

impl Stamp {
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Self::new(name, vox::open(path)?.model).map_err(|why| {
            Error::new(ErrorKind::Input, format!("{}: cannot be stamped: {why}", path.display()))
        })
    }

    pub(in crate::world) fn new(name: String, mut model: Model) -> Result<Self, String> {
        let (extent, most_layers) = (model.compact(), BUILDABLE.size().y);
        if extent.voxels == 0 {
            return Err("it has no voxels".to_owned());
        } else if extent.voxels > MAX_VOXELS {
            return Err(format!("it has {} voxels, and the limit is {MAX_VOXELS}", extent.voxels));
        } else if extent.size.y > most_layers {
            return Err(format!("it is {} high, and the world {most_layers}", extent.size.y));
        }
        let mut is_used = vec![false; model.blocks().len()];
        model.voxels().for_each(|(_, block)| is_used[usize::from(block)] = true);
        let used = (0..).zip(is_used).filter_map(|(id, is_used)| is_used.then_some(id)).collect();
        let bounds = Region::sized(extent.corner, extent.size.as_ivec3());
        Ok(Self { name, model: Arc::new(model), bounds, used })
    }

    /// The box of the model when the middle of its lowest layer is at `foot`.
    pub fn region(&self, foot: IVec3, turns: u8) -> Region {
        let place = |cell| self.place(cell, foot, turns);
        Region::between(place(self.bounds.min), place(self.bounds.max))
    }

    /// The placed voxels, with ids of `edits`, which gains the blocks that it lacks.
    pub(super) fn cells<'a>(
        &'a self,
        foot: IVec3,
        turns: u8,
        edits: &mut Edits,
    ) -> Result<impl Iterator<Item = (IVec3, BlockId)> + use<'a>> {
        let mut ids = vec![AIR; self.model.blocks().len()];
        for id in self.used.iter().map(|&id| usize::from(id)) {
            let block = self.model.blocks()[id].clone();
            // Without its name, a colour that two files share becomes one block.
            let is_standard = id < blocks::standard().len();
            let block = if is_standard { block } else { Block { name: String::new(), ..block } };
            ids[id] = edits.admit(&block)?;
        }
        let voxels = self.model.voxels();
        Ok(voxels.map(move |(cell, id)| (self.place(cell, foot, turns), ids[usize::from(id)])))
    }

    fn place(&self, cell: IVec3, foot: IVec3, turns: u8) -> IVec3 {
        let offset = cell - self.bounds.min - (self.bounds.size().as_ivec3() / 2).with_y(0);
        let level = (0..turns % 4).fold(offset.xz(), |level, _| level.perp());
        foot + IVec3::new(level.x, offset.y, level.y)
    }
}
