//! From rows in any order to one value for each step.

use super::time::TimeFormat;
use crate::calendar::{Calendar, Frequency, InferredCalendar, Moment, Style, Zone, infer};
use crate::error::{Error, FaultKind, Result};
use crate::text::quoted;
use crate::warning::Warning;

type Values = Vec<Option<f64>>;

/// How values in the same step are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aggregate {
    Sum,
    Mean,
    Last,
}

/// One series as it was given.
pub(crate) struct Rows {
    pub values: Values,
    /// A column may run on past the rows, into the future.
    pub regressors: Vec<(String, Values)>,
    pub(super) times: Option<(TimeFormat, Vec<Moment>)>,
    /// The line of each row, where that is not its index in a list.
    pub(super) lines: Vec<u32>,
}

/// What is known about the grid beforehand.
pub(crate) struct Spacing {
    pub frequency: Option<Frequency>,
    pub zone: Option<Zone>,
    pub aggregate: Option<Aggregate>,
    /// A calendar that these rows continue.
    pub calendar: Option<Calendar>,
    /// The t of the first step.
    pub start: i64,
    pub most_steps: usize,
}

pub(crate) struct Regular {
    pub values: Values,
    pub regressors: Vec<(String, Values)>,
    pub calendar: Option<Calendar>,
    pub warnings: Vec<Warning>,
}

impl Rows {
    pub fn new(values: Values) -> Self {
        Self { values, regressors: Vec::new(), times: None, lines: Vec::new() }
    }

    /// Gives each value its timestamp.
    pub fn dated(self, cells: &[&str], format: TimeFormat) -> Result<Self> {
        let read = |(index, cell): (usize, &&str)| {
            format.read(cell).ok_or_else(|| unreadable_time(cell, &format!("entry {index}"), "timestamps"))
        };
        Ok(Self { times: Some((format, cells.iter().enumerate().map(read).collect::<Result<_>>()?)), ..self })
    }

    pub fn regular(mut self, grid: Spacing) -> Result<Regular> {
        let Some((format, mut moments)) = self.times.take().filter(|(_, moments)| !moments.is_empty()) else {
            return Ok(Regular {
                values: self.values,
                regressors: self.regressors,
                calendar: grid.calendar,
                warnings: Vec::new(),
            });
        };
        let zone = grid.zone.clone().or_else(|| match grid.calendar.as_ref().map(|calendar| &calendar.style) {
            Some(Style::Zoned(zone)) => Some(zone.clone()),
            _ => None,
        });
        let zone = zone.filter(|_| format != TimeFormat::Counter && moments.iter().any(|moment| moment.has_time));
        self.settle_offsets(&mut moments, zone.as_ref(), grid.calendar.as_ref())?;
        let mut order: Vec<usize> = (0..moments.len()).collect();
        // Rows of the same time keep their order in time, which is the reverse of the file's if that is newest first.
        if moments[0].instant() > moments[moments.len() - 1].instant() {
            order.reverse();
        }
        order.sort_by_key(|&row| moments[row].instant());
        let placing = Placing {
            rows: &self,
            moments: &moments,
            order: &order,
            grid: &grid,
            is_counter: format == TimeFormat::Counter,
        };

        let (mut calendar, mut warnings) = placing.calendar()?;
        calendar.day_first = format.day_first().or(calendar.day_first);
        calendar.style = match (zone, calendar.style, moments[order[order.len() - 1]].offset) {
            (Some(zone), style, _) if style != Style::Date => Style::Zoned(zone),
            (_, Style::Offset(_), Some(latest)) => Style::Offset(latest),
            (_, style, _) => style,
        };
        let steps = placing.steps(&calendar)?;
        warnings.extend(placing.gaps(&calendar, &steps));
        let gather = |column: &[Option<f64>], aggregate| {
            let mut gathered = combine(order.iter().map(|&row| column.get(row).copied().flatten()), &steps, aggregate);
            gathered.extend(column.iter().skip(order.len()));
            gathered
        };
        // A price or a temperature does not add up.
        let for_regressors = if grid.aggregate == Some(Aggregate::Last) { Aggregate::Last } else { Aggregate::Mean };
        Ok(Regular {
            values: gather(&self.values, grid.aggregate.unwrap_or(Aggregate::Last)),
            regressors: self
                .regressors
                .iter()
                .map(|(name, column)| (name.clone(), gather(column, for_regressors)))
                .collect(),
            calendar: Some(calendar).filter(|_| !placing.is_counter),
            warnings,
        })
    }

    fn settle_offsets(&self, moments: &mut [Moment], zone: Option<&Zone>, calendar: Option<&Calendar>) -> Result<()> {
        if let Some(zone) = zone {
            return zone.adopt(moments).map_err(|row| {
                let detail =
                    format!("Clocks in {} never showed {} ({}).", zone.name(), moments[row].label(), self.place(row));
                FaultKind::Invalid.at(
                    "time_zone",
                    detail,
                    "If the times are in UTC or another zone, end each with Z or its offset.",
                )
            });
        }
        let expected = calendar.map_or(moments[0].offset.is_some(), |calendar| {
            matches!(calendar.style, Style::Offset(_) | Style::Zoned(_))
        });
        moments.iter().position(|moment| moment.offset.is_some() != expected).map_or(Ok(()), |row| {
            let detail = format!(
                "{} ({}) {} offset from UTC, unlike the times before it.",
                moments[row].label(),
                self.place(row),
                if expected { "has no" } else { "has an" }
            );
            Err(FaultKind::Ambiguous.at("time_zone", detail, "Write all times alike, or set `time_zone`."))
        })
    }

    fn place(&self, row: usize) -> String {
        self.lines.get(row).map_or_else(|| format!("entry {row}"), |line| format!("row {line}"))
    }
}

pub(super) fn unreadable_time(cell: &str, place: &str, field: &'static str) -> Error {
    let detail = format!("{} in {place} is no date or time, or is not written like the others.", quoted(cell));
    FaultKind::Invalid.at(field, detail, "Write it as 2024-01-31 or 2024-01-31T12:00:00Z, or leave the row out.")
}

/// Rows in order of time, on their way to a grid.
struct Placing<'a> {
    rows: &'a Rows,
    moments: &'a [Moment],
    order: &'a [usize],
    grid: &'a Spacing,
    is_counter: bool,
}

impl Placing<'_> {
    fn describe(&self, row: usize) -> String {
        let time = if self.is_counter { self.moments[row].instant().to_string() } else { self.moments[row].label() };
        format!("{time} ({})", self.rows.place(row))
    }

    fn fault(&self, kind: FaultKind, detail: String, hint: &str) -> Error {
        kind.at(if self.rows.lines.is_empty() { "timestamps" } else { "history" }, detail, hint)
    }

    fn irregular(&self, row: usize, frequency: Option<Frequency>) -> Error {
        let others = frequency.map_or("the other times".to_owned(), |frequency| format!("a frequency of {frequency}"));
        let hint = "Correct it, or set `frequency` and `aggregate` (sum, mean or last). If clocks changed then, set `time_zone`.";
        self.fault(FaultKind::Irregular, format!("{} is out of step with {others}.", self.describe(row)), hint)
    }

    fn calendar(&self) -> Result<(Calendar, Vec<Warning>)> {
        let (grid, mut rows) = (self.grid, self.order.to_vec());
        if let Some(calendar) = &grid.calendar {
            return Ok((calendar.clone(), Vec::new()));
        }
        rows.dedup_by_key(|row| self.moments[*row].instant());
        let distinct: Vec<Moment> = rows.iter().map(|&row| self.moments[row]).collect();
        let frequency =
            if self.is_counter { (distinct.len() == 1).then_some(Frequency::Microseconds(1)) } else { grid.frequency };
        let (calendar, warnings) = match (infer(&distinct, frequency), frequency.filter(|_| grid.aggregate.is_some())) {
            (Ok(fit), _) => (fit.calendar, Vec::new()),
            (Err(_), Some(frequency)) => {
                let calendar = Calendar::of_buckets(frequency, distinct[0], &distinct);
                let warnings = if grid.aggregate == Some(Aggregate::Sum) {
                    partial_steps(&calendar, &distinct)
                } else {
                    Vec::new()
                };
                (calendar, warnings)
            }
            (Err(_), None) if distinct.len() == 1 && frequency.is_none() => {
                return Err(FaultKind::Missing.at(
                    "frequency",
                    "One time does not show the frequency.",
                    "Set `frequency`, such as P1D.",
                ));
            }
            (Err(index), None) => return Err(self.irregular(rows[index], frequency)),
        };
        let origin_t = grid.start - calendar.step_holding(distinct[0]);
        Ok((Calendar { origin_t, ..calendar }, warnings))
    }

    /// For each row in order, its step counted from the first.
    fn steps(&self, calendar: &Calendar) -> Result<Vec<usize>> {
        let (grid, mut steps) = (self.grid, Vec::with_capacity(self.order.len()));
        for (index, &row) in self.order.iter().enumerate() {
            let moment = self.moments[row];
            let t = calendar.step_at(moment).or(grid.aggregate.map(|_| calendar.step_holding(moment)));
            let Ok(step) =
                usize::try_from(t.ok_or_else(|| self.irregular(row, Some(calendar.frequency)))? - grid.start)
            else {
                let detail = format!(
                    "{} is not new: the next step is {}.",
                    self.describe(row),
                    calendar.label(grid.start).unwrap_or_default()
                );
                return Err(self.fault(
                    FaultKind::Duplicate,
                    detail,
                    "Send only the values that came after the last update.",
                ));
            };
            if step >= grid.most_steps {
                let detail = format!(
                    "{} is {step} steps of {} after the first time, but at most {} are allowed.",
                    self.describe(row),
                    calendar.frequency,
                    grid.most_steps
                );
                return Err(self.fault(
                    FaultKind::OverLimit,
                    detail,
                    "Look for a mistyped date, or set a longer `frequency` with `aggregate`.",
                ));
            }
            if grid.aggregate.is_none() && steps.last() == Some(&step) {
                let detail =
                    format!("{} repeats the time of {}.", self.describe(row), self.rows.place(self.order[index - 1]));
                let hint =
                    "Set `aggregate` (sum, mean or last). If the table holds several series, post it to /v1/batch.";
                return Err(self.fault(FaultKind::Duplicate, detail, hint));
            }
            steps.push(step.max(steps.last().copied().unwrap_or(0)));
        }
        let cells = steps.last().unwrap_or(&0).saturating_mul(self.rows.regressors.len());
        if cells > 10 * grid.most_steps {
            return Err(self.fault(
                FaultKind::OverLimit,
                format!("The gaps make for {cells} regressor values."),
                "Look for a mistyped date.",
            ));
        }
        Ok(steps)
    }

    fn gaps(&self, calendar: &Calendar, steps: &[usize]) -> Option<Warning> {
        let present = || steps.chunk_by(|a, b| a == b).map(|run| run[0]);
        let first = present().enumerate().position(|(expected, step)| step != expected)?;
        let label = calendar.label(self.grid.start + first as i64).filter(|_| !self.is_counter);
        Some(Warning::GapsFilled {
            count: steps.last()? + 1 - present().count(),
            first: label.unwrap_or_else(|| format!("number {}", first + 1)),
        })
    }
}

/// The first and the last bucket, where the rows' own grid goes on inside them.
fn partial_steps(buckets: &Calendar, moments: &[Moment]) -> Vec<Warning> {
    let Ok(InferredCalendar { calendar: own, skipped }) = infer(moments, None) else { return Vec::new() };
    let last = moments.len() as i64 - 1 + skipped;
    let bucket = |t: i64| own.moment(t).map(|moment| buckets.step_holding(moment));
    let partial =
        [(0, -1), (last, last + 1)].into_iter().filter(|&(inside, outside)| bucket(inside) == bucket(outside));
    partial.filter_map(|(inside, _)| Some(Warning::PartialStep(buckets.label(bucket(inside)?)?))).collect()
}

/// One value for each step, from `values` that belong to `steps`.
fn combine(values: impl Iterator<Item = Option<f64>>, steps: &[usize], aggregate: Aggregate) -> Values {
    let mut combined = vec![None; steps.last().map_or(0, |last| last + 1)];
    let mut count = 0.0;
    for (value, &step) in values.zip(steps).filter_map(|(value, step)| Some((value?, step))) {
        count = if combined[step].is_some() { count + 1.0 } else { 1.0 };
        combined[step] = Some(match (combined[step], aggregate) {
            (Some(sum), Aggregate::Sum) => sum + value,
            (Some(mean), Aggregate::Mean) => mean + (value - mean) / count,
            _ => value,
        });
    }
    combined
}
