//! A model as JSON. Users store it, by itself and inside a `state`, so every later release must read it.
//!
//! With the `server` feature, the doc comments of these types are the OpenAPI document's text.

mod calendar;
mod date_effect;
mod driver;
mod model;
mod model_reading;
mod object;
mod outlier;
mod transform;
mod whole;

pub(crate) use calendar::StepDefinition;
pub(crate) use model::ModelJson;
pub(crate) use object::{Named, Object};
pub(crate) use transform::{FitTransform, TransformJson};
pub(crate) use whole::{FURTHEST_T, Whole};
