//! A batch's hold on a heavy worker, which it gives up between its series when others are waiting.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use tokio::runtime::Handle;
use tokio::sync::OwnedSemaphorePermit;

use super::admission::Lane;
use crate::budget::Scheduler;

/// The least time that a batch keeps its worker: long enough that handing over costs next to nothing, and too short for
/// a person to notice.
const SHORTEST_TURN: Duration = Duration::from_millis(20);

/// A batch's turns at a worker. It is unwind-safe, since the lane is used only through atomic counts and a semaphore,
/// which a panic cannot leave half changed.
pub(super) struct BatchScheduler {
    lane: AssertUnwindSafe<Arc<Lane>>,
    runtime: AssertUnwindSafe<Handle>,
    deadline: Instant,
    /// `None` once the deadline has passed during a wait.
    turn: Mutex<Option<Turn>>,
}

struct Turn {
    worker: OwnedSemaphorePermit,
    began: Instant,
}

impl BatchScheduler {
    /// Must be called within the runtime. The `worker` is free again when this is dropped.
    pub fn new(lane: Arc<Lane>, worker: OwnedSemaphorePermit, deadline: Instant) -> Self {
        let turn = Mutex::new(Some(Turn { worker, began: Instant::now() }));
        Self { lane: AssertUnwindSafe(lane), runtime: AssertUnwindSafe(Handle::current()), deadline, turn }
    }
}

impl Scheduler for BatchScheduler {
    /// The lock is held during the wait, so the batch's other threads stop here too.
    fn yield_to_waiting_work(&self) {
        let mut turn = self.turn.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(ended) = turn.take_if(|turn| self.lane.is_wanted() && turn.began.elapsed() >= SHORTEST_TURN) {
            let worker = self.runtime.block_on(self.lane.queue_again(ended.worker, self.deadline));
            *turn = worker.map(|worker| Turn { worker, began: Instant::now() });
        }
    }
}

impl fmt::Debug for BatchScheduler {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("BatchScheduler").finish_non_exhaustive()
    }
}
