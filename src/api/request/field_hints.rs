//! What someone who wrote an unknown field probably meant: by its meaning if that is known, else by its spelling.

use super::fit_options::FIT_OPTIONS;
use crate::text::nearest_spelling;

/// A field, and what textbooks, R and Python call it. Names are compared without case, dots and underscores.
const SYNONYMS: [(&str, &str); 27] = [
    ("ar", "phi φ phis arparams arcoefs arcoef autoregressive"),
    ("ma", "theta θ thetas maparams macoefs macoef movingaverage"),
    ("seasonal_ar", "sar sphi seasonalphi seasonalarparams"),
    ("seasonal_ma", "sma stheta seasonaltheta seasonalmaparams"),
    ("mean", "mu μ average level includemean"),
    ("sigma2", "variance var σ2 σ² sigma^2 sigmasq sigmasquared innovationvariance noisevariance scale"),
    ("constant", "c theta0 θ0 delta includeconstant withintercept"),
    ("drift", "trend slope includedrift"),
    ("d", "diff diffs differences differencing ndiffs i integration"),
    ("seasonal_d", "sd seasonaldiff seasonaldifferences nsdiffs"),
    ("period", "s m sp season seasonlength seasonality seasonalperiod seasonalperiods frequency"),
    ("seasonal_order", "seasonal"),
    ("transform", "lambda λ boxcox log"),
    ("regressors", "xreg exog exogenous covariates beta"),
    ("history", "y x z data values value series ts endog observations"),
    ("observations", "y data values value history new newvalues"),
    ("timestamps", "ds dates date times time index"),
    ("horizon", "h n steps nahead nperiods periods leads lead predictionlength fh"),
    ("levels", "level confidence conf confint alpha intervalwidth coverage quantiles"),
    ("threshold", "limit target capacity cutoff line"),
    ("holidays", "country countrycode countryholidays holidaycountry events"),
    ("frequency", "freq resolution granularity"),
    ("aggregate", "agg aggregation resample"),
    ("gaps", "fill fillna fillgaps fillmissing"),
    ("time_zone", "tz zone"),
    ("lags", "lagmax maxlag nlags"),
    ("paths", "nsim npaths nsimulations repetitions simulations samples"),
];
/// In the textbooks' notation, capitals are seasonal.
const CAPITALS: [(&str, &str); 5] =
    [("Phi", "seasonal_ar"), ("Φ", "seasonal_ar"), ("Theta", "seasonal_ma"), ("Θ", "seasonal_ma"), ("D", "seasonal_d")];

/// The hint for an unknown field `name`, where `known` are the fields that are allowed in its place.
pub(super) fn hint(name: &str, known: &[&str]) -> String {
    let plain = name.to_lowercase().replace(['.', '_', '-', ' '], "");
    let is_among = |words: &str| words.split(' ').any(|word| word == plain);
    let is_in_a_model = known.contains(&"sigma2");
    if is_in_a_model && is_among("sigma σ sd std stdev stddev") {
        return "Did you mean `sigma2`? That is the variance: the square of σ.".to_owned();
    }
    if is_in_a_model && is_among("intercept const") {
        return "Did you mean `mean` or `constant`? R's `intercept` and statsmodels' `const` are the `mean`, and \
                SARIMAX's `intercept` is the `constant`."
            .to_owned();
    }
    if let Some(field) = by_meaning(name, &plain, known) {
        return format!("Did you mean `{field}`?");
    }
    let is_an_order = is_among("order seasonalorder p q");
    if is_an_order && is_in_a_model {
        return r#"A `model` has coefficients. To estimate them, send "fit":{"order":[p,d,q]} in its place."#
            .to_owned();
    }
    if is_among("p d q") && known.contains(&"order") {
        return "Did you mean `order`? It is [p,d,q], and `seasonal_order` is [P,D,Q].".to_owned();
    }
    let is_a_coefficient = is_among("ar ma seasonalar seasonalma masign sigma2 phi theta");
    if is_a_coefficient && (known.contains(&"model") || known.contains(&"order")) {
        return r#"Known coefficients go in `model`, as in "model":{"ar":[0.6],"sigma2":1}."#.to_owned();
    }
    if known.contains(&"fit") && (is_an_order || is_among("d period transform blend criterion method drift")) {
        return r#"What to estimate goes in `fit`, as in "fit":{"order":[0,1,1],"period":12}."#.to_owned();
    }
    if let Some(field) = nearest_spelling(name, known.iter().copied()) {
        return format!("Did you mean `{field}`?");
    }
    let in_fit = by_meaning(name, &plain, &FIT_OPTIONS).or_else(|| nearest_spelling(name, FIT_OPTIONS));
    match in_fit.filter(|_| known.contains(&"fit")) {
        Some(field) if field == name => format!("In a JSON body, `{field}` goes inside `fit`."),
        Some(field) => format!("Did you mean `{field}`? In a JSON body it goes inside `fit`."),
        None => "Leave it out, or use one of the fields that are listed. /docs describes them all.".to_owned(),
    }
}

fn by_meaning(name: &str, plain: &str, known: &[&str]) -> Option<&'static str> {
    for (capital, field) in CAPITALS {
        if name == capital && known.contains(&field) {
            return Some(field);
        }
    }
    for (field, synonyms) in SYNONYMS {
        if known.contains(&field) && synonyms.split(' ').any(|synonym| synonym == plain) {
            return Some(field);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_near_spelling_or_a_synonym_is_suggested() {
        let known = ["fit", "history", "horizon", "point", "series_id", "time_zone"];
        let suggested = |name| hint(name, &known).strip_prefix("Did you mean `")?.split('`').next().map(str::to_owned);
        for (name, field) in [
            ("horizn", "horizon"),
            ("hsitory", "history"),
            ("timeZone", "time_zone"),
            ("country", "holidays"),
            ("seasonality", "period"),
            ("holiday", "holidays"),
        ] {
            assert_eq!(suggested(name).as_deref(), Some(field), "{name}");
        }
        for name in ["colour", "seed", "print_summary", "id", ""] {
            assert_eq!(suggested(name), None, "{name}");
        }
    }
}
