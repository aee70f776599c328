//! The likelihood as a function of the ARMA coefficients alone.
//!
//! σ² and the coefficients of the mean function are concentrated out by generalised least squares.

pub(super) mod gram;
pub(super) mod innovations;
mod kernel;
mod lanes;

use std::f64::consts::TAU;

use super::arma::{Arma, Coordinates};
use super::design::Design;
use crate::budget::Budget;
use crate::error::{Error, Result, unless_it_fails};
use crate::model::Model;
use gram::Gram;
use kernel::{Kernel, run_natively};

/// Minus the log-likelihood of a design, at points in an [`Arma`]'s coordinates.
pub(super) struct Likelihood<'a> {
    pub arma: Arma,
    pub design: &'a Design,
    evaluator: Evaluator,
    coefficients: Vec<f64>,
}

enum Evaluator {
    /// Four lanes hold a point and its differences in three directions.
    Narrow(Box<Kernel<4>>),
    Wide(Box<Kernel<8>>),
    OneByOne,
}

/// All that one evaluation finds, in the design's standardised units.
pub(super) struct Profile {
    /// Factored. Its last variable is the series.
    pub gram: Gram<f64>,
    pub sigma2: f64,
    pub deviance: f64,
}

/// −ln L for `count` values, with σ² at its maximum; +∞ for a trial that went wrong.
fn deviance(count: usize, sigma2: f64, log_determinant: f64) -> f64 {
    let deviance = 0.5 * (count as f64 * ((TAU * sigma2).ln() + 1.0) + log_determinant);
    if deviance.is_finite() { deviance } else { f64::INFINITY }
}

impl<'a> Likelihood<'a> {
    pub fn new(arma: Arma, design: &'a Design) -> Self {
        let evaluator = match arma.dimension() {
            _ if design.levels().is_some() => Evaluator::OneByOne,
            0..4 => Evaluator::Narrow(Box::new(Kernel::new(arma.orders, design.width()))),
            _ => Evaluator::Wide(Box::new(Kernel::new(arma.orders, design.width()))),
        };
        Self { arma, design, evaluator, coefficients: vec![0.0; arma.orders.coefficients()] }
    }

    /// How many points cost no more than one.
    pub fn lanes(&self) -> usize {
        match self.evaluator {
            Evaluator::Narrow(_) => 4,
            Evaluator::Wide(_) => 8,
            Evaluator::OneByOne => 1,
        }
    }

    /// About how many operations a pass over the series takes.
    pub fn cost(&self) -> usize {
        let (width, length) = (self.design.width(), self.arma.orders.state_length());
        (self.design.observations + length) * (20 + 2 * length * (width + 1) + width * width)
    }

    /// Writes −ln L for each of the `points`, which follow one another in one list.
    pub fn evaluate(&mut self, points: &[f64], deviances: &mut [f64], budget: &Budget) -> Result<()> {
        let (lanes, dimension, count) = (self.lanes(), self.arma.dimension(), self.design.observations);
        for (batch, deviances) in deviances.chunks_mut(lanes).enumerate() {
            budget.spend(self.cost())?;
            let points = &points[batch * lanes * dimension..][..deviances.len() * dimension];
            let run = Run { arma: self.arma, design: self.design, coefficients: &mut self.coefficients, points };
            match &mut self.evaluator {
                Evaluator::Narrow(kernel) => run.on(kernel).deviances(count, deviances),
                Evaluator::Wide(kernel) => run.on(kernel).deviances(count, deviances),
                Evaluator::OneByOne => {
                    deviances[0] = unless_it_fails(self.profile(points, budget))?
                        .map_or(f64::INFINITY, |profile| profile.deviance);
                }
            }
        }
        Ok(())
    }

    pub fn profile(&mut self, point: &[f64], budget: &Budget) -> Result<Profile> {
        budget.spend(self.cost())?;
        let observations = self.design.observations;
        let run = Run { arma: self.arma, design: self.design, coefficients: &mut self.coefficients, points: point };
        let (gram, log_determinant, terms) = match &mut self.evaluator {
            Evaluator::Narrow(kernel) => run.on(kernel).first_lane(observations),
            Evaluator::Wide(kernel) => run.on(kernel).first_lane(observations),
            Evaluator::OneByOne => self.sum_innovations(point, budget)?,
        };
        let sigma2 = gram.pivot(gram.size - 1) / terms as f64;
        match deviance(observations, sigma2, log_determinant) {
            f64::INFINITY => Err(Error::EstimationFailed { reason: "its likelihood is not finite" }),
            deviance => Ok(Profile { gram, sigma2, deviance }),
        }
    }

    /// The factored products, Σ ln F_t, and the number of terms in the sums.
    fn sum_innovations(&self, point: &[f64], budget: &Budget) -> Result<(Gram<f64>, f64, usize)> {
        let model = Model::new(self.arma.terms(point))?;
        let (mut gram, mut log_determinant, mut terms) = (Gram::zeros(self.design.width()), 0.0, 0);
        let add = |innovations: &[f64], variance: f64| {
            gram.add(innovations, variance.recip());
            log_determinant += variance.ln();
            terms += 1;
        };
        match (self.design.levels(), self.arma.coordinates) {
            (Some(levels), Coordinates::Plain) => levels.conditional(self.arma.orders, &model, budget, add)?,
            (Some(levels), _) if model.ar_is_stationary() => levels.exact(&model, budget, add)?,
            _ => return Err(Error::NotStationary),
        }
        gram.factor();
        Ok((gram, log_determinant, terms))
    }
}

/// One pass of a kernel over a design.
struct Run<'a> {
    arma: Arma,
    design: &'a Design,
    coefficients: &'a mut [f64],
    points: &'a [f64],
}

impl Run<'_> {
    /// Lanes beyond the last point repeat it.
    fn on<const N: usize>(self, kernel: &mut Kernel<N>) -> &Kernel<N> {
        let mut points = self.points.chunks(self.arma.dimension().max(1));
        for lane in 0..N {
            points.next().inspect(|point| self.arma.write_coefficients(point, self.coefficients));
            kernel.coefficients.iter_mut().zip(&*self.coefficients).for_each(|(lanes, value)| lanes.0[lane] = *value);
        }
        run_natively(kernel, &self.design.rows);
        kernel
    }
}

impl<const N: usize> Kernel<N> {
    fn deviances(&self, count: usize, deviances: &mut [f64]) {
        let squares = self.gram.pivot(self.gram.size - 1);
        for (lane, result) in deviances.iter_mut().enumerate() {
            *result = deviance(count, squares.0[lane] / count as f64, self.log_determinant.0[lane]);
        }
    }

    fn first_lane(&self, count: usize) -> (Gram<f64>, f64, usize) {
        let entries = self.gram.entries.iter().map(|lanes| lanes.0[0]).collect();
        (Gram { entries, size: self.gram.size }, self.log_determinant.0[0], count)
    }
}

impl Profile {
    /// The generalised least-squares coefficients of the design's columns.
    pub fn coefficients(&self) -> Vec<f64> {
        let columns = self.gram.size - 1;
        self.gram.residual_weights(columns)[..columns].iter().map(|weight| -weight).collect()
    }
}
