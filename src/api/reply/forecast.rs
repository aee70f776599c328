//! A forecast's report, as JSON or in the format that was asked for.

use std::sync::Arc;

use serde::Serialize;
use serde_with::skip_serializing_none;
use utoipa::ToSchema;

use super::anomalies::{AnomalyRow, anomaly_rows};
use super::body::Reply;
use super::components::{ComponentRow, component_rows};
use super::crossing::CrossingReport;
use super::digits::to_rounded_json;
use super::effects::{EffectRow, effect_rows};
use super::estimation::Estimation;
use super::eventual::EventualFunction;
use super::fan_chart::fan_chart;
use super::format::Format;
use super::input::InputReport;
use super::intervals::IntervalsName;
use super::number::{Finite, finite_list, finite_matrix};
use super::row_writer::{RowKeys, Rows};
use super::rows::{ForecastRow, PeriodRow, StepRow, StepRows};
use super::table::{Layout, List, Tabular};
use super::warning::{WarningRow, warning_rows};
use crate::api::Result;
use crate::engine::json::ModelJson;
use crate::engine::{ForecastReport, History};
use crate::forecast::{Member, Summary};
use crate::warning::Warning;

/// The forecasts, with the model that made them.
#[skip_serializing_none]
#[derive(Serialize, ToSchema)]
pub(in crate::api) struct ForecastReply {
    /// One row for each lead.
    #[schema(value_type = Vec<ForecastRow>)]
    forecast: Rows<ForecastRow>,
    /// When the series will reach the `threshold`, if you gave one.
    crossing: Option<CrossingReport>,
    /// The ψ weights ψ₀, ψ₁, …, one for each lead. Each is the effect of a shock on the value so many steps later.
    #[schema(value_type = Vec<f64>)]
    psi: Vec<Finite>,
    /// The model, which can be posted back as it is. For a blend, this is the member with the largest weight.
    #[schema(value_type = ModelJson)]
    model: Arc<ModelJson>,
    /// The model written out for people.
    equation: String,
    /// Which sources of uncertainty the intervals allow for.
    intervals: IntervalsName,
    /// The models of a blend, with the largest weight first.
    members: Option<Vec<MemberRow>>,
    /// What was read from the request. It is present if the history was a file or had timestamps.
    input: Option<InputReport>,
    /// Things that you should know about this answer. Usually there are none.
    #[schema(value_type = Vec<WarningRow>, required)]
    warnings: Option<Vec<WarningRow>>,
    /// After an update, this has each new value beside its one-step forecast.
    #[schema(value_type = Option<Vec<StepRow>>)]
    innovations: Option<StepRows>,
    /// Each value of the history beside its one-step forecast. Ask for it with `include`.
    #[schema(value_type = Option<Vec<StepRow>>)]
    fitted: Option<StepRows>,
    /// The covariances between the leads' errors, on the transformed scale. Ask for them with `include`.
    #[schema(value_type = Option<Vec<Vec<f64>>>)]
    covariance: Option<Vec<Vec<Finite>>>,
    /// The running totals of the forecast, from lead 1 to each lead. Ask for them with `include`. Under a transform their
    /// limits come from a simulation with a fixed seed.
    #[schema(value_type = Option<Vec<ForecastRow>>)]
    cumulative: Option<Rows<ForecastRow>>,
    /// The total of each calendar period that ends within the horizon, if you asked for `period_totals`.
    #[schema(value_type = Option<Vec<PeriodRow>>)]
    period_totals: Option<Rows<PeriodRow>>,
    /// For each lead, the parts that add up to its forecast on the transformed scale. Ask for them with `include`.
    components: Option<Vec<ComponentRow>>,
    /// The forecasts as a formula in the lead. Ask for it with `include`. It leaves out the regressors, `model.calendar`
    /// and the damping by `model.extrapolation_limit`.
    eventual: Option<EventualFunction>,
    /// What each regressor, holiday and level shift does. Ask for it with `include`.
    effects: Option<Vec<EffectRow>>,
    /// The anomalies of the history, as `/v1/anomalies` finds them with hindsight. Ask for them with `include`.
    anomalies: Option<Vec<AnomalyRow>>,
    /// A text to keep, from which `/v1/update` continues. Ask for it with `include`. An update from a state always has one.
    state: Option<String>,
    /// How the model was estimated, and how well it fits. It is absent if you gave the model.
    estimation: Option<Estimation>,
}

/// One model of a blend.
#[derive(Serialize, ToSchema)]
#[schema(as = Member)]
pub(in crate::api) struct MemberRow {
    /// Its share of the forecast. The shares sum to 1.
    #[schema(minimum = 0, maximum = 1)]
    weight: f64,
    /// The model, which can be posted back as it is.
    model: ModelJson,
}

pub(in crate::api) fn member_rows(members: Vec<Member<ModelJson>>) -> Vec<MemberRow> {
    members.into_iter().map(|Member { weight, model }| MemberRow { weight, model }).collect()
}

impl ForecastReply {
    pub fn new(report: ForecastReport, history: &History, input: Option<InputReport>) -> Self {
        let keys = || RowKeys::new(&report.levels, &report.quantiles);
        let origin = report.distribution.first_t() - 1;
        let rows = |leads: Vec<Summary>| {
            let mut rows = Vec::with_capacity(leads.len());
            for (lead, summary) in (1..).zip(leads) {
                rows.push(ForecastRow::new(origin, lead, summary, history));
            }
            Rows { rows, keys: keys() }
        };
        let step_rows = |steps| StepRows { steps, calendar: history.calendar.clone() };
        let crossing = report.crossing.as_ref().map(|crossing| CrossingReport::new(crossing, &report, history));
        let mut forecast = rows(report.leads);
        let chances_by_lead = report.crossing.iter().flat_map(|crossing| &crossing.chances);
        for (row, chances) in forecast.rows.iter_mut().zip(chances_by_lead) {
            row.above = Some(chances.above);
            row.reached = Some(chances.reached);
        }
        for (row, &own) in forecast.rows.iter_mut().zip(report.unreconciled.iter().flatten()) {
            row.unreconciled = Some(own);
        }
        let period_rows =
            |totals: Vec<_>| Rows { rows: totals.into_iter().map(PeriodRow::new).collect(), keys: keys() };
        Self {
            forecast,
            crossing,
            psi: finite_list(report.psi),
            equation: report.model.model.to_string(),
            model: report.model.json,
            intervals: report.intervals.into(),
            members: report.members.map(member_rows),
            estimation: report.estimation.map(Estimation::from),
            input,
            warnings: Some(warning_rows(&report.warnings)),
            innovations: report.innovations.map(step_rows),
            fitted: report.fitted.map(step_rows),
            covariance: report.covariance.map(finite_matrix),
            cumulative: report.cumulative.map(rows),
            period_totals: report.period_totals.map(period_rows),
            components: report.components.map(|components| component_rows(&components, origin, history)),
            eventual: report.eventual.map(EventualFunction::from),
            effects: report.effects.map(effect_rows),
            anomalies: report.anomalies.map(|anomalies| anomaly_rows(&anomalies, history)),
            state: report.state,
        }
    }
}

impl Tabular for ForecastReply {
    fn take_warnings(&mut self) -> Vec<WarningRow> {
        self.warnings.take().unwrap_or_default()
    }

    /// If no list was picked, it warns of those that are left out.
    fn rows(&mut self, layout: Layout) -> Result<Vec<u8>> {
        let others = [
            ("cumulative", self.cumulative.is_some()),
            ("period_totals", self.period_totals.is_some()),
            ("fitted", self.fitted.is_some()),
            ("components", self.components.is_some()),
            ("effects", self.effects.is_some()),
            ("anomalies", self.anomalies.is_some()),
        ];
        if let Some((name, _)) = others.into_iter().find(|(_, is_included)| *is_included && layout.list.is_none()) {
            self.warnings.get_or_insert_default().push(WarningRow::from(&Warning::ListLeftOut(name)));
        }
        match layout.list.unwrap_or_default() {
            List::Forecast => to_rounded_json(&self.forecast, layout.digits),
            List::Cumulative => to_rounded_json(&self.cumulative, layout.digits),
            List::PeriodTotals => to_rounded_json(&self.period_totals, layout.digits),
            List::Fitted => to_rounded_json(&self.fitted, layout.digits),
            List::Components => to_rounded_json(&self.components, layout.digits),
            List::Anomalies => to_rounded_json(&self.anomalies.as_deref().unwrap_or_default(), layout.digits),
            List::Effects => to_rounded_json(&self.effects, layout.digits),
        }
    }
}

impl Reply {
    pub(in crate::api) fn forecast(
        report: ForecastReport,
        history: &History,
        input: Option<InputReport>,
        format: Format,
        layout: Layout,
    ) -> Result<Self> {
        match format {
            Format::Json | Format::Csv | Format::Table => {
                Self::tabular(ForecastReply::new(report, history, input), format, layout)
            }
            Format::Svg => {
                let chart = fan_chart(&report, history, input.as_ref().and_then(InputReport::series_name))?;
                Ok(chart.noting(&warning_rows(&report.warnings)))
            }
        }
    }
}
