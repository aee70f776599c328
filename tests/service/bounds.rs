//! Floors, ceilings, whole numbers and series that are mostly zeros.

use serde_json::json;

use crate::support::*;

#[test]
fn bounds_clamp_values_limits_and_paths_but_not_the_standard_error() {
    let server = Server::start();
    let model = json!({"d": 1, "drift": 2, "sigma2": 4, "bounds": [null, 100]});
    let request = json!({"model": model, "history": [95, 97], "horizon": 2});
    let rows = &server.forecast(&with(&request, json!({"include": ["cumulative"]})))["forecast"];
    assert_eq!(column(rows, "value"), [99.0, 100.0]);
    assert_eq!(column(rows, "upper_95"), [100.0, 100.0]);
    assert_close(&column(rows, "se"), &[2.0, 8.0_f64.sqrt()], 1e-12);
    assert_close(&column(rows, "lower_95")[..1], &[99.0 - 2.0 * 1.959_963_984_540_054], 1e-9);
    let paths = &server.post("/v1/simulate", &with(&request, json!({"paths": 200})))["paths"];
    assert!(paths.as_array().unwrap().iter().flat_map(numbers).all(|value| value <= 100.0));
}

#[test]
fn a_later_value_beyond_a_bound_drops_that_bound() {
    let server = Server::start();
    let model = json!({"d": 1, "sigma2": 1, "bounds": [0, 10]});
    let state = &server.forecast(&json!({"model": model, "history": [1], "include": ["state"]}))["state"];
    let reply = server.post("/v1/update", &json!({"state": state, "observations": [-3], "horizon": 1}));
    assert!(has_warning(&reply, "outside_bounds"));
    assert_eq!(reply["model"]["bounds"], json!([null, 10.0]));
    assert_eq!(column(&reply["forecast"], "value"), [-3.0]);
}

#[test]
fn a_history_outside_given_bounds_is_refused() {
    let answer = Server::start().send("/v1/forecast?bounds=0,5", "1\n2\n7\n3\n");
    assert!(answer.problem("invalid_value")["detail"].as_str().unwrap().contains("7 at t = 3"));
}

#[test]
fn counts_get_a_floor_and_whole_limits_unless_that_is_turned_off() {
    let server = Server::start();
    let request = json!({"history": counts(1, [2.0; 100]), "horizon": 3, "point": "median"});
    let reply = server.forecast(&request);
    assert_eq!(column(&reply["forecast"], "value"), [2.0; 3]);
    assert_eq!(column(&reply["forecast"], "lower_95"), [0.0; 3]);
    let fit = json!({"bounds": "none", "whole_numbers": false, "transform": "none"});
    let lowest = number(&server.forecast(&with(&request, json!({"fit": fit})))["forecast"][0]["lower_95"]);
    assert!(lowest < 0.0 && lowest.fract() != 0.0);
}

#[test]
fn the_mean_of_counts_is_unbiased() {
    let server = Server::start();
    for rate in [0.2, 0.9, 3.0] {
        let mut sum = 0.0;
        for seed in 0..40 {
            let request = json!({"history": counts(seed, [rate; 200]), "horizon": 1, "fit": {"period": 1}});
            sum += number(&server.forecast(&request)["forecast"][0]["value"]);
        }
        assert_close(&[sum / 40.0], &[rate], 0.1);
    }
}

#[test]
fn the_rate_of_rare_events_follows_the_recent_past() {
    let server = Server::start();
    let history = counts(2, (0..160).map(|t| if t < 80 { 1.0 } else { 0.1 }));
    let reply = server.forecast(&json!({"history": history, "horizon": 1}));
    assert_eq!(reply["model"]["mostly_zeros"], true);
    let first = &reply["forecast"][0];
    assert!((0.01..0.3).contains(&number(&first["value"])), "{first}");
    assert!(first["lower_95"] == 0.0 && (1.0..=3.0).contains(&number(&first["upper_95"])), "{first}");
}
