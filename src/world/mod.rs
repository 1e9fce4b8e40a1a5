//! Blocks, chunks and where they come from.
//!
//! A [`Scene`] is the procedural `terrain` or a [`Model`]. Either is a `source` of volumes of
//! voxels, which `workers` turn into meshes and the [`Streamer`] hands to the renderer. Nothing
//! here knows of Vulkan or windows.

pub mod benchmark;
mod blocks;
mod colour;
mod framing;
mod horizon;
pub mod life;
mod materials;
mod mesh;
mod model;
mod random;
mod scene;
mod source;
mod spots;
mod stream;
mod terrain;
#[cfg(test)]
mod testing;
mod volume;
mod vox;
mod workers;

pub use self::{
    blocks::{Block, BlockId, Surface},
    horizon::{HORIZON_CELLS, HORIZON_TEXELS, Horizon, HorizonLevel},
    life::Life,
    materials::{MaterialLayer, MaterialMaps},
    mesh::{ChunkMesh, Mesh, Quad, Triangle, sort_spatially},
    model::Model,
    scene::Scene,
    spots::Spot,
    stream::{ChunkEvent, Streamer},
};
#[cfg(test)]
pub use self::{materials::TEXTURE_SPAN, source::Voxels};
