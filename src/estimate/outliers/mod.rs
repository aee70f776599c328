//! Finds spikes, level shifts and fading changes (Chen and Liu 1993), and where a series begins anew.
//! `docs/untidy-series.md` is the manual.

mod detection;
mod episodes;
mod findings;
mod lasting;
mod pilot;
mod precision;
mod recurrence;
mod regression;
mod stretch;
mod zeros;

pub(super) use detection::find;
pub(super) use findings::{describe, with_their_return};
pub(super) use zeros::Break;
