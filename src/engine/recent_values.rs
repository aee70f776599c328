//! The last values of a state, which its filters have not yet seen. Each update takes them in again, so they can be
//! replaced, and a surprise among them can be judged anew.

use super::history::History;
use super::updater::{STEPS_TO_SETTLE, Treatment};

pub(crate) const MOST_REVISABLE: usize = 1_000;

#[derive(Clone, Default)]
pub(crate) struct RecentValues {
    /// How many of the last values may be replaced.
    pub revisable: usize,
    pub values: Vec<Option<f64>>,
    /// How each value is to be treated if it is a surprise.
    pub treatments: Vec<Treatment>,
    pub regressors: Vec<(String, Vec<Option<f64>>)>,
}

/// The recent values, merged with an update's observations.
pub(super) struct Merged {
    /// The merged values, from the first recent one on.
    pub history: History,
    pub treatments: Vec<Treatment>,
    /// The t of each value that was replaced by another.
    pub revised: Vec<i64>,
}

impl RecentValues {
    /// The values of `history` from the index `first` on.
    pub(super) fn of(history: &History, treatments: &[Treatment], first: usize, revisable: usize) -> Self {
        let places = first..history.values.len();
        let mut regressors = Vec::new();
        for (name, column) in history.regressors.iter().filter(|_| !places.is_empty()) {
            regressors.push((name.clone(), places.clone().map(|place| column.get(place).copied().flatten()).collect()));
        }
        Self {
            revisable,
            values: history.values[places.clone()].to_vec(),
            treatments: treatments[places].to_vec(),
            regressors,
        }
    }

    /// Whether an update could have produced these values. It is used to check a state that a caller sent.
    pub(super) fn is_sound(&self) -> bool {
        let count = self.values.len();
        let mut lists = self.regressors.iter().map(|(_, column)| column).chain([&self.values]);
        self.revisable <= MOST_REVISABLE
            && count <= self.revisable.max(1 + STEPS_TO_SETTLE)
            && self.treatments.len() == count
            && lists.all(|list| list.len() == count && list.iter().flatten().all(|value| value.is_finite()))
    }

    /// Merges these values, which begin at t = `start`, with the `observations` that replace or follow them. Each new
    /// or changed value gets the `treatment`.
    pub(super) fn merged_with(self, start: i64, observations: &History, treatment: Treatment) -> Merged {
        let Self { mut values, mut treatments, mut regressors, .. } = self;
        let (kept, first) = (values.len(), (observations.start - start).max(0) as usize);
        let length = kept.max(first + observations.values.len());
        let is_given = |step: usize| first + step >= kept || observations.provenance.revised_steps.contains(&step);
        values.resize(length, None);
        treatments.resize(length, treatment);
        let mut revised = Vec::new();
        for (step, &value) in observations.values.iter().enumerate().filter(|&(step, _)| is_given(step)) {
            let place = first + step;
            if place < kept && values[place] != value {
                revised.push(start + place as i64);
                treatments[place] = treatment;
            }
            values[place] = value;
        }

        // A table's rows have dates, but a list's future simply follows the last value.
        let is_a_table = observations.future_rows.is_some();
        for (name, given) in &observations.regressors {
            if regressors.iter().all(|(own, _)| own != name) {
                regressors.push((name.clone(), vec![None; kept]));
            }
            let Some((_, column)) = regressors.iter_mut().find(|(own, _)| own == name) else { continue };
            for (step, &value) in given.iter().enumerate() {
                let in_the_future = step.checked_sub(observations.values.len()).filter(|_| !is_a_table);
                let place = in_the_future.map_or(first + step, |lead| length + lead);
                column.resize(column.len().max(place + 1), None);
                column[place] = value.or(column[place]);
            }
        }
        let rows_beyond = |rows: usize| (first + observations.values.len() + rows).saturating_sub(length);
        let future_rows = observations.future_rows.map(rows_beyond);
        let mut history = History { values, start, regressors, future_rows, ..observations.without_values() };
        history.provenance.rows = if kept == 0 { observations.provenance.rows.clone() } else { Default::default() };
        Merged { history, treatments, revised }
    }
}
