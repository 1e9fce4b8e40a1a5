//! The order in which primitives are handed to an acceleration structure.
//!
//! Some drivers build their hierarchy by halving the input as it comes. Recursive median cuts hand
//! them a good tree, which a Morton curve does not: its jumps fall anywhere but in the middle.

use glam::{IVec3, Vec3, Vec3A, Vec3Swizzles};

/// The lowest and the highest corner of a box.
type Bounds = [Vec3A; 2];

/// The indices of `points`, cut in half again and again across their widest extent. It is quick
/// enough for the frame thread.
pub fn order_points(points: impl Iterator<Item = Vec3>) -> Vec<usize> {
    fn halve(points: &mut [(Vec3A, usize)]) {
        if points.len() <= 2 {
            return;
        }
        let [low, high] = enclose(points.iter().map(|(point, _)| [*point; 2]));
        let (axis, half) = ((high - low).max_position(), points.len().div_ceil(2));
        // On a grid, the cut falls in a row of ties. A slight tilt parts that row in one place.
        let across = Vec3A::AXES[axis] + 1e-3 * Vec3A::new(1.0, 0.1, 1.0);
        let place = |(point, _): &(Vec3A, usize)| (*point - low).dot(across);
        points.select_nth_unstable_by(half, |a, b| place(a).total_cmp(&place(b)));
        let (first, second) = points.split_at_mut(half);
        halve(first);
        halve(second);
    }
    let mut points: Vec<_> = points.map(Vec3A::from).zip(0..).collect();
    halve(&mut points);
    points.into_iter().map(|(_, index)| index).collect()
}

/// The indices of `boxes`, which lie on the grid within 256 blocks of the origin, cut in half again
/// and again in whichever way leaves the least surface.
pub fn order_boxes(boxes: impl Iterator<Item = [Vec3; 2]>) -> Vec<u32> {
    let boxes: Vec<Bounds> = boxes.map(|bounds| bounds.map(Vec3A::from)).collect();
    let sorted = |rank: fn(IVec3) -> IVec3, by_size: bool| {
        let key = |(index, bounds): (u32, &Bounds)| {
            let ranks = (rank((bounds[0] + bounds[1]).as_ivec3()) + 512).to_array();
            let size = if by_size { surface(*bounds) as u64 } else { 0 };
            (ranks.iter().fold(size, |key, &rank| key << 11 | rank as u64), index)
        };
        let mut keys: Vec<_> = (0..).zip(&boxes).map(key).collect();
        keys.sort_unstable();
        keys.into_iter().map(|(_, index)| index).collect()
    };
    let orders = [
        // Many centres tie on the grid, so each way to break ties makes another cut.
        sorted(|at| at.xzy(), false),
        sorted(|at| at.zxy(), false),
        sorted(|at| at.yxz(), false),
        sorted(|at| at.with_z(-at.z).xzy(), false),
        sorted(|at| at.with_x(-at.x).zxy(), false),
        // A wall swells every box of small quads that it joins, so walls had best stay together.
        sorted(|at| at.xzy(), true),
        sorted(|at| at.zxy(), true),
    ];
    let count = boxes.len();
    let mut cutter = Cutter { boxes, orders, second: vec![false; count], spare: vec![0; count] };
    cutter.halve(0, count);
    let [order, ..] = cutter.orders;
    order
}

/// Keeps the boxes of every range sorted in several ways at once, so no cut has to sort them.
struct Cutter {
    boxes: Vec<Bounds>,
    orders: [Vec<u32>; 7],
    /// For each box, whether the latest cut put it in the second half.
    second: Vec<bool>,
    spare: Vec<u32>,
}

impl Cutter {
    fn halve(&mut self, start: usize, end: usize) {
        let count = end - start;
        if count <= 2 {
            return;
        }
        // The first half takes the odd box, and may lie at either end of an order.
        let half = count.div_ceil(2);
        let cuts = self.orders.iter().flat_map(|order| {
            let range = &order[start..end];
            let (before, after) = range.split_at(count - half);
            [range.split_at(half), (after, before)].into_iter().take(1 + count % 2)
        });
        let costs = cuts.map(|cut| (self.cost(cut.0) + self.cost(cut.1), cut));
        let best = costs.min_by(|a, b| a.0.total_cmp(&b.0));
        let (_, (first, second)) = best.expect("there is more than one order");
        first.iter().for_each(|&index| self.second[index as usize] = false);
        second.iter().for_each(|&index| self.second[index as usize] = true);

        for order in &mut self.orders {
            let mut next = [0, half];
            for &index in &order[start..end] {
                let place = &mut next[usize::from(self.second[index as usize])];
                self.spare[*place] = index;
                *place += 1;
            }
            order[start..end].copy_from_slice(&self.spare[..count]);
        }
        self.halve(start, start + half);
        self.halve(start + half, end);
    }

    fn cost(&self, part: &[u32]) -> f32 {
        surface(enclose(part.iter().map(|&index| self.boxes[index as usize]))) * part.len() as f32
    }
}

fn enclose(boxes: impl Iterator<Item = Bounds>) -> Bounds {
    boxes.fold([Vec3A::MAX, Vec3A::MIN], |all, one| [all[0].min(one[0]), all[1].max(one[1])])
}

/// Half the surface of a box, padded so that flat ones differ too.
fn surface([low, high]: Bounds) -> f32 {
    let size = high - low + 0.1;
    size.dot(size.yzx())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn halves_are_apart(points: &[Vec3A]) -> bool {
        let (first, second) = points.split_at(points.len().div_ceil(2));
        let [a, b] = [first, second].map(|half| enclose(half.iter().map(|point| [*point; 2])));
        points.len() <= 2
            || (a[1].cmple(b[0]) | b[1].cmple(a[0])).any()
                && halves_are_apart(first)
                && halves_are_apart(second)
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn both_orders_keep_every_item_and_put_a_plane_between_the_halves_at_every_level(
            cells in prop::collection::vec([0..=256, 0..=40, 0..=256], 0..200),
        ) {
            let points: Vec<_> = cells.into_iter().map(|at| IVec3::from(at).as_vec3()).collect();
            let as_boxes = order_boxes(points.iter().map(|point| [*point; 2]));
            let as_boxes = as_boxes.into_iter().map(|index| index as usize).collect();
            for mut order in [order_points(points.iter().copied()), as_boxes] {
                let ordered: Vec<_> = order.iter().map(|&index| points[index].into()).collect();
                prop_assert!(halves_are_apart(&ordered));
                order.sort_unstable();
                prop_assert!(order.into_iter().eq(0..points.len()));
            }
        }
    }

    #[test]
    fn the_walls_around_a_crowd_of_small_boxes_stay_together() {
        let crowd = (0..256).map(|index| Vec3::new((index % 16) as f32, 8.0, (index / 16) as f32));
        let walls = Vec3::AXES
            .map(|axis| [[Vec3::ZERO, 16.0 - 16.0 * axis], [16.0 * axis, Vec3::splat(16.0)]]);
        let boxes = walls.into_iter().flatten().chain(crowd.map(|low| [low, low + 1.0]));
        let order = order_boxes(boxes);
        let places = || (0..order.len()).filter(|&place| order[place] < 6);
        assert!(places().max().unwrap() - places().min().unwrap() < order.len() / 8, "{order:?}");
    }
}
