//! Proposes how each regressor acts: at once, late, with a decay, along a curve, by the season, or differently than
//! it once did.
//!
//! The terms of one regressor resemble each other, so they are screened together, in a small regression on free lags
//! (Liu and Hanssens 1982).

use super::lags::{self, Candidate};
use crate::error::Result;
use crate::estimate::descriptive::{SeasonMeans, centred, median};
use crate::estimate::effects::column::Changes;
use crate::estimate::effects::proposal::{Proposal, Selected, Term};
use crate::estimate::effects::scores::{Proposer, Scores};
use crate::estimate::effects::stretch::Stretch;
use crate::estimate::evidence::{Evidence, FEWEST_CYCLES, penalty, penalty_if_expected};
use crate::estimate::period::Period;
use crate::estimate::plan::Plan;
use crate::estimate::regressor_term::{RegressorTerm, Shape};
use crate::estimate::sample::Sample;
use crate::model::polynomial::{apply, differences};
use crate::model::real::max_abs;
use crate::model::{Column, to_significant_digits};

/// Knots lie at these quantiles of a regressor, if so many values lie on each side.
const KNOTS: [f64; 11] = [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95];
const FEWEST_FOR_A_SLOPE: usize = 20;
/// A slope varies over the season by so many harmonics.
const HARMONICS: usize = 2;
/// A slope may have changed at these shares of the sample.
const CHANGES: [f64; 3] = [0.4, 0.6, 0.8];
/// An effect is measured against its scatter between so many parts of the sample.
const PARTS: usize = 8;
/// What is left of a regressor is rounding if it is below this share of its largest value.
const ROUNDING: f64 = 1e-9;

pub(in crate::estimate::effects) struct RegressorProposer {
    regressors: Vec<Regressor>,
    /// The columns that stay in every model: given transfer functions, and those that the pilot cannot tell from its
    /// own trend or season.
    pub fixed: Vec<Column>,
    start: i64,
    period: Period,
    /// The cycle, in steps, of a profile that has been taken out of the series. Each column loses its own likewise.
    profile_cycle: Option<usize>,
}

struct Regressor {
    name: String,
    values: Vec<Option<f64>>,
    /// Its terms that need no screening to be found.
    hinges: Vec<Shape>,
    by_season: Vec<Shape>,
    earlier: Vec<Shape>,
}

impl RegressorProposer {
    pub fn new(sample: &Sample, plan: &Plan, period: Period) -> Self {
        let week = period.week.map(|week| week as usize).filter(|week| sample.len() >= FEWEST_CYCLES * week);
        let profile_cycle = period.is_profiled.then(|| week.unwrap_or(period.whole));
        let mut this = Self { regressors: Vec::new(), fixed: Vec::new(), start: sample.start, period, profile_cycle };
        let pilot_period = period.of_airline_pilot(sample.len());
        let pilot_differences = differences(1, usize::from(pilot_period > 1), pilot_period);
        for (index, (term, values)) in sample.regressor_terms.iter().zip(&sample.regressor_values).enumerate() {
            let left = centred(&apply(&pilot_differences, &this.less_its_profile(values.clone())));
            let is_hidden = max_abs(&left) <= ROUNDING * max_abs(values);
            if is_hidden || !plan.is_a_search() || plan.transfer_orders(&term.name).is_some() {
                this.fixed.push(Column::Regressor(index));
            } else {
                this.regressors.push(this.regressor(&term.name, values));
            }
        }
        this
    }

    pub fn is_empty(&self) -> bool {
        self.regressors.is_empty()
    }

    /// Each regressor's straight effect, still without a size. The selector starts with these, and may drop them.
    pub fn straight_effects(&self) -> Vec<Selected> {
        let mut selected = Vec::new();
        for regressor in &self.regressors {
            let proposal = self.proposal(regressor, straight());
            selected.push(Selected { proposal, size: 0.0, evidence: Evidence::single(f64::INFINITY) });
        }
        selected
    }

    fn regressor(&self, name: &str, values: &[f64]) -> Regressor {
        let length = values.len();
        let mut sorted = values.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let width = sorted[length - 1] - sorted[0];
        let is_a_flag = sorted.iter().all(|&x| x == sorted[0] || x == sorted[length - 1]);
        let mut hinges = Vec::new();
        for share in KNOTS {
            let knot = readable(sorted[(share * length as f64) as usize], width);
            let below = sorted.partition_point(|&x| x < knot);
            let above = length - sorted.partition_point(|&x| x <= knot);
            if below.min(above) >= FEWEST_FOR_A_SLOPE && !is_a_flag && hinges.last() != Some(&Shape::Hinge { knot }) {
                hinges.push(Shape::Hinge { knot });
            }
        }
        let mut by_season = Vec::new();
        let period = self.period.whole;
        if (self.period.takes_factors || self.period.is_profiled) && length >= FEWEST_CYCLES * period {
            let centre = readable(median(sorted), width);
            for harmonic in (1..=HARMONICS).filter(|harmonic| 2 * harmonic < period) {
                by_season.extend([false, true].map(|is_sine| Shape::BySeason { period, harmonic, is_sine, centre }));
            }
        }
        let mut earlier = Vec::new();
        for place in CHANGES.map(|share| (share * length as f64) as usize) {
            if place.min(length - place) >= FEWEST_FOR_A_SLOPE {
                earlier.push(Shape::Earlier { until: self.start + place as i64, centre: values[place] });
            }
        }
        Regressor {
            name: name.to_owned(),
            values: values.iter().copied().map(Some).collect(),
            hinges,
            by_season,
            earlier,
        }
    }

    fn less_its_profile(&self, mut values: Vec<f64>) -> Vec<f64> {
        if let Some(cycle) = self.profile_cycle {
            let means = SeasonMeans::of(&values, cycle, 0).means;
            for (value, mean) in values.iter_mut().zip(means.iter().cycle()) {
                *value -= mean;
            }
        }
        values
    }

    fn changes(&self, regressor: &Regressor, shape: &Shape) -> Stretch {
        Stretch::changes_of(&self.less_its_profile(shape.along(&regressor.values, self.start)))
    }

    fn proposal(&self, regressor: &Regressor, Candidate { shape, penalty }: Candidate) -> Proposal {
        let changes = self.changes(regressor, &shape);
        let length = changes.values.len().div_ceil(PARTS).max(1);
        let mut pieces = Vec::new();
        for (first, part) in (changes.first..).step_by(length).zip(changes.values.chunks(length)) {
            if part.iter().any(|&change| change != 0.0) {
                pieces.push(Stretch { first, values: part.to_vec() });
            }
        }
        Proposal::new(
            Term::Regressor(RegressorTerm { name: regressor.name.clone(), shape }),
            Changes { pieces },
            penalty,
        )
    }

    /// The terms that gain something beside each other, once the regressor's selected ones are put back.
    fn screen(&self, regressor: &Regressor, scores: &Scores) -> Result<Vec<Candidate>> {
        let mut series = scores.pilot.residuals.clone();
        let mut selected = Vec::new();
        for one in scores.selected {
            if let Term::Regressor(term) = &one.proposal.term
                && term.name == regressor.name
            {
                one.proposal.column.add_to(&mut series, one.size);
                selected.push(&term.shape);
            }
        }
        let mut candidates = vec![straight()];
        candidates.extend(lags::promising(|shape| self.changes(regressor, shape), &selected, &series, scores)?);
        for shapes in [&regressor.hinges, &regressor.by_season, &regressor.earlier] {
            candidates
                .extend(shapes.iter().map(|shape| Candidate { shape: shape.clone(), penalty: penalty(shapes.len()) }));
        }
        scores.budget.spend(40 * candidates.len() * scores.len())?;
        let columns: Vec<Changes> =
            candidates.iter().map(|one| Changes { pieces: vec![self.changes(regressor, &one.shape)] }).collect();
        let mut table = scores.pilot.regression(&columns.iter().collect::<Vec<_>>(), &series, scores.budget)?.table;

        let mut taken = Vec::new();
        loop {
            let has_changed = taken.iter().any(|one: &Candidate| matches!(one.shape, Shape::Earlier { .. }));
            let (mut best, mut best_surplus) = (None, 0.0);
            for (index, one) in candidates.iter().enumerate() {
                let surplus = table.explained_by(index) - scores.promising_squares(one.penalty);
                let is_allowed = !(has_changed && matches!(one.shape, Shape::Earlier { .. }));
                if table.can_enter(index) && is_allowed && surplus > best_surplus {
                    (best, best_surplus) = (Some(index), surplus);
                }
            }
            let Some(index) = best else { return Ok(taken) };
            table.sweep(index);
            taken.push(candidates[index].clone());
        }
    }
}

impl Proposer for RegressorProposer {
    fn propose(&self, scores: &Scores) -> Result<Vec<Proposal>> {
        let mut proposals = Vec::new();
        for regressor in &self.regressors {
            for candidate in self.screen(regressor, scores)? {
                proposals.push(self.proposal(regressor, candidate));
            }
        }
        Ok(proposals)
    }
}

fn straight() -> Candidate {
    Candidate { shape: Shape::STRAIGHT, penalty: penalty_if_expected(1) }
}

/// `value` to about a hundredth of the regressor's `width`.
fn readable(value: f64, width: f64) -> f64 {
    let digits = (value.abs().log10().floor() - (width / 100.0).log10().floor() + 1.0).clamp(1.0, 15.0);
    to_significant_digits(value, digits as usize).unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use crate::estimate::made_up::*;
    use crate::model::{Terms, Transform};

    /// The model of a series whose mean at index i is `effect(x, i)`, beside standard Gaussian noise.
    fn found(count: usize, period: f64, effect: impl Fn(&[f64], usize) -> f64) -> Terms {
        let x = noise(7, count);
        let mut series = MadeUp::noisy(count, period, |t| effect(&x, t as usize - 1)).with_regressor(x.clone());
        series.plan.transform = Some(Transform::None);
        let chosen = series.search();
        chosen.principal.fit.terms_at(&chosen.principal.fit.point, &chosen.sample)
    }

    #[test]
    fn an_immediate_straight_effect_stays_a_coefficient() {
        let terms = found(300, 1.0, |x, i| 2.0 * x[i]);
        assert_eq!(terms.drivers, []);
        assert_within(terms.coefficient_of("x"), 2.0, 0.2);
    }

    #[test]
    fn a_delay_is_found_and_so_is_a_decay() {
        let late = found(300, 1.0, |x, i| 2.0 * x[i.saturating_sub(5)]).drivers.remove(0).transfer.unwrap();
        assert_eq!((late.delay, late.numerator.len(), late.denominator.len()), (5, 1, 0));
        let decaying = |x: &[f64], i: usize| {
            (2..40).map(|lag| 3.0 * 0.75_f64.powi(lag as i32 - 2) * x[i.saturating_sub(lag)]).sum()
        };
        let slow = found(300, 1.0, decaying).drivers.remove(0).transfer.unwrap();
        assert_eq!((slow.delay, slow.denominator), (2, vec![0.75]));
    }

    #[test]
    fn a_valley_gets_a_knot_at_its_bottom() {
        let curve = found(400, 1.0, |x, i| 4.0 * x[i].abs()).drivers.remove(0).curve.unwrap();
        assert_within(curve.at(2.0) - curve.at(0.0), 8.0, 0.8);
        assert_within(curve.at(-2.0) - curve.at(0.0), 8.0, 0.8);
    }

    #[test]
    fn a_slope_may_differ_by_the_season_or_have_changed() {
        let by_season = found(400, 4.0, |x, i| [3.0, 2.0, 1.0, 2.0][i % 4] * x[i]);
        let slopes = &by_season.drivers[0].season_slopes.as_ref().unwrap().slopes;
        assert_within(slopes[0] - slopes[2], 2.0, 0.4);
        let changed = found(400, 1.0, |x, i| if i < 240 { 5.0 } else { 2.0 } * x[i]);
        assert_eq!(changed.drivers[0].earlier_slope.unwrap().until, 241);
        assert_within(changed.coefficient_of("x"), 2.0, 0.3);
    }

    #[test]
    fn an_unrelated_regressor_is_seldom_kept() {
        let is_kept = |&seed: &u64| {
            let series = MadeUp::of(noise(seed, 150), 1.0).with_regressor(noise(seed + 1000, 150));
            !series.search().sample.regressor_terms.is_empty()
        };
        assert!((0..100).filter(is_kept).count() <= 8);
    }
}
