//! What a caller of `query` or `query_range` wants, and what the upstream is asked for it.

use super::expression::Expression;
use super::failure::{Failure, FailureKind};
use super::limit::Limit;
use super::line_label::Line;
use super::notation::{DAY, date_text, duration_text, read_duration, read_time, seconds_text};
use super::parameters::Parameters;
use super::selection::Selection;
use super::timetable::{HISTORIES, Span, Times, Timetable};
use crate::api::request::holidays_in_query;
use crate::api::{Problem, RequestLimits};
use crate::calendar::Zone;
use crate::engine::LivePlan;
use crate::estimate::Plan;
use crate::forecast::Level;
use crate::text::quoted;

const DEFAULT_LEVEL: f64 = 95.0;
const DEFAULT_HISTORY: i64 = 14 * DAY;
/// Prometheus's own limit on the steps of a range.
const MOST_STEPS: usize = 11_000;
const A_TIME: &str = "seconds since 1970, or a time such as 2026-01-31T12:00:00Z";
/// The parameters that draw no warning. Clients add the last two by themselves, and they change no forecast.
const KNOWN: [&str; 12] =
    ["query", "time", "start", "end", "step", "limit", "level", "history", "holidays", "time_zone", "timeout", "stats"];

/// Everything that decides which models are fitted. It leaves out the time of the fit if the history ends now, so that
/// a newer snapshot replaces the older one.
#[derive(Clone, Eq, Hash, PartialEq)]
pub(crate) struct CacheKey {
    query: String,
    history: i64,
    level_bits: u64,
    holidays: Option<String>,
    time_zone: Option<String>,
    past_fit_time: Option<i64>,
}

pub(crate) struct ForecastRequest {
    pub cache_key: CacheKey,
    pub is_range: bool,
    /// Whether the expression is a scalar by its text, whatever type the upstream gives it.
    pub is_scalar: bool,
    pub(super) lines: Vec<Line>,
    /// Whether a selector asks for a value of `forecast` that no line has.
    pub(super) names_no_line: bool,
    pub(super) limit: Limit,
    pub(super) times: Times,
    pub(super) timetable: Timetable,
    pub(super) plan: LivePlan,
    pub(super) warnings: Vec<String>,
    now: i64,
}

impl CacheKey {
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.query.len() + self.holidays.as_ref().map_or(0, String::len)
    }
}

impl ForecastRequest {
    /// Reads and checks the `parameters`. `now` is in milliseconds since 1970.
    pub fn read(parameters: &Parameters, is_range: bool, now: i64) -> Result<Self, Failure> {
        let query = parameters.required("query", |text| Some(text.to_owned()), "a PromQL expression")?;
        let expression = Expression::read(&query);
        let Selection { upstream_query, lines, takes_every_series, names_no_line } =
            Selection::read("query", &query, &expression)?;
        if takes_every_series {
            let message = "A selector in `query` has only the label `forecast`, and so would select every series. Name \
                a metric too, as in up{forecast=\"upper\"}.";
            return Err(FailureKind::BadData.saying(message));
        }
        let limit = Limit::read(parameters)?;
        let times = if is_range { range(parameters)? } else { instant(parameters, now)? };
        let read_level = |text: &str| text.parse().ok().filter(|percent| Level::PERCENTS.contains(percent));
        let level = parameters.optional("level", read_level, "a percentage, at least 1 and below 100, such as 95")?;
        let level = level.unwrap_or(DEFAULT_LEVEL);
        let read_history = |text: &str| read_duration(text).filter(|history| HISTORIES.contains(history));
        let history = parameters.optional("history", read_history, "a duration from 10m to 5y, such as 14d")?;
        let history = history.unwrap_or(DEFAULT_HISTORY);
        let (holidays, time_zone) = (parameters.text("holidays"), parameters.text("time_zone"));

        let timetable = Timetable::new(times, history, now);
        let zone = time_zone.map(Zone::named).transpose().map_err(Problem::from)?;
        let plan = LivePlan {
            first: 1000 * timetable.first,
            step: 1000 * timetable.step,
            zone,
            estimation: Plan {
                holidays: holidays.map(holidays_in_query).transpose()?.unwrap_or_default(),
                ..Plan::default()
            },
            level,
        };
        let mut warnings = Vec::new();
        for name in parameters.names().filter(|name| !KNOWN.contains(name)) {
            let name = quoted(name);
            warnings.push(format!(
                "The parameter {name} has no effect. The options are level, history, holidays and time_zone."
            ));
        }
        if times.start < timetable.first {
            let first = date_text(timetable.first);
            warnings.push(format!(
                "The lines begin at {first}, where the history starts. Raise `history` to see earlier times."
            ));
        }
        let cache_key = CacheKey {
            query: upstream_query,
            history,
            level_bits: level.to_bits(),
            holidays: holidays.map(str::to_owned),
            time_zone: time_zone.map(str::to_owned),
            past_fit_time: (!timetable.is_live).then_some(timetable.fitted),
        };
        let is_scalar = expression.is_scalar();
        Ok(Self { cache_key, is_range, is_scalar, lines, names_no_line, limit, times, timetable, plan, warnings, now })
    }

    /// The number of steps after the history that must be forecast.
    pub(super) fn horizon(&self) -> usize {
        self.timetable.steps_to(self.times.end).saturating_sub(self.timetable.steps_to(self.timetable.last))
    }

    pub fn ensure_horizon_within(&self, limits: &RequestLimits) -> Result<(), Failure> {
        if self.horizon() <= limits.job.horizon {
            return Ok(());
        }
        let (most, step) = (limits.job.horizon, self.timetable.step);
        let (latest, step) = (date_text(self.timetable.last + most as i64 * step), duration_text(step));
        Err(FailureKind::Execution.saying(format!(
            "A forecast may have at most {most} steps of {step}, so it cannot go past {latest}. Ask for an earlier \
             time, or for a longer `history`, which has longer steps."
        )))
    }

    pub fn ensure_points_within(&self, series: usize, most: usize) -> Result<(), Failure> {
        let lines = self.limit.most.min(series * self.lines.len());
        let points = lines * self.times.count();
        if points <= most {
            return Ok(());
        }
        Err(FailureKind::Execution.saying(format!(
            "The {lines} lines of {series} series would have {points} points, but an answer has at most {most}. \
             Raise `step` or --prometheus-max-points, or select fewer series."
        )))
    }

    /// An instant query, whose result shows the expression's type.
    pub fn probe(&self) -> Parameters {
        self.query().with("time", seconds_text(self.times.end.min(self.now)))
    }

    /// The caller's own query, for an expression without series.
    pub fn as_asked(&self) -> Parameters {
        if self.is_range { self.over(self.times) } else { self.query().with("time", seconds_text(self.times.end)) }
    }

    /// The range query for a part of the history.
    pub fn history(&self, span: Span) -> Parameters {
        self.over(self.timetable.times(span))
    }

    fn query(&self) -> Parameters {
        Parameters::default().with("query", &self.cache_key.query)
    }

    fn over(&self, Times { start, end, step }: Times) -> Parameters {
        self.query().with("start", seconds_text(start)).with("end", seconds_text(end)).with("step", seconds_text(step))
    }
}

fn instant(parameters: &Parameters, now: i64) -> Result<Times, Failure> {
    let time = parameters.optional("time", read_time, A_TIME)?.unwrap_or(now);
    Ok(Times { start: time, end: time, step: 1 })
}

fn range(parameters: &Parameters) -> Result<Times, Failure> {
    let times = Times {
        start: parameters.required("start", read_time, A_TIME)?,
        end: parameters.required("end", read_time, A_TIME)?,
        step: parameters.required("step", read_duration, "seconds above 0, or a duration such as 5m")?,
    };
    if times.end < times.start {
        return Err(FailureKind::BadData.saying("`end` is before `start`. Swap them."));
    }
    if times.count() > MOST_STEPS + 1 {
        let message = format!(
            "The range is too long for its `step`: a series may have at most {MOST_STEPS} steps. Raise `step`, or \
             ask for a shorter range."
        );
        return Err(FailureKind::BadData.saying(message));
    }
    Ok(times)
}
