//! A person's box among solid cells.

use glam::{BVec3, DVec3, IVec3};

use super::MAX_REACH;
use crate::cells::Region;

const HALF_WIDTH: f64 = 0.3;
const HEIGHT: f64 = 1.8;
/// A smaller overlap is only touching. It is well above the rounding of the largest coordinates.
const SKIN: f64 = 1e-5;

/// Says what stops a body.
pub trait Solid {
    /// Their lowest and highest corners in the world. They lie within the cell.
    fn boxes(&mut self, cell: IVec3) -> Vec<[DVec3; 2]>;
}

/// For whole cells.
impl<F: FnMut(IVec3) -> bool> Solid for F {
    fn boxes(&mut self, cell: IVec3) -> Vec<[DVec3; 2]> {
        Vec::from_iter(self(cell).then(|| [cell.as_dvec3(), cell.as_dvec3() + 1.0]))
    }
}

/// A person's box of 0.6 by 1.8 blocks, which never enters anything solid.
/// [`Scene::move_body`](crate::Scene::move_body) makes a whole step with one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Body {
    /// The middle of the bottom.
    pub feet: DVec3,
}

impl Body {
    fn corners(&self) -> (DVec3, DVec3) {
        let half = DVec3::new(HALF_WIDTH, 0.0, HALF_WIDTH);
        (self.feet - half, self.feet + half.with_y(HEIGHT))
    }

    /// The cells that the body overlaps.
    pub fn region(&self) -> Region {
        let (low, high) = self.corners();
        Region { min: (low + SKIN).floor().as_ivec3(), max: (high - SKIN).floor().as_ivec3() }
    }

    /// Along each axis, whether it overlaps a box.
    fn overlap(&self, [from, to]: [DVec3; 2]) -> BVec3 {
        let (low, high) = self.corners();
        (low + SKIN).cmplt(to) & (high - SKIN).cmpgt(from)
    }

    /// The top of the lowest thing that it is stuck in.
    fn stuck_under(&self, solid: &mut impl Solid) -> Option<f64> {
        let boxes = self.region().cells().flat_map(|cell| solid.boxes(cell));
        boxes.filter(|it| self.overlap(*it).all()).map(|[_, top]| top.y).reduce(f64::min)
    }

    /// Lifts a body that has been built over, or put inside a hill, to the first room above.
    pub fn climb_free(&mut self, solid: &mut impl Solid) {
        while let Some(top) = self.stuck_under(solid) {
            self.feet.y = top;
        }
    }

    /// Moves up to 65,536 blocks along `axis` 0, 1 or 2, and returns whether something was in the
    /// way. Every layer of cells on the way is tested, so no distance passes through a wall.
    pub fn sweep(&mut self, axis: usize, distance: f64, solid: &mut impl Solid) -> bool {
        let distance = distance.clamp(-MAX_REACH, MAX_REACH);
        let ((low, high), mut layer) = (self.corners(), self.region());
        let (front, mut cell, step) = match distance {
            ..0.0 => (low[axis], layer.min[axis], -1),
            _ if distance > 0.0 => (high[axis], layer.max[axis], 1),
            _ => return false,
        };
        let room_before = |wall: f64| (wall - front) * f64::from(step);
        while room_before(f64::from(cell + i32::from(step < 0))) <= distance.abs() {
            (layer.min[axis], layer.max[axis]) = (cell, cell);
            let boxes = layer.cells().flat_map(|cell| solid.boxes(cell));
            let ahead = boxes.filter(|it| self.overlap(*it).bitmask() | 1 << axis == 7);
            let rooms = ahead.map(|it| room_before(it[usize::from(step < 0)][axis]));
            let rooms = rooms.filter(|room| (-SKIN..=distance.abs()).contains(room));
            if let Some(room) = rooms.reduce(f64::min) {
                self.feet[axis] += room * f64::from(step);
                return true;
            }
            cell += step;
        }
        self.feet[axis] += distance;
        false
    }

    /// Moves along a level axis, stepping onto what is at most `step` high. Returns whether
    /// something stopped it.
    pub fn stride(
        &mut self,
        axis: usize,
        distance: f64,
        step: f64,
        solid: &mut impl Solid,
    ) -> bool {
        let mut stepped = *self;
        if !self.sweep(axis, distance, solid) {
            return false;
        }
        stepped.sweep(1, step, solid);
        let is_stopped = stepped.sweep(axis, distance, solid);
        stepped.sweep(1, self.feet.y - stepped.feet.y, solid);
        if (stepped.feet[axis] - self.feet[axis]).abs() <= 2.0 * SKIN {
            return true;
        }
        *self = stepped;
        is_stopped
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::random::Seed;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(128))]

        #[test]
        fn no_moves_enter_a_block_or_leave_a_thin_walled_room(
            seed in any::<u64>(), far in any::<bool>(),
            moves in prop::collection::vec((0..3_usize, -1.0..1.0_f64, 0..5), 1..80),
        ) {
            let centre = IVec3::new(999_999_000, 0, -999_999_000) * i32::from(far);
            let mut is_solid = |cell: IVec3| {
                let IVec3 { x, y, z } = cell - centre;
                let dice = || Seed::new(seed).at([x, z].into()).nth(y as u64).dice();
                let ring = x.abs().max(y.abs()).max(z.abs());
                ring == 7 || ((2..7).contains(&ring) && dice().chance(0.12))
            };
            let mut body = Body { feet: centre.as_dvec3() };
            for (axis, share, magnitude) in moves {
                let distance = share * 10_f64.powi(magnitude - 1);
                match axis {
                    1 => body.sweep(axis, distance, &mut is_solid),
                    _ => body.stride(axis, distance, 1.0, &mut is_solid),
                };
                prop_assert!(!body.region().cells().any(&mut is_solid), "{body:?}");
                prop_assert!((body.feet - centre.as_dvec3()).abs().max_element() < 7.0);
            }
        }
    }

    #[test]
    fn a_buried_body_comes_out_on_top() {
        let mut body = Body { feet: DVec3::new(0.5, 2.4, 0.5) };
        body.climb_free(&mut |cell: IVec3| cell.y < 9 && cell.y != 5);
        assert_eq!(body.feet, DVec3::new(0.5, 9.0, 0.5));
    }
}
