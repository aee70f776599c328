//! What xlsx, xls and ods share: a sheet's cells as text.

use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, ExcelDateTime, Range, Reader};
use jiff::{Span, SpanRelativeTo};

use super::typed_cell::{number_text, time_text};
use crate::calendar::{DAY, Moment, civil};
use crate::error::{Error, FaultKind, Result};
use crate::input::allowance::Allowance;
use crate::input::duration::duration_text;
use crate::input::grid::{Grid, GridBuilder, Hints, Sheet};
use crate::text::shortened;

/// The refusal of a file that its library cannot read.
pub(super) fn damaged(format: &str, reason: impl Display) -> Error {
    let reason = shortened(reason.to_string().trim_end_matches('.'), 200);
    let detail = format!("The {format} is damaged, cut short or locked with a password: {reason}.");
    let hint = "Download or save it again, without a password, and post it with `curl --data-binary @file`.";
    FaultKind::Malformed.at("history", detail, hint)
}

/// Reads every sheet of a workbook that its library has loaded whole.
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
    Ok(builder.finish(hints()))
}

/// The hints for a workbook's grid. A sheet keeps a time as a fraction of a day, so times that were filled down a
/// column drift off the whole second.
pub(super) fn hints() -> Hints {
    Hints { has_inexact_times: true, ..Hints::default() }
}

pub(super) fn cell_text(cell: &Data) -> String {
    match cell {
        Data::Float(number) => number_text(number),
        Data::DateTime(time) => serial_text(time),
        // An ods file writes the time of day 13:30, and a duration of that length, as PT13H30M00S.
        Data::DurationIso(text) => microseconds_in(text).map_or_else(|| text.clone(), duration_text),
        other => other.to_string(),
    }
}

fn microseconds_in(iso_duration: &str) -> Option<i64> {
    let span: Span = iso_duration.parse().ok()?;
    span.to_duration(SpanRelativeTo::days_are_24_hours()).ok()?.as_micros().try_into().ok()
}

fn serial_text(time: &ExcelDateTime) -> String {
    // A sheet shows nothing finer than a millisecond.
    let in_microseconds = |days: f64| ((days * 86_400_000.0).round() as i64).saturating_mul(1000);
    let days = time.as_f64();
    if time.is_duration() || (0.0..1.0).contains(&days) {
        return duration_text(in_microseconds(days));
    }
    let (year, month, day, hour, ..) = time.to_ymd_hms_milli();
    let date = civil(year.into(), month.into(), day.into()).filter(|_| days > 0.0);
    let Some(date) = date else { return number_text(days) };
    let time_of_day = in_microseconds(days.fract());
    let has_rolled_over = hour == 0 && time_of_day > DAY / 2;
    time_text(Moment::on(date, 0).local + time_of_day - if has_rolled_over { DAY } else { 0 }, None)
}
