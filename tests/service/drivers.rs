//! Transfer functions, inputs, effects and cross-correlations.

use serde_json::{Value, json};

use crate::support::*;

const ADVERTS: &str = include_str!("../../examples/adverts.csv");

fn values(reply: &Value) -> Vec<f64> {
    column(&reply["forecast"], "value")
}

/// y = 2B/(1 − 0.5B) x plus white noise of variance 1, where x is a random walk with shocks of variance 4.
fn led_by_a_walk() -> Value {
    json!({
        "model": {"sigma2": 1, "transfers": {"x": {"delay": 1, "numerator": [2], "denominator": [0.5]}},
                  "inputs": {"x": {"d": 1, "sigma2": 4}}},
        "history": [4, 4, 8], "regressors": {"x": [1, 3, 3]}, "horizon": 3
    })
}

/// A made-up series of 300 values, which follows x by 3B²/(1 − 0.6B), and x with 5 more values.
fn simulated(seed: u64) -> (Vec<f64>, Vec<f64>) {
    let x = arma(&[0.5], &[], &noise(seed, 305));
    let mut v = 7.5 * x[0];
    let mut y = arma(&[0.7], &[], &noise(seed + 5000, 300));
    for (index, value) in y.iter_mut().enumerate() {
        v = 0.6 * v + 3.0 * x[index.saturating_sub(2)];
        *value += v;
    }
    (y, x)
}

#[test]
fn an_inputs_errors_reach_every_part_of_the_distribution() {
    // A shock of x adds 2, then 3, to the later leads.
    let server = Server::start();
    let reply =
        server.forecast(&with(&led_by_a_walk(), json!({"include": ["covariance", "cumulative", "components"]})));
    assert_close(&values(&reply), &[10.0, 11.0, 11.5], 1e-12);
    assert_close(&column(&reply["components"], "regressor_x"), &[10.0, 11.0, 11.5], 1e-12);
    assert_close(&column(&reply["forecast"], "se"), &[1.0, 17.0, 53.0].map(f64::sqrt), 1e-12);
    assert_close(&numbers(&reply["covariance"][2]), &[0.0, 24.0, 53.0], 1e-12);
    assert_close(&column(&reply["cumulative"], "se"), &[1.0, 18.0, 119.0].map(f64::sqrt), 1e-12);
    assert_eq!(reply["equation"], "(y_t - (2B)/(1 - 0.5B) x_t) = a_t");

    let paths = server.post("/v1/simulate", &with(&led_by_a_walk(), json!({"paths": 4000, "seed": 1})));
    let squares: f64 = paths["paths"].as_array().unwrap().iter().map(|path| (number(&path[2]) - 11.5).powi(2)).sum();
    assert_close(&[squares / 4000.0], &[53.0], 0.07);

    let partly_known = server.forecast(&with(&led_by_a_walk(), json!({"regressors": {"x": [1, 3, 3, 5]}})));
    assert_close(&values(&partly_known), &[10.0, 15.0, 17.5], 1e-12);
    assert_close(&column(&partly_known["forecast"], "se"), &[1.0, 1.0, 17.0].map(f64::sqrt), 1e-12);
}

#[test]
fn a_searched_model_gives_the_same_when_posted_back_and_when_updated() {
    let server = Server::start();
    let (y, x) = simulated(1);
    let z: Vec<f64> = noise(9, 305);
    let y: Vec<f64> = y.iter().zip(&z).map(|(y, z)| y + 4.0 * z.abs()).collect();
    for blend in [false, true] {
        let regressors = json!({"x": x[..290], "z": z[..295]});
        let first = server.forecast(
            &json!({"history": y[..290], "regressors": regressors, "fit": {"blend": blend}, "include": ["state"]}),
        );
        assert!(has_warning(&first, "regressor_forecast"));
        assert!(first["model"]["curves"]["z"].is_object() && first["model"]["inputs"]["z"].is_null());
        let later = json!({"x": x[290..300], "z": z[290..]});
        let update =
            server.post("/v1/update", &json!({"state": first["state"], "observations": y[290..], "regressors": later}));

        let alone = json!([{"weight": 1, "model": first["model"]}]);
        let mut expected = vec![0.0; 5];
        for member in if blend { &first["members"] } else { &alone }.as_array().unwrap() {
            let whole = server
                .forecast(&json!({"model": member["model"], "history": y, "regressors": {"x": x[..300], "z": z}}));
            for (sum, value) in expected.iter_mut().zip(values(&whole)) {
                *sum += number(&member["weight"]) * value;
            }
        }
        assert_close(&values(&update), &expected, 1e-9);
    }
}

#[test]
fn a_regressor_that_only_some_models_can_estimate_needs_no_future() {
    // A seasonal difference removes this one.
    let server = Server::start();
    let saturdays: Vec<f64> = (0..90).map(|index| f64::from(index % 7 == 5)).collect();
    for seed in 0..10 {
        let history = arma(&[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.85], &[], &noise(seed, 90));
        let reply = server.forecast(&json!({"history": history, "regressors": {"x": saturdays}, "fit": {"period": 7}}));
        assert_eq!(values(&reply).len(), 14);
    }
}

#[test]
fn the_limits_of_a_long_run_effect_cover_it() {
    let server = Server::start();
    let (mut covered, mut mean_decay) = (0, 0.0);
    for seed in 0..100 {
        let (y, x) = simulated(seed);
        let fit = json!({"order": [1, 0, 0], "transfers": {"x": {"delay": 2, "decay": 1}}});
        let reply = server.post("/v1/fit", &json!({"history": y, "regressors": {"x": x}, "fit": fit}));
        mean_decay += number(&reply["model"]["transfers"]["x"]["denominator"][0]) / 100.0;
        let effect = &reply["effects"][0];
        covered += usize::from((number(&effect["lower_95"])..number(&effect["upper_95"])).contains(&7.5));
    }
    assert_close(&[mean_decay], &[0.6], 0.01);
    assert!((89..100).contains(&covered), "{covered}");
}

#[test]
fn a_backtest_withholds_the_future_of_a_regressor_in_past_only() {
    let server = Server::start();
    let (y, mut x) = simulated(2);
    let backtest = |x: &[f64], past_only: &[&str]| {
        let request =
            json!({"history": y, "regressors": {"x": x[..300]}, "horizon": 5, "windows": 1, "past_only": past_only});
        values(&server.post("/v1/backtest", &request))
    };
    let (withheld, given) = (backtest(&x, &["x"]), backtest(&x, &[]));
    assert_eq!(withheld[..2], given[..2]);
    x[295] += 10.0;
    assert_eq!(backtest(&x, &["x"]), withheld);
    assert!(backtest(&x, &[])[2] > given[2] + 25.0);
}

#[test]
fn a_table_may_leave_a_regressors_future_empty() {
    let server = Server::start();
    let reply = server.send("/v1/forecast?regressor_columns=price,adverts&include=effects", ADVERTS).ok();
    assert_eq!(values(&reply).len(), 4);
    assert!(reply["model"]["inputs"]["adverts"].is_object() && reply["model"]["inputs"]["price"].is_null());
    // The file was made with these effects.
    assert_eq!(words(&reply["effects"], "name"), ["price", "adverts"]);
    assert_close(&column(&reply["effects"], "size"), &[-300.0, 20.0], 0.1);
    let csv = server.send("/v1/forecast?regressor_columns=price,adverts&rows=effects&format=csv", ADVERTS);
    assert!(csv.text().starts_with("name,description,size,se,lower_95,upper_95,p_value"));

    let found = server.send("/v1/identify?regressor_columns=price,adverts", ADVERTS).ok();
    assert_eq!(
        [&found["cross_correlations"]["price"]["delay"], &found["cross_correlations"]["adverts"]["delay"]],
        [0, 2]
    );
    let chart = server.send("/v1/identify?regressor_columns=price,adverts&format=svg", ADVERTS);
    assert!(chart.text().contains("Cross-correlations with adverts: delay 2"));
}

#[test]
fn a_shift_has_the_error_of_a_difference_of_means_and_a_useless_regressor_has_no_effect() {
    let history: Vec<f64> =
        noise(1, 200).iter().enumerate().map(|(index, error)| error + 8.0 * f64::from(index >= 100)).collect();
    let server = Server::start();
    let reply = server.post("/v1/fit", &json!({"history": history, "fit": {"order": [0, 0, 0], "outliers": true}}));
    assert_eq!(words(&reply["effects"], "name"), ["shift at t = 101"]);
    assert_close(&column(&reply["effects"], "se"), &[(number(&reply["model"]["sigma2"]) / 50.0).sqrt()], 1e-6);

    let reply =
        server.forecast(&json!({"history": history, "regressors": {"x": noise(2, 200)}, "include": ["effects"]}));
    assert!(has_warning(&reply, "dropped_regressor") && !has_warning(&reply, "regressor_forecast"));
    assert_eq!(reply["effects"][0]["size"], 0.0);
}

#[test]
fn faults_name_their_fields() {
    let server = Server::start();
    let model = |changes: Value| with(&led_by_a_walk(), json!({"model": with(&led_by_a_walk()["model"], changes)}));
    let fit = |transfers: Value| json!({"history": noise(1, 30), "regressors": {"x": noise(2, 31)}, "fit": {"transfers": transfers}});
    for (request, code, field) in [
        (model(json!({"transfers": {"x": {"numerator": []}}})), "invalid_value", "model.transfers.x.numerator"),
        (
            model(json!({"transfers": {"x": {"numerator": [1], "denominator": [1]}}})),
            "invalid_value",
            "model.transfers.x.denominator",
        ),
        (model(json!({"transfers": {"x": {"numerator": [1], "delay": 1e18}}})), "limit_exceeded", "model"),
        (model(json!({"regressors": {"x": 1}})), "conflicting_fields", "model.transfers.x"),
        (model(json!({"curves": {"x": {"knots": [1], "slopes": [1]}}})), "invalid_value", "model.curves.x.slopes"),
        (
            model(json!({"curves": {"x": {"knots": [2, 1], "slopes": [1, 2, 3]}}})),
            "invalid_value",
            "model.curves.x.knots",
        ),
        (model(json!({"inputs": {"x": {"d": 1}}})), "missing_field", "model.inputs.x.sigma2"),
        (model(json!({"inputs": {"y": {"sigma2": 1}}})), "invalid_value", "model.inputs.y"),
        (model(json!({"inputs": {"x": {"sigma2": 1, "regressors": {"z": 1}}}})), "invalid_value", "model.inputs.x"),
        (model(json!({"inputs": {}})), "invalid_value", "regressors.x"),
        (fit(json!({"y": {}})), "invalid_value", "fit.transfers.y"),
        (fit(json!({"x": {"delay": 30}})), "invalid_value", "fit.transfers.x"),
        (fit(json!({"x": {"lags": 1e18}})), "limit_exceeded", "fit.transfers.x"),
    ] {
        assert_eq!(server.send("/v1/forecast", request.to_string()).problem(code)["field"], field, "{request}");
    }
}
