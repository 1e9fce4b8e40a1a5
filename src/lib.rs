//! A real-time voxel renderer on Vulkan ray tracing.
//!
//! A [`Scene`] holds cells and instances, a [`Frame`] says how to see it, and a [`Renderer`] draws.
//!
//! ```
//! use voxray::{Block, Camera, DeviceOptions, Frame, Region, Renderer, Scene, Settings, View};
//!
//! let scene = Scene::empty();
//! let red = scene.add_block(Block::matte([0.8, 0.1, 0.1]))?;
//! scene.fill(Region::between([-2, 0, -2], [1, 3, 1]), red)?;
//!
//! let camera = Camera::look_at([0.0, 2.0, 12.0], [0.0, 2.0, 0.0])?;
//! let mut frame = Frame::new(camera, [33, 33], Settings::default());
//! frame.view = View::Depth;
//! let mut renderer = Renderer::new(scene, &DeviceOptions::default())?;
//! renderer.load(&frame, |_, _| {})?;
//! renderer.render(&frame)?;
//! let [distance, ..] = renderer.read_linear()?.at(16, 16);
//! assert!((distance - 10.0).abs() < 0.01);
//! # Ok::<(), voxray::Error>(())
//! ```
//!
//! | To | Start at |
//! | --- | --- |
//! | Define blocks | [`Block`] |
//! | Fill and edit cells | [`Scene::fill`] |
//! | Supply a world of any size | [`Source`] |
//! | Add moving things and lights | [`Scene::add_instance`] |
//! | Read colour, depth, normals and ids | [`Renderer::read_views`] |
//! | Show frames in a window | [`Presenter`] |
//! | Pick | [`Scene::cast_ray`] |
//!
//! The default features `cli`, `window` and `bench` make the `voxray` command. A library needs
//! none of them.

#[cfg(feature = "window")]
mod app;
#[cfg(feature = "bench")]
mod bench;
mod camera;
mod cells;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod doctor;
mod error;
mod files;
mod formats;
#[cfg(feature = "cli")]
mod game;
#[allow(unsafe_code)]
mod gpu;
mod mesh;
mod random;
mod render;
mod scene;
pub mod settings;
mod sky_image;
#[cfg(all(test, feature = "bench"))]
mod soak;
mod stream;
pub mod studio;
mod terrain;
#[cfg(test)]
mod testing;

/// For `benches/anvil.rs` alone.
#[cfg(feature = "bench")]
#[doc(hidden)]
pub use bench::anvil;
pub use camera::{Camera, MAX_COORDINATE, Projection};
pub use cells::blocks::{palette, palette_groups};
pub use cells::marker::{Marker, MarkerKind};
pub use cells::{
    AIR, Block, BlockId, BlockTable, BlockTexture, Cells, FarTile, Offer, Region, Source, Spot,
    Surface,
};
pub use error::{Error, ErrorKind, Result};
pub use files::Remembered;
pub use files::fingerprint::Fingerprint;
pub use formats::export::Export;
pub use formats::minecraft::Installed;
pub use formats::saved::{Player, SavedWorld, WorldFile};
pub use formats::{Document, Opener};
/// The vector types that cameras, frames and pictures use.
pub use glam;
pub use gpu::{
    DeviceInfo, DeviceKind, Filter, ListedDevice, MemoryBudget, OverlayMesh, OverlayTexture,
    OverlayVertex, PassTiming, list_devices,
};
/// The traits of the windows that [`Renderer::with_window`] takes.
pub use raw_window_handle;
pub use render::{
    Cost, DeviceOptions, Frame, FrameTimings, Mode, Pending, Photograph, Picture, Presenter,
    Priority, Renderer, Stats, View,
};
pub use scene::collision::{Body, Hit, Solid};
pub use scene::edit::{Brush, Stamp, Voxels};
pub use scene::instances::{InstanceId, Shape};
pub use scene::{Editor, RayHit, Scene, Target};
pub use settings::{Preset, Settings};
