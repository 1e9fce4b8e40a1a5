//! Gives images that are never alive together the same memory. Nothing here touches a device.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

/// An image that needs memory for some levels of a graph.
#[derive(Clone, Debug)]
pub(super) struct Tenant {
    pub bytes: u64,
    pub alignment: u64,
    pub levels: RangeInclusive<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Place {
    pub block: usize,
    pub offset: u64,
}

/// The sizes of the blocks of memory, and the place of each tenant: first fit, largest first. No
/// block is much larger than an image, which keeps it within any device's limit on one allocation.
pub(super) fn place(tenants: &[Tenant]) -> (Vec<u64>, Vec<Place>) {
    // No one order among equals is best: by start, by end, or longest first.
    let ties: [fn(usize, usize) -> usize; 3] =
        [|start, _| start, |_, end| usize::MAX - end, |start, end| usize::MAX - (end - start)];
    let plans = ties.into_iter().map(|tie| first_fit(tenants, tie));
    plans.min_by_key(|(blocks, _)| blocks.iter().sum::<u64>()).unwrap_or_default()
}

fn first_fit(tenants: &[Tenant], tie: fn(usize, usize) -> usize) -> (Vec<u64>, Vec<Place>) {
    let mut order: Vec<_> = (0..tenants.len()).collect();
    order.sort_by_key(|&index| {
        let Tenant { bytes, levels, .. } = &tenants[index];
        (Reverse(*bytes), tie(*levels.start(), *levels.end()))
    });
    let (mut blocks, mut places) = (Vec::new(), vec![Place::default(); tenants.len()]);
    for (placed, &index) in order.iter().enumerate() {
        let tenant = &tenants[index];
        let room_in = |(block, &size): (usize, &u64)| {
            let rivals = order[..placed].iter().filter(|&&other| {
                places[other].block == block && meet(&tenants[other].levels, &tenant.levels)
            });
            let mut taken: Vec<_> =
                rivals.map(|&it| (places[it].offset, tenants[it].bytes)).collect();
            taken.sort_unstable();
            let offset = taken.iter().fold(0, |offset, &(start, bytes)| {
                let fits_before = offset + tenant.bytes <= start;
                if fits_before {
                    offset
                } else {
                    offset.max((start + bytes).next_multiple_of(tenant.alignment))
                }
            });
            // Padding makes two halves a little larger than a whole.
            (offset + tenant.bytes <= size + size / 32).then_some(Place { block, offset })
        };
        let found = blocks.iter().enumerate().find_map(room_in);
        places[index] = found.unwrap_or_else(|| {
            blocks.push(tenant.bytes);
            Place { block: blocks.len() - 1, offset: 0 }
        });
        let Place { block, offset } = places[index];
        blocks[block] = blocks[block].max(offset + tenant.bytes);
    }
    (blocks, places)
}

fn meet(one: &RangeInclusive<usize>, other: &RangeInclusive<usize>) -> bool {
    one.start() <= other.end() && other.start() <= one.end()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn two_small_images_follow_a_large_one_in_its_memory() {
        let tenant = |bytes, levels| Tenant { bytes, alignment: 4, levels };
        let (blocks, _) = place(&[tenant(8, 2..=3), tenant(16, 0..=1), tenant(8, 3..=4)]);
        assert_eq!(blocks, [16]);
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn images_that_live_together_never_overlap(
            drawn in prop::collection::vec((1..100_u64, 0..4_u32, 0..8_usize, 0..4_usize), 1..30),
        ) {
            let tenant = |&(bytes, power, first, span): &(u64, u32, usize, usize)| {
                Tenant { bytes, alignment: 1 << power, levels: first..=first + span }
            };
            let tenants: Vec<_> = drawn.iter().map(tenant).collect();
            let (blocks, places) = place(&tenants);
            for (index, (one, at)) in tenants.iter().zip(&places).enumerate() {
                prop_assert!(at.offset % one.alignment == 0);
                prop_assert!(at.offset + one.bytes <= blocks[at.block]);
                for (other, there) in tenants.iter().zip(&places).take(index) {
                    let apart = at.offset + one.bytes <= there.offset
                        || there.offset + other.bytes <= at.offset;
                    prop_assert!(at.block != there.block || apart || !meet(&one.levels, &other.levels));
                }
            }
        }
    }
}
