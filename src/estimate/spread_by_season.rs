//! Estimates how the size of a model's errors varies through its season.
//!
//! It is an analysis of variance of the errors' sizes by part of the season, shrunk by what chance would explain.

use crate::calendar::DAY;
use crate::forecast::{Season, SeasonalSpread};
use crate::model::Model;

/// Of chance, its mean is taken off and so many of its standard deviations.
const MARGIN: f64 = 2.0;
/// The most that is believed of any difference, since a quiet hour may not stay so.
const MOST_BELIEVED: f64 = 0.9;

/// The typical error of one step, and how much it counts.
pub(super) struct ErrorSize {
    pub t: i64,
    pub size: f64,
    pub weight: f64,
}

/// One passage through one part. Its errors move together, so they count as one.
struct Cell {
    part: usize,
    sum: f64,
    steps: f64,
    weight: f64,
}

#[derive(Clone, Copy, Default)]
struct Part {
    sum: f64,
    weight: f64,
    squared_weights: f64,
}

/// `None` unless the parts differ beyond chance.
pub(super) fn estimate(errors: &[ErrorSize], model: &Model, period: f64) -> Option<SeasonalSpread> {
    let (season, count) = season_of(model, period)?;
    let cells = cells(errors, |t| season.part_at(t, count, model))?;
    let mut parts = vec![Part::default(); count];
    for cell in &cells {
        let part = &mut parts[cell.part];
        part.sum += cell.weight * cell.size();
        part.weight += cell.weight;
        part.squared_weights += cell.weight * cell.weight;
    }
    let seen = || parts.iter().filter(|part| part.weight > 0.0);
    let total: f64 = seen().map(|part| part.weight).sum();
    let mean = seen().map(|part| part.sum).sum::<f64>() / total;
    // The weight that the parts' own means use up.
    let used: f64 = seen().map(|part| part.squared_weights / part.weight).sum();
    let within: f64 = cells.iter().map(|cell| cell.weight * (cell.size() - parts[cell.part].mean()).powi(2)).sum();
    let between: f64 = seen().map(|part| part.weight * (part.mean() - mean).powi(2)).sum();
    let chance = within / (total - used) * used * (1.0 + MARGIN * (2.0 / seen().count() as f64).sqrt());
    if 2 * cells.len() < 3 * seen().count() || between <= chance {
        return None;
    }

    let believed = MOST_BELIEVED * (1.0 - chance / between);
    let variance =
        |part: &Part| if part.weight > 0.0 { (mean + believed * (part.mean() - mean)).powi(2) } else { mean * mean };
    let average = seen().map(|part| part.weight * variance(part)).sum::<f64>() / total;
    let factors: Vec<f64> = parts.iter().map(|part| variance(part) / average).collect();
    factors.iter().all(|factor| factor.is_normal()).then_some(SeasonalSpread { season, factors })
}

/// The season, and the number of its parts. It goes by the clock if the model's other habits do.
fn season_of(model: &Model, period: f64) -> Option<(Season, usize)> {
    let steps = model.terms().calendar.as_ref().and_then(|calendar| calendar.steps.as_ref());
    match steps.filter(|steps| steps.period() == period).and_then(|steps| steps.frequency.slot_length()) {
        Some(DAY) => Some((Season::Week, 7)),
        Some(length) => Some((Season::Day, SeasonalSpread::MOST_PARTS.min((DAY / length) as usize))),
        None => (period >= 2.0).then(|| (Season::Steps(period), SeasonalSpread::MOST_PARTS.min(period as usize))),
    }
}

fn cells(errors: &[ErrorSize], part_at: impl Fn(i64) -> Option<usize>) -> Option<Vec<Cell>> {
    let mut cells: Vec<Cell> = Vec::new();
    for error in errors {
        let part = part_at(error.t)?;
        match cells.last_mut().filter(|cell| cell.part == part) {
            Some(cell) => {
                cell.sum += error.size;
                cell.steps += 1.0;
            }
            None => cells.push(Cell { part, sum: error.size, steps: 1.0, weight: error.weight }),
        }
    }
    Some(cells)
}

impl Cell {
    fn size(&self) -> f64 {
        self.sum / self.steps
    }
}

impl Part {
    fn mean(&self) -> f64 {
        self.sum / self.weight
    }
}
