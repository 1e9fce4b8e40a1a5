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

#[cfg(any(feature = "window", feature = "bench"))]
pub use self::fight::RANGE;
pub use self::replay::Replay;
#[cfg(feature = "window")]
pub use self::{
    cast::Cast,
    clock::{Clock, STEP},
    fight::{EYE_HEIGHT, Event, Fight, Outcome},
    sound::Speaker,
};
