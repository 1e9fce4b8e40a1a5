//! The simple solids that plants and sites are made of.

use std::ops::Range;

use glam::{IVec2, IVec3, Vec3Swizzles};

use crate::cells::{AIR, BlockId, Volume};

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

/// How a part fills its box.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Solid {
    /// Replaces whatever is there. The others fill only air.
    Box,
    Ball,
    /// Stands on its base.
    Cone,
}

/// A solid of one kind of block, in the box from `min` up to, but without, `max`.
#[derive(Clone, Copy)]
pub struct Part {
    pub solid: Solid,
    pub min: IVec3,
    pub max: IVec3,
    pub block: BlockId,
}

impl Part {
    pub fn new(solid: Solid, min: IVec3, size: impl Into<IVec3>, block: BlockId) -> Self {
        Self { solid, min, max: min + size.into(), block }
    }

    pub fn area(&self) -> Area {
        Area { min: self.min.xz(), max: self.max.xz() }
    }

    /// The heights that the part fills in a column of its area.
    pub fn span(&self, at: IVec2) -> Range<i32> {
        let size = self.max - self.min;
        let off_axis = (2 * (at - self.min.xz()) + 1 - size.xz()).as_vec2() / size.xz().as_vec2();
        let (radius_squared, height) = (off_axis.length_squared(), size.y as f32);
        match self.solid {
            Solid::Box => self.min.y..self.max.y,
            _ if radius_squared >= 1.0 => 0..0,
            Solid::Ball => {
                let filled = (1.0 - radius_squared).sqrt();
                let inset = (height * (1.0 - filled) / 2.0 + 0.5) as i32;
                self.min.y + inset..self.max.y - inset
            }
            Solid::Cone => {
                self.min.y..self.min.y + (height * (1.0 - radius_squared.sqrt()) + 0.6) as i32
            }
        }
    }

    /// Draws what lies within `area`.
    pub(super) fn draw(&self, volume: &mut Volume, area: Area) {
        for at in self.area().shared_with(area).columns() {
            let span = self.span(at);
            for cell in volume.column(IVec3::new(at.x, span.start, at.y), span.len() as i32) {
                if self.solid == Solid::Box || *cell == AIR {
                    *cell = self.block;
                }
            }
        }
    }
}
