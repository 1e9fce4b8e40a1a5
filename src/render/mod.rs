//! From a scene to a picture. [`frame`] is the place to start reading.

mod constants;
mod contents;
mod context;
mod features;
mod frame;
mod light_change;
mod passes;
mod picture;
mod ray_list;
mod renderer;
mod request;
mod scene;
pub(crate) mod shaders;
mod shortage;
mod signal;
mod stats;
mod sun;
#[cfg(all(test, feature = "bench"))]
mod tests;
mod tiles;
mod timings;
mod tracing;

pub use picture::Picture;
pub(crate) use renderer::{Cost, Pending};
pub use renderer::{DeviceOptions, Photograph, Renderer};
pub(crate) use request::MAX_PIXELS;
pub use request::{Frame, Mode, View};
pub(crate) use scene::triangle_order;
pub(crate) use stats::Stats;
pub(crate) use sun::light_direction;
pub use timings::FrameTimings;
