//! The kinds of model that a search puts forward.
//!
//! Beside the stepwise search they are the simple methods that beat it on short series, each written as the ARIMA
//! model that it is.

use super::differencing::{Differencing, ordinary_differences};
use super::model_weights::ENOUGH_FOR_EVIDENCE;
use super::seasons::Seasons;
use super::stepwise::SearchSpace;
use crate::estimate::arma::Coordinates;
use crate::estimate::descriptive::slope;
use crate::estimate::fit::Specification;
use crate::estimate::orders::{FEWEST_FOR_TWO_SPEEDS, Orders};
use crate::estimate::period::Period;
use crate::estimate::plan::Plan;
use crate::estimate::sample::Sample;
use crate::model::polynomial::{apply, differences};
use crate::model::{Column, Effect, Transform};

/// Fewer values than this say too little about a trend to extend it by default.
const FEWEST_FOR_A_TREND: usize = 8;
/// A second difference extends the latest slope for ever, and on fewer values than this it is usually a mistake.
const FEWEST_FOR_TWO_DIFFERENCES: usize = 100;
/// From this many values of a seasonal series on, the stepwise search is slow and adds nothing to the simple models.
const TOO_LONG_FOR_STEPWISE: usize = 500;
/// Nor does a seasonal factor of a longer period than this, beside a profile.
const LONGEST_FACTOR_BESIDE_A_PROFILE: usize = 48;
/// The highest p and q. A higher order is often significant, and seldom forecasts better. P and Q are at most 1.
const HIGHEST_ORDER: usize = 3;

pub(super) struct Families<'a> {
    pub sample: &'a Sample,
    pub plan: &'a Plan,
    pub period: Period,
    pub seasons: &'a Seasons,
}

impl Families<'_> {
    pub fn specification(
        &self,
        order: [usize; 3],
        seasonal_order: [usize; 3],
        constant: &[Column],
        held: &[Effect],
    ) -> Specification {
        let orders = Orders::new(order, seasonal_order, self.period.whole);
        // A regressor that is itself a trend keeps its coefficient, and makes the drift redundant.
        let (mut mean, drift): (Vec<Column>, Vec<Column>) =
            constant.iter().partition(|&&column| column == Column::Mean);
        if self.plan.constant {
            mean.push(orders.constant_from(self.sample.start));
        }
        Specification {
            held: held.to_vec(),
            ..Specification::new(orders, [mean, self.sample.regressor_columns(), drift].concat())
        }
    }

    /// The values less the regressors' part and `held`.
    pub fn adjusted(&self, held: &[Effect]) -> Vec<f64> {
        self.sample.less(&[held, &self.seasons.regression].concat())
    }

    /// Whether the plan demands nothing that the simple models lack.
    pub fn takes_simple_models(&self) -> bool {
        let plan = self.plan;
        plan.mean != Some(true) && !plan.constant && plan.seasonal_order.is_none_or(|order| order == [0; 3])
    }

    /// Models of fixed orders, which are quick to fit.
    pub fn simple(&self) -> Vec<Specification> {
        let plan = self.plan;
        if !self.takes_simple_models() {
            return Vec::new();
        }
        let seasons = self.seasons.all();
        if self.sample.len() < FEWEST_FOR_A_TREND {
            let drift: &[Column] = if plan.drift == Some(true) { &[Column::Drift] } else { &[] };
            return vec![self.specification([0, 1, 0], [0; 3], drift, &seasons)];
        }
        // Rare events have a rate that wanders, and no trend to extend.
        if plan.is_intermittent && plan.drift != Some(true) && !self.seasons.is_strong() {
            return vec![self.specification([0, 1, 1], [0; 3], &[], &seasons)];
        }
        let half_drift = self.half_drift();
        let seasons_and_half_drift = [&seasons, half_drift.as_slice()].concat();

        let theta = self.specification([0, 1, 1], [0; 3], &[], &seasons_and_half_drift);
        let mut damped = self.specification([1, 1, 2], [0; 3], &[], &seasons_and_half_drift);
        damped.arma.coordinates = Coordinates::DampedTrend;
        // On logs the whole drift compounds, so there it is left to the stepwise search to earn.
        let walk = if self.sample.transform == Transform::Log {
            self.specification([0, 1, 0], [0; 3], &[], &seasons_and_half_drift)
        } else {
            let drift: &[Column] = if plan.drift == Some(false) { &[] } else { &[Column::Drift] };
            self.specification([0, 1, 0], [0; 3], drift, &seasons)
        };
        let mut specifications = vec![theta, damped, walk];
        if self.sample.len() >= FEWEST_FOR_TWO_SPEEDS && plan.drift != Some(true) {
            // Beside a profile and a seasonal factor, a level that wanders made the forecasts of hourly series worse.
            if !(self.period.is_profiled && self.takes_seasonal_factors()) || plan.mean == Some(false) {
                specifications.push(self.specification([2, 1, 2], [0; 3], &[], &seasons));
            }
            if plan.mean != Some(false) {
                specifications.push(self.specification([2, 0, 1], [0; 3], &[Column::Mean], &seasons));
            }
        }
        if self.takes_seasonal_factors() {
            specifications.extend(self.with_seasonal_factors(half_drift));
        }
        specifications
    }

    /// Whether some of the simple models have seasonal factors.
    fn takes_seasonal_factors(&self) -> bool {
        let is_worth_it = !self.period.is_profiled || self.period.whole <= LONGEST_FACTOR_BESIDE_A_PROFILE;
        let is_allowed = self.plan.seasonal_order.is_none() && self.plan.season_effects != Some(true);
        self.period.takes_factors && is_worth_it && is_allowed
    }

    /// The simple models whose season slowly changes.
    fn with_seasonal_factors(&self, half_drift: Option<Effect>) -> Vec<Specification> {
        let other = &self.seasons.other;
        let mut specifications = Vec::new();
        if !self.period.is_long {
            let other_and_half_drift = [other, half_drift.as_slice()].concat();
            specifications.push(self.specification([0, 1, 1], [1, 0, 1], &[], &other_and_half_drift));
            specifications.push(self.specification([1, 0, 1], [0, 1, 1], &[], &other_and_half_drift));
        }
        if self.plan.drift == Some(true) {
            return specifications;
        }
        // The airline model, which is close to Holt–Winters.
        specifications.push(self.specification([0, 1, 1], [0, 1, 1], &[], other));
        if self.sample.len() >= FEWEST_FOR_TWO_SPEEDS && !self.period.is_long && !self.period.is_finely_sampled() {
            specifications.push(self.specification([1, 1, 1], [0, 1, 1], &[], other));
            specifications.push(self.specification([2, 0, 1], [0, 1, 1], &[], other));
        }
        if self.period.is_finely_sampled() {
            // Within a day or a year, a disturbance fades instead of moving the level, whatever the tests say.
            let seasonal_p = if self.period.is_long { 0 } else { 1 };
            specifications.push(self.specification([2, 0, 1], [seasonal_p, 1, 1], &[], other));
            if self.plan.mean != Some(false) {
                specifications.push(self.specification([2, 0, 1], [1, 0, 0], &[Column::Mean], &self.seasons.all()));
            }
        }
        specifications
    }

    /// Half the least-squares slope, unless drift is ruled out or a regressor carries the trend.
    fn half_drift(&self) -> Option<Effect> {
        if self.plan.drift == Some(false) || self.has_trend_regressor() {
            return None;
        }
        let slope = slope(&self.adjusted(&self.seasons.all()));
        Some(Effect { column: Column::Drift, coefficient: slope / 2.0 })
    }

    fn has_trend_regressor(&self) -> bool {
        self.sample.regressor_values.iter().any(|values| {
            let step = values[1] - values[0];
            step != 0.0 && values.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() < 1e-6 * step.abs())
        })
    }

    /// Where to search stepwise: at the differencing that the tests choose, and where that is doubtful at one less.
    pub fn spaces(&self) -> Vec<SearchSpace> {
        let is_seasonal = self.period.is_profiled || self.period.takes_factors;
        if is_seasonal && self.sample.len() >= TOO_LONG_FOR_STEPWISE && self.takes_simple_models() {
            return Vec::new();
        }
        let (least, most) = self.seasonal_order_bounds();
        let [least_p, seasonal_d, least_q] = least;
        let [most_p, _, most_q] = most;
        let held = self.held_seasons();
        let tested_d = self.tested_differencing().d;
        // The KPSS test often takes slow returns to a mean for a unit root. Enough values can tell them apart.
        let doubts_the_test = tested_d == 2 || (seasonal_d == 0 && self.sample.len() >= ENOUGH_FOR_EVIDENCE);
        let least_d = if doubts_the_test { tested_d.saturating_sub(1) } else { tested_d };

        let mut spaces = Vec::new();
        for d in least_d..=tested_d {
            let mut specifications = Vec::new();
            for constant in self.constants(d + seasonal_d) {
                specifications.push(self.specification([0, d, 0], [0, seasonal_d, 0], &constant, &held));
            }
            spaces.push(SearchSpace {
                specifications,
                least: [0, 0, least_p, least_q],
                most: [HIGHEST_ORDER, HIGHEST_ORDER, most_p, most_q],
            });
        }
        spaces
    }

    /// The seasonal terms that the stepwise search takes as known: all that its seasonal factors do not replace.
    fn held_seasons(&self) -> Vec<Effect> {
        let (_, most) = self.seasonal_order_bounds();
        let has_factors = most != [0; 3] && self.plan.season_effects != Some(true);
        if has_factors { self.seasons.other.clone() } else { self.seasons.all() }
    }

    pub fn seasonal_differences(&self) -> usize {
        let ([_, seasonal_d, _], _) = self.seasonal_order_bounds();
        seasonal_d
    }

    /// What the KPSS tests say once the seasons are taken out.
    pub fn tested_differencing(&self) -> Differencing {
        let seasonal_d = self.seasonal_differences();
        let values = apply(&differences(0, seasonal_d, self.period.whole), &self.adjusted(&self.held_seasons()));
        ordinary_differences(values, self.most_differences(seasonal_d))
    }

    /// The least and the most of (P, D, Q). D is the same in both.
    fn seasonal_order_bounds(&self) -> ([usize; 3], [usize; 3]) {
        if let Some(order) = self.plan.seasonal_order {
            return (order, order);
        }
        if !self.period.takes_factors || self.period.is_long || self.plan.season_effects == Some(true) {
            return ([0; 3], [0; 3]);
        }
        let seasonal_d = if self.seasons.is_strong() && self.plan.mean != Some(true) { 1 } else { 0 };
        ([0, seasonal_d, 0], [1, seasonal_d, 1])
    }

    /// The highest d. A mean that was asked for survives no difference, and a drift only one.
    fn most_differences(&self, seasonal_d: usize) -> usize {
        if self.plan.mean == Some(true) {
            return 0;
        }
        if self.plan.drift == Some(true) {
            return 1_usize.saturating_sub(seasonal_d);
        }
        if seasonal_d == 0 && self.sample.len() >= FEWEST_FOR_TWO_DIFFERENCES { 2 } else { 1 }
    }

    /// The choices of mean and drift after so many differences. A mean is never left out unasked, since then the
    /// choice would depend on where the scale has its zero.
    pub fn constants(&self, differences: usize) -> Vec<Vec<Column>> {
        let mut without_drift = Vec::new();
        if differences == 0 && self.plan.mean != Some(false) {
            without_drift.push(Column::Mean);
        }
        let mut with_drift = without_drift.clone();
        with_drift.push(Column::Drift);
        match (differences, self.plan.drift) {
            (0 | 1, Some(true)) => vec![with_drift],
            (1, None) if !self.plan.is_intermittent => vec![with_drift, without_drift],
            _ => vec![without_drift],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimate::made_up::noise;

    /// The `answer` of the families for so many values of a random walk that has this `period`.
    fn for_a_walk<T>(count: usize, period: f64, plan: &Plan, answer: impl Fn(&Families) -> T) -> T {
        let mut values = noise(1, count);
        crate::model::polynomial::accumulate(&mut values);
        let seasons = &Seasons { own: Vec::new(), other: Vec::new(), strength: None, regression: Vec::new() };
        let (sample, period) = (&Sample::of_values(values), Period::new(period, count));
        answer(&Families { sample, plan, period, seasons })
    }

    #[test]
    fn a_trend_is_extended_only_from_enough_values_and_unless_it_is_ruled_out() {
        let has_drift = |one: &Specification| one.columns.contains(&Column::Drift) || !one.held.is_empty();
        let any_has_drift = |families: &Families| families.simple().iter().any(has_drift);
        assert!(!for_a_walk(7, 1.0, &Plan::default(), any_has_drift));
        assert!(for_a_walk(8, 1.0, &Plan::default(), any_has_drift));
        assert!(!for_a_walk(300, 12.0, &Plan { drift: Some(false), ..Plan::default() }, any_has_drift));
    }

    #[test]
    fn a_long_history_is_searched_with_one_difference_less_too() {
        let differences = |families: &Families| -> Vec<usize> {
            families.spaces().iter().map(|space| space.specifications[0].arma.orders.d).collect()
        };
        assert_eq!(for_a_walk(90, 1.0, &Plan::default(), differences), [1]);
        assert_eq!(for_a_walk(600, 1.0, &Plan::default(), differences), [0, 1]);
        assert!(for_a_walk(600, 12.0, &Plan::default(), differences).is_empty());
    }
}
