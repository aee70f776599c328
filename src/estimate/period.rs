//! A season's length, and the kinds of seasonal term that it allows.

use super::fit::Shape;
use super::orders::Orders;
use super::plan::Plan;
use crate::model::Column;

/// Up to this period, every season gets an effect of its own; beyond it, harmonics take their place.
const LONGEST_SHORT_PERIOD: usize = 24;
/// Beyond this period, no seasonal factor is tried.
const LONGEST_FACTOR: usize = 400;
/// Steps in a day of hourly and finer data, which may have a weekly season as well.
const DAYS: [usize; 7] = [24, 48, 72, 96, 144, 288, 1440];
const DAYS_IN_A_YEAR: f64 = 365.25;

/// What the period and the sample's length allow.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub exact: f64,
    pub whole: usize,
    /// Whether seasonal factors can be estimated, quickly and without a fraction of a step adding up.
    pub takes_factors: bool,
    /// Whether harmonics stand in for season effects.
    pub is_long: bool,
}

impl Period {
    pub fn new(exact: f64, length: usize) -> Self {
        let whole = exact.round() as usize;
        let is_whole = exact.fract() == 0.0 && whole > 1;
        let least_seasons = if whole <= LONGEST_SHORT_PERIOD { 2 } else { 3 };
        let least_length = (least_seasons * whole).max(whole + 6);
        Self {
            exact,
            whole,
            takes_factors: is_whole && whole <= LONGEST_FACTOR && length >= least_length,
            is_long: whole > 1 && (whole > LONGEST_SHORT_PERIOD || !is_whole) && length as f64 >= 1.5 * exact,
        }
    }

    /// Whether a season has as many steps as a day has hours.
    pub fn is_finely_sampled(self) -> bool {
        self.whole >= DAYS[0]
    }

    /// The steps in a week, if a season is a day.
    pub fn week(self) -> Option<f64> {
        DAYS.contains(&self.whole).then_some(7.0 * self.exact)
    }

    /// The week of sub-daily data, or the year of daily data, if it has been seen twice.
    pub fn outer(self, length: usize) -> Option<f64> {
        let outer = match self.whole {
            7 => DAYS_IN_A_YEAR,
            5 => DAYS_IN_A_YEAR * 5.0 / 7.0,
            _ => self.week()?,
        };
        if length as f64 >= 2.0 * outer { Some(outer) } else { None }
    }

    /// A model that suits most series well enough to judge transforms and further terms by.
    pub fn pilot(self, plan: &Plan, regressors: &[Column]) -> Shape {
        let mut columns = regressors.to_vec();
        columns.extend(plan.wave_columns());
        if self.takes_factors && !self.is_long {
            return Shape::new(Orders::new([0, 1, 1], [0, 1, 1], self.whole), columns);
        }
        columns.push(Column::Drift);
        if self.is_long && plan.harmonics.is_none() {
            columns.extend(Column::waves(self.exact));
            columns.extend(Column::waves(self.exact / 2.0));
        }
        Shape::new(Orders::new([0, 1, 1], [0; 3], self.whole), columns)
    }
}
