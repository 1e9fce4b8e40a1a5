//! The cell model: what a voxel is made of, and how a source hands its voxels over.

mod area;
mod block;
pub mod blocks;
mod brick;
mod cache;
mod checked;
pub mod colour;
pub mod form;
mod icon;
pub mod marker;
mod model;
mod neighbours;
mod offer;
mod paint;
mod region;
mod source;
mod state;
mod table;
pub mod textures;
mod volume;

pub use self::area::Area;
pub use self::block::{AIR, Block, BlockId, STILL_WATER};
pub use self::brick::{BRICK, BRICK_CELLS, brick_corner, brick_index, brick_region};
pub use self::cache::CellCache;
pub use self::checked::CheckedSource;
pub use self::model::{Extent, Model};
pub use self::neighbours::Neighbourhood;
pub use self::offer::{Offer, Spot};
pub use self::paint::{Mean, Paint, Surface, Texture};
pub use self::region::Region;
pub use self::source::{Cells, FarTile, Source, Top};
pub use self::state::State;
pub use self::table::BlockTable;
pub use self::textures::BlockTexture;
pub use self::volume::{CHUNK_HEIGHT, Volume, chunk_origin, chunk_size};
