//! How much the data say for an effect, and how far it is shrunk: the one rule of empirical Bayes that a search uses.
//!
//! An effect has k coefficients, which are drawn about 0 with a variance that is estimated from the effect itself. If
//! they explain χ² times the noise variance, their posterior means are 1 − k/χ² of their estimates (James and Stein
//! 1961), and the marginal −2 ln L falls by χ² − k − k·ln(χ²/k).

/// Twice the log of the Bayes factors 20 and 3, from which Kass and Raftery (1995) call evidence strong and positive.
const STRONG_EVIDENCE: f64 = 6.0;
const POSITIVE_EVIDENCE: f64 = 2.0;
/// Real shocks have heavy tails. An effect that a few of them could make needs this much more than strong evidence,
/// which brings it to the 10 that Kass and Raftery call very strong.
pub(super) const FOR_HEAVY_TAILS: f64 = 4.0;
/// Fewer repeats than this are often a coincidence of a few events.
pub(super) const FEWEST_CYCLES: usize = 4;
/// A variance that is measured on few values is pooled with the usual one, which counts for so many of them. That
/// gives the errors the tails of Student's t on four degrees of freedom (Lange, Little and Taylor 1989).
pub(super) const PRIOR_DEGREES_OF_FREEDOM: f64 = 4.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Evidence {
    pub chi_square: f64,
    pub degrees_of_freedom: f64,
}

impl Evidence {
    /// For one coefficient.
    pub fn single(chi_square: f64) -> Self {
        Self { chi_square, degrees_of_freedom: 1.0 }
    }

    /// The factor on the least-squares estimates.
    pub fn shrinkage(self) -> f64 {
        if self.chi_square > self.degrees_of_freedom { 1.0 - self.degrees_of_freedom / self.chi_square } else { 0.0 }
    }

    /// The part of χ² that pays for estimating the coefficients.
    pub fn cost(self) -> f64 {
        let k = self.degrees_of_freedom;
        if self.chi_square > k { k + k * (self.chi_square / k).ln() } else { self.chi_square }
    }

    /// The fall in the marginal −2 ln L.
    pub fn gain(self) -> f64 {
        self.chi_square - self.cost()
    }
}

/// The gain that an unnamed effect needs, if it is the best of so many `candidates` (Chen and Chen 2008). Beyond paying
/// for that choice, it needs strong evidence.
pub(super) fn penalty(candidates: usize) -> f64 {
    2.0 * (candidates.max(1) as f64).ln() + STRONG_EVIDENCE
}

/// The same for an effect that the request or the period leads one to expect. Positive evidence is enough for it.
pub(super) fn penalty_if_expected(candidates: usize) -> f64 {
    2.0 * (candidates.max(1) as f64).ln() + POSITIVE_EVIDENCE
}

/// The variance that a sum of `squares` shows, pooled with the `usual` one.
pub(super) fn pooled_variance(usual: f64, squares: f64, degrees_of_freedom: f64) -> f64 {
    (PRIOR_DEGREES_OF_FREEDOM * usual + squares) / (PRIOR_DEGREES_OF_FREEDOM + degrees_of_freedom)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gain_and_the_shrinkage_are_those_of_the_best_gaussian_prior() {
        // Three estimates of variance 1, and a search over the prior's variance.
        let squares = 2.0_f64.powi(2) + 3.0_f64.powi(2) + 1.0;
        let negative_log_likelihood = |prior: f64| 3.0 * (1.0 + prior).ln() + squares / (1.0 + prior);
        let priors = (0..100_000).map(|step| f64::from(step) / 10_000.0);
        let best = priors.min_by(|&a, &b| negative_log_likelihood(a).total_cmp(&negative_log_likelihood(b))).unwrap();
        let evidence = Evidence { chi_square: squares, degrees_of_freedom: 3.0 };
        assert!((evidence.gain() - (negative_log_likelihood(0.0) - negative_log_likelihood(best))).abs() < 1e-6);
        assert!((evidence.shrinkage() - best / (1.0 + best)).abs() < 1e-4);
    }

    #[test]
    fn what_chance_explains_earns_nothing() {
        let evidence = Evidence { chi_square: 9.0, degrees_of_freedom: 11.0 };
        assert_eq!([evidence.gain(), evidence.shrinkage()], [0.0, 0.0]);
    }
}
