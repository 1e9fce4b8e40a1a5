//! Resource packs, client jars and mod jars.

mod archive;
mod atlas;
mod blockstate;
pub mod font;
pub mod image;
pub mod model;

pub use self::archive::Archives;
pub use self::atlas::Atlas;
pub use self::blockstate::{BlockStates, Choice};
