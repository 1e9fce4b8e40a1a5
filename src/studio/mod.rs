//! Making pictures of a scene.

#[cfg(feature = "cli")]
pub mod encoders;
#[cfg(feature = "cli")]
pub mod film;
mod format;
pub mod framing;

pub use format::Format;
