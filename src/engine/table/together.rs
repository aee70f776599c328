//! Forecasts a table's series together: each by itself, then with what it borrows, and then so that all totals add up.

use super::batch::Batch;
use super::ends::End;
use super::hierarchy::Total;
use super::member::Member;
use super::node::Node;
use super::sums::Part;
use super::timeline::{Timeline, last_t};
use super::total_forecast::{Parts, TotalOptions};
use crate::engine::Engine;
use crate::engine::json::ModelJson;
use crate::engine::limits::ensure_within;
use crate::engine::specification::{ModelWithJson, Specification};
use crate::error::{Error, FaultKind, Result};
use crate::forecast::Start;
use crate::model::{Model, Point, Terms};
use crate::warning::Warning;

/// What is asked of a table as a whole.
pub(crate) struct TableOptions {
    pub totals: Option<TotalOptions>,
    pub shares: bool,
}

/// A series with its place on the table's timeline.
pub(super) struct AlignedSeries {
    pub member: Member,
    /// What to add to its t to get the table's time index, or an error if its steps do not fit the table's.
    pub offset: Result<i64>,
}

/// One forecast of a whole table.
#[derive(Clone, Copy)]
pub(super) struct JointForecast<'a> {
    pub options: &'a TableOptions,
    pub totals: &'a [Total],
    pub timeline: &'a Timeline,
    /// The dates that all series are forecast for. With `None`, each series keeps its own.
    pub dates: Option<CommonDates>,
}

/// The last step of all histories, on the table's time index, and the horizon that follows it.
#[derive(Clone, Copy)]
pub(super) struct CommonDates {
    pub last_step: i64,
    pub horizon: usize,
}

impl TableOptions {
    pub fn series_are_independent(&self) -> bool {
        self.totals.is_none() && !self.shares
    }
}

/// Refuses any point forecast but the mean, since only means add up.
fn ensure_is_the_mean(point: Point) -> Result<()> {
    if point == Point::Mean {
        return Ok(());
    }
    Err(Error::conflict("point", "totals", "Only means add up. Leave `point` out, and ask for the quantile 0.5."))
}

impl Batch<'_> {
    /// The totals that the `options` ask for.
    pub(super) fn totals_for(self, options: &TableOptions) -> Result<Vec<Total>> {
        let Some(totals) = &options.totals else { return Ok(Vec::new()) };
        ensure_is_the_mean(totals.options.point)?;
        self.totals(&totals.groupings)
    }

    /// Lays the `members` that could be read on one timeline.
    pub(super) fn place(
        self,
        members: Vec<Option<Box<Member>>>,
        options: &TableOptions,
    ) -> (Timeline, Vec<Option<Box<AlignedSeries>>>) {
        let histories: Vec<_> = members.iter().flatten().map(|member| &member.history).collect();
        let timeline = Timeline::of(&histories, options.totals.is_some());
        let placed = self.each("Aligning series", members, |member, engine| {
            let mut member = *member?;
            let offset = engine.budget.check().and_then(|()| timeline.place(&mut member, engine.limits.history));
            Some(Box::new(AlignedSeries { member, offset }))
        });
        (timeline, placed)
    }

    /// A node for each series that could be read, and then one for each total that has any such part.
    pub(super) fn forecast_together(
        self,
        placed: Vec<Option<Box<AlignedSeries>>>,
        job: JointForecast,
    ) -> Result<Vec<Option<Box<Node>>>> {
        let last_value = last_value_of(&placed);
        if let Some(dates) = job.dates {
            self.ensure_fits(&placed, job, dates)?;
        }
        let mut series = self.each("Forecasting series", placed, |placed, engine| {
            Some(Box::new(job.forecast_series(*placed?, last_value, engine)))
        });
        if job.options.shares {
            self.share(&mut series, job.timeline);
        }
        let (Some(options), Some(dates)) = (&job.options.totals, job.dates) else { return Ok(series) };
        let parts: Vec<Option<Part>> = self.each("Adding up series", series.iter().collect(), |node, _| {
            let node = node.as_ref().filter(|node| node.report.is_ok())?;
            Some(Part::new(&node.member.history, node.offset?, node.has_ended))
        });
        let table = Parts { labels: self.labels, nodes: &series, parts: &parts };
        let mut sums = self.each("Forecasting totals", job.totals.iter().collect(), |total, engine| {
            table.forecast_total(total, options, job.timeline, dates.horizon, engine).map(Box::new)
        });
        drop(parts);
        self.reconcile(&mut series, job.totals, &mut sums, dates.horizon)?;
        series.extend(sums);
        Ok(series)
    }

    /// Refuses a table whose histories or results would be too large once all have the same `dates`.
    pub(super) fn ensure_fits(
        self,
        placed: &[Option<Box<AlignedSeries>>],
        job: JointForecast,
        dates: CommonDates,
    ) -> Result<()> {
        let (mut values, mut numbers, mut longest) = (0_usize, 0_usize, 0);
        for AlignedSeries { member, offset } in placed.iter().flatten().map(Box::as_ref) {
            let Ok(offset) = offset else { continue };
            let length =
                ((dates.last_step + 1 - offset - member.history.start).max(0) as usize).min(self.engine.limits.history);
            values = values.saturating_add(length);
            numbers = numbers.saturating_add(member.options.numbers(length, dates.horizon));
            longest = longest.max(length);
        }
        if let Some(totals) = &job.options.totals {
            values = values.saturating_add(job.totals.len().saturating_mul(longest));
            numbers =
                numbers.saturating_add(job.totals.len().saturating_mul(totals.options.numbers(longest, dates.horizon)));
        }
        ensure_within("series", "values in one table", values, self.limits.numbers)?;
        ensure_within("series", "numbers in the reply", numbers, self.limits.numbers)
    }
}

/// The last step at which any series has a value, on the table's time index.
pub(super) fn last_value_of(placed: &[Option<Box<AlignedSeries>>]) -> i64 {
    let last_of = |placed: &AlignedSeries| {
        let history = &placed.member.history;
        Some(history.start + history.values.iter().rposition(Option::is_some)? as i64 + placed.offset.as_ref().ok()?)
    };
    placed.iter().flatten().filter_map(|placed| last_of(placed)).max().unwrap_or(0)
}

impl JointForecast<'_> {
    fn forecast_series(
        self,
        AlignedSeries { mut member, offset }: AlignedSeries,
        last_value: i64,
        engine: Engine,
    ) -> Node {
        let has_totals = self.options.totals.is_some();
        let mut has_ended = false;
        let mut prepare = || -> Result<()> {
            if has_totals {
                ensure_is_the_mean(member.options.point)?;
                offset.clone()?;
            }
            let Ok(offset) = offset else { return Ok(()) };
            let warning =
                End::of(&member.history).and_then(|end| end.warning(last_value - offset, self.dates.is_some()));
            has_ended = warning.is_some();
            member.history.warnings.extend(warning);
            match self.dates {
                Some(dates) => member.extend_to(dates.last_step - offset, dates.horizon, has_ended, engine),
                None => Ok(()),
            }
        };
        let mut report = prepare().and_then(|()| member.base_forecast(engine));
        if has_totals && report.as_ref().is_ok_and(|report| report.leads.iter().any(|lead| lead.value.is_none())) {
            let detail = "The mean of the series is unbounded under its transform, so it cannot be part of a total.";
            report = Err(FaultKind::Invalid.at("transform", detail, "Use a Box–Cox transform with λ of at least 0."));
        }
        Node { has_ended, ..Node::new(member, offset.ok(), report) }
    }
}

impl Member {
    /// Extends the history to t = `last`, and sets the `horizon`. If the series `has_ended`, it is 0 after its last
    /// value.
    pub(super) fn extend_to(&mut self, last: i64, horizon: usize, has_ended: bool, engine: Engine) -> Result<()> {
        self.options.horizon = Some(horizon);
        let history = &mut self.history;
        let steps = (last - last_t(history)).max(0) as usize;
        ensure_within("history", "steps up to the table's end", history.values.len() + steps, engine.limits.history)?;
        history.future_rows = history.future_rows.map(|rows| rows.saturating_sub(steps));
        let is_zero = has_ended || history.provenance.gaps_are_zeros;
        history.values.resize(history.values.len() + steps, is_zero.then_some(0.0));
        if !has_ended {
            let last = history.when(last - steps as i64);
            history.warnings.extend((steps > 0).then_some(Warning::SeriesBehind { last, steps, is_zero }));
            return Ok(());
        }
        for value in history.values.iter_mut().rev().skip(steps).take_while(|value| value.is_none()) {
            *value = Some(0.0);
        }
        history.regressors.clear();
        history.provenance = Default::default();
        // An ended series is forecast by a random walk without shocks, which stays at 0. That model cannot find past
        // anomalies.
        if std::mem::take(&mut self.options.include.anomalies) {
            history.warnings.push(Warning::OptionWithoutEffect("anomalies"));
        }
        let model = Model::new(Terms { d: 1, sigma2: 0.0, ..Terms::default() })?;
        self.specification =
            Specification::known(ModelWithJson { json: ModelJson::of(&model).into(), model }, Start::Exact, history);
        Ok(())
    }
}
