//! Forecasts each series and each total of a table.

use super::batch::{Batch, Finished};
use super::ends::End;
use super::member::{Answer, Label, Member};
use super::timeline::last_t;
use super::together::{AlignedSeries, CommonDates, JointForecast, TableOptions, last_value_of};
use crate::budget::Budget;
use crate::engine::Engine;
use crate::engine::report::ForecastReport;
use crate::error::{Error, FaultKind};

impl Batch<'_> {
    /// Forecasts the table. `read` reads the series at a given index. Each answer, or the failure to read a series,
    /// goes to `keep` as soon as it is final, which saves memory. The totals come after the series.
    pub fn forecast<Note: Send, Failure: From<Error> + Send, T: Send>(
        self,
        options: &TableOptions,
        read: impl Fn(usize, Engine) -> Result<(Member, Note), Failure> + Sync,
        keep: impl Fn(&Label, Result<Answer<ForecastReport, Note>, Failure>) -> T + Sync,
    ) -> Result<Vec<Finished<T>>, Error> {
        if options.series_are_independent() {
            let labels = self.labels;
            return Ok(self.apart(|index, engine| {
                let answer = read(index, engine).map(|(member, note)| {
                    let report = engine.forecast(&member.history, &member.specification, &member.options);
                    Answer { member, note: Some(note), report }
                });
                let end = answer.as_ref().ok().and_then(|answer| End::of(&answer.member.history));
                (keep(&labels[index], answer), end)
            }));
        }
        let totals = self.totals_for(options)?;
        let series = self.read_all(read)?;
        let (timeline, placed) = self.place(series.members, options);
        let dates = if options.totals.is_some() { Some(self.common_dates(&placed, true)?) } else { None };
        let nodes =
            self.forecast_together(placed, JointForecast { options, totals: &totals, timeline: &timeline, dates })?;

        let labels = self.labels.iter().chain(totals.iter().map(|total| &total.label));
        let notes = series.notes.into_iter().map(|note| note.map(Some)).chain(totals.iter().map(|_| Ok(None)));
        Ok(self.each("Writing results", labels.zip(notes).zip(nodes).collect(), |((label, note), node), engine| {
            let answer = note.and_then(|note| match node {
                Some(node) => Ok(node.finish(note, engine)),
                None => Err(without_parts(engine.budget).into()),
            });
            Finished { kept: keep(label, answer), warning: None }
        }))
    }

    /// The table's last step, and the longest horizon that any series asks for. If `follows_rows` is set, a series'
    /// future rows after that step also count as asking for a horizon.
    pub(super) fn common_dates(
        self,
        placed: &[Option<Box<AlignedSeries>>],
        follows_rows: bool,
    ) -> Result<CommonDates, Error> {
        let mut members = Vec::new();
        for AlignedSeries { member, offset } in placed.iter().flatten().map(Box::as_ref) {
            members.extend(offset.as_ref().ok().map(|offset| (member, last_t(&member.history) + offset)));
        }
        let last_step = members.iter().map(|&(_, last)| last).max().unwrap_or_else(|| last_value_of(placed));
        let (mut asked_for, mut by_default) = (None, 1);
        for (Member { history, specification, options, .. }, last) in members {
            let rows = history.future_steps().filter(|_| follows_rows).map(|steps| last + steps as i64 - last_step);
            asked_for = asked_for.max(options.horizon.or(rows.filter(|&rows| rows > 0).map(|rows| rows as usize)));
            by_default =
                by_default.max(options.leads(None, history.season(specification.period()), self.engine.limits)?);
        }
        Ok(CommonDates { last_step, horizon: asked_for.unwrap_or(by_default).min(self.engine.limits.horizon) })
    }
}

/// The error for a total that has no history: either time ran out, or none of its series could be forecast.
pub(super) fn without_parts(budget: &Budget) -> Error {
    let detail = "None of the series of this total could be forecast.";
    budget.check().err().unwrap_or_else(|| FaultKind::NoEstimate.at("totals", detail, "See the errors of its series."))
}
