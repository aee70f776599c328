//! The `state` string. Users store it, so a released format never changes: see `docs/updating.md`.

mod bounded_lists;
mod envelope;
mod format_v1;
mod format_v2;
mod format_v4;

use super::Engine;
use super::json::ModelJson;
use super::observed_sums::ObservedSums;
use crate::calendar::Calendar;
use crate::error::{Error, Result};
use crate::forecast::{Ensemble, Forecaster, Monitor};
use envelope::damaged;
pub(crate) use envelope::{Version, seal};
use format_v1::Record;
use format_v2::Additions;
use format_v4::{Extensions, StoredEvents, StoredRegressors, StoredSums};

/// All that an update continues from.
pub(crate) struct State {
    pub forecasters: Ensemble<Forecaster>,
    /// The principal model as it was written.
    pub json: ModelJson,
    pub calendar: Option<Calendar>,
    /// Of the errors in the updates so far.
    pub monitor: Monitor,
    /// It tells from which side a threshold is approached. States before version 3 lack it.
    pub last_value: Option<f64>,
    /// For the totals of calendar periods. States before version 4 lack them, and so do those without dates.
    pub observed: Option<ObservedSums>,
}

impl State {
    pub const HINT: &str = envelope::HINT;

    /// Whether a `text` begins as a state does.
    pub fn has_version(text: &str) -> bool {
        matches!(text.as_bytes(), [b'v', b'0'..=b'9', b'.', ..])
    }

    /// The t of the next value.
    pub fn next_t(&self) -> i64 {
        self.forecasters.principal.model.next_t()
    }

    pub(super) fn encode(&self, engine: Engine) -> Result<String> {
        let record = Record::new(&self.forecasters, &self.json, self.calendar.as_ref(), engine)?;
        let additions = Additions::new(&self.forecasters, self.monitor, self.calendar.as_ref());
        let extensions = Extensions {
            events: StoredEvents::new(self.forecasters.events()),
            regressors: StoredRegressors::new(&self.forecasters, engine)?,
            observed: self.observed.as_ref().map(StoredSums::new),
        };
        let parts = (record, additions, self.last_value, extensions);
        // Borsh refuses only NaN.
        Ok(seal(Version::Four, borsh::to_vec(&parts).map_err(|_| Error::Overflow)?))
    }

    /// The checksum catches accidents only, so the content is checked as any other input is.
    pub fn decode(text: &str, engine: Engine) -> Result<Self> {
        let (version, bytes) = envelope::open(text)?;
        let earlier = |record, additions, last_value| (record, additions, last_value, Extensions::of_earlier_version());
        let parts: std::io::Result<(Record, Additions, Option<f64>, Extensions)> = match version {
            Version::One => borsh::from_slice(&bytes).map(|record| earlier(record, Additions::default(), None)),
            Version::Two => borsh::from_slice(&bytes).map(|(record, additions)| earlier(record, additions, None)),
            Version::Three => {
                borsh::from_slice(&bytes).map(|(record, additions, last)| earlier(record, additions, last))
            }
            Version::Four => borsh::from_slice(&bytes),
        };
        let (record, mut additions, last_value, extensions) = parts.map_err(|_| damaged())?;
        let Extensions { events, regressors, observed } = extensions;
        let observed = observed.map(StoredSums::read).transpose()?;
        record.ensure_within_limits(engine.limits)?;
        let is_sound = additions.is_sound() && last_value.is_none_or(f64::is_finite);
        let calendar = record.calendar()?.map(|calendar| additions.opened(calendar).ok_or_else(damaged)).transpose()?;
        let json = record.principal_json()?;
        let mut forecasters = record.forecasters(additions.take_memories(), engine)?;
        additions.complete(&mut forecasters);
        events.complete(&mut forecasters);
        regressors.complete(&mut forecasters)?;
        forecasters.recall(last_value);
        forecasters.share_calendar();
        if !is_sound || !forecasters.is_consistent() {
            return Err(damaged());
        }
        Ok(Self { forecasters, json, calendar, monitor: additions.monitor(), last_value, observed })
    }
}
