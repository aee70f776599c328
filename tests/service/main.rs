//! Tests of the built program, through HTTP.

#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used, reason = "a test fails by panicking")]

mod anomalies;
mod backtest;
mod batches;
mod bounds;
mod calendar_properties;
mod calendars;
mod cells;
mod clock_changes;
mod dated;
mod dense;
mod distribution;
mod document;
mod drivers;
mod estimation;
mod eventual;
mod fixed_limits;
mod forged_states;
mod holidays;
mod identification;
mod intervals;
mod json_replies;
mod layouts;
mod negotiation;
mod opening_hours;
mod operating;
mod operation;
mod outliers;
mod period_totals;
mod precision;
mod properties;
mod questions;
mod refusals;
mod regressors;
mod reply_tables;
mod reports;
mod revisions;
mod rows;
mod search;
mod sharing;
mod shell;
mod stored_states;
mod support;
#[cfg(target_os = "linux")]
mod surroundings;
mod tables;
mod thresholds;
mod transport;
mod untidy_properties;
mod whole_tables;
mod worked_examples;
