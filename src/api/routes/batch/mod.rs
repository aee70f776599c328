//! The routes that take a whole table. They share how its `entries` are read and how its `results` are written.

pub(in crate::api) mod anomalies;
pub(in crate::api) mod backtest;
mod entries;
pub(in crate::api) mod forecast;
mod results;
mod schema;
mod table_fields;
pub(super) mod update;

use crate::api::reply::Format;

pub(super) const FORMATS: &[Format] = &[Format::Csv, Format::Table];
