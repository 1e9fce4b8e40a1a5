//! The chunks around the eye.

use glam::{DVec3, I64Vec2, IVec2, IVec3, Vec3Swizzles};

use crate::camera::MAX_COORDINATE;
use crate::cells::{CHUNK_HEIGHT, Region, chunk_size};

/// The plan is made for a square of eye positions this wide, and kept while the eye stays in it.
const PLAN_CELL: i32 = 8;
/// Whatever the radius, this many layers of chunks above and below the eye's are loaded.
const MIN_LAYERS: i64 = 2;

/// The part of a streamed scene that should be loaded.
#[derive(Clone, Copy, PartialEq)]
pub struct Reach {
    /// The low corner of the square that the eye is in.
    corner: IVec2,
    /// The eye's layer of chunks, and the nearest that the source has: land stays in view from
    /// any height.
    layers: [i32; 2],
    radius: i64,
    chunk_width: i32,
    bounds: Region,
}

impl Reach {
    /// `bounds` are the source's.
    pub fn new(eye: DVec3, radius: i64, chunk_width: i32, bounds: Region) -> Self {
        let cell = eye.map(|value| value.clamp(-MAX_COORDINATE, MAX_COORDINATE)).floor().as_ivec3();
        let heights = [cell.y, cell.y.clamp(bounds.min.y, bounds.max.y)];
        let layers = heights.map(|y| y.div_euclid(CHUNK_HEIGHT));
        Self { corner: cell.xz() & -PLAN_CELL, layers, radius, chunk_width, bounds }
    }

    /// Whether some eye in the square is within the radius, plus `slack`, of the chunk.
    pub fn covers(&self, origin: IVec3, slack: i64) -> bool {
        let offset = origin.xz().as_i64vec2() - self.corner.as_i64vec2();
        let gap = (offset - i64::from(PLAN_CELL)).max(-offset - i64::from(self.chunk_width));
        let layers = self.layer_count() + slack.signum();
        let is_near = |layer: &i32| i64::from(layer - origin.y / CHUNK_HEIGHT).abs() <= layers;
        gap.max(I64Vec2::ZERO).length_squared() <= (self.radius + slack).pow(2)
            && self.layers.iter().any(is_near)
    }

    /// Those of the source's chunks that are covered.
    pub fn chunks(&self) -> impl Iterator<Item = IVec3> {
        let across = self.radius as i32 + PLAN_CELL + 1;
        let up = self.layer_count() as i32 * CHUNK_HEIGHT;
        let around = Region::around(self.centre().as_ivec3(), IVec3::new(across, up, across));
        let within = around.shared_with(self.bounds).into_iter();
        let origins = within.flat_map(|region| region.grid(chunk_size(self.chunk_width)));
        origins.filter(|&origin| self.covers(origin, 0))
    }

    /// The point that chunks are sorted from.
    pub fn centre(&self) -> DVec3 {
        let height = self.layers[1] * CHUNK_HEIGHT + CHUNK_HEIGHT / 2;
        (self.corner + PLAN_CELL / 2).extend(height).xzy().as_dvec3()
    }

    fn layer_count(&self) -> i64 {
        (self.radius + i64::from(CHUNK_HEIGHT) - 1).div_euclid(CHUNK_HEIGHT.into()).max(MIN_LAYERS)
    }
}
