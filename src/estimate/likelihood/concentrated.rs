//! Evaluates the concentrated likelihood, by whichever recursion suits the design.

use std::f64::consts::TAU;

use super::approximate_filter::ApproximateFilter;
use super::gram::Gram;
use super::kernel::{Kernel, run_natively};
use super::wide;
use crate::budget::Budget;
use crate::error::{Error, Result, ok_unless_interrupted};
use crate::estimate::arma::{Arma, Coordinates};
use crate::estimate::design::Design;
use crate::model::Model;

/// Minus the log-likelihood of a design, at points in an [`Arma`]'s coordinates.
pub(in crate::estimate) struct Likelihood<'a> {
    pub arma: Arma,
    pub design: &'a Design,
    evaluator: Evaluator,
    accuracy: Accuracy,
    coefficients: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::estimate) enum Accuracy {
    Exact,
    /// Good enough to compare candidates by. Only on a long series does it differ.
    Rough,
}

enum Evaluator {
    /// Four lanes hold a point and its differences in three directions.
    FourLanes(Box<Kernel<4>>),
    EightLanes(Box<Kernel<8>>),
    /// For gaps and conditional least squares, which the kernel does not take, and for very many columns.
    OneByOne,
}

/// What a pass over the series adds up.
struct Sums {
    /// The factored products of the standardised innovations.
    gram: Gram<f64>,
    /// Σ ln F_t.
    log_determinant: f64,
    /// The number of terms in the sums.
    count: usize,
}

/// All that one evaluation finds, in the design's standardised units.
pub(in crate::estimate) struct Profile {
    /// Factored. Its last variable is the series.
    pub gram: Gram<f64>,
    pub sigma2: f64,
    pub negative_log_likelihood: f64,
}

/// −ln L for `count` values, with σ² at its maximum; +∞ for a trial that went wrong.
fn negative_log_likelihood(count: usize, sigma2: f64, log_determinant: f64) -> f64 {
    let negative_log_likelihood = 0.5 * (count as f64 * ((TAU * sigma2).ln() + 1.0) + log_determinant);
    if negative_log_likelihood.is_finite() { negative_log_likelihood } else { f64::INFINITY }
}

impl<'a> Likelihood<'a> {
    pub fn new(arma: Arma, design: &'a Design, accuracy: Accuracy) -> Self {
        let evaluator = if design.levels().is_some() || design.is_wide() {
            Evaluator::OneByOne
        } else if arma.dimension() < 4 {
            Evaluator::FourLanes(Kernel::boxed(arma, design, accuracy))
        } else {
            Evaluator::EightLanes(Kernel::boxed(arma, design, accuracy))
        };
        Self { arma, design, evaluator, accuracy, coefficients: vec![0.0; arma.orders.coefficients()] }
    }

    /// The same kind of likelihood for another design.
    pub fn of<'b>(&self, design: &'b Design) -> Likelihood<'b> {
        Likelihood::new(self.arma, design, self.accuracy)
    }

    /// How many points cost no more than one.
    pub fn lanes(&self) -> usize {
        match self.evaluator {
            Evaluator::FourLanes(_) => 4,
            Evaluator::EightLanes(_) => 8,
            Evaluator::OneByOne => 1,
        }
    }

    /// About how many operations a pass over the series takes.
    pub fn cost(&self) -> usize {
        let width = self.design.width();
        let length = self.arma.orders.state_length();
        let count = self.design.observations;
        let exact = match &self.evaluator {
            Evaluator::FourLanes(kernel) => kernel.exact_steps(count),
            Evaluator::EightLanes(kernel) => kernel.exact_steps(count),
            Evaluator::OneByOne => count,
        };
        (exact + length) * (20 + 2 * length * (width + 1) + width * width) + (count - exact) * width * (8 + width)
    }

    /// Writes −ln L for each of the `points`, which follow one another in one list.
    pub fn evaluate(&mut self, points: &[f64], negative_log_likelihoods: &mut [f64], budget: &Budget) -> Result<()> {
        let lanes = self.lanes();
        let dimension = self.arma.dimension();
        let count = self.design.observations;
        for (batch, negative_log_likelihoods) in negative_log_likelihoods.chunks_mut(lanes).enumerate() {
            budget.spend(self.cost())?;
            let points = &points[batch * lanes * dimension..][..negative_log_likelihoods.len() * dimension];
            let run = Run { arma: self.arma, design: self.design, coefficients: &mut self.coefficients, points };
            match &mut self.evaluator {
                Evaluator::FourLanes(kernel) => {
                    run.on(kernel).negative_log_likelihoods(count, negative_log_likelihoods)
                }
                Evaluator::EightLanes(kernel) => {
                    run.on(kernel).negative_log_likelihoods(count, negative_log_likelihoods)
                }
                Evaluator::OneByOne => {
                    let profile = ok_unless_interrupted(self.profile(points, budget))?;
                    negative_log_likelihoods[0] =
                        profile.map_or(f64::INFINITY, |profile| profile.negative_log_likelihood);
                }
            }
        }
        Ok(())
    }

    pub fn profile(&mut self, point: &[f64], budget: &Budget) -> Result<Profile> {
        budget.spend(self.cost())?;
        let observations = self.design.observations;
        let run = Run { arma: self.arma, design: self.design, coefficients: &mut self.coefficients, points: point };
        let Sums { gram, log_determinant, count } = match &mut self.evaluator {
            Evaluator::FourLanes(kernel) => run.on(kernel).first_lane(observations),
            Evaluator::EightLanes(kernel) => run.on(kernel).first_lane(observations),
            Evaluator::OneByOne => self.sum_innovations(point, budget)?,
        };
        let sigma2 = gram.pivot(gram.size - 1) / count as f64;
        let negative_log_likelihood = negative_log_likelihood(observations, sigma2, log_determinant);
        if !negative_log_likelihood.is_finite() {
            return Err(Error::EstimationFailed { reason: "its likelihood is not finite" });
        }
        Ok(Profile { gram, sigma2, negative_log_likelihood })
    }

    fn sum_innovations(&self, point: &[f64], budget: &Budget) -> Result<Sums> {
        let model = Model::new(self.arma.terms(point))?;
        let is_conditional = self.arma.coordinates == Coordinates::Plain;
        let mut sums = Sums { gram: Gram::zeros(self.design.width()), log_determinant: 0.0, count: 0 };
        let Some(levels) = self.design.levels() else {
            let (ar, ma) = (model.stationary_ar(), model.full_ma());
            sums.log_determinant = wide::filter(&self.design.rows, ar, ma, &mut sums.gram, budget)?;
            sums.gram.factor();
            return Ok(Sums { count: self.design.observations, ..sums });
        };
        let add = |innovations: &[f64], variance: f64| {
            sums.gram.add(innovations, variance.recip());
            sums.log_determinant += variance.ln();
            sums.count += 1;
        };
        if is_conditional {
            levels.conditional(self.arma.orders, &model, budget, add)?;
        } else if model.ar_is_stationary() {
            levels.exact(&model, budget, add)?;
        } else {
            return Err(Error::NotStationary);
        }
        sums.gram.factor();
        Ok(sums)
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
            if let Some(point) = points.next() {
                self.arma.write_coefficients(point, self.coefficients);
            }
            for (lanes, &value) in kernel.coefficients.iter_mut().zip(&*self.coefficients) {
                lanes.0[lane] = value;
            }
        }
        run_natively(kernel, &self.design.rows);
        kernel
    }
}

impl<const N: usize> Kernel<N> {
    fn boxed(arma: Arma, design: &Design, accuracy: Accuracy) -> Box<Self> {
        let mut kernel = Box::new(Self::new(arma.orders, design.width()));
        if accuracy == Accuracy::Rough {
            kernel.approximate_filter = ApproximateFilter::new(arma.orders, design.width(), design.observations);
        }
        kernel
    }

    fn exact_steps(&self, count: usize) -> usize {
        self.approximate_filter.as_ref().map_or(count, |approximate_filter| approximate_filter.start)
    }

    fn negative_log_likelihoods(&self, count: usize, negative_log_likelihoods: &mut [f64]) {
        let squares = self.gram.pivot(self.gram.size - 1);
        for (lane, result) in negative_log_likelihoods.iter_mut().enumerate() {
            *result = negative_log_likelihood(count, squares.0[lane] / count as f64, self.log_determinant.0[lane]);
        }
    }

    fn first_lane(&self, count: usize) -> Sums {
        let entries = self.gram.entries.iter().map(|lanes| lanes.0[0]).collect();
        Sums { gram: Gram { entries, size: self.gram.size }, log_determinant: self.log_determinant.0[0], count }
    }
}

impl Profile {
    /// The generalised least-squares coefficients of the design's columns.
    pub fn coefficients(&self) -> Vec<f64> {
        let columns = self.gram.size - 1;
        self.gram.residual_weights(columns)[..columns].iter().map(|weight| -weight).collect()
    }
}
