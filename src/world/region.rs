//! Boxes of whole cells.

use glam::{I64Vec3, IVec3};

/// The cells from `min` to `max`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub min: IVec3,
    pub max: IVec3,
}

impl Region {
    /// The box with these two cells in opposite corners.
    pub fn between(one: IVec3, other: IVec3) -> Self {
        Self { min: one.min(other), max: one.max(other) }
    }

    pub fn around(centre: IVec3, reach: IVec3) -> Self {
        Self { min: centre - reach, max: centre + reach }
    }

    pub fn sized(min: IVec3, size: IVec3) -> Self {
        Self { min, max: min + (size - 1) }
    }

    pub fn size(self) -> I64Vec3 {
        self.max.as_i64vec3() - self.min.as_i64vec3() + 1
    }

    pub fn contains(self, cell: IVec3) -> bool {
        cell.cmpge(self.min).all() && cell.cmple(self.max).all()
    }

    pub fn grown(self, margin: IVec3) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn shared_with(self, other: Self) -> Option<Self> {
        let (min, max) = (self.min.max(other.min), self.max.min(other.max));
        min.cmple(max).all().then_some(Self { min, max })
    }

    /// The smallest box that holds all of `cells`, if there are any.
    pub fn enclosing(cells: impl Iterator<Item = IVec3>) -> Option<Self> {
        let both = |a: Self, b: Self| Self { min: a.min.min(b.min), max: a.max.max(b.max) };
        cells.map(|cell| Self { min: cell, max: cell }).reduce(both)
    }

    /// X changes fastest, then Z.
    pub fn cells(self) -> impl Iterator<Item = IVec3> {
        let Self { min, max } = self;
        let row = move |y, z| (min.x..=max.x).map(move |x| IVec3::new(x, y, z));
        (min.y..=max.y).flat_map(move |y| (min.z..=max.z).flat_map(move |z| row(y, z)))
    }

    /// The lowest corners of the boxes that this one touches, in a grid of boxes of `size`.
    pub fn grid(self, size: IVec3) -> impl Iterator<Item = IVec3> {
        let steps = Self { min: self.min.div_euclid(size), max: self.max.div_euclid(size) };
        steps.cells().map(move |step| step * size)
    }
}
