//! The two forms in which a filter at rest holds its state's covariance.

use std::borrow::Cow;

use super::chandrasekhar::Chandrasekhar;
use super::square_root::SquareRoot;
use crate::budget::Budget;
use crate::error::{Result, ensure_finite};
use crate::model::real::dot;

/// What is still unknown about the state.
#[derive(Clone, Debug)]
pub(crate) enum StateCovariance {
    Chandrasekhar(Chandrasekhar<f64>),
    SquareRoot(SquareRoot),
}

impl StateCovariance {
    /// Seeded paths depend on which root this is, so it must stay the one by eigenvalues.
    pub fn square_root(&self, ma: &[f64], budget: &Budget) -> Result<Cow<'_, SquareRoot>> {
        match self {
            Self::Chandrasekhar(recursions) => {
                budget.spend(4 * ma.len() * ma.len())?;
                let rounding = 16.0 * f64::EPSILON * recursions.variance * dot(&recursions.gain, &recursions.gain);
                ensure_finite(&[rounding])?;
                Ok(Cow::Owned(SquareRoot::by_eigenvalues(&recursions.matrix(ma), rounding, budget)?))
            }
            Self::SquareRoot(root) => Ok(Cow::Borrowed(root)),
        }
    }
}
