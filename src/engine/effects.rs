//! What each regressor, holiday and level shift does, as numbers and as a sentence in the data's own terms.

use super::history::History;
use crate::estimate::EffectErrors;
use crate::forecast::Tails;
use crate::model::{Driver, OutlierKind, Terms, Transform, rounded, to_significant_digits};
use crate::text::{counted, quoted};

/// The number of latest values whose median is taken as the series' present level.
const VALUES_IN_PRESENT_LEVEL: usize = 13;
/// If the range of a regressor's values is within this, its effect is described for a rise of 1. Otherwise it is
/// described for a power of ten that suits the range.
const SPANS_IN_UNITS: std::ops::Range<f64> = 1.0..300.0;

/// What one regressor, holiday or level shift does.
#[derive(Clone, Debug)]
pub struct DescribedEffect {
    pub(crate) name: String,
    pub(crate) description: String,
    pub(crate) estimate: EffectSize,
}

impl DescribedEffect {
    /// The regressor's or the holiday's name, or "shift at" and a time.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The effect in the data's own terms, for people.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The total long-run effect of one unit, on the transformed scale.
    pub fn size(&self) -> f64 {
        self.estimate.value
    }

    /// The standard error of the size. It is `None` for a given model, and if the history cannot measure the effect.
    pub fn standard_error(&self) -> Option<f64> {
        self.estimate.standard_error
    }
}

/// The size of an effect on the transformed scale. A model that the caller gave has no standard errors.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EffectSize {
    pub value: f64,
    pub standard_error: Option<f64>,
}

impl EffectSize {
    pub fn limits_95(self) -> Option<[f64; 2]> {
        let half_width = Tails::GAUSSIAN.quantile(95.0) * self.standard_error?;
        Some([self.value - half_width, self.value + half_width])
    }

    /// The p-value of the two-sided test that the effect is 0.
    pub fn p_value(self) -> Option<f64> {
        Some(2.0 * Tails::GAUSSIAN.chance_above((self.value / self.standard_error?).abs()))
    }
}

/// Converts effects on the transformed scale into changes on the data's scale.
struct Scale {
    transform: Transform,
    /// The present level on the transformed scale, if the history shows one.
    level: Option<f64>,
}

impl Scale {
    /// The change that an effect of this `size` makes. It is a percentage under a log, and otherwise an amount.
    fn change(&self, size: f64) -> f64 {
        match (self.transform.lambda(), self.level) {
            (Some(0.0), _) => 100.0 * size.exp_m1(),
            (Some(_), Some(level)) => {
                let value_at = |z: f64| self.transform.invert(z).unwrap_or(f64::INFINITY);
                value_at(level + size) - value_at(level)
            }
            _ => size,
        }
    }

    /// Describes the effect of a rise of `units`, such as "lowers the series by 22% (13% to 30%)".
    fn describe(&self, size: EffectSize, units: f64) -> String {
        let (unit, remark) = match (self.transform.lambda(), self.level) {
            (None, _) => ("", ""),
            (Some(0.0), _) => ("%", ""),
            (Some(_), Some(_)) => ("", " at its present level"),
            (Some(_), None) => ("", " on the transformed scale"),
        };
        let change = self.change(size.value * units);
        let Some([low, high]) = size.limits_95().map(|limits| limits.map(|limit| self.change(limit * units))) else {
            if change == 0.0 {
                return "does not change the series".to_owned();
            }
            let verb = if change < 0.0 { "lowers" } else { "raises" };
            return format!("{verb} the series by {}{unit}{remark}", written(change.abs(), 3));
        };
        // Enough digits to tell the limits apart.
        let digits = (2.0 + (change.abs() / (high - low)).log10().round()).clamp(2.0, 4.0) as usize;
        let [change_text, low_text, high_text] =
            [change, low, high].map(|number| format!("{}{unit}", written(number.abs(), digits)));
        if low > 0.0 {
            format!("raises the series by {change_text} ({low_text} to {high_text}){remark}")
        } else if high < 0.0 {
            format!("lowers the series by {change_text} ({high_text} to {low_text}){remark}")
        } else {
            format!("has no clear effect (between a fall of {low_text} and a rise of {high_text}{remark})")
        }
    }
}

fn written(number: f64, digits: usize) -> String {
    rounded(to_significant_digits(number, digits.max(1)).unwrap_or(number))
}

impl History {
    /// The effects of a model with these `terms`: those of its regressors, dates and level shifts. A regressor of this
    /// history that the model lacks is listed as having no effect.
    pub(super) fn effects(&self, terms: &Terms, errors: &EffectErrors) -> Vec<DescribedEffect> {
        let mut latest: Vec<f64> = self.values.iter().rev().flatten().take(VALUES_IN_PRESENT_LEVEL).copied().collect();
        latest.sort_unstable_by(f64::total_cmp);
        let level = latest.get(latest.len() / 2).and_then(|&level| terms.transform.apply(level, 0).ok());
        let scale = Scale { transform: terms.transform, level };

        let mut names: Vec<&str> = self.regressors.iter().map(|(name, _)| name.as_str()).collect();
        names.extend(terms.regressor_names().into_iter().filter(|name| self.values_of(name).is_none()));
        let mut effects: Vec<DescribedEffect> =
            names.into_iter().map(|name| self.regressor_effect(name, terms, errors, &scale)).collect();
        for (index, date) in terms.calendar.iter().flat_map(|calendar| &calendar.effects.dates).enumerate() {
            let error = errors.dates.get(index);
            let estimate =
                EffectSize { value: date.size, standard_error: error.and_then(|error| error.standard_error) };
            let mut description = format!("{} {}.", quoted(&date.name()), scale.describe(estimate, 1.0));
            if error.is_some_and(|error| !error.was_seen) {
                description += " It does not occur in the history, so this is assumed from other holidays or series.";
            }
            effects.push(DescribedEffect { name: date.name(), description, estimate });
        }
        for (index, shift) in terms.outliers.iter().filter(|outlier| outlier.kind == OutlierKind::Shift).enumerate() {
            let estimate =
                EffectSize { value: shift.size, standard_error: errors.shifts.get(index).copied().flatten() };
            let when = self.when(shift.t);
            let description = format!("A level shift at {when} {}.", scale.describe(estimate, 1.0));
            effects.push(DescribedEffect { name: format!("shift at {when}"), description, estimate });
        }
        effects
    }

    /// The effect of one regressor. For a curve, the size is the slope at the regressor's latest value.
    fn regressor_effect(&self, name: &str, terms: &Terms, errors: &EffectErrors, scale: &Scale) -> DescribedEffect {
        let own_errors = errors.regressors.iter().find(|(own, _)| own == name).map_or(&[][..], |(_, errors)| errors);
        let mut sizes = Vec::new();
        for (piece, value) in terms.long_run_slopes(name).into_iter().enumerate() {
            sizes.push(EffectSize {
                value,
                standard_error: own_errors.get(piece).copied().filter(|error| error.is_normal()),
            });
        }
        let all = self.values_of(name).unwrap_or_default();
        let past = all.iter().take(self.values.len()).flatten().copied();
        let driver = terms.driver(name);
        let curve = driver.and_then(|driver| driver.curve.as_ref());
        let present = curve.zip(past.clone().last()).map_or(0, |(curve, x)| curve.piece_at(x));

        let span = past.clone().fold(f64::MIN, f64::max) - past.clone().fold(f64::MAX, f64::min);
        let is_a_flag = span == 1.0 && past.into_iter().all(|x| x == 0.0 || x == 1.0);
        let units = if SPANS_IN_UNITS.contains(&span) || !span.is_normal() || span < 0.0 {
            1.0
        } else {
            10_f64.powf((span / 2.0).log10().floor())
        };
        let cause = if is_a_flag {
            format!("When {} applies, it", quoted(name))
        } else {
            format!("A rise of {} in {}", rounded(units), quoted(name))
        };
        let description = if !terms.has_regressor(name) {
            format!("The model has no effect for {}.", quoted(name))
        } else {
            let mut pieces = Vec::new();
            for (piece, &size) in sizes.iter().enumerate() {
                let range = curve.map_or(String::new(), |curve| range_in_words(name, &curve.knots, piece));
                pieces.push(format!("{}{range}", scale.describe(size, units)));
            }
            format!("{cause} {}.{}", pieces.join(", and "), driver.map_or(String::new(), |driver| self.timing(driver)))
        };
        DescribedEffect { name: name.to_owned(), description, estimate: sizes[present] }
    }

    /// Further sentences that say when a regressor takes effect, and whether its effect varies.
    fn timing(&self, driver: &Driver) -> String {
        let mut timing = String::new();
        if let Some(transfer) = &driver.transfer {
            let steps = |count: usize| counted(count, "step");
            let is_immediate = transfer.delay == 0 || driver.curve.is_some() || driver.season_slopes.is_some();
            let begins = if is_immediate { "at once".to_owned() } else { format!("after {}", steps(transfer.delay)) };
            let last = transfer.span() - 1;
            timing += &if !transfer.denominator.is_empty() {
                format!(" That is the long-run effect of a lasting rise. It begins {begins} and builds up gradually.")
            } else if last > transfer.delay || (is_immediate && last > 0) {
                format!(" The effect begins {begins}, and is complete after {}.", steps(last))
            } else {
                format!(" The effect comes {begins}.")
            };
        }
        if driver.season_slopes.is_some() {
            timing += " The effect varies over the season, and this is its average.";
        }
        if let Some(earlier) = driver.earlier_slope {
            timing += &format!(" The effect was different before {}.", self.when(earlier.until));
        }
        timing
    }
}

/// The range of the regressor's values that one `piece` of its curve covers, such as "between 10 and 20".
fn range_in_words(name: &str, knots: &[f64], piece: usize) -> String {
    let name = quoted(name);
    match (piece.checked_sub(1).map(|before| knots[before]), knots.get(piece)) {
        (None, Some(high)) => format!(" while {name} is below {high}"),
        (Some(low), Some(high)) => format!(" while {name} is between {low} and {high}"),
        (Some(low), None) => format!(" while {name} is above {low}"),
        (None, None) => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_is_described_in_the_datas_own_terms() {
        let described = |transform, level, value, error| {
            Scale { transform, level }.describe(EffectSize { value, standard_error: error }, 1.0)
        };
        assert_eq!(described(Transform::Log, None, -0.245, Some(0.055)), "lowers the series by 22% (13% to 30%)");
        assert_eq!(
            described(Transform::None, None, 1.0, Some(1.0)),
            "has no clear effect (between a fall of 0.96 and a rise of 3)"
        );
        // The root of 100 rises from 10 to 11.
        assert_eq!(
            described(Transform::BoxCox(0.5), Some(18.0), 2.0, None),
            "raises the series by 21 at its present level"
        );
    }
}
