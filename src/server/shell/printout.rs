//! A reply as a table for people.

use std::collections::HashMap;
use std::io;

use serde_json::Value;
use serde_json::value::RawValue;

use crate::api::{Block, printable, text_table};
use crate::warning::Warning;

/// The rows for standard output, and what goes beside them to standard error.
#[derive(Default)]
pub(super) struct Printout {
    pub table: String,
    pub notes: Vec<String>,
    pub failures: usize,
}

impl Printout {
    /// Of the `json` of a forecast or a batch. Its table holds the list that `rows` names, or else the forecast.
    pub fn of(json: &[u8], rows: Option<&str>, is_rounded: bool) -> io::Result<Self> {
        let list = rows.unwrap_or("forecast");
        let table = text_table(&blocks(json, list, is_rounded)?).map_err(|problem| io::Error::other(problem.detail))?;
        let mut printout = Self { table, ..Self::default() };
        let reply: &Value = &serde_json::from_slice(json)?;
        let results = reply["results"].as_array().map_or(std::slice::from_ref(reply), Vec::as_slice);
        let common = if results.len() > 1 { common_warnings(results) } else { Vec::new() };
        printout.notes.extend(common.iter().map(|message| format!("Warning: {message}")));
        for other in ["cumulative", "fitted", "components", "effects"] {
            if rows.is_none() && results.iter().any(|result| result[other].is_array()) {
                printout.notes.push(format!("Warning: {}", Warning::ListLeftOut(other)));
            }
        }
        for result in results {
            let id = result["id"].as_str();
            let about = id.map_or(String::new(), |id| format!("{id}: "));
            if let Some(detail) = result["error"]["detail"].as_str() {
                printout.failures += 1;
                printout.notes.push(format!("{about}No forecast. {detail}"));
            }
            if id.is_none() {
                printout.notes.extend(what_was_read(&result["input"]));
                printout.notes.push(text(&result["equation"]));
            }
            if let Some(crossing) = result["crossing"]["description"].as_str() {
                printout.notes.push(format!("{about}{crossing}"));
            }
            for warning in result["warnings"].as_array().into_iter().flatten() {
                let message = text(&warning["message"]);
                if !common.contains(&message) {
                    printout.notes.push(format!("Warning: {about}{message}"));
                }
            }
        }
        Ok(printout)
    }
}

/// Each series' `list`, as the text that it is, since that keeps the order of its keys.
fn blocks(json: &[u8], list: &str, is_rounded: bool) -> io::Result<Vec<Block>> {
    let reply: HashMap<String, &RawValue> = serde_json::from_slice(json)?;
    let results = match reply.get("results") {
        Some(results) => serde_json::from_str(results.get())?,
        None => vec![reply],
    };
    let mut blocks = Vec::new();
    for result in results {
        let id = result.get("id").map(|id| serde_json::from_str(id.get())).transpose()?;
        let rows = result.get(list).map(|rows| rows.get().as_bytes().to_vec()).ok_or_else(String::new);
        blocks.push(Block { id, rows, is_rounded });
    }
    Ok(blocks)
}

/// Those that every series has, as it has those about the file.
fn common_warnings(results: &[Value]) -> Vec<String> {
    let mut lists = results.iter().filter_map(|result| result["warnings"].as_array());
    let mut common = lists.next().cloned().unwrap_or_default();
    for list in lists {
        common.retain(|warning| list.contains(warning));
    }
    common.iter().map(|warning| text(&warning["message"])).collect()
}

fn text(value: &Value) -> String {
    printable(value.as_str().unwrap_or_default())
}

fn what_was_read(input: &Value) -> Option<String> {
    let count = input["observations"].as_u64()?;
    let mut sentence = format!("Read {count} values");
    for (key, words) in
        [("series_id", "of"), ("value_column", "in column"), ("sheet", "on sheet"), ("frequency", "at steps of")]
    {
        if input[key].is_string() {
            sentence += &format!(" {words} {}", text(&input[key]));
        }
    }
    Some(sentence + ".")
}
