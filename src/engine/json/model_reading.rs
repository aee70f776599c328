//! Turns a model's JSON into a valid model within the limits. The MA sign is resolved here, so that the core deals with
//! only one convention.

use super::driver::{DriversJson, names, within_input};
use super::model::{HarmonicJson, MaSign, ModelJson};
use super::object::{Named, Object};
use super::outlier::SlopeChangeJson;
use super::whole::Whole;
use crate::engine::{Engine, ensure_within};
use crate::error::{Error, FaultKind, Result};
use crate::model::{ExtrapolationLimit, Harmonic, Model, Outlier, SlopeChange, Terms, Transform, USUAL_FADING_RATE};

impl ModelJson {
    pub fn to_model(&self, engine: Engine) -> Result<Model> {
        let mut terms = self.terms();
        if let Some(Object(calendar)) = self.calendar.as_deref() {
            engine.budget.spend(calendar.cost())?;
            terms.calendar = Some(calendar.terms(self.anchor.as_deref())?);
        }
        self.ensure_complete(&terms)?;
        terms.ensure_lag_within(engine.limits.lag)?;
        let ordinary = terms.ar.len() + terms.ma.len() + terms.d;
        let seasonal = terms.seasonal_ar.len() + terms.seasonal_ma.len() + terms.seasonal_d;
        engine.budget.spend(20 * (ordinary + seasonal).pow(2))?;
        ensure_within("model", "transfer functions and curves", terms.drivers.len(), engine.limits.mean_terms)?;
        ensure_within("model.inputs", "models", names(&self.inputs).count(), engine.limits.mean_terms)?;
        for transfer in terms.drivers.iter().filter_map(|driver| driver.transfer.as_ref()) {
            engine.budget.spend(20 * transfer.denominator.len().pow(2))?;
        }
        let mut in_filters: usize = 0;
        for (name, Object(input)) in self.inputs.iter().flat_map(|named| &named.0) {
            if input.anchor.is_some() && input.anchor.as_deref() != self.anchor() {
                let detail = "A model in `inputs` shares the main model's time index, so its `anchor` cannot differ.";
                let hint = "Estimate both from histories that begin at the same time.";
                return Err(FaultKind::Invalid.at(format!("model.inputs.{name}.anchor"), detail, hint));
            }
            let model = input.to_model(engine).map_err(|error| within_input(name, error))?;
            engine.budget.spend(20 * model.state_length())?;
            // After a gap, a filter holds a covariance matrix of up to the square of its state's length.
            in_filters = in_filters.saturating_add(model.state_length().pow(2));
            ensure_within("model.inputs", "numbers in their filters", in_filters, engine.limits.filter_numbers())?;
            terms.inputs.push((name.clone(), model.terms().clone()));
        }
        Model::new(terms)
    }

    /// The factor, 1 or −1, that converts an MA coefficient between this JSON's convention and the core's.
    pub fn ma_sign(&self) -> f64 {
        if self.ma_sign == Some(MaSign::Minus) { -1.0 } else { 1.0 }
    }

    fn terms(&self) -> Terms {
        let sign = self.ma_sign();
        let with_plus_sign = |thetas: &Option<Vec<f64>>| thetas.iter().flatten().map(|theta| sign * theta).collect();
        let mut harmonics = Vec::new();
        for &Object(HarmonicJson { period, cos, sin }) in self.harmonics.iter().flatten() {
            harmonics.push(Harmonic { period, cos, sin });
        }
        let mut slope_changes = Vec::new();
        for &Object(SlopeChangeJson { t, size, .. }) in self.slope_changes.iter().flatten() {
            slope_changes.push(SlopeChange { t, size });
        }
        let drivers = DriversJson {
            transfers: self.transfers.clone(),
            curves: self.curves.clone(),
            season_slopes: self.season_slopes.clone(),
            earlier_slopes: self.earlier_slopes.clone(),
        };
        Terms {
            ar: self.ar.clone().unwrap_or_default(),
            ma: with_plus_sign(&self.ma),
            seasonal_ar: self.seasonal_ar.clone().unwrap_or_default(),
            seasonal_ma: with_plus_sign(&self.seasonal_ma),
            d: self.d.map_or(0, Whole::get),
            seasonal_d: self.seasonal_d.map_or(0, Whole::get),
            period: self.period.map_or(1, Whole::get).max(1),
            sigma2: self.sigma2.unwrap_or_default(),
            mean: self.mean.unwrap_or_default(),
            drift: self.drift.unwrap_or_default(),
            extrapolation_limit: self.extrapolation_limit.map_or(ExtrapolationLimit::NONE, ExtrapolationLimit),
            constant: self.constant.unwrap_or_default(),
            season_effects: self.season_effects.clone().unwrap_or_default(),
            harmonics,
            regressors: self.regressors.clone().map(|Named(regressors)| regressors).unwrap_or_default(),
            transform: self.transform.map_or(Transform::None, Transform::from),
            has_lenient_transform: self.lenient_transform == Some(true),
            support: self.support(),
            outliers: self.outliers.iter().flatten().map(|Object(outlier)| Outlier::from(outlier)).collect(),
            fading_rate: self.fading_rate.unwrap_or(USUAL_FADING_RATE),
            slope_changes,
            calendar: None,
            drivers: drivers.into_drivers(),
            inputs: Vec::new(),
        }
    }

    /// Refuses to guess at a field that has no safe default.
    fn ensure_complete(&self, terms: &Terms) -> Result<()> {
        if self.ma_sign.is_none() && terms.ma.len() + terms.seasonal_ma.len() > 0 {
            let detail = "`model.ma_sign` is required with MA coefficients, because sources differ in their sign.";
            let hint =
                r#"Add "ma_sign":"plus" for R and statsmodels, or "minus" for Box–Jenkins, most textbooks and SAS."#;
            return Err(FaultKind::Missing.at("model.ma_sign", detail, hint));
        }
        if self.period.is_none() && terms.has_seasonal_factor() {
            let hint = "Seasonal terms need the season's length, such as 12 for months.";
            return Err(Error::missing("model.period", hint));
        }
        if self.sigma2.is_none() {
            let hint = "Add the variance of the shocks, which sets the intervals' width.";
            return Err(Error::missing("model.sigma2", hint));
        }
        Ok(())
    }
}
