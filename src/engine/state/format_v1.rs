//! Version 1 of a state, as a Borsh record. The order and the types of these fields are the format.

use borsh::{BorshDeserialize, BorshSerialize};

use super::bounded_lists::{columns, short_list};
use super::envelope::{damaged, unusable};
use crate::calendar::{Calendar, Frequency, Style, Zone};
use crate::engine::json::{FURTHEST_T, ModelJson};
use crate::engine::{Engine, Limits, ensure_within};
use crate::error::{Error, Result};
use crate::forecast::{
    Calibration, Ensemble, Events, FilterSnapshot, Forecaster, Intervals, Member, OutlierMemory, Perturbed, Tails,
};
use crate::text::sentence;

/// A running filter holds about this many numbers for each number in its stored state and model.
const COPIES: usize = 8;

#[derive(BorshDeserialize, BorshSerialize)]
pub(super) struct Record {
    next_t: i64,
    calendar: Option<StoredCalendar>,
    intervals: StoredIntervals,
    is_blend: bool,
    calibration: Option<StoredCalibration>,
    principal: StoredFilter,
    #[borsh(deserialize_with = "short_list")]
    alternatives: Vec<StoredFilter>,
    #[borsh(deserialize_with = "short_list")]
    perturbed: Vec<StoredFilter>,
}

#[derive(BorshDeserialize, BorshSerialize)]
enum StoredIntervals {
    Model,
    Parameter,
    Calibrated,
}

#[derive(BorshDeserialize, BorshSerialize)]
struct StoredCalibration {
    /// The heaviness of the tails: 1/ν for Student's t with ν degrees of freedom.
    heaviness: f64,
    /// The factor on the variance at each lead.
    #[borsh(deserialize_with = "short_list")]
    inflation: Vec<f64>,
}

#[derive(BorshDeserialize, BorshSerialize)]
struct StoredFilter {
    /// A member's weight, or the size of a perturbation.
    weight: f64,
    /// The model as JSON, whose compatibility is promised anyway.
    model: String,
    state: Vec<f64>,
    variance: Option<f64>,
    #[borsh(deserialize_with = "columns")]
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

impl Record {
    pub fn new(
        forecasters: &Ensemble<Forecaster>,
        principal_json: &ModelJson,
        calendar: Option<&Calendar>,
        engine: Engine,
    ) -> Result<Self> {
        let mut numbers = 0;
        let mut store = |weight: f64, forecaster: &Forecaster, json: &ModelJson| -> Result<StoredFilter> {
            let FilterSnapshot { state, variance, spread } = forecaster.snapshot(engine.budget)?;
            let model = serde_json::to_string(json).map_err(|_| Error::Overflow)?;
            numbers += model.len() / 8 + state.len() * (1 + spread.len());
            engine.limits.ensure_reply_fits("include", numbers)?;
            Ok(StoredFilter { weight, model, state, variance, spread })
        };
        let principal = store(forecasters.principal.weight, &forecasters.principal.model, principal_json)?;
        let mut alternatives = Vec::new();
        for Member { weight, model: forecaster } in &forecasters.alternatives {
            let json = if forecasters.is_blend { own_terms(forecaster) } else { from_now_on(forecaster) };
            alternatives.push(store(*weight, forecaster, &json)?);
        }
        let mut perturbed = Vec::new();
        for Perturbed { size, model: forecaster } in &forecasters.perturbed {
            perturbed.push(store(*size, forecaster, &from_now_on(forecaster))?);
        }
        Ok(Self {
            next_t: forecasters.principal.model.next_t(),
            calendar: calendar.map(StoredCalendar::new),
            intervals: match forecasters.intervals {
                Intervals::Model => StoredIntervals::Model,
                Intervals::Parameter => StoredIntervals::Parameter,
                Intervals::Calibrated => StoredIntervals::Calibrated,
            },
            is_blend: forecasters.is_blend,
            calibration: forecasters.calibration.as_ref().map(|calibration| StoredCalibration {
                heaviness: calibration.tails.heaviness(),
                inflation: calibration.inflation.clone(),
            }),
            principal,
            alternatives,
            perturbed,
        })
    }

    /// Refuses a record whose filters would be too large, before any model in it is read. A filter takes several
    /// times the memory of its record, and a model several times that of its JSON.
    pub fn ensure_within_limits(&self, limits: &Limits) -> Result<()> {
        let filters = 1 + self.alternatives.len() + self.perturbed.len();
        let most_filters = limits.coefficients.saturating_add(limits.mean_terms).saturating_mul(2);
        if self.next_t.unsigned_abs() > 2 * FURTHEST_T.unsigned_abs() || filters > most_filters {
            return Err(damaged());
        }
        let mut in_polynomials = 0;
        let mut in_covariances = 0;
        let mut in_models = 0;
        for filter in std::iter::once(&self.principal).chain(&self.alternatives).chain(&self.perturbed) {
            in_polynomials += COPIES * filter.state.len();
            in_covariances += filter.spread.iter().map(Vec::len).sum::<usize>();
            in_models += COPIES * filter.model.matches(',').count();
        }
        let numbers = in_polynomials.max(in_covariances).max(in_models);
        ensure_within("state", "numbers in its filters", numbers, limits.reply_numbers)
    }

    pub fn calendar(&self) -> Result<Option<Calendar>> {
        self.calendar.as_ref().map(StoredCalendar::restore).transpose()
    }

    pub fn principal_json(&self) -> Result<ModelJson> {
        self.principal.json()
    }

    /// Restores the filters. `memories` are matched to them in order, and filters beyond the list get empty ones.
    pub fn forecasters(self, memories: Vec<OutlierMemory>, engine: Engine) -> Result<Ensemble<Forecaster>> {
        let next_t = self.next_t;
        let mut memories = memories.into_iter();
        let mut restore = |filter: StoredFilter| filter.restore(next_t, memories.next().unwrap_or_default(), engine);
        let principal = Member { weight: self.principal.weight, model: restore(self.principal)? };
        let mut alternatives = Vec::new();
        for filter in self.alternatives {
            alternatives.push(Member { weight: filter.weight, model: restore(filter)? });
        }
        let mut perturbed = Vec::new();
        for filter in self.perturbed {
            perturbed.push(Perturbed { size: filter.weight, model: restore(filter)? });
        }
        Ok(Ensemble {
            principal,
            alternatives,
            perturbed,
            is_blend: self.is_blend,
            intervals: match self.intervals {
                StoredIntervals::Model => Intervals::Model,
                StoredIntervals::Parameter => Intervals::Parameter,
                StoredIntervals::Calibrated => Intervals::Calibrated,
            },
            variance_estimate: None,
            calibration: self.calibration.map(|stored| Calibration {
                inflation: stored.inflation,
                tails: Tails::new(stored.heaviness),
                by_season: None,
                events: Events::default(),
            }),
        })
    }
}

/// A model's JSON without its calendar. All models share the principal's calendar, which is stored once.
fn own_terms(forecaster: &Forecaster) -> ModelJson {
    ModelJson::of(forecaster.model()).without_calendar()
}

/// A model's JSON without its calendar or past outliers, which a model that is never shown does not need.
fn from_now_on(forecaster: &Forecaster) -> ModelJson {
    own_terms(forecaster).without_outliers_before(forecaster.next_t())
}

impl StoredFilter {
    fn json(&self) -> Result<ModelJson> {
        serde_json::from_str(&self.model).map_err(|_| damaged())
    }

    fn restore(self, next_t: i64, memory: OutlierMemory, engine: Engine) -> Result<Forecaster> {
        engine.budget.spend(20 * self.model.len() + 10 * self.state.len())?;
        let model = match self.json()?.to_model(engine) {
            Ok(model) => model,
            Err(error) if error.is_interruption() => return Err(error),
            Err(Error::Input(fault)) => return Err(unusable(&fault.detail)),
            Err(error) => return Err(unusable(&sentence(&error))),
        };
        let snapshot = FilterSnapshot { state: self.state, variance: self.variance, spread: self.spread };
        Forecaster::restore(model, next_t, snapshot, memory)
    }
}

impl StoredCalendar {
    fn new(calendar: &Calendar) -> Self {
        Self {
            frequency: calendar.frequency.to_string(),
            origin: calendar.origin,
            origin_t: calendar.origin_t,
            time_of_day: calendar.time_of_day,
            day_of_month: calendar.day_of_month,
            style: match &calendar.style {
                Style::Date => StoredStyle::Date,
                Style::Clock => StoredStyle::Clock,
                Style::Offset(seconds) => StoredStyle::Offset(*seconds),
                Style::Zoned(zone) => StoredStyle::Zoned(zone.name().to_owned()),
            },
            day_first: calendar.day_first,
        }
    }

    fn restore(&self) -> Result<Calendar> {
        let calendar = Calendar {
            frequency: Frequency::parse(&self.frequency).map_err(|_| damaged())?,
            open: None,
            earlier_offsets: Default::default(),
            origin: self.origin,
            origin_t: self.origin_t,
            time_of_day: self.time_of_day,
            day_of_month: self.day_of_month,
            style: match &self.style {
                StoredStyle::Date => Style::Date,
                StoredStyle::Clock => Style::Clock,
                StoredStyle::Offset(seconds) => Style::Offset(*seconds),
                StoredStyle::Zoned(name) => Style::Zoned(Zone::named(name).map_err(|_| damaged())?),
            },
            day_first: self.day_first,
        };
        if calendar.is_sound() { Ok(calendar) } else { Err(damaged()) }
    }
}
