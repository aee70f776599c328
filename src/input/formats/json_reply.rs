//! JSON as APIs return it, and JSON Lines. Series of the same shape share a sheet, in which their labels are the key
//! columns.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use serde_json::value::RawValue;

use super::json_node::{Leaf, Node, is_scalar};
use super::json_rows::{MISSING, cell_text, read_json_rows};
use super::json_search::{JsonSeries, Search};
use crate::error::{FaultKind, Result};
use crate::input::allowance::Allowance;
use crate::input::grid::{Grid, GridBuilder, Hints, MOST_COLUMNS, Sheet, too_large};
use crate::input::number::is_number;
use crate::input::time::{are_times, is_time};

const MOST_KEYS: usize = 50;

enum Document<'a> {
    One(&'a RawValue),
    Lines(Vec<&'a RawValue>),
}

/// Parses `text` as JSON or JSON Lines. `None` unless it is a list or an object, or has one on each of its first two
/// lines.
fn document<'a>(text: &'a str, allowance: &Allowance) -> Result<Option<Document<'a>>> {
    if !text.trim_start().starts_with(['[', '{']) {
        return Ok(None);
    }
    if let Ok(value) = serde_json::from_str(text) {
        return Ok(Some(Document::One(value)));
    }
    let mut values = Vec::new();
    for (number, line) in (1_usize..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        allowance.budget.spend(10 * line.len())?;
        match serde_json::from_str(line) {
            Ok(_) if values.len() == allowance.most_rows => return Err(too_large(allowance)),
            Ok(value) if !is_scalar(value) => values.push(value),
            _ if values.len() < 2 => return Ok(None),
            _ => {
                let detail = format!("Unlike the lines before it, line {number} is not a JSON object or list.");
                return Err(FaultKind::Malformed.at("history", detail, "Correct that line, or leave it out."));
            }
        }
    }
    Ok(Some(Document::Lines(values)))
}

/// Whether `text` is data and not a request: JSON Lines, or JSON with a dated series in it. An object with one of the
/// `request_fields` is a request.
pub(crate) fn holds_json_series(text: &str, request_fields: &[&str], allowance: &Allowance) -> Result<bool> {
    let (first, is_one) = match document(text, allowance)? {
        Some(Document::One(value)) => (value, true),
        Some(Document::Lines(values)) => (values[0], false),
        None => return Ok(false),
    };
    let node = Node::of(first, 0, allowance)?;
    // In JSON Lines a scalar does not count, since a row may well have a column named model or state.
    if let Node::Object(entries) = &node
        && entries.iter().any(|(key, value)| request_fields.contains(&key.as_str()) && (is_one || !is_scalar(value)))
    {
        return Ok(false);
    }
    Ok(!is_one || Search { allowance }.within(node, "", 0)?.iter().any(|found| found.len() > 1))
}

/// `None` if `text` is not JSON.
pub(super) fn read_json(text: &str, allowance: &Allowance) -> Result<Option<Vec<Sheet>>> {
    let only = |grid| Ok(Some(vec![Sheet { name: String::new(), grid: Ok(grid) }]));
    let search = Search { allowance };
    let found = match document(text, allowance)? {
        None => return Ok(None),
        Some(Document::One(_)) if begins_with_a_plain_row(text) => return only(read_json_rows(text, allowance)?),
        Some(Document::One(value)) => search.within(Node::of(value, 0, allowance)?, "", 0)?,
        Some(Document::Lines(values)) => match search.within(Node::List(values.clone()), "", 0)? {
            found if found.is_empty() => vec![JsonSeries::of_rows("", values)],
            found => found,
        },
    };
    if !found.is_empty() {
        return sheets(found, allowance).map(Some);
    }
    if text.trim_start().starts_with('[') {
        return only(read_json_rows(text, allowance)?);
    }
    let hint = "Send a list of rows, a list of [time, value] pairs, parallel lists of times and values, or an object \
        whose keys are times.";
    Err(FaultKind::Malformed.at("history", "No series of times and values was found in the JSON.", hint))
}

/// Whether `text` is a list of rows that need no flattening: the first row has no nesting, or has a time and a number
/// at its top level.
fn begins_with_a_plain_row(text: &str) -> bool {
    let Some(items) = text.trim_start().strip_prefix('[') else { return false };
    let mut values = serde_json::Deserializer::from_str(items).into_iter::<&RawValue>();
    let Some(Ok(first)) = values.next() else { return true };
    let second = items[values.byte_offset()..].trim_start_matches(|c: char| c == ',' || c.is_whitespace());
    if first.get().starts_with('{') && second.starts_with('[') {
        return false;
    }
    if !first.get()[1..].contains(['[', '{']) {
        return true;
    }
    let row: HashMap<String, &RawValue> = serde_json::from_str(first.get()).unwrap_or_default();
    let (times, others): (Vec<_>, Vec<_>) = row.iter().partition(|(name, cell)| are_times(name, &[&cell_text(cell)]));
    !times.is_empty() && others.iter().any(|(_, cell)| is_number(&cell_text(cell)))
}

/// Groups the series into sheets. Those that lie at the same path, or have the same columns, share one.
fn sheets(found: Vec<JsonSeries>, allowance: &Allowance) -> Result<Vec<Sheet>> {
    let mut groups: Vec<Vec<JsonSeries>> = Vec::new();
    let mut group_of_path = HashMap::new();
    let mut group_of_columns = HashMap::new();
    for series in found {
        let columns: Vec<String> = series.row(0, allowance)?.into_iter().map(|leaf| leaf.name).collect();
        let index = *group_of_path
            .entry(series.path.clone())
            .or_insert_with(|| *group_of_columns.entry(columns).or_insert(groups.len()));
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(series);
    }
    let is_alone = groups.len() == 1;
    let name = |group: &[JsonSeries]| if is_alone { String::new() } else { group[0].path.clone() };
    Ok(groups.iter().map(|group| Sheet { name: name(group), grid: grid_of(group, allowance) }).collect())
}

fn label<'a>(series: &'a JsonSeries, name: &str) -> &'a str {
    series.labels.iter().find(|label| label.name == name).map_or("", |label| &label.text)
}

fn grid_of(group: &[JsonSeries], allowance: &Allowance) -> Result<Grid> {
    let mut keys: Vec<&str> = Vec::new();
    for Leaf { name, .. } in group.iter().flat_map(|series| &series.labels) {
        if keys.len() < MOST_KEYS && !keys.contains(&name.as_str()) {
            keys.push(name);
        }
    }
    allowance.budget.spend(10 * group.len() * keys.len() * keys.len())?;
    let series_names = series_names(group, &keys);
    let mut builder = GridBuilder::new(allowance);
    let mut column_of_name: HashMap<String, usize> = HashMap::new();
    let mut names = Vec::new();
    for (position, series) in group.iter().enumerate() {
        let own_name = series_names.as_ref().map_or(String::new(), |names| names[position].clone());
        builder
            .set_keys([own_name].into_iter().chain(keys.iter().map(|key| label(series, key).to_owned())).collect())?;
        for index in 0..series.len() {
            let mut cells = vec![Cow::from(MISSING)];
            for Leaf { name, text } in series.row(index, allowance)? {
                let column = *column_of_name.entry(name).or_insert_with_key(|name| {
                    names.push(name.clone());
                    names.len() - 1
                });
                if column >= MOST_COLUMNS {
                    return Err(too_large(allowance));
                }
                cells.resize(cells.len().max(column + 1), Cow::from(""));
                cells[column] = text;
            }
            builder.push_row(index + 1, cells.iter().map(|cell| &**cell))?;
        }
    }
    // If a label has the same name as a column, the label is renamed.
    let heading = |key: &str| if column_of_name.contains_key(key) { format!(".{key}") } else { key.to_owned() };
    let mut column_names: Vec<String> = ["series"].iter().chain(&keys).map(|key| heading(key)).collect();
    let key_count = column_names.len();
    column_names.extend(names);
    let has_series_names = series_names.is_some();
    Ok(builder.finish(Hints { column_names: Some(column_names), key_count, has_series_names, ..Hints::default() }))
}

/// Names each series: by one label if that tells them apart, else by all labels that differ, else by its number. `None`
/// if the group is really one series, as it is when the differing labels are times.
fn series_names(group: &[JsonSeries], keys: &[&str]) -> Option<Vec<String>> {
    let mut differing = keys.to_vec();
    differing.retain(|key| group.iter().any(|series| label(series, key) != label(&group[0], key)));
    if group.len() == 1 || differing.iter().any(|key| is_time(label(&group[0], key))) {
        return None;
    }
    differing.sort_by_key(|key| is_number(label(&group[0], key)));
    let is_distinct = |names: &Vec<String>| names.iter().collect::<HashSet<_>>().len() == names.len();
    let names_by = |keys: &[&str]| -> Vec<String> {
        group.iter().map(|series| keys.iter().map(|key| label(series, key)).collect::<Vec<_>>().join(" / ")).collect()
    };
    let by_labels = differing.chunks(1).chain([&differing[..]]).map(names_by).find(is_distinct);
    Some(by_labels.unwrap_or_else(|| (1..=group.len()).map(|number| number.to_string()).collect()))
}
