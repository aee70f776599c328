//! Finds the anomalies of a history.

use super::anomaly::{Anomaly, Sensitivity};
use super::hindsight::{WORK_PER_VALUE, with_hindsight};
use super::live::LiveWatch;
use super::one_step_error::OneStepError;
use crate::engine::Engine;
use crate::engine::history::History;
use crate::engine::specification::Specification;
use crate::error::{Error, Result};
use crate::forecast::{Ensemble, Step};
use crate::warning::Warning;

/// Live detection warns if it could judge fewer values than this.
const FEW_JUDGED: usize = 10;
/// In live detection, fitting the models takes about this many times the work of judging the values.
const FITS_OVER_JUDGING: usize = 25;

pub(crate) struct AnomalyReport {
    pub anomalies: Vec<Anomaly>,
    pub warnings: Vec<Warning>,
}

impl Engine<'_> {
    /// Finds the anomalies of `history`. If `is_live`, each value is judged from earlier ones alone.
    pub fn anomalies(
        self,
        history: &History,
        specification: &Specification,
        sensitivity: Sensitivity,
        is_live: bool,
    ) -> Result<AnomalyReport> {
        history.ensure_regressors_agree(|_| true)?;
        if is_live {
            return self.live_anomalies(history, specification, sensitivity);
        }
        let fit = self.models_for(history, specification, 0, false)?;
        let mut errors = Vec::new();
        let mut keep = |step: Step| errors.extend(OneStepError::of(&step));
        let principal = Ensemble::single(fit.models.principal.model);
        let most_numbers = self.limits.filter_numbers();
        let forecasters =
            principal.filter(&history.series(), &specification.start, most_numbers, self.budget, Some(&mut keep))?;
        let anomalies = with_hindsight(&errors, forecasters.model().terms(), history, sensitivity, self.budget)?;
        // The fit's warnings are left out, since they concern its forecasts or repeat the anomalies.
        Ok(AnomalyReport { anomalies, warnings: specification.warnings(history) })
    }

    fn live_anomalies(
        self,
        history: &History,
        specification: &Specification,
        sensitivity: Sensitivity,
    ) -> Result<AnomalyReport> {
        specification.ensure_exact_start("live")?;
        let given = history.series().observed();
        if given < 2 {
            return Err(Error::HistoryTooShort { given, needed: 2 });
        }
        self.budget.expect(FITS_OVER_JUDGING * WORK_PER_VALUE * history.values.len())?;
        let mut watch = LiveWatch::new(specification, sensitivity);
        watch.advance(history, specification, self)?;
        let mut warnings = specification.warnings(history);
        let judged = watch.judged()?;
        warnings.extend((judged < FEW_JUDGED).then_some(Warning::FewJudged(judged)));
        Ok(AnomalyReport { anomalies: watch.anomalies(), warnings })
    }
}
