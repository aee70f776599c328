//! Tests of the built program, through HTTP.

#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used, reason = "a test fails by panicking")]

mod backtest;
mod dense;
mod document;
mod estimation;
mod intervals;
mod properties;
mod refusals;
mod search;
mod support;
mod worked_examples;
