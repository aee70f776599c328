//! Rows as aligned text, for a terminal.

use super::table::{Block, Cell, Columns};
use crate::api::Result;
use crate::model::rounded_to_show;

/// The columns that are left out, because a person at a terminal rarely needs them.
const LEFT_OUT: [&str; 4] = ["lead", "se", "transformed_value", "transformed_se"];
/// The greatest width of a column, so that one long cell does not widen all the others.
const WIDEST: usize = 60;

/// The rows of the `blocks` under one header. It is empty if they have none.
pub(crate) fn text_table(blocks: &[Block]) -> Result<String> {
    let columns = Columns::of(blocks)?;
    // In a forecast, null means an unbounded number. In rows with actual values or effects, it means an unknown one.
    let null = if columns.0.iter().any(|name| name == "actual" || name == "p_value") { "-" } else { "unbounded" };
    let is_shown = |name: &String| !LEFT_OUT.contains(&name.as_str());

    let mut rows: Vec<Vec<String>> = Vec::new();
    for block in blocks {
        block.for_each_row(&columns, |cells| {
            let spread = spread_of(&cells, &columns);
            let mut row: Vec<String> = block.id().into_iter().map(printable).collect();
            for (name, cell) in columns.0.iter().zip(cells) {
                row.extend(is_shown(name).then(|| shown(cell, block.is_rounded, spread, null)));
            }
            rows.push(row);
            Ok(())
        })?;
    }
    if rows.is_empty() {
        return Ok(String::new());
    }
    let id = blocks.first().and_then(Block::id).map(|_| "id".to_owned());
    let headings = columns.0.iter().filter(|name| is_shown(name)).map(|name| printable(name));
    rows.insert(0, id.into_iter().chain(headings).collect());
    leave_out_beside_timestamps(&mut rows, ["t", "timestamp"]);
    leave_out_beside_timestamps(&mut rows, ["end", "end_timestamp"]);
    // A sentence is too long to have columns after it.
    if let Some(place) = rows[0].iter().position(|name| name == "description") {
        for row in &mut rows {
            row[place..].rotate_left(1);
        }
    }
    Ok(aligned(&rows))
}

/// The scale that decides how many digits a row needs: its standard error, or half its normal range, or else 0.
fn spread_of(cells: &[Cell], columns: &Columns) -> f64 {
    let number = |name: &str| match cells[columns.0.iter().position(|own| own == name)?] {
        Cell::Number(number) => Some(number),
        Cell::Whole(whole) => Some(whole as f64),
        _ => None,
    };
    number("se").or_else(|| Some((number("upper")? - number("lower")?) / 2.0)).unwrap_or(0.0)
}

/// Removes the first column of the `pair`, a time index, if every row has a timestamp in the second.
fn leave_out_beside_timestamps(rows: &mut [Vec<String>], pair: [&str; 2]) {
    let Some(place) = rows[0].windows(2).position(|names| names == pair) else { return };
    if rows.iter().all(|row| !row[place + 1].is_empty()) {
        for row in rows {
            row.remove(place);
        }
    }
}

/// Replaces control characters, so that text from a file cannot send commands to the terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn shown(cell: Cell, is_rounded: bool, spread: f64, null: &str) -> String {
    match cell {
        Cell::Absent => String::new(),
        Cell::Null => null.to_owned(),
        Cell::Text(text) => printable(&text),
        Cell::Whole(whole) => whole.to_string(),
        Cell::Number(number) if is_rounded => format!("{number:?}").trim_end_matches(".0").to_owned(),
        // Even a very large number keeps all its whole digits.
        Cell::Number(number) if (1e12..1e15).contains(&number.abs()) => format!("{number:.0}"),
        Cell::Number(number) => rounded_to_show(number, spread),
    }
}

/// Aligns the first column and any descriptions to the left, and the other columns to the right.
fn aligned(rows: &[Vec<String>]) -> String {
    let mut widths = vec![0; rows[0].len()];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().clamp(*width, WIDEST);
        }
    }
    let mut table = String::new();
    for row in rows {
        for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
            table += &match column {
                0 => format!("{cell:width$}"),
                _ if column + 1 == row.len() && rows[0][column] == "description" => format!("  {cell}"),
                _ => format!("  {cell:>width$}"),
            };
        }
        table.push('\n');
    }
    table
}
