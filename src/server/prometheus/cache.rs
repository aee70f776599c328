//! A cache of the snapshots of the most recently used queries, limited by their size in bytes.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lru::LruCache;

use crate::api::prometheus::{Snapshot, Subject};

pub(super) struct Cache {
    most_bytes: usize,
    shelf: Mutex<Shelf>,
}

struct Shelf {
    entries: LruCache<Subject, Entry>,
    bytes: usize,
}

struct Entry {
    snapshot: Arc<Snapshot>,
    bytes: usize,
}

impl Cache {
    pub fn new(most_bytes: usize) -> Self {
        Self { most_bytes, shelf: Mutex::new(Shelf { entries: LruCache::unbounded(), bytes: 0 }) }
    }

    fn shelf(&self) -> MutexGuard<'_, Shelf> {
        self.shelf.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, subject: &Subject) -> Option<Arc<Snapshot>> {
        self.shelf().entries.get(subject).map(|entry| Arc::clone(&entry.snapshot))
    }

    /// Stores a `snapshot`. If an equal one is cached, that one stays and is returned, so that concurrent requests
    /// share their fits.
    pub fn keep(&self, subject: &Subject, snapshot: Snapshot) -> Arc<Snapshot> {
        let mut shelf = self.shelf();
        let kept = match shelf.take(subject) {
            Some(known) if known.equals(&snapshot) => known,
            _ => Arc::new(snapshot),
        };
        shelf.put(subject, Arc::clone(&kept), self.most_bytes);
        kept
    }

    /// Measures a snapshot's size again, since it grows when its series are fitted.
    pub fn weigh_again(&self, subject: &Subject) {
        let mut shelf = self.shelf();
        if let Some(snapshot) = shelf.take(subject) {
            shelf.put(subject, snapshot, self.most_bytes);
        }
    }
}

impl Shelf {
    fn take(&mut self, subject: &Subject) -> Option<Arc<Snapshot>> {
        let entry = self.entries.pop(subject)?;
        self.bytes -= entry.bytes;
        Some(entry.snapshot)
    }

    /// Inserts a snapshot and evicts the least recently used ones. One that is too large by itself is not stored, and
    /// evicts nothing.
    fn put(&mut self, subject: &Subject, snapshot: Arc<Snapshot>, most_bytes: usize) {
        let bytes = subject.bytes() + snapshot.bytes();
        if bytes > most_bytes {
            return;
        }
        self.bytes += bytes;
        self.entries.put(subject.clone(), Entry { snapshot, bytes });
        while self.bytes > most_bytes
            && let Some((_, oldest)) = self.entries.pop_lru()
        {
            self.bytes -= oldest.bytes;
        }
    }
}
