//! Estimation with given orders, against R's `arima` and against the coefficients that made the data.

use serde_json::{Value, json};

use crate::support::*;

fn airline_fit(history: &Value) -> Value {
    json!({"history": history, "fit": {"order": [0, 1, 1], "seasonal_order": [0, 1, 1], "period": 12, "transform": "log"}})
}

#[test]
fn the_airline_model_agrees_with_r() {
    // arima(log(AirPassengers), c(0,1,1), c(0,1,1)). Its start is not quite diffuse, which adds 0.003 to its loglik.
    let reply = Server::start().post("/v1/fit", &airline_fit(&airline()["history"]));
    let estimation = &reply["estimation"];
    assert_eq!(words(&estimation["coefficients"], "name"), ["ma1", "sma1"]);
    assert_close(&column(&estimation["coefficients"], "value"), &[-0.401_828, -0.556_945], 1e-4);
    assert_close(&column(&estimation["coefficients"], "se"), &[0.089_644, 0.073_100], 1e-3);
    assert_close(&["loglik", "aic"].map(|key| number(&estimation[key])), &[244.699_5, -483.399_1], 2e-5);
    assert_close(&[number(&reply["model"]["sigma2"])], &[0.001_348_035], 1e-4);
    // Box.test(residuals(fit)[14:144], 24, "Ljung", 2)
    assert_close(&["statistic", "df"].map(|key| number(&estimation["ljung_box"][key])), &[23.918_7, 22.0], 1e-3);
    assert_close(&[number(&estimation["ljung_box"]["p_value"])], &[0.351_506], 2e-3);
}

#[test]
fn gaps_agree_with_r() {
    // The same with values 3, 40, 41 and 100 missing.
    let mut history = airline()["history"].clone();
    [2, 39, 40, 99].into_iter().for_each(|index| history[index] = Value::Null);
    let estimation = &Server::start().post("/v1/fit", &airline_fit(&history))["estimation"];
    assert_close(&column(&estimation["coefficients"], "value"), &[-0.427_550, -0.520_020], 1e-4);
    assert_close(&[number(&estimation["loglik"])], &[237.679], 2e-5);
    assert_eq!(estimation["observations"], 144 - 4 - 13);
}

#[test]
fn conditional_least_squares_agrees_with_r() {
    // arima(log(AirPassengers), c(1,1,1), c(0,1,1), method = "CSS", optim.control = list(reltol = 1e-15))
    let mut request = airline_fit(&airline()["history"]);
    request["fit"] = with(&request["fit"], json!({"order": [1, 1, 1], "method": "css"}));
    let estimation = &Server::start().post("/v1/fit", &request)["estimation"];
    assert_close(&column(&estimation["coefficients"], "value"), &[0.270_292, -0.643_597, -0.564_071], 1e-4);
    assert_close(&column(&estimation["coefficients"], "se"), &[0.270_617, 0.216_953, 0.072_164], 1e-3);
    assert_close(&[number(&estimation["loglik"])], &[244.991_319], 1e-6);
}

#[test]
fn known_coefficients_are_recovered() {
    let server = Server::start();
    for seed in 0..5 {
        // (1 − 0.6B)(1 − 0.5B⁴)u = (1 + 0.3B)a, about a line, a wave and a regressor.
        let (errors, price) = (arma(&[0.6, 0.0, 0.0, 0.5, -0.3], &[0.3], &noise(seed, 1500)), noise(100 + seed, 1500));
        let wave = |t: f64| 1.5 * (std::f64::consts::TAU * t / 30.5).sin();
        let value = |i: usize| 20.0 + 0.01 * (i + 1) as f64 + wave((i + 1) as f64) - 2.0 * price[i] + errors[i];
        let history: Vec<_> = (0..1500).map(|i| (seed == 0 || i % 97 != 50).then(|| value(i))).collect();
        let harmonics = json!([{"period": 30.5, "count": 1}]);
        let fit = json!({"order": [1, 0, 1], "seasonal_order": [1, 0, 0], "period": 4, "drift": true, "harmonics": harmonics});
        let reply = server.post("/v1/fit", &json!({"history": history, "regressors": {"price": price}, "fit": fit}));
        let rows = &reply["estimation"]["coefficients"];
        assert_eq!(words(rows, "name"), ["ar1", "ma1", "sar1", "mean", "drift", "cos(30.5)", "sin(30.5)", "price"]);
        for (row, truth) in rows.as_array().unwrap().iter().zip([0.6, 0.3, 0.5, 20.0, 0.01, 0.0, 1.5, -2.0]) {
            let se = number(&row["se"]);
            assert!((number(&row["value"]) - truth).abs() < 4.0 * se && se < 0.4, "{row}");
        }
    }
}

#[test]
fn a_peak_on_the_unit_circle_is_found() {
    // Differenced white noise has θ = −1, where the likelihood of an IMA(1,1) is that of the deviations from the mean.
    let history = noise(3, 60);
    let mean = history.iter().sum::<f64>() / 60.0;
    let sigma2 = history.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / 59.0;
    let on_the_circle = -0.5 * (59.0 * ((std::f64::consts::TAU * sigma2).ln() + 1.0) + 60_f64.ln());
    let reply = Server::start().post("/v1/fit", &json!({"history": history, "fit": {"order": [0, 1, 1]}}));
    assert!(number(&reply["estimation"]["loglik"]) > on_the_circle - 1e-5);
}

#[test]
fn a_trend_in_white_noise_has_its_textbook_intervals() {
    let request = json!({"history": noise(1, 30), "fit": {"order": [0, 0, 0], "drift": true}, "horizon": 3});
    let reply = Server::start().forecast(&with(&request, json!({"intervals": "parameter"})));
    let (n, sigma2) = (30.0, number(&reply["model"]["sigma2"]));
    let se = |l: f64| (sigma2 * (1.0 + 1.0 / n + 3.0 * (n + 2.0 * l - 1.0).powi(2) / (n * (n * n - 1.0)))).sqrt();
    assert_close(&column(&reply["forecast"], "se"), &[1.0, 2.0, 3.0].map(se), 1e-10);
}

#[test]
fn an_ar1s_parameter_intervals_follow_the_delta_method() {
    let history = arma(&[0.7], &[], &noise(2, 50));
    let request = json!({"history": history, "fit": {"order": [1, 0, 0], "mean": false}, "intervals": "parameter"});
    let reply = Server::start().forecast(&request);
    let [phi, error] = ["value", "se"].map(|key| number(&reply["estimation"]["coefficients"][0][key]));
    let variance = number(&reply["model"]["sigma2"]) * (1.0 + phi * phi) + (2.0 * phi * history[49] * error).powi(2);
    assert_close(&[number(&reply["forecast"][1]["se"])], &[variance.sqrt()], 1e-5);
}

#[test]
fn what_cannot_be_estimated_is_refused() {
    let server = Server::start();
    for (fit, code, field) in [
        (json!({"order": [1, 1]}), "invalid_value", "fit.order"),
        (json!({"order": [0, 1, 1], "seasonal_order": [0, 1, 1]}), "missing_field", "fit.period"),
        (json!({"seasonal_order": [0, 1, 1], "period": 52.18}), "invalid_value", "fit.period"),
        (json!({"order": [0, 1, 1], "mean": true}), "conflicting_fields", "fit.mean"),
        (json!({"order": [90, 0, 90]}), "limit_exceeded", "fit"),
        (json!({"harmonics": [{"period": 7, "count": 4}]}), "invalid_value", "fit.harmonics[0].count"),
        (json!({"transform": "log"}), "outside_transform_domain", "history[2]"),
    ] {
        let problem = server.send("/v1/fit", json!({"history": [3, 5, 0, 4, 6], "fit": fit}).to_string()).problem(code);
        assert_eq!(problem["field"], field);
    }
    let problem = server.send("/v1/fit", r#"{"history":[3,5,4],"fit":{"order":[2,1,1]}}"#).problem("history_too_short");
    assert!(problem["detail"].as_str().unwrap().contains("least 5"), "{problem}");
}

#[test]
fn many_regressors_on_a_long_series_reach_the_generalised_least_squares_estimate() {
    const COLUMNS: usize = 12;
    let columns: Vec<Vec<f64>> = (0..COLUMNS).map(|k| noise(100 + k as u64, 2_000)).collect();
    let mut history = arma(&[0.8], &[], &noise(7, 2_000));
    let mut regressors = serde_json::Map::new();
    for (k, column) in columns.iter().enumerate() {
        history.iter_mut().zip(column).for_each(|(y, x)| *y += k as f64 * x);
        regressors.insert(format!("x{k:02}"), json!(column));
    }
    let fit = json!({"order": [1, 0, 0], "mean": false});
    let reply = Server::start().post("/v1/fit", &json!({"history": history, "regressors": regressors, "fit": fit}));
    let values = column(&reply["estimation"]["coefficients"], "value");
    let (phi, slopes) = (values[0], &values[1..]);
    assert!((phi - 0.8).abs() < 0.04, "{phi}");

    // At the peak the Prais–Winsten residuals are orthogonal to every column, filtered in the same way.
    let whitened = |z: &[f64]| -> Vec<f64> {
        let rest = z.windows(2).map(|pair| pair[1] - phi * pair[0]);
        std::iter::once(z[0] * (1.0 - phi * phi).sqrt()).chain(rest).collect()
    };
    for (column, slope) in columns.iter().zip(slopes) {
        history.iter_mut().zip(column).for_each(|(y, x)| *y -= slope * x);
    }
    let residuals = whitened(&history);
    for column in &columns {
        let product: f64 = whitened(column).iter().zip(&residuals).map(|(x, e)| x * e).sum();
        assert!(product.abs() < 1e-6, "{product}");
    }
    assert_eq!(slopes.len(), COLUMNS);
}
