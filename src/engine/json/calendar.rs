//! A model's calendar as JSON.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use super::date_effect::{CycleJson, DateEffectJson, RestartJson};
use super::object::{Named, Object};
use crate::calendar::{
    Calendar, Frequency, NamedDays, OpenTimes, Region, Style, WeekTimes, Zone, local_time, named_days, named_runs,
    time_of,
};
use crate::engine::limits::ensure_within;
use crate::error::{Error, FaultKind, Result};
use crate::model::{CalendarEffects, CalendarTerms, Occasion, WeekProfile, ZeroTimes};
use crate::text::quoted;

const MOST_ENTRIES: usize = 1_000;
const MOST_CYCLES: usize = 10;
const MOST_SLOTS: usize = 1_440;
const MOST_TIMES: usize = 7 * MOST_SLOTS / 2;

/// The calendar part of a model. It says which times count as steps, and what dates and times of day add to the series.
/// Times of the week are written as `Sun` or `Mon-Fri 09:00-18:00`.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = Calendar))]
pub(crate) struct CalendarJson {
    /// The length of a step, such as `P1D`. Together with the model's `anchor`, it gives dates to a history that has no
    /// timestamps. Default: the history's frequency.
    frequency: Option<String>,
    /// The time zone whose local clock the effects follow. Default: that of the timestamps.
    time_zone: Option<String>,
    /// The times at which the series has steps, such as a shop's opening hours. List times of the week, months such as
    /// `May-Sep`, or both. Rows at other times are left out. It needs `frequency`. Default: all times.
    open: Option<Vec<String>>,
    /// The times of the week at which the series is always 0. They are forecast as exactly 0, and the model's lags and
    /// time index skip them. Default: none.
    zero: Option<Vec<String>>,
    /// The local time at which the model starts counting, from 1, the steps that are not in `zero`. Default: the time
    /// of t = 1.
    counted_from: Option<String>,
    /// The code of the country or region whose holidays are named in `effects`, such as `US`. Default: none.
    holidays: Option<String>,
    /// The dates of your own events, by the names that `effects` uses for them. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<HashMap<String, Vec<String>>>))]
    events: Option<Named<Vec<String>>>,
    /// The effects of holidays, events and other dates. If several holidays fall on one day, only the largest effect
    /// counts. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<Vec<DateEffectJson>>))]
    effects: Option<Vec<Object<DateEffectJson>>>,
    /// Factors that scale the effect of a holiday or a yearly date by the time of the week, since a holiday on a Sunday
    /// may change little. They are written like `profile`. Default: 1 at all times.
    #[cfg_attr(feature = "server", schema(value_type = Option<HashMap<String, Vec<f64>>>))]
    holiday_shape: Option<Named<Vec<f64>>>,
    /// Patterns that repeat after a fixed number of days, such as 28. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<Vec<CycleJson>>))]
    cycles: Option<Vec<Object<CycleJson>>>,
    /// The term for a running total that starts again each month, quarter or year. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<RestartJson>))]
    restart: Option<Object<RestartJson>>,
    /// The weekly pattern: what each time of the week adds. Each key names days, such as `Mon-Fri`. Its numbers divide
    /// the day into equal parts from 00:00, so 24 numbers are one for each hour. Default: 0 at all times.
    #[cfg_attr(feature = "server", schema(value_type = Option<HashMap<String, Vec<f64>>>))]
    profile: Option<Named<Vec<f64>>>,
}

/// What a model says about the steps of its history: their length, their time zone and the times that are open.
#[derive(Clone, Default)]
pub(crate) struct StepDefinition {
    pub frequency: Option<Frequency>,
    pub zone: Option<Zone>,
    pub open: Option<OpenTimes>,
}

fn field(name: &str) -> String {
    format!("model.calendar.{name}")
}

fn unless_empty<T>(list: Vec<T>) -> Option<Vec<T>> {
    (!list.is_empty()).then_some(list)
}

impl CalendarJson {
    pub fn of(terms: &CalendarTerms) -> Self {
        let CalendarEffects { profile, cycles, restart, region, dates, holiday_shape } = &*terms.effects;
        let mut events: Vec<(String, Vec<String>)> = Vec::new();
        for effect in dates {
            if let Occasion::Event(event) = &effect.occasion
                && events.iter().all(|(name, _)| *name != event.name)
            {
                events.push((event.name.clone(), event.dates()));
            }
        }
        let steps = terms.steps.as_ref();
        Self {
            frequency: steps.map(|steps| steps.frequency.to_string()),
            time_zone: match steps.map(|steps| &steps.style) {
                Some(Style::Zoned(zone)) => Some(zone.name().to_owned()),
                _ => None,
            },
            open: steps.and_then(|steps| steps.open.as_ref()).map(|open| open.times.entries()),
            zero: terms.zero_times.as_ref().map(|zero| zero.times.entries()),
            counted_from: terms.zero_times.as_ref().and_then(|zero| zero.counted_from).map(time_of),
            holidays: region.map(|region| region.code.to_owned()),
            events: unless_empty(events).map(Named),
            effects: unless_empty(dates.iter().map(|effect| Object(DateEffectJson::of(effect))).collect()),
            holiday_shape: holiday_shape.as_ref().map(written),
            cycles: unless_empty(cycles.iter().map(|cycle| Object(CycleJson::of(cycle))).collect()),
            restart: restart.map(|restart| Object(RestartJson::of(restart))),
            profile: profile.as_ref().map(written),
        }
    }

    pub fn has_zero_times(&self) -> bool {
        self.zero.is_some()
    }

    pub fn step_definition(&self) -> Result<StepDefinition> {
        let step_definition = StepDefinition {
            frequency: self.frequency.as_deref().map(Frequency::parse).transpose().map_err(inside)?,
            zone: self.time_zone.as_deref().map(Zone::named).transpose().map_err(inside)?,
            open: self.open.as_deref().map(open_times).transpose()?,
        };
        if step_definition
            .open
            .as_ref()
            .is_some_and(|open| !step_definition.frequency.is_some_and(|step| open.suit(step)))
        {
            let hint = "Times of the week need steps of a day, or of whole minutes that divide a day, such as PT1H. \
                        Months also work with P1M and P3M, and with P1W if its weekday is listed too.";
            return Err(FaultKind::Invalid.at(field("frequency"), "`open` cannot be used with this frequency.", hint));
        }
        Ok(step_definition)
    }

    /// The model's calendar terms. `anchor` gives the steps their dates until a history supplies its own.
    pub fn terms(&self, anchor: Option<&str>) -> Result<CalendarTerms> {
        let mut zero_times = None;
        if let Some(entries) = &self.zero {
            let read = |text: &String| {
                let detail = format!("{} is not a local date and time.", quoted(text));
                local_time(text).ok_or_else(|| {
                    FaultKind::Invalid.at(field("counted_from"), detail, "Write it as 2024-01-31T08:00.")
                })
            };
            let counted_from = self.counted_from.as_ref().map(read).transpose()?;
            zero_times = Some(ZeroTimes { times: zero_week_times(entries)?, counted_from });
        }
        Ok(CalendarTerms {
            steps: self.step_definition()?.steps_from(anchor),
            effects: Arc::new(self.effects()?),
            zero_times,
        })
    }

    fn effects(&self) -> Result<CalendarEffects> {
        let region = self.holidays.as_deref().map(|code| Region::coded(code, &field("holidays"))).transpose()?;
        let mut events = Vec::new();
        for (name, dates) in self.events.iter().flat_map(|named| &named.0) {
            events.push(NamedDays::parse(name, dates, &field(&format!("events.{name}")))?);
        }
        let mut effects = CalendarEffects {
            region,
            restart: self.restart.as_ref().map(|Object(restart)| restart.read(&field("restart"))).transpose()?,
            profile: self.profile.as_ref().map(|days| read_profile(days, 0.0, "profile")).transpose()?,
            holiday_shape: self
                .holiday_shape
                .as_ref()
                .map(|days| read_profile(days, 1.0, "holiday_shape"))
                .transpose()?,
            ..CalendarEffects::default()
        };
        for (index, Object(effect)) in self.effects.iter().flatten().enumerate() {
            ensure_within(&field("effects"), "effects", index + 1, MOST_ENTRIES)?;
            effects.dates.push(effect.read(region, &events, &field(&format!("effects[{index}]")))?);
        }
        for (index, Object(cycle)) in self.cycles.iter().flatten().enumerate() {
            ensure_within(&field("cycles"), "cycles", index + 1, MOST_CYCLES)?;
            effects.cycles.push(cycle.read(&field(&format!("cycles[{index}]")))?);
        }
        Ok(effects)
    }

    /// Roughly how many operations it takes to read this calendar.
    pub fn cost(&self) -> usize {
        let times = self.open.iter().chain(&self.zero).flatten().count();
        100_000 + 10_000 * times + 50_000 * self.effects.as_ref().map_or(0, Vec::len).min(MOST_ENTRIES)
    }
}

impl StepDefinition {
    fn steps_from(self, anchor: Option<&str>) -> Option<Calendar> {
        let steps = match &self.zone {
            Some(zone) => Calendar::beginning(&format!("{}[{}]", anchor?, zone.name()), self.frequency?),
            None => Calendar::beginning(anchor?, self.frequency?),
        };
        match self.open {
            Some(times) => steps.ok()?.open_at(times),
            None => steps.ok(),
        }
    }
}

/// `error`, with its field placed under `model.calendar`.
fn inside(mut error: Error) -> Error {
    if let Error::Input(fault) = &mut error {
        fault.field = field(&fault.field);
    }
    error
}

fn open_times(entries: &[String]) -> Result<OpenTimes> {
    ensure_within(&field("open"), "entries", entries.len(), MOST_TIMES)?;
    OpenTimes::parse(entries).map_err(|index| {
        let detail = format!("{} is neither a time of the week nor a month.", quoted(&entries[index]));
        let hint = "Write it as Sun, as Mon-Fri 09:00-18:00, or as May-Sep.";
        FaultKind::Invalid.at(field(&format!("open[{index}]")), detail, hint)
    })
}

fn zero_week_times(entries: &[String]) -> Result<WeekTimes> {
    ensure_within(&field("zero"), "entries", entries.len(), MOST_TIMES)?;
    WeekTimes::parse(entries).map_err(|index| {
        let detail = format!("{} is not a time of the week.", quoted(&entries[index]));
        FaultKind::Invalid.at(field(&format!("zero[{index}]")), detail, "Write it as Sun, or Mon-Fri 09:00-18:00.")
    })
}

fn written(profile: &WeekProfile) -> Named<Vec<f64>> {
    Named(named_runs(&profile.days()).into_iter().map(|(days, values)| (days, values.to_vec())).collect())
}

/// Reads a weekly profile. A day that it does not name gets the `default` at all times.
fn read_profile(Named(runs): &Named<Vec<f64>>, default: f64, name: &str) -> Result<WeekProfile> {
    let slots = runs.first().map_or(1, |(_, values)| values.len());
    let mut days: [Option<&[f64]>; 7] = [None; 7];
    for (key, values) in runs {
        let refuse = |fault: &str, hint: &str| {
            Err(FaultKind::Invalid.at(field(name), format!("{} {fault}.", quoted(key)), hint))
        };
        let Some(weekdays) = named_days(key) else {
            return refuse("is not a day or a range of days", "Write Sat, or Mon-Fri.");
        };
        if values.len() != slots || !(1..=MOST_SLOTS).contains(&slots) {
            return refuse(
                &format!("has a list of length {}", values.len()),
                "Give all days lists of the same length, from 1 to 1,440.",
            );
        }
        for day in weekdays {
            if days[day % 7].replace(values).is_some() {
                return refuse("names a day for the second time", "Name each day once.");
            }
        }
    }
    Ok(WeekProfile(days.iter().flat_map(|day| day.map_or(vec![default; slots], <[f64]>::to_vec)).collect()))
}
