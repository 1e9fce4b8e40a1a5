//! Blocks, chunks and where they come from.
//!
//! A [`Scene`] is the procedural `terrain` or a [`Model`]. Either is a `source` of volumes of
//! voxels, which `workers` turn into meshes and the [`Streamer`] hands to the renderer. An
//! [`Editor`] changes the terrain, and a [`SavedWorld`] keeps the changes. Nothing here
//! knows of Vulkan or windows.

pub mod benchmark;
mod blocks;
mod body;
mod colour;
mod edit;
mod framing;
mod horizon;
mod instances;
mod life;
mod materials;
mod mesh;
mod model;
mod random;
mod ray;
mod region;
mod saved;
mod scene;
mod source;
mod spots;
mod stream;
mod terrain;
mod volume;
mod vox;
mod workers;

pub use self::{
    blocks::{AIR, Block, BlockId, Surface, palette},
    body::{Body, Solid},
    edit::{Brush, Editor, Stamp},
    horizon::{HORIZON_CELLS, HORIZON_TEXELS, Horizon, HorizonLevel},
    instances::{Geometry, Instance, InstanceId, Shape},
    life::Life,
    materials::{MaterialLayer, MaterialMaps},
    mesh::{ChunkMesh, Mesh, Quad, Triangle, order_points},
    model::Model,
    ray::{Hit, cast},
    region::Region,
    saved::{Player, SavedWorld},
    scene::Scene,
    spots::Spot,
    stream::{ChunkEvent, Streamer},
    terrain::Recipe as TerrainRecipe,
    vox::Export,
};
#[cfg(test)]
pub use self::{materials::TEXTURE_SPAN, source::Voxels};
