//! The answer to a query: the selected lines of each series, at the times asked for.

use serde::Serialize;
use serde_with::skip_serializing_none;

use super::line_label::Line;
use super::notation::{Labels, Sample, date_text, duration_text, series_name};
use super::request::ForecastRequest;
use super::samples::Samples;
use super::snapshot::Snapshot;
use crate::api::{Context, Problem, Reply, Result};
use crate::budget::Budget;
use crate::engine::{Engine, FEWEST_VALUES, Followed, ForecastInterval, LiveSeries};
use crate::error::Result as CoreResult;

const NO_SUCH_LINE: &str =
    "No series has that value of the label `forecast`. Its values are \"value\", \"lower\", \"upper\" and \"anomaly\".";
/// About how many operations it takes to forecast one lead or to write one time's three samples.
const WORK_PER_POINT: usize = 500;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data {
    result_type: &'static str,
    result: Vec<AnswerSeries>,
}

/// One series of the answer. It has `values` in a matrix (a range query), and `value` in a vector (an instant query).
#[skip_serializing_none]
#[derive(Serialize)]
struct AnswerSeries {
    metric: Labels,
    values: Option<Vec<Sample>>,
    value: Option<Sample>,
}

/// What one series adds to the answer.
#[derive(Default)]
struct Part {
    lines: Vec<AnswerSeries>,
    warning: Option<String>,
}

/// Forecasts the query's series and writes the reply. `latest` has the values that arrived after the `snapshot`.
pub(crate) fn answer(
    request: &ForecastRequest,
    snapshot: &Snapshot,
    latest: &Samples,
    context: &Context,
) -> Result<Reply> {
    let timetable = request.timetable;
    let all = snapshot.series_with(latest);
    let no_samples = vec![None; timetable.recent_steps()];
    let forecast = |&labels: &&Labels, budget: &Budget| {
        let new_series;
        let series = match snapshot.series.get(labels) {
            Some(series) => series,
            None => {
                new_series = LiveSeries::new(vec![None; timetable.steps_to(timetable.fitted)]);
                &new_series
            }
        };
        let recent = latest.series.get(labels).map_or(&no_samples, |column| &column.recent);
        let engine = Context::new(context.limits, budget).engine();
        match part_of(labels, series, recent, request, engine) {
            Ok(part) => Ok(part),
            Err(error) if error.is_interruption() => Err(error),
            Err(error) => Ok(Part::warning(labels, &format!("cannot be forecast. {}", Problem::from(error).detail))),
        }
    };

    let mut notes = snapshot.notes.clone();
    notes.include(&latest.notes);
    notes.warnings.extend_from_slice(&request.warnings);
    let mut result = Vec::new();
    let mut waiting = all.as_slice();
    // Only as many series are fitted as it takes to exceed the limit. Some may give no lines, so that can take several
    // rounds.
    while !waiting.is_empty() && result.len() <= request.limit.most {
        let needed = ((request.limit.most - result.len()) / request.lines.len()).saturating_add(1);
        let (round, later) = waiting.split_at(needed.min(waiting.len()));
        waiting = later;
        context.budget.expect(round.len() * (request.times.count() + request.horizon()) * WORK_PER_POINT)?;
        for part in context.budget.map(round, forecast) {
            let Part { lines, warning } = part?;
            result.extend(lines);
            notes.warnings.extend(warning);
        }
    }
    request.limit.truncate(&mut result, &mut notes);
    if all.is_empty() && request.names_no_line {
        notes.warnings.push(NO_SUCH_LINE.to_owned());
    }
    notes.reply_with(Data { result_type: if request.is_range { "matrix" } else { "vector" }, result })
}

impl Part {
    fn warning(labels: &Labels, what: &str) -> Self {
        Self { lines: Vec::new(), warning: Some(format!("{} {what}", series_name(labels))) }
    }
}

fn part_of(
    labels: &Labels,
    series: &LiveSeries,
    recent: &[Option<f64>],
    request: &ForecastRequest,
    engine: Engine,
) -> CoreResult<Part> {
    let has_a_bracket = request.lines.iter().any(|&line| line != Line::Anomaly);
    let wanted = if has_a_bracket { request.timetable.steps_around(request.times) } else { 0..0 };
    let followed = series.follow(recent, wanted, &request.plan, engine)?;
    let is_forecast = matches!(followed, Followed::Forecast { .. });
    let mut part = part(labels, followed, request);
    if is_forecast && request.lines.contains(&Line::Anomaly) {
        let states = series.alarms(recent, &request.plan, engine)?;
        let timetable = request.timetable;
        // An anomaly state holds until the next step. Future steps have none.
        let sample_at = |time: i64| {
            let step = usize::try_from((time - timetable.first).div_euclid(timetable.step)).ok()?;
            Some(Sample { time, value: f64::from((*states.get(step)?)?) })
        };
        part.lines.extend(answer_series(
            Line::Anomaly,
            labels,
            request.times.iter().filter_map(sample_at).collect(),
            request,
        ));
    }
    Ok(part)
}

/// `None` if there are no `samples`.
fn answer_series(line: Line, labels: &Labels, samples: Vec<Sample>, request: &ForecastRequest) -> Option<AnswerSeries> {
    let value = Some(*samples.first()?).filter(|_| !request.is_range);
    Some(AnswerSeries { metric: line.labels(labels), values: request.is_range.then_some(samples), value })
}

fn part(labels: &Labels, followed: Followed, request: &ForecastRequest) -> Part {
    let timetable = request.timetable;
    match followed {
        Followed::TooShort(0) => Part::warning(
            labels,
            "cannot be forecast: it has only NaN, infinities or histograms. To forecast a histogram, query \
             histogram_quantile(…) of it.",
        ),
        Followed::TooShort(count) => {
            let step = duration_text(timetable.step);
            let what = format!(
                "cannot be forecast yet: it has {count} of the {FEWEST_VALUES} values needed, at steps of {step}."
            );
            Part::warning(labels, &what)
        }
        Followed::Forecast { brackets, ended_at, hit_time_limit } => {
            let end = ended_at.map(|t| timetable.first + (t - 1) * timetable.step);
            let mut part = Part::default();
            if let Some(end) = end.filter(|&end| end < request.times.end) {
                part = Part::warning(
                    labels,
                    &format!("ended at {}, and is not forecast beyond that time.", date_text(end)),
                );
            } else if hit_time_limit {
                part = Part::warning(labels, "is forecast with the best model that was found before time ran out.");
            }
            part.lines = lines(labels, &brackets, request);
            part
        }
    }
}

/// The selected lines at the requested times, interpolated linearly between the model's steps.
fn lines(labels: &Labels, brackets: &[Option<ForecastInterval>], request: &ForecastRequest) -> Vec<AnswerSeries> {
    let timetable = request.timetable;
    let bracket_at = |time: i64| ForecastInterval::at(brackets, time - timetable.first, timetable.step);
    let points: Vec<(i64, ForecastInterval)> =
        request.times.iter().filter_map(|time| Some((time, bracket_at(time)?))).collect();
    let mut lines = Vec::new();
    for &line in &request.lines {
        let samples = points.iter().filter_map(|&(time, bracket)| Some(Sample { time, value: line.of(bracket)? }));
        lines.extend(answer_series(line, labels, samples.collect(), request));
    }
    lines
}
