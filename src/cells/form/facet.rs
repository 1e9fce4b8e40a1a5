//! One flat piece of a block that is no plain cube.

use std::ops::{BitOr, Range};

use glam::{Vec2, Vec3};

use crate::cells::paint::{Mean, Paint, Surface};

/// Coordinates that differ by less are the same. The finest that models use are far coarser.
pub const TINY: f32 = 1e-4;
/// A cell's rolls are below this.
pub const ROLLS: u16 = 1024;

/// The outward normal of a side: 0 to 5 are +X, -X, +Y, -Y, +Z, -Z.
pub fn side_normal(side: u8) -> Vec3 {
    Vec3::AXES[usize::from(side / 2)] * if side.is_multiple_of(2) { 1.0 } else { -1.0 }
}

pub fn nearest_side(normal: Vec3) -> u8 {
    let axis = normal.abs().max_position();
    2 * axis as u8 + u8::from(normal[axis] < 0.0)
}

/// Squares on a side of a cell, in 16 rows of 16 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Patch([u16; 16]);

impl Patch {
    pub const NONE: Self = Self([0; 16]);
    pub const WHOLE: Self = Self([u16::MAX; 16]);

    /// From the square `low` up to, but without, `high`.
    fn between(low: Vec2, high: Vec2) -> Self {
        let below = |end: f32| ((1_u32 << end.clamp(0.0, 16.0) as u32) - 1) as u16;
        let (columns, rows) = (below(high.x) & !below(low.x), low.y..high.y);
        Self(std::array::from_fn(|row| if rows.contains(&(row as f32)) { columns } else { 0 }))
    }

    pub fn covers(self, other: Self) -> bool {
        self | other == self
    }
}

impl BitOr for Patch {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|row| self.0[row] | other.0[row]))
    }
}

/// In which cells a facet or a box is there.
#[derive(Clone, Debug, PartialEq)]
pub struct Presence {
    /// A cell rolls once for each draw, and shows what has that roll. So variants take turns.
    pub draw: u8,
    pub rolls: Range<u16>,
    /// A side, and whether the neighbour there must be one to join up with, or must not.
    pub joint: Option<(u8, bool)>,
}

impl Presence {
    pub const ALWAYS: Self = Self { draw: 0, rolls: 0..ROLLS, joint: None };
}

/// A parallelogram in the space of its cell, which spans 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Facet {
    /// A corner and the two edges from it, whose cross product points outwards.
    pub outline: [Vec3; 3],
    /// The same on its sprite.
    pub on_sprite: [Vec2; 3],
    pub paint: Paint,
    pub mean: Mean,
    /// It has no thickness.
    pub is_sheet: bool,
    /// Views and light pass through its back, as in a rasteriser that culls back faces.
    pub is_one_sided: bool,
    /// Letters or the like lie just before it, which sparse rays would miss.
    pub has_decals: bool,
    /// A side, and what a neighbour must cover there to hide it.
    pub hidden_by: Option<(u8, Patch)>,
    pub presence: Presence,
}

impl Facet {
    pub fn normal(&self) -> Vec3 {
        self.outline[1].cross(self.outline[2]).normalize()
    }

    pub fn area(&self) -> f32 {
        self.outline[1].cross(self.outline[2]).length()
    }

    pub fn is_glass(&self) -> bool {
        self.mean.surface == Surface::Glass
    }

    /// Glass, or the frame around it.
    pub fn is_glazing(&self) -> bool {
        self.paint.surface == Surface::Glass
    }

    pub fn has_holes(&self) -> bool {
        self.mean.cover < 1.0
    }

    pub fn is_opaque(&self) -> bool {
        !self.is_glass() && !self.is_cutout()
    }

    /// Whether some rays pass it unchanged.
    pub fn is_cutout(&self) -> bool {
        self.has_holes() || self.is_one_sided
    }

    /// Whether its back is seen, and shines, as its front does.
    pub fn has_back(&self) -> bool {
        self.is_sheet && !self.is_one_sided
    }

    /// The lowest and the highest corner of its box.
    pub fn bounds(&self) -> [Vec3; 2] {
        let [corner, u, v] = self.outline;
        [Vec3::min, Vec3::max].map(|end| corner + end(u, Vec3::ZERO) + end(v, Vec3::ZERO))
    }

    /// The axes along which one of its edges spans exactly its cell, so that it meets its like in
    /// the next. The upright one comes first.
    pub fn spanned_axes(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        let ([_, u, v], [low, high]) = (self.outline, self.bounds());
        [1, 0, 2].into_iter().filter(move |&axis| {
            (low[axis], high[axis]) == (0.0, 1.0)
                && [u, v].map(Vec3::abs).contains(&Vec3::AXES[axis])
        })
    }

    /// Its outline when it goes on through the cells up to `run`, along an axis that it spans.
    pub fn outline_along(&self, run: Vec3) -> [Vec3; 3] {
        let [corner, u, v] = self.outline;
        let [more_u, more_v] = [u, v].map(|edge| edge * run);
        [corner - (more_u + more_v).min(Vec3::ZERO), u + more_u, v + more_v]
    }

    /// The gradients of the shares of the two edges that lead to a point.
    fn duals(&self) -> [Vec3; 2] {
        let ([_, u, v], normal) = (self.outline, self.normal());
        [v.cross(normal), normal.cross(u)].map(|dual| dual / self.area())
    }

    /// The two rows of the affine map from the cell to the sprite.
    pub fn to_sprite(&self) -> [[f32; 4]; 2] {
        let ([start, down, across], duals) = (self.on_sprite, self.duals());
        [0, 1].map(|row| {
            let gradient = down[row] * duals[0] + across[row] * duals[1];
            gradient.extend(start[row] - gradient.dot(self.outline[0])).into()
        })
    }

    /// The distance at which a ray meets it from either side. Holes let the ray pass.
    pub fn intersect(&self, origin: Vec3, direction: Vec3) -> Option<f32> {
        let distance = (self.outline[0] - origin).dot(self.normal()) / direction.dot(self.normal());
        let offset = origin + distance * direction - self.outline[0];
        let shares = self.duals().map(|dual| dual.dot(offset));
        let [start, down, across] = self.on_sprite;
        let is_hole = || {
            let place = start + shares[0] * down + shares[1] * across;
            self.has_holes() && self.paint.sprite().is_some_and(|it| it.has_hole_at(place))
        };
        let is_inside = shares.iter().all(|share| (0.0..=1.0).contains(share));
        (distance >= 0.0 && is_inside && !is_hole()).then_some(distance)
    }

    /// The side of the cell that it lies on and looks out of, if there is one.
    pub fn side(&self) -> Option<u8> {
        let side = nearest_side(self.normal());
        let lies_there = |corner: Vec3| ((corner - 0.5).dot(side_normal(side)) - 0.5).abs() < TINY;
        self.bounds().into_iter().all(lies_there).then_some(side)
    }

    /// The squares of `side` that it touches, and those that it fills.
    pub fn patches(&self, side: u8) -> [Patch; 2] {
        let [low, high] = self.bounds().map(|corner| {
            Vec2::from([1, 2].map(|turn| corner[usize::from((side / 2 + turn) % 3)]))
        });
        let [inner, outer] = [TINY, -TINY].map(|by| [16.0 * (low + by), 16.0 * (high - by)]);
        let is_upright = ((high - low).element_product() - self.area()).abs() < TINY;
        let filled = Patch::between(outer[0].ceil(), outer[1].floor());
        [
            Patch::between(inner[0].floor(), inner[1].ceil()),
            if is_upright { filled } else { Patch::NONE },
        ]
    }
}
