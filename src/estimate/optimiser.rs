//! Climbs to the nearest peak of a likelihood: BFGS with Powell's damping (Nocedal and Wright, chapters 6 and 18).

use super::likelihood::Likelihood;
use crate::budget::Budget;
use crate::error::{Result, ok_unless_interrupted};
use crate::model::real::{add_scaled, dot, max_abs};

/// The forward differences' step. Their bias moves a peak by about half of it.
const DIFFERENCE: f64 = 1e-6;
/// No coordinate moves further in one step, so that a climb stays on its own hill.
const LONGEST_STEP: f64 = 0.5;
/// A step must gain this share of what the slope promises (Armijo).
const SUFFICIENT_GAIN: f64 = 1e-4;
/// An MA root this far inside the unit circle is on its way to infinity, and is reflected back.
const STRAY_ROOT: f64 = 0.7;
/// A climb that comes this close to a known peak, from below, would end on it.
const SAME_HILL: f64 = 0.03;
const MOST_TURNS: usize = 30;

#[derive(Clone, Debug)]
pub(super) struct Peak {
    pub point: Vec<f64>,
    /// −ln L.
    pub negative_log_likelihood: f64,
    pub converged: bool,
}

impl Peak {
    fn overlooks(&self, point: &[f64], negative_log_likelihood: f64) -> bool {
        self.negative_log_likelihood <= negative_log_likelihood
            && self.point.iter().zip(point).all(|(a, b)| (a - b).abs() < SAME_HILL)
    }
}

/// A point with its forward neighbours, and −ln L at each.
struct Stencil {
    points: Vec<f64>,
    negative_log_likelihoods: Vec<f64>,
}

impl Stencil {
    fn new(dimension: usize) -> Self {
        Self { points: vec![0.0; dimension * (dimension + 1)], negative_log_likelihoods: vec![0.0; dimension + 1] }
    }

    /// −ln L at `point` + `length`·`direction`. Spare lanes begin on the gradient, which most trials go on to need.
    fn try_step(
        &mut self,
        likelihood: &mut Likelihood,
        point: &[f64],
        length: f64,
        direction: &[f64],
        budget: &Budget,
    ) -> Result<f64> {
        for (index, neighbour) in self.points.chunks_exact_mut(point.len().max(1)).enumerate() {
            neighbour.copy_from_slice(point);
            add_scaled(neighbour, length, direction);
            if index > 0 {
                neighbour[index - 1] += DIFFERENCE;
            }
        }
        let first = likelihood.lanes().min(self.negative_log_likelihoods.len());
        likelihood.evaluate(&self.points, &mut self.negative_log_likelihoods[..first], budget)?;
        Ok(self.negative_log_likelihoods[0])
    }

    /// The gradient at the last trial.
    fn finish(&mut self, likelihood: &mut Likelihood, gradient: &mut [f64], budget: &Budget) -> Result<()> {
        let done = likelihood.lanes().min(self.negative_log_likelihoods.len());
        likelihood.evaluate(
            &self.points[done * gradient.len()..],
            &mut self.negative_log_likelihoods[done..],
            budget,
        )?;
        for (slope, neighbour) in gradient.iter_mut().zip(&self.negative_log_likelihoods[1..]) {
            *slope =
                if neighbour.is_finite() { (neighbour - self.negative_log_likelihoods[0]) / DIFFERENCE } else { 0.0 };
        }
        Ok(())
    }
}

/// An estimate of the inverse Hessian.
struct Curvature {
    inverse: Vec<f64>,
    scratch: Vec<f64>,
}

impl Curvature {
    /// Near white noise, each value holds one unit of information on each coefficient.
    fn reset(&mut self, observations: usize) {
        self.inverse.fill(0.0);
        let dimension = self.scratch.len();
        for i in 0..dimension {
            self.inverse[i * dimension + i] = 1.0 / observations as f64;
        }
    }

    fn write_direction(&self, gradient: &[f64], direction: &mut [f64]) {
        let rows = self.inverse.chunks_exact(gradient.len().max(1));
        for (entry, row) in direction.iter_mut().zip(rows) {
            *entry = -dot(row, gradient);
        }
    }

    /// Learns from a step of `length` along `direction`, over which the gradient went from `old` to `new`.
    fn update(&mut self, length: f64, direction: &[f64], old: &mut [f64], new: &[f64]) {
        // Where the surface curves the wrong way, the change is mixed with the one expected, which lengthens the steps.
        let expected = -length * dot(old, direction);
        let found = dot(new, direction) - dot(old, direction);
        let trust = if found >= 0.2 * expected { 1.0 } else { 0.8 * expected / (expected - found) };
        let change = old;
        for (g, new) in change.iter_mut().zip(new) {
            *g = trust * (new - *g) - (1.0 - trust) * length * *g;
        }
        let along = dot(change, direction);
        for (entry, row) in self.scratch.iter_mut().zip(self.inverse.chunks_exact(new.len())) {
            *entry = dot(row, change) / along;
        }
        let weight = (length + dot(change, &self.scratch)) / along;
        for (i, row) in self.inverse.chunks_exact_mut(new.len()).enumerate() {
            add_scaled(row, weight * direction[i] - self.scratch[i], direction);
            add_scaled(row, -direction[i], &self.scratch);
        }
    }
}

/// Climbs from `start` until less than `tolerance` of log-likelihood seems left to gain, or a `known` peak is in sight.
pub(super) fn climb(
    likelihood: &mut Likelihood,
    start: Vec<f64>,
    tolerance: f64,
    known: &[Peak],
    budget: &Budget,
) -> Result<Peak> {
    if !likelihood.design.is_wide() {
        return climb_at_once(likelihood, start, tolerance, known, budget);
    }
    // The mean function and the ARMA part are nearly independent, so a few turns of each reach their joint peak.
    let mut peak = Peak { point: start, negative_log_likelihood: f64::INFINITY, converged: false };
    for _ in 0..MOST_TURNS {
        let Some(profile) = ok_unless_interrupted(likelihood.profile(&peak.point, budget))? else { break };
        if peak.negative_log_likelihood - profile.negative_log_likelihood < 10.0 * tolerance {
            return Ok(Peak { negative_log_likelihood: profile.negative_log_likelihood, ..peak });
        }
        let residuals = likelihood.design.given(&profile.coefficients());
        peak = climb_at_once(&mut likelihood.of(&residuals), peak.point, tolerance, known, budget)?;
    }
    Ok(Peak { converged: false, ..peak })
}

/// The same with the mean function concentrated out at every trial.
fn climb_at_once(
    likelihood: &mut Likelihood,
    start: Vec<f64>,
    tolerance: f64,
    known: &[Peak],
    budget: &Budget,
) -> Result<Peak> {
    let dimension = likelihood.arma.dimension();
    let mut point = start;
    let mut stencil = Stencil::new(dimension);
    let mut curvature = Curvature { inverse: vec![0.0; dimension * dimension], scratch: vec![0.0; dimension] };
    let mut gradient = vec![0.0; dimension];
    let mut next_gradient = vec![0.0; dimension];
    let mut direction = vec![0.0; dimension];
    let mut negative_log_likelihood = f64::INFINITY;
    let mut last_gain = 0.0;
    // Whether the climb begins anew at `point`, knowing nothing of the curvature.
    let mut is_fresh = true;
    let mut converged = false;
    for _ in 0..100 + 30 * dimension {
        if is_fresh {
            negative_log_likelihood = stencil.try_step(likelihood, &point, 0.0, &[], budget)?;
            if !negative_log_likelihood.is_finite() {
                break;
            }
            stencil.finish(likelihood, &mut gradient, budget)?;
            curvature.reset(likelihood.design.observations);
        }
        curvature.write_direction(&gradient, &mut direction);
        let slope = dot(&gradient, &direction);
        // Until the curvature has been seen, only a very flat slope shows a peak.
        converged =
            if is_fresh { -slope < 0.01 * tolerance } else { -slope < tolerance && last_gain < 10.0 * tolerance };
        if converged || known.iter().any(|peak| peak.overlooks(&point, negative_log_likelihood)) {
            break;
        }
        let longest = max_abs(&direction);
        let mut length = (LONGEST_STEP / longest).min(1.0);
        let mut trial = stencil.try_step(likelihood, &point, length, &direction, budget)?;
        while trial > negative_log_likelihood + SUFFICIENT_GAIN * length * slope && length * longest > DIFFERENCE {
            // The lowest point of the parabola through what is known.
            length *= (-0.5 * length * slope / (trial - negative_log_likelihood - length * slope)).clamp(0.1, 0.5);
            trial = stencil.try_step(likelihood, &point, length, &direction, budget)?;
        }
        if trial >= negative_log_likelihood {
            // No step gains anything. Unless a fresh start helps, this is as close as the differences can see.
            converged = is_fresh || -slope < 100.0 * tolerance;
            if converged {
                break;
            }
            is_fresh = true;
            continue;
        }
        add_scaled(&mut point, length, &direction);
        last_gain = negative_log_likelihood - trial;
        negative_log_likelihood = trial;
        stencil.finish(likelihood, &mut next_gradient, budget)?;
        curvature.update(length, &direction, &mut gradient, &next_gradient);
        std::mem::swap(&mut gradient, &mut next_gradient);
        is_fresh = likelihood.arma.make_invertible(&mut point, STRAY_ROOT, budget)?;
    }
    likelihood.arma.make_invertible(&mut point, 1.0, budget)?;
    Ok(Peak { point, negative_log_likelihood, converged })
}
