//! The eventual forecast function: of long seasons, of blends, and of a model alone.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use crate::support::*;

fn value_at(eventual: &Value, lead: f64) -> f64 {
    let mut sum = 0.0;
    for term in eventual["terms"].as_array().unwrap() {
        let angle = TAU * number(&term["frequency"]) * lead;
        let wave = number(&term["cos"]) * angle.cos() + number(&term["sin"]) * angle.sin();
        sum += lead.powf(number(&term["power"])) * number(&term["damping"]).powf(lead) * wave;
    }
    sum
}

/// The forecasts come from the difference equation, and so owe nothing to the roots behind the formula.
#[track_caller]
fn assert_formula_gives_forecasts(reply: &Value, tolerance: f64) {
    let forecasts = column(&reply["forecast"], "value");
    let first = number(&reply["eventual"]["valid_from"]) as usize;
    assert!(first + 5 < forecasts.len(), "valid only from {first}");
    let mut by_formula = forecasts.clone();
    for lead in first..=forecasts.len() {
        by_formula[lead - 1] = value_at(&reply["eventual"], lead as f64);
    }
    assert_close(&by_formula, &forecasts, tolerance);
}

fn forecast_with_formula(server: &Server, model: &Value, length: usize, horizon: usize) -> Value {
    let model = with(model, json!({"sigma2": 1, "ma_sign": "plus"}));
    server.forecast(&json!({"model": model, "history": noise(1, length), "horizon": horizon, "include": ["eventual"]}))
}

#[test]
fn a_long_season_does_not_overflow_the_formula() {
    let server = Server::start();
    let yearly = json!({"seasonal_ma": [0.5], "period": 365});
    for more in [
        json!({"ar": [0.1]}),
        json!({"ar": [0.5]}),
        json!({"ar": [-0.1], "d": 1}),
        json!({"ar": [0.2, -0.01], "constant": 3}),
        json!({"ar": [0.1], "seasonal_d": 1}),
        json!({"ar": [0.1], "seasonal_ar": [0.3], "d": 1, "ma": [0.4]}),
    ] {
        assert_formula_gives_forecasts(&forecast_with_formula(&server, &with(&yearly, more), 800, 420), 1e-9);
    }
}

#[test]
fn the_formula_holds_beside_tiny_and_repeated_roots() {
    let server = Server::start();
    for model in [
        json!({"ar": [0.5, 0.3, 0.1, 1e-40]}),
        json!({"ar": [0.5, 1e-200], "ma": [0.3, 0.2]}),
        json!({"ar": [2.7, -2.43, 0.729]}),
        json!({"ar": [1.43, -0.43], "d": 1, "constant": 1}),
        json!({"ar": [0.5], "seasonal_ar": [0.0625], "period": 4}),
    ] {
        assert_formula_gives_forecasts(&forecast_with_formula(&server, &model, 30, 40), 1e-9);
    }
}

#[test]
fn a_blends_formula_is_that_of_its_forecast() {
    let server = Server::start();
    let fit = json!({"period": 12, "blend": true, "transform": "none"});
    let request = json!({"history": airline()["history"], "fit": fit, "horizon": 60, "include": ["eventual", "state"]});
    let blend = server.forecast(&request);
    assert!(blend["members"].as_array().unwrap().len() > 1);
    assert_formula_gives_forecasts(&blend, 1e-10);
    let update = json!({"state": blend["state"], "observations": [420, 400], "horizon": 60, "include": ["eventual"]});
    assert_formula_gives_forecasts(&server.post("/v1/update", &update), 1e-10);
}

#[test]
fn a_transformed_blends_formula_is_said_to_be_approximate() {
    let server = Server::start();
    let is_warned = |transform: &str, include: &[&str]| {
        let fit = json!({"period": 12, "blend": true, "transform": transform});
        let reply = server.forecast(&json!({"history": airline()["history"], "fit": fit, "include": include}));
        has_warning(&reply, "approximate_eventual")
    };
    assert!(is_warned("log", &["eventual"]));
    assert!(!is_warned("log", &[]));
    assert!(!is_warned("none", &["eventual"]));
}

#[test]
fn a_model_alone_gives_the_form_of_its_forecasts() {
    let server = Server::start();
    for (model, valid_from, expression) in [
        (json!({}), 1, "0"),
        (json!({"ar": [0.6], "d": 1}), 1, "b0 + b1·0.6^l"),
        (json!({"ar": [0.6], "mean": 9}), 1, "b0 + b1·0.6^l"),
        (json!({"ar": [1.6, -0.64]}), 1, "b0·0.8^l + b1·l·0.8^l"),
        (json!({"d": 2, "constant": 1}), 1, "b0 + b1·l + b2·l^2"),
        (json!({"d": 1, "ma": [0.5, 0.2, 0.1], "ma_sign": "plus"}), 3, "b0"),
        (json!({"d": 1, "seasonal_d": 1, "period": 4}), 1, "b0 + b1·l + (b2·cos(2πl/4) + b3·sin(2πl/4)) + b4·(-1)^l"),
        (json!({"season_effects": [1, -1]}), 1, "b0·(-1)^l"),
        (
            json!({"harmonics": [{"period": 365.25, "cos": 1, "sin": 0}]}),
            1,
            "(b0·cos(2πl/365.25) + b1·sin(2πl/365.25))",
        ),
    ] {
        let form = &server.post("/v1/analyze", &json!({"model": model}))["eventual"];
        assert_eq!((&form["valid_from"], &form["expression"]), (&json!(valid_from), &json!(expression)));
        let formula = &forecast_with_formula(&server, &model, 20, 1)["eventual"];
        for key in ["power", "damping", "frequency"] {
            assert_eq!(column(&form["terms"], key), column(&formula["terms"], key), "{model}");
        }
    }
}
