//! The Kalman filter. `filter` moves the state, and `gains` the state's covariance.
//!
//! That covariance is carried by the Chandrasekhar recursions while there has been no gap, and otherwise as a square
//! root, or among many gaps as its recent updates. Start values that a gap leaves unknown are diffuse.

mod chandrasekhar;
mod covariance;
mod diffuse;
mod filter;
mod gains;
mod recent_updates;
mod square_root;
mod transition;

pub(crate) use chandrasekhar::Chandrasekhar;
pub(super) use covariance::StateCovariance;
pub(super) use filter::Filter;
pub(crate) use filter::FilterSnapshot;
pub(crate) use gains::Gains;
pub(super) use square_root::SquareRoot;
pub(crate) use transition::advance;
