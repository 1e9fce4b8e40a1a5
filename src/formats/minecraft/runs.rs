//! A long list of which most is the same value again and again, as air is in a build.

use std::collections::BTreeMap;

/// Shorter repeats are cheaper to spell out.
const SHORTEST: usize = 16;

/// It never takes much more memory than a plain list.
#[derive(Default)]
pub struct Runs<T> {
    values: Vec<T>,
    repeats: Vec<Repeat>,
    /// The last value, and how often it has come. It is not in `values` yet.
    last: (T, usize),
    length: usize,
}

/// One of the values stands for many items.
struct Repeat {
    value: usize,
    start: usize,
    count: usize,
}

impl<T: Copy + PartialEq> Runs<T> {
    pub fn push(&mut self, value: T, count: usize) {
        if value != self.last.0 {
            let (last, count) = std::mem::replace(&mut self.last, (value, 0));
            if count >= SHORTEST {
                self.repeats.push(Repeat {
                    value: self.values.len(),
                    start: self.length - count,
                    count,
                });
            }
            self.values
                .extend(std::iter::repeat_n(last, if count >= SHORTEST { 1 } else { count }));
        }
        self.last.1 += count;
        self.length += count;
    }

    pub fn get(&self, index: usize) -> Option<T> {
        if index >= self.length - self.last.1 {
            return (index < self.length).then_some(self.last.0);
        }
        let before = self.repeats[..self.repeats.partition_point(|it| it.start <= index)].last();
        Some(
            self.values[before
                .map_or(index, |it| it.value + (index + 1).saturating_sub(it.start + it.count))],
        )
    }

    /// Values, each with how often it comes. The next may be the same again.
    pub fn iter(&self) -> impl Iterator<Item = (T, usize)> + Clone {
        let counted = self.values.iter().enumerate().scan(0, |next, (index, &value)| {
            let repeat = self.repeats.get(*next).filter(|it| it.value == index);
            *next += usize::from(repeat.is_some());
            Some((value, repeat.map_or(1, |it| it.count)))
        });
        counted.chain(Some(self.last).filter(|last| last.1 > 0))
    }

    /// With other values at some indices.
    pub fn with(&self, changes: BTreeMap<usize, T>) -> Self
    where
        T: Default,
    {
        let (mut runs, mut end) = (Self::default(), 0);
        for (value, count) in self.iter() {
            end += count;
            for (&index, &other) in changes.range(runs.length..end) {
                runs.push(value, index - runs.length);
                runs.push(other, 1);
            }
            runs.push(value, end - runs.length);
        }
        runs
    }

    pub fn stored_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.values[..]) + size_of_val(&self.repeats[..])
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn it_holds_what_a_plain_list_would(pushed in prop::collection::vec((0..3_u8, 0..40_usize), 0..30)) {
            let mut runs = Runs::default();
            pushed.iter().for_each(|&(value, count)| runs.push(value, count));
            let spelt = |(value, count)| std::iter::repeat_n(value, count);
            let plain = Vec::from_iter(pushed.into_iter().flat_map(spelt));
            prop_assert!(runs.iter().flat_map(spelt).eq(plain.iter().copied()));
            prop_assert!((0..=plain.len()).all(|at| runs.get(at) == plain.get(at).copied()));
            let changed = runs.with((0..plain.len()).step_by(23).map(|at| (at, 9)).collect());
            let expected = plain.iter().enumerate().map(|(at, it)| if at % 23 == 0 { 9 } else { *it });
            prop_assert!(changed.iter().flat_map(spelt).eq(expected));
        }
    }
}
