//! Lets a caller stop a long computation.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::error::{Error, Result};

/// Arithmetic operations between two looks at the clock: well under a millisecond.
const WORK_BETWEEN_CHECKS: u64 = 200_000;

/// How long a computation may run. Every long loop reports its work here.
///
/// The default has no limit.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    cancelled: Option<Arc<AtomicBool>>,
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

    /// Accounts for about `work` arithmetic operations that are about to be done.
    #[inline]
    pub(crate) fn spend(&self, work: usize) -> Result<()> {
        let spent = self.spent.get().saturating_add(work as u64);
        self.spent.set(spent);
        if spent < self.next_check.get() { Ok(()) } else { self.check() }
    }

    #[cold]
    fn check(&self) -> Result<()> {
        let cancelled = self.cancelled.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        if cancelled || self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::OutOfTime);
        }
        self.next_check.set(self.spent.get().saturating_add(WORK_BETWEEN_CHECKS));
        Ok(())
    }
}
