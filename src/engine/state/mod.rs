//! The `state` string. Users store it, so a released format never changes: see `docs/reference/updating.md`.

mod bounded_lists;
mod envelope;
mod format_v1;
mod format_v2;
mod format_v4;
mod stored_updates;

use std::sync::Arc;

use super::Engine;
use super::json::ModelJson;
use super::observed_sums::ObservedSums;
use super::recent_values::RecentValues;
use super::updater::Updater;
use crate::calendar::Calendar;
use crate::error::{Error, Result};
use envelope::damaged;
pub(crate) use envelope::{Version, seal};
use format_v1::Record;
use format_v2::Version2Fields;
use format_v4::{StoredEvents, StoredRegressors, StoredSums, Version4Fields};
use stored_updates::StoredUpdates;

/// All that an update continues from.
pub(crate) struct State {
    /// The filters. Like `last_value` and `observed`, they cover all values except the `recent` ones.
    pub updater: Updater,
    pub recent: RecentValues,
    /// Whether the model was estimated with a search for outliers. States before version 4 do not say.
    pub seeks_outliers: bool,
    /// The principal model as it was written.
    pub json: Arc<ModelJson>,
    pub calendar: Option<Calendar>,
    /// The last value, which says from which side a threshold is approached. States before version 3 lack it.
    pub last_value: Option<f64>,
    /// The sums so far, for the totals of calendar periods. States before version 4 lack them, as do those without
    /// dates.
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
        self.updater.forecasters.principal.model.next_t() + self.recent.values.len() as i64
    }

    /// How many of the last values an update may replace.
    pub fn revisable(&self) -> usize {
        self.recent.revisable.min(self.recent.values.len())
    }

    pub(super) fn encode(&self, engine: Engine) -> Result<String> {
        let forecasters = &self.updater.forecasters;
        let record = Record::new(forecasters, &self.json, self.calendar.as_ref(), engine)?;
        let additions = Version2Fields::new(forecasters, self.updater.monitor, self.calendar.as_ref());
        let extensions = Version4Fields {
            events: StoredEvents::new(forecasters.events()),
            regressors: StoredRegressors::new(forecasters, engine)?,
            observed: self.observed.as_ref().map(StoredSums::new),
            updates: StoredUpdates::new(&self.updater, &self.recent, self.seeks_outliers, engine.limits)?,
        };
        let parts = (record, additions, self.last_value, extensions);
        // Borsh refuses only NaN.
        Ok(seal(Version::Four, borsh::to_vec(&parts).map_err(|_| Error::Overflow)?))
    }

    /// Reads a state. The checksum catches only accidents, so the content is checked like any other input.
    pub fn decode(text: &str, engine: Engine) -> Result<Self> {
        let (version, bytes) = envelope::open(text)?;
        let earlier =
            |record, additions, last_value| (record, additions, last_value, Version4Fields::of_earlier_version());
        let parts: std::io::Result<(Record, Version2Fields, Option<f64>, Version4Fields)> = match version {
            Version::One => borsh::from_slice(&bytes).map(|record| earlier(record, Version2Fields::default(), None)),
            Version::Two => borsh::from_slice(&bytes).map(|(record, additions)| earlier(record, additions, None)),
            Version::Three => {
                borsh::from_slice(&bytes).map(|(record, additions, last)| earlier(record, additions, last))
            }
            Version::Four => borsh::from_slice(&bytes),
        };
        let (record, mut additions, last_value, extensions) = parts.map_err(|_| damaged())?;
        let Version4Fields { events, regressors, observed, updates } = extensions;
        let observed = observed.map(StoredSums::read).transpose()?;
        record.ensure_within_limits(engine.limits)?;
        let is_sound = additions.is_sound() && last_value.is_none_or(f64::is_finite);
        let calendar = record.calendar()?.map(|calendar| additions.opened(calendar).ok_or_else(damaged)).transpose()?;
        let json = record.principal_json()?.into();
        let mut forecasters = record.forecasters(additions.take_memories(), engine)?;
        additions.complete(&mut forecasters);
        events.complete(&mut forecasters);
        regressors.complete(&mut forecasters)?;
        forecasters.recall(last_value);
        forecasters.share_calendar();
        if !is_sound || !forecasters.is_consistent() {
            return Err(damaged());
        }
        let seeks_outliers = updates.seeks_outliers;
        let (updater, recent) = updates.read(forecasters, additions.sums_of_errors())?;
        Ok(Self { updater, recent, seeks_outliers, json, calendar, last_value, observed })
    }
}
