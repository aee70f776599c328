//! Backtests a table. With totals or sharing, each window forecasts the whole table, using no values after its origin.

use super::batch::{Batch, Finished};
use super::ends::End;
use super::forecast::without_parts;
use super::hierarchy::Total;
use super::member::{Answer, Label, Member};
use super::node::Node;
use super::sums::{Part, sum_of};
use super::timeline::Timeline;
use super::together::{AlignedSeries, CommonDates, JointForecast, TableOptions, last_value_of};
use crate::engine::Engine;
use crate::engine::backtest::{Accuracy, BacktestReport, Scores, Windows};
use crate::engine::history::History;
use crate::engine::limits::ensure_within;
use crate::error::{Error, Result};
use crate::warning::Warning;

pub(crate) struct TableBacktest<T> {
    /// The series, and then the totals.
    pub results: Vec<Finished<T>>,
    /// The accuracy over the forecasts of all series, without the totals.
    pub accuracy: Accuracy,
    pub baseline: Accuracy,
    /// The ids of the results that have a MASE, from the highest down.
    pub worst: Vec<String>,
}

/// What the caller kept of one result, with the measures that the table's summary needs.
struct Measured<T> {
    kept: T,
    id: String,
    accuracy: Accuracy,
    baseline: Accuracy,
}

/// A series or a total while the windows are run.
struct SeriesUnderTest {
    /// The series with its whole history, which holds the actual values. A total has none before its first window.
    member: Option<Member>,
    offset: Option<i64>,
    scores: Scores,
}

impl Batch<'_> {
    /// Backtests each series and total. `read` and `keep` are as in [`Self::forecast`]. With totals or sharing, all
    /// series must have these `windows`.
    pub fn backtest<Note: Send, Failure: From<Error> + Send, T: Send>(
        self,
        options: &TableOptions,
        windows: &Windows,
        read: impl Fn(usize, Engine) -> std::result::Result<(Member, Note), Failure> + Sync,
        keep: impl Fn(&Label, std::result::Result<Answer<BacktestReport, Note>, Failure>) -> T + Sync,
    ) -> Result<TableBacktest<T>> {
        let measure = |label: &Label, answer: std::result::Result<Answer<BacktestReport, Note>, Failure>| {
            let report = answer.as_ref().ok().and_then(|answer| answer.report.as_ref().ok());
            let (accuracy, baseline) =
                report.map(|report| (report.accuracy.clone(), report.baseline.clone())).unwrap_or_default();
            Measured { kept: keep(label, answer), id: label.id.clone(), accuracy, baseline }
        };
        let labels = self.labels;
        if options.series_are_independent() {
            let results = self.apart(|index, engine| {
                let answer = read(index, engine).map(|(member, note)| member.backtest_alone(Some(note), engine));
                let end = answer.as_ref().ok().and_then(|answer| End::of(&answer.member.history));
                (measure(&labels[index], answer), end)
            });
            return Ok(TableBacktest::of(results, labels.len()));
        }
        let other = if options.totals.is_some() { "totals" } else { "share" };
        if !windows.refit {
            return Err(Error::conflict("refit", other, "Leave it out: each window fits the whole table afresh."));
        }
        let totals = self.totals_for(options)?;
        let series = self.read_all(|index, engine| {
            let (member, note) = read(index, engine)?;
            if member.windows != *windows {
                let hint = "With `totals` or `share`, all series have the same windows. Give them in `defaults`.";
                return Err(Error::conflict("windows", other, hint).into());
            }
            windows.ensure_compatible(&member.history, &member.specification)?;
            std::result::Result::<_, Failure>::Ok((member, note))
        })?;
        let (timeline, placed) = self.place(series.members, options);
        let dates = self.common_dates(&placed, false)?;
        let job = JointForecast { options, totals: &totals, timeline: &timeline, dates: Some(dates) };
        let trials = self.run_windows(placed, job, dates, windows)?;

        let all_labels = labels.iter().chain(totals.iter().map(|total| &total.label));
        let notes = series.notes.into_iter().map(|note| note.map(Some)).chain(totals.iter().map(|_| Ok(None)));
        let results = self.each(
            "Writing results",
            all_labels.zip(notes).zip(trials).collect(),
            |((label, note), trial), engine| {
                let answer = note.and_then(|note| {
                    let member = trial.member.ok_or_else(|| without_parts(engine.budget))?;
                    if trial.offset.is_none() && options.totals.is_none() {
                        return Ok(member.backtest_alone(note, engine));
                    }
                    let report = trial.scores.into_report(
                        &member.history,
                        &member.specification,
                        &member.options,
                        dates.horizon,
                    );
                    Ok(Answer { member, note, report })
                });
                Finished { kept: measure(label, answer), warning: None }
            },
        );
        Ok(TableBacktest::of(results, labels.len()))
    }

    fn run_windows(
        self,
        placed: Vec<Option<Box<AlignedSeries>>>,
        job: JointForecast,
        dates: CommonDates,
        windows: &Windows,
    ) -> Result<Vec<SeriesUnderTest>> {
        let starts = placed
            .iter()
            .flatten()
            .filter_map(|placed| Some(placed.member.history.start + placed.offset.as_ref().ok()?));
        let first_step = starts.min().unwrap_or(dates.last_step);
        let origins =
            windows.origins((dates.last_step + 1 - first_step) as usize, dates.horizon, self.engine.limits)?;
        let in_a_row =
            placed.iter().flatten().map(|placed| placed.member.options.numbers_in_a_row()).max().unwrap_or(0);
        let rows = (placed.len() + job.totals.len()).saturating_mul(2 * origins.lengths.len() * dates.horizon);
        ensure_within("windows", "numbers in the reply", rows.saturating_mul(in_a_row), self.limits.numbers)?;
        self.ensure_fits(&placed, job, dates)?;

        let outcomes = self.outcomes_of_totals(&placed, job.totals, job.timeline, dates)?;
        let mut scores: Vec<Scores> =
            (0..placed.len() + job.totals.len()).map(|_| Scores::new(Vec::new(), &origins)).collect();
        let mut totals: Vec<Option<Member>> = job.totals.iter().map(|_| None).collect();
        for &length in &origins.lengths {
            let origin = first_step + length as i64 - 1;
            let pasts =
                placed.iter().map(|placed| Some(Box::new(placed.as_ref()?.until(origin, dates.horizon, windows))));
            let window = JointForecast { dates: Some(CommonDates { last_step: origin, ..dates }), ..job };
            let nodes = self.forecast_together(pasts.collect(), window)?;
            let mut wholes: Vec<Option<(&History, i64)>> = Vec::new();
            wholes.extend(placed.iter().map(|placed| {
                placed.as_ref().map(|placed| (&placed.member.history, placed.offset.clone().unwrap_or(0)))
            }));
            wholes.extend(outcomes.iter().map(|outcome| outcome.as_ref().map(|(history, offset)| (history, *offset))));
            let items = nodes.into_iter().zip(wholes).zip(&mut scores).collect();
            let members = self.each("Scoring series", items, |((node, whole), scores), engine| {
                let (history, offset) = whole?;
                Some(score(*node?, history, origin - offset, scores, engine))
            });
            for (total, member) in totals.iter_mut().zip(members.into_iter().skip(placed.len())) {
                *total = member.or(total.take());
            }
        }

        let last_value = last_value_of(&placed);
        let mut scores = scores.into_iter();
        let mut trials = Vec::new();
        for (placed, mut scores) in placed.into_iter().zip(&mut scores) {
            let offset = placed.as_ref().and_then(|placed| placed.offset.clone().ok());
            let member = placed.map(|placed| placed.member);
            if let Some(Member { history, specification, .. }) = &member {
                let ended =
                    End::of(history).zip(offset).and_then(|(end, offset)| end.warning(last_value - offset, true));
                scores.warnings.splice(..0, specification.warnings(history).into_iter().chain(ended));
            }
            trials.push(SeriesUnderTest { member, offset, scores });
        }
        for ((member, outcome), scores) in totals.into_iter().zip(outcomes).zip(scores) {
            let offset = outcome.as_ref().map(|&(_, offset)| offset);
            let member = member.zip(outcome).map(|(member, (history, _))| Member { history, ..member });
            trials.push(SeriesUnderTest { member, offset, scores });
        }
        Ok(trials)
    }

    /// What really happened in each total, with the offset of its t. A series counts whether or not a window could
    /// forecast it.
    fn outcomes_of_totals(
        self,
        placed: &[Option<Box<AlignedSeries>>],
        totals: &[Total],
        timeline: &Timeline,
        dates: CommonDates,
    ) -> Result<Vec<Option<(History, i64)>>> {
        let last_value = last_value_of(placed);
        let mut extended = Vec::new();
        for placed in placed.iter().filter(|_| !totals.is_empty()) {
            extended.push(placed.as_ref().and_then(|placed| {
                let (mut member, offset) = (placed.member.clone(), placed.offset.clone().ok()?);
                let has_ended = End::of(&member.history)?.warning(last_value - offset, true).is_some();
                member.extend_to(dates.last_step - offset, dates.horizon, has_ended, self.engine).ok()?;
                member.history.regressors.clear();
                Some((member.history, offset))
            }));
        }
        let parts: Vec<Option<Part>> = extended
            .iter()
            .map(|one| one.as_ref().map(|(history, offset)| Part::new(history, *offset, false)))
            .collect();
        let mut outcomes = Vec::new();
        for total in totals {
            let own: Vec<&Part> = total.parts.iter().filter_map(|&place| parts[place].as_ref()).collect();
            let sum = sum_of(&own, timeline.calendar.as_ref(), 0, self.engine.budget)?;
            outcomes.push((!own.is_empty()).then_some((sum.history, sum.offset)));
        }
        Ok(outcomes)
    }
}

/// Sets one window's forecast beside what happened in the `whole` history after its step `origin`.
fn score(node: Node, whole: &History, origin: i64, scores: &mut Scores, engine: Engine) -> Member {
    let Answer { member, report, .. } = node.finish::<()>(None, engine);
    let scored = report.and_then(|report| {
        let is_a_caveat =
            |warning: &Warning| warning.changes_the_model() || matches!(warning, Warning::TotalLacksParts { .. });
        scores.note(whole.when(origin), report.warnings.into_iter().filter(is_a_caveat));
        let period = whole.season(report.model.model.terms().period_in_steps().max(member.specification.period()));
        scores.add(whole, origin, report.leads, period, member.options.wanted(), engine.budget)
    });
    if let Err(error) = scored {
        scores.fail(whole, origin, error);
    }
    member
}

impl Member {
    fn backtest_alone<Note>(self, note: Option<Note>, engine: Engine) -> Answer<BacktestReport, Note> {
        let report = engine.backtest(&self.history, &self.specification, &self.options, &self.windows);
        Answer { member: self, note, report }
    }
}

impl AlignedSeries {
    /// The series as it was known at the table's step `origin`.
    fn until(&self, origin: i64, horizon: usize, windows: &Windows) -> Self {
        let Member { history, specification, options, .. } = &self.member;
        let steps = self.offset.as_ref().map_or(0, |offset| origin + 1 - offset - history.start);
        let length = (steps.max(0) as usize).min(history.values.len());
        let mut past = match specification.plan() {
            Some(_) => history.with_words_of_first(length).into_owned(),
            None => history.clone(),
        };
        past.values.truncate(length);
        for (name, values) in &mut past.regressors {
            values.truncate(steps.max(0) as usize + if windows.past_only.contains(name) { 0 } else { horizon });
        }
        past.provenance.partial_steps.retain(|&step| step < length);
        past.warnings.clear();
        let mut options = options.clone();
        options.include = Default::default();
        let member =
            Member { history: past, specification: specification.clone(), options, windows: Windows::default() };
        Self { member, offset: self.offset.clone() }
    }
}

impl<T> TableBacktest<T> {
    /// Summarises the results. The first `series` of them are series, and the rest are totals.
    fn of(measured: Vec<Finished<Measured<T>>>, series: usize) -> Self {
        let mut table = Self {
            results: Vec::new(),
            accuracy: Accuracy::default(),
            baseline: Accuracy::default(),
            worst: Vec::new(),
        };
        let mut ranking = Vec::new();
        for Finished { kept: Measured { kept, id, accuracy, baseline }, warning } in measured {
            if table.results.len() < series {
                table.accuracy.add(&accuracy);
                table.baseline.add(&baseline);
            }
            ranking.extend(accuracy.mase().map(|mase| (mase, id)));
            table.results.push(Finished { kept, warning });
        }
        ranking.sort_by(|(first, _), (second, _)| second.total_cmp(first));
        table.worst = ranking.into_iter().map(|(_, id)| id).collect();
        table
    }
}
