//! The standard errors of what regressors, dates and level shifts do.
//!
//! Dates and shifts were taken out of the sample before its model was fitted. Here they are columns again, so that each
//! error allows for all the other estimates.

use super::fit::Fit;
use super::likelihood::Accuracy;
use super::regressor_term::RegressorTerm;
use super::sample::Sample;
use super::uncertainty::Uncertainty;
use crate::budget::Budget;
use crate::calendar::Calendar;
use crate::error::{Result, ok_unless_interrupted};
use crate::model::{CalendarEffects, Column, DateEffect, Effect, OutlierKind, StepTimes};

/// A long-run effect is not linear in δ, so the delta method takes only this share of each move.
const SMALL_SHARE: f64 = 1e-4;

/// `None` stands for an error that the history cannot give.
#[derive(Default)]
pub(crate) struct EffectErrors {
    /// By name, one for each of a regressor's long-run slopes.
    pub regressors: Vec<(String, Vec<f64>)>,
    /// In the order of the model's dates.
    pub dates: Vec<DateError>,
    /// In the order of the model's shifts.
    pub shifts: Vec<Option<f64>>,
}

#[derive(Clone, Copy)]
pub(crate) struct DateError {
    /// Whether any observed value lies on such a date.
    pub was_seen: bool,
    pub standard_error: Option<f64>,
}

impl EffectErrors {
    /// The fit's own `uncertainty` serves if there are no dates or shifts.
    pub(super) fn of(
        fit: &Fit,
        sample: &Sample,
        uncertainty: &Uncertainty,
        steps: Option<&Calendar>,
        budget: &Budget,
    ) -> Result<Self> {
        let (mut extended, mut extended_fit) = (sample.clone(), fit.clone());
        let mut add = |values: Vec<f64>| {
            let column = extended.add_column(RegressorTerm::straight(""), values);
            extended_fit.add_column(column);
            column
        };
        let mut dates = Vec::new();
        for values in date_columns(sample, steps, budget)? {
            let mut seen = values.iter().zip(&sample.observed).filter(|(_, is_observed)| **is_observed);
            let first = seen.next().map(|(value, _)| value);
            let was_seen = seen.any(|(value, _)| Some(value) != first);
            dates.push(was_seen.then(|| add(values.clone())));
        }
        let mut shifts = Vec::new();
        for shift in sample.effects.outliers.iter().filter(|outlier| outlier.kind == OutlierKind::Shift) {
            shifts.push(add((sample.start..).take(sample.len()).map(|t| f64::from(t >= shift.t)).collect()));
        }
        let mut joint = None;
        if extended.regressor_terms.len() > sample.regressor_terms.len() {
            if fit.specification.is_finished_roughly(sample) {
                extended = extended.filled(fit.orders().period);
            }
            joint = ok_unless_interrupted(Uncertainty::of(&extended_fit, &extended, Accuracy::Rough, false, budget))?;
        }
        let uncertainty = joint.as_ref().unwrap_or(uncertainty);
        let error_of = |column: Column| {
            Some(uncertainty.standard_error(|direction| direction.shift_of(column))).filter(|&error| error > 0.0)
        };
        let date_error = |column: Option<Column>| DateError {
            was_seen: column.is_some(),
            standard_error: column.and_then(error_of),
        };
        Ok(Self {
            regressors: of_regressors(fit, sample, uncertainty, budget)?,
            dates: dates.into_iter().map(date_error).collect(),
            shifts: shifts.into_iter().map(error_of).collect(),
        })
    }
}

/// For each date effect of the `sample`, what it adds at a size of 1.
fn date_columns(sample: &Sample, steps: Option<&Calendar>, budget: &Budget) -> Result<Vec<Vec<f64>>> {
    let calendar = &sample.effects.calendar;
    let Some(steps) = steps.filter(|_| !calendar.dates.is_empty()) else { return Ok(Vec::new()) };
    let times = StepTimes::new(steps, sample.start, sample.len(), budget)?;
    let mut columns = Vec::new();
    for effect in &calendar.dates {
        let dates = vec![DateEffect { size: 1.0, ..effect.clone() }];
        let alone =
            CalendarEffects { dates, holiday_shape: calendar.holiday_shape.clone(), ..CalendarEffects::default() };
        columns.push(alone.of_dates(steps, &times, budget)?);
    }
    Ok(columns)
}

fn of_regressors(
    fit: &Fit,
    sample: &Sample,
    uncertainty: &Uncertainty,
    budget: &Budget,
) -> Result<Vec<(String, Vec<f64>)>> {
    let terms = fit.terms_at(&fit.point, sample);
    let names = terms.regressor_names();
    let slopes: Vec<Vec<f64>> = names.iter().map(|name| terms.long_run_slopes(name)).collect();
    let mut errors: Vec<Vec<f64>> = slopes.iter().map(|own| vec![0.0; own.len()]).collect();
    for direction in uncertainty.directions.iter().filter(|_| !names.is_empty()) {
        budget.spend(10 * names.len().pow(2))?;
        let mut shifts = Vec::new();
        for &Effect { column, coefficient } in &direction.shifts {
            if fit.has_column(column) {
                shifts.push(Effect { column, coefficient: coefficient * SMALL_SHARE / direction.size });
            }
        }
        let moved = fit.moved_terms(&fit.point, &shifts, sample);
        for ((name, slopes), errors) in names.iter().zip(&slopes).zip(&mut errors) {
            for ((moved, own), error) in moved.long_run_slopes(name).iter().zip(slopes).zip(errors) {
                *error = error.hypot((moved - own) / SMALL_SHARE);
            }
        }
    }
    Ok(names.into_iter().map(str::to_owned).zip(errors).collect())
}
