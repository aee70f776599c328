//! An identification as JSON.

use serde::Serialize;
use utoipa::ToSchema;

use super::input::InputReport;
use super::number::{Finite, finite_list};
use super::warning::{WarningRow, warning_rows};
use crate::engine::Identification;
use crate::engine::json::{Named, TransformJson};
use crate::estimate::{CrossCorrelations, ExtendedAcf, KPSS_CRITICAL, Suggestion};

/// The statistics that help to choose a model, computed after the transform and the differences that you asked for.
#[derive(Serialize, ToSchema)]
pub(in crate::api) struct IdentifyReply {
    /// The sample autocorrelations at lags 0 to `lags`, with divisor n. An entry is null if the series is constant, or
    /// if gaps leave no pair of values at that lag.
    #[schema(value_type = Vec<Option<f64>>)]
    acf: Vec<Option<Finite>>,
    /// The partial autocorrelations at lags 1 to `lags`. Once one cannot be computed, it and all later entries are
    /// null.
    #[schema(value_type = Vec<Option<f64>>)]
    pacf: Vec<Option<Finite>>,
    /// The significance limit 1.96/√n. For white noise, 95% of the sample autocorrelations lie within plus or minus
    /// this.
    white_noise_limit: f64,
    /// The number n of values that are left after differencing.
    observations: usize,
    /// The transform that was applied.
    transform: TransformJson,
    /// The extended autocorrelations, which suggest the orders p and q. They are null for fewer than 9 values, and for
    /// a series without noise.
    #[schema(required)]
    eacf: Option<Eacf>,
    /// The cross-correlations with each regressor by name, which show how soon the series responds to it. It is absent
    /// if there are no regressors.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<HashMap<String, CrossCorrelation>>)]
    cross_correlations: Option<Named<CrossCorrelation>>,
    /// The period, transform and differencing that the search's tests suggest for the history as you sent it.
    suggested: Suggested,
    /// How the data was read. It is present if the history was a table or had timestamps.
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<InputReport>,
    /// What you should know about this answer. The list is usually empty.
    warnings: Vec<WarningRow>,
}

/// The cross-correlations of the series with one regressor. Both are first differenced as you asked, and then
/// prewhitened by the regressor's own model. The correlations are then proportional to the weights of its transfer
/// function.
#[derive(Serialize, ToSchema)]
struct CrossCorrelation {
    /// The correlations with the regressor's values 0 to `lags` steps earlier. The list is empty if the regressor or
    /// the series has no noise.
    #[schema(value_type = Vec<f64>)]
    correlations: Vec<Finite>,
    /// The significance limit 1.96/√n. For unrelated series, 95% of the correlations lie within plus or minus this.
    limit: f64,
    /// The first lag at which the correlation is significant, allowing for the number of lags tested. It is null if
    /// there is none.
    #[schema(required)]
    delay: Option<usize>,
}

/// Tsay and Tiao's extended autocorrelations of the last 20,000 steps, for p up to 7 and q up to 13.
#[derive(Serialize, ToSchema)]
struct Eacf {
    /// The table that textbooks print, with a string for each p and a character for each q. `x` is beyond two standard
    /// errors, `o` is within them, and `-` has no value. An ARMA(p, q) series shows a triangle of `o` whose corner is
    /// at row p and column q.
    table: Vec<String>,
    /// The orders [p, q] at the clearest corner in `table`, or null if there is none. It is only a first guess, and
    /// ignores seasonal lags.
    #[schema(value_type = Option<Vec<usize>>, required)]
    corner: Option<[usize; 2]>,
    /// The numbers behind `table`. Row p, column q is the autocorrelation at lag q + 1 after an AR(p) part has been
    /// filtered out.
    #[schema(value_type = Vec<Vec<Option<f64>>>)]
    values: Vec<Vec<Option<Finite>>>,
}

/// The choices from which the stepwise search would start. The model that it returns may differ, because it also tries
/// other families of models.
#[derive(Serialize, ToSchema)]
// If further fields were allowed, openapi-python-client would confuse `d` with its own variable for them.
#[serde(deny_unknown_fields)]
struct Suggested {
    /// The length of the season in steps, or 1 if there is none.
    period: f64,
    /// The transform that gives a simple trial model the best likelihood.
    transform: TransformJson,
    /// The number of seasonal differences. It is 1 if the season is strong and at most 24 steps long. Longer seasons
    /// are modelled by harmonics.
    seasonal_d: usize,
    /// The share of the variance around the trend that the season explains. Above 0.5, the season counts as strong. It
    /// is null if it was not measured.
    #[schema(value_type = Option<f64>, required)]
    seasonal_strength: Option<Finite>,
    /// The KPSS statistics, which test for stationarity, after 0, 1, … `d` differences. They are computed after the
    /// suggested transform and seasonal adjustment.
    #[schema(value_type = Vec<Option<f64>>)]
    kpss: Vec<Option<Finite>>,
    /// The 5% critical value of the KPSS test. A statistic above it suggests another difference.
    kpss_limit: f64,
    /// The number of ordinary differences. A second one is suggested only with at least 100 values and no seasonal
    /// difference.
    d: usize,
}

fn finite_or_null(values: Vec<Option<f64>>) -> Vec<Option<Finite>> {
    values.into_iter().map(|value| value.map(Finite)).collect()
}

impl IdentifyReply {
    pub fn new(found: Identification, input: Option<InputReport>) -> Self {
        let mut by_name = Vec::new();
        for (name, CrossCorrelations { by_lag, limit, delay }) in found.cross_correlations {
            by_name.push((name, CrossCorrelation { correlations: finite_list(by_lag), limit, delay }));
        }
        Self {
            cross_correlations: (!by_name.is_empty()).then_some(Named(by_name)),
            acf: finite_or_null(found.acf),
            pacf: finite_or_null(found.pacf),
            white_noise_limit: found.series.white_noise_limit(),
            observations: found.series.observations,
            transform: TransformJson::spelt_out(found.transform),
            eacf: found.extended_acf.map(Eacf::from),
            suggested: found.suggestion.into(),
            input,
            warnings: warning_rows(&found.warnings),
        }
    }
}

impl From<ExtendedAcf> for Eacf {
    fn from(extended: ExtendedAcf) -> Self {
        let mut eacf = Self { table: Vec::new(), corner: extended.corner(), values: Vec::new() };
        for row in extended.rows {
            let symbols = row.iter().map(|entry| match entry {
                Some(entry) if entry.is_significant => 'x',
                Some(_) => 'o',
                None => '-',
            });
            eacf.table.push(symbols.collect());
            eacf.values.push(row.iter().map(|entry| entry.map(|entry| Finite(entry.value))).collect());
        }
        eacf
    }
}

impl From<Suggestion> for Suggested {
    fn from(suggestion: Suggestion) -> Self {
        Self {
            period: suggestion.period,
            transform: TransformJson::spelt_out(suggestion.transform),
            seasonal_d: suggestion.seasonal_d,
            seasonal_strength: suggestion.seasonal_strength.map(Finite),
            kpss: finite_or_null(suggestion.kpss),
            kpss_limit: KPSS_CRITICAL,
            d: suggestion.d,
        }
    }
}
