//! A real-time voxel renderer on Vulkan ray tracing.

mod app;
mod bench;
mod camera;
#[doc(hidden)]
pub mod cli;
mod error;
mod files;
#[allow(unsafe_code)]
mod gpu;
mod render;
pub mod settings;
#[cfg(test)]
mod soak;
#[cfg(test)]
mod testing;
mod tour;
mod world;

pub use camera::{Camera, Projection};
pub use error::{Error, ErrorKind, Result};
/// The vector types that cameras, frames and pictures use.
pub use glam;
pub use gpu::{DeviceInfo, DeviceKind, PassTiming};
pub use render::{DeviceOptions, Frame, FrameTimings, Mode, Photograph, Picture, Renderer, View};
pub use settings::{Preset, Settings};
pub use world::{
    AIR, Block, BlockId, BlockTable, Cells, FarTile, InstanceId, Offer, RayHit, Region, Scene,
    Shape, Source, Spot, Surface, Target,
};
