//! Outliers and level shifts. Each applies only to a series that has the very value at which it was found.

/// The share of a fading change that is left one step later, unless a model says otherwise (Chen and Liu 1993).
pub(crate) const USUAL_FADING_RATE: f64 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OutlierKind {
    /// An additive outlier, which affects one value.
    Spike,
    /// A level shift. It counts as −size before its time, so that the rest of the model describes the present.
    Shift,
    /// A temporary change: a jump that dies away geometrically.
    Fading,
    /// A structural break, before which all values are left out. It has no size.
    Break,
    /// A total over a step that the data only partly cover. It counts as missing, and has no size.
    Partial,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Outlier {
    pub t: i64,
    pub kind: OutlierKind,
    /// On the transformed scale.
    pub size: f64,
    /// The value at `t`, on the data's scale.
    pub value: f64,
}

impl OutlierKind {
    /// The name that replies use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Spike => "spike",
            Self::Shift => "shift",
            Self::Fading => "fading",
            Self::Break => "break",
            Self::Partial => "partial",
        }
    }
}

impl Outlier {
    /// The outlier's index in `values`, which begin at `start`; `None` unless the value there is the outlier's own.
    pub fn index_in(&self, values: &[Option<f64>], start: i64) -> Option<usize> {
        let index = usize::try_from(self.t.checked_sub(start)?).ok()?;
        (*values.get(index)? == Some(self.value)).then_some(index)
    }
}

/// The total effect of the `outliers` at each of `length` steps from `start`. All of them must lie within those steps.
pub(crate) fn summed_effects(outliers: &[Outlier], fading_rate: f64, start: i64, length: usize) -> Vec<f64> {
    let mut sums = vec![0.0; length];
    let mut jumps = vec![0.0; length];
    let mut shifts = vec![0.0; length];
    for outlier in outliers {
        let index = (outlier.t - start) as usize;
        match outlier.kind {
            OutlierKind::Spike => sums[index] += outlier.size,
            OutlierKind::Shift => shifts[index] += outlier.size,
            OutlierKind::Fading => jumps[index] += outlier.size,
            OutlierKind::Break | OutlierKind::Partial => {}
        }
    }
    let mut fading = 0.0;
    for (sum, jump) in sums.iter_mut().zip(jumps) {
        fading = faded(fading, fading_rate) + jump;
        *sum += fading;
    }
    let mut still_to_come = 0.0;
    for (sum, shift) in sums.iter_mut().zip(shifts).rev() {
        *sum -= still_to_come;
        still_to_come += shift;
    }
    sums
}

/// The effect of a fading change one step later. A tiny effect becomes 0, because subnormal floats are slow and might
/// never reach 0.
#[inline]
pub(crate) fn faded(effect: f64, rate: f64) -> f64 {
    if effect.abs() < 1e-290 { 0.0 } else { rate * effect }
}
