//! Chooses a model: period, transform, seasonal terms, the best of each family, and then one among those.

mod differencing;
mod families;
mod finalists;
mod finish;
mod limits;
mod model_weights;
mod perfect_fit;
mod preliminaries;
mod procedure;
mod reduction;
mod seasons;
mod slow_demand;
mod stepwise;
mod suggestion;
mod young_series;

pub(crate) use differencing::KPSS_CRITICAL;
pub(super) use model_weights::ENOUGH_FOR_EVIDENCE;
pub(super) use procedure::choose;
pub(crate) use suggestion::Suggestion;
