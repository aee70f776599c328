//! How a holiday's effect depends on the time of the week: it takes a day some of the way to a day of rest.

use super::dates::DateSearch;
use super::units::Entries;
use crate::calendar::weekday;
use crate::estimate::descriptive::median;
use crate::model::WeekProfile;

/// Before any evidence: the share of a holiday's effect that a day of rest is spared, if holidays move a day toward
/// one; and the standard deviation of that guess.
const USUALLY_SPARED: f64 = 0.7;
const DOUBT: f64 = 0.3;
/// The shape within a day must explain this share of what is left on holidays.
const LEAST_EXPLAINED: f64 = 0.1;

/// The weekday that is furthest from an ordinary one, and by how much an ordinary one lies above it.
pub(super) struct DayOfRest {
    weekday: usize,
    distance: f64,
    /// Each weekday's distance from it, as a share of an ordinary one's.
    shares: [f64; 7],
}

impl DayOfRest {
    /// From each weekday's effect. `None` unless one stands further than `noise` from the rest.
    pub fn among(effects: [Option<f64>; 7], noise: f64) -> Option<Self> {
        let ordinary = median(effects.iter().flatten().copied().collect());
        let distance_of = |day: usize| ordinary - effects[day].unwrap_or(ordinary);
        let weekday = (4..7).max_by(|&a, &b| distance_of(a).abs().total_cmp(&distance_of(b).abs()))?;
        let distance = distance_of(weekday);
        let shares = std::array::from_fn(|day| (1.0 - distance_of(day) / distance).clamp(0.0, 1.3));
        (distance.abs() > noise).then_some(Self { weekday, distance, shares })
    }

    /// The factor on each weekday, given the effects that a `search` has found without one.
    pub fn by_weekday(&self, search: &DateSearch) -> [f64; 7] {
        let mut column = Entries::new();
        let mut total = 0.0;
        for effect in search.found.iter().filter(|effect| effect.occasion.is_a_feast()) {
            let days = effect.occasion.days(search.months, effect.days_after);
            column.extend(search.units.column(&days, |day| effect.size * (self.shares[weekday(day)] - 1.0)));
            total += effect.size;
        }
        let evidence = search.errors.weigh(&column);
        let guess = if total * self.distance < 0.0 { USUALLY_SPARED } else { 0.0 };
        let spared = guess + (evidence.size - guess) * DOUBT * DOUBT / (DOUBT * DOUBT + evidence.variance);
        self.shares.map(|share| 1.0 + spared.clamp(0.0, 1.0) * (share - 1.0))
    }

    /// How each time of the week differs from the same time on the day of rest, apart from the whole day's difference.
    pub fn contrast(&self, profile: &WeekProfile) -> WeekProfile {
        let days = profile.days();
        let mut contrast = Vec::new();
        for day in &days {
            let differences: Vec<f64> = day.iter().zip(days[self.weekday]).map(|(own, rest)| own - rest).collect();
            let open = differences.iter().filter(|&&difference| difference != 0.0).count().max(1);
            let mean = differences.iter().sum::<f64>() / open as f64;
            contrast.extend(differences.iter().map(|&own| if own == 0.0 { 0.0 } else { own - mean }));
        }
        WeekProfile(contrast)
    }
}

/// The least-squares coefficient of `column` in `errors`, or 0 if it explains too little of them where it is not 0.
pub(super) fn share_of(column: &[f64], errors: &[Option<f64>]) -> f64 {
    let (mut products, mut squares, mut total) = (0.0, 0.0, 0.0);
    for (&x, error) in column.iter().zip(errors) {
        if let Some(error) = error.filter(|_| x != 0.0) {
            products += x * error;
            squares += x * x;
            total += error * error;
        }
    }
    if products * products > LEAST_EXPLAINED * squares * total { products / squares } else { 0.0 }
}
