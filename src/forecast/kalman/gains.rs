//! The half of the Kalman filter that depends on where the gaps are, but not on the values.

use super::chandrasekhar::Chandrasekhar;
use super::covariance::StateCovariance;
use super::diffuse::Diffuse;
use super::recent_updates::RecentUpdates;
use super::square_root::SquareRoot;
use super::transition::advance;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::autocovariances::Autocovariances;
use crate::model::polynomial::{multiply, resized};
use crate::model::real::dot;
use crate::model::{Model, levinson};

/// The Chandrasekhar recursions lose precision by about the variance ratio of the AR or MA polynomial, and never regain
/// it. From this ratio on, the square root form is used instead.
const WORST_CONDITIONING: f64 = 1e6;
/// Across gaps, the square root form takes over from [`RecentUpdates`] once the innovation variance exceeds this.
const LARGEST_VARIANCE_FOR_UPDATES: f64 = 1e3;
/// Up to this state size the square root form is cheap. It is then used across all gaps, and also for MA roots near the
/// unit circle, which cost the other forms precision only slowly.
const SMALL_STATE: usize = 32;
/// The square root form is slower than [`RecentUpdates`] once it has one column for every this many entries of the
/// state.
const ENTRIES_PER_COLUMN: usize = 8;

/// Yields each step's gain and innovation variance.
#[derive(Clone, Debug)]
pub(crate) struct Gains {
    /// φ*(B), of length r + 1 like every polynomial here.
    pub(super) ar: Vec<f64>,
    pub(super) ma: Vec<f64>,
    pub(super) covariance: StateCovariance,
    /// Replaces `covariance` across gaps, until [`Self::apply_recent_updates`] is called.
    updates: Option<RecentUpdates>,
    /// Whether the covariance keeps its precision without a square root.
    is_well_conditioned: bool,
    /// The number of start values that can still be read directly from the data, which is possible until the first gap.
    start_values_left: usize,
    diffuse: Diffuse,
    gain: Vec<f64>,
    has_settled: bool,
}

impl Gains {
    /// The gains for a state that is known exactly once `start_values_left` start values have been seen.
    pub(crate) fn for_known_state(model: &Model, start_values_left: usize) -> Self {
        let length = model.state_length();
        Self {
            ar: resized(model.full_ar(), length),
            ma: resized(model.full_ma(), length),
            covariance: StateCovariance::SquareRoot(SquareRoot::default()),
            updates: None,
            is_well_conditioned: false,
            start_values_left,
            diffuse: Diffuse::default(),
            gain: vec![0.0; length],
            has_settled: false,
        }
    }

    /// The gains for the exact start: diffuse start values, and a stationary differenced series.
    pub fn exact(model: &Model, budget: &Budget) -> Result<Self> {
        let mut gains = Self::for_known_state(model, model.start_values());
        let ar = model.stationary_ar();
        let ma = model.full_ma();
        let length = gains.length();
        budget.spend(3 * length * (ar.len() + ma.len()))?;
        let keeps_precision =
            |polynomial| levinson::variance_ratio(polynomial).is_some_and(|ratio| ratio < WORST_CONDITIONING);
        gains.is_well_conditioned = keeps_precision(ar) && (length > SMALL_STATE || keeps_precision(ma));
        gains.covariance = if gains.is_well_conditioned {
            let mut recursions = Chandrasekhar::new();
            recursions.restart(ar, Autocovariances::new().compute(ar, ma, length));
            StateCovariance::Chandrasekhar(recursions)
        } else {
            StateCovariance::SquareRoot(SquareRoot::stationary(ar, &gains.ma, budget)?)
        };
        Ok(gains)
    }

    /// The length of the state and of every polynomial, r + 1.
    pub fn length(&self) -> usize {
        self.ar.len()
    }

    /// How many start values the observations have not determined.
    pub fn unknown_start_values(&self) -> usize {
        self.start_values_left + self.diffuse.len()
    }

    /// The next innovation's variance over σ²; `None` while it is infinite.
    #[inline(always)]
    pub fn variance(&self) -> Option<f64> {
        if self.start_values_left > 0 || self.diffuse.affects_next() {
            return None;
        }
        if let Some(updates) = &self.updates {
            return Some(updates.variance());
        }
        match &self.covariance {
            StateCovariance::Chandrasekhar(recursions) => Some(recursions.variance),
            StateCovariance::SquareRoot(root) => Some(root.variance()),
        }
    }

    /// Moves past an observed value, and keeps its gain for [`Self::correct`].
    pub fn observe(&mut self, model: &Model, budget: &Budget) -> Result<()> {
        budget.spend(self.step_cost())?;
        if self.has_settled {
            return Ok(());
        }
        if self.start_values_left > 0 {
            // A start value says nothing about the differenced series; the gain φ(B) leaves that part alone.
            self.start_values_left -= 1;
            self.gain.fill(0.0);
            self.gain[..model.stationary_ar().len()].copy_from_slice(model.stationary_ar());
            return Ok(());
        }
        if let Some(direction) = self.diffuse.resolve() {
            self.gain = resized(&multiply(model.stationary_ar(), &direction), self.ma.len());
            return self.advance_without_update(&self.gain.clone(), model, budget);
        }
        match (&mut self.updates, &mut self.covariance) {
            (Some(updates), _) => {
                updates.observe(&self.ma, &mut self.gain);
                if updates.has_settled() {
                    self.updates = None;
                }
            }
            (None, StateCovariance::Chandrasekhar(recursions)) => {
                self.gain.copy_from_slice(&recursions.gain);
                self.has_settled = recursions.is_steady();
                if self.has_settled { recursions.change.fill(0.0) } else { recursions.step() }
            }
            (None, StateCovariance::SquareRoot(root)) => {
                self.has_settled = root.columns.is_empty() && self.diffuse.len() == 0;
                root.observe(&self.ma, &mut self.gain);
            }
        }
        self.diffuse.advance(model.diffuse_ar());
        Ok(())
    }

    /// [`Self::observe`] and then [`Self::correct`], for a caller with only one `state`. Before the first gap, the gain
    /// then need not be kept.
    #[inline(always)]
    pub fn observe_and_correct(
        &mut self,
        state: &mut [f64],
        value: f64,
        innovation: f64,
        model: &Model,
        budget: &Budget,
    ) -> Result<()> {
        let cost = self.step_cost();
        if let StateCovariance::Chandrasekhar(recursions) = &mut self.covariance
            && self.start_values_left == 0
            && !self.has_settled
            && !recursions.is_steady()
        {
            budget.spend(cost)?;
            recursions.correct_and_step(state, &self.ar, value, innovation);
        } else {
            self.observe(model, budget)?;
            self.correct(state, value, innovation);
        }
        Ok(())
    }

    /// Moves past a gap.
    pub fn skip(&mut self, model: &Model, budget: &Budget) -> Result<()> {
        budget.spend(self.step_cost())?;
        self.has_settled = false;
        if self.start_values_left > 0 {
            budget.spend(self.start_values_left * self.length())?;
            self.diffuse = Diffuse::new(self.start_values_left, model.diffuse_ar());
            self.start_values_left = 0;
        }
        self.choose_form_for_gaps(budget)?;
        self.advance_without_update(&self.ar.clone(), model, budget)
    }

    /// The state's current covariance, including any recent updates.
    pub fn current_covariance(&self, budget: &Budget) -> Result<StateCovariance> {
        let Some(updates) = &self.updates else { return Ok(self.covariance.clone()) };
        budget.spend(self.length().pow(3))?;
        let rounding = 16.0 * f64::EPSILON * dot(&self.ma, &self.ma);
        SquareRoot::of(updates.matrix(&self.ma), rounding, budget).map(StateCovariance::SquareRoot)
    }

    /// Brings `covariance` up to date, after a run of steps.
    pub fn apply_recent_updates(&mut self, budget: &Budget) -> Result<()> {
        if self.updates.is_some() {
            self.covariance = self.current_covariance(budget)?;
            self.updates = None;
        }
        Ok(())
    }

    /// The Chandrasekhar recursions cannot cross a gap, and a square root is slow once it has many columns.
    fn choose_form_for_gaps(&mut self, budget: &Budget) -> Result<()> {
        if self.updates.is_some() {
            return Ok(());
        }
        let size = self.length() - 1;
        let has_many_columns = |root: &SquareRoot| root.columns.len() > 2 + size / ENTRIES_PER_COLUMN;
        let takes_updates = self.is_well_conditioned && self.length() > SMALL_STATE;
        let matrix = match &self.covariance {
            StateCovariance::Chandrasekhar(recursions) if takes_updates => recursions.matrix(&self.ma),
            StateCovariance::SquareRoot(root) if takes_updates && has_many_columns(root) => root.matrix(size),
            other => {
                if let StateCovariance::Chandrasekhar(_) = other {
                    self.covariance = StateCovariance::SquareRoot(other.square_root(&self.ma, budget)?.into_owned());
                }
                return Ok(());
            }
        };
        self.updates = Some(RecentUpdates::new(matrix, &self.ma));
        self.covariance = StateCovariance::SquareRoot(SquareRoot::default());
        budget.spend(4 * size * size)
    }

    /// Advances the covariance by a step that gives no information on the state's finite errors, as at a gap. The state
    /// moves along `direction`.
    fn advance_without_update(&mut self, direction: &[f64], model: &Model, budget: &Budget) -> Result<()> {
        self.diffuse.advance(model.diffuse_ar());
        // The variance grows across a long gap, and the next value would then lose digits by cancellation.
        if self.updates.as_ref().is_some_and(|updates| updates.variance() > LARGEST_VARIANCE_FOR_UPDATES) {
            self.is_well_conditioned = false;
            self.apply_recent_updates(budget)?;
        }
        match (&mut self.updates, &mut self.covariance) {
            (Some(updates), _) => updates.advance_without_update(direction, &self.ma),
            (None, StateCovariance::SquareRoot(root)) => root.advance_without_update(direction, &self.ma, budget)?,
            (None, StateCovariance::Chandrasekhar(_)) => {}
        }
        Ok(())
    }

    /// Moves a state past the value just observed or skipped: X ← (X + innovation·K − value·φ*)/B.
    ///
    /// At a gap the innovation is 0 and the value is its own forecast.
    #[inline]
    pub fn correct(&self, state: &mut [f64], value: f64, innovation: f64) {
        advance(state, &self.gain, innovation, &self.ar, value);
    }

    #[inline(always)]
    fn step_cost(&self) -> usize {
        let polynomials = match &self.covariance {
            _ if self.updates.is_some() => self.length() / ENTRIES_PER_COLUMN + self.diffuse.len(),
            StateCovariance::Chandrasekhar(_) => 1,
            StateCovariance::SquareRoot(root) => root.columns.len() + self.diffuse.len(),
        };
        self.length() * (2 + 4 * polynomials)
    }
}
