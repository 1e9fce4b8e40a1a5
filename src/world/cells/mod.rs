//! The cell model: what a voxel is made of, and how a source hands its voxels over.

pub mod blocks;
mod cache;
mod checked;
mod model;
mod offer;
mod region;
mod source;
mod table;
mod volume;

pub use self::{
    blocks::{AIR, Block, BlockId, Surface},
    cache::CellCache,
    checked::CheckedSource,
    model::{BRICK, Extent, Model},
    offer::{Offer, Spot},
    region::Region,
    source::{Cells, FarTile, Source, Top},
    table::BlockTable,
    volume::{CHUNK_HEIGHT, Volume, chunk_origin, chunk_size},
};
