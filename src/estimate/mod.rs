//! History in, model out: likelihood, optimiser, search and calibration. `docs/estimation.md` is the manual.

mod arma;
mod calibration;
mod candidate;
mod criteria;
mod decomposition;
mod descriptive;
mod design;
mod diagnostics;
mod estimator;
mod fit;
mod fixed_orders;
mod interpolation;
mod likelihood;
mod ljung_box;
mod multistart;
mod optimiser;
mod orders;
mod plan;
mod report;
mod residuals;
mod sample;
mod search;
mod selection;
mod time_limit;
mod transform_choice;
mod uncertainty;

pub(crate) use candidate::{Candidate, Verdict};
pub(crate) use estimator::estimate;
pub(crate) use plan::{Criterion, HarmonicSeries, Method, Plan};
pub(crate) use report::Report;
pub(crate) use sample::LONGEST_SAMPLE;
