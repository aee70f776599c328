//! A series or a total while its table is being forecast together.

use super::member::{Answer, Member};
use super::timeline::last_t;
use crate::budget::Budget;
use crate::engine::Engine;
use crate::engine::observed_sums::ObservedSums;
use crate::engine::options::ForecastOptions;
use crate::engine::report::{ForecastReport, Past};
use crate::error::Result;
use crate::forecast::{Component, Distribution};
use crate::model::Point;

/// The level of the limits that say how far a part may be moved.
const WIDE_LEVEL: f64 = 99.0;

pub(super) struct Node {
    pub member: Member,
    /// What to add to its t to get the table's time index. It is `None` if its steps do not fit the table's.
    pub offset: Option<i64>,
    pub has_ended: bool,
    /// Its own forecast, with the limits of one wide level, and without what `finish` adds.
    pub report: Result<ForecastReport>,
    pub reconciled: Option<Reconciled>,
    /// For a total, the sums of the values that were really observed, since its history also holds estimates for gaps.
    pub observed: Option<ObservedSums>,
}

pub(super) struct Reconciled {
    /// The means at each lead, adjusted so that every total equals the sum of its parts.
    pub means: Vec<f64>,
    /// The factors that reduce a total's standard errors to the sum of its parts' standard errors, which they cannot
    /// exceed.
    pub narrowing: Vec<f64>,
}

impl Member {
    /// The series' own forecast, before reconciliation, as a [`Node`] holds it.
    pub(super) fn base_forecast(&self, engine: Engine) -> Result<ForecastReport> {
        engine.budget.check()?;
        self.specification.horizon(&self.history, &self.options, engine)?;
        let mut options = ForecastOptions {
            levels: vec![WIDE_LEVEL],
            quantiles: Vec::new(),
            threshold: None,
            periods: Vec::new(),
            ..self.options.clone()
        };
        options.include.cumulative = false;
        engine.forecast(&self.history, &self.specification, &options)
    }
}

impl Node {
    pub fn new(member: Member, offset: Option<i64>, report: Result<ForecastReport>) -> Self {
        Self { member, offset, has_ended: false, report, reconciled: None, observed: None }
    }

    /// Its last step, on the table's time index.
    pub fn last_step(&self) -> Option<i64> {
        Some(last_t(&self.member.history) + self.offset?)
    }

    /// Moves its forecast to the reconciled means, and completes the report with all that was asked for.
    pub fn finish<Note>(self, note: Option<Note>, engine: Engine) -> Answer<ForecastReport, Note> {
        let Self { member, report, reconciled, mut observed, .. } = self;
        let Member { history, options, .. } = &member;
        let finish = |mut report: ForecastReport| {
            if observed.is_none() && !options.periods.is_empty() {
                // A part of a total counts as 0 before its first value.
                let earlier = reconciled.is_some().then_some(ObservedSums::FROM_NOTHING);
                observed = ObservedSums::of(history, earlier.as_ref(), engine.budget)?;
            }
            if let Some(reconciled) = &reconciled {
                report = reconciled.applied_to(report, engine.budget)?;
            }
            let past = Past { history, last_value: history.last_value(), observed: observed.as_ref() };
            engine.summarise(&mut report, past, options)?;
            report.explain_unbounded_numbers();
            Ok(report)
        };
        let report = report.and_then(finish);
        Answer { member, note, report }
    }
}

impl Reconciled {
    fn applied_to(&self, mut report: ForecastReport, budget: &Budget) -> Result<ForecastReport> {
        let own = report.distribution.leads();
        let centres: Vec<f64> = own.iter().map(Distribution::centre).collect();
        report.unreconciled = own.iter().map(|lead| lead.value(Point::Mean)).collect();
        report.distribution = report.distribution.narrowed(&self.narrowing, budget)?.with_means(&self.means);
        if let Some(components) = &mut report.components {
            let moves = report.distribution.leads().iter().zip(centres).map(|(lead, centre)| lead.centre() - centre);
            components.push(Component { name: "reconciliation".to_owned(), values: moves.collect() });
        }
        if report.covariance.is_some() {
            report.covariance = Some(report.distribution.covariance(budget)?);
        }
        Ok(report)
    }
}
