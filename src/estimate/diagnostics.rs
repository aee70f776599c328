//! What a careful statistician would mention about a series and its fit.

use super::arma::has_root_within;
use super::fit::Fit;
use super::plan::Plan;
use super::report::Report;
use super::residuals::Residuals;
use super::sample::Sample;
use super::uncertainty::Uncertainty;
use crate::forecast::Series;
use crate::model::Terms;
use crate::model::polynomial::Factor;
use crate::warning::{Warning, When};

const FEW_VALUES: usize = 12;
const FEWEST_VALUES_PER_COEFFICIENT: usize = 4;
const NEAR_THE_CIRCLE: f64 = 1.01;
const LJUNG_BOX_LEVEL: f64 = 0.05;
/// A Gaussian error this many standard deviations out comes once in 1.7 million.
const UNUSUAL: f64 = 5.0;

pub(super) fn on_data(series: &Series, sample: &Sample, plan: &Plan) -> Vec<Warning> {
    let observed = series.observed();
    let leading_gaps = series.values.iter().take_while(|value| value.is_none()).count();
    let period = plan.whole_period();

    let mut warnings = Vec::new();
    if observed < FEW_VALUES {
        warnings.push(Warning::FewValues(observed));
    }
    if plan.order.is_none() && period > 1 && sample.len() < 2 * period {
        warnings.push(Warning::FewSeasons { values: sample.len(), period });
    }
    if series.is_mostly_zeros() {
        warnings.push(Warning::MostlyZeros { zeros: series.zeros(), values: observed });
    }
    if leading_gaps > 0 {
        warnings.push(Warning::LeadingGaps(leading_gaps));
    }
    if sample.observed_count() < observed {
        warnings.push(Warning::RecentValuesOnly(sample.len()));
    }
    warnings
}

/// On the regressors of `series` that the model's `terms` lack, or forecast.
pub(super) fn on_regressors(series: &Series, sample: &Sample, terms: &Terms) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for (name, _) in series.regressors.iter() {
        if terms.has_input(name) {
            warnings.push(Warning::RegressorForecast(name.to_owned()));
        } else if sample.regressor_terms.iter().all(|term| term.name != name) {
            warnings.push(Warning::UselessRegressor(name.to_owned()));
        } else if !terms.has_regressor(name) {
            warnings.push(Warning::DroppedRegressor(name.to_owned()));
        }
    }
    warnings
}

pub(super) fn on_fit(fit: &Fit, uncertainty: &Uncertainty, residuals: &Residuals, report: &Report) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if fit.log_likelihood.is_none() {
        warnings.push(Warning::PerfectFit);
        return warnings;
    }
    if !fit.converged {
        warnings.push(Warning::NotConverged);
    }
    // A search chooses its model by its forecasts, which a flat likelihood does not harm.
    let is_undetermined = !uncertainty.is_identified && report.candidates.is_empty();
    if fit.observations < FEWEST_VALUES_PER_COEFFICIENT * fit.coefficients() || is_undetermined {
        warnings.push(Warning::TooManyParameters);
    }
    let terms = fit.specification.arma.terms(&fit.point);
    if terms.ar_factors().iter().any(has_root_near_the_circle) {
        warnings.push(Warning::ArNearUnitRoot);
    }
    if terms.ma_factors().iter().any(has_root_near_the_circle) {
        warnings.push(Warning::MaNearUnitRoot);
    }
    let sizes = residuals.standardised.iter().map(|z| z.abs());
    let largest = sizes.zip(&residuals.times).max_by(|(a, _), (b, _)| a.total_cmp(b));
    if let Some((deviations, &t)) = largest
        && deviations > UNUSUAL
    {
        warnings.push(Warning::UnusualValue { when: When::at(t), deviations });
    }
    if let Some(test) = report.ljung_box
        && test.p_value < LJUNG_BOX_LEVEL
    {
        warnings.push(Warning::ResidualAutocorrelation { p_value: test.p_value });
    }
    warnings
}

fn has_root_near_the_circle(factor: &Factor) -> bool {
    has_root_within(&factor.coefficients[1..], NEAR_THE_CIRCLE)
}
