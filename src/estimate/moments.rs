//! The method of moments: the AR(p), MA(1) or ARMA(1,1) whose first autocorrelations are the sample's.
//!
//! Box, Jenkins and Reinsel, section 6.3. The mean function is that of least squares on the differenced series.

use std::f64::consts::TAU;

use super::correlogram::{Correlogram, differenced, partial_autocorrelations};
use super::fit::{Fit, Specification};
use super::likelihood::Gram;
use super::orders::Orders;
use super::plan::Method;
use super::residuals::Residuals;
use super::sample::Sample;
use crate::budget::Budget;
use crate::error::{Error, FaultKind, Result};
use crate::model::Model;
use crate::model::autocovariances::Autocovariances;
use crate::model::real::add_scaled;

/// Bartlett's sum is cut here, or at the sample's length.
const MOST_BARTLETT_TERMS: usize = 5_000;

pub(super) fn fit(sample: &Sample, specification: Specification, budget: &Budget) -> Result<Fit> {
    let design = specification.design(sample, budget)?;
    specification.ensure_enough_values(sample, &design)?;
    let orders = specification.arma.orders;
    let mut fit = Fit {
        transform: sample.transform,
        point: vec![0.0; orders.coefficients()],
        effects: design.effects(&[]),
        sigma2: 0.0,
        log_likelihood: None,
        observations: design.observations,
        converged: true,
        method: Method::Moments,
        specification,
    };
    if design.scale == 0.0 {
        return Ok(fit);
    }
    let deviations = sample.with_gaps(sample.less(&fit.effects));
    let correlogram = Correlogram::about_zero(&differenced(deviations, orders), orders.coefficients(), budget)?;
    let acf: Option<Vec<f64>> = correlogram.acf.iter().copied().collect();
    let acf = acf.ok_or(Error::EstimationFailed { reason: "the gaps leave too few values" })?;
    fit.point = solve(orders, &acf).ok_or_else(|| no_solution(&acf))?;
    fit.sigma2 = correlogram.variance / unit_autocovariances(&fit, 1)?[0];
    fit.log_likelihood = Some(log_likelihood(&fit, sample, budget)?);
    Ok(fit)
}

fn no_solution(acf: &[f64]) -> Error {
    let first: Vec<String> = acf.iter().skip(1).take(3).map(|rho| format!("{rho:.3}")).collect();
    let detail = format!(
        "No stationary and invertible model of these orders has the sample's autocorrelations, which begin {}.",
        first.join(", ")
    );
    FaultKind::NoEstimate.at("fit.method", detail, "Try other orders, or leave `method` out for maximum likelihood.")
}

/// The point, in stationary coordinates, of the model with these autocorrelations at lags 0 to p + q.
fn solve(orders: Orders, acf: &[f64]) -> Option<Vec<f64>> {
    if orders.q == 0 {
        // The Yule–Walker estimates have the sample's partial autocorrelations.
        return partial_autocorrelations(acf).into_iter().map(|partial| Some(partial?.atanh())).collect();
    }
    let phi = if orders.p == 1 { acf[2] / acf[1] } else { 0.0 };
    // (1 − φB)w_t is an MA(1), whose lag-1 autocorrelation is ρ = θ/(1 + θ²).
    let rho = (acf[1] - phi) / (1.0 + phi * phi - 2.0 * phi * acf[1]);
    if !(phi.abs() < 1.0 && rho.abs() < 0.5) {
        return None;
    }
    let theta = 2.0 * rho / (1.0 + (1.0 - 4.0 * rho * rho).sqrt());
    Some(if orders.p == 1 { vec![phi.atanh(), theta] } else { vec![theta] })
}

/// γ₀ … of `count` − 1 of the differenced series, for shocks of variance 1.
fn unit_autocovariances(fit: &Fit, count: usize) -> Result<Vec<f64>> {
    let model = Model::new(fit.specification.arma.terms(&fit.point))?;
    Ok(Autocovariances::new().compute(model.stationary_ar(), model.full_ma(), count).to_vec())
}

/// The exact log-likelihood at the estimates, which is a little below its maximum.
fn log_likelihood(fit: &Fit, sample: &Sample, budget: &Budget) -> Result<f64> {
    let residuals = Residuals::of(fit, sample, budget)?;
    let mut total = 0.0;
    for (z, variance) in residuals.standardised.iter().zip(&residuals.variances) {
        total -= 0.5 * ((TAU * fit.sigma2 * variance).ln() + z * z);
    }
    Ok(total)
}

/// The estimates after each independent error of the autocorrelations has moved them by `size` standard deviations.
///
/// Bartlett's formula: n·Cov(rᵢ, rⱼ) = Σ aᵢₖ·aⱼₖ over k ≥ 1, with aᵢₖ = ρₖ₊ᵢ + ρₖ₋ᵢ − 2ρᵢρₖ.
pub(super) fn nudged_points(fit: &Fit, size: f64, budget: &Budget) -> Result<Option<Vec<Vec<f64>>>> {
    let lags = fit.point.len();
    let terms = lags + fit.observations.min(MOST_BARTLETT_TERMS);
    budget.spend(terms * (lags + 2).pow(2))?;
    let gamma = unit_autocovariances(fit, terms + lags + 1)?;
    let rho: Vec<f64> = gamma.iter().map(|covariance| covariance / gamma[0]).collect();
    let mut covariance = Gram::zeros(lags);
    for k in 1..=terms {
        let a: Vec<f64> = (1..=lags).map(|i| rho[k + i] + rho[k.abs_diff(i)] - 2.0 * rho[i] * rho[k]).collect();
        covariance.add(&a, 1.0 / fit.observations as f64);
    }
    covariance.factor();
    if !covariance.is_positive() {
        return Ok(None);
    }
    let nudged = |index: usize| {
        let mut acf = rho[..=lags].to_vec();
        add_scaled(&mut acf[1..], size, &covariance.root(index));
        solve(fit.orders(), &acf)
    };
    Ok((0..lags).map(nudged).collect())
}
