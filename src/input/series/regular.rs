//! Makes a series regular: settles the time zone, sorts the rows, chooses a calendar, and fills its steps.

use super::aggregate::Aggregate;
use super::choose_calendar::choose_calendar;
use super::closed_times::{leave_out_strays, leave_out_weekends};
use super::gaps::{Gaps, meaning_of_gaps};
use super::month_edges::move_to_one_edge;
use super::partial_steps::find_partial_steps;
use super::rows::{Rows, Times, Values};
use super::spacing::{GapMeaning, Spacing};
use super::spacing_change::keep_last_stretch;
use super::steps::assign_steps;
use super::time_zone::{ensure_offsets_are_alike, put_in_zone, zone_of};
use super::timeline::Timeline;
use crate::calendar::{Calendar, Style, Zone};
use crate::engine::Provenance;
use crate::error::Result;
use crate::warning::Warning;

/// A series with one value for each step, oldest first.
pub(crate) struct Regular {
    /// The t of the first value.
    pub start: i64,
    pub values: Values,
    pub regressors: Vec<(String, Values)>,
    pub calendar: Option<Calendar>,
    pub provenance: Provenance,
    pub warnings: Vec<Warning>,
}

impl Rows {
    /// Puts the rows on regular steps. Rows without times are taken to be one step apart, oldest first.
    pub fn regular(mut self, spacing: Spacing) -> Result<Regular> {
        // An hourly table may have an empty row for the hour that clocks skip in spring.
        if let Some(zone) = &spacing.zone {
            let inner_rows = 1..self.values.len().saturating_sub(1);
            self.drop_empty_rows(|row, moment| {
                inner_rows.contains(&row) && moment.offset.is_none() && moment.has_time && zone.skips(moment.local)
            });
        }
        match self.times.take() {
            Some(times) if !times.moments.is_empty() => arrange_by_time(&self, times, &spacing),
            _ => {
                let rows = self.of_steps((0..self.values.len()).map(|row| (row, row)));
                Ok(Regular {
                    start: spacing.start,
                    values: self.values,
                    regressors: self.regressors,
                    calendar: spacing.calendar,
                    provenance: Provenance { word_columns: self.word_columns, rows, ..Provenance::default() },
                    warnings: Vec::new(),
                })
            }
        }
    }
}

fn arrange_by_time(rows: &Rows, mut times: Times, spacing: &Spacing) -> Result<Regular> {
    let zone = zone_of(&times, spacing);
    let zone = zone.as_ref();
    match zone {
        Some(zone) => put_in_zone(&mut times.moments, zone, spacing, rows)?,
        None => ensure_offsets_are_alike(&times.moments, spacing.calendar.as_ref(), rows)?,
    }
    let mut warnings = Vec::from_iter(move_to_one_edge(&mut times.moments, spacing));
    let mut timeline = Timeline::new(rows, &times);
    warnings.extend(keep_last_stretch(&mut timeline, spacing));
    warnings.extend(leave_out_weekends(&mut timeline, spacing));

    let mut calendar = choose_calendar(&timeline, spacing)?;
    calendar.day_first = times.format.date_order().day_first.or(calendar.day_first);
    calendar.style = style_to_write(calendar.style, zone, &timeline);

    calendar.follow_offsets(timeline.order.iter().map(|&row| timeline.moments[row]));
    warnings.extend(leave_out_strays(&mut timeline, &calendar));
    // If rows may replace earlier values, the steps begin at the first row that does.
    let first_row = timeline.order.first().map_or(spacing.start, |&row| calendar.step_holding(timeline.moments[row]));
    let revised =
        usize::try_from(spacing.start - first_row).ok().filter(|&steps| steps <= spacing.revisable).unwrap_or(0);
    let spacing = &Spacing { start: spacing.start - revised as i64, ..spacing.clone() };
    let steps = assign_steps(&timeline, &calendar, spacing)?;
    let mut provenance = Provenance {
        word_columns: rows.word_columns.clone(),
        rows: rows.of_steps(timeline.order.iter().copied().zip(steps.iter().copied())),
        revised_steps: steps.iter().copied().take_while(|&step| step < revised).collect(),
        ..Provenance::default()
    };
    provenance.revised_steps.dedup();
    if matches!(spacing.aggregate, Some(Aggregate::Sum | Aggregate::Count)) {
        for t in find_partial_steps(&timeline, &calendar) {
            provenance.partial_steps.extend(usize::try_from(t - spacing.start).ok());
        }
    }
    let calendar = if timeline.is_counter { None } else { Some(calendar) };
    let for_values = spacing.aggregate.unwrap_or(Aggregate::Last);
    let mut values = fill_steps(&rows.values, &timeline, &steps, for_values);
    let meaning = meaning_of_gaps(&timeline, spacing);
    provenance.gaps_are_zeros = meaning == GapMeaning::Zero;
    if let Some(gaps) = Gaps::among(&steps, revised) {
        gaps.fill(&mut values, meaning);
        if spacing.gaps.is_none() {
            warnings.push(gaps.warning(meaning, calendar.as_ref(), spacing.start));
        }
    }
    // Regressors are never summed, since a price or a temperature does not add up.
    let for_regressors = if spacing.aggregate == Some(Aggregate::Last) { Aggregate::Last } else { Aggregate::Mean };
    let mut regressors = Vec::new();
    for (name, column) in &rows.regressors {
        regressors.push((name.clone(), fill_steps(column, &timeline, &steps, for_regressors)));
    }
    Ok(Regular { start: spacing.start, values, regressors, calendar, provenance, warnings })
}

/// The style for writing times: in the zone if there is one, and else with the latest row's offset. Bare dates stay
/// dates.
fn style_to_write(style: Style, zone: Option<&Zone>, timeline: &Timeline) -> Style {
    if let Some(zone) = zone
        && style != Style::Date
    {
        return Style::Zoned(zone.clone());
    }
    if let Style::Offset(_) = style
        && let Some(latest) = timeline.latest()
        && let Some(offset) = latest.offset
    {
        return Style::Offset(offset);
    }
    style
}

/// One value for each step, followed by any that the column has for the future. `steps` has each row's step, in order
/// of time.
fn fill_steps(column: &[Option<f64>], timeline: &Timeline, steps: &[usize], aggregate: Aggregate) -> Values {
    let in_order = timeline.order.iter().map(|&row| column.get(row).copied().flatten());
    let mut values = aggregate.combine(in_order, steps);
    let future = column.iter().skip(timeline.moments.len());
    values.extend(future);
    values
}
