//! What solid cells stop: people and lines of sight.

mod body;
mod ray;

pub use self::body::{Body, Solid};
pub use self::ray::{Hit, cast, cast_at_shapes};
