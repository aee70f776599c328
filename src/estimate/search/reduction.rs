//! A model whose factors cancel, as the simpler model that it is.
//!
//! A root that both sides have can be struck out. If it is a difference's, what that difference had removed comes back:
//! a mean or a drift, and for a seasonal difference the season effects.

use num_complex::Complex64;

use super::families::Families;
use super::seasons::season_effects;
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::arma::{Arma, Coordinates};
use crate::estimate::decomposition::Decomposition;
use crate::estimate::fit::{Fit, Specification};
use crate::estimate::orders::Orders;
use crate::model::polynomial::Factor;
use crate::model::roots::{inverse_roots, with_inverse_roots};
use crate::model::{Column, Terms};

/// Inverse roots this near to each other may be one.
const SAME_ROOT: f64 = 0.02;
/// They are not if n·ln σ² rises by more than this without them, as it does for a slow level under much noise.
const AFFORDABLE_LOSS: f64 = 4.0;

/// The AR factor, the differences and the MA factor of one stride. The factors are given by their inverse roots.
#[derive(Clone)]
struct Sides {
    ar: Vec<Complex64>,
    differences: usize,
    ma: Vec<Complex64>,
}

/// What an MA root was struck out against.
#[derive(PartialEq)]
enum Partner {
    Difference,
    /// An AR root that is a difference in all but name.
    UnitRoot,
    Root,
}

impl Sides {
    fn new(ar: &Factor, differences: usize, ma: &Factor, budget: &Budget) -> Result<Self> {
        let (ar, ma) = (inverse_roots(&ar.coefficients, budget)?, inverse_roots(&ma.coefficients, budget)?);
        Ok(Self { ar, differences, ma })
    }

    /// Strikes out one common root, with its conjugate.
    fn strike(&mut self) -> Option<Partner> {
        let is_near = |a: Complex64, b: Complex64| (a - b).norm() < SAME_ROOT;
        for root in self.ma.clone() {
            if let Some(&partner) = self.ar.iter().find(|&&other| is_near(root, other)) {
                remove(&mut self.ar, partner);
                remove(&mut self.ma, root);
                return Some(if is_near(partner, Complex64::ONE) { Partner::UnitRoot } else { Partner::Root });
            }
            if self.differences > 0 && is_near(root, Complex64::ONE) {
                self.differences -= 1;
                remove(&mut self.ma, root);
                return Some(Partner::Difference);
            }
        }
        None
    }

    fn order(&self) -> [usize; 3] {
        [self.ar.len(), self.differences, self.ma.len()]
    }

    fn phi(&self) -> Vec<f64> {
        with_inverse_roots(&self.ar)[1..].iter().map(|coefficient| -coefficient).collect()
    }

    fn theta(&self) -> Vec<f64> {
        with_inverse_roots(&self.ma)[1..].to_vec()
    }
}

/// Removes `root`, and its conjugate unless it is as good as real.
fn remove(roots: &mut Vec<Complex64>, root: Complex64) {
    let both = [root, root.conj()];
    for target in &both[..if root.im.abs() < SAME_ROOT { 1 } else { 2 }] {
        let distance = |index: &usize| (roots[*index] - target).norm();
        if let Some(nearest) = (0..roots.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            roots.remove(nearest);
        }
    }
}

/// `fit` without one common root, roughly fitted. `None` if it has none that the plan and the data let go.
pub(super) fn simpler(fit: &Fit, families: &Families, budget: &Budget) -> Result<Option<Fit>> {
    let terms = fit.specification.arma.terms(&fit.point);
    let ([ar, seasonal_ar], [ma, seasonal_ma]) = (terms.ar_factors(), terms.ma_factors());
    let ordinary = Sides::new(&ar, terms.d, &ma, budget)?;
    let seasonal = Sides::new(&seasonal_ar, terms.seasonal_d, &seasonal_ma, budget)?;
    for is_seasonal in [false, true] {
        let (mut ordinary, mut seasonal) = (ordinary.clone(), seasonal.clone());
        let partner = match is_seasonal {
            false => ordinary.strike(),
            true if families.plan.seasonal_order.is_none() => seasonal.strike(),
            true => None,
        };
        let Some(partner) = partner else { continue };
        let orders = Orders::new(ordinary.order(), seasonal.order(), terms.period);
        let mut specification =
            Specification { arma: Arma { orders, coordinates: Coordinates::Stationary }, ..fit.specification.clone() };
        if partner == Partner::Difference && !restore_constant(&mut specification, families) {
            continue;
        }
        if is_seasonal && partner != Partner::Root && !restore_season(&mut specification, fit, families) {
            continue;
        }
        let start = Arma::stationary_point(&Terms {
            ar: ordinary.phi(),
            ma: ordinary.theta(),
            seasonal_ar: seasonal.phi(),
            seasonal_ma: seasonal.theta(),
            ..Terms::default()
        });
        let fuller = with_whole_drift(&specification).filter(|_| partner != Partner::Root);
        for specification in std::iter::once(specification).chain(fuller) {
            let simpler = Fit::near(families.sample, specification, start.clone(), budget)?;
            let loss = fit.observations as f64 * (simpler.sigma2 / fit.sigma2).ln();
            if simpler.log_likelihood.is_some() && loss <= AFFORDABLE_LOSS {
                return Ok(Some(simpler));
            }
        }
    }
    Ok(None)
}

/// `specification` with its held half of a drift estimated in full, since a unit root may have carried the other half.
fn with_whole_drift(specification: &Specification) -> Option<Specification> {
    let place = specification.held.iter().position(|effect| effect.column == Column::Drift)?;
    let mut specification = specification.clone();
    specification.held.remove(place);
    if !specification.columns.contains(&Column::Drift) {
        specification.columns.push(Column::Drift);
    }
    Some(specification)
}

/// Gives `specification` the mean or the drift that its lost difference had removed, if the plan allows that.
fn restore_constant(specification: &mut Specification, families: &Families) -> bool {
    let plan = families.plan;
    match specification.arma.orders.d + specification.arma.orders.seasonal_d {
        _ if plan.constant => return false,
        0 if plan.mean != Some(false) => specification.columns.insert(0, Column::Mean),
        1 if plan.drift != Some(false) => specification.columns.push(Column::Drift),
        _ => return false,
    }
    true
}

/// The same for the fixed season that a seasonal unit root had removed.
fn restore_season(specification: &mut Specification, fit: &Fit, families: &Families) -> bool {
    let sample = families.sample;
    let decomposition = Decomposition::new(&sample.less(&fit.effects), families.period.whole);
    let Some(decomposition) = decomposition.filter(|_| families.plan.season_effects.is_none()) else { return false };
    specification.held.splice(0..0, season_effects(&decomposition, sample.start, true));
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimate::made_up::MadeUp;

    fn sides(ar: &[f64], differences: usize, ma: &[f64]) -> Sides {
        let roots = |real: &[f64]| real.iter().map(|&root| Complex64::from(root)).collect();
        Sides { ar: roots(ar), differences, ma: roots(ma) }
    }

    #[test]
    fn only_roots_that_both_sides_have_are_struck_out() {
        let mut common = sides(&[0.5, -0.3], 1, &[0.51]);
        assert!(common.strike() == Some(Partner::Root));
        assert_eq!((common.order(), common.phi()), ([1, 1, 0], vec![-0.3]));
        assert!(sides(&[], 1, &[0.99]).strike() == Some(Partner::Difference));
        assert!(sides(&[0.5], 1, &[0.9]).strike().is_none());
    }

    #[test]
    fn noise_about_a_line_gets_its_whole_slope_and_no_difference() {
        let fit = MadeUp::noisy(200, 1.0, |t| 0.5 * t as f64 - 50.0).search().principal.fit;
        assert_eq!(fit.orders().d, 0);
        assert!(fit.specification.columns.contains(&Column::Drift));
    }
}
