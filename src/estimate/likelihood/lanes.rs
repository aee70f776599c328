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

    #[inline(always)]
    pub fn ln(self) -> Self {
        Self(self.0.map(f64::ln))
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
    fn end_turn() {
        std::hint::black_box(());
    }
}
