//! The order in which primitives are handed to an acceleration structure.

use glam::{Vec3, Vec3A, Vec3Swizzles};

/// Orders `items` so that halving the list again and again gives compact boxes.
///
/// Some drivers build their hierarchy by halving the input as it comes. A recursive median split,
/// on the axis that leaves the least surface, hands them a good tree, which a Morton curve does not: its jumps fall
/// anywhere but in the middle of the list.
pub fn sort_spatially<T>(items: &mut [T], bounds: impl Fn(&T) -> [Vec3; 2]) {
    let mut keys: Vec<_> =
        items.iter().map(|item| bounds(item).map(Vec3A::from)).zip(0_u32..).collect();
    split(&mut keys);

    // Follows each cycle of the permutation, marking a place as done by pointing it at itself.
    for start in 0..keys.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut keys[place].1, place as u32) as usize;
            if source == start {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
}

/// The lowest and the highest corner of an item, and its place in the input.
type Key = ([Vec3A; 2], u32);

fn split(keys: &mut [Key]) {
    if keys.len() <= 2 {
        return;
    }
    let half = keys.len().div_ceil(2);
    let mut halve = |axis: usize| {
        let centre = |([low, high], _): &Key| low[axis] + high[axis];
        keys.select_nth_unstable_by(half, |a, b| centre(a).total_cmp(&centre(b)));
        surface(&keys[..half]) + surface(&keys[half..])
    };
    let surfaces = Vec3::from([0, 1, 2].map(&mut halve));
    if surfaces.min_position() != 2 {
        halve(surfaces.min_position());
    }
    let (first, second) = keys.split_at_mut(half);
    split(first);
    split(second);
}

/// Of the box around `keys`, padded so that flat boxes differ too.
fn surface(keys: &[Key]) -> f32 {
    let grow = |(low, high): (Vec3A, Vec3A), (key, _): &Key| (low.min(key[0]), high.max(key[1]));
    let (low, high) = keys.iter().fold((Vec3A::MAX, Vec3A::MIN), grow);
    let size = high - low + 0.1;
    size.dot(size.yzx())
}
