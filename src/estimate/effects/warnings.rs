//! The warnings about the effects that were selected.

use crate::estimate::plan::Plan;
use crate::estimate::regression_effects::RegressionEffects;
use crate::model::{CalendarEffects, Occasion, Outlier, OutlierKind};
use crate::warning::{Event, EventKind, Warning, When};

/// Groups outliers into events. Spikes at consecutive steps are one event, and any other outlier is its own.
pub(crate) fn events(outliers: &[Outlier]) -> impl Iterator<Item = &[Outlier]> {
    outliers.chunk_by(|a, b| a.kind == OutlierKind::Spike && b.kind == a.kind && b.t == a.t + 1)
}

pub(in crate::estimate) fn describe(effects: &RegressionEffects, plan: &Plan) -> Vec<Warning> {
    let mut described = Vec::new();
    for run in events(&effects.outliers) {
        let kind = match run[0].kind {
            OutlierKind::Spike => EventKind::Spike,
            OutlierKind::Shift => EventKind::Shift,
            OutlierKind::Fading => EventKind::Fading,
            OutlierKind::Break | OutlierKind::Partial => continue,
        };
        described.push(Event { first: When::at(run[0].t), last: When::at(run[run.len() - 1].t), kind });
    }
    let mut warnings = Vec::new();
    if !described.is_empty() {
        warnings.push(Warning::Outliers(described));
    }
    if let Some(other_reading) = effects.other_reading
        && let Some(run) = events(&effects.outliers).filter(|run| run[0].kind != OutlierKind::Fading).last()
    {
        // The forecast assumes a lasting shift if the alternative to it would undo that shift.
        let is_lasting = run[0].kind == OutlierKind::Shift && run[0].size * other_reading.offset < 0.0;
        warnings.push(Warning::RecentSurprise { when: When::at(run[0].t), is_lasting });
    }
    warnings.extend(named_without_effect(&effects.calendar, plan));
    warnings
}

/// Warns of holidays and events that the user named, but that have no effect in the model.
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
