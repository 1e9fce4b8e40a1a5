//! A stonemason against skeletons. It is written as a program outside the library would be, and
//! uses only what the crate exports.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `clock` | Steps of one length, at any frame rate |
//! | `figure` | Limbs, bones and clips |
//! | `fight` | The simulation |
//! | `cast` | Fighters as instances |
//! | `replay` | All of that for a camera that nobody steers |
//! | `sound` | Effects and music |

mod cast;
mod clock;
mod fight;
mod figure;
mod replay;
#[cfg(feature = "window")]
mod sound;

pub use self::cast::{Cast, player};
pub use self::clock::{Clock, STEP};
pub use self::fight::{EYE_HEIGHT, Event, Fight, Life, Outcome, RANGE};
pub use self::replay::Replay;
#[cfg(feature = "window")]
pub use self::sound::Speaker;
