//! Tests of the built program, through HTTP.

#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used, reason = "a test fails by panicking")]

mod dense;
mod document;
mod properties;
mod refusals;
mod support;
mod worked_examples;
