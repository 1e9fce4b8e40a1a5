//! From a scene to a picture. [`frame`] is the place to start reading.

mod air;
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
pub use renderer::{Cost, DeviceOptions, Pending, Photograph, Presenter, Priority, Renderer};
pub use request::{Frame, Mode, View};
#[cfg(feature = "bench")]
pub(crate) use scene::triangle_order;
pub use stats::Stats;
pub(crate) use sun::light_direction;
pub use timings::FrameTimings;
