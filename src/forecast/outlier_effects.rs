//! The effects of a model's outliers on a run of values.

use std::borrow::Cow;

use super::series::Series;
use crate::model::{Outlier, OutlierKind, Terms, faded, summed_effects};

#[derive(Default)]
pub(super) struct OutlierEffects {
    /// What the outliers add to the mean at each value; empty if they add nothing.
    effects: Vec<f64>,
    /// The sum of their shifts, by which all earlier values count as higher.
    pub shift: f64,
    /// What is left of their fading changes at the step after the last value.
    pub fading: f64,
    /// Whether the model has a level shift after the last value, which an update may still reach.
    pub has_later_shift: bool,
}

impl OutlierEffects {
    /// The effects on `series`. `fading` is what remains of earlier fading changes at its first step.
    pub fn new(terms: &Terms, series: &Series, fading: f64) -> Self {
        let end = series.start + series.values.len() as i64;
        let mut this = Self::default();
        let mut present = Vec::new();
        for outlier in &terms.outliers {
            this.has_later_shift |= outlier.kind == OutlierKind::Shift && outlier.t >= end;
            if outlier.index_in(series.values, series.start).is_none() {
                continue;
            }
            present.push(*outlier);
            match outlier.kind {
                OutlierKind::Shift => this.shift += outlier.size,
                OutlierKind::Fading => this.fading += outlier.size * terms.fading_rate.powf((end - outlier.t) as f64),
                OutlierKind::Spike | OutlierKind::Break | OutlierKind::Partial => {}
            }
        }
        if present.is_empty() && fading == 0.0 {
            return this;
        }
        this.effects = summed_effects(&present, terms.fading_rate, series.start, series.values.len());
        let mut left = fading;
        for effect in &mut this.effects {
            *effect += left;
            left = faded(left, terms.fading_rate);
        }
        this.fading += left;
        this
    }

    #[inline]
    pub fn at(&self, index: usize) -> f64 {
        self.effects.get(index).copied().unwrap_or_default()
    }
}

/// The index of the last structural break that applies to `series`.
pub(super) fn last_break(outliers: &[Outlier], series: &Series) -> Option<usize> {
    let breaks = outliers.iter().filter(|outlier| outlier.kind == OutlierKind::Break);
    breaks.filter_map(|outlier| outlier.index_in(series.values, series.start)).max()
}

/// `values`, which begin at `start`, with a gap in place of each total that covers only part of its step.
pub(super) fn without_partial_sums<'a>(
    outliers: &[Outlier],
    values: &'a [Option<f64>],
    start: i64,
) -> Cow<'a, [Option<f64>]> {
    let mut kept = Cow::Borrowed(values);
    for outlier in outliers.iter().filter(|outlier| outlier.kind == OutlierKind::Partial) {
        if let Some(index) = outlier.index_in(values, start) {
            kept.to_mut()[index] = None;
        }
    }
    kept
}
