//! An anomaly, and the sentence that tells a person about it.

use crate::engine::history::History;
use crate::error::{FaultKind, Result};
use crate::model::rounded_to_show;

/// The chance of a false alarm at an ordinary step that the caller accepts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sensitivity(pub(super) f64);

/// What happened in an anomaly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnomalyKind {
    /// The series left its usual course, and came back.
    Spike,
    /// The series moved to a new level.
    Shift,
    /// A series that normally varies stood still.
    Stuck,
    /// The series scattered far more than usual.
    Noise,
}

/// A run of odd values. Its numbers are those of its first step.
#[derive(Clone, Debug)]
pub(crate) struct Anomaly {
    pub t: i64,
    /// The t of its last odd value.
    pub end: i64,
    pub kind: AnomalyKind,
    pub actual: f64,
    pub expected: f64,
    /// Between these, the value by itself would have raised no alarm.
    pub lower: f64,
    pub upper: f64,
    pub probability: f64,
    /// The value of the run that lay furthest from its forecast.
    pub(super) peak: f64,
    /// Whether the series ends before it is known to be over.
    pub(super) is_open: bool,
}

impl Sensitivity {
    pub const USUAL: Self = Self(2e-4);
    const STEPS: f64 = 10_000.0;

    /// From the number of false alarms in 10,000 steps.
    pub fn new(false_alarms: f64) -> Result<Self> {
        if false_alarms > 0.0 && false_alarms <= Self::STEPS / 10.0 {
            return Ok(Self(false_alarms / Self::STEPS));
        }
        let detail = format!("`sensitivity` is {false_alarms}, but must be above 0 and at most 1000.");
        Err(FaultKind::Invalid.at("sensitivity", detail, "Give the number of false alarms in 10,000 steps, such as 2."))
    }
}

impl Anomaly {
    /// What happened, when, and what would have been normal.
    pub fn description(&self, history: &History) -> String {
        let spread = (self.upper - self.lower) / 2.0;
        let [actual, expected, lower, upper, peak] =
            [self.actual, self.expected, self.lower, self.upper, self.peak].map(|value| rounded_to_show(value, spread));
        let (first, last) = (history.when(self.t), history.when(self.end));
        let is_a_rise = self.actual >= self.expected;
        let normal = format!("where about {expected} was expected (normal is {lower} to {upper})");
        let is_one_step = self.end == self.t;
        let mut text = match self.kind {
            AnomalyKind::Stuck if self.is_open => {
                format!("The series has stood still at {actual} since {first}, though it normally varies.")
            }
            AnomalyKind::Stuck => {
                format!("The series stood still at {actual} from {first} to {last}, though it normally varies.")
            }
            AnomalyKind::Noise => format!(
                "From {first} the series scattered far more than usual, at least until {last}. It reached {peak}, where {lower} to {upper} was normal."
            ),
            AnomalyKind::Spike | AnomalyKind::Shift if (self.lower..=self.upper).contains(&self.actual) => format!(
                "By {first} the series had drifted from its usual course. It was {actual}, where about {expected} was expected."
            ),
            AnomalyKind::Shift => {
                format!(
                    "At {first} the series {} to a new level of {actual}, {normal}.",
                    if is_a_rise { "rose" } else { "fell" }
                )
            }
            AnomalyKind::Spike => {
                format!("At {first} the series {} to {actual}, {normal}.", if is_a_rise { "jumped" } else { "dropped" })
            }
        };
        match self.kind {
            AnomalyKind::Stuck => text += " Check whether its source is still reporting.",
            AnomalyKind::Spike | AnomalyKind::Shift if self.is_open => {
                text += " It is too early to say whether this will last."
            }
            AnomalyKind::Spike if is_one_step => text += " It was back to normal at the next step.",
            AnomalyKind::Spike if self.peak == self.actual => text += &format!(" It stayed unusual until {last}."),
            AnomalyKind::Spike => text += &format!(" It reached {peak}, and stayed unusual until {last}."),
            AnomalyKind::Shift if !is_one_step => text += &format!(" Some values were still unusual until {last}."),
            AnomalyKind::Shift | AnomalyKind::Noise => {}
        }
        text
    }
}
