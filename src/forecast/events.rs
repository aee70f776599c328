//! What forecast errors allow for besides ordinary shocks: outliers and level shifts that may recur, and a surprise at
//! the end of the history that may or may not last.

use std::ops::Range;

use rand_distr::{Distribution, StandardNormal, StandardUniform};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Events that come at random, and are as likely to be upward as downward (a compound Poisson process).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RandomEvents {
    /// The number that is expected in one step, or within one forecast.
    pub expected: f64,
    /// The mean square of one event's size, on the transformed scale.
    pub mean_square: f64,
}

/// The alternative explanation of a surprise at the end of a history: that it lasts, if the model takes it to be
/// temporary, or the reverse.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AlternativeExplanation {
    pub probability: f64,
    /// How far it would move every lead, on the transformed scale.
    pub offset: f64,
    /// Whether a limit is the outer of the two explanations' own limits, as in a state saved before version 4.
    /// Otherwise it is a quantile of their mixture.
    pub spans_both: bool,
}

/// The events of one step, or those that affect one lead or one total.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Events {
    /// Level shifts.
    pub lasting: RandomEvents,
    /// Temporary events: spikes, and each step of an episode or of a fading change.
    pub passing: RandomEvents,
    pub other_reading: Option<AlternativeExplanation>,
}

impl AlternativeExplanation {
    /// The cap on the alternative's probability. The chosen explanation stays the likelier, so the median lies within
    /// it.
    const LARGEST_PROBABILITY: f64 = 0.4;

    pub fn new(probability: f64, offset: f64) -> Self {
        Self { probability: probability.min(Self::LARGEST_PROBABILITY), offset, spans_both: false }
    }
}

impl RandomEvents {
    pub(super) fn variance(self) -> f64 {
        self.expected * self.mean_square
    }

    /// The probability of at least one event.
    pub(super) fn chance(self) -> f64 {
        -(-self.expected).exp_m1()
    }

    /// Draws the sum of the events, before the factor for heavy tails. It consumes random numbers whether or not an
    /// event occurs.
    fn draw(self, random: &mut Xoshiro256PlusPlus) -> f64 {
        let (uniform, size): (f64, f64) = (StandardUniform.sample(random), StandardNormal.sample(random));
        if uniform < self.chance() { size * (self.variance() / self.chance()).sqrt() } else { 0.0 }
    }
}

impl Events {
    /// Whether future events add no variance.
    pub(super) fn adds_no_variance(&self) -> bool {
        self.variance() == 0.0
    }

    /// Whether the errors are a mixture over two explanations of the last surprise.
    pub(super) fn has_two_explanations(&self) -> bool {
        self.other_reading.is_some_and(|other| !other.spans_both)
    }

    /// What the events that may come add to the errors' variance.
    pub(super) fn variance(&self) -> f64 {
        self.lasting.variance() + self.passing.variance()
    }

    /// Converts the events of one step to those that affect the value `steps` ahead.
    pub(super) fn at_lead(self, steps: usize) -> Self {
        Self { lasting: RandomEvents { expected: self.lasting.expected * steps as f64, ..self.lasting }, ..self }
    }

    /// Converts the events of one step to those that affect the total of a `run` of leads, counted from 0.
    pub(super) fn in_total(self, run: &Range<usize>) -> Self {
        let (earlier, steps) = (run.start as f64, run.len() as f64);
        let Self { lasting, passing, other_reading } = self;
        // A shift counts once for each step of the run that follows it. This is the mean square of those counts.
        let within = steps * (steps + 1.0) * (2.0 * steps + 1.0) / 6.0;
        let weight = (earlier * steps * steps + within) / (earlier + steps);
        Self {
            lasting: RandomEvents {
                expected: lasting.expected * (earlier + steps),
                mean_square: lasting.mean_square * weight,
            },
            passing: RandomEvents { expected: passing.expected * steps, ..passing },
            other_reading: other_reading.map(|other| AlternativeExplanation { offset: other.offset * steps, ..other }),
        }
    }

    /// Draws future events, multiplies them by `factor`, and adds them to a path's `errors`.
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
