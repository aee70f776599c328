//! How the series of a table learn from each other. `docs/reference/batches.md` is the manual.
//!
//! Patterns are compared as logarithms of ratios to the level, so that series of any size can share them. Each long
//! series is a `lender`. The lenders' keys say what to expect of a series (`key_effects`), and its own values then move
//! that toward the lenders that it resembles (`resemblance`).

mod coordinates;
mod key_effects;
mod lender;
mod local_level;
mod resemblance;
mod sibling;
mod siblings;

pub(crate) use lender::Lender;
pub(crate) use sibling::{Sibling, TableSteps};
pub(crate) use siblings::Siblings;
