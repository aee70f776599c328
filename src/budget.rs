//! Lets a caller stop a long computation, and say how many cores it may use.

use std::cell::Cell;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// The arithmetic operations between two checks of the clock, which take well under a millisecond.
const WORK_BETWEEN_CHECKS: u64 = 200_000;
/// The share of the time left that optional work may take. The rest is for finishing the answer.
const OPTIONAL_SHARE: f64 = 0.7;

/// The server's scheduler, through which long work lets waiting requests run first.
pub(crate) trait Scheduler: Debug + RefUnwindSafe + Send + Sync {
    /// Returns once other work that was waiting has had its turn.
    fn yield_to_waiting_work(&self);
}

/// How long a computation may run. Every long loop reports its work here.
///
/// The default has no limit, and uses one core.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    cancelled: Option<Arc<AtomicBool>>,
    allowance: Option<u64>,
    helpers: usize,
    scheduler: Option<Arc<dyn Scheduler>>,
    spent: Cell<u64>,
    next_check: Cell<u64>,
}

impl Budget {
    /// Stops work with [`Error::OutOfTime`] soon after `deadline`.
    pub fn until(deadline: Instant) -> Self {
        Self { deadline: Some(deadline), ..Self::default() }
    }

    /// Also stops work soon after `flag` is set.
    #[must_use]
    pub fn cancelled_by(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancelled: Some(flag), ..self }
    }

    /// Also stops work with [`Error::TooMuchWork`] before about `work` operations have been done.
    pub(crate) fn allowing(self, work: u64) -> Self {
        Self { allowance: Some(work), ..self }
    }

    /// A copy of this budget that ends after `time` at the latest.
    pub(crate) fn within(&self, time: Duration) -> Self {
        let deadline = earlier(self.deadline, Instant::now().checked_add(time));
        Self { deadline, next_check: Cell::new(0), ..self.clone() }
    }

    /// Lets [`Self::map`] use up to `threads` threads.
    pub(crate) fn on_threads(self, threads: usize) -> Self {
        Self { helpers: threads.saturating_sub(1), ..self }
    }

    pub(crate) fn scheduled_by(self, scheduler: Arc<dyn Scheduler>) -> Self {
        Self { scheduler: Some(scheduler), ..self }
    }

    /// Lets any waiting work go first. Long work calls this between its parts.
    pub(crate) fn yield_to_waiting_work(&self) {
        if let Some(scheduler) = &self.scheduler {
            scheduler.yield_to_waiting_work();
        }
    }

    pub(crate) fn threads(&self) -> usize {
        self.helpers + 1
    }

    /// A budget for work that can be cut short. It ends after `limit` at the latest, and early enough to leave this
    /// budget time to finish the answer.
    pub(crate) fn for_optional_work(&self, limit: Option<Duration>) -> Self {
        let now = Instant::now();
        let share = self.deadline.map(|deadline| deadline.saturating_duration_since(now).mul_f64(OPTIONAL_SHARE));
        let deadline = earlier(limit, share).and_then(|time| now.checked_add(time));
        Self { deadline, next_check: Cell::new(0), ..self.clone() }
    }

    /// The time that optional work may take in each of `parts` remaining tasks, which run one after another.
    pub(crate) fn time_for_one_of(&self, parts: usize) -> Option<Duration> {
        let left = self.deadline?.saturating_duration_since(Instant::now());
        Some(left.mul_f64(OPTIONAL_SHARE / parts.max(1) as f64))
    }

    /// Fails at once if about `work` further operations would exceed the allowance.
    pub(crate) fn expect(&self, work: usize) -> Result<()> {
        let total = self.spent.get().saturating_add(work as u64);
        if self.allowance.is_some_and(|allowance| total > allowance) { Err(Error::TooMuchWork) } else { Ok(()) }
    }

    /// Accounts for about `work` arithmetic operations that are about to be done.
    #[inline]
    pub(crate) fn spend(&self, work: usize) -> Result<()> {
        let spent = self.spent.get().saturating_add(work as u64);
        self.spent.set(spent);
        if spent < self.next_check.get() { Ok(()) } else { self.check() }
    }

    /// Fails if the budget has ended.
    #[cold]
    pub(crate) fn check(&self) -> Result<()> {
        self.expect(0)?;
        let cancelled = self.cancelled.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        if cancelled || self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::OutOfTime);
        }
        self.next_check.set(self.spent.get().saturating_add(WORK_BETWEEN_CHECKS));
        Ok(())
    }

    /// Does `work` on each item, on the threads that this budget has, and returns the results in order.
    ///
    /// The calling thread takes part, and starts its own helper threads, so that one request never waits in a shared
    /// pool behind another.
    pub(crate) fn map<T: Sync, U: Send>(&self, items: &[T], work: impl Fn(&T, &Self) -> U + Sync) -> Vec<U> {
        if self.helpers == 0 || items.len() < 2 {
            return items.iter().map(|item| work(item, self)).collect();
        }
        let next = AtomicUsize::new(0);
        let take_turns = |budget: Self| {
            let mut done = Vec::new();
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(item) = items.get(index) else { return done };
                done.push((index, work(item, &budget)));
            }
        };
        let mut results = thread::scope(|scope| {
            let mut helpers = Vec::new();
            for _ in 0..self.helpers.min(items.len() - 1) {
                let budget = self.clone().on_threads(1);
                // A helper that cannot be started leaves its share to the others.
                if let Ok(helper) = thread::Builder::new().spawn_scoped(scope, || take_turns(budget)) {
                    helpers.push(helper);
                }
            }
            let mut results = take_turns(self.clone().on_threads(1));
            for helper in helpers {
                match helper.join() {
                    Ok(done) => results.extend(done),
                    Err(panic) => std::panic::resume_unwind(panic),
                }
            }
            results
        });
        results.sort_unstable_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}

/// The earlier of two limits, where `None` is no limit.
fn earlier<T: Ord>(first: Option<T>, second: Option<T>) -> Option<T> {
    match (first, second) {
        (Some(first), Some(second)) => Some(first.min(second)),
        (only, None) | (None, only) => only,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn optional_work_ends_well_before_the_deadline() {
        let deadline = Instant::now() + Duration::from_secs(1000);
        for limit in [None, Some(Duration::MAX)] {
            let optional = Budget::until(deadline).for_optional_work(limit).deadline.unwrap();
            assert!(deadline - optional > Duration::from_secs(200));
        }
    }
}
