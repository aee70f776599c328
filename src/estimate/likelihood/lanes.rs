//! Several numbers that go through the same arithmetic, which the compiler turns into SIMD instructions.

use std::ops::{Add, Div, Mul, Sub};

use crate::model::real::Real;

#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub(super) struct Lanes<const N: usize>(pub [f64; N]);

impl<const N: usize> Lanes<N> {
    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; N])
    }
}

/// A sum of logarithms, kept as a product for as long as that cannot overflow.
pub(super) struct LogSum<const N: usize> {
    sum: Lanes<N>,
    product: Lanes<N>,
}

impl<const N: usize> LogSum<N> {
    const LARGEST_PRODUCT: f64 = 1e100;

    #[inline(always)]
    pub fn new() -> Self {
        Self { sum: Lanes::ZERO, product: Lanes::ONE }
    }

    /// Adds ln `value`, for a value of about 1 or more.
    #[inline(always)]
    pub fn add(&mut self, value: Lanes<N>) {
        self.product = self.product * value;
        if !self.product.all(|product| product < Self::LARGEST_PRODUCT) {
            *self = Self { sum: self.total(), product: Lanes::ONE };
        }
    }

    /// The same so many `times`, by repeated squaring.
    #[inline(always)]
    pub fn add_times(&mut self, mut value: Lanes<N>, mut times: usize) {
        while times > 0 {
            if times % 2 == 1 {
                self.add(value);
            }
            value = value * value;
            times /= 2;
        }
    }

    #[inline(always)]
    pub fn total(&self) -> Lanes<N> {
        self.sum + Lanes(self.product.0.map(f64::ln))
    }
}

macro_rules! lane_by_lane {
    ($($operation:ident :: $method:ident),+) => {$(
        impl<const N: usize> $operation for Lanes<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..N {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                }
                self
            }
        }
    )+};
}
lane_by_lane!(Add::add, Sub::sub, Mul::mul, Div::div);

impl<const N: usize> Real for Lanes<N> {
    const ZERO: Self = Self([0.0; N]);
    const ONE: Self = Self([1.0; N]);

    #[inline(always)]
    fn all(self, test: impl Fn(f64) -> bool) -> bool {
        let mut passes = true;
        for lane in 0..N {
            passes &= test(self.0[lane]);
        }
        passes
    }

    /// An opaque statement that costs no instruction. Without it, loops are transposed with slow shuffles.
    #[inline(always)]
    fn end_iteration() {
        std::hint::black_box(());
    }
}
