//! Reads a request's list or table into a history.

use super::fields::Payload;
use super::lists;
use super::regressor_lists::RegressorList;
use super::series_fields::{SeriesFields, Values};
use super::timestamp::Timestamp;
use crate::api::reply::InputReport;
use crate::api::{Context, Problem, Result};
use crate::calendar::Calendar;
use crate::engine::json::{ModelJson, StepDefinition, Whole};
use crate::engine::{History, Purpose, State, ensure_within};
use crate::estimate::Plan;
use crate::input::{Choices, Expected, File, Origin, Part, Reader, Regular, Rows, Spacing, TimeFormat};
use crate::text::counted;

/// About how many operations a byte of timestamps costs to read.
const WORK_PER_BYTE: usize = 100;

/// A history, and what the reply says about how it was read.
pub(in crate::api) struct Reading {
    pub history: History,
    pub input: Option<InputReport>,
}

pub(in crate::api) struct HistoryReader<'a> {
    fields: &'a SeriesFields<'a>,
    context: &'a Context<'a>,
    /// The t of the first step.
    start: i64,
    /// How many of a state's last values may be replaced.
    revisable: usize,
    /// The calendar of a state that the values follow on from.
    continued: Option<&'a Calendar>,
    purpose: Purpose<'a>,
    /// What a known model says about the steps.
    step_definition: StepDefinition,
    seeks_closed_times: bool,
    /// The length of a season that the caller gave; else 1.
    period: usize,
}

/// The table in `payload`, unless that is a plain list of numbers.
pub(in crate::api) fn open_table(
    field: &str,
    payload: Payload,
    choices: &Choices,
    context: &Context,
) -> Result<Option<Reader>> {
    let open = |file: File| Ok(Some(Reader::open(file, choices, &context.allowance())?));
    match payload {
        Payload::File(file) => open(file),
        Payload::Json(text) if text.starts_with('"') => open(File::Text(&lists::parse::<String>(field, text)?)),
        Payload::Json(text) => match text.strip_prefix('[') {
            Some(items) if items.trim_start().starts_with(['{', '[']) => open(File::Text(text)),
            _ => Ok(None),
        },
    }
}

impl<'a> HistoryReader<'a> {
    pub fn new(fields: &'a SeriesFields, purpose: Purpose<'a>, context: &'a Context) -> Self {
        let start = fields.start.map_or(1, Whole::get);
        Self {
            fields,
            context,
            start,
            revisable: 0,
            continued: None,
            purpose,
            step_definition: StepDefinition::default(),
            seeks_closed_times: false,
            period: 1,
        }
    }

    /// A reader for a history from which a model will be estimated by this `plan`.
    pub fn planned(fields: &'a SeriesFields, plan: &Plan, context: &'a Context) -> Self {
        let reader = Self::new(fields, Purpose::of_estimate(plan), context);
        // A period that the caller gave counts every step, so no step may be dropped as closed.
        Self {
            seeks_closed_times: plan.seeks_calendar() && plan.period.is_none(),
            period: plan.whole_period(),
            ..reader
        }
    }

    pub fn for_model(fields: &'a SeriesFields, model: &'a ModelJson, context: &'a Context) -> Result<Self> {
        let reader = Self::new(fields, Purpose::Known(model.regressor_names()), context);
        Ok(Self { step_definition: model.step_definition()?, period: model.period(), ..reader })
    }

    /// A reader for the values that follow on from `state`.
    pub fn after(state: &'a State, fields: &'a SeriesFields, context: &'a Context) -> Self {
        let purpose = Purpose::Known(state.json.regressor_names());
        Self {
            start: state.next_t(),
            revisable: state.revisable(),
            continued: state.calendar.as_ref(),
            ..Self::new(fields, purpose, context)
        }
    }

    pub fn read(&self, values: Values) -> Result<Reading> {
        let spacing = self.spacing()?;
        let (name, payload) = match values {
            Values::Part { reader, part } => return self.read_table(reader, part, spacing),
            Values::Field { name, payload } => (name, payload),
        };
        let choices = self.fields.choices(self.wanted_regressors(), self.continued, self.context)?;
        if let Some(payload) = payload
            && let Some(reader) = open_table(name, payload, &choices, self.context)?
        {
            return self.read_table(&reader, &reader.parts(1)[0], spacing);
        }
        self.read_list(name, payload.and_then(Payload::json), spacing)
    }

    fn spacing(&self) -> Result<Spacing> {
        let own = self.fields.spacing(self.start, self.continued, self.context.limits.job.history)?;
        let StepDefinition { frequency, zone, open } = self.step_definition.clone();
        let keeps_its_steps = own.frequency.is_none() || own.frequency == frequency;
        Ok(Spacing {
            frequency: own.frequency.or(frequency),
            zone: own.zone.clone().or(zone),
            open: open.filter(|_| keeps_its_steps),
            seeks_closed_times: self.seeks_closed_times,
            revisable: self.revisable,
            keeps_weekends: self.period.is_multiple_of(7) || self.period == 365,
            ..own
        })
    }

    /// The regressors of a given model. Columns with these names are read as regressors.
    fn wanted_regressors(&self) -> &[&'a str] {
        self.purpose.model_regressors().unwrap_or_default()
    }

    fn read_list(&self, field: &str, text: Option<&str>, spacing: Spacing) -> Result<Reading> {
        let most = if spacing.aggregate.is_some() { self.context.limits.table_rows } else { spacing.most_steps };
        let values = text.map(|text| lists::values(field, text, most)).transpose()?;
        let rows = match self.fields.timestamps {
            Some(timestamps) => self.dated(values, timestamps.get(), most)?,
            None => Rows::new(values.unwrap_or_default()),
        };
        let mut history = self.regular(rows, spacing)?;
        history.omit_unusable_values(&self.purpose);
        history.warnings.extend(self.fields.unused_table_options());
        let input = history.calendar.is_some().then(|| InputReport::new(&history, Origin::default()));
        Ok(Reading { history, input })
    }

    fn dated(&self, values: Option<Vec<Option<f64>>>, timestamps: &str, most: usize) -> Result<Rows> {
        self.context.budget.spend(WORK_PER_BYTE * timestamps.len())?;
        // The limit is checked by counting commas, and a date may contain some, so it is tripled here.
        let timestamps: Vec<Timestamp> = lists::list("timestamps", timestamps, most.saturating_mul(3))?;
        let rows = Rows::new(match values {
            None if self.fields.counts_rows() => {
                ensure_within("timestamps", "timestamps", timestamps.len(), most)?;
                vec![Some(1.0); timestamps.len()]
            }
            values => values.unwrap_or_default(),
        });
        if timestamps.len() != rows.values.len() {
            let detail = format!(
                "The request has {} for {}.",
                counted(timestamps.len(), "timestamp"),
                counted(rows.values.len(), "value")
            );
            return Err(Problem::invalid("timestamps", detail, "Give one for each value, and none for the future."));
        }
        let cells: Vec<&str> = timestamps.iter().map(|Timestamp(text)| text.trim()).collect();
        let format = TimeFormat::of_list(&cells, self.fields.day_first(self.continued), self.fields.frequency()?)?;
        Ok(rows.dated(&cells, format)?)
    }

    fn read_table(&self, reader: &Reader, part: &Part, spacing: Spacing) -> Result<Reading> {
        if self.fields.timestamps.is_some() {
            return Err(Problem::conflict("timestamps", "history", "A table has its times in a column."));
        }
        let (rows, mut origin) = reader.read(part, spacing.most_steps, self.context.budget)?;
        let mut history = self.regular(rows, spacing)?;
        history.split_off_future_rows();
        history.omit_unusable_values(&self.purpose);
        history.warnings.splice(..0, origin.warnings.drain(..));
        let input = InputReport::new(&history, origin);
        Ok(Reading { history, input: Some(input) })
    }

    /// Lays the `rows` on regular steps, and adds the request's own regressors.
    fn regular(&self, mut rows: Rows, spacing: Spacing) -> Result<History> {
        let limits = &self.context.limits.job;
        let lists = self.fields.regressors.as_ref().map_or(&[][..], |named| &named.0);
        let is_given = |regressor: &str| lists.iter().any(|(name, _)| name == regressor);
        for (name, text) in lists {
            let expected = Expected::of(name, self.wanted_regressors(), is_given);
            let list = RegressorList { name, text: text.get(), expected };
            list.add_to(&mut rows, limits.horizon, limits.history, self.context.budget)?;
        }
        let Regular { start, values, regressors, calendar, provenance, mut warnings } = rows.regular(spacing)?;
        ensure_within("history", "steps", values.len(), limits.history)?;
        if calendar.is_none() {
            warnings.extend(self.fields.unused_calendar_options());
        }
        Ok(History { values, start, calendar, regressors, warnings, future_rows: None, provenance })
    }
}
