//! The outcome of fitting given orders, or of a search.

use super::candidate::Candidate;
use super::fit::Fit;
use super::sample::Sample;
use crate::warning::Warning;

pub(super) struct ChosenModels {
    pub sample: Sample,
    /// The season that a search went by; 1 otherwise.
    pub period: f64,
    /// The one that is reported.
    pub principal: WeightedFit,
    /// Other plausible models. With the principal's, their weights sum to 1.
    pub alternatives: Vec<WeightedFit>,
    /// Empty unless there was a search.
    pub candidates: Vec<Candidate>,
    pub warnings: Vec<Warning>,
}

pub(super) struct WeightedFit {
    pub weight: f64,
    pub fit: Fit,
}

impl ChosenModels {
    pub fn single(sample: Sample, fit: Fit) -> Self {
        Self {
            sample,
            period: 1.0,
            principal: WeightedFit { weight: 1.0, fit },
            alternatives: Vec::new(),
            candidates: Vec::new(),
            warnings: Vec::new(),
        }
    }
}
