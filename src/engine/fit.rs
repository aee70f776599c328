//! From a specification to the models that will forecast.

use std::sync::Arc;

use super::Engine;
use super::effects::DescribedEffect;
use super::history::History;
use super::json::ModelJson;
use super::specification::{ModelSource, ModelWithJson, Specification};
use crate::error::Result;
use crate::estimate::{Plan, Report};
use crate::forecast::{Ensemble, Member};
use crate::model::Model;
use crate::warning::Warning;

pub(crate) struct FitReport {
    pub models: Ensemble<Model>,
    /// The principal model, as it can be posted back.
    pub json: Arc<ModelJson>,
    /// `None` for a known model.
    pub estimation: Option<Report>,
    /// The model's effects, if they were asked for.
    pub effects: Option<Vec<DescribedEffect>>,
    pub warnings: Vec<Warning>,
}

impl FitReport {
    pub fn members(&self, history: &History) -> Option<Vec<Member<ModelJson>>> {
        blend_members(&self.models, history, |model| model)
    }
}

impl Engine<'_> {
    /// Estimates the model, and says what its effects are.
    pub fn fit(self, history: &History, specification: &Specification) -> Result<FitReport> {
        history.ensure_regressors_agree(|name| specification.needs_no_future_values(name, history))?;
        self.models_for(history, specification, history.future_steps().unwrap_or(1), true)
    }

    /// The models for a forecast of `horizon` steps. They are estimated, unless the caller gave one.
    pub(super) fn models_for(
        self,
        history: &History,
        specification: &Specification,
        horizon: usize,
        reports_effects: bool,
    ) -> Result<FitReport> {
        let mut warnings = specification.warnings(history);
        let plan = match &specification.source {
            ModelSource::Estimated(plan) => plan,
            ModelSource::Known(known) => {
                let ModelWithJson { model, json } = known.admitting(&history.values);
                return Ok(FitReport {
                    models: Ensemble::single(model),
                    json,
                    estimation: None,
                    effects: None,
                    warnings,
                });
            }
        };
        let inputs =
            history.regressors_short_of(horizon).filter(|name| specification.needs_no_future_values(name, history));
        let plan = &Plan { inputs: inputs.map(str::to_owned).collect(), reports_effects, ..Plan::clone(plan) };
        let estimate = history.estimate(history.values.len(), plan, specification.intervals, self.budget)?;
        let model = &estimate.ensemble.principal.model;
        warnings.extend(estimate.warnings.into_iter().map(|warning| warning.dated(|t| history.label(t))));
        // Only the AR part is checked here. An estimated MA root on the unit circle has its own warning, which does not
        // blame `ma_sign`.
        if !model.ar_is_stationary() {
            warnings.push(Warning::NonstationaryAr);
        }
        let json = Arc::new(ModelJson::of(model).dated(|t| history.label(t)));
        let effects = reports_effects.then(|| history.effects(model.terms(), &estimate.effect_errors));
        Ok(FitReport { models: estimate.ensemble, json, estimation: Some(estimate.report), effects, warnings })
    }
}

/// The members of a blend, heaviest first; `None` if the ensemble is no blend.
pub(super) fn blend_members<T>(
    ensemble: &Ensemble<T>,
    history: &History,
    model_of: impl Fn(&T) -> &Model,
) -> Option<Vec<Member<ModelJson>>> {
    if !ensemble.is_blend {
        return None;
    }
    let mut members = Vec::new();
    for member in ensemble.members() {
        let json = ModelJson::of(model_of(&member.model)).dated(|t| history.label(t));
        members.push(Member { weight: member.weight, model: json });
    }
    Some(members)
}
