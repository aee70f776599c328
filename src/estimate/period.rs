//! A season's length, and the kinds of seasonal term that it allows.

use super::fit::Specification;
use super::orders::Orders;
use super::plan::Plan;
use crate::calendar::Calendar;
use crate::forecast::Series;
use crate::model::Column;

/// Up to this period, every season gets an effect of its own; beyond it, harmonics take their place.
pub(super) const LONGEST_SHORT_PERIOD: usize = 24;
/// Beyond this period, no seasonal factor is tried.
const LONGEST_FACTOR: usize = 400;
/// Steps in a day of hourly and finer data, which may have a weekly season as well.
const DAYS: [usize; 7] = [24, 48, 72, 96, 144, 288, 1440];
const DAYS_IN_A_YEAR: f64 = 365.25;
const FEWEST_DAYS_FOR_A_PROFILE: f64 = 3.0;
/// A year can be told from a trend once part of it has come round again.
const FEWEST_OUTER_CYCLES: f64 = 1.3;

/// What the period and the sample's length allow.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub exact: f64,
    pub whole: usize,
    /// Whether seasonal factors can be estimated, quickly and without a fraction of a step adding up.
    pub takes_factors: bool,
    /// Whether harmonics stand in for season effects.
    pub is_long: bool,
    /// Whether a profile of the day and the week takes the place of both.
    pub is_profiled: bool,
    /// The steps in a week, if a season is a day.
    pub week: Option<f64>,
    /// The steps in a year, if a season is a week of days.
    year: Option<f64>,
}

/// Whether the shape of the week goes by the clock, and not by the count of steps. It does for steps under a day, and
/// where closed months break the count of weekdays.
pub(super) fn takes_a_profile(steps: &Calendar) -> bool {
    steps.frequency.is_absolute() || steps.steps_in_open_months().is_some()
}

impl Period {
    pub fn new(exact: f64, length: usize) -> Self {
        let whole = exact.round() as usize;
        let is_whole = exact.fract() == 0.0 && whole > 1;
        let least_seasons = if whole <= LONGEST_SHORT_PERIOD { 2 } else { 3 };
        let least_length = (least_seasons * whole).max(whole + 6);
        let mut period = Self {
            exact,
            whole,
            takes_factors: is_whole && whole <= LONGEST_FACTOR && length >= least_length,
            is_long: whole > LONGEST_SHORT_PERIOD || !is_whole,
            is_profiled: false,
            week: DAYS.contains(&whole).then_some(7.0 * exact),
            year: [5, 7].contains(&whole).then_some(DAYS_IN_A_YEAR * whole as f64 / 7.0),
        };
        period.is_long &= period.has_come_round(length);
        period
    }

    /// The same, with what the timestamps of `series` add.
    pub fn dated(mut self, series: &Series, plan: &Plan) -> Self {
        let Some(steps) = series.calendar.filter(|steps| steps.period() == self.exact) else { return self };
        let Some(week) = steps.steps_in_a_week().map(|week| week as f64) else { return self };
        let is_daily = !steps.frequency.is_absolute();
        if steps.open.is_some() {
            self.week = (week > self.exact).then_some(week);
            self.year = is_daily.then(|| steps.steps_in_open_months().unwrap_or(DAYS_IN_A_YEAR * week / 7.0));
        }
        let days = 7.0 * series.observed() as f64 / week;
        self.is_profiled =
            takes_a_profile(steps) && plan.leaves_the_season_to(steps) && days >= FEWEST_DAYS_FOR_A_PROFILE;
        self
    }

    /// The season's length if a sample of this `length` has enough short seasons for the airline model to tell an
    /// odd one from the others; or else 1.
    pub fn of_airline_pilot(self, length: usize) -> usize {
        if self.is_short() && length >= 3 * self.whole { self.whole } else { 1 }
    }

    /// Whether season effects or seasonal factors describe the season, and neither harmonics nor a profile.
    fn is_short(self) -> bool {
        self.takes_factors && !self.is_long && !self.is_profiled
    }

    /// Whether a sample of this `length` has seen enough of its second season to tell the season from a trend.
    pub fn has_come_round(self, length: usize) -> bool {
        self.whole > 1 && length as f64 >= 1.5 * self.exact
    }

    /// Whether a season has as many steps as a day has hours.
    pub fn is_finely_sampled(self) -> bool {
        self.whole >= DAYS[0]
    }

    /// The week of sub-daily data, or the year of daily data, if enough of it has been seen.
    pub fn outer(self, length: usize) -> Option<f64> {
        let week = self.week.filter(|_| !self.is_profiled);
        self.year.or(week).filter(|&outer| length as f64 >= FEWEST_OUTER_CYCLES * outer)
    }

    /// A model that suits most series well enough to judge transforms and further terms by.
    pub fn pilot(self, plan: &Plan, regressors: &[Column]) -> Specification {
        let mut columns = regressors.to_vec();
        columns.extend(plan.wave_columns());
        if self.is_short() {
            return Specification::new(Orders::new([0, 1, 1], [0, 1, 1], self.whole), columns);
        }
        columns.push(Column::Drift);
        Specification::new(Orders::new([0, 1, 1], [0; 3], self.whole), columns)
    }
}
