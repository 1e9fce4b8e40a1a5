//! A cache of bounded size that several threads share.

use std::hash::Hash;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use lru::LruCache;

/// When it is full, what was used least lately goes.
pub struct Recent<K, V>(Mutex<LruCache<K, Arc<OnceLock<V>>>>);

impl<K: Eq + Hash, V: Clone> Recent<K, V> {
    pub fn new(capacity: usize) -> Self {
        Self(Mutex::new(LruCache::new(NonZeroUsize::new(capacity).expect("a cache has room"))))
    }

    fn lock(&self) -> MutexGuard<'_, LruCache<K, Arc<OnceLock<V>>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Threads that ask for one key wait for the first, and others go on.
    pub fn get(&self, key: K, make: impl FnOnce() -> V) -> V {
        let cell = Arc::clone(self.lock().get_or_insert(key, Arc::default));
        cell.get_or_init(make).clone()
    }

    pub fn forget(&self, key: &K) {
        self.lock().pop(key);
    }
}

#[cfg(test)]
#[test]
fn what_is_used_often_stays_and_the_rest_is_bounded() {
    let cache = Recent::new(8);
    for key in 0..100 {
        assert_eq!((cache.get(key, || key), cache.get(-1, || key)), (key, 0));
        assert!(cache.lock().len() <= 8);
    }
}
