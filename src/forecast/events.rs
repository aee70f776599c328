//! What a forecast's errors allow for beside ordinary shocks: events that may come again, and a surprise that is still open.

use std::ops::Range;

use rand_distr::{Distribution, StandardNormal, StandardUniform};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Events that come at random, and are as likely to be upward as downward (a compound Poisson process).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RandomEvents {
    /// The number that is expected in one step, or within one forecast.
    pub expected: f64,
    /// Of one event's size, on the transformed scale.
    pub mean_square: f64,
}

/// The other reading of a surprise at the end of a history: that it lasts, or that it does not.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OtherReading {
    pub probability: f64,
    /// How far it would move every lead, on the transformed scale.
    pub offset: f64,
    /// Whether a limit reaches over both readings' own limits, as it does for a state from before version 4. Otherwise
    /// it is a quantile of their mixture.
    pub spans_both: bool,
}

/// Of one step, or as they bear on one lead or one total.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Events {
    /// Level shifts.
    pub lasting: RandomEvents,
    /// Spikes, and the steps of episodes and of fading changes.
    pub passing: RandomEvents,
    pub other_reading: Option<OtherReading>,
}

impl OtherReading {
    /// The reading that was chosen stays the likelier by this much, so that the median lies within it.
    const LIKELIEST: f64 = 0.4;

    pub fn new(probability: f64, offset: f64) -> Self {
        Self { probability: probability.min(Self::LIKELIEST), offset, spans_both: false }
    }
}

impl RandomEvents {
    pub(super) fn variance(self) -> f64 {
        self.expected * self.mean_square
    }

    /// The chance of at least one.
    pub(super) fn chance(self) -> f64 {
        -(-self.expected).exp_m1()
    }

    /// Their sum, in units of the ordinary shocks' tails. It always takes as many random numbers.
    fn draw(self, random: &mut Xoshiro256PlusPlus) -> f64 {
        let (uniform, size): (f64, f64) = (StandardUniform.sample(random), StandardNormal.sample(random));
        if uniform < self.chance() { size * (self.variance() / self.chance()).sqrt() } else { 0.0 }
    }
}

impl Events {
    /// Whether none is expected to come.
    pub(super) fn none_recur(&self) -> bool {
        self.variance() == 0.0
    }

    /// Whether the errors are a mixture of two readings.
    pub(super) fn has_two_readings(&self) -> bool {
        self.other_reading.is_some_and(|other| !other.spans_both)
    }

    /// What the events that may come add to the errors' variance.
    pub(super) fn variance(&self) -> f64 {
        self.lasting.variance() + self.passing.variance()
    }

    /// From one step to the value so many `steps` ahead.
    pub(super) fn at_lead(self, steps: usize) -> Self {
        Self { lasting: RandomEvents { expected: self.lasting.expected * steps as f64, ..self.lasting }, ..self }
    }

    /// From one step to the total of this `run` of leads, which are counted from 0.
    pub(super) fn in_total(self, run: &Range<usize>) -> Self {
        let (earlier, steps) = (run.start as f64, run.len() as f64);
        let Self { lasting, passing, other_reading } = self;
        // A shift counts once for each step of the run that follows it. This is the mean of the squares of those counts.
        let within = steps * (steps + 1.0) * (2.0 * steps + 1.0) / 6.0;
        let weight = (earlier * steps * steps + within) / (earlier + steps);
        Self {
            lasting: RandomEvents {
                expected: lasting.expected * (earlier + steps),
                mean_square: lasting.mean_square * weight,
            },
            passing: RandomEvents { expected: passing.expected * steps, ..passing },
            other_reading: other_reading.map(|other| OtherReading { offset: other.offset * steps, ..other }),
        }
    }

    /// Adds one draw of those that may come, times `factor`, to a path's `errors`.
    pub(super) fn add_draw(&self, errors: &mut [f64], factor: f64, random: &mut Xoshiro256PlusPlus) {
        let mut level = 0.0;
        for error in errors {
            level += self.lasting.draw(random);
            *error += factor * (level + self.passing.draw(random));
        }
    }

    /// Whether the numbers could have come from an estimation.
    pub(super) fn is_consistent(&self) -> bool {
        let is_sound = |events: RandomEvents| {
            (0.0..=1.0).contains(&events.expected) && (0.0..f64::INFINITY).contains(&events.mean_square)
        };
        is_sound(self.lasting)
            && is_sound(self.passing)
            && self.other_reading.is_none_or(|other| (0.0..=1.0).contains(&other.probability))
    }
}
