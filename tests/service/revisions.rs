//! Updates that replace a value or meet a surprise.

use serde_json::{Value, json};

use crate::support::*;

/// Months from January 2020.
fn months(range: std::ops::Range<usize>) -> Vec<String> {
    range.map(|month| format!("{}-{:02}-01", 2020 + month / 12, month % 12 + 1)).collect()
}

fn history(count: usize) -> Vec<f64> {
    arma(&[0.5], &[], &noise(2, count)).iter().map(|value| 100.0 + value).collect()
}

fn update(server: &Server, earlier: &Value, fields: Value) -> Value {
    server.post("/v1/update", &with(&json!({"state": earlier["state"], "horizon": 3}), fields))
}

fn values(reply: &Value) -> Vec<f64> {
    column(&reply["forecast"], "value")
}

#[test]
fn a_revision_equals_a_run_on_the_corrected_history() {
    let server = Server::start();
    let model = json!({"d": 1, "ma": [0.4], "ma_sign": "minus", "sigma2": 1, "regressors": {"price": -2}});
    let (mut all, prices) = (history(32), noise(9, 42));
    let run = |values: &[f64]| {
        let count = values.len();
        server.forecast(&json!({
            "model": model, "history": values, "timestamps": months(0..count), "regressors": {"price": prices[..count + 4]},
            "horizon": 4, "period_totals": ["P1Y"], "revisable": 4, "include": ["state"],
        }))
    };
    let new = json!({"observations": all[30..], "regressors": {"price": prices[30..35]}});
    let later = update(&server, &run(&all[..30]), new);
    // The value is from before the last update.
    all[29] += 3.0;
    let correction = json!({
        "observations": [all[29]], "timestamps": months(29..30), "regressors": {"price": &prices[29..30].iter().chain(&prices[32..36]).collect::<Vec<_>>()},
        "horizon": 4, "period_totals": ["P1Y"],
    });
    let (revised, whole) = (update(&server, &later, correction), run(&all));
    assert!(has_warning(&revised, "revised"));
    assert_close(&values(&revised), &values(&whole), 1e-10);
    assert_close(&column(&revised["period_totals"], "value"), &column(&whole["period_totals"], "value"), 1e-10);

    let too_old = json!({"state": later["state"], "observations": [1], "timestamps": months(27..28)});
    let refusal = server.send("/v1/update", too_old.to_string()).problem("duplicate_timestamps");
    assert!(refusal["hint"].as_str().unwrap().contains("revisable"));
}

#[test]
fn a_held_value_is_missing_unless_the_next_update_bears_it_out() {
    let server = Server::start();
    let model = json!({"d": 1, "ma": [0.4], "ma_sign": "minus", "sigma2": 1});
    let start = server.forecast(&json!({"model": model, "history": history(40), "include": ["state"]}));
    let plain = |observations: Value| values(&update(&server, &start, json!({"observations": observations})));
    let hold =
        |earlier: &Value, value: f64| update(&server, earlier, json!({"observations": [value], "surprises": "hold"}));
    let held = hold(&start, 1000.0);
    assert!(has_warning(&held, "unusual_value"));
    assert_close(&values(&held), &plain(json!([null])), 1e-10);
    assert_close(&values(&hold(&held, 100.0)), &plain(json!([null, 100])), 1e-10);
    assert_close(&values(&hold(&held, 1001.0)), &plain(json!([1000, 1001])), 1e-10);
}

#[test]
fn a_searched_model_forgets_a_typing_error_and_follows_a_new_level() {
    let server = Server::start();
    let start = server.forecast(&json!({"history": history(100), "include": ["state"]}));
    for (observations, level) in [([1000, 100, 101, 99, 100], 100.0), ([150, 150, 151, 149, 150], 150.0)] {
        let mut one_by_one = start.clone();
        for value in observations {
            one_by_one = update(&server, &one_by_one, json!({"observations": [value]}));
        }
        assert!(values(&one_by_one).iter().all(|value| (value - level).abs() < 3.0), "{:?}", values(&one_by_one));
        assert_close(
            &values(&one_by_one),
            &values(&update(&server, &start, json!({"observations": observations}))),
            1e-9,
        );
    }
}

#[test]
fn a_zero_under_a_log_is_only_said_to_count_as_missing() {
    let server = Server::start();
    let first = server.send("/v1/forecast?include=state", include_str!("../../examples/airline.csv")).ok();
    let reply = server.post("/v1/update", &json!({"state": first["state"], "observations": [0]}));
    assert_eq!(words(&reply["warnings"], "code"), ["outside_bounds"]);
}
