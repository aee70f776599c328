//! A forecast error on the transformed scale, as a mixture: with and without each kind of event, and under each
//! explanation of a surprise at the end of the history.

use crate::forecast::events::{AlternativeExplanation, Events};
use crate::forecast::tails::{Fractile, Tails};

/// A quantile is solved for until the relative error of its tail probability is below this.
const TOLERANCE: f64 = 1e-7;
const MOST_STEPS: usize = 80;

pub(in crate::forecast) struct Mixture {
    tails: Tails,
    /// The ordinary error by itself. `others` is empty unless there are events.
    ordinary: Component,
    others: Vec<Component>,
    /// The alternative explanation, if limits span both explanations and are not quantiles of the mixture.
    spanned: Option<AlternativeExplanation>,
}

#[derive(Clone, Copy)]
struct Component {
    weight: f64,
    offset: f64,
    standard_deviation: f64,
}

impl Mixture {
    /// The mixture for an ordinary error of this `variance`. Its median is 0, since intervals never move a point
    /// forecast.
    #[inline(always)]
    pub fn new(variance: f64, tails: Tails, events: &Events) -> Self {
        let ordinary = Component { weight: 1.0, offset: 0.0, standard_deviation: variance.sqrt() };
        let mut mixture = Self { tails, ordinary, others: Vec::new(), spanned: None };
        if !events.adds_no_variance() || events.other_reading.is_some() {
            mixture.add(events);
        }
        mixture
    }

    fn add(&mut self, events: &Events) {
        self.spanned = events.other_reading.filter(|other| other.spans_both);
        for kind in [events.lasting, events.passing].into_iter().filter(|kind| kind.variance() > 0.0) {
            self.split(kind.chance(), 0.0, (kind.variance() / kind.chance()).sqrt());
        }
        if let Some(other) = events.other_reading {
            self.split(other.probability, other.offset, 0.0);
            if !other.spans_both {
                let median = self.solve_quantile(Fractile::MEDIAN);
                for component in std::iter::once(&mut self.ordinary).chain(&mut self.others) {
                    component.offset -= median;
                }
            }
        }
    }

    /// Splits each component in two. The new one has the share `chance` of the weight, and gains an `offset` and an
    /// independent error with the standard deviation `spread`.
    fn split(&mut self, chance: f64, offset: f64, spread: f64) {
        let mut added = Vec::new();
        for own in std::iter::once(&mut self.ordinary).chain(&mut self.others) {
            let standard_deviation = own.standard_deviation.hypot(spread);
            added.push(Component { weight: own.weight * chance, offset: own.offset + offset, standard_deviation });
            own.weight *= 1.0 - chance;
        }
        self.others.extend(added);
    }

    fn components(&self) -> impl Iterator<Item = &Component> {
        std::iter::once(&self.ordinary).chain(&self.others)
    }

    /// The centre of the ordinary errors under the chosen explanation.
    pub fn centre(&self) -> f64 {
        self.ordinary.offset
    }

    pub fn chance_above(&self, error: f64) -> f64 {
        self.chance_beyond(error, 1.0)
    }

    /// The chance of an error beyond this one, upward if `side` is 1 and downward if it is −1.
    fn chance_beyond(&self, error: f64, side: f64) -> f64 {
        let mut chance = 0.0;
        for own in self.components() {
            let distance = side * (error - own.offset);
            let is_spread = own.standard_deviation > 0.0;
            let beyond = if is_spread {
                self.tails.chance_above(distance / own.standard_deviation)
            } else {
                f64::from(distance < 0.0)
            };
            chance += own.weight * beyond;
        }
        chance
    }

    #[inline(always)]
    pub fn quantile(&self, at: Fractile) -> f64 {
        let plain = at.deviate * self.ordinary.standard_deviation;
        if self.others.is_empty() || at.deviate == 0.0 {
            return plain;
        }
        let Some(other) = self.spanned else { return self.solve_quantile(at) };
        let is_reached = other.probability > at.tail && other.offset * at.deviate > 0.0;
        if is_reached { other.offset + plain } else { plain }
    }

    /// Finds a quantile by Newton's method on the log of the tail probability, bracketed by the components' own
    /// quantiles.
    fn solve_quantile(&self, at: Fractile) -> f64 {
        let side = 1_f64.copysign(at.deviate);
        // A component without variance makes the distribution function jump, perhaps past the wanted probability.
        for own in self.components().filter(|own| own.standard_deviation == 0.0) {
            let beyond = self.chance_beyond(own.offset, side);
            if beyond <= at.tail && at.tail <= 1.0 - self.chance_beyond(own.offset, -side) {
                return own.offset;
            }
        }
        let quantile_of = |own: &Component| own.offset + at.deviate * own.standard_deviation;
        let mut low = self.components().map(quantile_of).fold(f64::INFINITY, f64::min);
        let mut high = self.components().map(quantile_of).fold(f64::NEG_INFINITY, f64::max);
        let density = self.tails.density();
        let mut error = quantile_of(&self.ordinary);
        for _ in 0..MOST_STEPS {
            let beyond = self.chance_beyond(error, side);
            let excess = (beyond / at.tail).ln();
            if excess.abs() < TOLERANCE {
                break;
            }
            *(if excess * side > 0.0 { &mut low } else { &mut high }) = error;
            let mut slope = 0.0;
            for own in self.components().filter(|own| own.standard_deviation > 0.0) {
                slope += own.weight * density((error - own.offset) / own.standard_deviation) / own.standard_deviation;
            }
            let next = error + side * excess * beyond / slope;
            error = if low < next && next < high { next } else { (low + high) / 2.0 };
        }
        error
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::forecast::events::RandomEvents;

    fn quantile(variance: f64, events: Events, probability: f64) -> f64 {
        Mixture::new(variance, Tails::GAUSSIAN, &events).quantile(Tails::GAUSSIAN.fractile(probability))
    }

    #[test]
    fn a_price_without_noise_has_a_band_once_a_change_is_likelier_than_the_tails() {
        // With the chance 1/2 of a change, the 97.5% quantile is that change's own 95% quantile.
        let expected = 2_f64.ln();
        let changes = |expected| Events { lasting: RandomEvents { expected, mean_square: 9.0 }, ..Events::default() };
        let spread = (9.0 * expected / 0.5).sqrt();
        assert!((quantile(0.0, changes(expected), 0.975) - 1.644_853_627 * spread).abs() < 1e-5);
        assert!((quantile(0.0, changes(expected), 0.025) + 1.644_853_627 * spread).abs() < 1e-5);
        assert_eq!(quantile(0.0, changes(0.04), 0.975), 0.0);
    }

    #[test]
    fn the_other_reading_holds_the_tail_and_leaves_the_median() {
        let events = Events { other_reading: Some(AlternativeExplanation::new(0.2, 100.0)), ..Events::default() };
        // The mixture's median is the first reading's 62.5% quantile, and its 90% quantile the other's median.
        assert!((quantile(1.0, events, 0.9) - (100.0 - 0.318_639_364)).abs() < 1e-5);
        assert_eq!(quantile(1.0, events, 0.5), 0.0);
        assert!((Mixture::new(1.0, Tails::GAUSSIAN, &events).chance_above(0.0) - 0.5).abs() < 1e-6);
    }
}
