//! From a scene to a picture. [`frame`] is the place to start reading.

mod constants;
mod context;
mod features;
mod frame;
mod light_change;
mod passes;
mod photograph;
mod picture;
mod renderer;
mod request;
mod scene;
pub(crate) mod shaders;
mod shortage;
mod signal;
mod sun;
#[cfg(all(test, feature = "bench"))]
mod tests;
mod timings;

pub use photograph::Photograph;
pub use picture::Picture;
pub(crate) use renderer::Stats;
pub use renderer::{DeviceOptions, Renderer};
pub use request::{Frame, Mode, View};
pub(crate) use scene::triangle_order;
pub use timings::FrameTimings;
