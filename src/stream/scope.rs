//! Which chunks are wanted, by either of the two rules.

use glam::{DVec3, IVec3};

use super::reach::Reach;
use super::sight::Sight;

#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Around(Reach),
    InSight(Sight),
}

impl Scope {
    /// Whether the chunk is wanted, or within `slack` blocks of being so.
    pub fn covers(&self, origin: IVec3, slack: i64) -> bool {
        match self {
            Self::Around(reach) => reach.covers(origin, slack),
            Self::InSight(sight) => sight.covers(origin, slack),
        }
    }

    pub fn chunks(&self) -> Vec<IVec3> {
        match self {
            Self::Around(reach) => reach.chunks().collect(),
            Self::InSight(sight) => sight.chunks().collect(),
        }
    }

    /// The point that chunks are sorted from.
    pub fn centre(&self) -> DVec3 {
        match self {
            Self::Around(reach) => reach.centre(),
            Self::InSight(sight) => sight.centre(),
        }
    }
}
