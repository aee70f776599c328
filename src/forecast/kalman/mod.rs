//! The Kalman filter. `filter` moves the state, and `gains` the state's covariance.

mod chandrasekhar;
mod diffuse;
mod filter;
mod gains;
mod square_root;

pub(crate) use chandrasekhar::Chandrasekhar;
pub(super) use filter::Filter;
pub(crate) use filter::FilterSnapshot;
pub(super) use gains::StateCovariance;
pub(crate) use gains::{Gains, advance};
pub(super) use square_root::SquareRoot;
