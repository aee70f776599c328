//! Backtests.

use serde_json::json;

use crate::support::*;

#[test]
fn the_measures_match_a_hand_calculation() {
    // The forecasts are 4, 4 from t = 3 and 8, 8 from t = 5; the histories' mean changes are 1.5 and 1.75.
    let request =
        json!({"model": {"d": 1, "sigma2": 1}, "history": [1, 2, 4, 5, 8, 8, 10], "horizon": 2, "windows": 2});
    let reply = Server::start().post("/v1/backtest", &request);
    assert_eq!(column(&reply["forecast"], "origin"), [3.0, 3.0, 5.0, 5.0]);
    let measures = ["mae", "rmse", "mape", "mase", "coverage_95"].map(|key| number(&reply["accuracy"][key]));
    assert_close(&measures, &[1.75, 5.25_f64.sqrt(), 22.5, (5.0 / 1.5 + 2.0 / 1.75) / 4.0, 75.0], 1e-14);
    assert_eq!(column(&reply["by_lead"], "mae"), [0.5, 3.0]);
    assert_eq!(reply["baseline"]["mae"], 1.75);
}

#[test]
fn the_baseline_repeats_the_last_season() {
    let request =
        json!({"model": {"period": 2, "sigma2": 1}, "history": [1, 9, 2, null, 3, 12, 7], "horizon": 3, "windows": 1});
    assert_eq!(Server::start().post("/v1/backtest", &request)["baseline"]["mae"], (1.0 + 3.0 + 5.0) / 3.0);
}

#[test]
fn a_window_cannot_see_past_its_origin() {
    let (server, history) = (Server::start(), numbers(&airline()["history"]));
    let ruined: Vec<f64> = history[..120].iter().copied().chain(noise(1, 24)).collect();
    let alone = server.forecast(&json!({"history": history[..120], "horizon": 12}));
    for (values, refit) in [(&history, true), (&ruined, true), (&ruined, false)] {
        let reply =
            server.post("/v1/backtest", &json!({"history": values, "horizon": 12, "windows": 2, "refit": refit}));
        for key in ["value", "lower_95"] {
            assert_eq!(column(&reply["forecast"], key)[..12], column(&alone["forecast"], key));
        }
    }
}

#[test]
fn without_refitting_the_first_coefficients_are_kept() {
    let (server, history, fit) = (Server::start(), arma(&[0.6], &[], &noise(2, 50)), json!({"order": [1, 0, 0]}));
    let request = json!({"history": history, "horizon": 5, "windows": 2});
    let model = &server.post("/v1/fit", &json!({"history": history[..40], "fit": fit}))["model"];
    let kept = server.post("/v1/backtest", &with(&request, json!({"fit": fit, "refit": false})));
    assert_eq!(kept["forecast"], server.post("/v1/backtest", &with(&request, json!({"model": model})))["forecast"]);
}

#[test]
fn trouble_in_one_window_is_only_a_warning() {
    let promotion: Vec<u8> = (0..30).map(|t| u8::from(t == 22)).collect();
    let request = json!({
        "history": noise(3, 30), "regressors": {"promotion": promotion}, "fit": {"order": [2, 0, 0]}, "horizon": 7, "windows": 4
    });
    let reply = Server::start().post("/v1/backtest", &request);
    assert_eq!(column(&reply["forecast"], "origin")[0], 9.0);
    assert!(has_warning(&reply, "window_failed") && has_warning(&reply, "dropped_regressor"));
}
