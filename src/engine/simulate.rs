//! Simulates possible futures of a history.

use std::hash::{BuildHasher, RandomState};

use super::Engine;
use super::fit::FitReport;
use super::history::History;
use super::limits::count_within;
use super::options::ForecastOptions;
use super::specification::Specification;
use crate::error::Result;
use crate::warning::Warning;

const DEFAULT_PATHS: usize = 100;

pub(crate) struct Draws {
    pub paths: Option<usize>,
    pub seed: Option<u64>,
}

pub(crate) struct Simulation {
    /// All paths in one list, since millions of short lists would take several times the memory.
    pub values: Vec<Option<f64>>,
    pub horizon: usize,
    pub seed: u64,
    pub fit: FitReport,
}

impl Engine<'_> {
    /// Draws paths from the forecast distribution.
    pub fn simulate(
        self,
        history: &History,
        specification: &Specification,
        options: &ForecastOptions,
        draws: Draws,
    ) -> Result<Simulation> {
        let paths = count_within("paths", "paths", draws.paths.unwrap_or(DEFAULT_PATHS), self.limits.reply_numbers)?;
        // A request that is too large is refused before any time is spent on a search.
        let horizon = specification.horizon(history, options, self)?;
        self.limits.ensure_reply_fits("paths", paths.saturating_mul(horizon))?;
        let mut fit = self.models_for(history, specification, horizon, false)?;
        let horizon = self.horizon_under(fit.models.principal.model.terms(), history, options)?;
        self.limits.ensure_reply_fits("paths", paths.saturating_mul(horizon))?;
        let beyond = history.unknown_holidays_warning(fit.models.principal.model.terms(), horizon);
        fit.warnings.extend(beyond.filter(|warning| !fit.warnings.contains(warning)));

        let series = history.series();
        let forecasters = fit.models.clone().filter(
            &series,
            &specification.start,
            self.limits.filter_numbers(),
            self.budget,
            None,
        )?;
        let distribution = forecasters.forecast(horizon, &series.future(), self.budget)?;
        self.expect_numbers(paths * horizon)?;
        let seed = draws.seed.unwrap_or_else(random_seed);
        let mut values = Vec::new();
        distribution.simulate(paths, seed, self.budget, |path| values.extend_from_slice(path))?;

        if values.contains(&None) {
            fit.warnings.push(Warning::UnboundedLimit);
        }
        if options.include.anything() {
            fit.warnings.push(Warning::OptionWithoutEffect("include"));
        }
        if !options.quantiles.is_empty() {
            fit.warnings.push(Warning::OptionWithoutEffect("quantiles"));
        }
        Ok(Simulation { values, horizon, seed, fit })
    }
}

/// A random seed. It is below 2^53, so that JavaScript reads it exactly.
fn random_seed() -> u64 {
    RandomState::new().hash_one(()) >> 11
}
