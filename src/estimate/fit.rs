//! A model of a given specification, fitted to a sample.

use super::arma::{Arma, Coordinates};
use super::design::Design;
use super::likelihood::{Accuracy, LONG_SERIES, Likelihood};
use super::multistart::{self, PRECISE, ROUGH};
use super::optimiser::{Peak, climb};
use super::orders::Orders;
use super::plan::Method;
use super::regressor_term::add_regressors;
use super::sample::Sample;
use super::time_limit::TimeLimit;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::model::{Column, Effect, Model, Terms, Transform};

/// Log-likelihood that may be left ungained while candidates are only being compared.
pub(super) const SCREENING: f64 = 0.02;
/// With gaps, a pass costs about length × r². Below this, every start is climbed on the exact likelihood.
const CHEAP_WITH_GAPS: usize = 200_000;
/// With so many values for each gap, filling the gaps hardly moves an estimate.
const VALUES_PER_GAP: usize = 8;

/// What is to be estimated.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Specification {
    pub arma: Arma,
    pub columns: Vec<Column>,
    /// Effects that were estimated beforehand, and that the likelihood takes as known.
    pub held: Vec<Effect>,
}

impl Specification {
    pub fn new(orders: Orders, columns: Vec<Column>) -> Self {
        Self { arma: Arma { orders, coordinates: Coordinates::Stationary }, columns, held: Vec::new() }
    }

    pub fn design(&self, sample: &Sample, budget: &Budget) -> Result<Design> {
        Design::new(sample, self.arma, &self.columns, &self.held, budget)
    }

    /// Whether gaps make the exact likelihood too slow to be climbed at will.
    pub fn has_costly_gaps(&self, sample: &Sample) -> bool {
        let length = self.arma.orders.state_length() + self.arma.orders.start_values();
        sample.has_gaps() && sample.len() * length * length > CHEAP_WITH_GAPS
    }

    /// Whether a search ends on the rough likelihood, with any gaps filled in.
    pub fn is_finished_roughly(&self, sample: &Sample) -> bool {
        let has_few_gaps = sample.len() - sample.observed_count() <= sample.len() / VALUES_PER_GAP;
        self.has_costly_gaps(sample) || (sample.len() >= LONG_SERIES && has_few_gaps)
    }

    /// There must be more observations than coefficients.
    pub fn ensure_enough_values(&self, sample: &Sample, design: &Design) -> Result<()> {
        let orders = self.arma.orders;
        let coefficients = orders.coefficients() + design.columns.len();
        let unused = if self.arma.coordinates == Coordinates::Plain { orders.ar_degree() } else { 0 };
        if design.observations <= coefficients + unused {
            let needed = orders.start_values() + coefficients + unused + 1;
            return Err(Error::HistoryTooShort { given: sample.observed_count(), needed });
        }
        Ok(())
    }
}

#[derive(Clone, Debug)]
pub(super) struct Fit {
    pub specification: Specification,
    pub transform: Transform,
    pub point: Vec<f64>,
    /// The whole mean function, held effects last.
    pub effects: Vec<Effect>,
    pub sigma2: f64,
    /// `None` for a perfect fit.
    pub log_likelihood: Option<f64>,
    pub observations: usize,
    pub converged: bool,
    pub method: Method,
}

impl Fit {
    /// The fit at the highest peak that can be found.
    pub fn highest(sample: &Sample, specification: Specification, time_limit: &TimeLimit) -> Result<Self> {
        let design = specification.design(sample, time_limit.budget)?;
        let orders = specification.arma.orders;
        specification.ensure_enough_values(sample, &design)?;
        let is_costly = specification.has_costly_gaps(sample);
        // The peaks are then sought on a series whose gaps are filled in.
        let mut stand_in = None;
        if is_costly && specification.arma.coordinates == Coordinates::Stationary {
            let filled = specification.design(&sample.filled(orders.period), time_limit.budget)?;
            if filled.scale > 0.0 {
                stand_in = Some(filled);
            }
        }
        let mut start = vec![0.0; specification.arma.dimension()];
        if design.scale > 0.0 {
            let mut likelihood =
                Likelihood::new(specification.arma, stand_in.as_ref().unwrap_or(&design), Accuracy::Exact);
            let mut peaks = vec![multistart::first(&mut likelihood, time_limit.budget)?];
            // Many columns are left as the first peak has them, while others are sought.
            let residuals;
            if likelihood.design.is_wide() {
                let profile = likelihood.profile(&peaks[0].point, time_limit.budget)?;
                residuals = likelihood.design.given(&profile.coefficients());
                likelihood = likelihood.of(&residuals);
            }
            time_limit.if_time_allows(|budget| multistart::explore(&mut likelihood, &mut peaks, budget))?;
            start = peaks.swap_remove(0).point;
        }
        Self::polished(sample, specification, &design, start, Accuracy::Exact, time_limit)
    }

    /// The fit at the peak nearest to `start`; or at `start`, if time is up.
    pub fn polished(
        sample: &Sample,
        specification: Specification,
        design: &Design,
        start: Vec<f64>,
        accuracy: Accuracy,
        time_limit: &TimeLimit,
    ) -> Result<Self> {
        let mut likelihood = Likelihood::new(specification.arma, design, accuracy);
        let is_rough = accuracy == Accuracy::Rough && design.observations >= LONG_SERIES;
        let tolerance = if is_rough { ROUGH } else { PRECISE };
        let mut peak = Peak { point: start, negative_log_likelihood: f64::INFINITY, converged: design.scale == 0.0 };
        if design.scale > 0.0 {
            let polish = |budget: &Budget| climb(&mut likelihood, peak.point.clone(), tolerance, &[], budget);
            peak = time_limit.if_time_allows(polish)?.unwrap_or(peak);
        }
        Self::at(sample, specification, &mut likelihood, peak, time_limit.budget)
    }

    /// The fit at the peak that a climb from `start` reaches to within [`SCREENING`].
    pub fn near(sample: &Sample, specification: Specification, start: Vec<f64>, budget: &Budget) -> Result<Self> {
        let design = specification.design(sample, budget)?;
        let mut likelihood = Likelihood::new(specification.arma, &design, Accuracy::Rough);
        let peak = if design.scale > 0.0 {
            climb(&mut likelihood, start, SCREENING, &[], budget)?
        } else {
            Peak { point: start, negative_log_likelihood: f64::NEG_INFINITY, converged: true }
        };
        Self::at(sample, specification, &mut likelihood, peak, budget)
    }

    /// The fit at `peak`, with the mean function and σ² that are best there.
    pub fn at(
        sample: &Sample,
        specification: Specification,
        likelihood: &mut Likelihood,
        peak: Peak,
        budget: &Budget,
    ) -> Result<Self> {
        let design = likelihood.design;
        let mut corrections = Vec::new();
        let mut sigma2 = 0.0;
        let mut log_likelihood = None;
        if design.scale > 0.0 {
            let profile = likelihood.profile(&peak.point, budget)?;
            corrections = profile.coefficients();
            sigma2 = profile.sigma2 * design.scale * design.scale;
            log_likelihood = Some(-profile.negative_log_likelihood - design.observations as f64 * design.scale.ln());
        }
        let mut effects = design.effects(&corrections);
        effects.extend(&specification.held);
        let is_conditional = specification.arma.coordinates == Coordinates::Plain;
        Ok(Self {
            method: if is_conditional { Method::ConditionalLeastSquares } else { Method::MaximumLikelihood },
            specification,
            transform: sample.transform,
            point: peak.point,
            effects,
            sigma2,
            log_likelihood,
            observations: design.observations,
            converged: peak.converged,
        })
    }

    pub fn orders(&self) -> Orders {
        self.specification.arma.orders
    }

    pub fn coefficients(&self) -> usize {
        self.point.len() + self.effects.len()
    }

    pub fn has_column(&self, column: Column) -> bool {
        self.effects.iter().any(|effect| effect.column == column)
    }

    /// Its own effects, and the terms in t that were taken out of the `sample`.
    pub fn all_effects(&self, sample: &Sample) -> Vec<Effect> {
        let orders = self.orders();
        [self.effects.clone(), sample.effects.in_t_beside((orders.seasonal_d > 0).then_some(orders.period))].concat()
    }

    /// With ARMA `coefficients` that come from a prior as well as from the sample, and so are not climbed to.
    pub fn shrunk(
        sample: &Sample,
        mut specification: Specification,
        coefficients: Vec<f64>,
        budget: &Budget,
    ) -> Result<Self> {
        specification.arma.coordinates = Coordinates::Shrunk;
        let design = specification.design(sample, budget)?;
        let mut likelihood = Likelihood::new(specification.arma, &design, Accuracy::Exact);
        let peak = Peak { point: coefficients, negative_log_likelihood: f64::INFINITY, converged: true };
        Self::at(sample, specification, &mut likelihood, peak, budget)
    }

    /// The model's terms, with its ARMA part at `point`.
    pub fn terms_at(&self, point: &[f64], sample: &Sample) -> Terms {
        self.moved_terms(point, &[], sample)
    }

    /// The same with some `shifts` added to its effects.
    pub fn moved_terms(&self, point: &[f64], shifts: &[Effect], sample: &Sample) -> Terms {
        let mut terms =
            Terms { sigma2: self.sigma2, transform: self.transform, ..self.specification.arma.terms(point) };
        let effects = [&self.all_effects(sample), &sample.effects.borrowed, shifts].concat();
        terms.add_effects(&effects);
        let mut by_term: Vec<Option<f64>> = vec![None; sample.regressor_terms.len()];
        for Effect { column, coefficient } in effects {
            if let Column::Regressor(index) = column {
                *by_term[index].get_or_insert(0.0) += coefficient;
            }
        }
        let coefficients = sample.regressor_terms.iter().zip(by_term).filter_map(|(term, sum)| Some((term, sum?)));
        add_regressors(&mut terms, &coefficients.collect::<Vec<_>>());
        terms
    }

    /// 0 for a column that it does not have.
    pub fn coefficient_of(&self, column: Column) -> f64 {
        self.effects.iter().find(|effect| effect.column == column).map_or(0.0, |effect| effect.coefficient)
    }

    /// Adds a column whose coefficient is 0, which changes no forecast.
    pub fn add_column(&mut self, column: Column) {
        self.specification.columns.push(column);
        self.effects.insert(self.effects.len() - self.specification.held.len(), Effect { column, coefficient: 0.0 });
    }

    pub fn model(&self, sample: &Sample) -> Result<Model> {
        // A term can be invalid only by being too large.
        Model::new(self.terms_at(&self.point, sample)).map_err(|_| Error::Overflow)
    }
}
