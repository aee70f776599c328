//! The half of the Kalman filter that depends on where the gaps are, but not on the values.

use super::chandrasekhar::{Chandrasekhar, NEGLIGIBLE};
use super::covariance::StateCovariance;
use super::diffuse::Diffuse;
use super::square_root::SquareRoot;
use super::transition::advance;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::autocovariances::Autocovariances;
use crate::model::polynomial::{multiply, resized};
use crate::model::{Model, levinson};

/// The Chandrasekhar recursions lose about this factor in precision, and never regain it; beyond it the square root
/// takes over.
const WORST_CONDITIONING: f64 = 1e6;
/// MA roots near the circle cost precision only slowly, so they justify O(r²) steps only up to this state size.
const SMALL_STATE: usize = 32;

/// Yields each step's gain and innovation variance.
#[derive(Clone, Debug)]
pub(crate) struct Gains {
    /// φ*(B), of length r + 1 like every polynomial here.
    pub(super) ar: Vec<f64>,
    pub(super) ma: Vec<f64>,
    pub(crate) covariance: StateCovariance,
    /// Start values still to be read off directly, which is possible as long as there has been no gap.
    warm_up: usize,
    diffuse: Diffuse,
    gain: Vec<f64>,
    has_settled: bool,
}

impl Gains {
    /// For a state that is known exactly once `warm_up` start values have been seen.
    pub(crate) fn certain(model: &Model, warm_up: usize) -> Self {
        let length = model.state_length();
        Self {
            ar: resized(model.full_ar(), length),
            ma: resized(model.full_ma(), length),
            covariance: StateCovariance::SquareRoot(SquareRoot::default()),
            warm_up,
            diffuse: Diffuse::default(),
            gain: vec![0.0; length],
            has_settled: false,
        }
    }

    /// For the exact start: diffuse start values, and a stationary differenced series.
    pub fn exact(model: &Model, budget: &Budget) -> Result<Self> {
        let mut gains = Self::certain(model, model.start_values());
        let ar = model.stationary_ar();
        let ma = model.full_ma();
        let length = gains.length();
        budget.spend(3 * length * (ar.len() + ma.len()))?;
        let is_benign =
            |polynomial| levinson::variance_ratio(polynomial).is_some_and(|ratio| ratio < WORST_CONDITIONING);
        gains.covariance = if is_benign(ar) && (length > SMALL_STATE || is_benign(ma)) {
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
        self.warm_up + self.diffuse.len()
    }

    /// The next innovation's variance over σ²; `None` while it is infinite.
    pub fn variance(&self) -> Option<f64> {
        if self.warm_up > 0 || self.diffuse.affects_next() {
            return None;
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
        if self.warm_up > 0 {
            // A start value says nothing about the differenced series; the gain φ(B) leaves that part alone.
            self.warm_up -= 1;
            self.gain.fill(0.0);
            self.gain[..model.stationary_ar().len()].copy_from_slice(model.stationary_ar());
            return Ok(());
        }
        match &mut self.covariance {
            StateCovariance::Chandrasekhar(recursions) => {
                self.gain.copy_from_slice(&recursions.gain);
                // |ρ| ≥ 1 can only be rounding, after very many steps with MA roots on the circle.
                self.has_settled = recursions.has_settled(NEGLIGIBLE) || recursions.partial().abs() >= 1.0;
                if self.has_settled { recursions.change.fill(0.0) } else { recursions.step() }
            }
            StateCovariance::SquareRoot(root) => {
                if let Some(direction) = self.diffuse.resolve() {
                    self.gain = resized(&multiply(model.stationary_ar(), &direction), self.ma.len());
                    root.pass(&self.gain, &self.ma, budget)?;
                } else {
                    self.has_settled = root.columns.is_empty() && self.diffuse.len() == 0;
                    root.observe(&self.ma, &mut self.gain);
                }
                self.diffuse.advance(model.diffuse_ar());
            }
        }
        Ok(())
    }

    /// Moves past a gap.
    pub fn skip(&mut self, model: &Model, budget: &Budget) -> Result<()> {
        budget.spend(self.step_cost())?;
        self.has_settled = false;
        if self.warm_up > 0 {
            budget.spend(self.warm_up * self.length())?;
            self.diffuse = Diffuse::new(self.warm_up, model.diffuse_ar());
            self.warm_up = 0;
            self.covariance =
                StateCovariance::SquareRoot(SquareRoot::stationary(model.stationary_ar(), &self.ma, budget)?);
        } else if let StateCovariance::Chandrasekhar(_) = self.covariance {
            self.covariance = StateCovariance::SquareRoot(self.covariance.square_root(&self.ma, budget)?.into_owned());
        }
        self.diffuse.advance(model.diffuse_ar());
        match &mut self.covariance {
            StateCovariance::SquareRoot(root) => root.pass(&self.ar, &self.ma, budget),
            StateCovariance::Chandrasekhar(_) => Ok(()),
        }
    }

    /// Moves a state past the value just observed or skipped: X ← (X + innovation·K − value·φ*)/B.
    ///
    /// At a gap the innovation is 0 and the value is its own forecast.
    #[inline]
    pub fn correct(&self, state: &mut [f64], value: f64, innovation: f64) {
        advance(state, &self.gain, innovation, &self.ar, value);
    }

    fn step_cost(&self) -> usize {
        let polynomials = match &self.covariance {
            StateCovariance::Chandrasekhar(_) => 1,
            StateCovariance::SquareRoot(root) => root.columns.len() + self.diffuse.len(),
        };
        self.length() * (2 + 4 * polynomials)
    }
}
