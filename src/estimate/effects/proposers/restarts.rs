//! Proposes a running total that starts again with each month, quarter or year.

use super::dates::{FEWEST_MONTHS, FEWEST_YEARS};
use crate::calendar::{Calendar, month_of};
use crate::error::Result;
use crate::estimate::effects::column::Changes;
use crate::estimate::effects::proposal::{Proposal, Term};
use crate::estimate::effects::scores::{Proposer, Scores};
use crate::estimate::evidence::penalty;
use crate::model::{Restart, StepTimes, Transform};

pub(in crate::estimate::effects) struct Restarts<'a> {
    steps: &'a Calendar,
    times: &'a StepTimes,
    transform: Transform,
    /// Each month's first step, and the month as counted from January 1970.
    beginnings: Vec<(usize, i64)>,
}

impl<'a> Restarts<'a> {
    pub fn new(steps: &'a Calendar, times: &'a StepTimes, transform: Transform) -> Self {
        let monthly = Restart { months: 1, first_month: 1, size: 1.0 };
        let mut beginnings = Vec::new();
        let mut step = 0;
        while let Some(&local) = times.clock.get(step) {
            beginnings.extend((step > 0).then(|| (step, month_of(local))));
            let end = monthly.span_holding(local).end;
            step = times.clock.partition_point(|&time| time < end).max(step + 1);
        }
        Self { steps, times, transform, beginnings }
    }
}

impl Proposer for Restarts<'_> {
    /// The one whose starts show the largest falls. A model has no more than one.
    fn propose(&self, scores: &Scores) -> Result<Vec<Proposal>> {
        if let Some(one) = scores.selected.iter().find(|one| matches!(one.proposal.term, Term::Restart(_))) {
            return Ok(vec![one.proposal.clone()]);
        }
        let penalty = penalty(1 + 3 + 12);
        let information = scores.pilot.precision.information_of_shift();
        let (mut best, mut most_explained) = (None, scores.promising_squares(penalty));
        for (months, fewest) in [(1, FEWEST_MONTHS), (3, FEWEST_MONTHS), (12, FEWEST_YEARS)] {
            for first_month in 1..=months {
                let starts = self.beginnings.iter().filter(|(_, month)| (month + 1 - first_month) % months == 0);
                let falls: Vec<f64> = starts.map(|&(step, _)| scores.pilot.weighted.values[step]).collect();
                let explained = falls.iter().sum::<f64>().powi(2) / (falls.len() as f64 * information);
                if falls.len() >= fewest && explained > most_explained {
                    (best, most_explained) = (Some(Restart { months, first_month, size: 1.0 }), explained);
                }
            }
        }
        let Some(restart) = best else { return Ok(Vec::new()) };
        let column = Changes::of_all(&restart.along(self.steps, self.times, self.transform));
        Ok(vec![Proposal::new(Term::Restart(restart), column, penalty)])
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::{Date, date};

    use crate::estimate::made_up::*;

    #[test]
    fn a_total_may_restart_each_month_or_with_a_financial_year() {
        let since_april = |day: Date| (day - date(day.year() - i16::from(day.month() < 4), 4, 1)).get_days() + 1;
        let by_month = MadeUp::days(date(2023, 1, 10), 200, |day| 10.0 * f64::from(day.day()));
        let by_year = MadeUp::days(date(2021, 1, 10), 1000, |day| 10.0 * f64::from(since_april(day)));
        for (series, months, first_month) in [(by_month, 1, 1), (by_year, 12, 4)] {
            let restart = series.effects().calendar.restart.unwrap();
            assert_eq!((restart.months, restart.first_month), (months, first_month));
            assert_within(restart.size, 10.0, 0.05);
        }
    }
}
