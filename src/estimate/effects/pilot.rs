//! The ARIMA model under which effects are weighed. It is fitted again whenever they change.

use super::column::{Changes, summed};
use super::precision::Precision;
use super::proposal::Selected;
use super::regression::Regression;
use super::stretch::Stretch;
use super::sweep::SweepTable;
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::fit::{Fit, Specification};
use crate::estimate::orders::{FEWEST_FOR_TWO_SPEEDS, Orders};
use crate::estimate::sample::Sample;
use crate::model::real::{add_scaled, max_abs};
use crate::model::{Column, Model};

/// The values that the pilot needs for each step of its season, up to four, before it takes an AR term.
const FEWEST_FOR_AN_AR_TERM: usize = 30;
/// The AR and the MA coordinate of shocks that mostly fade. The two factors cancel along a ridge, and from its other
/// side the climb ends at a random walk, which mimics any slow wave.
const FADING_START: [f64; 2] = [0.6, -0.8];

pub(super) struct Pilot {
    /// In units of its largest value.
    pub sample: Sample,
    pub unit: f64,
    specification: Specification,
    pub point: Vec<f64>,
}

/// The pilot, fitted to the series less some effects.
pub(super) struct PilotFit {
    /// The series less those effects, with its gaps filled in.
    pub cleaned: Sample,
    pub fit: Fit,
    /// Without its mean function.
    pub model: Model,
    pub precision: Precision,
    /// The columns of its mean function. Waves are many, and nearly orthogonal to any effect, so they stay as fitted.
    pub own_columns: Vec<Changes>,
    /// P·c of a drift whose information is 1, if the pilot has a drift.
    pub unit_drift: Option<Stretch>,
    /// The changes c of what is left unexplained, and P·c.
    pub residuals: Stretch,
    pub weighted: Stretch,
}

impl Pilot {
    /// The airline model if `period` is above 1, and else an IMA(1,1) with drift. Enough values add an AR term.
    pub fn new(sample: &Sample, period: usize, mut columns: Vec<Column>) -> Self {
        let unit = max_abs(&sample.values).log2().floor().exp2().max(f64::MIN_POSITIVE);
        let mut sample = sample.clone();
        for value in &mut sample.values {
            *value /= unit;
        }
        let mut orders = Orders::new([0, 1, 1], [0, 1, 1], period);
        if period == 1 {
            orders = Orders::new([0, 1, 1], [0; 3], 1);
            columns.push(Column::Drift);
        }
        if sample.len() >= FEWEST_FOR_AN_AR_TERM * period.min(4) {
            orders.p = 1;
        }
        let specification = Specification::new(orders, columns);
        let mut point = specification.arma.smoothing_start();
        point[..orders.p].fill(0.0);
        if sample.len() >= FEWEST_FOR_TWO_SPEEDS {
            point[..2].copy_from_slice(&FADING_START);
        }
        Self { sample, unit, specification, point }
    }

    pub fn period(&self) -> usize {
        self.specification.arma.orders.period
    }

    /// The observations that are left once the pilot has had its share.
    pub fn degrees_of_freedom(&self) -> f64 {
        let orders = self.specification.arma.orders;
        let used = orders.start_values() + orders.coefficients() + self.specification.columns.len();
        self.sample.observed_count().saturating_sub(used) as f64
    }

    /// The share of an ordinary shock that lasts.
    pub fn persistence(&self) -> f64 {
        self.specification.arma.terms(&self.point).persistence()
    }

    /// The series less the `selected` effects, with its gaps filled in.
    pub fn less(&self, selected: &[Selected]) -> Sample {
        let mut cleaned = self.sample.clone();
        if !selected.is_empty() {
            let terms = selected.iter().map(|one| (&one.proposal.column, one.size));
            add_scaled(&mut cleaned.values, -1.0, &summed(terms, self.sample.len()));
        }
        cleaned.filled(self.period())
    }

    pub fn fit(&mut self, selected: &[Selected], budget: &Budget) -> Result<PilotFit> {
        let cleaned = self.less(selected);
        let fit = Fit::near(&cleaned, self.specification.clone(), self.point.clone(), budget)?;
        self.point.clone_from(&fit.point);
        let model = Model::new(self.specification.arma.terms(&self.point))?;
        let precision = Precision::new(&model, cleaned.len(), budget)?;
        let residuals = Stretch::changes_of(&cleaned.less(&fit.effects));
        let weighted = precision.times(&residuals, budget)?.over(0..cleaned.len());
        let mut own_columns = Vec::new();
        for effect in fit.effects.iter().filter(|effect| !effect.column.is_wave()) {
            own_columns.push(Changes::of_all(&cleaned.column(effect.column)));
        }
        let mut unit_drift = None;
        if fit.has_column(Column::Drift) {
            let steps = Stretch { first: 1, values: vec![1.0; cleaned.len() - 1] };
            let weighted = precision.times(&steps, budget)?;
            unit_drift.insert(Stretch::zeros(0..cleaned.len())).add(steps.dot(&weighted).sqrt().recip(), &weighted);
        }
        Ok(PilotFit { cleaned, fit, model, precision, own_columns, unit_drift, residuals, weighted })
    }

    /// The `selected` effects with their joint sizes, under the pilot that suits their present ones.
    pub fn resized(&mut self, mut selected: Vec<Selected>, budget: &Budget) -> Result<Vec<Selected>> {
        let pilot_fit = self.fit(&selected, budget)?;
        let columns: Vec<&Changes> = selected.iter().map(|one| &one.proposal.column).collect();
        let table = pilot_fit.full_regression(&columns, budget)?;
        for (variable, one) in selected.iter_mut().enumerate() {
            one.size += table.coefficient(variable);
        }
        Ok(selected)
    }
}

impl PilotFit {
    /// The regression of a `series`, given by its changes, on `columns`. The pilot's own follow those, and are in.
    pub fn regression(&self, columns: &[&Changes], series: &Stretch, budget: &Budget) -> Result<Regression> {
        let all: Vec<&Changes> = columns.iter().copied().chain(&self.own_columns).collect();
        let weighted = self.precision.times(series, budget)?;
        let squares = series.dot(&weighted);
        let mut regression = Regression::new(&all, &weighted, squares, &self.weighted, &self.precision, budget)?;
        for variable in columns.len()..all.len() {
            regression.table.enter(variable);
        }
        Ok(regression)
    }

    /// Those of a few `columns` and a series whose P·c is `weighted`, with no column in. For screening.
    pub fn sums_of_products(&self, columns: &[&Changes], weighted: &Stretch, budget: &Budget) -> Result<SweepTable> {
        Ok(Regression::new(columns, weighted, 0.0, weighted, &self.precision, budget)?.table)
    }

    /// The regression of the residuals on `columns`, with all of them in.
    pub fn full_regression(&self, columns: &[&Changes], budget: &Budget) -> Result<SweepTable> {
        let mut table = self.regression(columns, &self.residuals, budget)?.table;
        for variable in 0..columns.len() {
            budget.spend(columns.len().pow(2))?;
            table.enter(variable);
        }
        Ok(table)
    }
}
