//! The columns that stand for a regressor in a regression, and the part of a model that their coefficients add up to.

use crate::model::real::add_scaled;
use crate::model::{Column, Curve, Driver, EarlierSlope, SeasonSlopes, Terms, Transfer, TransferMemory, rounded};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct RegressorTerm {
    pub name: String,
    pub shape: Shape,
}

/// A function of the regressor x.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    /// B^lag/δ(B) applied to x. Those terms of one regressor that have a `denominator` δ all have the same.
    Lag { lag: usize, denominator: Vec<f64> },
    /// The derivative of those terms' sum by δ at this `lag`. Its coefficient corrects that δ.
    Decay { lag: usize },
    /// max(x − knot, 0).
    Hinge { knot: f64 },
    /// x − `centre`, times the cosine or the sine of a harmonic of the season.
    BySeason { period: usize, harmonic: usize, is_sine: bool, centre: f64 },
    /// x − `centre` before the time `until`, and 0 from then on.
    Earlier { until: i64, centre: f64 },
}

impl Shape {
    /// x itself.
    pub const STRAIGHT: Self = Self::of_lag(0);

    pub const fn of_lag(lag: usize) -> Self {
        Self::Lag { lag, denominator: Vec::new() }
    }

    /// The δ that it is divided by, if any.
    pub fn denominator(&self) -> Option<&[f64]> {
        match self {
            Self::Lag { denominator, .. } if !denominator.is_empty() => Some(denominator),
            _ => None,
        }
    }

    /// Its values along `x`, which begins at the time `start`. For a decay, `x` is the sum that it differentiates,
    /// already divided by δ(B) once more.
    pub fn along(&self, x: &[Option<f64>], start: i64) -> Vec<f64> {
        let filtered = |transfer: Transfer| transfer.along(x, &mut TransferMemory::default());
        let held = || filtered(Transfer::of_lag(0, &[])).into_iter();
        match *self {
            Self::Lag { lag, ref denominator } => filtered(Transfer::of_lag(lag, denominator)),
            Self::Decay { lag } => filtered(Transfer::of_lag(lag, &[])),
            Self::Hinge { knot } => held().map(|x| (x - knot).max(0.0)).collect(),
            Self::BySeason { period, harmonic, is_sine, centre } => {
                let wave = wave_of(period, harmonic, is_sine, start);
                held().zip(wave.iter().cycle()).map(|(x, wave)| (x - centre) * wave).collect()
            }
            Self::Earlier { until, centre } => {
                (start..).zip(held()).map(|(t, x)| if t < until { x - centre } else { 0.0 }).collect()
            }
        }
    }
}

/// One season of a harmonic, from the time `start` on.
fn wave_of(period: usize, harmonic: usize, is_sine: bool, start: i64) -> Vec<f64> {
    Column::Wave { period: period as f64 / harmonic as f64, is_sine }.values(start..start + period as i64, &[])
}

impl RegressorTerm {
    pub fn straight(name: &str) -> Self {
        Self { name: name.to_owned(), shape: Shape::STRAIGHT }
    }

    /// What a report calls its coefficient.
    pub fn label(&self) -> String {
        let name = &self.name;
        match self.shape {
            Shape::Lag { lag: 0, ref denominator } if denominator.is_empty() => name.clone(),
            Shape::Lag { lag, ref denominator } if denominator.is_empty() => format!("{name}(lag {lag})"),
            Shape::Lag { lag, .. } => format!("{name}(lag {lag}, decaying)"),
            Shape::Decay { lag } => format!("{name}(decay {lag})"),
            Shape::Hinge { knot } => format!("{name}(above {})", rounded(knot)),
            Shape::BySeason { period, harmonic, is_sine, .. } => {
                format!("{name}({} {})", if is_sine { "sin" } else { "cos" }, rounded(period as f64 / harmonic as f64))
            }
            Shape::Earlier { until, .. } => format!("{name}(before t = {until})"),
        }
    }
}

/// The sums of one regressor's terms, kind by kind.
#[derive(Default)]
struct Sums {
    /// By lag.
    plain: Vec<f64>,
    decaying: Vec<f64>,
    denominator: Vec<f64>,
    corrections: Vec<f64>,
    /// Each knot, and the rise of the slope there.
    hinges: Vec<[f64; 2]>,
    season_slopes: Option<SeasonSlopes>,
    earlier_slope: Option<EarlierSlope>,
}

impl Sums {
    fn add(&mut self, shape: &Shape, coefficient: f64) {
        let add_at = |list: &mut Vec<f64>, index: usize| {
            list.resize(list.len().max(index + 1), 0.0);
            list[index] += coefficient;
        };
        match *shape {
            Shape::Lag { lag, ref denominator } if denominator.is_empty() => add_at(&mut self.plain, lag),
            Shape::Lag { lag, ref denominator } => {
                add_at(&mut self.decaying, lag);
                self.denominator.clone_from(denominator);
            }
            Shape::Decay { lag } => add_at(&mut self.corrections, lag - 1),
            Shape::Hinge { knot } => self.hinges.push([knot, coefficient]),
            Shape::BySeason { period, harmonic, is_sine, centre } => {
                let seasons = self.season_slopes.get_or_insert(SeasonSlopes { centre, slopes: vec![0.0; period] });
                add_scaled(&mut seasons.slopes, coefficient, &wave_of(period, harmonic, is_sine, 1));
            }
            Shape::Earlier { until, centre } => {
                self.earlier_slope = Some(EarlierSlope { until, centre, slope: coefficient })
            }
        }
    }

    /// The immediate slope belongs to the curve if there is one, else to the transfer function, else to `regressors`.
    fn add_to(mut self, terms: &mut Terms, name: &str) {
        let Self { season_slopes, earlier_slope, .. } = self;
        let mut driver = Driver { name: name.to_owned(), season_slopes, earlier_slope, ..Driver::default() };
        if !self.hinges.is_empty() {
            self.hinges.sort_by(|[a, _], [b, _]| a.total_cmp(b));
            let mut slope = self.plain.first_mut().map_or(0.0, std::mem::take);
            let mut curve = Curve { knots: Vec::new(), slopes: vec![slope] };
            for [knot, rise] in self.hinges {
                slope += rise;
                curve.knots.push(knot);
                curve.slopes.push(slope);
            }
            driver.curve = Some(curve);
        }
        if self.plain.len() > 1 || !self.decaying.is_empty() {
            add_scaled(&mut self.denominator, 1.0, &self.corrections);
            driver.transfer = Some(Transfer::of_sum(&self.plain, &self.decaying, &self.denominator));
        } else if let (None, Some(&coefficient)) = (&driver.curve, self.plain.first()) {
            terms.regressors.push((name.to_owned(), coefficient));
        }
        if driver != (Driver { name: name.to_owned(), ..Driver::default() }) {
            terms.drivers.push(driver);
        }
    }
}

/// Gives `terms` the regressors and drivers that some terms with their `coefficients` add up to.
pub(super) fn add_regressors(terms: &mut Terms, coefficients: &[(&RegressorTerm, f64)]) {
    let mut by_name: Vec<(&str, Sums)> = Vec::new();
    for &(term, coefficient) in coefficients {
        let place = by_name.iter().rposition(|(name, _)| *name == term.name).unwrap_or(by_name.len());
        if place == by_name.len() {
            by_name.push((&term.name, Sums::default()));
        }
        by_name[place].1.add(&term.shape, coefficient);
    }
    for (name, sums) in by_name {
        sums.add_to(terms, name);
    }
    // A model that is read from JSON has them in this order.
    terms.drivers.sort_by(|a, b| a.name.cmp(&b.name));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimate::made_up::{assert_within, noise};

    #[test]
    fn the_model_has_the_effect_that_the_columns_had() {
        let shapes = [
            Shape::STRAIGHT,
            Shape::of_lag(4),
            Shape::Lag { lag: 2, denominator: vec![0.6] },
            Shape::Hinge { knot: 0.5 },
            Shape::Hinge { knot: -0.5 },
            Shape::BySeason { period: 6, harmonic: 2, is_sine: true, centre: 0.1 },
            Shape::Earlier { until: 9, centre: 0.2 },
        ];
        let x: Vec<Option<f64>> = noise(1, 30).into_iter().map(Some).collect();
        let all = shapes.map(|shape| RegressorTerm { name: "x".to_owned(), shape });
        let coefficients: Vec<_> = all.iter().zip([1.0, -2.0, 3.0, 4.0, -5.0, 6.0, 7.0]).collect();
        let mut expected = vec![0.0; 30];
        for &(term, coefficient) in &coefficients {
            add_scaled(&mut expected, coefficient, &term.shape.along(&x, -3));
        }
        let mut terms = Terms::default();
        add_regressors(&mut terms, &coefficients);
        assert_eq!(terms.regressors, []);
        let effects = terms.drivers[0].along(&x, &(-3..27).collect::<Vec<_>>(), &mut TransferMemory::default());
        for (got, wanted) in effects.into_iter().zip(expected) {
            assert_within(got, wanted, 1e-12);
        }
    }
}
