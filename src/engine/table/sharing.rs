//! Forecasts a table's short or noisy series again, with patterns that they borrow from the other series.

use std::collections::BTreeMap;

use super::batch::Batch;
use super::member::Label;
use super::node::Node;
use super::timeline::Timeline;
use crate::engine::Engine;
use crate::engine::report::ForecastReport;
use crate::engine::specification::Specification;
use crate::error::{Result, ok_unless_interrupted};
use crate::estimate::{Lender, Sibling, Siblings, TableSteps};
use crate::warning::Warning;

/// A forecast with what a series has borrowed.
struct Borrowing {
    specification: Specification,
    report: ForecastReport,
}

impl Node {
    /// The season's length that its timestamps, its request or its search gave it.
    fn period(&self) -> f64 {
        let given = self.member.specification.plan().and_then(|plan| plan.period).or(self.member.history.period());
        let found = self.report.as_ref().map_or(1, |report| {
            let terms = report.model.model.terms();
            terms.period.max(terms.season_effects.len())
        });
        given.unwrap_or(found as f64)
    }

    /// The series as one that may lend or borrow. It must have a forecast and the table's steps, and either the table's
    /// season or none of its own.
    fn as_sibling<'a>(&'a self, label: &'a Label, steps: TableSteps) -> Option<Sibling<'a>> {
        let report = self.report.as_ref().ok().filter(|_| !self.has_ended)?;
        let plan = self.member.specification.plan();
        let is_open = self.period() == 1.0 && plan.is_some_and(|plan| plan.period.is_none());
        let has_same_dates = self.member.history.calendar.is_some() == steps.calendar.is_some();
        (has_same_dates && (self.period() == steps.period || is_open)).then_some(Sibling {
            series: self.member.history.series(),
            offset: self.offset?,
            keys: &label.keys,
            plan,
            terms: report.model.model.terms(),
        })
    }

    /// The series' forecast with what it borrows, or `None` if it borrows nothing.
    fn forecast_borrowing(
        &self,
        label: &Label,
        lender: Option<&Lender>,
        siblings: &Siblings,
        engine: Engine,
    ) -> Result<Option<Box<Borrowing>>> {
        let Some(sibling) = self.as_sibling(label, siblings.steps) else { return Ok(None) };
        let Some(borrowed) = siblings.lend_to(&sibling, lender, engine.budget)? else { return Ok(None) };
        let mut member = self.member.clone();
        if let Some(plan) = member.specification.plan_mut() {
            *plan = plan.clone().borrowing(borrowed, siblings.steps.period);
        }
        // It keeps the horizon that it had by itself.
        member.options.horizon = self.report.as_ref().ok().map(|report| report.leads.len());
        let report = ok_unless_interrupted(member.base_forecast(engine))?;
        Ok(report.map(|report| Box::new(Borrowing { specification: member.specification, report })))
    }
}

impl Batch<'_> {
    /// Lets each series borrow from the others. One that cannot be forecast with what it borrows keeps its own
    /// forecast.
    pub(super) fn share(self, series: &mut [Option<Box<Node>>], timeline: &Timeline) {
        let steps = table_steps(series, timeline);
        let mut labelled: Vec<(&Node, &Label)> = Vec::new();
        for (node, label) in series.iter().zip(self.labels) {
            labelled.extend(node.as_deref().map(|node| (node, label)));
        }
        let lenders = self.each("Comparing series", labelled.clone(), |(node, label), engine| {
            Lender::of(&node.as_sibling(label, steps)?, steps, engine.budget).ok()?
        });
        let siblings = Siblings::new(&lenders.iter().flatten().collect::<Vec<_>>(), steps, self.engine.budget);
        let reports =
            self.each("Sharing among series", labelled.into_iter().zip(&lenders).collect(), |item, engine| {
                let ((node, label), lender) = item;
                match siblings.as_ref().map_err(Clone::clone)? {
                    Some(siblings) => node.forecast_borrowing(label, lender.as_ref(), siblings, engine),
                    None => Ok(None),
                }
            });
        for (node, borrowing) in series.iter_mut().flatten().zip(reports) {
            let Ok(report) = &mut node.report else { continue };
            let is_young = node.member.history.series().observed() < steps.fewest_to_lend() && !node.has_ended;
            match borrowing {
                Ok(Some(better)) => (node.member.specification, *report) = (better.specification, better.report),
                Ok(None) if is_young => report.warnings.push(Warning::NothingBorrowed),
                Ok(None) => {}
                Err(error) if error.is_interruption() => node.report = Err(error),
                Err(_) => report.warnings.push(Warning::NothingBorrowed),
            }
        }
    }
}

/// The table's steps and its season, which is the commonest one among the series that have any.
fn table_steps<'a>(series: &[Option<Box<Node>>], timeline: &'a Timeline) -> TableSteps<'a> {
    let mut counts: BTreeMap<u64, usize> = BTreeMap::new();
    let (mut first, mut last) = (i64::MAX, i64::MIN);
    for node in series.iter().flatten() {
        let Some(last_step) = node.last_step() else { continue };
        first = first.min(last_step + 1 - node.member.history.values.len() as i64);
        last = last.max(last_step);
        if node.period() > 1.0 {
            *counts.entry(node.period().to_bits()).or_default() += 1;
        }
    }
    let period = counts.into_iter().max_by_key(|&(_, count)| count).map_or(1.0, |(bits, _)| f64::from_bits(bits));
    TableSteps { calendar: timeline.calendar.as_ref(), period, first: first.min(last), last }
}
