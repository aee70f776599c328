//! Answers that can be worked out by hand, or that R gives.

use serde_json::{Value, json};

use crate::support::*;

/// The standard normal quantile at 0.975.
const Z_95: f64 = 1.959_963_984_540_054;

fn ar1() -> Value {
    json!({"model": {"ar": [0.6], "mean": 9, "sigma2": 0.1}, "history": [9.6, 9, 9, 8.9], "horizon": 2})
}

#[test]
fn an_ar1_decays_to_its_mean() {
    let reply = Server::start().forecast(&with(&ar1(), json!({"include": ["covariance", "cumulative", "fitted"]})));
    let (rows, errors) = (&reply["forecast"], [0.1_f64.sqrt(), 0.136_f64.sqrt()]);
    assert_close(&column(rows, "value"), &[8.94, 8.964], 1e-14);
    assert_close(&column(rows, "se"), &errors, 1e-14);
    assert_close(&column(rows, "lower_95"), &[8.94 - Z_95 * errors[0], 8.964 - Z_95 * errors[1]], 1e-12);
    assert_eq!(column(rows, "t"), [5.0, 6.0]);
    assert_eq!(reply["equation"], "(1 - 0.6B)(y_t - 9) = a_t");
    assert_eq!(reply["model"], json!({"ar": [0.6], "mean": 9.0, "sigma2": 0.1}));
    assert_close(&numbers(&reply["covariance"][1]), &[0.06, 0.136], 1e-14);
    assert_close(&column(&reply["cumulative"], "se"), &[errors[0], (0.1_f64 + 0.136 + 2.0 * 0.06).sqrt()], 1e-14);
    assert_close(&column(&reply["fitted"], "innovation"), &[0.6, -0.36, 0.0, -0.1], 1e-13);
}

#[test]
fn the_airline_model_agrees_with_r() {
    // predict(arima(log(AirPassengers), c(0,1,1), c(0,1,1), fixed = c(-.4, -.6), kappa = 1e9), 2)
    let rows = &Server::start().forecast(&airline())["forecast"];
    assert_close(&column(rows, "transformed_value"), &[6.110_024_580_99, 6.055_286_842_18], 1e-9);
    assert_close(&column(rows, "transformed_se"), &[0.036_606_148_834_1, 0.042_689_712_992_5], 1e-8);
}

#[test]
fn mean_median_and_mode_differ_under_a_transform() {
    let server = Server::start();
    let value = |transform: Value, point| {
        let model = json!({"d": 1, "transform": transform, "sigma2": 0.25});
        number(&server.forecast(&json!({"model": model, "history": [4], "point": point}))["forecast"][0]["value"])
    };
    let points = ["mean", "median", "mode"];
    assert_close(
        &points.map(|point| value(json!("log"), point)),
        &[0.125, 0.0, -0.25].map(|x: f64| 4.0 * x.exp()),
        1e-14,
    );
    let mode = ((2.0 + 3.75_f64.sqrt()) / 2.0).powi(2);
    assert_close(&points.map(|point| value(json!({"box_cox": 0.5}), point)), &[4.0625, 4.0, mode], 1e-14);
}

#[test]
fn an_unbounded_limit_is_null_and_explained() {
    let model = json!({"d": 1, "transform": {"box_cox": -1}, "sigma2": 1});
    let reply = Server::start().forecast(&json!({"model": model, "history": [4]}));
    assert!(reply["forecast"][0]["upper_95"].is_null() && has_warning(&reply, "unbounded_limit"));
}

#[test]
fn known_shocks_run_the_difference_equation() {
    let model = json!({"d": 1, "ma": [0.7, 0.2], "ma_sign": "minus", "constant": 1, "sigma2": 1});
    let reply = Server::start().forecast(&json!({"model": model, "history": [10], "shocks": [3, 2], "horizon": 3}));
    assert_close(&column(&reply["forecast"], "value"), &[9.0, 9.6, 10.6], 1e-14);
}

#[test]
fn regressors_are_matched_by_name() {
    let request = json!({
        "model": {"d": 1, "regressors": {"price": -2, "ads": 3}, "sigma2": 1},
        "history": [10], "regressors": {"ads": [0, 1, 0], "price": [5, 5, 6]}
    });
    assert_eq!(column(&Server::start().forecast(&request)["forecast"], "value"), [13.0, 8.0]);
}

#[test]
fn the_textbook_rule_moves_each_forecast_by_psi() {
    let request = json!({"model": ar1()["model"], "previous": [8.94, 8.964, 8.9784], "observations": [8.8]});
    let reply = Server::start().post("/v1/update", &request);
    assert_close(&column(&reply["forecast"], "value"), &[8.88, 8.928], 1e-14);
    assert_close(&column(&reply["innovations"], "z"), &[-0.14 / 0.1_f64.sqrt()], 1e-13);
}

#[test]
fn a_state_does_not_grow_with_the_history() {
    let server = Server::start();
    let size = |count| {
        let request = with(&ar1(), json!({"history": noise(1, count), "include": ["state"]}));
        server.forecast(&request)["state"].as_str().unwrap().len()
    };
    assert_eq!(size(50), size(50_000));
}

#[test]
fn an_ima_is_an_ewma() {
    let request = json!({"model": {"d": 1, "ma": [0.7], "ma_sign": "minus"}, "count": 3, "leads": 2});
    let reply = Server::start().post("/v1/weights", &request);
    assert_close(&numbers(&reply["psi"]), &[1.0, 0.3, 0.3], 1e-14);
    assert_close(&numbers(&reply["lead_weights"][1]), &[0.3, 0.21, 0.147], 1e-14);
    assert_close(&[number(&reply["smoothing_constant"])], &[0.3], 1e-14);
}

#[test]
fn an_ar2_has_its_yule_walker_moments() {
    let reply =
        Server::start().post("/v1/analyze", &json!({"model": {"ar": [1.2, -0.5], "constant": 3}, "horizon": 3}));
    assert_close(&numbers(&reply["acf"]), &[1.0, 0.8, 0.46, 0.152], 1e-13);
    assert_close(&numbers(&reply["pacf"]), &[0.8, -0.5, 0.0], 1e-13);
    assert_close(&[number(&reply["mean"]), number(&reply["variance"])], &[10.0, 1.0 / 0.27], 1e-13);
    assert_close(&column(&reply["ar_roots"], "modulus"), &[2_f64.sqrt(); 2], 1e-14);
    assert_close(&numbers(&reply["origin_correlation"][1]), &[1.0, 1.2 / 2.44, 0.0], 1e-14);
}

#[test]
fn a_unit_root_hidden_by_rounding_is_found() {
    let reply = Server::start().post("/v1/analyze", &json!({"model": {"ar": [1.43, -0.43]}}));
    assert!(reply["stationary"] == false && has_warning(&reply, "nonstationary_ar"));
}
