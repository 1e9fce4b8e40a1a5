//! The limits that `docs/vox.md` states.

use glam::IVec3;

use super::fault::{Fault, Place};
use crate::cells::BRICK;

pub const FILE_BYTES: u64 = 1 << 30;
/// Of a file in a zip. Beyond the lower limit, it may be so many times its packed size.
pub const ZIPPED_BYTES: u64 = 128 << 20;
pub const ANY_ZIPPED_BYTES: u64 = 32 << 20;
pub const ZIP_RATIO: u64 = 200;
/// How far below the folder that is named a world, a pack or a build is looked for.
pub const FOLDER_DEPTH: usize = 4;
/// On each level of that search.
pub const SEARCHED_NAMES: usize = 10_000;
pub const CHUNKS: usize = 400_000;
/// Of one chunk that describes nodes, layers or materials, and of all of them.
pub const DESCRIPTION_BYTES: u64 = 4 << 20;
pub const ALL_DESCRIPTION_BYTES: u64 = 64 << 20;
/// Nodes from the root to a model.
pub const NESTING: usize = 256;
pub const INSTANCES: usize = 200_000;
/// Nodes, counted once for each way to reach them.
pub const PLACED_NODES: usize = 1_000_000;
/// Counted once for each instance.
pub const VOXELS: u64 = 250_000_000;
/// The bricks that instances may touch, which bounds the cost of thinly scattered voxels.
pub const BRICKS: u64 = 4_000_000;
pub const TRANSLATION: i32 = 1_000_000;
/// Of a format that stores every cell.
pub const SIDE: i32 = 4096;

pub const POSES: u32 = 100_000;
pub const ACTORS: usize = 10_000;
/// The transforms above all actors, counted once for each pose.
pub const POSED_JOINTS: u64 = 10_000_000;

/// Adds up what a scene will take, before any of it is made.
#[derive(Default)]
pub(super) struct Budget {
    voxels: u64,
    bricks: u64,
}

impl Budget {
    /// Counts `voxels` within a box of `size` that may lie anywhere.
    pub fn spend(&mut self, voxels: u64, size: IVec3, place: Place) -> Result<(), Fault> {
        let bricks = ((size + 2 * BRICK - 2) / BRICK).as_u64vec3().element_product();
        self.voxels += voxels;
        self.bricks += voxels.min(bricks);
        if self.voxels > VOXELS {
            Err(place.past_limit(VOXELS, "voxels over all instances"))
        } else if self.bricks > BRICKS {
            Err(place.past_limit(BRICKS, "cubes of 16 voxels that instances span"))
        } else {
            Ok(())
        }
    }
}
