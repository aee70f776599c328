//! The field `fit.holidays`: a code, dates, or names with their dates.

use std::fmt;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use utoipa::ToSchema;

use crate::api::{Problem, Result};
use crate::calendar::{NamedDays, Region};
use crate::engine::json::Named;
use crate::engine::{LONGEST_EFFECT_NAME, ensure_within};
use crate::estimate::Holidays;

const FIELD: &str = "fit.holidays";
const MOST_EVENTS: usize = 100;
/// The name of the event in a plain list.
const UNNAMED: &str = "event";
/// The name under which an object may have a code.
const COUNTRY: &str = "country";

/// The dates that may have effects. Give a country's code such as `US` or `DE-BY`, or a list of the past and future
/// dates of one event. For several events, give an object of such lists by name, which may also have a code under
/// `country`. `none` turns off all effects of dates.
#[derive(Clone, Serialize, ToSchema)]
#[serde(untagged)]
pub(super) enum FitHolidays {
    Code(String),
    Dates(Vec<String>),
    #[schema(value_type = HashMap<String, CodeOrDates>)]
    Events(Named<FitHolidays>),
}

/// A country's code if the key is `country`, and otherwise a list of dates.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
#[allow(dead_code, reason = "it only describes the field in the document")]
enum CodeOrDates {
    Code(String),
    Dates(Vec<String>),
}

impl FitHolidays {
    pub fn to_holidays(&self) -> Result<Holidays> {
        let mut holidays = Holidays::default();
        match self {
            Self::Code(word) if word == "none" => holidays.are_ruled_out = true,
            Self::Code(code) => holidays.region = Some(Region::coded(code, FIELD)?),
            Self::Dates(dates) => holidays.events.push(NamedDays::parse(UNNAMED, dates, FIELD)?),
            Self::Events(Named(entries)) => {
                ensure_within(FIELD, "events", entries.len(), MOST_EVENTS)?;
                for (name, entry) in entries {
                    ensure_within(FIELD, "bytes in a name", name.len(), LONGEST_EFFECT_NAME)?;
                    let field = format!("{FIELD}.{name}");
                    match entry {
                        Self::Code(code) if name == COUNTRY => holidays.region = Some(Region::coded(code, &field)?),
                        Self::Dates(dates) => holidays.events.push(NamedDays::parse(name, dates, &field)?),
                        _ => {
                            let detail = format!("`{field}` must be a list of dates.");
                            return Err(Problem::invalid(field, detail, r#"Write it as ["2024-11-29","2025-11-28"]."#));
                        }
                    }
                }
            }
        }
        Ok(holidays)
    }
}

/// This is implemented by hand, because serde's untagged enums lose the path and the reason of an error.
impl<'de> Deserialize<'de> for FitHolidays {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(Reader)
    }
}

struct Reader;

impl<'de> Visitor<'de> for Reader {
    type Value = FitHolidays;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(r#"a code such as "US", a list of dates, an object of such lists, or "none""#)
    }

    fn visit_str<E: de::Error>(self, code: &str) -> std::result::Result<FitHolidays, E> {
        Ok(FitHolidays::Code(code.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> std::result::Result<FitHolidays, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(FitHolidays::Dates)
    }

    fn visit_map<A: MapAccess<'de>>(self, object: A) -> std::result::Result<FitHolidays, A::Error> {
        Named::deserialize(MapAccessDeserializer::new(object)).map(FitHolidays::Events)
    }
}
