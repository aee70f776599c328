//! Screens the lags of one regressor, with and without a decay.

use crate::error::Result;
use crate::estimate::effects::scores::Scores;
use crate::estimate::effects::stretch::Stretch;
use crate::estimate::evidence::penalty;
use crate::estimate::regressor_term::Shape;
use crate::model::real::long_dot;

/// Lags reach no further than this, and than one such part of the sample.
const LONGEST_LAG: usize = 30;
const VALUES_PER_LAG: usize = 8;
/// Beside the selected lags, so many of the most promising ones are screened.
const NEW_LAGS: usize = 3;
/// The δ that are tried. The final fit refines the one that is selected.
const DECAYS: [f64; 6] = [0.3, 0.5, 0.65, 0.75, 0.85, 0.93];
/// Any lag must gain this much for each unit of √n. On hourly prices, values from 0.4 to 1.6 did equally well.
const MISSPECIFICATION: f64 = 0.5;

/// A term of a regressor, and the gain that it needs.
#[derive(Clone)]
pub(super) struct Candidate {
    pub shape: Shape,
    pub penalty: f64,
}

/// The first lag, the `selected` ones, those that explain most of the residuals, and the one decaying lag that explains
/// most of the `series`. `changes_of` gives the column of a shape.
pub(super) fn promising(
    changes_of: impl Fn(&Shape) -> Stretch,
    selected: &[&Shape],
    series: &Stretch,
    scores: &Scores,
) -> Result<Vec<Candidate>> {
    let longest = LONGEST_LAG.min(scores.len() / VALUES_PER_LAG);
    if longest == 0 {
        return Ok(Vec::new());
    }
    scores.budget.spend((DECAYS.len() + 1) * (20 + longest) * scores.len())?;
    // A lag hardly changes a column's information, so the scores of its lags can be compared.
    let changes = changes_of(&Shape::STRAIGHT);
    let mut by_score: Vec<(usize, f64)> =
        (1..=longest).map(|lag| (lag, score(&changes, lag, &scores.pilot.weighted))).collect();
    by_score.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    let mut candidates = Vec::new();
    for (rank, (lag, _)) in by_score.into_iter().enumerate() {
        let shape = Shape::of_lag(lag);
        if rank < NEW_LAGS || lag == 1 || selected.contains(&&shape) {
            candidates.push(Candidate { shape, penalty: penalty_of_lag(lag, scores.len()) });
        }
    }

    let weighted = scores.pilot.precision.times(series, scores.budget)?.over(0..scores.len());
    let (mut best, mut most_explained) = (None, 0.0);
    for decay in DECAYS {
        let changes = changes_of(&Shape::Lag { lag: 0, denominator: vec![decay] });
        let information = changes.dot(&scores.pilot.precision.times(&changes, scores.budget)?);
        for lag in 0..=longest {
            let explained = score(&changes, lag, &weighted).powi(2) / information;
            if explained > most_explained {
                let penalty = penalty_of_lag(lag + 1, scores.len()) + 2.0 * (DECAYS.len() as f64).ln();
                best = Some(Candidate { shape: Shape::Lag { lag, denominator: vec![decay] }, penalty });
                most_explained = explained;
            }
        }
    }
    candidates.extend(best);
    Ok(candidates)
}

/// The size of the score of a column's `changes` at this `lag`. `weighted` is P·c of a series, from its first place.
fn score(changes: &Stretch, lag: usize, weighted: &Stretch) -> f64 {
    let later = weighted.values.get(changes.first + lag..).unwrap_or_default();
    let length = later.len().min(changes.values.len());
    long_dot(&changes.values[..length], &later[..length]).abs()
}

/// Short lags are likelier than long ones. The prior chance of lag k goes as 1/k², which sums to a finite number.
///
/// Lags can also mimic the dynamics that the pilot lacks, and such a gain says nothing about the forecast. Between
/// models that are both somewhat wrong, the gain varies in proportion to the root of the `length` (Vuong 1989).
fn penalty_of_lag(lag: usize, length: usize) -> f64 {
    penalty(lag * lag).max(MISSPECIFICATION * (length as f64).sqrt())
}
