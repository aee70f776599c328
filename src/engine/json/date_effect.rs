//! The effects of dates, cycles of days and totals that restart, as JSON.

use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use crate::calendar::{DAY, NamedDays, Region, Rule, date_of, local_time};
use crate::error::{Error, FaultKind, Result};
use crate::model::{Cycle, DateEffect, FURTHEST_DAYS, Occasion, Restart};
use crate::text::quoted;

const LONGEST_CYCLE: u32 = 3_660;

/// The effect of a holiday, an event or another recurring date. A step of several days, such as a week, gets the effect
/// once for each such day in it.
#[skip_serializing_none]
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = DateEffect))]
pub(super) struct DateEffectJson {
    /// The effect in words at the series' latest level, such as `Christmas Day: -62%`. It does not affect the forecast.
    /// Default: none.
    description: Option<String>,
    /// Whether `name` is a holiday, an event or a rule.
    kind: KindJson,
    /// The name of the holiday or the event, or the text of the rule.
    name: String,
    /// How many days after the date the effect comes. Use −1 for the day before. Default: 0.
    #[cfg_attr(feature = "server", schema(minimum = -366, maximum = 366))]
    days_after: Option<i64>,
    /// How many days the effect lasts. If this is given, `days_after` counts from the first day of each occurrence.
    /// Default: as long as the holiday, event or rule itself.
    #[cfg_attr(feature = "server", schema(minimum = 1, maximum = 366))]
    days: Option<i64>,
    /// What the effect adds to the series, on the transformed scale.
    size: f64,
}

/// The kind of date. A `holiday` is a public holiday of the calendar's `holidays`, and an `event` is one of its
/// `events`. A `rule` describes dates in words, such as `25 December`, `1 August to 21 August`,
/// `fourth Thursday of November`, `last Monday of May`, `Easter Sunday`, `day 15 of the month`,
/// `last day of the month`, `last day of the quarter`, `first working day of the month` or
/// `last working day of the month`. The rules `each working day` and `each day` count how many more such days a step
/// has than the average step.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[cfg_attr(feature = "server", schema(as = DateEffectKind))]
enum KindJson {
    Holiday,
    Event,
    Rule,
}

/// A pattern that repeats after a fixed number of days.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = Cycle))]
pub(super) struct CycleJson {
    /// The length of the cycle, in days.
    #[cfg_attr(feature = "server", schema(minimum = 1, maximum = 3660))]
    days: u32,
    /// Any date on which the cycle begins.
    from: String,
    /// What each part of the cycle adds, on the transformed scale. The numbers divide the cycle's days into equal
    /// parts.
    sizes: Vec<f64>,
}

/// A running total that starts again regularly, such as sales in the month so far. The term is `size` times the number
/// of days since the last start, with the model's transform applied to that number.
#[skip_serializing_none]
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = Restart))]
pub(super) struct RestartJson {
    /// The number of months from one start to the next: 1, 3 or 12.
    months: u8,
    /// A month in which the total starts again, where January is 1. Default: 1.
    #[cfg_attr(feature = "server", schema(minimum = 1, maximum = 12))]
    first_month: Option<u8>,
    /// The coefficient of the term. Without a transform, it is the amount by which the total grows each day.
    size: f64,
}

impl RestartJson {
    pub fn of(restart: Restart) -> Self {
        let first_month = (restart.first_month != 1).then_some(restart.first_month as u8);
        Self { months: restart.months as u8, first_month, size: restart.size }
    }

    pub fn read(&self, field: &str) -> Result<Restart> {
        if ![1, 3, 12].contains(&self.months) {
            let detail = format!("A total restarts every 1, 3 or 12 months, but got {}.", self.months);
            return Err(FaultKind::Invalid.at(format!("{field}.months"), detail, "Use 3 for each quarter."));
        }
        let first_month = self.first_month.unwrap_or(1);
        if !(1..=12).contains(&first_month) {
            let detail = format!("There is no month {first_month}.");
            return Err(FaultKind::Invalid.at(format!("{field}.first_month"), detail, "Use 4 for April."));
        }
        Ok(Restart { months: self.months.into(), first_month: first_month.into(), size: self.size })
    }
}

impl DateEffectJson {
    pub fn of(effect: &DateEffect) -> Self {
        Self {
            description: effect.change.as_ref().map(|change| format!("{}: {change}", effect.name())),
            kind: match effect.occasion {
                Occasion::Holiday(_) => KindJson::Holiday,
                Occasion::Event(_) => KindJson::Event,
                Occasion::Rule(_) => KindJson::Rule,
            },
            name: effect.occasion.name(),
            days_after: (effect.days_after != 0).then_some(effect.days_after),
            days: effect.length,
            size: effect.size,
        }
    }

    pub fn read(&self, region: Option<&Region>, events: &[NamedDays], field: &str) -> Result<DateEffect> {
        let name_field = format!("{field}.name");
        let unknown = |kind: &str, hint: &str| {
            FaultKind::Invalid.at(&name_field, format!("There is no {kind} {}.", quoted(&self.name)), hint)
        };
        let occasion = match self.kind {
            KindJson::Holiday => {
                let hint = "Add the code of the country whose holidays the effects name, such as US.";
                let region = region.ok_or_else(|| Error::missing("model.calendar.holidays", hint))?;
                Occasion::Holiday(region.holiday(&self.name, &name_field)?)
            }
            KindJson::Event => match events.iter().find(|event| event.name == self.name) {
                Some(event) => Occasion::Event(event.clone()),
                None => return Err(unknown("event", "List its dates in `model.calendar.events`.")),
            },
            KindJson::Rule => match Rule::named(&self.name) {
                Some(rule) => Occasion::Rule(rule),
                None => return Err(unknown("rule", "Write 25 December, last Monday of May, or day 1 of the month.")),
            },
        };
        let days_after = self.days_after.unwrap_or(0);
        if !(-FURTHEST_DAYS..=FURTHEST_DAYS).contains(&days_after) {
            let detail = format!("An effect lies within {FURTHEST_DAYS} days of its occasion, but got {days_after}.");
            return Err(FaultKind::Invalid.at(format!("{field}.days_after"), detail, "Use -1 for the day before."));
        }
        if let Some(days) = self.days.filter(|days| !(1..=FURTHEST_DAYS).contains(days)) {
            let detail = format!("An effect lasts from 1 to {FURTHEST_DAYS} days, but got {days}.");
            return Err(FaultKind::Invalid.at(format!("{field}.days"), detail, "Use 7 for a week."));
        }
        let change = self.description.as_ref().and_then(|text| Some(text.rsplit_once(": ")?.1.to_owned()));
        Ok(DateEffect { occasion, days_after, length: self.days, size: self.size, change })
    }
}

impl CycleJson {
    pub fn of(cycle: &Cycle) -> Self {
        Self { days: cycle.days as u32, from: date_of(cycle.first_day), sizes: cycle.sizes.clone() }
    }

    pub fn read(&self, field: &str) -> Result<Cycle> {
        let Some(from) = local_time(&self.from) else {
            let detail = format!("{} is not a date.", quoted(&self.from));
            return Err(FaultKind::Invalid.at(format!("{field}.from"), detail, "Write it as 2024-12-25."));
        };
        if self.days > LONGEST_CYCLE || !(1..=self.days as usize).contains(&self.sizes.len()) {
            let detail =
                format!("The cycle's `days` is {}, and the length of its `sizes` is {}.", self.days, self.sizes.len());
            let hint = "Give at least one size and at most one for each day, for at most 3,660 days.";
            return Err(FaultKind::Invalid.at(field, detail, hint));
        }
        Ok(Cycle { days: self.days.into(), first_day: from.div_euclid(DAY), sizes: self.sizes.clone() })
    }
}
