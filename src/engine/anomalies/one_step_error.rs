//! One value beside what was expected of it, on the data's scale.

use crate::forecast::Step;

#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct OneStepError {
    pub t: i64,
    pub actual: f64,
    /// The median of its forecast.
    pub expected: f64,
    /// The error as a standard normal deviate: the one that is as improbable as this error is under the model.
    pub surprise: f64,
    /// The standard deviation of the model's error, near the expected value.
    pub deviation: f64,
    /// Whether an update has taken it for the start of a new level.
    pub begins_a_level: bool,
}

impl OneStepError {
    /// The error at a `step`, or `None` if its value is missing or the model has no forecast for it.
    pub fn of(step: &Step) -> Option<Self> {
        let (forecast, actual) = (step.open_forecast()?, step.actual?);
        let transform = forecast.transform();
        let expected = transform.invert(forecast.centre())?;
        let deviation = transform.invert(forecast.centre() + forecast.variance().sqrt())? - expected;
        let error = Self { t: step.t, actual, expected, surprise: step.surprise()?, deviation, begins_a_level: false };
        (error.size() + deviation).is_finite().then_some(error)
    }

    /// The actual value minus the expected one.
    pub fn size(&self) -> f64 {
        self.actual - self.expected
    }
}
