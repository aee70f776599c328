//! How uncertain the estimates are: the inverse observed Hessian of all coefficients jointly.
//!
//! It is never formed. With x the ARMA coordinates and β(x) the best mean function for them, Cov(x) is the inverse Hessian
//! of the concentrated likelihood, and β − β(x) is independent of x with the usual least-squares covariance.

use super::design::Design;
use super::fit::Fit;
use super::likelihood::Likelihood;
use super::likelihood::gram::Gram;
use super::sample::{Column, Effects, Sample};
use crate::budget::Budget;
use crate::error::{Result, unless_it_fails};
use crate::model::Model;
use crate::model::real::add_scaled;

/// The step of the second differences.
const DIFFERENCE: f64 = 1e-4;
/// The delta method's step in the ARMA coordinates, in standard deviations.
const NUDGE: f64 = 1e-4;

/// One independent source of error in the estimates, as a small move along it.
pub(super) struct Direction {
    /// The move's size in standard deviations.
    pub size: f64,
    /// The ARMA coordinates after the move.
    pub point: Vec<f64>,
    /// What it adds to the mean function.
    pub shifts: Effects,
    /// Whether it stands for a season effect or a harmonic, of which there can be hundreds.
    pub is_seasonal: bool,
}

pub(super) struct Uncertainty {
    pub directions: Vec<Direction>,
    /// False where the likelihood is flat or bends the wrong way. The ARMA coefficients then have no directions.
    pub is_identified: bool,
}

impl Uncertainty {
    pub fn of(fit: &Fit, sample: &Sample, budget: &Budget) -> Result<Self> {
        if fit.log_likelihood.is_none() {
            return Ok(Self { directions: Vec::new(), is_identified: true });
        }
        let design = fit.shape.design(sample, budget)?;
        let arma = unless_it_fails(arma_directions(fit, &design, budget))?.flatten();
        let whole = if fit.shape.held.is_empty() {
            design
        } else {
            let columns: Vec<Column> = fit.effects.iter().map(|&(column, _)| column).collect();
            Design::new(sample, fit.shape.arma, &columns, &[], budget)?
        };
        let is_identified = arma.is_some();
        let mut directions = arma.unwrap_or_default();
        if !whole.columns.is_empty() && whole.scale > 0.0 {
            let (gram, sigma) =
                (Likelihood::new(fit.shape.arma, &whole).profile(&fit.point, budget)?.gram, fit.sigma2.sqrt());
            for (index, column) in whole.columns.iter().enumerate() {
                budget.spend(gram.size * gram.size)?;
                let step: Vec<f64> = gram.inverse_root(index).iter().map(|entry| entry * sigma / whole.scale).collect();
                // Forecasts are linear in the mean function, so a whole standard deviation is as exact as a small step.
                let (point, shifts) = (fit.point.clone(), whole.unscaled(&step));
                directions.push(Direction { size: 1.0, point, shifts, is_seasonal: column.is_seasonal() });
            }
        }
        directions.retain(|direction| direction.shifts.iter().all(|(_, shift)| shift.is_finite()));
        Ok(Self { directions, is_identified })
    }

    /// The standard deviation of something that each direction changes by `change`.
    pub fn standard_error(&self, change: impl Fn(&Direction) -> f64) -> f64 {
        self.directions.iter().fold(0.0, |total, direction| total.hypot(change(direction) / direction.size))
    }
}

impl Direction {
    pub fn model(&self, fit: &Fit, sample: &Sample) -> Result<Model> {
        let mut terms = fit.terms_at(&self.point, sample);
        sample.add_to(&mut terms, &self.shifts);
        Model::new(terms)
    }
}

fn arma_directions(fit: &Fit, design: &Design, budget: &Budget) -> Result<Option<Vec<Direction>>> {
    let mut likelihood = Likelihood::new(fit.shape.arma, design);
    let mut hessian = hessian(&mut likelihood, &fit.point, budget)?;
    hessian.factor();
    if !(0..hessian.size).all(|i| hessian.pivot(i) > 0.0 && hessian.pivot(i).is_finite()) {
        return Ok(None);
    }
    let mut best_coefficients = |point: &[f64]| match design.columns.len() {
        0 => Ok(Vec::new()),
        _ => likelihood.profile(point, budget).map(|profile| profile.coefficients()),
    };
    let unmoved = best_coefficients(&fit.point)?;
    let direction = |i| {
        let mut point = fit.point.clone();
        add_scaled(&mut point, NUDGE, &hessian.inverse_root(i));
        let mut change = best_coefficients(&point)?;
        add_scaled(&mut change, -1.0, &unmoved);
        Ok(Direction { size: NUDGE, point, shifts: design.unscaled(&change), is_seasonal: false })
    };
    (0..hessian.size).map(direction).collect::<Result<_>>().map(Some)
}

/// By second differences along each axis and each pair's diagonal.
fn hessian(likelihood: &mut Likelihood, centre: &[f64], budget: &Budget) -> Result<Gram<f64>> {
    let pairs: Vec<(usize, usize)> = (0..centre.len()).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();
    let mut points = centre.to_vec();
    for &(i, j) in &pairs {
        for step in [DIFFERENCE, -DIFFERENCE] {
            points.extend(centre.iter().enumerate().map(|(k, x)| if k == i || k == j { x + step } else { *x }));
        }
    }
    let mut deviances = vec![0.0; 1 + 2 * pairs.len()];
    likelihood.evaluate(&points, &mut deviances, budget)?;
    let bend = |i: usize, j: usize| {
        let at = 1 + 2 * (i * (i + 1) / 2 + j);
        (deviances[at] + deviances[at + 1] - 2.0 * deviances[0]) / (DIFFERENCE * DIFFERENCE)
    };
    let entry =
        |&(i, j): &(usize, usize)| if i == j { bend(i, i) } else { (bend(i, j) - bend(i, i) - bend(j, j)) / 2.0 };
    Ok(Gram { entries: pairs.iter().map(entry).collect(), size: centre.len() })
}
