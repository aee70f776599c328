//! The `state` string. Users store it, so a released format never changes: see `docs/updating.md`.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use borsh::{BorshDeserialize, BorshSerialize};

use super::wire::model::ModelSpec;
use super::wire::number::FURTHEST_T;
use super::{Code, Context, Problem, Result};
use crate::budget::Budget;
use crate::calendar::{Calendar, Frequency, Style, Zone};
use crate::error::Error;
use crate::forecast::{Calibration, Ensemble, FilterSnapshot, Forecaster, Intervals, Member, Perturbed, Tails};

const PREFIX: &str = "v1.";
pub(super) const HINT: &str = "Send the `state` of the last reply unchanged, or get a new one from /v1/forecast.";

/// All that an update continues from.
pub(super) struct State {
    pub forecasters: Ensemble<Forecaster>,
    /// The principal model as it was written.
    pub spec: ModelSpec,
    pub calendar: Option<Calendar>,
}

#[derive(BorshDeserialize, BorshSerialize)]
struct Stored {
    next_t: i64,
    calendar: Option<StoredCalendar>,
    /// 0 for `model`, 1 for `parameter` and 2 for `calibrated`.
    intervals: u8,
    is_blend: bool,
    /// 1/ν, and the variance's factor by lead.
    calibration: Option<(f64, Vec<f64>)>,
    principal: (f64, StoredFilter),
    rivals: Vec<(f64, StoredFilter)>,
    shadows: Vec<(f64, StoredFilter)>,
}

#[derive(BorshDeserialize, BorshSerialize)]
struct StoredFilter {
    /// The model as JSON, whose compatibility is promised anyway.
    model: String,
    state: Vec<f64>,
    variance: Option<f64>,
    spread: Vec<Vec<f64>>,
}

#[derive(BorshDeserialize, BorshSerialize)]
struct StoredCalendar {
    frequency: String,
    origin: i64,
    origin_t: i64,
    time_of_day: i64,
    day_of_month: i8,
    style: StoredStyle,
    day_first: Option<bool>,
}

#[derive(BorshDeserialize, BorshSerialize)]
enum StoredStyle {
    Date,
    Clock,
    Offset(i32),
    Zoned(String),
}

const INTERVALS: [Intervals; 3] = [Intervals::Model, Intervals::Parameter, Intervals::Calibrated];

fn refuse(detail: &str) -> Problem {
    Problem::new(Code::InvalidState, detail, HINT).at("state")
}

fn damaged() -> Problem {
    refuse("The state is damaged or cut short.")
}

impl State {
    pub fn encode(&self, context: &Context) -> Result<String> {
        let (mut own_spec, mut numbers) = (Some(self.spec.clone()), 0);
        let Ensemble { principal, alternatives, perturbed, is_blend, intervals, calibration } =
            self.forecasters.try_map(|forecaster| {
                let spec = own_spec.take().unwrap_or_else(|| ModelSpec::of(forecaster.model()));
                let filter = StoredFilter::new(forecaster, &spec, context.budget)?;
                numbers += filter.model.len() / 8 + filter.state.len() * (1 + filter.spread.len());
                context.limits.ensure_reply_fits("include", numbers).map(|()| filter)
            })?;
        let stored = Stored {
            next_t: self.forecasters.principal.model.next_t(),
            calendar: self.calendar.clone().map(StoredCalendar::new),
            intervals: INTERVALS.iter().position(|&known| known == intervals).unwrap_or(0) as u8,
            is_blend,
            calibration: calibration.map(|calibration| (calibration.tails.heaviness(), calibration.inflation)),
            principal: (principal.weight, principal.model),
            rivals: alternatives.into_iter().map(|member| (member.weight, member.model)).collect(),
            shadows: perturbed.into_iter().map(|moved| (moved.size, moved.model)).collect(),
        };
        // Borsh refuses only NaN.
        let bytes = borsh::to_vec(&stored).map_err(|_| Error::Overflow)?;
        Ok(Self::sealed(bytes))
    }

    pub fn sealed(mut payload: Vec<u8>) -> String {
        payload.extend(crc32fast::hash(&payload).to_le_bytes());
        PREFIX.to_owned() + &URL_SAFE_NO_PAD.encode(payload)
    }

    pub fn decode(text: &str, context: &Context) -> Result<Self> {
        let encoded =
            text.strip_prefix(PREFIX).ok_or_else(|| refuse("This is no state that this release can read."))?;
        let bytes = URL_SAFE_NO_PAD.decode(encoded).map_err(|_| damaged())?;
        let is_whole = |(payload, sum): &(&[u8], &[u8; 4])| crc32fast::hash(payload).to_le_bytes() == **sum;
        Self::from_payload(bytes.split_last_chunk().filter(is_whole).ok_or_else(damaged)?.0, context)
    }

    /// The checksum catches accidents only, so the content is checked as any other input is.
    fn from_payload(payload: &[u8], context: &Context) -> Result<Self> {
        let Stored { next_t, calendar, intervals, is_blend, calibration, principal, rivals, shadows } =
            borsh::from_slice(payload).map_err(|_| damaged())?;
        let intervals = *INTERVALS.get(usize::from(intervals)).ok_or_else(damaged)?;
        let calibration =
            calibration.map(|(heaviness, inflation)| Calibration { inflation, tails: Tails::new(heaviness) });
        let stored = Ensemble {
            principal: Member { weight: principal.0, model: principal.1 },
            alternatives: rivals.into_iter().map(|(weight, model)| Member { weight, model }).collect(),
            perturbed: shadows.into_iter().map(|(size, model)| Perturbed { size, model }).collect(),
            is_blend,
            intervals,
            calibration,
        };
        let most_filters = 2 * (context.limits.coefficients + context.limits.mean_terms);
        if next_t.unsigned_abs() > 2 * FURTHEST_T.unsigned_abs() || stored.size() > most_filters {
            return Err(damaged());
        }
        let calendar = calendar.map(|calendar| calendar.restore().ok_or_else(damaged)).transpose()?;
        let forecasters = stored.try_map(|filter| filter.restore(next_t, context))?;
        if forecasters.is_consistent() {
            Ok(Self { forecasters, spec: stored.principal.model.spec()?, calendar })
        } else {
            Err(damaged())
        }
    }
}

impl StoredFilter {
    fn new(forecaster: &Forecaster, spec: &ModelSpec, budget: &Budget) -> Result<Self> {
        let FilterSnapshot { state, variance, spread } = forecaster.snapshot(budget)?;
        Ok(Self { model: serde_json::to_string(spec).map_err(|_| Error::Overflow)?, state, variance, spread })
    }

    fn spec(&self) -> Result<ModelSpec> {
        serde_json::from_str(&self.model).map_err(|_| damaged())
    }

    fn restore(&self, next_t: i64, context: &Context) -> Result<Forecaster> {
        context.budget.spend(20 * self.model.len() + 10 * self.state.len())?;
        let model = self.spec()?.to_model(context);
        let model =
            model.map_err(|problem| if problem.is_interruption() { problem } else { refuse(&problem.detail) })?;
        let snapshot =
            FilterSnapshot { state: self.state.clone(), variance: self.variance, spread: self.spread.clone() };
        Ok(Forecaster::restore(model, next_t, snapshot)?)
    }
}

impl StoredCalendar {
    fn new(Calendar { frequency, origin, origin_t, time_of_day, day_of_month, style, day_first }: Calendar) -> Self {
        let style = match style {
            Style::Date => StoredStyle::Date,
            Style::Clock => StoredStyle::Clock,
            Style::Offset(seconds) => StoredStyle::Offset(seconds),
            Style::Zoned(zone) => StoredStyle::Zoned(zone.name().to_owned()),
        };
        Self { frequency: frequency.to_string(), origin, origin_t, time_of_day, day_of_month, style, day_first }
    }

    fn restore(self) -> Option<Calendar> {
        let Self { frequency, origin, origin_t, time_of_day, day_of_month, style, day_first } = self;
        let style = match style {
            StoredStyle::Date => Style::Date,
            StoredStyle::Clock => Style::Clock,
            StoredStyle::Offset(seconds) => Style::Offset(seconds),
            StoredStyle::Zoned(name) => Style::Zoned(Zone::named(&name).ok()?),
        };
        let frequency = Frequency::parse(&frequency).ok()?;
        Some(Calendar { frequency, origin, origin_t, time_of_day, day_of_month, style, day_first })
            .filter(Calendar::is_sound)
    }
}
