//! Lays days on the steps of a sample, for the proposers of dates.

use crate::calendar::Months;
use crate::estimate::effects::column::Changes;
use crate::estimate::effects::proposal::{Proposal, Term};
use crate::estimate::effects::stretch::Stretch;
use crate::model::{DateEffect, StepTimes};

/// No effect that is proposed lies further from its occasion than so many days.
pub(super) const REACH: i64 = 60;

/// For steps of a day or more.
pub(in crate::estimate::effects) struct DayGrid {
    /// Those of the sample, and `REACH` days more on each side.
    pub months: Months,
    /// The days in a step, on average.
    pub step_length: f64,
    /// For each day of the `months`, the step that holds it.
    steps: Vec<Option<usize>>,
    observed: Vec<bool>,
}

impl DayGrid {
    pub fn new(times: &StepTimes, observed: &[bool]) -> Self {
        let months = times.months(REACH);
        let mut steps = vec![None; months.days().count()];
        for (step, days) in times.days.iter().enumerate() {
            for day in days.clone() {
                if let Some(entry) = steps.get_mut((day - months.days().start) as usize) {
                    *entry = Some(step);
                }
            }
        }
        let step_length = steps.iter().flatten().count() as f64 / times.days.len() as f64;
        Self { months, step_length, steps, observed: observed.to_vec() }
    }

    pub fn step_of(&self, day: i64) -> Option<usize> {
        *self.steps.get(usize::try_from(day - self.months.days().start).ok()?)?
    }

    /// The steps with a value that hold some of the `days`.
    pub fn observed_steps(&self, days: &[i64]) -> Vec<usize> {
        days.iter().filter_map(|&day| self.step_of(day)).filter(|&step| self.observed[step]).collect()
    }

    /// The column that adds up `factor` over the `days`, which are in order. An occasion in a gap says nothing.
    pub fn column(&self, days: &[i64], factor: impl Fn(i64) -> f64) -> Changes {
        let mut runs: Vec<Stretch> = Vec::new();
        for &day in days {
            let Some(step) = self.step_of(day) else { continue };
            match runs.last_mut().filter(|run| step <= run.places().end) {
                Some(run) => {
                    run.values.resize(step + 1 - run.first, 0.0);
                    run.values[step - run.first] += factor(day);
                }
                None => runs.push(Stretch { first: step, values: vec![factor(day)] }),
            }
        }
        runs.retain(|run| self.observed[run.places()].contains(&true));
        Changes::of_runs(&runs, self.observed.len())
    }

    /// One coefficient for all the `effects`, which act on these `days`.
    pub fn proposal(&self, effects: Vec<DateEffect>, days: &[i64], penalty: f64) -> Proposal {
        Proposal::new(Term::Dates(effects), self.column(days, |_| 1.0), penalty)
    }

    pub fn single(&self, effect: DateEffect, penalty: f64) -> Proposal {
        let days = effect.days(&self.months);
        self.proposal(vec![effect], &days, penalty)
    }
}
