//! A cache of bounded size that several threads share.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// When it is full, the half that was used least lately goes.
pub struct Recent<K, V> {
    capacity: usize,
    state: Mutex<State<K, V>>,
}

struct State<K, V> {
    /// Each with the clock of its last use.
    entries: HashMap<K, (u64, Arc<OnceLock<V>>)>,
    clock: u64,
}

impl<K: Eq + Hash, V: Clone> Recent<K, V> {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, state: Mutex::new(State { entries: HashMap::new(), clock: 0 }) }
    }

    fn lock(&self) -> MutexGuard<'_, State<K, V>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Threads that ask for one key wait for the first, and others go on.
    pub fn get(&self, key: K, make: impl FnOnce() -> V) -> V {
        let cell = {
            let State { entries, clock } = &mut *self.lock();
            if entries.len() >= self.capacity && !entries.contains_key(&key) {
                let mut uses: Vec<_> = entries.values().map(|entry| entry.0).collect();
                let median = *uses.select_nth_unstable(self.capacity / 2).1;
                entries.retain(|_, entry| entry.0 >= median);
            }
            *clock += 1;
            let entry = entries.entry(key).or_default();
            entry.0 = *clock;
            entry.1.clone()
        };
        cell.get_or_init(make).clone()
    }

    pub fn forget(&self, key: &K) {
        self.lock().entries.remove(key);
    }
}

#[cfg(test)]
#[test]
fn what_is_used_often_stays_and_the_rest_is_bounded() {
    let cache = Recent::new(8);
    for key in 0..100 {
        assert_eq!((cache.get(key, || key), cache.get(-1, || key)), (key, 0));
        assert!(cache.lock().entries.len() <= 8);
    }
}
