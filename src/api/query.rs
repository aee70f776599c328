//! The query string, as the JSON fields that it stands for.

use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

use super::misreadings::shortened;
use super::{Code, Problem, Result};

/// Names that go inside `fit`.
pub(super) const FIT_OPTIONS: [&str; 12] = [
    "order",
    "seasonal_order",
    "period",
    "mean",
    "drift",
    "season_effects",
    "harmonics",
    "transform",
    "method",
    "criterion",
    "time_limit_ms",
    "blend",
];
/// Lists, whose items are separated by commas, or given one by one under the same name.
const LISTS: [&str; 7] = ["levels", "include", "order", "seasonal_order", "regressor_columns", "previous", "shocks"];
const MOST_OPTIONS: usize = 1000;

pub(super) struct Query {
    pub format: Option<String>,
    fields: Vec<(String, Box<RawValue>)>,
}

impl Query {
    pub fn parse(query: &str) -> Result<Self> {
        let mut given: Vec<(String, String)> = Vec::new();
        for (name, text) in form_urlencoded::parse(query.as_bytes()) {
            super::limits::ensure_within("query", "options", given.len() + 1, MOST_OPTIONS)?;
            match given.iter_mut().find(|(known, _)| *known == name) {
                Some((_, list)) if LISTS.contains(&&*name) => *list = format!("{list},{text}"),
                Some(_) => return Err(twice(&name)),
                None => given.push((name.into_owned(), text.into_owned())),
            }
        }
        let format = given.extract_if(.., |(name, _)| name == "format").next().map(|(_, format)| format);
        let mut fields =
            given.into_iter().map(|(name, text)| Ok((value(&name, &text)?, name))).collect::<Result<Vec<_>>>()?;
        let fit: Vec<_> = fields
            .extract_if(.., |(_, name)| FIT_OPTIONS.contains(&name.as_str()))
            .map(|(value, name)| (name, value))
            .collect();
        if !fit.is_empty() {
            fields.push((to_raw_value(&super::wire::object::Named(fit)).unwrap_or_default(), "fit".to_owned()));
        }
        Ok(Self { format, fields: fields.into_iter().map(|(value, name)| (name, value)).collect() })
    }

    pub fn fields(&self) -> impl Iterator<Item = (&str, &RawValue)> {
        self.fields.iter().map(|(name, value)| (name.as_str(), &**value))
    }
}

pub(super) fn twice(name: &str) -> Problem {
    let name = shortened(name);
    Problem::new(
        Code::ConflictingFields,
        format!("`{name}` is given twice."),
        "Give it once, in the query or in the body.",
    )
    .at(name)
}

/// JSON where the text is that, and otherwise a string. The names of columns are always text.
fn value(name: &str, text: &str) -> Result<Box<RawValue>> {
    let is_text = name.ends_with("_column") || name.ends_with("_columns");
    let item = |text: &str| serde_json::from_str(text).ok().filter(|_| !is_text).unwrap_or_else(|| Value::from(text));
    let json = if text.starts_with(['{', '[']) && !name.ends_with("_column") {
        RawValue::from_string(text.to_owned())
    } else if LISTS.contains(&name) {
        to_raw_value(&text.split(',').map(str::trim).filter(|text| !text.is_empty()).map(item).collect::<Vec<_>>())
    } else {
        to_raw_value(&item(text))
    };
    json.map_err(|error| {
        let hint = "URL-encode it, as curl's --url-query does.";
        Problem::invalid(shortened(name), format!("`{}` in the query is not JSON: {error}.", shortened(name)), hint)
    })
}
