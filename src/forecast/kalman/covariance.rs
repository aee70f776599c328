//! The two forms in which a filter stores its state's covariance between runs of steps.

use std::borrow::Cow;

use super::chandrasekhar::Chandrasekhar;
use super::square_root::SquareRoot;
use crate::budget::Budget;
use crate::error::{Result, ensure_finite};
use crate::model::real::dot;

/// The covariance of the state's error, over σ².
#[derive(Clone, Debug)]
pub(crate) enum StateCovariance {
    Chandrasekhar(Chandrasekhar<f64>),
    SquareRoot(SquareRoot),
}

impl StateCovariance {
    /// A square root of the covariance. Seeded simulations depend on which root is used, so the Chandrasekhar form must
    /// keep using the eigendecomposition.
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
