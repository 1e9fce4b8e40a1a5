//! The simple solids that plants and sites are made of.

use std::ops::Range;

use glam::{IVec2, IVec3, Vec3Swizzles};

use crate::cells::{AIR, Area, BlockId, Volume};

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
