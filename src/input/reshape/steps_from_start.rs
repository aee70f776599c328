//! Google Analytics numbers its rows under "Nth day", and gives the date of day 0 in a comment above them.

use jiff::Span;
use jiff::civil::Date;

use crate::error::Result;
use crate::input::allowance::Allowance;
use crate::input::grid::{Grid, GridBuilder};

/// How many rows at the top are searched for the heading.
const MOST_ROWS_ABOVE: usize = 50;

/// Replaces such step numbers in `grid` with dates, if it has them.
pub(super) fn with_dates_for_steps(grid: Grid, allowance: &Allowance) -> Result<Grid> {
    let rows_above = 0..grid.row_count().min(MOST_ROWS_ABOVE);
    let Some(heading) = rows_above.into_iter().find(|&row| grid.cell(row, 0).starts_with("Nth ")) else {
        return Ok(grid);
    };
    let start = (0..heading).rev().find_map(|row| grid.cell(row, 0).strip_prefix("# Start date:")?.trim().parse().ok());
    let Some(start) = start else { return Ok(grid) };
    let unit = grid.cell(heading, 0).trim_start_matches("Nth ");
    let mut builder = GridBuilder::new(allowance);
    for row in 0..grid.row_count() {
        let time = grid.cell(row, 0).parse().ok().and_then(|steps| time_after(start, steps, unit));
        let first = time.as_deref().unwrap_or(grid.cell(row, 0));
        builder.push_row(grid.line(row) as usize, [first].into_iter().chain(grid.cells(row).skip(1)))?;
    }
    Ok(builder.finish(grid.hints().clone()))
}

fn time_after(start: Date, steps: i64, unit: &str) -> Option<String> {
    let (origin, span) = match unit {
        "minute" => (start, Span::new().try_minutes(steps)),
        "hour" => (start, Span::new().try_hours(steps)),
        "day" => (start, Span::new().try_days(steps)),
        "week" => (start, Span::new().try_weeks(steps)),
        "month" => (start.first_of_month(), Span::new().try_months(steps)),
        "year" => (start.first_of_year(), Span::new().try_years(steps)),
        _ => return None,
    };
    Some(origin.at(0, 0, 0, 0).checked_add(span.ok()?).ok()?.to_string())
}
