//! Changing any source.
//!
//! Edits are a `layer` over the source, apart from any chunk, so they outlive unloading. The scene
//! publishes each new state, and whoever holds a clone of it finds what has changed by comparing
//! states.

mod brush;
mod distance;
mod edited;
mod history;
pub(super) mod layer;
mod markers;
mod stamp;

pub use self::{
    brush::Brush,
    edited::{Edited, Voxels},
    history::{History, Step},
    layer::Edits,
    markers::MarkerEdits,
    stamp::Stamp,
};
