//! Sorts passes into levels. Those of one level do not depend on each other, so they share one
//! barrier and a GPU can overlap them. Nothing here touches a device.

use super::barrier::Usage;

/// What the order of a pass depends on.
pub(super) struct Step {
    /// Each resource, and whether the pass writes it.
    pub uses: Vec<(usize, bool)>,
    /// Runs just before the first pass that needs it, or last of all, and not as soon as it can.
    pub is_late: bool,
}

impl Step {
    pub fn new(uses: &[(usize, Usage)]) -> Self {
        Self {
            uses: uses.iter().map(|(id, usage)| (*id, usage.writes())).collect(),
            is_late: false,
        }
    }

    pub fn conflicts_with(&self, other: &Self) -> bool {
        let clashes = |&(id, writes): &(usize, bool)| {
            other.uses.iter().any(|&(other, also)| id == other && (writes || also))
        };
        self.uses.iter().any(clashes)
    }
}

/// The level of each step. Running the levels in turn gives what the order of `steps` would.
pub(super) fn levels(steps: &[Step]) -> Vec<usize> {
    let mut levels = vec![0; steps.len()];
    for (index, step) in steps.iter().enumerate() {
        let before = (0..index).filter(|&earlier| steps[earlier].conflicts_with(step));
        levels[index] = before.map(|earlier| levels[earlier] + 1).max().unwrap_or(0);
    }
    let last = levels.iter().copied().max().unwrap_or(0);
    for (index, step) in steps.iter().enumerate().rev().filter(|(_, step)| step.is_late) {
        let after = (index + 1..steps.len()).filter(|&later| steps[later].conflicts_with(step));
        levels[index] = after.map(|later| levels[later] - 1).min().unwrap_or(last);
    }
    levels
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn step(read: usize, written: usize) -> Step {
        Step { uses: vec![(read, false), (written, true)], is_late: false }
    }

    #[test]
    fn independent_chains_share_their_levels_and_a_late_step_waits() {
        let late = Step { is_late: true, ..step(0, 5) };
        let join = Step { uses: vec![(2, false), (4, false), (5, false)], is_late: false };
        let steps = [late, step(0, 1), step(1, 2), step(0, 3), step(3, 4), join];
        assert_eq!(levels(&steps), [1, 0, 1, 0, 1, 2]);
    }

    proptest! {
        #![proptest_config(seeded(256))]

        /// Each step stores a hash of what it read, so any change of order that matters shows.
        #[test]
        fn running_by_levels_gives_what_the_declared_order_does(
            steps in prop::collection::vec((0..6_usize, 0..6_usize, any::<bool>()), 1..24),
        ) {
            let declared = steps.iter().map(|&(from, to, is_late)| Step { is_late, ..step(from, to) });
            let levels = levels(&declared.collect::<Vec<_>>());
            let run = |order: &[usize]| {
                let mut values = [1_u64, 2, 3, 4, 5, 6];
                for &index in order {
                    let (from, to, _) = steps[index];
                    values[to] = (values[from] ^ values[to] >> 3).wrapping_mul(2 * index as u64 + 77);
                }
                values
            };
            let mut order: Vec<_> = (0..steps.len()).collect();
            let expected = run(&order);
            // Within a level, the device may take any order: here, the reverse.
            order.sort_by_key(|&index| (levels[index], std::cmp::Reverse(index)));
            prop_assert_eq!(run(&order), expected);
        }
    }
}
