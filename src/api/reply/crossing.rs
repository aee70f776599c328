//! When a series will reach a threshold.

use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::row_writer::level_suffix;
use crate::engine::{ForecastReport, History};
use crate::forecast::{Crossing, Direction, Level};
use crate::warning::When;

/// When the series is expected to reach the threshold. For each level L, the keys `earliest_L` and `latest_L` give an
/// interval for that time. For example, `earliest_80` and `latest_80` are the first leads at which `reached` passes 0.1
/// and 0.9. A time is null if it lies beyond the horizon.
#[derive(Serialize, ToSchema)]
#[schema(as = Crossing)]
pub(super) struct CrossingReport {
    /// The threshold that the request gave.
    threshold: f64,
    /// Whether the series has to rise or to fall from its last value to reach the threshold.
    direction: DirectionName,
    /// The answer in a few words, for a caption.
    description: String,
    /// The answer in whole sentences, which also say on which side of the threshold the series is now.
    explanation: String,
    /// The first step by which the series has more likely than not reached the threshold. It is null if that lies
    /// beyond the horizon.
    #[schema(required)]
    median: Option<CrossingTime>,
    #[serde(flatten, serialize_with = "as_map")]
    #[schema(value_type = HashMap<String, CrossingLimit>)]
    limits: Vec<(String, CrossingLimit)>,
}

/// One end of the interval for the time at which the threshold is reached. It is null if it lies beyond the horizon.
#[derive(Serialize, ToSchema)]
struct CrossingLimit(Option<CrossingTime>);

/// The direction from the last value to the threshold. `none` means that the two are equal, so the threshold counts as
/// reached.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Direction)]
enum DirectionName {
    Up,
    Down,
    None,
}

/// One step of the forecast.
#[derive(Serialize, ToSchema)]
struct CrossingTime {
    /// The number of steps after the last value of the history.
    #[schema(minimum = 1)]
    lead: usize,
    /// The time index of this step.
    t: i64,
    /// The timestamp of this step. It is present if the history has timestamps.
    #[serde(skip_serializing_if = "Option::is_none")]
    timestamp: Option<String>,
}

fn as_map<S: Serializer>(limits: &[(String, CrossingLimit)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(limits.iter().map(|(key, time)| (key, time)))
}

impl CrossingTime {
    /// The first step by which the threshold is reached with this `probability`.
    fn at(probability: f64, crossing: &Crossing, report: &ForecastReport, history: &History) -> Option<Self> {
        let lead = crossing.lead_at(probability)?;
        let t = report.distribution.first_t() - 1 + lead as i64;
        Some(Self { lead, t, timestamp: history.label(t) })
    }
}

impl CrossingReport {
    pub fn new(crossing: &Crossing, report: &ForecastReport, history: &History) -> Self {
        let time_at = |probability: f64| CrossingTime::at(probability, crossing, report, history);
        let mut limits = Vec::new();
        for &percent in &report.levels {
            let suffix = level_suffix(percent);
            limits.push((format!("earliest_{suffix}"), CrossingLimit(time_at(Level::tail_of(percent)))));
            limits.push((format!("latest_{suffix}"), CrossingLimit(time_at(1.0 - Level::tail_of(percent)))));
        }
        let direction = match crossing.direction {
            Direction::Up => DirectionName::Up,
            Direction::Down => DirectionName::Down,
            Direction::None => DirectionName::None,
        };
        let CrossingWords { description, explanation } = CrossingWords::of(crossing, report, history);
        Self { threshold: crossing.threshold, direction, description, explanation, median: time_at(0.5), limits }
    }
}

/// When the threshold is reached, with the interval of the highest level.
pub(super) struct CrossingWords {
    /// Programs may have been written against its wording, so that never changes.
    description: String,
    pub explanation: String,
}

impl CrossingWords {
    pub fn of(crossing: &Crossing, report: &ForecastReport, history: &History) -> Self {
        let threshold = crossing.threshold;
        let time_at = |probability: f64| {
            let CrossingTime { t, timestamp, .. } = CrossingTime::at(probability, crossing, report, history)?;
            Some(When { t, timestamp }.to_string())
        };
        let (side, verb) = match crossing.direction {
            Direction::Up => ("below", "rise"),
            Direction::Down => ("above", "fall"),
            Direction::None => {
                let description = format!("The last value is {threshold} already.");
                return Self { explanation: description.clone(), description };
            }
        };
        let present = format!("The series is {side} {threshold} now.");
        let Some(median) = time_at(0.5) else {
            let chance = crossing.chances.last().map_or(0.0, |chances| 100.0 * chances.reached);
            let chance = if chance < 1.0 { "below 1%".to_owned() } else { format!("{chance:.0}%") };
            return Self {
                description: format!("The chance of reaching {threshold} within the horizon is {chance}."),
                explanation: format!(
                    "{present} The chance that it will {verb} to that within the horizon is {chance}."
                ),
            };
        };
        let mut interval = String::new();
        if let Some(percent) = report.levels.iter().copied().reduce(f64::max) {
            let earliest = time_at(Level::tail_of(percent)).unwrap_or_default();
            let latest = time_at(1.0 - Level::tail_of(percent)).unwrap_or_else(|| "beyond the horizon".to_owned());
            interval = format!(" ({percent}%: {earliest} to {latest})");
        }
        Self {
            description: format!("Reaches {threshold} around {median}{interval}."),
            explanation: format!("{present} It is expected to {verb} to that around {median}{interval}."),
        }
    }
}
