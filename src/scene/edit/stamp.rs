//! A model that is copied into a scene.

use std::sync::{Arc, OnceLock};

use glam::{IVec3, Vec3Swizzles};

use super::layer::MAX_BLOCKS;
use crate::Result;
use crate::cells::{AIR, Block, BlockId, BlockTable, Model, Region, blocks};

const MAX_VOXELS: u64 = 16_000_000;

/// A model that an [`Editor`](crate::Editor) can copy into a scene.
/// [`Opener::open_stamp`](crate::Opener::open_stamp) reads one.
#[derive(Clone)]
pub struct Stamp {
    /// Of its file.
    pub name: String,
    model: Arc<Model>,
    bounds: Region,
    /// For each number of quarter turns, the blocks of [`Model::used`]. A table knows a form by its
    /// address, so one that was turned anew for each copy would fill it up.
    turned: Arc<[OnceLock<Vec<Block>>; 4]>,
}

impl Stamp {
    pub(crate) fn new(name: String, mut model: Model) -> Result<Self, String> {
        let extent = model.compact();
        if extent.voxels == 0 {
            return Err("it has no voxels".to_owned());
        } else if extent.voxels > MAX_VOXELS {
            return Err(format!("it has {} voxels, and the limit is {MAX_VOXELS}", extent.voxels));
        }
        let bounds = Region::sized(extent.corner, extent.size.as_ivec3());
        Ok(Self { name, model: Arc::new(model), bounds, turned: Arc::default() })
    }

    /// The box of the model when the middle of its lowest layer is at `foot`.
    pub fn region(&self, foot: IVec3, turns: u8) -> Region {
        let place = |cell| self.place(cell, foot, turns);
        Region::between(place(self.bounds.min), place(self.bounds.max))
    }

    /// The placed voxels, with ids of `table`, which gains the blocks that it lacks.
    pub(crate) fn cells<'a>(
        &'a self,
        foot: IVec3,
        turns: u8,
        table: &BlockTable,
    ) -> Result<impl Iterator<Item = (IVec3, BlockId)> + use<'a>> {
        let block = |id: BlockId| {
            let block = self.model.blocks()[usize::from(id)].clone();
            match (&block.form, usize::from(id) < blocks::standard().len()) {
                (_, true) => block,
                (Some(_), false) => block.turned(turns),
                // Without its name, a colour that two files share becomes one block.
                (None, false) => Block { name: String::new(), ..block },
            }
        };
        let turn = || self.model.used().map(block).collect();
        let added =
            table.add_all(self.turned[usize::from(turns % 4)].get_or_init(turn), MAX_BLOCKS)?;
        let mut ids = vec![AIR; self.model.blocks().len()];
        self.model.used().zip(added).for_each(|(own, added)| ids[usize::from(own)] = added);
        let voxels = self.model.voxels();
        Ok(voxels.map(move |(cell, id)| (self.place(cell, foot, turns), ids[usize::from(id)])))
    }

    fn place(&self, cell: IVec3, foot: IVec3, turns: u8) -> IVec3 {
        let offset = cell - self.bounds.min - (self.bounds.size().as_ivec3() / 2).with_y(0);
        let level = (0..turns % 4).fold(offset.xz(), |level, _| level.perp());
        foot + IVec3::new(level.x, offset.y, level.y)
    }
}
