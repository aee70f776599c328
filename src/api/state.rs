//! The `state` string. Users store it, so a released format never changes: see `docs/updating.md`.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use borsh::{BorshDeserialize, BorshSerialize};

use super::wire::model::ModelSpec;
use super::wire::number::FURTHEST_T;
use super::{Code, Limits, Problem, Result};
use crate::budget::Budget;
use crate::error::Error;
use crate::forecast::{FilterSnapshot, Forecaster};

const PREFIX: &str = "v1.";
pub(super) const HINT: &str = "Send the `state` of the last reply unchanged, or get a new one from /v1/forecast.";

#[derive(BorshDeserialize, BorshSerialize)]
struct Stored {
    next_t: i64,
    /// The model as JSON, whose compatibility is promised anyway.
    model: String,
    state: Vec<f64>,
    variance: Option<f64>,
    spread: Vec<Vec<f64>>,
}

pub(super) fn encode(forecaster: &Forecaster, spec: &ModelSpec, budget: &Budget) -> Result<String> {
    let FilterSnapshot { state, variance, spread } = forecaster.snapshot(budget)?;
    let model = serde_json::to_string(spec).map_err(|_| Error::Overflow)?;
    let stored = Stored { next_t: forecaster.next_t(), model, state, variance, spread };
    // Borsh refuses only NaN.
    let mut bytes = borsh::to_vec(&stored).map_err(|_| Error::Overflow)?;
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    Ok(PREFIX.to_owned() + &URL_SAFE_NO_PAD.encode(bytes))
}

/// The checksum catches accidents only, so the content is checked as any other input is.
pub(super) fn decode(text: &str, limits: &Limits) -> Result<(Forecaster, ModelSpec)> {
    let refuse = |detail: &str| Problem::new(Code::InvalidState, detail, HINT).at("state");
    let damaged = || refuse("The state is damaged or cut short.");
    let encoded = text.strip_prefix(PREFIX).ok_or_else(|| refuse("This is no state that this release can read."))?;
    let bytes = URL_SAFE_NO_PAD.decode(encoded).map_err(|_| damaged())?;
    let (payload, _) = bytes
        .split_last_chunk()
        .filter(|(payload, sum)| crc32fast::hash(payload).to_le_bytes() == **sum)
        .ok_or_else(damaged)?;
    let Stored { next_t, model, state, variance, spread } = borsh::from_slice(payload).map_err(|_| damaged())?;
    let spec: ModelSpec = serde_json::from_str(&model).map_err(|_| damaged())?;
    let model = spec.to_model(limits).map_err(|problem| refuse(&problem.detail))?;
    if next_t.unsigned_abs() > 2 * FURTHEST_T.unsigned_abs() {
        return Err(damaged());
    }
    Ok((Forecaster::restore(model, next_t, FilterSnapshot { state, variance, spread })?, spec))
}
