//! The kinds of model that a search puts forward.
//!
//! Beside the stepwise search they are the simple methods that beat it on short series, each written as the ARIMA
//! model that it is.

use super::differencing::ordinary_differences;
use super::seasons::{Period, Seasons};
use super::stepwise::Space;
use crate::estimate::arma::{Coordinates, Orders};
use crate::estimate::decomposition::slope;
use crate::estimate::fit::Shape;
use crate::estimate::plan::Plan;
use crate::estimate::sample::{Column, Effects, Sample};
use crate::model::Transform;
use crate::model::polynomial::{apply, differences};

/// Fewer values than this say too little about a trend to extend it by default.
const FEWEST_FOR_A_TREND: usize = 8;
/// A second difference extends the latest slope for ever, and on fewer values than this it is usually a mistake.
const FEWEST_FOR_TWO_DIFFERENCES: usize = 100;
/// The KPSS test often takes slow returns to a mean for a unit root. This many values can tell them apart.
const FEWEST_TO_DOUBT_A_DIFFERENCE: usize = 200;
/// Seasons needed before a seasonal factor may have a second coefficient.
const FEWEST_SEASONS_FOR_TWO_LAGS: usize = 15;
/// The highest p and q: one for so many values, within these bounds.
const VALUES_PER_ORDER: usize = 15;
const HIGHEST_ORDER: (usize, usize) = (2, 5);

pub(super) struct Families<'a> {
    pub sample: &'a Sample,
    pub plan: &'a Plan,
    pub period: Period,
    pub seasons: &'a Seasons,
    pub regressors: &'a [Column],
}

impl Families<'_> {
    fn shape(&self, order: [usize; 3], seasonal_order: [usize; 3], constant: &[Column], held: Effects) -> Shape {
        // A regressor that is itself a trend keeps its coefficient, and makes the drift redundant.
        let (mean, drift): (Vec<Column>, Vec<Column>) = constant.iter().partition(|&&column| column == Column::Mean);
        let orders = Orders::new(order, seasonal_order, self.period.whole);
        Shape { held, ..Shape::new(orders, [&mean, self.regressors, &drift].concat()) }
    }

    /// The values less the regressors' part and `held`.
    fn adjusted(&self, held: &[(Column, f64)]) -> Vec<f64> {
        self.sample.less(&[held, &self.seasons.regression].concat())
    }

    /// Models of fixed orders, which are quick to fit.
    pub fn simple(&self) -> Vec<Shape> {
        let (plan, seasons) = (self.plan, self.seasons);
        if plan.mean == Some(true) || plan.seasonal_order.is_some_and(|order| order != [0; 3]) {
            return Vec::new();
        }
        let full_drift: &[Column] = if plan.drift == Some(false) { &[] } else { &[Column::Drift] };
        if self.sample.len() < FEWEST_FOR_A_TREND {
            return vec![self.shape(
                [0, 1, 0],
                [0; 3],
                if plan.drift == Some(true) { full_drift } else { &[] },
                seasons.all(),
            )];
        }
        let half = (Column::Drift, slope(&self.adjusted(&seasons.all())) / 2.0);
        let takes_drift = plan.drift != Some(false) && !self.has_trend_regressor();
        let with_half_drift = |held: Effects| held.into_iter().chain(takes_drift.then_some(half)).collect();

        let theta = self.shape([0, 1, 1], [0; 3], &[], with_half_drift(seasons.all()));
        let mut damped = self.shape([1, 1, 2], [0; 3], &[], with_half_drift(seasons.all()));
        damped.arma.coordinates = Coordinates::DampedTrend;
        // On logs the whole drift compounds, so there it is left to the stepwise search to earn.
        let walk = match self.sample.transform {
            Transform::Log => self.shape([0, 1, 0], [0; 3], &[], with_half_drift(seasons.all())),
            _ => self.shape([0, 1, 0], [0; 3], full_drift, seasons.all()),
        };
        let mut shapes = vec![theta, damped, walk];
        if self.period.takes_factors && plan.seasonal_order.is_none() && plan.season_effects != Some(true) {
            // Half drift with a season that slowly changes; then the airline model, which is close to Holt–Winters.
            let (other, is_long) = (|| seasons.other.clone(), self.period.is_long);
            for (order, seasonal_order) in [([0, 1, 1], [1, 0, 1]), ([1, 0, 1], [0, 1, 1])] {
                shapes.extend((!is_long).then(|| self.shape(order, seasonal_order, &[], with_half_drift(other()))));
            }
            shapes.extend((plan.drift != Some(true)).then(|| self.shape([0, 1, 1], [0, 1, 1], &[], other())));
            if self.period.is_finely_sampled() && plan.drift != Some(true) {
                // Within a day or a year, a disturbance fades instead of moving the level, whatever the tests say.
                shapes.push(self.shape([2, 0, 1], [usize::from(!is_long), 1, 1], &[], other()));
                shapes.extend(
                    (plan.mean != Some(false))
                        .then(|| self.shape([2, 0, 1], [1, 0, 0], &[Column::Mean], seasons.all())),
                );
            }
        }
        shapes
    }

    fn has_trend_regressor(&self) -> bool {
        self.sample.regressors.iter().any(|(_, values)| {
            let step = values[1] - values[0];
            step != 0.0 && values.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() < 1e-6 * step.abs())
        })
    }

    /// Where to search stepwise: at the differencing that the tests choose, and where that is doubtful at one less.
    pub fn spaces(&self) -> Vec<Space> {
        let (plan, period) = (self.plan, self.period);
        let uses_factors = period.takes_factors && !period.is_long && plan.season_effects != Some(true);
        let highest = usize::from(uses_factors)
            * (1 + usize::from(self.sample.len() >= FEWEST_SEASONS_FOR_TWO_LAGS * period.whole));
        let seasonal_d = usize::from(uses_factors && self.seasons.is_strong && plan.mean != Some(true));
        let ([least_p, seasonal_d, least_q], [most_p, _, most_q]) = match plan.seasonal_order {
            Some(order) => (order, order),
            None => ([0, seasonal_d, 0], [highest, seasonal_d, highest]),
        };
        let has_factors = most_p + seasonal_d + most_q > 0 && plan.season_effects != Some(true);
        let held = if has_factors { self.seasons.other.clone() } else { self.seasons.all() };
        let most_differences = match (plan.mean, plan.drift) {
            (Some(true), _) => 0,
            (_, Some(true)) => 1_usize.saturating_sub(seasonal_d),
            _ => 1 + usize::from(seasonal_d == 0 && self.sample.len() >= FEWEST_FOR_TWO_DIFFERENCES),
        };
        let d = ordinary_differences(
            apply(&differences(0, seasonal_d, period.whole), &self.adjusted(&held)),
            most_differences,
        );
        let highest_order = (self.sample.len() / VALUES_PER_ORDER).clamp(HIGHEST_ORDER.0, HIGHEST_ORDER.1);
        let space = |d: usize| {
            let shape = |constant: Vec<Column>| self.shape([0, d, 0], [0, seasonal_d, 0], &constant, held.clone());
            Space {
                shapes: self.constants(d + seasonal_d).into_iter().map(shape).collect(),
                least: [0, 0, least_p, least_q],
                most: [highest_order, highest_order, most_p, most_q],
            }
        };
        let doubts_the_test = seasonal_d == 0 && self.sample.len() >= FEWEST_TO_DOUBT_A_DIFFERENCE;
        (if d == 2 || doubts_the_test { d.saturating_sub(1) } else { d }..=d).map(space).collect()
    }

    /// The choices of mean and drift after so many differences. A mean is never left out unasked, since then the
    /// choice would depend on where the scale has its zero.
    pub fn constants(&self, differences: usize) -> Vec<Vec<Column>> {
        let mean = (differences == 0 && self.plan.mean != Some(false)).then_some(Column::Mean);
        let drifts: &[bool] = match (differences, self.plan.drift) {
            (0 | 1, Some(true)) => &[true],
            (1, None) => &[true, false],
            _ => &[false],
        };
        drifts.iter().map(|drift| mean.into_iter().chain(drift.then_some(Column::Drift)).collect()).collect()
    }
}
