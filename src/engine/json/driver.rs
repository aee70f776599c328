//! A model's transfer functions, curves and varying slopes as JSON.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::object::{Named, Object};
use super::whole::Whole;
use crate::error::{Error, FaultKind};
use crate::model::{Curve, Driver, EarlierSlope, SeasonSlopes, Transfer};
use crate::text::sentence;

/// One kind of term, such as a curve, for each regressor that has it, by the regressor's name.
pub(super) type ByRegressor<T> = Named<Object<T>>;

/// Box and Jenkins' transfer function, for a regressor x that acts late or over several steps. It adds v_t =
/// δ₁v_{t−1} + … + δᵣv_{t−r} + ω₀x_{t−b} + … + ωₛx_{t−b−s}. Before the history, x is assumed to have always had its
/// first value. During a gap, it keeps its last value.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = Transfer))]
pub(super) struct TransferJson {
    /// The delay b: the number of steps before x has any effect. Default: 0.
    #[cfg_attr(feature = "server", schema(value_type = Option<usize>, maximum = 2000))]
    delay: Option<Whole>,
    /// The coefficients ω₀ … ωₛ of x, at the delay and at each further lag.
    #[cfg_attr(feature = "server", schema(min_items = 1))]
    numerator: Vec<f64>,
    /// The coefficients δ₁ … δᵣ, which carry an effect over to later steps. They must be stable, so that the effect
    /// dies out. Default: none.
    #[serde(default)]
    denominator: Vec<f64>,
}

/// The immediate effect of a regressor x, as a curve of straight pieces that join at the knots. Below the first knot,
/// it is the first slope times x. Beyond the last knot, it continues in a straight line.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = Curve))]
pub(super) struct CurveJson {
    /// The values of x at which the slope changes, in rising order.
    knots: Vec<f64>,
    /// The slope below the first knot, followed by the slope above each knot.
    #[cfg_attr(feature = "server", schema(min_items = 1))]
    slopes: Vec<f64>,
}

/// The effect of a regressor x that varies over the season, such as by the hour of the day. It adds slope·(x − centre).
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = SeasonSlopes))]
pub(super) struct SeasonSlopesJson {
    /// The value of the regressor x at which this term is 0. Default: 0.
    #[serde(default)]
    centre: f64,
    /// One slope for each step of the season. The first applies at t = 1, and the list then repeats.
    #[cfg_attr(feature = "server", schema(min_items = 1))]
    slopes: Vec<f64>,
}

/// A past change in the effect of a regressor x. It adds slope·(x − centre) before `until`, and nothing from then on.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = EarlierSlope))]
pub(super) struct EarlierSlopeJson {
    /// The time index of the first step at which the present effect applies.
    #[cfg_attr(feature = "server", schema(value_type = i64))]
    until: Whole<i64>,
    /// The value of the regressor x at which this term is 0. Default: 0.
    #[serde(default)]
    centre: f64,
    /// The earlier slope minus the present one.
    slope: f64,
}

/// The four fields of a model that describe regressors with more than a plain coefficient.
pub(super) struct DriversJson {
    pub transfers: Option<ByRegressor<TransferJson>>,
    pub curves: Option<ByRegressor<CurveJson>>,
    pub season_slopes: Option<ByRegressor<SeasonSlopesJson>>,
    pub earlier_slopes: Option<ByRegressor<EarlierSlopeJson>>,
}

impl DriversJson {
    pub fn of(drivers: Vec<Driver>) -> Self {
        let mut json = Self { transfers: None, curves: None, season_slopes: None, earlier_slopes: None };
        for Driver { name, transfer, curve, season_slopes, earlier_slope } in drivers {
            if let Some(Transfer { delay, numerator, denominator }) = transfer {
                push(&mut json.transfers, &name, TransferJson { delay: Some(Whole(delay)), numerator, denominator });
            }
            if let Some(Curve { knots, slopes }) = curve {
                push(&mut json.curves, &name, CurveJson { knots, slopes });
            }
            if let Some(SeasonSlopes { centre, slopes }) = season_slopes {
                push(&mut json.season_slopes, &name, SeasonSlopesJson { centre, slopes });
            }
            if let Some(EarlierSlope { until, centre, slope }) = earlier_slope {
                push(&mut json.earlier_slopes, &name, EarlierSlopeJson { until: Whole(until), centre, slope });
            }
        }
        json
    }

    /// The drivers, sorted by name. A state stores their past values in that order.
    pub fn into_drivers(self) -> Vec<Driver> {
        let mut by_name: BTreeMap<String, Driver> = BTreeMap::new();
        for (name, TransferJson { delay, numerator, denominator }) in entries(self.transfers) {
            let delay = delay.map_or(0, Whole::get);
            by_name.entry(name).or_default().transfer = Some(Transfer { delay, numerator, denominator });
        }
        for (name, CurveJson { knots, slopes }) in entries(self.curves) {
            by_name.entry(name).or_default().curve = Some(Curve { knots, slopes });
        }
        for (name, SeasonSlopesJson { centre, slopes }) in entries(self.season_slopes) {
            by_name.entry(name).or_default().season_slopes = Some(SeasonSlopes { centre, slopes });
        }
        for (name, EarlierSlopeJson { until: Whole(until), centre, slope }) in entries(self.earlier_slopes) {
            by_name.entry(name).or_default().earlier_slope = Some(EarlierSlope { until, centre, slope });
        }
        by_name.into_iter().map(|(name, driver)| Driver { name, ..driver }).collect()
    }
}

fn push<T>(field: &mut Option<ByRegressor<T>>, name: &str, part: T) {
    field.get_or_insert(Named(Vec::new())).0.push((name.to_owned(), Object(part)));
}

fn entries<T>(field: Option<ByRegressor<T>>) -> impl Iterator<Item = (String, T)> {
    field.into_iter().flat_map(|named| named.0).map(|(name, Object(part))| (name, part))
}

pub(super) fn names<T>(field: &Option<Named<T>>) -> impl Iterator<Item = &str> {
    field.iter().flat_map(|named| &named.0).map(|(name, _)| name.as_str())
}

/// Rewrites an `error` in the model of the regressor `name`, so that its field is the full path in `model.inputs`.
pub(super) fn within_input(name: &str, error: Error) -> Error {
    let field = format!("model.inputs.{name}");
    match error {
        _ if error.is_interruption() => error,
        Error::Input(mut fault) => {
            fault.detail = fault.detail.replace("`model", &format!("`{field}"));
            fault.field = fault.field.replacen("model", &field, 1);
            Error::Input(fault)
        }
        Error::InvalidTerm { term, given, allowed } => {
            Error::InvalidTerm { term: format!("inputs.{name}.{term}"), given, allowed }
        }
        Error::LagTooHigh { .. } => FaultKind::OverLimit.at(field, sentence(&error), "Lower its orders."),
        _ => FaultKind::Invalid.at(
            field,
            sentence(&error),
            "Correct this model. It follows the same rules as any other.",
        ),
    }
}
