//! Resource packs, client jars and mod jars.

mod archive;
mod blockstate;
pub mod image;
pub mod model;

pub use self::archive::Archives;
pub use self::blockstate::{BlockStates, Choice};
