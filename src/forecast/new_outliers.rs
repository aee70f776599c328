//! Adds an outlier at the next step to models that have already filtered a history, as if they had always had it.

use super::ensemble::Ensemble;
use super::events::AlternativeExplanation;
use super::forecaster::Forecaster;
use super::start;
use crate::error::Result;
use crate::model::real::add_scaled;
use crate::model::{Model, Outlier, OutlierKind};

/// A model lists at most this many outliers. The oldest make room for new ones, since the filter no longer needs them.
const MOST_OUTLIERS: usize = 500;

impl Forecaster {
    fn expect(&mut self, outlier: Outlier) -> Result<()> {
        let mut terms = self.model.terms().clone();
        if terms.outliers.len() >= MOST_OUTLIERS && terms.outliers[0].t < outlier.t {
            terms.outliers.remove(0);
        }
        terms.outliers.insert(terms.outliers.partition_point(|earlier| earlier.t <= outlier.t), outlier);
        let filter = &mut self.filter;
        if outlier.kind == OutlierKind::Shift && terms.d + terms.seasonal_d == 0 {
            // The mean describes the present level, so it moves by the shift. Earlier deviations from the mean must
            // stay as they were, so this cancels what the filter will add when it reaches the shift.
            terms.mean += outlier.size;
            add_scaled(&mut filter.state, -outlier.size, &filter.unit_response);
        } else if outlier.kind == OutlierKind::Shift && filter.unit_response.is_empty() {
            // After differencing, a constant leaves no errors, however long the history was.
            filter.unit_response = start::from_shocks(&self.model, &vec![1.0; filter.state.len()], &[]).state;
        }
        self.model = Model::new(terms)?;
        Ok(())
    }
}

impl Ensemble<Forecaster> {
    /// Adds an `outlier` at the next step to every model.
    pub fn expect(&mut self, outlier: Outlier) -> Result<()> {
        self.all_mut().try_for_each(|forecaster| forecaster.expect(outlier))
    }

    /// Makes calibrated limits allow for the `other` explanation of the latest surprise.
    pub fn allow_for(&mut self, other: AlternativeExplanation) {
        if let Some(calibration) = &mut self.calibration {
            calibration.events.other_reading = Some(other);
        }
    }
}
