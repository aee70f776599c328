//! What must hold for a searched model, tried on seeded series with outliers, gaps and bounds.

use serde_json::{Value, json};

use crate::support::*;

const LENGTH: usize = 120;
const KEYS: [&str; 4] = ["value", "se", "lower_95", "upper_95"];

/// A weekly pattern, with two or three of: a spike, a shift, a fading change, an outage, a launch, gaps, whole numbers.
fn untidy(seed: u64) -> Vec<Option<f64>> {
    let errors = arma(&[0.4], &[], &noise(seed, LENGTH));
    let at = 30 + (seed as usize * 37) % 88;
    let mut values = Vec::new();
    for (t, error) in errors.into_iter().enumerate() {
        let mut value = 100.0 + 8.0 * (t % 7) as f64 + 2.0 * error;
        value += match seed % 5 {
            0 if t == at => 300.0,
            1 if t >= at => 60.0,
            2 if t >= at => 90.0 * 0.7_f64.powi((t - at) as i32),
            3 if (at..at + 5).contains(&t) => -value,
            4 if t < at / 2 => -value,
            _ => 0.0,
        };
        if seed.is_multiple_of(3) && t == 100 {
            value *= 2.0;
        }
        let is_gap = seed % 4 == 1 && t % 17 == 5 && t != at;
        values.push((!is_gap).then_some(if seed.is_multiple_of(2) { value.round() } else { value }));
    }
    values
}

fn searched(server: &Server, history: &[Option<f64>]) -> Value {
    let fit = json!({"period": 7, "bounds": [0, 1000]});
    let reply = server.forecast(&json!({"history": history, "horizon": 9, "fit": fit, "intervals": "model"}));
    assert!(reply["model"]["outliers"].is_array(), "{history:?}");
    reply
}

fn assert_same_forecast(got: &Value, expected: &Value) {
    for key in KEYS {
        assert_close(&column(&got["forecast"], key), &column(&expected["forecast"], key), 1e-9);
    }
}

#[test]
fn a_model_posted_back_gives_the_same_forecast() {
    let server = Server::start();
    for seed in 0..60 {
        let history = untidy(seed);
        let reply = searched(&server, &history);
        let again = server.forecast(&json!({"history": history, "horizon": 9, "model": reply["model"]}));
        assert_same_forecast(&again, &reply);
    }
}

#[test]
fn updates_equal_a_full_run_wherever_the_outliers_lie() {
    let server = Server::start();
    for seed in 0..60 {
        let history = untidy(seed);
        let whole = searched(&server, &history);
        let first = json!({"history": history[..25], "model": whole["model"], "include": ["state"]});
        let mut reply = server.forecast(&first);
        for new in history[25..].chunks(20 + seed as usize) {
            reply = server.post("/v1/update", &json!({"state": reply["state"], "observations": new, "horizon": 9}));
        }
        assert_same_forecast(&reply, &whole);
    }
}

#[test]
fn a_backtest_sees_nothing_after_its_origin() {
    let server = Server::start();
    for seed in 0..30 {
        let mut history = untidy(seed);
        let options = json!({"horizon": 6, "fit": {"period": 7}});
        let from_the_past = server.forecast(&with(&options, json!({"history": history[..LENGTH - 6]})));
        // These would change the floor, the kind of number, the transform and the outliers.
        history[LENGTH - 5] = Some(-1e4 - 0.5);
        let backtest = server.post("/v1/backtest", &with(&options, json!({"history": history, "windows": 1})));
        for key in ["value", "lower_95", "upper_95"] {
            assert_close(&column(&backtest["forecast"], key), &column(&from_the_past["forecast"], key), 1e-12);
        }
    }
}

#[test]
fn clean_gaussian_series_seldom_get_an_outlier() {
    let server = Server::start();
    let mut seasonal_ma = vec![0.0; 13];
    (seasonal_ma[0], seasonal_ma[11], seasonal_ma[12]) = (-0.4, -0.6, 0.24);
    let mut seasonal_walk = vec![0.0; 13];
    (seasonal_walk[0], seasonal_walk[11], seasonal_walk[12]) = (1.0, 1.0, -1.0);
    let processes: [(&[f64], &[f64], usize); 6] = [
        (&[], &[], 1),
        (&[0.8], &[], 1),
        (&[1.3, -0.7], &[], 1),
        (&[1.0], &[], 1),
        (&[1.5, -0.5], &[-0.2], 1),
        (&seasonal_walk, &seasonal_ma, 12),
    ];
    for (ar, ma, period) in processes {
        let mut with_outliers = 0;
        for seed in 0..100 {
            let shocks = noise(seed, 50 + [30, 60, 150, 400][seed as usize % 4]);
            let history: Vec<f64> = arma(ar, ma, &shocks)[50..].iter().map(|value| 500.0 + value).collect();
            let reply = server.post("/v1/fit", &json!({"history": history, "fit": {"period": period}}));
            with_outliers += usize::from(reply["model"]["outliers"].is_array());
        }
        assert!(with_outliers < 5, "{ar:?}: {with_outliers}");
    }
}
