//! The cell model: what a voxel is made of, and how a source hands its voxels over.

mod block;
pub mod blocks;
mod brick;
mod cache;
mod checked;
pub mod form;
mod model;
mod neighbours;
mod offer;
mod paint;
mod region;
mod source;
mod state;
mod table;
mod volume;

pub use self::{
    block::{AIR, Block, BlockId, STILL_WATER},
    brick::{BRICK, BRICK_CELLS, brick_corner, brick_index, brick_region},
    cache::CellCache,
    checked::CheckedSource,
    model::{Extent, Model},
    neighbours::Neighbourhood,
    offer::{Offer, Spot},
    paint::{Mean, Paint, Surface, Texture},
    region::Region,
    source::{Cells, FarTile, Source, Top},
    state::State,
    table::BlockTable,
    volume::{CHUNK_HEIGHT, Volume, chunk_origin, chunk_size},
};
