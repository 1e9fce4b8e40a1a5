//! Changing any source.
//!
//! Edits are a `layer` over the source, apart from any chunk, so they outlive unloading. The scene
//! publishes each new state, and whoever holds a clone of it finds what has changed by comparing
//! states.

mod brush;
mod distance;
mod edited;
mod history;
pub(crate) mod layer;
mod markers;
mod stamp;

pub use self::brush::Brush;
pub use self::edited::{Edited, Voxels};
pub use self::history::{History, Step};
pub use self::layer::Edits;
pub use self::markers::MarkerEdits;
pub use self::stamp::Stamp;
