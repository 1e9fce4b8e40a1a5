//! What solid cells stop: people and lines of sight.

mod body;
mod ray;

pub use self::body::{Body, Solid};
pub use self::ray::{Hit, cast, cast_at_shapes};

/// The farthest that a ray or a body is followed, in blocks.
pub const MAX_REACH: f64 = 65_536.0;
