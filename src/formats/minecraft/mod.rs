//! Builds and worlds of Minecraft's Java Edition, and the looks of their blocks.
//!
//! Each module uses only those above it in this list.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `limits`, `runs`, `nbt`, `states`, `tag`, `dyes`, `text` | The formats' common ground |
//! | `pack` | The files of resource packs |
//! | `look` | From a state to a block or an entity's shape, by packs or by voxray's own tables |
//! | `numeric` | The ids of old versions |
//! | `block_entity`, `entity` | From their NBT to states |
//! | `schematic`, `save` | A build as a model, and a world as a source |
//! | `installed` | Where the game is on this machine |

mod block_entity;
mod dyes;
mod entity;
mod installed;
mod limits;
mod look;
mod nbt;
mod numeric;
mod pack;
mod runs;
mod save;
pub mod schematic;
mod states;
mod tag;
#[cfg(test)]
pub mod testing;
mod text;

pub use self::entity::Tally;
pub use self::installed::Installed;
pub use self::look::{Climate, Looks, Tints};
#[cfg(feature = "bench")]
pub use self::save::writer;
pub use self::save::{World, is_world};
