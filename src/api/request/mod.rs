//! From a body and a query to the engine's typed values.
//!
//! `incoming` turns both into one set of `fields`. Each `*_fields` file is a group of those that routes share.

mod bounds_field;
mod declaration;
mod field_hints;
mod fields;
mod fit_fields;
mod fit_options;
mod forecast_fields;
mod form;
mod gzip;
mod history;
mod holidays_field;
mod incoming;
mod json_errors;
mod layout_fields;
pub(super) mod lists;
mod members;
mod model_fields;
mod query;
mod regressor_lists;
mod series_fields;
mod timestamp;

pub(super) use declaration::{merged, request};
pub(super) use fields::{Fields, Group, Payload};
pub(super) use fit_fields::FitField;
pub(super) use fit_options::FIT_OPTIONS;
pub(super) use forecast_fields::{ExtraResultFields, ForecastFields};
pub(super) use history::{HistoryReader, Reading, open_table};
pub(crate) use incoming::{Incoming, charset_of};
pub(super) use layout_fields::{DigitsField, RowsField};
pub(super) use model_fields::{MODEL_HINT, ModelField, ModelFields};
pub(super) use query::{REPEATED, SERIES_ID, holidays_in_query};
pub(super) use series_fields::{Data, HistoryField, SeriesFields, Texts, Values};
pub(super) use timestamp::Timestamp;
