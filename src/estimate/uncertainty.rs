//! How uncertain the estimates are: the inverse observed Hessian of all coefficients jointly.
//!
//! It is never formed. With x the ARMA coordinates and β(x) the best mean function for them, Cov(x) is the inverse
//! Hessian of the concentrated likelihood, and β − β(x) is independent of x with the usual least-squares covariance.

use super::arma::Coordinates;
use super::design::Design;
use super::fit::Fit;
use super::likelihood::{Accuracy, Gram, Likelihood, Profile};
use super::moments;
use super::plan::Method;
use super::sample::Sample;
use crate::budget::Budget;
use crate::error::{Result, ok_unless_interrupted};
use crate::model::real::{add_scaled, dot};
use crate::model::{Column, Effect, Terms};

/// The step of the second differences.
const DIFFERENCE: f64 = 1e-4;
/// The step of the first differences of the mean function.
const SLOPE_STEP: f64 = 1e-6;
/// The delta method's step in the ARMA coordinates, in standard deviations.
const NUDGE: f64 = 1e-4;

/// One independent source of error in the estimates, as a small move along it.
pub(super) struct Direction {
    /// The move's size in standard deviations.
    pub size: f64,
    /// The ARMA coordinates after the move.
    pub point: Vec<f64>,
    /// What it adds to the mean function.
    pub shifts: Vec<Effect>,
    /// Whether it stands for a season effect or a harmonic, of which there can be hundreds.
    pub is_seasonal: bool,
}

pub(super) struct Uncertainty {
    pub directions: Vec<Direction>,
    /// False where the likelihood is flat or bends the wrong way. The ARMA coefficients then have no directions.
    pub is_identified: bool,
}

impl Uncertainty {
    /// Season effects that were held can be many, and count only `with_held_seasons`.
    pub fn of(
        fit: &Fit,
        sample: &Sample,
        accuracy: Accuracy,
        with_held_seasons: bool,
        budget: &Budget,
    ) -> Result<Self> {
        if fit.log_likelihood.is_none() {
            return Ok(Self { directions: Vec::new(), is_identified: true });
        }
        let design = fit.specification.design(sample, budget)?;
        let arma = match fit.method {
            _ if fit.specification.arma.coordinates == Coordinates::Shrunk => Ok(Some(Vec::new())),
            Method::Moments => moment_directions(fit, budget),
            Method::MaximumLikelihood | Method::ConditionalLeastSquares => {
                arma_directions(fit, &design, accuracy, budget)
            }
        };
        let arma = ok_unless_interrupted(arma)?.flatten();
        let whole = if fit.specification.held.is_empty() {
            design
        } else {
            let mut columns: Vec<Column> = fit.effects.iter().map(|effect| effect.column).collect();
            columns.retain(|column| with_held_seasons || !column.is_season_effect());
            Design::new(sample, fit.specification.arma, &columns, &[], budget)?
        };
        let is_identified = arma.is_some();
        let mut directions = arma.unwrap_or_default();
        directions.extend(mean_directions(fit, &whole, accuracy, budget)?);
        directions.retain(|direction| direction.shifts.iter().all(|shift| shift.coefficient.is_finite()));
        Ok(Self { directions, is_identified })
    }

    /// The standard deviation of something that each direction changes by `change`.
    pub fn standard_error(&self, change: impl Fn(&Direction) -> f64) -> f64 {
        self.directions.iter().fold(0.0, |total, direction| total.hypot(change(direction) / direction.size))
    }
}

impl Direction {
    /// What the move adds to the coefficient of `column`.
    pub fn shift_of(&self, column: Column) -> f64 {
        self.shifts.iter().find(|shift| shift.column == column).map_or(0.0, |shift| shift.coefficient)
    }

    pub fn terms(&self, fit: &Fit, sample: &Sample) -> Terms {
        fit.moved_terms(&self.point, &self.shifts, sample)
    }
}

/// One for each column of `design`, with the ARMA part held still.
fn mean_directions(fit: &Fit, design: &Design, accuracy: Accuracy, budget: &Budget) -> Result<Vec<Direction>> {
    let mut directions = Vec::new();
    if design.columns.is_empty() || design.scale == 0.0 {
        return Ok(directions);
    }
    let gram = Likelihood::new(fit.specification.arma, design, accuracy).profile(&fit.point, budget)?.gram;
    let sigma = fit.sigma2.sqrt();
    for (index, column) in design.columns.iter().enumerate() {
        budget.spend(gram.size * gram.size)?;
        let step: Vec<f64> = gram.inverse_root(index).iter().map(|entry| entry * sigma / design.scale).collect();
        // Forecasts are linear in the mean function, so a whole standard deviation is as exact as a small step.
        directions.push(Direction {
            size: 1.0,
            point: fit.point.clone(),
            shifts: design.unscaled(&step),
            is_seasonal: column.is_season_effect() || column.is_wave(),
        });
    }
    Ok(directions)
}

/// One for each ARMA coordinate, with the mean function following. `None` where they are not identified.
fn arma_directions(fit: &Fit, design: &Design, accuracy: Accuracy, budget: &Budget) -> Result<Option<Vec<Direction>>> {
    let mut likelihood = Likelihood::new(fit.specification.arma, design, accuracy);
    let mut best = None;
    if !design.columns.is_empty() {
        best = Some(BestMean::at(&fit.point, &mut likelihood, budget)?);
    }
    let residuals = design.given(&best.as_ref().map_or(Vec::new(), |best| best.profile.coefficients()));
    let mut hessian = hessian(&mut likelihood.of(&residuals), &fit.point, budget)?;
    if let Some(best) = &best {
        best.flatten(&mut hessian, design.observations);
    }
    hessian.factor();
    if !hessian.is_positive() {
        return Ok(None);
    }
    let mut directions = Vec::new();
    for i in 0..hessian.size {
        let step = hessian.inverse_root(i);
        let mut point = fit.point.clone();
        add_scaled(&mut point, NUDGE, &step);
        let mut change = vec![0.0; design.columns.len()];
        for (slopes, length) in best.iter().flat_map(|best| &best.slopes).zip(step) {
            add_scaled(&mut change, NUDGE * length, slopes);
        }
        directions.push(Direction { size: NUDGE, point, shifts: design.unscaled(&change), is_seasonal: false });
    }
    Ok(Some(directions))
}

/// β(x) at a peak, and its slopes along each ARMA coordinate.
struct BestMean {
    profile: Profile,
    slopes: Vec<Vec<f64>>,
}

impl BestMean {
    fn at(peak: &[f64], likelihood: &mut Likelihood, budget: &Budget) -> Result<Self> {
        let profile = likelihood.profile(peak, budget)?;
        let unmoved = profile.coefficients();
        let mut slopes = Vec::new();
        for i in 0..peak.len() {
            let mut point = peak.to_vec();
            point[i] += SLOPE_STEP;
            let moved = likelihood.profile(&point, budget)?.coefficients();
            slopes.push(moved.iter().zip(&unmoved).map(|(new, old)| (new - old) / SLOPE_STEP).collect());
        }
        Ok(Self { profile, slopes })
    }

    /// From the Hessian with β held still to that with β following: less β′ᵀ·XᵀX·β′/σ².
    fn flatten(&self, hessian: &mut Gram<f64>, observations: usize) {
        let gram = &self.profile.gram;
        let columns = gram.size - 1;
        for column in 0..columns {
            let root = gram.root(column);
            let moves: Vec<f64> = self.slopes.iter().map(|slopes| dot(slopes, &root)).collect();
            hessian.add(&moves, -(observations as f64) / gram.pivot(columns));
        }
    }
}

/// Moment estimates are at no peak of the likelihood. Their errors are those of the sample autocorrelations.
fn moment_directions(fit: &Fit, budget: &Budget) -> Result<Option<Vec<Direction>>> {
    let Some(points) = moments::nudged_points(fit, NUDGE, budget)? else { return Ok(None) };
    let direction = |point| Direction { size: NUDGE, point, shifts: Vec::new(), is_seasonal: false };
    Ok(Some(points.into_iter().map(direction).collect()))
}

/// By second differences along each axis and each pair's diagonal.
fn hessian(likelihood: &mut Likelihood, centre: &[f64], budget: &Budget) -> Result<Gram<f64>> {
    let size = centre.len();
    // The centre comes first, and then a step each way for each entry of the lower triangle.
    let mut points = centre.to_vec();
    for i in 0..size {
        for j in 0..=i {
            for step in [DIFFERENCE, -DIFFERENCE] {
                for (k, &x) in centre.iter().enumerate() {
                    points.push(if k == i || k == j { x + step } else { x });
                }
            }
        }
    }
    let mut negative_log_likelihoods = vec![0.0; 1 + size * (size + 1)];
    likelihood.evaluate(&points, &mut negative_log_likelihoods, budget)?;
    let bend = |i: usize, j: usize| {
        let at = 1 + 2 * (i * (i + 1) / 2 + j);
        (negative_log_likelihoods[at] + negative_log_likelihoods[at + 1] - 2.0 * negative_log_likelihoods[0])
            / (DIFFERENCE * DIFFERENCE)
    };
    let mut entries = Vec::new();
    for i in 0..size {
        for j in 0..i {
            entries.push((bend(i, j) - bend(i, i) - bend(j, j)) / 2.0);
        }
        entries.push(bend(i, i));
    }
    Ok(Gram { entries, size })
}
