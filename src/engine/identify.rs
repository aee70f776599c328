//! Computes a history's correlograms, and the choices that the search's tests suggest for it.

use super::Engine;
use super::history::History;
use super::limits::{count_within, ensure_within};
use super::plan;
use crate::error::{Error, FaultKind, Result};
use crate::estimate::{CrossCorrelations, ExtendedAcf, LONGEST_SAMPLE, Orders, Plan, Suggestion, WorkingSeries};
use crate::forecast::{Regressors, Series};
use crate::model::Transform;
use crate::warning::Warning;

/// About how many operations the search's tests and the extended autocorrelations take for each value.
const WORK_PER_VALUE: usize = 10_000;

/// The transform and the differences to apply to a series, and the lags to report.
pub(crate) struct View {
    /// The transform, or `None` to use the one that is suggested.
    pub transform: Option<Transform>,
    pub d: usize,
    pub seasonal_d: usize,
    pub period: Option<f64>,
    pub lags: Option<usize>,
}

pub(crate) struct Identification {
    pub transform: Transform,
    /// The differences that were taken.
    pub orders: Orders,
    pub series: WorkingSeries,
    pub acf: Vec<Option<f64>>,
    pub pacf: Vec<Option<f64>>,
    pub extended_acf: Option<ExtendedAcf>,
    /// The cross-correlations with each regressor, by its name.
    pub cross_correlations: Vec<(String, CrossCorrelations)>,
    /// What the tests suggest for the original history, before any transform or differences.
    pub suggestion: Suggestion,
    pub warnings: Vec<Warning>,
}

impl Engine<'_> {
    pub fn identify(self, history: &History, view: View) -> Result<Identification> {
        let period = self.known_period(history, &view)?;
        let series = Series { regressors: Regressors::default(), ..history.series() };
        if series.observed() < 2 {
            return Err(Error::HistoryTooShort { given: series.observed(), needed: 2 });
        }
        ensure_within("regressors", "regressors", history.regressors.len(), self.limits.mean_terms)?;
        self.budget
            .expect((1 + history.regressors.len()) * WORK_PER_VALUE * history.values.len().min(LONGEST_SAMPLE))?;
        let suggestion = Suggestion::of(&series, period, self.budget)?;

        let transform = view.transform.unwrap_or(suggestion.transform);
        let orders = Orders::new([0, view.d, 0], [0, view.seasonal_d, 0], suggestion.period.round() as usize);
        let working = WorkingSeries::new(&series, transform, orders, self.budget)?;
        let lags = self.lags(view.lags, working.values.len(), suggestion.period)?;
        let correlogram = working.correlogram(lags, self.budget)?;

        let mut cross_correlations = Vec::new();
        for (name, values) in &history.regressors {
            let x = Series::new(values).starting_at(history.start);
            cross_correlations.push((name.clone(), CrossCorrelations::of(&x, &working, orders, lags, self.budget)?));
        }

        let mut warnings = [history.warnings.clone(), history.partial_step_warnings(&[])].concat();
        if correlogram.acf[0].is_none() {
            warnings.push(Warning::NothingVaries);
        }
        Ok(Identification {
            transform,
            orders,
            pacf: correlogram.pacf(),
            acf: correlogram.acf,
            extended_acf: working.extended_acf(self.budget)?,
            series: working,
            cross_correlations,
            suggestion,
            warnings,
        })
    }

    /// The period that was given, or else that of the timestamps. A seasonal difference needs one.
    fn known_period(self, history: &History, view: &View) -> Result<Option<f64>> {
        let differences = Plan {
            order: Some([0, view.d, 0]),
            seasonal_order: Some([0, view.seasonal_d, 0]),
            period: view.period,
            ..Plan::default()
        };
        let period = plan::settled_period(&differences, "period", history, self.limits)?;
        let lag = differences.highest_lag(period.map_or(1, |period| period.round() as usize));
        ensure_within(if view.seasonal_d > 0 { "seasonal_d" } else { "d" }, "steps of lag", lag, self.limits.lag)?;
        Ok(period)
    }

    /// The highest lag to report. By default it is 10·log₁₀ n as in R, but at least two seasons.
    fn lags(self, given: Option<usize>, length: usize, period: f64) -> Result<usize> {
        let most = length - 1;
        let Some(lags) = given else {
            let usual = (10.0 * (length as f64).log10()).floor().max((2.0 * period).ceil()) as usize;
            return Ok(usual.min(most).min(self.limits.horizon));
        };
        count_within("lags", "lags", lags, self.limits.horizon)?;
        if lags > most {
            let detail = format!("`lags` is {lags}, but after differencing the series spans only {length} steps.");
            return Err(FaultKind::Invalid.at("lags", detail, format!("Ask for at most {most}, or send more values.")));
        }
        Ok(lags)
    }
}
