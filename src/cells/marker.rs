//! Places that mean something to a program, and that nothing draws.

use glam::{DVec3, IVec3};
use serde::{Deserialize, Serialize};

/// What a [`Marker`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MarkerKind {
    /// Where a player begins.
    Start,
    /// Where an enemy waits.
    Enemy,
}

/// A place for someone to stand. A cell has at most one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Marker {
    /// Who stands there.
    pub kind: MarkerKind,
    /// The cell that holds the feet.
    pub cell: IVec3,
    /// Which way they face, in radians from +X towards +Z.
    pub yaw: f64,
}

impl Marker {
    /// A marker of this kind in `cell`.
    pub fn new(kind: MarkerKind, cell: impl Into<IVec3>, yaw: f64) -> Self {
        Self { kind, cell: cell.into(), yaw }
    }

    /// The middle of the cell's floor.
    pub fn feet(&self) -> DVec3 {
        self.cell.as_dvec3() + DVec3::new(0.5, 0.0, 0.5)
    }
}
