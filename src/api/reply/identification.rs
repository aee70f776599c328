//! An identification as JSON.

use serde::Serialize;
use utoipa::ToSchema;

use super::input::InputReport;
use super::number::{Finite, finite_list};
use super::warning::{WarningRow, warning_rows};
use crate::engine::Identification;
use crate::engine::json::{Named, TransformJson};
use crate::estimate::{CrossCorrelations, ExtendedAcf, KPSS_CRITICAL, Suggestion};

/// What a series looks like after the transform and the differences that were asked for.
#[derive(Serialize, ToSchema)]
pub(in crate::api) struct IdentifyReply {
    /// Sample autocorrelations at lags 0 to `lags`, with divisor n. Null for a constant, and where gaps leave no pair.
    #[schema(value_type = Vec<Option<f64>>)]
    acf: Vec<Option<Finite>>,
    /// Partial autocorrelations at lags 1 to `lags`. Null from the first that the autocorrelations do not define.
    #[schema(value_type = Vec<Option<f64>>)]
    pacf: Vec<Option<Finite>>,
    /// 1.96/√n. White noise has 95% of its sample autocorrelations within ± this.
    white_noise_limit: f64,
    /// n: the values that are left after differencing.
    observations: usize,
    /// The transform that was applied.
    transform: TransformJson,
    /// Null for fewer than 9 values, and for a series without noise.
    #[schema(required)]
    eacf: Option<Eacf>,
    /// For each regressor, by name: how the series follows it. It is left out if there are no regressors.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<HashMap<String, CrossCorrelation>>)]
    cross_correlations: Option<Named<CrossCorrelation>>,
    /// What the search's own tests say about the history as it was posted.
    suggested: Suggested,
    /// What was read, when that was a table or had timestamps.
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<InputReport>,
    /// Caveats; usually none.
    warnings: Vec<WarningRow>,
}

/// The correlations of the series with a regressor, after both were differenced as asked, and then whitened by the
/// regressor's own model. They have the shape of its transfer function's weights.
#[derive(Serialize, ToSchema)]
struct CrossCorrelation {
    /// With the regressor 0 to `lags` steps earlier. The list is empty if the regressor or the series has no noise.
    #[schema(value_type = Vec<f64>)]
    correlations: Vec<Finite>,
    /// 1.96/√n. Unrelated series have 95% of their correlations within ± this.
    limit: f64,
    /// The lag at which they first stand out by more than chance explains among so many lags. Null if none does.
    #[schema(required)]
    delay: Option<usize>,
}

/// Tsay and Tiao's extended autocorrelations of the last 20,000 steps, for p up to 7 and q up to 13.
#[derive(Serialize, ToSchema)]
struct Eacf {
    /// Row p, character q: `x` beyond two standard errors, `o` within them, and `-` where there is no value. An
    /// ARMA(p, q) shows a triangle of `o` with its corner there.
    table: Vec<String>,
    /// [p, q] of the clearest such corner: a first guess, which ignores seasonal lags. Null if there is none.
    #[schema(value_type = Option<Vec<usize>>, required)]
    corner: Option<[usize; 2]>,
    /// Row p, column q: the autocorrelation at lag q + 1 after an AR(p) part has been filtered out.
    #[schema(value_type = Vec<Vec<Option<f64>>>)]
    values: Vec<Vec<Option<Finite>>>,
}

/// Where the stepwise search would begin. The model returned may differ, since other families compete with it.
#[derive(Serialize, ToSchema)]
// openapi-python-client would take `d` for the further fields, if there could be any.
#[serde(deny_unknown_fields)]
struct Suggested {
    /// The season's length, and 1 for none.
    period: f64,
    /// The transform that a pilot model's likelihood favours.
    transform: TransformJson,
    /// 1 if the season is strong, and of at most 24 steps. Longer ones get harmonics.
    seasonal_d: usize,
    /// The share of the detrended variance that the season explains; above 0.5 it is strong. Null if not measured.
    #[schema(value_type = Option<f64>, required)]
    seasonal_strength: Option<Finite>,
    /// The KPSS statistic after that transform and seasonal adjustment, and 0, 1, … `d` differences.
    #[schema(value_type = Vec<Option<f64>>)]
    kpss: Vec<Option<Finite>>,
    /// Its 5% point. A statistic above this speaks for another difference.
    kpss_limit: f64,
    /// The number of ordinary differences. A second one needs 100 values, and no seasonal difference.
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
