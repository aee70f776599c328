//! An estimation's time limit, which cuts short only the work that merely improves the answer.

use std::cell::Cell;
use std::time::Duration;

use crate::budget::Budget;
use crate::error::{Error, Result, ok_unless_interrupted};

pub(super) struct TimeLimit<'a> {
    /// For what must be done.
    pub budget: &'a Budget,
    /// For the rest.
    pub optional: Budget,
    ran_out: Cell<bool>,
}

impl<'a> TimeLimit<'a> {
    pub fn new(budget: &'a Budget, limit: Option<Duration>) -> Self {
        Self { budget, optional: budget.for_optional_work(limit), ran_out: Cell::new(false) }
    }

    /// Does `work`, or gives `None` if the time for optional work ends first.
    pub fn if_time_allows<T>(&self, work: impl FnOnce(&Budget) -> Result<T>) -> Result<Option<T>> {
        match work(&self.optional) {
            Err(Error::OutOfTime) => {
                self.ran_out.set(true);
                self.budget.check()?;
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// The same for a trial, whose failure is no fault of the request.
    pub fn attempt<T>(&self, work: impl FnOnce(&Budget) -> Result<T>) -> Result<Option<T>> {
        ok_unless_interrupted(self.if_time_allows(work)).map(Option::flatten)
    }

    pub fn ran_out(&self) -> bool {
        self.ran_out.get()
    }
}
