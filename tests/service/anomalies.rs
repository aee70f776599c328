//! `/v1/anomalies` and its batch, on faults that are planted in a daily cycle.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use crate::support::*;

/// Hours whose one-step errors have a standard deviation of 10.
fn cycle(seed: u64, steps: usize) -> Vec<f64> {
    let errors = arma(&[0.6], &[], &noise(seed, steps));
    (0..steps).map(|step| 500.0 + 200.0 * (TAU * step as f64 / 24.0).sin() + 10.0 * errors[step]).collect()
}

/// A spike at t = 401, a standstill from t = 601, and a shift at t = 801.
fn with_faults() -> Vec<f64> {
    let mut values = cycle(3, 1000);
    values[400] += 150.0;
    let last = values[599];
    values[600..612].fill(last);
    for value in &mut values[800..] {
        *value -= 200.0;
    }
    values
}

fn anomalies(server: &Server, values: &[f64], is_live: bool) -> Value {
    let first = jiff::civil::date(2024, 1, 1).at(0, 0, 0, 0);
    let hours = first.series(jiff::Span::new().hours(1)).take(values.len());
    let timestamps: Vec<String> = hours.map(|hour| hour.to_string()).collect();
    let body = json!({"history": values, "timestamps": timestamps, "live": is_live});
    server.post("/v1/anomalies", &body)["anomalies"].clone()
}

#[test]
fn each_planted_fault_is_one_anomaly_of_its_kind() {
    let server = Server::start();
    for is_live in [false, true] {
        let mut found = anomalies(&server, &with_faults(), is_live);
        // The next test counts the false alarms of the clean steps before the first fault.
        found.as_array_mut().unwrap().retain(|anomaly| number(&anomaly["t"]) > 400.0);
        assert_eq!(words(&found, "kind"), ["spike", "stuck", "shift"], "{found}");
        let starts = column(&found, "t");
        assert!(starts[0] == 401.0 && (601.0..606.0).contains(&starts[1]) && starts[2] == 801.0, "{starts:?}");
        assert_eq!(column(&found, "end")[..2], [401.0, 612.0]);
        assert!((number(&found[0]["expected"]) - cycle(3, 1000)[400]).abs() < 40.0);
        assert!(words(&found, "description")[0].starts_with("At 2024-01-17T16:00:00 the series jumped to"));
    }
}

#[test]
fn clean_series_raise_about_as_many_alarms_as_were_accepted() {
    let server = Server::start();
    for is_live in [false, true] {
        let count = |seed| anomalies(&server, &cycle(seed, 1000), is_live).as_array().unwrap().len();
        let alarms: usize = (1..=20).map(count).sum();
        // Four are expected in 20,000 steps, and a Poisson count with that mean exceeds 9 less than once in 100.
        assert!(alarms <= 9, "{alarms}");
    }
}

#[test]
fn later_values_change_no_live_alarms_start() {
    let (server, values) = (Server::start(), with_faults());
    let starts = column(&anomalies(&server, &values, true), "t");
    for length in [400, 401, 606, 801, 803] {
        let earlier: Vec<f64> = starts.iter().copied().filter(|&t| t <= length as f64).collect();
        assert_eq!(column(&anomalies(&server, &values[..length], true), "t"), earlier, "{length}");
    }
}

#[test]
fn a_trend_is_no_unusual_level() {
    let values: Vec<f64> = noise(4, 1500).iter().enumerate().map(|(step, noise)| step as f64 + noise).collect();
    assert_eq!(anomalies(&Server::start(), &values, true), json!([]));
}

#[test]
fn a_given_model_has_gaussian_limits_until_the_series_has_shown_its_own_extremes() {
    let body = json!({"history": [0.1, -0.2, 0.3, 6, 0], "model": {"sigma2": 1}, "live": true});
    let found = &Server::start().post("/v1/anomalies", &body)["anomalies"];
    // Two in 10,000 are shared by four tests and two sides, and Φ(−4.0556) = 0.000025.
    assert_eq!(column(found, "t"), [4.0]);
    assert_close(&column(found, "upper"), &[4.0556], 1e-4);
}

#[test]
fn a_batch_a_table_and_a_chart_show_the_same_anomalies() {
    let server = Server::start();
    let one = json!({"history": with_faults()[..500], "fit": {"period": 24}});
    let alone = server.post("/v1/anomalies", &one);
    assert_eq!(column(&alone["anomalies"], "t"), [401.0]);
    let series = [with(&one, json!({"id": "a"})), json!({"id": "b", "history": []})];
    let batch = server.post("/v1/batch/anomalies", &json!({"series": series}));
    assert_eq!(batch["results"][0]["anomalies"], alone["anomalies"]);
    assert!(batch["results"][1]["error"].is_object());
    let forecast = server.forecast(&with(&one, json!({"include": ["anomalies"]})));
    assert_eq!(column(&forecast["anomalies"], "t"), [401.0]);
    for format in ["csv", "svg"] {
        let answer = server.send(&format!("/v1/anomalies?format={format}"), one.to_string());
        assert!(answer.text().contains(words(&alone["anomalies"], "description")[0]), "{format}");
    }
}

#[test]
fn a_sensitivity_is_a_number_of_false_alarms() {
    let refusal = Server::start().send("/v1/anomalies?sensitivity=0", r#"{"history": [1, 2, 3]}"#).json();
    assert_eq!(refusal["field"], "sensitivity");
}
