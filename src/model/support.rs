//! The values that a series can take. They affect the reported forecasts, but never the filter.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Support {
    /// −∞ for no bound.
    pub low: f64,
    /// +∞ for no bound.
    pub high: f64,
    pub is_whole: bool,
    /// Whether quantiles are those of a skewed distribution with mass at 0, and not the Gaussian's.
    pub is_mostly_zeros: bool,
    /// A model of intermittent demand. If set, it replaces both that skewed distribution and the model's variance.
    pub intermittent: Option<Intermittent>,
    /// Whether no forecast lies below the last value, as for a running total.
    pub never_falls: bool,
}

/// Demand that comes in orders of random sizes, and that is often 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Intermittent {
    /// A shock's variance over the mean of its step.
    pub dispersion: f64,
    /// Every amount is a multiple of this. It is 0 for amounts of any size.
    pub unit: f64,
}

impl Intermittent {
    /// The variance of the shock at a step that has this `mean`. It is at least the variance of Poisson orders of one
    /// unit each.
    pub fn variance_at(self, mean: f64) -> f64 {
        self.dispersion.max(self.unit) * mean.max(0.0)
    }

    fn admitting(self, value: f64) -> Option<Self> {
        let units = value / self.unit;
        let unit = if (units - units.round()).abs() < 1e-6 { self.unit } else { 0.0 };
        (value >= 0.0).then_some(Self { unit, ..self })
    }
}

impl Support {
    pub const ANY: Self = Self {
        low: f64::NEG_INFINITY,
        high: f64::INFINITY,
        is_whole: false,
        is_mostly_zeros: false,
        intermittent: None,
        never_falls: false,
    };

    pub const ZERO: Self = Self { low: 0.0, high: 0.0, ..Self::ANY };

    pub fn is_bounded(self) -> bool {
        self.low.is_finite() || self.high.is_finite()
    }

    /// Whether its values have a skewed distribution with mass at 0.
    pub fn is_often_zero(self) -> bool {
        self.is_mostly_zeros || self.intermittent.is_some()
    }

    /// The nearest number within the bounds. `None` stands for +∞.
    pub fn clamp(self, value: Option<f64>) -> Option<f64> {
        match value {
            Some(value) if value < self.low => Some(self.low),
            Some(value) if value > self.high => Some(self.high),
            None if self.high.is_finite() => Some(self.high),
            other => other,
        }
    }

    /// This support with its bounds rounded inward to whole numbers, if the values are whole.
    pub fn attainable(self) -> Self {
        if self.is_whole { Self { low: self.low.ceil(), high: self.high.floor(), ..self } } else { self }
    }

    /// The nearest value that the series can take.
    pub fn nearest(self, value: Option<f64>) -> Option<f64> {
        // Adding 0 turns −0 into 0.
        self.attainable().clamp(if self.is_whole { value.map(|value| value.round() + 0.0) } else { value })
    }

    /// This support without any restriction that `value` contradicts.
    pub fn admitting(self, value: f64) -> Self {
        Self {
            low: if value < self.low { f64::NEG_INFINITY } else { self.low },
            high: if value > self.high { f64::INFINITY } else { self.high },
            is_whole: self.is_whole && value.fract() == 0.0,
            is_mostly_zeros: self.is_mostly_zeros && value >= 0.0,
            intermittent: self.intermittent.and_then(|demand| demand.admitting(value)),
            never_falls: self.never_falls,
        }
    }

    /// This support without any bound that `mean` lies beyond.
    pub fn with_room_for(self, mean: f64) -> Self {
        let Self { low, high, .. } = self.admitting(mean);
        Self { low, high, ..self }
    }

    /// The support of the values after `last_value`, which is their lower bound if the series never falls.
    pub fn after(self, last_value: Option<f64>) -> Self {
        match last_value.filter(|_| self.never_falls) {
            Some(last) => Self { low: last.min(self.high).max(self.low), ..self },
            None => self,
        }
    }

    /// The support of a sum of `count` values.
    pub fn of_total(self, count: usize) -> Self {
        Self { low: self.low * count as f64, high: self.high * count as f64, ..self }
    }
}
