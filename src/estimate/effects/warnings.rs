//! What follows from the effects that were selected: the warnings, and the outliers' share in calibrated limits.

use crate::estimate::plan::Plan;
use crate::estimate::regression_effects::RegressionEffects;
use crate::estimate::residuals::Residuals;
use crate::model::{CalendarEffects, Occasion, Outlier, OutlierKind};
use crate::warning::{Event, Warning, When};

/// In a calibration, a lone outlier counts for at most so many standard deviations, and each of k for √k times that.
/// What has come once says little about a 95% limit, whatever its size, and what comes often says much.
const LARGEST_ERROR: f64 = 8.0;

/// Single outliers, and runs of spikes.
fn events(outliers: &[Outlier]) -> impl Iterator<Item = &[Outlier]> {
    outliers.chunk_by(|a, b| a.kind == OutlierKind::Spike && b.kind == a.kind && b.t == a.t + 1)
}

pub(in crate::estimate) fn describe(effects: &RegressionEffects, plan: &Plan) -> Vec<Warning> {
    let mut described = Vec::new();
    for run in events(&effects.outliers) {
        let treatment = match run[0].kind {
            OutlierKind::Spike => "Set aside as passing",
            OutlierKind::Shift => "Taken as a new level",
            OutlierKind::Fading => "Taken as a change that fades",
            OutlierKind::Break | OutlierKind::Partial => continue,
        };
        described.push(Event { first: When::at(run[0].t), last: When::at(run[run.len() - 1].t), treatment });
    }
    let mut warnings = Vec::new();
    if !described.is_empty() {
        warnings.push(Warning::Outliers(described));
    }
    if let Some(doubt) = effects.doubt
        && let Some(run) = events(&effects.outliers).filter(|run| run[0].kind != OutlierKind::Fading).last()
    {
        // The other reading undoes a shift, or makes a spike last.
        let is_lasting = run[0].kind == OutlierKind::Shift && run[0].size * doubt.offset < 0.0;
        warnings.push(Warning::RecentSurprise { when: When::at(run[0].t), is_lasting });
    }
    warnings.extend(named_without_effect(&effects.calendar, plan));
    warnings
}

/// Says so if dates that the user named have no effect in the model.
fn named_without_effect(calendar: &CalendarEffects, plan: &Plan) -> Vec<Warning> {
    let occasions = || calendar.dates.iter().map(|effect| &effect.occasion);
    let mut warnings = Vec::new();
    if let Some(region) = plan.holidays.region
        && !occasions().any(|occasion| matches!(occasion, Occasion::Holiday(_)))
    {
        warnings.push(Warning::DatesWithoutEffect(format!("the holidays of {}", region.code)));
    }
    for event in &plan.holidays.events {
        if !occasions().any(|occasion| matches!(occasion, Occasion::Event(own) if own == event)) {
            warnings.push(Warning::DatesWithoutEffect(format!("the dates of {:?}", event.name)));
        }
    }
    warnings
}

/// The standardised one-step errors, with the outliers put back as errors of a limited size.
pub(in crate::estimate) fn errors_with_outliers(residuals: &Residuals, outliers: &[Outlier], sigma: f64) -> Vec<f64> {
    let largest = LARGEST_ERROR * (events(outliers).count() as f64).sqrt();
    let mut errors = residuals.standardised.clone();
    for run in events(outliers) {
        // A run is one surprise. One among the start values takes the first error's place.
        let place = residuals.times.partition_point(|&t| t < run[0].t);
        let size = run.iter().map(|outlier| outlier.size).max_by(|a, b| a.abs().total_cmp(&b.abs()));
        if let (Some(error), Some(size)) = (errors.get_mut(place), size) {
            *error += (size / sigma).clamp(-largest, largest);
        }
    }
    errors
}
