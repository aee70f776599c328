//! The likelihood of a series without gaps, for several sets of coefficients at once.

use multiversion::multiversion;

use super::approximate_filter::ApproximateFilter;
use super::gram::Gram;
use super::lanes::{Lanes, LogSum};
use crate::estimate::orders::Orders;
use crate::forecast::kalman::{Chandrasekhar, advance};
use crate::model::autocovariances::Autocovariances;
use crate::model::real::{Real, add_scaled};

/// Once |L|² is below this, the gain's further changes move the likelihood by less than rounding does.
pub(super) const SETTLED: f64 = 1e-15;
/// Beyond this variance over σ², the recursion has lost too many digits to be trusted.
pub(super) const LARGEST_VARIANCE: f64 = 1e11;

/// Buffers that last from one evaluation to the next, so that none allocates.
pub(super) struct Kernel<const N: usize> {
    orders: Orders,
    /// The input: ar, ma, seasonal ar and seasonal ma.
    pub coefficients: Vec<Lanes<N>>,
    /// The output, factored: products of the standardised innovations of the design's columns.
    pub gram: Gram<Lanes<N>>,
    /// The output: Σ ln F_t; not finite where the coefficients cannot be evaluated.
    pub log_determinant: Lanes<N>,
    ar: Vec<Lanes<N>>,
    ma: Vec<Lanes<N>>,
    autocovariances: Autocovariances<Lanes<N>>,
    recursions: Chandrasekhar<Lanes<N>>,
    states: Vec<Lanes<N>>,
    innovations: Vec<Lanes<N>>,
    /// Without one, the likelihood is exact.
    pub approximate_filter: Option<ApproximateFilter<N>>,
}

/// Runs the kernel with the widest instructions that this processor has. NEON is always there on 64-bit ARM.
///
/// No path fuses a multiplication with an addition, so all give the same bits.
#[multiversion(targets("x86_64+avx2+avx512f", "x86_64+avx2"))]
pub(super) fn run_natively<const N: usize>(kernel: &mut Kernel<N>, rows: &[f64]) {
    kernel.run(rows);
}

impl<const N: usize> Kernel<N> {
    /// For a design with `width` numbers in a row.
    pub fn new(orders: Orders, width: usize) -> Self {
        let zeros = |count| vec![Lanes::ZERO; count];
        Self {
            orders,
            coefficients: zeros(orders.coefficients()),
            gram: Gram::zeros(width),
            log_determinant: Lanes::ZERO,
            ar: zeros(orders.state_length()),
            ma: zeros(orders.ma_degree() + 1),
            autocovariances: Autocovariances::new(),
            recursions: Chandrasekhar::new(),
            states: zeros(width * orders.state_length()),
            innovations: zeros(width),
            approximate_filter: None,
        }
    }

    /// Filters every column of the differenced `rows`.
    #[inline(always)]
    pub fn run(&mut self, rows: &[f64]) {
        self.restart();
        let length = self.ar.len();
        let recursions = &mut self.recursions;
        let start = Lanes(recursions.variance.0.map(|f| if f < LARGEST_VARIANCE { 0.0 } else { f64::NAN }));
        let mut log_determinant = LogSum::new();
        let (head, rest) = rows.split_at(
            self.approximate_filter
                .as_ref()
                .map_or(rows.len(), |approximate_filter| approximate_filter.start * self.gram.size),
        );
        let mut has_settled = false;
        for row in head.chunks_exact(self.innovations.len()) {
            for (column, &value) in row.iter().enumerate() {
                let state = &mut self.states[column * length..][..length];
                let value = Lanes::splat(value);
                self.innovations[column] = value - state[0];
                advance(state, &recursions.gain, self.innovations[column], &self.ar, value);
            }
            self.gram.add(&self.innovations, Lanes::ONE / recursions.variance);
            log_determinant.add(recursions.variance);
            has_settled = has_settled || recursions.has_settled(SETTLED);
            if !has_settled {
                recursions.step();
            }
        }
        self.log_determinant = start + log_determinant.total();
        if let Some(approximate_filter) = &mut self.approximate_filter {
            let of_tail = approximate_filter.run(&self.coefficients, rest, &self.states, &mut self.gram);
            self.log_determinant = self.log_determinant + of_tail;
        }
        self.gram.factor();
    }

    #[inline(always)]
    fn restart(&mut self) {
        let [ar, ma, seasonal_ar, seasonal_ma] = self.orders.split(&self.coefficients);
        multiply_factors(&mut self.ar, Lanes::splat(-1.0), ar, seasonal_ar, self.orders.period);
        multiply_factors(&mut self.ma, Lanes::ONE, ma, seasonal_ma, self.orders.period);
        let ar = &self.ar[..=self.orders.ar_degree()];
        self.recursions.restart(ar, self.autocovariances.compute(ar, &self.ma, self.ar.len()));
        self.states.fill(Lanes::ZERO);
        self.gram.entries.fill(Lanes::ZERO);
    }
}

/// (1 + `sign`·Σ aᵢBⁱ)(1 + `sign`·Σ bⱼBʲˢ).
#[inline(always)]
fn multiply_factors<R: Real>(product: &mut [R], sign: R, a: &[R], b: &[R], period: usize) {
    product.fill(R::ZERO);
    for j in 0..=b.len() {
        let outer = if j == 0 { R::ONE } else { sign * b[j - 1] };
        product[j * period] = product[j * period] + outer;
        add_scaled(&mut product[j * period + 1..], outer * sign, a);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_portable_path_gives_the_same_bits_as_the_native_one() {
        let orders = Orders::new([1, 0, 1], [1, 0, 1], 4);
        let rows: Vec<f64> = (0..2000).map(|t| f64::from(t * t).sin()).collect();
        let results = [Kernel::<8>::run, run_natively::<8>].map(|run| {
            let mut kernel = Kernel::new(orders, 2);
            kernel.approximate_filter = ApproximateFilter::new(orders, 2, 1000);
            for (index, coefficient) in kernel.coefficients.iter_mut().enumerate() {
                *coefficient = Lanes(std::array::from_fn(|lane| 0.9 * ((index * 8 + lane) as f64).cos()));
            }
            run(&mut kernel, &rows);
            (kernel.log_determinant.0, kernel.gram.pivot(1).0)
        });
        assert_eq!(results[0], results[1]);
    }

    #[test]
    fn a_tail_comes_near_to_the_exact_likelihood() {
        // By φ, θ, Φ and Θ: settled gains, a strong season, and MA roots near the circle and beyond it.
        let cases = [
            ([0.5, -0.3, 0.2, -0.4], 1e-3),
            ([0.9, -0.5, 0.999, -0.9], 0.5),
            ([0.1, -0.97, 0.1, -0.99], 2.0),
            ([0.1, -1.3, 0.1, -1.02], 2.0),
        ];
        let orders = Orders::new([1, 0, 1], [1, 0, 1], 12);
        let shocks: Vec<f64> = (0..1500).map(|t| f64::from(t * t).sin()).collect();
        for (coefficients, tolerance) in cases {
            let [phi, theta, seasonal_phi, seasonal_theta] = coefficients;
            let mut values = shocks.clone();
            for (lag, ar, ma) in [(1, phi, theta), (12, seasonal_phi, seasonal_theta)] {
                let input = values.clone();
                for t in lag..values.len() {
                    values[t] += ar * values[t - lag] + ma * input[t - lag];
                }
            }
            let [exact, rough] = [None, ApproximateFilter::new(orders, 1, 1001)].map(|approximate_filter| {
                let mut kernel = Kernel::<4> { approximate_filter, ..Kernel::new(orders, 1) };
                kernel.coefficients = coefficients.map(Lanes::splat).to_vec();
                kernel.run(&values[499..]);
                0.5 * (1001.0 * kernel.gram.pivot(0).0[0].ln() + kernel.log_determinant.0[0])
            });
            assert!(exact != rough && (exact - rough).abs() < tolerance, "{coefficients:?}: {exact} {rough}");
        }
    }
}
