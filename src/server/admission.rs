//! Limits on how much work, and how many bytes, the service handles at once.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::api::{Code, Problem};
use crate::error::Error;

pub(super) fn overloaded(detail: &str) -> Problem {
    Problem::new(Code::Overloaded, detail, "Try again after the number of seconds in the Retry-After header.")
}

/// A count of something that is in use.
#[derive(Default)]
pub(super) struct UsageCounter(Arc<AtomicUsize>);

/// A part of a tally, which is given back when this is dropped.
pub(super) struct Claim {
    tally: Arc<AtomicUsize>,
    amount: usize,
}

impl UsageCounter {
    pub fn total(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }

    pub fn claim(&self) -> Claim {
        Claim { tally: Arc::clone(&self.0), amount: 0 }
    }
}

impl Claim {
    pub fn amount(&self) -> usize {
        self.amount
    }

    /// Adds `amount`, and returns the tally's new total.
    pub fn add(&mut self, amount: usize) -> usize {
        self.amount += amount;
        self.tally.fetch_add(amount, Ordering::Relaxed) + amount
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.tally.fetch_sub(self.amount, Ordering::Relaxed);
    }
}

/// A fixed number of workers, and a queue of bounded length for the requests that wait for one.
pub(super) struct Lane {
    pub workers: usize,
    pub waiting: UsageCounter,
    /// Batches that have given up their worker. They wait too, but take no place in the queue.
    paused: UsageCounter,
    free: Arc<Semaphore>,
    queue: usize,
}

impl Lane {
    pub fn new(workers: usize, queue: usize) -> Self {
        Self {
            workers,
            waiting: UsageCounter::default(),
            paused: UsageCounter::default(),
            free: Arc::new(Semaphore::new(workers)),
            queue,
        }
    }

    pub fn idle_workers(&self) -> usize {
        self.free.available_permits()
    }

    pub fn is_wanted(&self) -> bool {
        self.waiting.total() + self.paused.total() > 0
    }

    /// Gives up `worker`, and waits for one again behind all who are already waiting. `None` if the `deadline` comes
    /// first.
    pub async fn queue_again(&self, worker: OwnedSemaphorePermit, deadline: Instant) -> Option<OwnedSemaphorePermit> {
        let mut place = self.paused.claim();
        place.add(1);
        drop(worker);
        tokio::time::timeout_at(deadline.into(), Arc::clone(&self.free).acquire_owned()).await.ok()?.ok()
    }

    pub async fn enter(&self, deadline: Instant) -> Result<OwnedSemaphorePermit, Problem> {
        if let Ok(worker) = Arc::clone(&self.free).try_acquire_owned() {
            return Ok(worker);
        }
        let mut place = self.waiting.claim();
        if place.add(1) > self.queue {
            return Err(overloaded("Every worker is busy, and the queue is full."));
        }
        // A request waits for at most half of its remaining time. After that it could only begin work that it cannot
        // finish.
        let longest_wait = deadline.saturating_duration_since(Instant::now()) / 2;
        let worker = tokio::time::timeout(longest_wait, Arc::clone(&self.free).acquire_owned()).await;
        worker
            .map_err(|_| overloaded("Every worker is busy, and none became free in time for this request."))?
            .map_err(|_| Error::OutOfTime.into())
    }
}
