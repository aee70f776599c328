//! What must hold for any model, tried on seeded random ones.

use std::f64::consts::TAU;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::{Value, json};

use crate::dense::Arima;
use crate::support::*;

/// Stationary AR parts; MA parts with coefficients up to `ma_size`, which are invertible below 0.5.
fn models(ma_size: f64) -> impl Strategy<Value = Arima> {
    (vec(-0.45..0.45, 0..3), vec(-ma_size..ma_size, 0..3), -0.8..0.8, -0.9..0.9, 0..3_usize, 0..2_usize).prop_map(
        |(ar, ma, seasonal_ar, seasonal_ma, d, seasonal_d)| Arima {
            ar,
            ma,
            seasonal_ar,
            seasonal_ma,
            d,
            seasonal_d,
            period: 4,
        },
    )
}

/// Half of these have gaps. All end in enough values to settle the start.
fn histories() -> impl Strategy<Value = Vec<Option<f64>>> {
    let beginning = prop_oneof![vec((-5.0..5.0).prop_map(Some), 0..20), vec(proptest::option::of(-5.0..5.0), 0..20)];
    (beginning, vec((-5.0..5.0).prop_map(Some), 6), vec(proptest::option::weighted(0.9, -5.0..5.0), 0..5))
        .prop_map(|(beginning, middle, end)| [beginning, middle, end].concat())
}

fn for_all<S: Strategy>(strategy: S, check: impl Fn(&Server, S::Value)) {
    let server = Server::start();
    let config = Config { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let run = |value| {
        check(&server, value);
        Ok(())
    };
    TestRunner::new(config).run(&strategy, run).unwrap();
}

fn with_mean_terms(model: &Arima) -> Value {
    let waves = json!([{"period": 7.3, "cos": 0.5, "sin": -1}]);
    with(&model.json(), json!({"drift": 0.1, "season_effects": [1, -2, 0.5], "harmonics": waves}))
}

#[test]
fn the_filter_equals_a_dense_gaussian_solution() {
    for_all((models(1.6), histories()), |server, (model, history)| {
        let reply = server.forecast(&json!({"model": model.json(), "history": history, "horizon": 6}));
        let (means, errors) = model.forecast(&history, 6);
        assert_close(&column(&reply["forecast"], "value"), &means, 1e-7);
        assert_close(&column(&reply["forecast"], "se"), &errors, 1e-7);
    });
}

#[test]
fn many_gaps_in_a_long_season_equal_a_dense_gaussian_solution() {
    let server = Server::start();
    for seed in 0..8 {
        let (d, seasonal_d) = (seed as usize % 2, seed as usize / 2 % 2);
        let model =
            Arima { ar: vec![0.5], ma: vec![-0.3], seasonal_ar: 0.4, seasonal_ma: -0.7, d, seasonal_d, period: 36 };
        // One whole season settles the start, before or after the first gaps.
        let whole = if seed < 4 { 0..40 } else { 60..100 };
        let is_there = |t: usize, value: f64| whole.contains(&t) || (value * 1e3).fract().abs() > 0.3;
        let history: Vec<Option<f64>> =
            noise(seed, 220).into_iter().enumerate().map(|(t, value)| is_there(t, value).then_some(value)).collect();
        let reply = server.forecast(&json!({"model": model.json(), "history": history, "horizon": 6}));
        let (means, errors) = model.forecast(&history, 6);
        assert_close(&column(&reply["forecast"], "value"), &means, 1e-7);
        assert_close(&column(&reply["forecast"], "se"), &errors, 1e-7);
    }
}

#[test]
fn many_gaps_in_a_long_history_equal_a_dense_gaussian_solution() {
    let gappy = (vec(proptest::option::weighted(0.6, -5.0..5.0), 60..90), histories());
    for_all((models(0.9), gappy), |server, (model, (early, late))| {
        let history = [early, late].concat();
        let reply = server.forecast(&json!({"model": model.json(), "history": history, "horizon": 6}));
        let (means, errors) = model.forecast(&history, 6);
        assert_close(&column(&reply["forecast"], "value"), &means, 1e-7);
        assert_close(&column(&reply["forecast"], "se"), &errors, 1e-7);
    });
}

#[test]
fn an_update_equals_a_full_run() {
    for_all((models(1.6), histories(), histories()), |server, (model, old, new)| {
        let request = json!({"model": with_mean_terms(&model), "horizon": 5, "start": -3, "include": ["state"]});
        let state = &server.forecast(&with(&request, json!({"history": old})))["state"];
        let updated = server.post("/v1/update", &json!({"state": state, "observations": new, "horizon": 5}));
        let whole = server.forecast(&with(&request, json!({"history": ([old, new].concat())})));
        for key in ["t", "value", "se"] {
            assert_close(&column(&updated["forecast"], key), &column(&whole["forecast"], key), 1e-9);
        }
    });
}

#[test]
fn psi_and_pi_invert_each_other() {
    for_all(models(0.45), |server, model| {
        let reply = server.post("/v1/weights", &json!({"model": model.json(), "count": 15}));
        let impulse: Vec<f64> = (0..15).map(|t| f64::from(t == 0)).collect();
        assert_close(&arma(&numbers(&reply["pi"]), &[], &impulse), &numbers(&reply["psi"]), 1e-10);
    });
}

#[test]
fn changing_units_scales_the_answer() {
    for_all((models(1.6), histories(), -12..12), |server, (model, history, exponent)| {
        let ask = |unit: f64| {
            let history: Vec<_> = history.iter().map(|value| value.map(|value| value * unit)).collect();
            server.forecast(&json!({"model": with(&model.json(), json!({"sigma2": unit * unit})), "history": history}))
        };
        let unit = 10_f64.powi(exponent);
        let (plain, scaled) = (ask(1.0), ask(unit));
        let expected: Vec<f64> = column(&plain["forecast"], "upper_95").iter().map(|limit| limit * unit).collect();
        assert_close(&column(&scaled["forecast"], "upper_95"), &expected, 1e-9);
    });
}

#[test]
fn the_eventual_function_reproduces_the_forecasts() {
    for_all((models(1.6), histories()), |server, (model, history)| {
        let request = json!({"model": with_mean_terms(&model), "history": history, "horizon": 25});
        let reply = server.forecast(&with(&request, json!({"include": ["eventual"]})));
        let term_at = |term: &Value, lead: f64| {
            let [power, damping, frequency, cos, sin] =
                ["power", "damping", "frequency", "cos", "sin"].map(|key| number(&term[key]));
            let angle = TAU * frequency * lead;
            lead.powf(power) * damping.powf(lead) * (cos * angle.cos() + sin * angle.sin())
        };
        let (first, terms) = (number(&reply["eventual"]["valid_from"]) as usize, &reply["eventual"]["terms"]);
        let at = |lead: usize| terms.as_array().unwrap().iter().map(|term| term_at(term, lead as f64)).sum();
        assert_close(
            &(first..=25).map(at).collect::<Vec<_>>(),
            &column(&reply["forecast"], "value")[first - 1..],
            1e-6,
        );
    });
}

#[test]
fn simulated_paths_match_the_limits() {
    const PATHS: usize = 2000;
    for_all((models(1.6), histories(), any::<u64>()), |server, (model, history, seed)| {
        let request = json!({"model": model.json(), "history": history, "horizon": 3});
        let last = &server.forecast(&request)["forecast"][2];
        let reply = server.post("/v1/simulate", &with(&request, json!({"paths": PATHS, "seed": seed})));
        let band = number(&last["lower_80"])..number(&last["upper_80"]);
        let inside = reply["paths"].as_array().unwrap().iter().filter(|path| band.contains(&number(&path[2]))).count();
        // 4.5 binomial standard deviations.
        assert!((inside as f64 / PATHS as f64 - 0.8).abs() < 0.04, "{inside}");
    });
}

#[test]
fn all_starts_agree_on_a_long_history() {
    for_all((models(0.45), any::<u64>()), |server, (model, seed)| {
        let request = json!({"model": model.json(), "history": noise(seed, 900)});
        let values =
            |start| column(&server.forecast(&with(&request, json!({"initialization": start})))["forecast"], "value");
        assert_close(&values("conditional"), &values("exact"), 1e-7);
        assert_close(&values("backcast"), &values("exact"), 1e-7);
    });
}
