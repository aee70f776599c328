//! A reply as a table for people.

use std::collections::HashMap;
use std::io;

use serde_json::Value;
use serde_json::value::RawValue;

use super::scorecard::scorecard;
use crate::api::{Block, FileJob, Layout, printable, text_table};
use crate::engine::Label;
use crate::warning::Warning;

const MOST_WARNINGS: usize = 20;
/// How many of the series that share a warning are named.
const MOST_NAMED: usize = 3;

/// The rows for standard output, and what goes beside them to standard error.
#[derive(Default)]
pub(super) struct Printout {
    pub table: String,
    pub notes: Vec<String>,
    pub failures: usize,
}

impl Printout {
    /// Lays out the `json` reply for one series or for a batch. A forecast's table holds the list that `rows` names, if
    /// any.
    pub fn of(job: FileJob, json: &[u8], rows: Option<&str>, layout: Layout) -> io::Result<Self> {
        let reply: &Value = &serde_json::from_slice(json)?;
        let table = match job {
            FileJob::Forecast => text_table(&blocks(json, rows.unwrap_or("forecast"), layout)?)
                .map_err(|problem| io::Error::other(problem.detail))?,
            FileJob::Anomalies => anomaly_lines(reply),
            FileJob::Backtest => scorecard(reply, layout)?,
        };
        let mut printout = Self { table, ..Self::default() };
        let results = results_of(reply);
        for other in ["cumulative", "period_totals", "fitted", "components", "effects", "anomalies"] {
            if job == FileJob::Forecast && rows.is_none() && results.iter().any(|result| result[other].is_array()) {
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
                printout.notes.extend(result["equation"].as_str().map(printable));
            }
            if let Some(crossing) = result["crossing"]["explanation"].as_str() {
                printout.notes.push(format!("{about}{crossing}"));
            }
        }
        printout.notes.extend(warning_lines(results));
        Ok(printout)
    }
}

/// The results of a batch, or else the `reply` itself as the only result.
fn results_of(reply: &Value) -> &[Value] {
    reply["results"].as_array().map_or(std::slice::from_ref(reply), Vec::as_slice)
}

/// A line for each anomaly, with its series, its kind and its sentence.
fn anomaly_lines(reply: &Value) -> String {
    let mut lines = String::new();
    for result in results_of(reply) {
        let about = result["id"].as_str().map_or(String::new(), |id| printable(id) + ": ");
        for anomaly in result["anomalies"].as_array().into_iter().flatten() {
            lines += &format!("{about}{:5}  {}\n", text(&anomaly["kind"]), text(&anomaly["description"]));
        }
    }
    let was_judged = results_of(reply).iter().any(|result| result["anomalies"].is_array());
    if lines.is_empty() && was_judged { "No anomaly was found.\n".to_owned() } else { lines }
}

/// Each series' `list` as raw JSON text, which keeps the order of its keys.
fn blocks(json: &[u8], list: &str, layout: Layout) -> io::Result<Vec<Block>> {
    let reply: HashMap<String, &RawValue> = serde_json::from_slice(json)?;
    let results = match reply.get("results") {
        Some(results) => serde_json::from_str(results.get())?,
        None => vec![reply],
    };
    let mut blocks = Vec::new();
    for result in results {
        let id = result.get("id").map(|id| serde_json::from_str(id.get())).transpose()?;
        let rows = result.get(list).map(|rows| rows.get().as_bytes().to_vec()).ok_or_else(String::new);
        blocks.push(Block::new(id.map(|id| Label { id, keys: Vec::new() }), rows, layout));
    }
    Ok(blocks)
}

/// One line for each message, with the series that have it unless all do.
fn warning_lines(results: &[Value]) -> Vec<String> {
    let mut messages: Vec<(String, Vec<&str>)> = Vec::new();
    let mut places = HashMap::new();
    for result in results {
        for warning in result["warnings"].as_array().into_iter().flatten() {
            let place = *places.entry(warning["message"].as_str()).or_insert(messages.len());
            if place == messages.len() {
                messages.push((text(&warning["message"]), Vec::new()));
            }
            messages[place].1.extend(result["id"].as_str());
        }
    }
    // The warnings that most series share come first.
    messages.sort_by_key(|(_, ids)| std::cmp::Reverse(ids.len()));
    let answered = results.iter().filter(|result| result["warnings"].is_array()).count();
    let mut lines = Vec::new();
    for (message, ids) in messages.iter().take(MOST_WARNINGS) {
        let about = match ids.len() {
            count if count == 0 || (count >= answered && results.len() > 1) => String::new(),
            ..=MOST_NAMED => format!("{}: ", ids.join(", ")),
            count => format!("{} and {} more: ", ids[..MOST_NAMED].join(", "), count - MOST_NAMED),
        };
        lines.push(format!("Warning: {about}{message}"));
    }
    if messages.len() > MOST_WARNINGS {
        lines.push(format!("There are {} more warnings, which --format json shows.", messages.len() - MOST_WARNINGS));
    }
    lines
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
