//! Splits a forecast on the transformed scale into its level, its seasons, its calendar effects and its regressors.

use super::distribution::Distribution;
use super::ensemble::Ensemble;
use super::forecaster::Forecaster;
use super::joint::Forecast;
use super::series::Regressors;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::polynomial::accumulate;
use crate::model::real::add_scaled;
use crate::model::{Column, Effect, Group, StepTimes, is_harmonic_of, rounded_period};

const LEVEL: &str = "level";
const CALENDAR: &str = "calendar";
const BOUNDS: &str = "bounds";
/// The longer seasons to try for a harmonic, as multiples of the model's own: itself, a week of days, a year of weeks.
const SEASON_MULTIPLES: [f64; 3] = [1.0, 7.0, 365.25 / 7.0];

/// One part of the forecast, at each lead.
pub(crate) struct Component {
    pub name: String,
    pub values: Vec<f64>,
}

struct Components {
    horizon: usize,
    parts: Vec<Component>,
}

impl Components {
    fn named(&mut self, name: &str) -> &mut [f64] {
        let place = self.parts.iter().position(|part| part.name == name).unwrap_or(self.parts.len());
        if place == self.parts.len() {
            self.parts.push(Component { name: name.to_owned(), values: vec![0.0; self.horizon] });
        }
        &mut self.parts[place].values
    }

    fn season(&mut self, period: f64) -> &mut [f64] {
        self.named(&format!("season_{}", rounded_period(period)))
    }
}

impl Ensemble<Forecaster> {
    /// The components of the ensemble's own `forecast`. The level, which includes the trend, is the forecast less all
    /// the others.
    pub fn components(&self, forecast: &Forecast, future: &Regressors, budget: &Budget) -> Result<Vec<Component>> {
        let mut components = Components { horizon: forecast.leads().len(), parts: Vec::new() };
        let inputs = self.principal.model.forecast_inputs(components.horizon, future, budget)?;
        let future = &inputs.completing(future);
        if self.is_blend {
            for member in self.members() {
                member.model.add_components(member.weight, &mut components, future, budget)?;
            }
        } else {
            self.principal.model.add_components(1.0, &mut components, future, budget)?;
        }
        let mut level: Vec<f64> = forecast.leads().iter().map(Distribution::centre).collect();
        // At a time that is always zero, the whole forecast is attributed to the calendar.
        for lead in (0..level.len()).filter(|&lead| forecast.zero_leads.0.get(lead) == Some(&true)) {
            for part in &mut components.parts {
                part.values[lead] = 0.0;
            }
            components.named(CALENDAR)[lead] = level[lead];
        }
        for part in &components.parts {
            add_scaled(&mut level, -1.0, &part.values);
        }
        components.parts.insert(0, Component { name: LEVEL.to_owned(), values: level });
        let by_bounds: Vec<f64> = forecast.leads().iter().map(Distribution::shift_by_bounds).collect();
        if by_bounds.iter().any(|&shift| shift != 0.0) {
            components.parts.push(Component { name: BOUNDS.to_owned(), values: by_bounds });
        }
        Ok(components.parts)
    }
}

impl Forecaster {
    fn add_components(&self, weight: f64, into: &mut Components, future: &Regressors, budget: &Budget) -> Result<()> {
        let terms = self.model().terms();
        let path = self.path_ahead(into.horizon, future, budget)?;
        budget.spend(into.horizon * (self.model.mean_function().cost() + 20 * into.parts.len()))?;
        if terms.has_seasonal_factor() {
            let zero_leads = path.zero_leads();
            let ahead = self.filter.difference_equation_forecast(
                self.model(),
                zero_leads.open_leads() + terms.period,
                budget,
            )?;
            let season = zero_leads.spread(seasonal_component(&ahead, terms.period), |_| 0.0);
            add_scaled(into.season(terms.period as f64), weight, &season);
        }
        for group in self.model().mean_function().groups() {
            let part = match group {
                Group::Seasons(by_season) => into.season(by_season.len() as f64),
                Group::Wave(wave) => into.season(self.season_of_harmonic(wave.period)),
                Group::Single(Effect { column: Column::Regressor(index), .. }) => {
                    into.named(&format!("regressor_{}", terms.regressors[*index].0))
                }
                Group::Single(_) => continue,
            };
            for (lead, value) in part.iter_mut().enumerate() {
                *value += weight * group.at(path.t(lead), |index| path.regressor(index, lead));
            }
        }
        for (driver, effects) in terms.drivers.iter().zip(&path.of_drivers) {
            add_scaled(into.named(&format!("regressor_{}", driver.name)), weight, effects);
        }
        self.add_calendar_components(weight, into, budget)
    }

    fn add_calendar_components(&self, weight: f64, into: &mut Components, budget: &Budget) -> Result<()> {
        let Some(calendar) = self.model().terms().calendar.as_ref().filter(|terms| terms.has_effects()) else {
            return Ok(());
        };
        let steps = calendar.dated_steps()?;
        let times = StepTimes::new(steps, self.next_t(), into.horizon, budget)?;
        if let Some(profile) = &calendar.effects.profile {
            let values = profile.along(&times.clock);
            let is_daily = profile.days().windows(2).all(|pair| pair[0] == pair[1]);
            add_scaled(into.named(if is_daily { "season_day" } else { "season_week" }), weight, &values);
        }
        for cycle in &calendar.effects.cycles {
            let values: Vec<f64> = times.days.iter().map(|days| cycle.on(days.start)).collect();
            add_scaled(into.named(&format!("season_{}_days", cycle.days)), weight, &values);
        }
        if let Some(restart) = calendar.effects.restart {
            add_scaled(into.named(CALENDAR), weight, &restart.along(steps, &times, self.model().terms().transform));
        }
        if !calendar.effects.dates.is_empty() || calendar.zero_times.is_some() {
            add_scaled(into.named(CALENDAR), weight, &calendar.effects.of_dates(steps, &times, budget)?);
        }
        Ok(())
    }

    /// The length of the season that a wave of this `period` is a harmonic of.
    fn season_of_harmonic(&self, period: f64) -> f64 {
        let terms = self.model().terms();
        let longest = terms.harmonics.iter().map(|wave| wave.period).fold(period, f64::max);
        let own = (terms.period > 1).then_some(terms.period as f64);
        let known = own.into_iter().flat_map(|own| SEASON_MULTIPLES.map(|multiple| own * multiple));
        known.chain([longest]).find(|&season| is_harmonic_of(season, period)).unwrap_or(period)
    }
}

/// The seasonal component of the forecasts `ahead`: each forecast less the trend line of the season that begins with
/// it. The result is shorter by `period`.
fn seasonal_component(ahead: &[f64], period: usize) -> Vec<f64> {
    let mut sums = [&[0.0], ahead].concat();
    accumulate(&mut sums);
    let length = period as f64;
    let mut season = Vec::new();
    for lead in 0..ahead.len() - period {
        let mean = (sums[lead + period] - sums[lead]) / length;
        let slope = (ahead[lead + period] - ahead[lead]) / length;
        season.push(ahead[lead] - (mean - slope * (length - 1.0) / 2.0));
    }
    season
}
