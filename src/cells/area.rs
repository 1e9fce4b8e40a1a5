//! A rectangle of columns.

use glam::IVec2;

/// The columns from `min` up to, but without, `max`.
#[derive(Clone, Copy)]
pub struct Area {
    pub min: IVec2,
    pub max: IVec2,
}

impl Area {
    /// The columns between two, both included.
    pub fn between(one: impl Into<IVec2>, other: impl Into<IVec2>) -> Self {
        let (one, other) = (one.into(), other.into());
        Self { min: one.min(other), max: one.max(other) + 1 }
    }

    /// The columns that are at most `reach` from `centre` along both axes.
    pub fn around(centre: impl Into<IVec2>, reach: i32) -> Self {
        let centre = centre.into();
        Self::between(centre, centre).grown(reach)
    }

    /// Row by row.
    pub fn columns(self) -> impl Iterator<Item = IVec2> {
        let Self { min, max } = self;
        (min.y..max.y).flat_map(move |z| (min.x..max.x).map(move |x| IVec2::new(x, z)))
    }

    pub fn contains(self, at: IVec2) -> bool {
        at.cmpge(self.min).all() && at.cmplt(self.max).all()
    }

    pub fn grown(self, margin: i32) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// The cells of a coarser grid that the area touches.
    pub fn cells(self, size: i32) -> Self {
        let size = IVec2::splat(size);
        Self { min: self.min.div_euclid(size), max: (self.max - 1).div_euclid(size) + 1 }
    }

    pub fn shared_with(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    pub fn overlaps(self, other: Self) -> bool {
        let shared = self.shared_with(other);
        shared.min.cmplt(shared.max).all()
    }
}
