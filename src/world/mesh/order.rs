//! The order in which primitives are handed to an acceleration structure.

use glam::{Vec3, Vec3A};

/// Orders `items` so that halving the list again and again gives compact boxes.
///
/// Some drivers build their hierarchy by halving the input as it comes. A recursive median split
/// on the widest axis hands them a good tree, which a Morton curve does not: its jumps fall
/// anywhere but in the middle of the list.
pub fn sort_spatially<T>(items: &mut [T], centre: impl Fn(&T) -> Vec3) {
    let mut keys: Vec<_> = items.iter().map(centre).zip(0_u32..).collect();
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

fn split(keys: &mut [(Vec3, u32)]) {
    if keys.len() <= 2 {
        return;
    }
    let (low, high) = keys.iter().fold((Vec3A::MAX, Vec3A::MIN), |(low, high), key| {
        (low.min(key.0.into()), high.max(key.0.into()))
    });
    let half = keys.len().div_ceil(2);
    match (high - low).max_position() {
        0 => keys.select_nth_unstable_by(half, |a, b| a.0.x.total_cmp(&b.0.x)),
        1 => keys.select_nth_unstable_by(half, |a, b| a.0.y.total_cmp(&b.0.y)),
        _ => keys.select_nth_unstable_by(half, |a, b| a.0.z.total_cmp(&b.0.z)),
    };
    let (first, second) = keys.split_at_mut(half);
    split(first);
    split(second);
}
