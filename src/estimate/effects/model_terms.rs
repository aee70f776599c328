//! From the selected proposals to a model's terms: shrunk, in the series' units, and rounded so that they can be read.

use super::precision::Pattern;
use super::proposal::{Selected, Term};
use crate::estimate::descriptive::median;
use crate::estimate::regression_effects::RegressionEffects;
use crate::estimate::regressor_term::{RegressorTerm, Shape};
use crate::estimate::sample::Sample;
use crate::forecast::Series;
use crate::model::real::{add_scaled, max_abs};
use crate::model::{
    CalendarEffects, Column, DateEffect, Effect, Outlier, OutlierKind, Restart, Transform, WeekProfile, rounded,
};

/// Calendar effects keep so many digits of their largest number, which is far below any noise.
const DIGITS: f64 = 5.0;

impl Selected {
    /// The size that a forecast should use. An outlier is only set aside, so all of it is taken out.
    fn shrunk_size(&self) -> f64 {
        match self.proposal.term {
            Term::Outlier { .. } | Term::Run { .. } | Term::SlopeChange { .. } => self.size,
            // Its scales have been shrunk one by one, and by the recent weeks.
            Term::Profile(_) => 1.0,
            _ => self.size * self.evidence.shrinkage(),
        }
    }
}

/// Adds the `selected` outliers and terms in t of a `sample` from `series` to `effects`. Their sizes are in this `unit`.
pub(super) fn add_terms_in_t(
    effects: &mut RegressionEffects,
    selected: &[Selected],
    unit: f64,
    sample: &Sample,
    series: &Series,
) {
    for one in selected {
        let size = unit * one.shrunk_size();
        match &one.proposal.term {
            &Term::Outlier { index, pattern } => {
                let kind = match pattern {
                    Pattern::Shift => OutlierKind::Shift,
                    Pattern::Fading(rate) => {
                        effects.fading_rate = rate;
                        OutlierKind::Fading
                    }
                    Pattern::Spike | Pattern::Ramp => OutlierKind::Spike,
                };
                let t = sample.start + index as i64;
                let value = series.values[(t - series.start) as usize].unwrap_or_default();
                effects.outliers.push(Outlier { t, kind, size, value });
            }
            &Term::SlopeChange { index } => {
                let column = Column::SlopeChange { t: sample.start + index as i64 };
                effects.in_t.push(Effect { column, coefficient: size });
            }
            Term::Harmonics { waves, .. } => {
                for wave in waves {
                    let [cosine, sine] = Column::waves(wave.period);
                    effects.in_t.push(Effect { column: cosine, coefficient: size * wave.cos });
                    effects.in_t.push(Effect { column: sine, coefficient: size * wave.sin });
                }
            }
            _ => {}
        }
    }
    effects.outliers.sort_by_key(|outlier| outlier.t);
}

/// The terms of the `sample`'s `fixed` regressors, and the `selected` ones.
pub(super) fn regressor_terms(sample: &Sample, fixed: &[Column], selected: &[Selected]) -> Vec<RegressorTerm> {
    let mut terms = Vec::new();
    for (column, term) in sample.regressor_columns().iter().zip(&sample.regressor_terms) {
        if fixed.contains(column) {
            terms.push(term.clone());
        }
    }
    for one in selected {
        let Term::Regressor(term) = &one.proposal.term else { continue };
        // A term that changes a slope needs a slope to change.
        let straight = RegressorTerm::straight(&term.name);
        if !matches!(term.shape, Shape::Lag { .. }) && !terms.contains(&straight) {
            terms.push(straight);
        }
        if !terms.contains(term) {
            terms.push(term.clone());
        }
    }
    terms
}

/// The values of a `sample` from `series`, less the whole effects of the `selected` terms of its regressors.
pub(super) fn less_regressors(sample: &Sample, series: &Series, selected: &[Selected], unit: f64) -> Vec<f64> {
    let (mut terms, mut effects) = (Vec::new(), Vec::new());
    for one in selected {
        if let Term::Regressor(term) = &one.proposal.term {
            effects.push(Effect { column: Column::Regressor(terms.len()), coefficient: unit * one.size });
            terms.push(term.clone());
        }
    }
    sample.clone().with_terms(series, terms).less(&effects)
}

/// Adds the `selected` calendar terms to `calendar`.
pub(super) fn add_calendar_terms(calendar: &mut CalendarEffects, selected: &[Selected], unit: f64) {
    let mut holiday_shape = [1.0; 7];
    for one in selected {
        let size = unit * one.shrunk_size();
        match &one.proposal.term {
            Term::Dates(effects) => {
                for effect in effects {
                    calendar.add_date(effect, size);
                }
            }
            Term::HolidayShape(restfulness) => add_scaled(&mut holiday_shape, -one.shrunk_size(), restfulness),
            Term::Profile(WeekProfile(shape)) => {
                calendar.profile = Some(WeekProfile(shape.iter().map(|value| size * value).collect()));
            }
            &Term::Restart(restart) => calendar.restart = Some(Restart { size, ..restart }),
            _ => {}
        }
    }
    if holiday_shape != [1.0; 7] && calendar.dates.iter().any(DateEffect::is_holiday) {
        calendar.holiday_shape = Some(WeekProfile(holiday_shape.map(|factor| factor.clamp(0.0, 1.0)).to_vec()));
    }
}

/// Rounds the `calendar`, and says what each date does at the level of the `sample`'s last so many `steps`.
pub(in crate::estimate) fn make_readable(calendar: &mut CalendarEffects, sample: &Sample, steps: usize) {
    for profile in [&mut calendar.profile, &mut calendar.holiday_shape].into_iter().flatten() {
        round(&mut profile.0);
    }
    let recent = sample.values.iter().zip(&sample.observed).rev().filter(|(_, is_observed)| **is_observed);
    let level = median(recent.take(steps).map(|(value, _)| *value).collect());
    let is_positive = sample.transform != Transform::None || sample.values.iter().all(|&value| value >= 0.0);
    for effect in &mut calendar.dates {
        round(std::slice::from_mut(&mut effect.size));
        effect.change = change(level, effect.size, sample.transform, is_positive);
    }
    calendar.dates.retain(|effect| effect.size != 0.0);
    calendar.dates.sort_by(|a, b| b.size.abs().total_cmp(&a.size.abs()));
}

fn round(values: &mut [f64]) {
    let scale = 10_f64.powf(DIGITS - max_abs(values).log10().ceil());
    for value in values.iter_mut().filter(|_| scale.is_normal()) {
        // Adding 0 turns −0 into 0.
        *value = (*value * scale).round() / scale + 0.0;
    }
}

/// Such as "-62%"; or in the series' own units, such as "+4.5", if that has no level to take a share of.
fn change(level: f64, size: f64, transform: Transform, is_positive: bool) -> Option<String> {
    let usual = transform.invert(level)?;
    let difference = transform.invert(level + size)? - usual;
    let sign = if difference < 0.0 { "-" } else { "+" };
    if !is_positive || usual <= 0.0 {
        return Some(format!("{sign}{}", rounded(difference.abs())));
    }
    let percent = 100.0 * (difference / usual).max(-1.0).abs();
    Some(format!("{sign}{percent:.*}%", usize::from(percent < 9.95)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_is_a_share_of_a_positive_level_and_else_an_amount() {
        assert_eq!(change(100_f64.ln(), 0.5_f64.ln(), Transform::Log, true).unwrap(), "-50%");
        assert_eq!(change(200.0, 9.0, Transform::None, true).unwrap(), "+4.5%");
        assert_eq!(change(200.0, 9.0, Transform::None, false).unwrap(), "+9");
    }
}
