//! The query string, as the JSON fields that it stands for.

use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

use super::fields::GIVE_IT_ONCE;
use super::fit_options::FIT_OPTIONS;
use super::holidays_field::FitHolidays;
use super::json_errors::{LONGEST_ECHO, explain, given_twice};
use crate::api::{Problem, Result};
use crate::engine::ensure_within;
use crate::engine::json::Named;
use crate::estimate::Holidays;
use crate::text::shortened;

/// The options that are lists. Their items are separated by commas, or given by repeating the option.
const LISTS: [&str; 10] = [
    "period_totals",
    "levels",
    "quantiles",
    "include",
    "order",
    "seasonal_order",
    "regressor_columns",
    "past_only",
    "previous",
    "shocks",
];
pub(in crate::api) const SERIES_ID: &str = "series_id";
/// The lists whose items may contain commas, so that the option must be repeated for each item.
pub(in crate::api) const REPEATED: [&str; 3] = [SERIES_ID, "series_column", TOTALS];
const TOTALS: &str = "totals";
const MOST_OPTIONS: usize = 1000;

pub(super) struct Query {
    pub format: Option<String>,
    fields: Vec<(String, Box<RawValue>)>,
}

impl Query {
    /// Parses the `query`, together with the options that came in a `form`.
    pub fn parse(query: &str, form: Vec<(String, String)>) -> Result<Self> {
        let mut format = None;
        let mut fields = Vec::new();
        let mut fit = Vec::new();
        let mut repeated = REPEATED.map(|name| (name, Vec::new()));
        for (name, text) in options(form_urlencoded::parse(query.as_bytes()).into_owned().chain(form))? {
            if let Some((_, texts)) = repeated.iter_mut().find(|(own, _)| *own == name) {
                texts.push(text);
                continue;
            }
            if name == "format" {
                format = Some(text);
                continue;
            }
            let json = as_json(&name, &text)?;
            if FIT_OPTIONS.contains(&name.as_str()) {
                fit.push((name, json));
            } else {
                fields.push((name, json));
            }
        }
        for (name, texts) in repeated.into_iter().filter(|(_, texts)| !texts.is_empty()) {
            let json = if name == TOTALS { totals_as_json(&texts)? } else { to_raw_value(&texts).unwrap_or_default() };
            fields.push((name.to_owned(), json));
        }
        if !fit.is_empty() {
            fields.push(("fit".to_owned(), to_raw_value(&Named(fit)).unwrap_or_default()));
        }
        Ok(Self { format, fields })
    }

    pub fn fields(&self) -> impl Iterator<Item = (&str, &str)> {
        self.fields.iter().map(|(name, value)| (name.as_str(), value.get()))
    }
}

/// Parses the `holidays` option of a query that has no other `fit` options.
pub(in crate::api) fn holidays_in_query(text: &str) -> Result<Holidays> {
    let json = as_json("holidays", text)?;
    let holidays: FitHolidays =
        serde_json::from_str(json.get()).map_err(|error| explain("holidays", &error.to_string()))?;
    holidays.to_holidays().map_err(|mut problem| {
        problem.detail.insert_str(0, "In `holidays`: ");
        problem
    })
}

/// Converts `totals` to JSON. It is `all`, or JSON already, or one comma-separated list of keys for each grouping.
fn totals_as_json(texts: &[String]) -> Result<Box<RawValue>> {
    match texts {
        [only] if only == "all" || only.starts_with('[') => as_json(TOTALS, only),
        _ => {
            let names = |text| str::split(text, ',').map(str::trim).filter(|name| !name.is_empty()).collect::<Vec<_>>();
            Ok(to_raw_value(&texts.iter().map(|text| names(text)).collect::<Vec<_>>()).unwrap_or_default())
        }
    }
}

/// Collects the options with their texts. The items of a repeated list option are joined by commas.
fn options(given: impl Iterator<Item = (String, String)>) -> Result<Vec<(String, String)>> {
    let mut options: Vec<(String, String)> = Vec::new();
    for (name, text) in given {
        ensure_within("query", "options", options.len() + 1, MOST_OPTIONS)?;
        match options.iter_mut().find(|(known, _)| *known == name && !REPEATED.contains(&name.as_str())) {
            Some((_, list)) if LISTS.contains(&&*name) => *list = format!("{list},{text}"),
            Some(_) => return Err(given_twice(&name, GIVE_IT_ONCE)),
            None => options.push((name, text)),
        }
    }
    Ok(options)
}

/// An option's text as JSON: parsed if it is valid JSON, and otherwise a string. The names of columns and sheets are
/// always strings.
fn as_json(name: &str, text: &str) -> Result<Box<RawValue>> {
    let is_a_name = name.ends_with("_column") || name == "sheet";
    let is_text = is_a_name || name.ends_with("_columns") || name == "past_only";
    let item = |text: &str| match serde_json::from_str(text) {
        Ok(json) if !is_text => json,
        _ => Value::from(text),
    };
    let json = if text.starts_with(['{', '[']) && !is_a_name {
        RawValue::from_string(text.to_owned())
    } else if name == "bounds" && text.contains(',') {
        let bound = |text: &str| if text.is_empty() { Value::Null } else { item(text) };
        to_raw_value(&text.split(',').map(str::trim).map(bound).collect::<Vec<_>>())
    } else if LISTS.contains(&name) || (name == "holidays" && text.starts_with(|first: char| first.is_ascii_digit())) {
        let items: Vec<Value> = text.split(',').map(str::trim).filter(|text| !text.is_empty()).map(item).collect();
        to_raw_value(&items)
    } else {
        to_raw_value(&item(text))
    };
    json.map_err(|error| {
        let name = shortened(name, LONGEST_ECHO);
        let detail = format!("`{name}` in the query is not JSON: {error}.");
        Problem::invalid(name, detail, "URL-encode it, as curl's --url-query does.")
    })
}
