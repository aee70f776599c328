//! A cache of the snapshots of the most recently used queries, limited by their size in bytes.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lru::LruCache;

use crate::api::prometheus::{CacheKey, Snapshot};

pub(super) struct Cache {
    most_bytes: usize,
    store: Mutex<Store>,
}

struct Store {
    entries: LruCache<CacheKey, Entry>,
    bytes: usize,
}

struct Entry {
    snapshot: Arc<Snapshot>,
    bytes: usize,
}

impl Cache {
    pub fn new(most_bytes: usize) -> Self {
        Self { most_bytes, store: Mutex::new(Store { entries: LruCache::unbounded(), bytes: 0 }) }
    }

    fn store(&self) -> MutexGuard<'_, Store> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, cache_key: &CacheKey) -> Option<Arc<Snapshot>> {
        self.store().entries.get(cache_key).map(|entry| Arc::clone(&entry.snapshot))
    }

    /// Stores a `snapshot`. If an equal one is cached, that one stays and is returned, so that concurrent requests
    /// share their fits.
    pub fn keep(&self, cache_key: &CacheKey, snapshot: Snapshot) -> Arc<Snapshot> {
        let mut store = self.store();
        let kept = match store.take(cache_key) {
            Some(known) if known.equals(&snapshot) => known,
            _ => Arc::new(snapshot),
        };
        store.put(cache_key, Arc::clone(&kept), self.most_bytes);
        kept
    }

    /// Measures a snapshot's size again, since it grows when its series are fitted.
    pub fn update_size(&self, cache_key: &CacheKey) {
        let mut store = self.store();
        if let Some(snapshot) = store.take(cache_key) {
            store.put(cache_key, snapshot, self.most_bytes);
        }
    }
}

impl Store {
    fn take(&mut self, cache_key: &CacheKey) -> Option<Arc<Snapshot>> {
        let entry = self.entries.pop(cache_key)?;
        self.bytes -= entry.bytes;
        Some(entry.snapshot)
    }

    /// Inserts a snapshot and evicts the least recently used ones. One that is too large by itself is not stored, and
    /// evicts nothing.
    fn put(&mut self, cache_key: &CacheKey, snapshot: Arc<Snapshot>, most_bytes: usize) {
        let bytes = cache_key.bytes() + snapshot.bytes();
        if bytes > most_bytes {
            return;
        }
        self.bytes += bytes;
        self.entries.put(cache_key.clone(), Entry { snapshot, bytes });
        while self.bytes > most_bytes
            && let Some((_, oldest)) = self.entries.pop_lru()
        {
            self.bytes -= oldest.bytes;
        }
    }
}
