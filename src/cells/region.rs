//! Boxes of whole cells.

use std::fmt;

use glam::{I64Vec3, IVec3};

/// The cells from `min` to `max`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    /// The cell in the lowest corner.
    pub min: IVec3,
    /// The cell in the highest corner.
    pub max: IVec3,
}

impl Region {
    /// All cells that a program may fill or supply. Sums of two coordinates fit 32 bits.
    pub(crate) const EVERYWHERE: Self =
        Self { min: IVec3::splat(-(1 << 30)), max: IVec3::splat((1 << 30) - 1) };

    /// The box with these two cells in opposite corners.
    pub fn between(one: impl Into<IVec3>, other: impl Into<IVec3>) -> Self {
        let (one, other) = (one.into(), other.into());
        Self { min: one.min(other), max: one.max(other) }
    }

    pub(crate) fn around(centre: IVec3, reach: IVec3) -> Self {
        Self { min: centre - reach, max: centre + reach }
    }

    pub(crate) fn sized(min: IVec3, size: IVec3) -> Self {
        Self { min, max: min + (size - 1) }
    }

    /// The cells along each axis.
    pub fn size(self) -> I64Vec3 {
        self.max.as_i64vec3() - self.min.as_i64vec3() + 1
    }

    /// Whether `cell` is one of them.
    pub fn contains(self, cell: IVec3) -> bool {
        cell.cmpge(self.min).all() && cell.cmple(self.max).all()
    }

    pub(crate) fn grown(self, margin: IVec3) -> Self {
        Self { min: self.min.saturating_sub(margin), max: self.max.saturating_add(margin) }
    }

    pub(crate) fn shared_with(self, other: Self) -> Option<Self> {
        let (min, max) = (self.min.max(other.min), self.max.min(other.max));
        min.cmple(max).all().then_some(Self { min, max })
    }

    /// The smallest box that holds all of `cells`, if there are any.
    pub(crate) fn enclosing(cells: impl Iterator<Item = IVec3>) -> Option<Self> {
        let both = |a: Self, b: Self| Self { min: a.min.min(b.min), max: a.max.max(b.max) };
        cells.map(|cell| Self { min: cell, max: cell }).reduce(both)
    }

    /// Every cell. X changes fastest, then Z.
    pub fn cells(self) -> impl Iterator<Item = IVec3> {
        let Self { min, max } = self;
        let row = move |y, z| (min.x..=max.x).map(move |x| IVec3::new(x, y, z));
        (min.y..=max.y).flat_map(move |y| (min.z..=max.z).flat_map(move |z| row(y, z)))
    }

    /// The lowest corners of the boxes that this one touches, in a grid of boxes of `size`.
    pub(crate) fn grid(self, size: IVec3) -> impl Iterator<Item = IVec3> {
        self.in_steps_of(size).cells().map(move |step| step * size)
    }

    /// How many corners [`Self::grid`] gives.
    pub(crate) fn grid_count(self, size: IVec3) -> u128 {
        self.in_steps_of(size).size().to_array().map(|side| side as u128).iter().product()
    }

    fn in_steps_of(self, size: IVec3) -> Self {
        Self { min: self.min.div_euclid(size), max: self.max.div_euclid(size) }
    }
}

impl fmt::Display for Region {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "from {} to {}", self.min, self.max)
    }
}
