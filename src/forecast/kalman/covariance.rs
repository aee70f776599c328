//! The two forms in which the filter holds its state's covariance.

use std::borrow::Cow;

use super::chandrasekhar::Chandrasekhar;
use super::square_root::SquareRoot;
use crate::budget::Budget;
use crate::error::Result;

/// What is still unknown about the state.
#[derive(Clone, Debug)]
pub(crate) enum StateCovariance {
    Chandrasekhar(Chandrasekhar<f64>),
    SquareRoot(SquareRoot),
}

impl StateCovariance {
    pub fn square_root(&self, ma: &[f64], budget: &Budget) -> Result<Cow<'_, SquareRoot>> {
        match self {
            Self::Chandrasekhar(recursions) => Ok(Cow::Owned(SquareRoot::from_chandrasekhar(recursions, ma, budget)?)),
            Self::SquareRoot(root) => Ok(Cow::Borrowed(root)),
        }
    }
}
