//! What a careful statistician would mention about a series and its fit.

use super::arma::has_root_within;
use super::fit::Fit;
use super::plan::Plan;
use super::report::Report;
use super::residuals::Residuals;
use super::sample::{Column, Sample};
use super::uncertainty::Uncertainty;
use crate::forecast::Series;
use crate::warning::Warning;

const FEW_VALUES: usize = 12;
const FEWEST_VALUES_PER_COEFFICIENT: usize = 4;
const NEAR_THE_CIRCLE: f64 = 1.01;
const LJUNG_BOX_LEVEL: f64 = 0.05;
/// A Gaussian error this many standard deviations out comes once in 1.7 million.
const UNUSUAL: f64 = 5.0;

pub(super) fn on_data(series: &Series, sample: &Sample, plan: &Plan) -> Vec<Warning> {
    let (observed, zeros) = (series.observed(), series.values.iter().filter(|&&value| value == Some(0.0)).count());
    let leading = series.values.iter().take_while(|value| value.is_none()).count();
    let period = plan.whole_period();
    let lacks_seasons = plan.order.is_none() && period > 1 && sample.len() < 2 * period;
    let caveats = [
        (observed < FEW_VALUES).then_some(Warning::FewValues(observed)),
        lacks_seasons.then_some(Warning::FewSeasons { values: sample.len(), period }),
        (2 * zeros > observed && zeros < observed).then_some(Warning::MostlyZeros { zeros, values: observed }),
        (leading > 0).then_some(Warning::LeadingGaps(leading)),
        (sample.observed_count() < observed).then_some(Warning::RecentValuesOnly(sample.len())),
    ];
    caveats.into_iter().flatten().collect()
}

pub(super) fn on_fit(
    fit: &Fit,
    sample: &Sample,
    plan: &Plan,
    uncertainty: &Uncertainty,
    residuals: &Residuals,
    report: &Report,
) -> Vec<Warning> {
    let dropped =
        sample.regressors.iter().enumerate().filter(|(index, _)| fit.effect(Column::Regressor(*index)).is_none());
    let mut warnings: Vec<Warning> = dropped.map(|(_, (name, _))| Warning::DroppedRegressor(name.clone())).collect();
    if fit.log_likelihood.is_none() {
        warnings.push(Warning::PerfectFit);
        return warnings;
    }
    let (terms, is_given) = (fit.shape.arma.terms(&fit.point), plan.order.is_some());
    let is_near = |factors: &[crate::model::polynomial::Factor]| {
        factors.iter().any(|factor| has_root_within(&factor.coefficients[1..], NEAR_THE_CIRCLE))
    };
    let is_crowded =
        fit.observations < FEWEST_VALUES_PER_COEFFICIENT * fit.coefficients() || !uncertainty.is_identified;
    let errors = residuals.standardised.iter().zip(&residuals.times);
    let largest = errors.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs())).filter(|(z, _)| z.abs() > UNUSUAL);
    let failed_test = report.ljung_box.filter(|test| test.p_value < LJUNG_BOX_LEVEL);
    // A search has weighed its models' size and roots already.
    let caveats = [
        (!fit.converged).then_some(Warning::NotConverged),
        (is_given && is_crowded).then_some(Warning::TooManyParameters),
        (is_given && is_near(&terms.ar_factors())).then_some(Warning::ArNearUnitRoot),
        (is_given && is_near(&terms.ma_factors())).then_some(Warning::MaNearUnitRoot),
        largest.map(|(z, &t)| Warning::UnusualValue { t, deviations: z.abs() }),
        failed_test.map(|test| Warning::ResidualAutocorrelation { p_value: test.p_value }),
    ];
    warnings.extend(caveats.into_iter().flatten());
    warnings
}
