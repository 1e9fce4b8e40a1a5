//! A structure that is too large to work out chunk by chunk.

use std::collections::HashSet;

use glam::{DVec3, IVec2};

use super::Ruin;
use super::parts::Part;
use crate::cells::Area;
use crate::cells::marker::Marker;

/// Each kind has a grid, and a site lies within its cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Overhang,
    Cave,
    Ruin,
    Village,
}

impl Kind {
    /// In the order of drawing.
    pub const ALL: [Self; 4] = [Self::Overhang, Self::Cave, Self::Ruin, Self::Village];

    /// The side of the grid's cells.
    pub const fn cell(self) -> i32 {
        match self {
            Self::Overhang => 96,
            Self::Cave => 256,
            Self::Ruin => Ruin::CELL,
            Self::Village => 384,
        }
    }
}

pub struct Site {
    pub area: Area,
    pub parts: Vec<Part>,
    /// The columns on which nothing wild grows.
    pub clearing: HashSet<IVec2>,
    pub markers: Vec<Marker>,
    /// An eye, and what it looks at.
    pub view: [DVec3; 2],
}
