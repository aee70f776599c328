//! The state's covariance across many gaps: the innovations algorithm, in r²/2 multiplications a step.
//!
//! With M = P + θθᵀ, F = M₀₀ and K = M·e₀/F, a step is P ← shift(M − F·KKᵀ), and a gap adds F·(K − φ*)(K − φ*)ᵀ before
//! the shift. Every such term has been shifted out after r steps, and a gain needs only M's first column. So the terms
//! are kept as they are, and the matrix is never updated.

use std::collections::VecDeque;

use multiversion::multiversion;

use crate::model::real::add_scaled;

/// An innovation variance this close to that of one shock means that the filter is in its steady state.
const STEADY_STATE_TOLERANCE: f64 = 1e-13;

#[derive(Clone, Debug)]
pub(crate) struct RecentUpdates {
    /// The covariance P at the switch to this form.
    initial: Vec<Vec<f64>>,
    /// The steps since then.
    steps: usize,
    /// The first column of the shifted θθᵀ of all those steps and the next.
    of_shocks: Vec<f64>,
    /// The rank-one updates that have not yet been shifted out, oldest first.
    terms: VecDeque<Term>,
    /// M's first column, F·K.
    first_column: Vec<f64>,
    steady_steps: usize,
}

/// `weight`·vvᵀ, added at a given step.
#[derive(Clone, Debug)]
struct Term {
    weight: f64,
    vector: Vec<f64>,
    step: usize,
}

impl RecentUpdates {
    /// `covariance` has r rows of r numbers.
    pub fn new(covariance: Vec<Vec<f64>>, ma: &[f64]) -> Self {
        let zeros = vec![0.0; ma.len()];
        let mut this = Self {
            initial: covariance,
            steps: 0,
            of_shocks: zeros.clone(),
            terms: VecDeque::new(),
            first_column: zeros,
            steady_steps: 0,
        };
        this.prepare(ma);
        this
    }

    /// The next innovation's variance over σ².
    pub fn variance(&self) -> f64 {
        self.first_column[0]
    }

    /// Whether the state has become known.
    pub fn has_settled(&self) -> bool {
        self.steady_steps > self.first_column.len()
    }

    /// Takes in one value, and writes the gain that goes with it.
    pub fn observe(&mut self, ma: &[f64], gain: &mut [f64]) {
        let variance = self.variance();
        self.steady_steps = if variance - 1.0 < STEADY_STATE_TOLERANCE { self.steady_steps + 1 } else { 0 };
        let vector = self.gain();
        gain.copy_from_slice(&vector);
        self.terms.push_back(Term { weight: -variance, vector, step: self.steps });
        self.steps += 1;
        self.prepare(ma);
    }

    /// Advances by a step that gives no information, as at a gap, while the state moves along `direction`.
    pub fn advance_without_update(&mut self, direction: &[f64], ma: &[f64]) {
        let variance = self.variance();
        let gain = self.gain();
        let mut departure = gain.clone();
        add_scaled(&mut departure, -1.0, direction);
        self.terms.push_back(Term { weight: -variance, vector: gain, step: self.steps });
        self.terms.push_back(Term { weight: variance, vector: departure, step: self.steps });
        self.steady_steps = 0;
        self.steps += 1;
        self.prepare(ma);
    }

    /// P itself, in r rows of r numbers.
    pub fn matrix(&self, ma: &[f64]) -> Vec<Vec<f64>> {
        let size = ma.len() - 1;
        let mut rows = vec![vec![0.0; size]; size];
        for (i, row) in rows.iter_mut().enumerate() {
            if let Some(initial) = self.initial.get(i + self.steps) {
                add_scaled(row, 1.0, &initial[self.steps..]);
            }
            for age in 1..=self.steps.min(size - i) {
                if ma[age + i] != 0.0 {
                    add_scaled(row, ma[age + i], &ma[age..]);
                }
            }
            add_terms(row, i, &self.terms, self.steps);
        }
        rows
    }

    fn gain(&self) -> Vec<f64> {
        let variance = self.variance();
        self.first_column.iter().map(|entry| entry / variance).collect()
    }

    fn prepare(&mut self, ma: &[f64]) {
        while self.terms.front().is_some_and(|term| self.steps - term.step >= ma.len()) {
            self.terms.pop_front();
        }
        if let Some(&theta) = ma.get(self.steps) {
            add_scaled(&mut self.of_shocks, theta, &ma[self.steps..]);
        }
        self.first_column.copy_from_slice(&self.of_shocks);
        match self.initial.get(self.steps) {
            Some(row) => add_scaled(&mut self.first_column, 1.0, &row[self.steps..]),
            None => self.initial.clear(),
        }
        add_terms(&mut self.first_column, 0, &self.terms, self.steps);
    }
}

/// Adds row `i` of each term, as it stands after `steps`. The result has the same bits with or without AVX2.
#[multiversion(targets("x86_64+avx2"))]
fn add_terms(row: &mut [f64], i: usize, terms: &VecDeque<Term>, steps: usize) {
    for term in terms {
        let shifted = &term.vector[steps - term.step..];
        let Some(entry) = shifted.get(i) else { continue };
        let factor = term.weight * entry;
        if factor != 0.0 {
            for (sum, value) in row.iter_mut().zip(shifted) {
                *sum += factor * value;
            }
        }
    }
}
