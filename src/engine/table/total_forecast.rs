//! Forecasts one total from its own history, which shows how its parts' errors move together.

use super::hierarchy::{Groupings, Total};
use super::member::{Label, Member};
use super::node::Node;
use super::sums::{Part, Sum, sum_of};
use super::timeline::Timeline;
use crate::engine::Engine;
use crate::engine::backtest::Windows;
use crate::engine::history::History;
use crate::engine::observed_sums::ObservedSums;
use crate::engine::options::ForecastOptions;
use crate::engine::specification::Specification;
use crate::estimate::{Bounds, Plan};
use crate::forecast::{Intervals, Start};
use crate::text::{listed, quoted};
use crate::warning::Warning;

/// Texts of a key that usually stand for a total which the table has already worked out.
const WORDS_FOR_A_TOTAL: [&str; 4] = ["total", "totals", "grand total", "all"];

/// Which totals to add, and how to forecast them from their own histories.
pub(crate) struct TotalOptions {
    pub groupings: Groupings,
    pub plan: Plan,
    pub intervals: Option<Intervals>,
    pub options: ForecastOptions,
}

/// A table's series, after each has been forecast. One whose forecast failed is not part of any total.
#[derive(Clone, Copy)]
pub(super) struct Parts<'a> {
    pub labels: &'a [Label],
    pub nodes: &'a [Option<Box<Node>>],
    pub parts: &'a [Option<Part<'a>>],
}

impl Parts<'_> {
    /// Forecasts a `total`, or returns `None` if none of its series could be forecast.
    pub fn forecast_total(
        self,
        total: &Total,
        wanted: &TotalOptions,
        timeline: &Timeline,
        horizon: usize,
        engine: Engine,
    ) -> Option<Node> {
        let parts: Vec<&Part> = total.parts.iter().filter_map(|&place| self.parts[place].as_ref()).collect();
        if parts.is_empty() {
            return None;
        }
        let Sum { mut history, observed, mut offset } =
            sum_of(&parts, timeline.calendar.as_ref(), horizon, engine.budget).ok()?;
        history.warnings.extend(self.warnings_of(total));
        let nodes = || {
            total
                .parts
                .iter()
                .filter(|&&place| self.parts[place].is_some())
                .filter_map(|&place| self.nodes[place].as_ref())
        };
        let specification = match nodes().filter(|node| !node.has_ended).collect::<Vec<_>>()[..] {
            // All its series have ended, so it is 0 from now on, as they are.
            [] => nodes().next()?.member.specification.clone(),
            // Only one of its series continues, so it takes that series' model and limits.
            [only] => {
                let warnings = self.warnings_of(total);
                (history, offset) = (History { warnings, ..only.member.history.clone() }, only.offset?);
                only.member.specification.clone()
            }
            _ => {
                let mut plan = Plan { bounds: self.bounds_of(total), ..wanted.plan.clone() };
                plan.transfers.retain(|(name, _)| history.values_of(name).is_some());
                let as_asked = Specification::estimated(plan, Start::Exact, wanted.intervals, &history, engine);
                as_asked
                    .or_else(|_| Specification::estimated(Plan::default(), Start::Exact, None, &history, engine))
                    .ok()?
            }
        };
        let options = ForecastOptions { horizon: Some(horizon), ..wanted.options.clone() };
        let member = Member { history, specification, options, windows: Windows::default() };
        let report = member.base_forecast(engine);
        let mut node = Node::new(member, Some(offset), report);
        if !wanted.options.periods.is_empty() {
            node.observed = ObservedSums::of(&observed, Some(&ObservedSums::FROM_NOTHING), engine.budget).ok()?;
        }
        Some(node)
    }

    /// The total's bounds, which are the sums of its parts' bounds, if all parts have an upper one. The search finds a
    /// lower bound of 0 by itself.
    fn bounds_of(self, total: &Total) -> Option<Bounds> {
        let (mut low, mut high) = (0.0, 0.0);
        for node in total.parts.iter().filter_map(|&place| self.nodes[place].as_ref()) {
            let Ok(report) = &node.report else { continue };
            // A part counts as 0 before its first value.
            let support = report.model.model.terms().support;
            low += support.low.min(0.0);
            high += support.high.max(0.0);
        }
        high.is_finite().then_some(Bounds::Given { low, high })
    }

    fn warnings_of(self, total: &Total) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let lacking: Vec<usize> = total.parts.iter().copied().filter(|&place| self.parts[place].is_none()).collect();
        if !lacking.is_empty() {
            let names = listed(lacking.iter().map(|&place| &self.labels[place].id));
            warnings.push(Warning::TotalLacksParts { count: lacking.len(), names });
        }
        let is_a_total = |text: &str| WORDS_FOR_A_TOTAL.iter().any(|word| word.eq_ignore_ascii_case(text));
        for label in total.parts.iter().map(|&place| &self.labels[place]).filter(|_| total.parts.len() > 1) {
            let mut summed_over = label.keys.iter().filter(|key| !total.label.keys.contains(key));
            if summed_over.any(|(_, text)| is_a_total(text)) || (label.keys.is_empty() && is_a_total(&label.id)) {
                warnings.push(Warning::TotalAmongParts(quoted(&label.id)));
                break;
            }
        }
        warnings
    }
}
