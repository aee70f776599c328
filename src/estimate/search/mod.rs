//! Chooses a model: period, transform, seasonal terms, the best of each family, and then one among those.

mod differencing;
mod families;
mod harmonics;
mod limits;
mod model_weights;
mod perfect_fit;
mod period;
mod period_detection;
mod periodogram;
mod procedure;
mod seasons;
mod stepwise;

pub(super) use procedure::choose;
