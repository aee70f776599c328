//! What xlsx, xls and ods share: a sheet's cells as text.

use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, ExcelDateTime, Range, Reader};

use super::typed_cell::{number_text, time_text};
use crate::calendar::{DAY, Moment, SECOND, civil};
use crate::error::{Error, FaultKind, Result};
use crate::input::allowance::Allowance;
use crate::input::grid::{Grid, GridBuilder, Hints, Sheet};
use crate::text::shortened;

/// The refusal of a file that its library cannot read.
pub(super) fn damaged(format: &str, reason: impl Display) -> Error {
    let reason = shortened(reason.to_string().trim_end_matches('.'), 200);
    let detail = format!("The {format} is damaged, cut short or locked: {reason}.");
    let hint = "Download or save it again, without a password, and post it with `curl --data-binary @file`.";
    FaultKind::Malformed.at("history", detail, hint)
}

/// Of a workbook that its library holds whole.
pub(super) fn all_sheets<'a, W>(mut workbook: W, allowance: &Allowance) -> Vec<Sheet>
where
    W: Reader<Cursor<&'a [u8]>, Error: Display>,
{
    let mut sheets = Vec::new();
    for name in workbook.sheet_names() {
        let range = workbook.worksheet_range(&name).map_err(|error| damaged("sheet", error));
        sheets.push(Sheet { name, grid: range.and_then(|range| grid_of(&range, allowance)) });
    }
    sheets
}

fn grid_of(range: &Range<Data>, allowance: &Allowance) -> Result<Grid> {
    let mut builder = GridBuilder::new(allowance);
    let (first_row, _) = range.start().unwrap_or_default();
    for (line, row) in (first_row as usize + 1..).zip(range.rows()) {
        let cells: Vec<String> = row.iter().map(cell_text).collect();
        builder.push_row(line, cells.iter().map(String::as_str))?;
    }
    Ok(builder.finish(Hints::default()))
}

pub(super) fn cell_text(cell: &Data) -> String {
    match cell {
        Data::Float(number) => number_text(number),
        Data::DateTime(time) => serial_text(time),
        // An ods file writes the time of day 13:30 as PT13H30M00S.
        Data::DurationIso(time) => time.trim_start_matches("PT").trim_end_matches('S').replace(['H', 'M'], ":"),
        other => other.to_string(),
    }
}

fn serial_text(time: &ExcelDateTime) -> String {
    let days = time.as_f64();
    // Sums of fractions of a day miss the whole second by a little.
    let seconds = (days.fract() * 86_400.0).round() as i64;
    if (0.0..1.0).contains(&days) {
        return format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    let (year, month, day, hour, ..) = time.to_ymd_hms_milli();
    let date = civil(year.into(), month.into(), day.into()).filter(|_| time.is_datetime() && days > 0.0);
    let Some(date) = date else { return number_text(days) };
    let has_rolled_over = hour == 0 && seconds * SECOND == DAY;
    time_text(Moment::on(date, 0).local + if has_rolled_over { 0 } else { seconds * SECOND }, false)
}
