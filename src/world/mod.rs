//! Blocks, chunks and where they come from. Nothing here knows of Vulkan or windows.
//!
//! Each module uses only those above it in this list.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `colour`, `fingerprint`, `marker`, `random`, `workers` | Small tools |
//! | `textures` | The built-in maps |
//! | `cells` | Blocks, boxes of cells, and the [`Source`] that every scene has |
//! | `collision`, `framing`, `mesh` | Bodies and rays among cells; first views; quads |
//! | `animation`, `sky_image` | Parts that move from pose to pose; a sky from a file |
//! | `import` | Other programs' files, a folder for each format |
//! | `source_file` | Which of those files a scene has its cells from |
//! | `instances` | Shapes off the grid |
//! | `terrain`, `life`, `landscape` | The generator; its sea life; the generator as a source |
//! | `edit`, `saved` | Changes on top of any source, and the file that keeps them |
//! | `scene` | A source, its blocks, its edits and its instances |
//! | `stream`, `export` | A scene as meshes around the eye, or as a file |
//! | `benchmark` | What `voxray bench` measures of all these |

mod animation;
#[cfg(feature = "bench")]
pub mod benchmark;
mod cells;
mod collision;
mod colour;
mod edit;
mod export;
mod fingerprint;
mod framing;
mod import;
mod instances;
mod landscape;
mod life;
mod marker;
mod mesh;
pub(crate) mod random;
mod saved;
mod scene;
mod sky_image;
mod source_file;
mod stream;
mod terrain;
mod textures;
mod workers;

#[cfg(all(test, feature = "bench"))]
pub use self::sky_image::tests::file_with_lights;
#[cfg(test)]
pub use self::{cells::form::tests as forms, textures::TEXTURE_SPAN};
pub use self::{
    cells::{
        AIR, Block, BlockId, BlockTable, Cells, FarTile, Mean, Model, Offer, Paint, Region, Source,
        Spot, Surface, Texture, blocks::palette, chunk_origin, form::Facet,
    },
    collision::{Body, Hit, Solid, cast},
    edit::{Brush, Stamp, Voxels},
    export::Export,
    fingerprint::Fingerprint,
    framing::{Angle, Framing, PORTRAIT_FOV, Turntable},
    import::{minecraft, split_at_zip},
    instances::{Geometry, Instance, InstanceId, Shape, ShapeWatch},
    marker::{Marker, MarkerKind},
    mesh::{ChunkMesh, Mesh, Pools, Quad, Triangle, TriangleOrder, order_points},
    saved::{Player, SavedWorld},
    scene::{Editor, Life, Opener, RayHit, Scene, Target},
    sky_image::SkyImage,
    stream::{ChunkEvent, HORIZON_CELLS, HORIZON_TEXELS, Horizon, HorizonLevel, Streamer},
    terrain::TerrainParameters,
    textures::{MaterialLayer, MaterialMaps, Sprite},
};
