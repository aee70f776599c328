//! The joint distribution of all the leads of a forecast.

use super::distribution::Distribution;
use super::error_distribution::{ErrorAdjustment, ErrorDistribution};
use super::zero_leads::ZeroLeads;
use crate::budget::Budget;
use crate::error::{Result, ensure_finite};
use crate::model::Terms;

/// The joint distribution of the next values.
#[derive(Clone, Debug)]
pub struct Forecast {
    first_t: i64,
    leads: Vec<Distribution>,
    /// The errors of the leads that are not always zero.
    pub(super) errors: ErrorDistribution,
    pub(super) zero_leads: ZeroLeads,
}

impl Forecast {
    /// The forecast of a model with these `terms`, around these `centres`. `last_value` is the history's, if known.
    pub(super) fn new(
        first_t: i64,
        centres: Vec<f64>,
        mut errors: ErrorDistribution,
        terms: &Terms,
        last_value: Option<f64>,
        budget: &Budget,
    ) -> Result<Self> {
        ensure_finite(&centres)?;
        errors.support = terms.support.after(last_value);
        errors.scale_to_demand(&centres);
        let variances = errors.variances(centres.len(), budget)?;
        ensure_finite(&variances)?;
        let mut leads = Vec::with_capacity(centres.len());
        for (&centre, variance) in centres.iter().zip(variances) {
            let mut lead = Distribution::new(terms.transform, centre, variance);
            lead.moments.support = errors.support;
            lead.moments.extrapolation_limit = terms.extrapolation_limit.after(centre - centres[0]);
            leads.push(lead);
        }
        Ok(Self { first_t, leads, errors, zero_leads: ZeroLeads::default() })
    }

    /// This forecast with the leads that are always zero inserted.
    pub(super) fn with_zeros(self, zero_leads: ZeroLeads) -> Self {
        if !zero_leads.any() {
            return self;
        }
        let zero = Distribution::zero(self.errors.transform);
        Self { leads: zero_leads.spread(self.leads, |_| zero), zero_leads, ..self }
    }

    /// This forecast without the leads that are always zero; `None` if it has none.
    pub(super) fn without_zero_leads(&self) -> Option<Self> {
        let leads = self.zero_leads.any().then(|| self.zero_leads.gather(&self.leads))?;
        Some(Self { first_t: self.first_t, leads, errors: self.errors.clone(), zero_leads: ZeroLeads::default() })
    }

    /// This forecast with other `leads`, and with its errors changed by the `adjustment`.
    pub(super) fn revised(
        mut self,
        mut leads: Vec<Distribution>,
        adjustment: Option<ErrorAdjustment>,
        budget: &Budget,
    ) -> Result<Self> {
        self.errors.adjustment = adjustment;
        self.errors.scale_to_demand(&leads.iter().map(Distribution::centre).collect::<Vec<_>>());
        let variances = self.errors.variances(leads.len(), budget)?;
        ensure_finite(&variances)?;
        for (index, (lead, variance)) in leads.iter_mut().zip(variances).enumerate() {
            lead.moments.variance = variance;
            lead.moments.events = self.errors.events().at_lead(index + 1);
        }
        Ok(Self { leads, ..self })
    }

    /// This forecast with its errors multiplied by these `factors` of at most 1, one for each lead.
    pub(crate) fn narrowed(self, factors: &[f64], budget: &Budget) -> Result<Self> {
        if factors.iter().all(|&factor| factor == 1.0) {
            return Ok(self);
        }
        if let Some(open) = self.without_zero_leads() {
            return Ok(open.narrowed(&self.zero_leads.gather(factors), budget)?.with_zeros(self.zero_leads));
        }
        let mut adjustment = self.errors.adjustment.clone().unwrap_or_else(|| ErrorAdjustment::none(factors.len()));
        adjustment.scale_by(factors);
        // Under a transform the mean depends on the variance, so it is worked out afresh.
        let leads = self.leads.iter().map(|lead| lead.moved_by(0.0)).collect();
        self.revised(leads, Some(adjustment), budget)
    }

    /// This forecast moved to other `means`, one for each lead.
    pub(crate) fn with_means(mut self, means: &[f64]) -> Self {
        for (lead, &mean) in self.leads.iter_mut().zip(means) {
            *lead = lead.with_mean(mean);
            self.errors.support = self.errors.support.with_room_for(mean);
        }
        self
    }

    /// Whether there are several leads, and their medians all lie within 0.001 standard errors of the first.
    pub(crate) fn is_flat(&self) -> bool {
        let [first, later @ ..] = self.leads.as_slice() else { return false };
        !later.is_empty()
            && later.iter().all(|lead| (lead.centre() - first.centre()).abs() <= 1e-3 * first.variance().sqrt())
    }

    /// The distributions at leads 1, 2, ….
    pub fn leads(&self) -> &[Distribution] {
        &self.leads
    }

    /// The t of lead 1.
    pub fn first_t(&self) -> i64 {
        self.first_t
    }

    /// The covariance of the errors between leads, on the transformed scale.
    ///
    /// # Errors
    /// The budget ends.
    pub fn covariance(&self, budget: &Budget) -> Result<Vec<Vec<f64>>> {
        let Some(open) = self.without_zero_leads() else { return self.errors.covariance(self.leads.len(), budget) };
        let rows = open.covariance(budget)?.into_iter().map(|row| self.zero_leads.spread(row, |_| 0.0));
        Ok(self.zero_leads.spread(rows, |_| vec![0.0; self.leads.len()]))
    }
}
