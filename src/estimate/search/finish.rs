//! From the finalists, which were fitted roughly and with gaps filled in, to the models that are returned.

use super::families::Families;
use super::finalists::Finalist;
use super::reduction;
use crate::error::{Error, Result, ok_unless_interrupted};
use crate::estimate::arma::Coordinates;
use crate::estimate::candidate::{Candidate, Verdict};
use crate::estimate::chosen_models::WeightedFit;
use crate::estimate::fit::Fit;
use crate::estimate::likelihood::Accuracy;
use crate::estimate::plan::Method;
use crate::estimate::residuals::rescored;
use crate::estimate::sample::Sample;
use crate::estimate::time_limit::TimeLimit;

/// Those finalists that can be finished, in order, with weights that sum to 1 again.
pub(super) fn finish_all(
    finalists: Vec<Finalist>,
    sample: &Sample,
    families: &Families,
    log: &mut Vec<Candidate>,
    time_limit: &TimeLimit,
) -> Result<Vec<WeightedFit>> {
    let mut members: Vec<WeightedFit> = Vec::new();
    let mut entries = Vec::new();
    for Finalist { weight, fit, mut entry, .. } in finalists {
        let is_principal = members.is_empty();
        let finish = |fit| ok_unless_interrupted(finish(fit, sample, families, is_principal, time_limit));
        let Some(mut fit) = finish(fit)? else {
            log[entry].verdict = Verdict::Rejected("its final fit failed");
            continue;
        };
        while (is_principal || families.plan.blend)
            && let Some(rough) = time_limit.attempt(|budget| reduction::simpler(&fit, families, budget))?.flatten()
            && let Some(simpler) = finish(rough)?
        {
            fit = simpler;
            let verdict = std::mem::replace(&mut log[entry].verdict, Verdict::CANCELLING);
            entry = log.len();
            log.push(Candidate::new(&fit.specification, verdict));
        }
        if let Some(same) = members.iter_mut().find(|member| member.fit.specification == fit.specification) {
            same.weight += weight;
            log[entry].verdict = Verdict::Rejected("it is listed twice, and its weight is in the other entry");
        } else {
            log[entry].is_chosen = is_principal;
            members.push(WeightedFit { weight, fit });
            entries.push(entry);
        }
    }
    let total: f64 = members.iter().map(|member| member.weight).sum();
    for (member, entry) in members.iter_mut().zip(entries) {
        member.weight /= total;
        if let Verdict::Finalist { weight, .. } = &mut log[entry].verdict {
            *weight = member.weight;
        }
    }
    Ok(members)
}

/// From the filled series to the real one, and for the principal from a screening's precision to an estimate's.
fn finish(fit: Fit, sample: &Sample, families: &Families, is_principal: bool, time_limit: &TimeLimit) -> Result<Fit> {
    let mut specification = fit.specification.clone();
    if families.plan.method == Method::ConditionalLeastSquares {
        specification.arma.coordinates = Coordinates::Plain;
        let fit = Fit::highest(sample, specification, time_limit)?;
        let is_stable = fit.model(sample).is_ok_and(|model| model.ar_is_stationary() && model.is_invertible());
        return if is_stable { Ok(fit) } else { Err(Error::NotStationary) };
    }
    if !is_principal {
        return if sample.has_gaps() { rescored(fit, sample, time_limit.budget) } else { Ok(fit) };
    }
    if specification.is_finished_roughly(sample) {
        let design = specification.design(families.sample, time_limit.budget)?;
        let fit = Fit::polished(families.sample, specification, &design, fit.point, Accuracy::Rough, time_limit)?;
        return rescored(fit, sample, time_limit.budget);
    }
    let design = specification.design(sample, time_limit.budget)?;
    if design.observations <= fit.coefficients() || design.scale == 0.0 {
        return Err(Error::EstimationFailed { reason: "the gaps leave too few values" });
    }
    Fit::polished(sample, specification, &design, fit.point, Accuracy::Exact, time_limit)
}
