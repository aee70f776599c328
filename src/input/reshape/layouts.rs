//! Finds the heading that has times across it, if there is one.

use super::heading::Heading;
use super::steps_from_start::with_dates_for_steps;
use super::{parts_across, times_across};
use crate::error::Result;
use crate::input::allowance::Allowance;
use crate::input::grid::{Grid, WORK_PER_CELL};

/// Rewrites `grid` so that its times run down one column. It is left as it is if `value_column` is one of those times,
/// or a column's number.
pub(in crate::input) fn with_times_down(grid: Grid, value_column: Option<&str>, allowance: &Allowance) -> Result<Grid> {
    let grid = with_dates_for_steps(grid, allowance)?;
    for heading in Heading::candidates(&grid) {
        allowance.budget.spend(10 * WORK_PER_CELL * heading.cells.len())?;
        let Some(block) = parts_across::find(&grid, &heading).or_else(|| times_across::find(&grid, &heading)) else {
            continue;
        };
        let is_named =
            |name: &str| block.columns.iter().any(|column| heading.name(column.index).eq_ignore_ascii_case(name));
        if value_column.is_some_and(|name| is_named(name) || name.parse::<usize>().is_ok()) {
            break;
        }
        let no_heading = Heading { cells: Vec::new(), row: None };
        let has_heading = block.warning.is_none();
        return block.rewritten(&grid, if has_heading { &heading } else { &no_heading }, allowance);
    }
    Ok(grid)
}
