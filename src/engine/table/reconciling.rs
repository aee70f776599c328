//! Reconciles a table's forecasts: it adjusts the means so that every total equals the sum of its parts.

use std::collections::HashSet;

use super::batch::Batch;
use super::hierarchy::Total;
use super::node::{Node, Reconciled};
use crate::error::Result;
use crate::forecast::{BaseForecast, Summary, TotalForecast, reconcile};

/// A part is moved at most this share of the way to its own 99% limits. It then keeps its bounds, a poor forecast of a
/// total cannot make it absurd, and a product that sells never gets a mean of 0.
const FURTHEST_MOVE: f64 = 0.5;

/// A node's own forecast at one `lead`. If it has none, it counts as exactly 0.
fn base_forecast(node: Option<&Node>, lead: usize) -> BaseForecast {
    let summary = node.and_then(|node| node.report.as_ref().ok()?.leads.get(lead));
    let Some(&Summary { value: Some(mean), standard_error, ref bands, .. }) = summary else {
        return BaseForecast::default();
    };
    let band = bands.first().copied().unwrap_or_default();
    let toward = |limit: Option<f64>| mean + FURTHEST_MOVE * (limit.unwrap_or(mean) - mean);
    BaseForecast {
        mean,
        standard_error: standard_error.unwrap_or(0.0),
        least: toward(band.lower).min(mean),
        most: toward(band.upper).max(mean),
    }
}

impl Batch<'_> {
    /// Reconciles the `series` with their `sums`. All of them that have a forecast have the same `horizon`.
    pub(super) fn reconcile(
        self,
        series: &mut [Option<Box<Node>>],
        totals: &[Total],
        sums: &mut [Option<Box<Node>>],
        horizon: usize,
    ) -> Result<()> {
        let is_live =
            |node: &Option<Box<Node>>| node.as_ref().is_some_and(|node| node.report.is_ok() && !node.has_ended);
        // A total that repeats one series or another total is no further evidence.
        let mut seen = HashSet::new();
        let mut informative_totals = Vec::new();
        for (total, sum) in totals.iter().zip(sums.iter()) {
            let live: Vec<usize> = total.parts.iter().copied().filter(|&part| is_live(&series[part])).collect();
            if live.len() > 1 && is_live(sum) && seen.insert(live) {
                informative_totals.push((total, sum.as_deref()));
            }
        }
        let mut means = vec![Vec::with_capacity(horizon); series.len()];
        let mut narrowing = vec![Vec::with_capacity(horizon); totals.len()];
        for lead in 0..horizon {
            self.engine.budget.yield_to_waiting_work();
            let parts: Vec<BaseForecast> = series.iter().map(|node| base_forecast(node.as_deref(), lead)).collect();
            let mut forecasts = Vec::with_capacity(informative_totals.len());
            for &(total, sum) in &informative_totals {
                forecasts.push(TotalForecast { forecast: base_forecast(sum, lead), parts: &total.parts });
            }
            for (own, mean) in means.iter_mut().zip(reconcile(&parts, &forecasts, self.engine.budget)?) {
                own.push(mean);
            }
            for ((factors, total), sum) in narrowing.iter_mut().zip(totals).zip(sums.iter()) {
                let most: f64 = total.parts.iter().map(|&part| parts[part].standard_error).sum();
                let own = base_forecast(sum.as_deref(), lead).standard_error;
                factors.push(if own > most { most / own } else { 1.0 });
            }
        }
        for ((total, sum), narrowing) in totals.iter().zip(sums).zip(narrowing) {
            if let Some(sum) = sum {
                let at = |lead: usize| total.parts.iter().map(|&part| means[part][lead]).sum();
                sum.reconciled = Some(Reconciled { means: (0..horizon).map(at).collect(), narrowing });
            }
        }
        for (node, means) in series.iter_mut().zip(means) {
            if let Some(node) = node {
                node.reconciled = Some(Reconciled { means, narrowing: Vec::new() });
            }
        }
        Ok(())
    }
}
