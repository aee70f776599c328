//! Demand as a Poisson number of orders, each of a geometric number of units (Pólya 1930; Galliher and others 1959).
//!
//! Its probability of no demand hardly depends on the unit, and a sum of such demands has the same kind of
//! distribution.

use std::f64::consts::SQRT_2;

use rand_distr::{Distribution, Gamma, Poisson, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use statrs::function::erf::{erfc, erfc_inv};

/// The variance over the mean is at most this many units. A finer unit is coarsened to about 2% of the mean order.
const MOST_UNITS: f64 = 100.0;
/// From this many expected orders on, the square root of the demand is treated as Gaussian.
const MANY_ORDERS: f64 = 100.0;
/// With fewer orders than that, the probability of more than this many units is below 1e-12.
const LONGEST_SUM: u32 = 15_000;

#[derive(Clone, Copy, Debug)]
pub(in crate::forecast) struct GeometricPoisson {
    unit: f64,
    /// The expected number of orders.
    orders: f64,
    /// The chance that an order has one more unit.
    more: f64,
}

impl GeometricPoisson {
    /// The distribution with this `mean` and `variance`, in multiples of `unit`, which may be 0. A variance below the
    /// Poisson's is raised to it.
    pub fn new(mean: f64, variance: f64, unit: f64) -> Self {
        let dispersion = variance / mean;
        if mean <= 0.0 || !dispersion.is_normal() {
            return Self { unit: 1.0, orders: 0.0, more: 0.0 };
        }
        let finest = dispersion / MOST_UNITS;
        let unit = if (finest / unit).is_finite() { unit * (finest / unit).ceil().max(1.0) } else { finest };
        // In units, variance/mean = (1 + more)/(1 − more).
        let more = ((dispersion - unit) / (dispersion + unit)).max(0.0);
        Self { unit, orders: mean / unit * (1.0 - more), more }
    }

    pub fn unit(self) -> f64 {
        self.unit
    }

    pub fn quantile(self, probability: f64) -> f64 {
        if self.orders >= MANY_ORDERS {
            return self.at_deviate(-SQRT_2 * erfc_inv(2.0 * probability));
        }
        let (mut units, mut total) = (0.0, 0.0);
        for chance in self.probabilities() {
            total += chance;
            if total >= probability.min(1.0 - 1e-12) {
                break;
            }
            units += 1.0;
        }
        units * self.unit
    }

    pub fn chance_above(self, value: f64) -> f64 {
        // An amount that rounding has left just short of a multiple of the unit is that multiple.
        let units = (value / self.unit + 1e-9).floor();
        if units < 0.0 {
            return 1.0;
        }
        if self.orders >= MANY_ORDERS {
            let (centre, spread) = self.square_root_moments();
            return erfc(((units + 0.5).sqrt() - centre) / spread / SQRT_2) / 2.0;
        }
        (1.0 - self.probabilities().take((units as usize).saturating_add(1)).sum::<f64>()).max(0.0)
    }

    /// The likeliest amount.
    pub fn mode(self) -> f64 {
        if self.orders >= MANY_ORDERS {
            let (centre, spread) = self.square_root_moments();
            return self.at_deviate(-spread / centre);
        }
        let (mut likeliest, mut highest) = (0.0, 0.0);
        for (units, chance) in (0..=self.mean_units() as u32).zip(self.probabilities()) {
            if chance > highest {
                (likeliest, highest) = (f64::from(units), chance);
            }
        }
        likeliest * self.unit
    }

    pub fn draw(self, random: &mut Xoshiro256PlusPlus) -> f64 {
        if self.orders >= MANY_ORDERS {
            return self.at_deviate(StandardNormal.sample(random));
        }
        let orders = Poisson::new(self.orders).map_or(0.0, |orders| orders.sample(random));
        // The units beyond each order's first are negative binomial, which is Poisson about a gamma.
        let rate = Gamma::new(orders, self.more / (1.0 - self.more)).map_or(0.0, |rate| rate.sample(random));
        (orders + Poisson::new(rate).map_or(0.0, |further| further.sample(random))) * self.unit
    }

    /// About how many operations a quantile takes.
    pub fn cost(self) -> usize {
        10 * ((self.orders.min(MANY_ORDERS) + 5.0) / (1.0 - self.more)) as usize
    }

    fn mean_units(self) -> f64 {
        self.orders / (1.0 - self.more)
    }

    /// The mean and the standard deviation of the square root of the units, for many orders.
    fn square_root_moments(self) -> (f64, f64) {
        let variance = (1.0 + self.more) / (1.0 - self.more) / 4.0;
        ((self.mean_units() - variance).sqrt(), variance.sqrt())
    }

    fn at_deviate(self, deviate: f64) -> f64 {
        let (centre, spread) = self.square_root_moments();
        (centre + spread * deviate).max(0.0).powi(2).round() * self.unit
    }

    /// The probabilities of 0, 1, 2, … units, by the recursion of Evans (1953).
    fn probabilities(self) -> impl Iterator<Item = f64> {
        let Self { orders, more, .. } = self;
        let (mut before, mut chance) = (0.0, (-orders).exp());
        (0..LONGEST_SUM).map(f64::from).map(move |n| {
            let next =
                ((2.0 * more * n + orders * (1.0 - more)) * chance - more * more * (n - 1.0) * before) / (n + 1.0);
            (before, chance) = (chance, next.max(0.0));
            before
        })
    }
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::rand_core::SeedableRng;

    use super::*;

    #[test]
    fn its_chances_are_those_of_the_orders_that_make_each_amount() {
        // One order is expected, and half of all orders have one more unit.
        // Two units are one order of two, or two of one.
        let demand = GeometricPoisson::new(2.0, 6.0, 1.0);
        let none = (-1_f64).exp();
        for (got, expected) in demand.probabilities().zip([none, none / 2.0, none / 4.0 + none / 8.0]) {
            assert!((got - expected).abs() < 1e-15);
        }
    }

    #[test]
    fn without_more_variance_than_mean_it_is_poisson() {
        // scipy's poisson.ppf, for the means 3 and 400
        let quantiles = |mean: f64| [0.5, 0.9, 0.975].map(|p| GeometricPoisson::new(mean, 1.0, 1.0).quantile(p));
        assert_eq!([quantiles(3.0), quantiles(400.0)], [[3.0, 5.0, 7.0], [400.0, 426.0, 440.0]]);
    }

    #[test]
    fn draws_agree_with_the_quantiles_in_packs_and_in_any_amount() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for (mean, variance, unit) in [(8.0, 400.0, 12.0), (0.3, 0.5, 0.0), (5e4, 9e6, 1.0)] {
            let demand = GeometricPoisson::new(mean, variance, unit);
            let draws: Vec<f64> = (0..50_000).map(|_| demand.draw(&mut random)).collect();
            assert!((draws.iter().sum::<f64>() / 50_000.0 / mean - 1.0).abs() < 0.04);
            let quantile = demand.quantile(0.9);
            let above = draws.iter().filter(|&&draw| draw > quantile).count() as f64 / 50_000.0;
            assert!(above < 0.105 && (above - demand.chance_above(quantile)).abs() < 0.005, "{mean}");
        }
    }
}
