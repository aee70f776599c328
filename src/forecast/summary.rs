//! What a reply says about each lead: a point forecast, a standard error and intervals.

use super::distribution::{Distribution, Forecast, Level};
use crate::model::{Point, Transform};

/// A distribution in a few numbers on the data's scale. `None` is unbounded.
#[derive(Clone)]
pub(crate) struct Summary {
    pub value: Option<f64>,
    pub standard_error: Option<f64>,
    /// One for each level.
    pub bands: Vec<Band>,
    /// Under a transform: the forecast on that scale.
    pub transformed: Option<Transformed>,
}

/// The limits of a central interval. `None` is unbounded.
#[derive(Clone, Copy, Default)]
pub(crate) struct Band {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

#[derive(Clone, Copy)]
pub(crate) struct Transformed {
    pub value: f64,
    pub standard_error: f64,
}

impl Distribution {
    pub(crate) fn summary(&self, point: Point, levels: &[Level]) -> Summary {
        let mut bands = Vec::with_capacity(levels.len());
        for &level in levels {
            let (lower, upper) = self.limits_at(level);
            bands.push(Band { lower, upper });
        }
        let transformed = match self.transform {
            Transform::None => None,
            _ => Some(Transformed { value: self.centre, standard_error: self.variance.sqrt() }),
        };
        Summary { value: self.value(point), standard_error: self.standard_error(), bands, transformed }
    }
}

impl Forecast {
    pub(crate) fn summaries(&self, point: Point, percents: &[f64]) -> Vec<Summary> {
        let levels = Level::all(percents, self.errors.tails());
        self.leads().iter().map(|lead| lead.summary(point, &levels)).collect()
    }
}
