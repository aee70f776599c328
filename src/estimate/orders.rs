//! A model's orders, (p, d, q)(P, D, Q) and the period s.

use std::fmt;
use std::ops::Range;

use crate::model::Column;

/// From this many values on, a level and the disturbances about it can be told apart.
pub(super) const FEWEST_FOR_TWO_SPEEDS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Orders {
    pub p: usize,
    pub d: usize,
    pub q: usize,
    pub seasonal_p: usize,
    pub seasonal_d: usize,
    pub seasonal_q: usize,
    /// 1 for none.
    pub period: usize,
}

impl Orders {
    pub fn new([p, d, q]: [usize; 3], [seasonal_p, seasonal_d, seasonal_q]: [usize; 3], period: usize) -> Self {
        Self { p, d, q, seasonal_p, seasonal_d, seasonal_q, period }
    }

    pub fn ordinary(self) -> [usize; 3] {
        [self.p, self.d, self.q]
    }

    pub fn seasonal(self) -> [usize; 3] {
        [self.seasonal_p, self.seasonal_d, self.seasonal_q]
    }

    /// Only the differences.
    pub fn without_arma(self) -> Self {
        Self { p: 0, q: 0, seasonal_p: 0, seasonal_q: 0, ..self }
    }

    /// The column of θ₀ under these differences, for a series that starts at `origin`.
    pub fn constant_from(self, origin: i64) -> Column {
        Column::Constant { d: self.d, seasonal_d: self.seasonal_d, period: self.period, origin }
    }

    pub fn coefficients(self) -> usize {
        self.p + self.q + self.seasonal_p + self.seasonal_q
    }

    /// d + sD.
    pub fn start_values(self) -> usize {
        self.d + self.period * self.seasonal_d
    }

    pub fn ar_degree(self) -> usize {
        self.p + self.period * self.seasonal_p
    }

    pub fn ma_degree(self) -> usize {
        self.q + self.period * self.seasonal_q
    }

    /// r + 1 for the differenced series.
    pub fn state_length(self) -> usize {
        self.ar_degree().max(self.ma_degree()) + 1
    }

    /// Where ar, ma, seasonal ar and seasonal ma lie in a list of all coefficients.
    pub fn ranges(self) -> [Range<usize>; 4] {
        let ar = 0..self.p;
        let ma = ar.end..ar.end + self.q;
        let seasonal_ar = ma.end..ma.end + self.seasonal_p;
        let seasonal_ma = seasonal_ar.end..seasonal_ar.end + self.seasonal_q;
        [ar, ma, seasonal_ar, seasonal_ma]
    }

    #[inline(always)]
    pub fn split<T>(self, all: &[T]) -> [&[T]; 4] {
        self.ranges().map(|range| &all[range])
    }
}

impl fmt::Display for Orders {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "ARIMA({},{},{})", self.p, self.d, self.q)?;
        match self.seasonal() {
            [0, 0, 0] => Ok(()),
            [p, d, q] => write!(out, "({p},{d},{q})[{}]", self.period),
        }
    }
}
