//! A backtest's reply for people: its accuracy beside the seasonal naive forecast's, and the worst series.

use std::io;

use serde_json::Value;

use crate::api::{Block, Layout, text_table};
use crate::engine::Label;

const WORST_SHOWN: usize = 10;

/// Lays out the backtest's `reply` for one series or for a table.
pub(super) fn scorecard(reply: &Value, layout: Layout) -> io::Result<String> {
    let table = |rows: &[(&str, &Value)]| {
        let block = |&(id, accuracy): &(&str, &Value)| {
            Block::new(Some(Label { id: id.to_owned(), keys: Vec::new() }), Ok(measures(accuracy).into_bytes()), layout)
        };
        let text = text_table(&rows.iter().map(block).collect::<Vec<_>>())
            .map_err(|problem| io::Error::other(problem.detail))?;
        // The names need no heading.
        io::Result::Ok(text.replacen("id", "  ", 1))
    };
    if reply["accuracy"]["mae"].is_null() {
        return Ok(String::new());
    }
    let mut text = table(&[("arimad", &reply["accuracy"]), ("seasonal naive", &reply["baseline"])])?;
    if let (Some(own), Some(naive)) = (reply["accuracy"]["mase"].as_f64(), reply["baseline"]["mase"].as_f64())
        && naive > 0.0
    {
        let side = if own <= naive { "smaller" } else { "larger" };
        let percent = 100.0 * (own / naive - 1.0).abs();
        text += &format!(
            "\nBy the MASE, the errors were {percent:.0}% {side} than those of the seasonal naive forecast.\n"
        );
    }
    let mut worst = Vec::new();
    for result in reply["results"].as_array().into_iter().flatten() {
        worst.extend(result["accuracy"]["mase"].as_f64().map(|mase| (mase, result)));
    }
    worst.sort_by(|(first, _), (second, _)| second.total_cmp(first));
    let rows: Vec<(&str, &Value)> = worst
        .iter()
        .take(WORST_SHOWN)
        .map(|(_, result)| (result["id"].as_str().unwrap_or_default(), &result["accuracy"]))
        .collect();
    if !rows.is_empty() {
        text += &format!("\nThe worst {} of {} series:\n{}", rows.len(), worst.len(), table(&rows)?);
    }
    Ok(text)
}

/// The accuracy as a JSON list of one row. The MASE comes first, since it is the measure that can be compared across
/// series.
fn measures(accuracy: &Value) -> String {
    let coverages =
        accuracy.as_object().into_iter().flat_map(|all| all.keys()).filter(|name| name.starts_with("coverage"));
    let mut cells = Vec::new();
    for name in ["mase", "mae", "rmse", "mape", "smape"].into_iter().chain(coverages.map(String::as_str)) {
        let cell = if accuracy[name].is_null() { Value::from("-") } else { accuracy[name].clone() };
        cells.push(format!(r#""{name}":{cell}"#));
    }
    format!("[{{{}}}]", cells.join(","))
}
