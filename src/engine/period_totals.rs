//! The totals of calendar periods, such as quarters: what has already happened in each, and the forecast of the rest.

use std::ops::Range;

use super::Engine;
use super::history::History;
use super::observed_sums::ObservedSums;
use super::options::ForecastOptions;
use crate::calendar::{Calendar, CalendarPeriod, Moment};
use crate::error::Result;
use crate::forecast::{Forecast, Summary};
use crate::warning::Warning;

pub(crate) struct PeriodTotal {
    pub period: CalendarPeriod,
    /// The timestamp at which the period begins.
    pub timestamp: String,
    pub observed: f64,
    /// The forecast of the whole period's total, including the observed part.
    pub summary: Summary,
}

/// The leads, counted from 0, that fall in one calendar period.
struct Leads {
    /// The local time at which the period begins.
    start: i64,
    run: Range<usize>,
}

impl Engine<'_> {
    /// A total for each period of the `options` that ends within the horizon. A step belongs to the period that holds
    /// its timestamp.
    pub(super) fn period_totals(
        self,
        forecast: &Forecast,
        history: &History,
        observed: Option<&ObservedSums>,
        options: &ForecastOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<PeriodTotal>> {
        let calendar = history.calendar_for(&options.periods)?;
        let mut totals = Vec::new();
        for &period in &options.periods {
            self.budget.spend(200 * forecast.leads().len())?;
            let all = leads_by_period(period, calendar, forecast);
            if all.is_empty() {
                warnings.push(Warning::NoPeriodEnds(period.to_string()));
            }
            let runs: Vec<Range<usize>> = all.iter().map(|leads| leads.run.clone()).collect();
            for (Leads { start, run }, rest) in
                all.into_iter().zip(forecast.totals(&runs, options.wanted(), self.budget)?)
            {
                let has_time = period.has_time();
                let offset = calendar.moment(forecast.first_t() + run.start as i64).and_then(|moment| moment.offset);
                let timestamp =
                    Moment { local: start, offset: offset.filter(|_| has_time), has_time, months: 0 }.label();
                let Some(so_far) = observed.and_then(|observed| observed.since(start)) else {
                    warnings.push(Warning::PeriodBeganEarlier { period: period.to_string(), start: timestamp });
                    continue;
                };
                if so_far.missing > 0 {
                    let (period, start) = (period.to_string(), timestamp.clone());
                    warnings.push(Warning::PeriodHasGaps { period, start, count: so_far.missing });
                }
                totals.push(PeriodTotal { period, timestamp, observed: so_far.sum, summary: rest.plus(so_far.sum) });
            }
        }
        Ok(totals)
    }
}

/// Groups the leads by calendar period, and keeps the periods that end within the horizon. A period has ended if the
/// step after its last lead lies in a later one.
fn leads_by_period(period: CalendarPeriod, calendar: &Calendar, forecast: &Forecast) -> Vec<Leads> {
    let mut all: Vec<Leads> = Vec::new();
    for lead in 0..=forecast.leads().len() {
        let Some(local) = calendar.clock(forecast.first_t() + lead as i64) else { break };
        let start = period.start_of(local);
        // When the clocks go back, a repeated time stays in the period that has already begun.
        match all.last_mut().filter(|last| last.start >= start) {
            Some(last) => last.run.end = lead + 1,
            None => all.push(Leads { start, run: lead..lead + 1 }),
        }
    }
    all.pop();
    all
}
