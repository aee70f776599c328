//! What a proposer offers the selector, and what the selector makes of it.

use std::ops::{Range, RangeInclusive};

use super::column::Changes;
use super::precision::Pattern;
use crate::estimate::evidence::Evidence;
use crate::estimate::regressor_term::RegressorTerm;
use crate::model::{DateEffect, Harmonic, Restart, WeekProfile};

/// A fading change is followed until this share of it is left.
const FADED_OUT: f64 = 1e-4;

/// What a proposal adds to the model if its size is 1. Places count from the sample's first value.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    /// A spike, a shift or a fading change.
    Outlier {
        index: usize,
        pattern: Pattern,
    },
    /// A spike at each of several places in a row.
    Run {
        index: usize,
        sizes: Vec<f64>,
    },
    SlopeChange {
        index: usize,
    },
    /// Some harmonics of one period.
    Harmonics {
        period: f64,
        waves: Vec<Harmonic>,
    },
    Dates(Vec<DateEffect>),
    /// The share of a feast's effect that each weekday is spared.
    HolidayShape([f64; 7]),
    Profile(WeekProfile),
    Restart(Restart),
    Regressor(RegressorTerm),
}

#[derive(Clone)]
pub(super) struct Proposal {
    pub term: Term,
    pub column: Changes,
    /// The number of coefficients that were fitted to give the column its shape and its size.
    pub degrees_of_freedom: f64,
    /// The gain that it needs.
    pub penalty: f64,
    pub noise: Noise,
    /// The sizes that it may have.
    pub sizes: RangeInclusive<f64>,
}

/// The variance that a proposal is measured against.
#[derive(Clone, Copy)]
pub(super) enum Noise {
    /// That of the shocks, or that among its occasions if it is larger. So one wild value cannot make an effect.
    Usual,
    /// That of the shocks, or this one of the values that it is compared with if it is larger.
    OfPeers(f64),
    /// This one, which its proposer has measured.
    Own(f64),
}

#[derive(Clone)]
pub(super) struct Selected {
    pub proposal: Proposal,
    /// By least squares, before any shrinkage.
    pub size: f64,
    pub evidence: Evidence,
}

impl Term {
    /// The places of the values that it sets aside as outliers.
    pub fn outlying_places(&self) -> Option<Range<usize>> {
        match self {
            Self::Outlier { index, .. } => Some(*index..index + 1),
            Self::Run { index, sizes } => Some(*index..index + sizes.len()),
            _ => None,
        }
    }

    pub fn outlying_values(&self) -> usize {
        self.outlying_places().map_or(0, |places| places.len())
    }

    /// The length of the season that it is a part of.
    pub fn period(&self) -> Option<f64> {
        if let Self::Harmonics { period, .. } = self { Some(*period) } else { None }
    }
}

impl Proposal {
    /// With one coefficient.
    pub fn new(term: Term, column: Changes, penalty: f64) -> Self {
        Self { term, column, degrees_of_freedom: 1.0, penalty, noise: Noise::Usual, sizes: f64::MIN..=f64::MAX }
    }

    /// At a place in a sample of this `length`.
    pub fn outlier(index: usize, pattern: Pattern, length: usize, penalty: f64) -> Self {
        let steps = match pattern {
            Pattern::Spike => 2,
            Pattern::Shift => 1,
            Pattern::Fading(rate) => FADED_OUT.log(rate) as usize,
            Pattern::Ramp => length,
        };
        let mut changes = vec![0.0; steps.max(2)];
        changes[..2].copy_from_slice(&[1.0, -1.0]);
        pattern.apply(&mut changes);
        changes.truncate(steps);
        Self::new(Term::Outlier { index, pattern }, Changes::starting_at(index, changes, length), penalty)
    }
}

impl Selected {
    /// Whether it is an outlier or a run.
    pub fn is_set_aside(&self) -> bool {
        self.proposal.term.outlying_places().is_some()
    }

    pub fn is_a_shift(&self) -> bool {
        matches!(self.outlier(), Some((_, Pattern::Shift)))
    }

    /// Its place and its pattern, if it is a single outlier.
    pub fn outlier(&self) -> Option<(usize, Pattern)> {
        match self.proposal.term {
            Term::Outlier { index, pattern } => Some((index, pattern)),
            _ => None,
        }
    }
}
