//! The model that outliers are measured against. It is fitted again whenever some have been taken out.

use super::precision::Precision;
use super::regression::{Found, Regression};
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::decomposition::median_profile;
use crate::estimate::fit::{Fit, Shape};
use crate::estimate::orders::Orders;
use crate::estimate::period::Period;
use crate::estimate::plan::Plan;
use crate::estimate::sample::Sample;
use crate::model::real::{add_scaled, largest_size};
use crate::model::{Column, Effect, Model, Outlier, summed_effects};

/// Of two seasons that disagree, nothing says which is the odd one.
const FEWEST_SEASONS: f64 = 3.0;
/// Values that the pilot needs before it takes an AR term.
const FEWEST_FOR_AN_AR_TERM: usize = 30;

pub(super) struct Pilot {
    /// In units of its largest value, and less any fixed profile of its seasons.
    pub sample: Sample,
    pub unit: f64,
    pub shape: Shape,
    pub point: Vec<f64>,
    /// The mean function of its last fit.
    effects: Vec<Effect>,
}

impl Pilot {
    /// The airline model; or where seasons are long or few, an ARIMA(1,1,1) with drift about their median profile.
    pub fn new(sample: &Sample, period: Period, plan: &Plan, regressors: &[Column]) -> Self {
        let length = sample.len() as f64;
        let unit = largest_size(&sample.values).log2().floor().exp2().max(f64::MIN_POSITIVE);
        let mut sample = sample.clone();
        for value in &mut sample.values {
            *value /= unit;
        }
        let week = period.week.filter(|&week| length >= FEWEST_SEASONS * week);
        let has_seasons = period.whole > 1 && !period.is_profiled && length >= FEWEST_SEASONS * period.exact;
        let mut columns = period.pilot(plan, regressors).columns;
        columns.retain(|&column| column != Column::Drift);

        let mut orders = Orders::new([0, 1, 1], [0, 1, 1], period.whole);
        if !has_seasons || period.is_long || week.is_some() {
            orders = Orders::new([0, 1, 1], [0; 3], 1);
            if has_seasons {
                let profile = median_profile(&sample.filled(period.whole).values, week.unwrap_or(period.exact));
                add_scaled(&mut sample.values, -1.0, &profile);
                columns = [regressors, &plan.wave_columns()].concat();
            }
            columns.push(Column::Drift);
        }
        if sample.len() >= FEWEST_FOR_AN_AR_TERM * orders.period.min(4) {
            orders.p = 1;
        }
        let shape = Shape::new(orders, columns);
        let mut point = shape.arma.smoothing_start();
        point[..orders.p].fill(0.0);
        Self { sample, unit, shape, point, effects: Vec::new() }
    }

    /// The observations that are left once the pilot has had its share.
    pub fn freedom(&self) -> f64 {
        let orders = self.shape.arma.orders;
        let used = orders.start_values() + orders.coefficients() + self.shape.columns.len();
        self.sample.observed_count().saturating_sub(used) as f64
    }

    /// The share of an ordinary shock that lasts.
    pub fn persistence(&self) -> f64 {
        let terms = self.shape.arma.terms(&self.point);
        ((1.0 + terms.ma.iter().sum::<f64>()) / terms.ar_at_one()).clamp(0.0, 1.0)
    }

    /// Fits the pilot to the series less `found`, and then sizes those anew under it.
    pub fn refit(&mut self, found: &[Found], budget: &Budget) -> Result<Regression> {
        let cleaned = self.less(found);
        let fit = Fit::near(&cleaned, self.shape.clone(), self.point.clone(), budget)?;
        self.point = fit.point;
        self.effects = fit.effects;
        self.regression(&cleaned, found, budget)
    }

    /// Sizes `found` anew under the pilot as it is.
    pub fn resize(&self, found: &[Found], budget: &Budget) -> Result<Regression> {
        self.regression(&self.less(found), found, budget)
    }

    pub fn less(&self, found: &[Found]) -> Sample {
        let mut cleaned = self.sample.clone();
        let outliers: Vec<Outlier> = found
            .iter()
            .map(|one| Outlier { t: one.index as i64, kind: one.kind, size: one.size, value: 0.0 })
            .collect();
        add_scaled(&mut cleaned.values, -1.0, &summed_effects(&outliers, 0, self.sample.len()));
        cleaned.filled(self.shape.arma.orders.period)
    }

    fn regression(&self, cleaned: &Sample, found: &[Found], budget: &Budget) -> Result<Regression> {
        let model = Model::new(self.shape.arma.terms(&self.point))?;
        let precision = Precision::new(&model, cleaned.len(), budget)?;
        let mut regression = Regression::new(precision, &cleaned.less(&self.effects), budget)?;
        // Waves are many, and nearly orthogonal to any outlier, so they stay as fitted.
        for &Effect { column, .. } in self.effects.iter().filter(|effect| !effect.column.is_wave()) {
            regression.add_column(&cleaned.column(column), budget)?;
        }
        for &outlier in found {
            regression.add(outlier, budget)?;
        }
        Ok(regression)
    }
}
