//! The `state` string. Users store it, so a released format never changes: see `docs/updating.md`.

mod bounded_lists;
mod envelope;
mod format_v1;

use super::Engine;
use super::json::ModelJson;
use crate::calendar::Calendar;
use crate::error::Result;
use crate::forecast::{Ensemble, Forecaster};
#[cfg(any(fuzzing, test))]
pub(crate) use envelope::seal;
use format_v1::Record;

/// All that an update continues from.
pub(crate) struct State {
    pub forecasters: Ensemble<Forecaster>,
    /// The principal model as it was written.
    pub json: ModelJson,
    pub calendar: Option<Calendar>,
}

impl State {
    pub const HINT: &str = envelope::HINT;

    /// The t of the next value.
    pub fn next_t(&self) -> i64 {
        self.forecasters.principal.model.next_t()
    }

    pub(super) fn encode(&self, engine: Engine) -> Result<String> {
        let record = Record::new(&self.forecasters, &self.json, self.calendar.as_ref(), engine)?;
        Ok(envelope::seal(record.to_bytes()?))
    }

    /// The checksum catches accidents only, so the content is checked as any other input is.
    pub fn decode(text: &str, engine: Engine) -> Result<Self> {
        let record = Record::from_bytes(&envelope::open(text)?)?;
        record.ensure_within_limits(engine.limits)?;
        Ok(Self {
            calendar: record.calendar()?,
            json: record.principal_json()?,
            forecasters: record.forecasters(engine)?,
        })
    }
}
