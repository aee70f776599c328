//! `threshold`. Expected chances are SciPy's.

use serde_json::{Value, json};

use crate::support::*;

/// A walk with drift 2 and σ = 2, which is at 50 on 2 January.
fn disk() -> Value {
    json!({
        "model": {"d": 1, "drift": 2, "sigma2": 4}, "history": [47, 50], "timestamps": ["2026-01-01", "2026-01-02"],
        "horizon": 12, "threshold": 60
    })
}

#[test]
fn reaching_agrees_with_the_joint_normal_from_either_side() {
    // 1 − multivariate_normal(50 + 2i, 4·min(i, j)).cdf(60)
    let expected = [0.0, 0.0170, 0.1255, 0.3162, 0.5151, 0.6776, 0.7945, 0.8725, 0.9224, 0.9534, 0.9722, 0.9835];
    let server = Server::start();
    let falling = with(&disk(), json!({"model": {"d": 1, "drift": -2, "sigma2": 4}, "threshold": 40}));
    for (request, direction) in [(disk(), "up"), (falling, "down")] {
        let reply = server.forecast(&request);
        assert_close(&column(&reply["forecast"], "reached"), &expected, 0.011);
        assert_eq!(reply["forecast"][4]["above"], 0.5);
        let crossing = &reply["crossing"];
        assert_eq!(crossing["direction"], direction);
        assert_eq!(crossing["median"], json!({"lead": 5, "t": 7, "timestamp": "2026-01-07"}));
        let leads = ["earliest_95", "earliest_80", "latest_80", "latest_95"].map(|key| number(&crossing[key]["lead"]));
        assert_eq!(leads, [3.0, 3.0, 9.0, 12.0]);
    }
}

#[test]
fn times_beyond_the_horizon_are_null_and_a_threshold_at_the_last_value_is_reached() {
    let server = Server::start();
    let short = &server.forecast(&with(&disk(), json!({"horizon": 4})))["crossing"];
    assert_eq!((short.get("median"), short.get("latest_80")), (Some(&Value::Null), Some(&Value::Null)));
    assert_eq!(short["earliest_80"]["lead"], 3);
    let there = server.forecast(&with(&disk(), json!({"horizon": 2, "threshold": 50})));
    assert_eq!(column(&there["forecast"], "reached"), [1.0, 1.0]);
    assert_eq!(there["crossing"]["direction"], "none");
}

#[test]
fn chances_follow_transforms_bounds_counts_and_tails() {
    let server = Server::start();
    let cases = [
        (json!({"d": 1, "sigma2": 0.04, "transform": "log"}), 10.0, 12.0, [0.180987611655517; 2]),
        (json!({"d": 1, "sigma2": 0.04, "transform": "log"}), 10.0, -1.0, [1.0, 0.0]),
        (json!({"mean": 10, "sigma2": 4, "whole_numbers": true}), 10.0, 12.0, [0.105649773666855, 0.226627352376868]),
        (json!({"mean": 98, "sigma2": 4, "bounds": [0, 100]}), 97.0, 100.0, [0.0, 0.158655253931457]),
        // nbinom.sf([2, 1], 0.2, 0.25)
        (
            json!({"mean": 0.6, "sigma2": 2.4, "bounds": [0, null], "whole_numbers": true, "mostly_zeros": true}),
            0.0,
            2.0,
            [0.077307540136795, 0.128462974256521],
        ),
        (json!({"d": 1, "drift": 2, "sigma2": 0}), 10.0, 12.0, [0.0, 1.0]),
    ];
    for (model, last, threshold, expected) in cases {
        let reply = server.forecast(&json!({"model": model, "history": [last], "horizon": 1, "threshold": threshold}));
        let row = &reply["forecast"][0];
        assert_close(&[number(&row["above"]), number(&row["reached"])], &expected, 1e-9);
    }
    // t.sf((8 − mean)/(s·√(1 + 1/8)), 7)
    let estimated = server.forecast(&json!({
        "history": [3, 5, 4, 6, 5, 7, 4, 6.5], "fit": {"order": [0, 0, 0]}, "intervals": "parameter", "threshold": 8
    }));
    assert_close(&[number(&estimated["forecast"][0]["above"])], &[0.041849862129380], 1e-6);
}

#[test]
fn an_update_knows_the_side_even_without_a_new_value() {
    let server = Server::start();
    // The first lead is beyond the threshold, and the last value is not.
    let request = with(&disk(), json!({"threshold": 51, "include": ["state"]}));
    let whole = server.forecast(&request);
    let updated = server.post("/v1/update", &json!({"state": whole["state"], "horizon": 12, "threshold": 51}));
    assert_eq!(updated["crossing"]["direction"], "up");
    assert_eq!((&updated["forecast"], &updated["crossing"]), (&whole["forecast"], &whole["crossing"]));
    let beyond = json!({"state": whole["state"], "observations": [55, null], "threshold": 51});
    assert_eq!(server.post("/v1/update", &beyond)["crossing"]["direction"], "down");
    let by_the_rule = json!({"model": disk()["model"], "previous": [52, 54], "observations": [53], "threshold": 55});
    assert_eq!(server.post("/v1/update", &by_the_rule)["forecast"][0]["above"], 0.5);
}

#[test]
fn batches_tables_and_charts_have_it_and_other_routes_refuse_it() {
    let server = Server::start();
    let batch = json!({"defaults": disk(), "series": [{}, {"threshold": null}]});
    let results = &server.post("/v1/batch", &batch)["results"];
    assert_eq!((&results[0]["crossing"]["median"]["lead"], results[1].get("crossing")), (&json!(5), None));
    let table = server.send("/v1/batch?format=csv", batch.to_string());
    let lines: Vec<&str> = table.text().lines().collect();
    assert!(lines[0].ends_with(",upper_95,above,reached,error") && lines[13].ends_with(",,,"), "{lines:?}");
    let chart = server.send("/v1/forecast?format=svg", disk().to_string());
    assert!(chart.text().contains("It is expected to rise to that around 2026-01-07 (95%: 2026-01-05 to 2026-01-14)."));
    for route in ["/v1/simulate", "/v1/backtest"] {
        assert_eq!(server.send(route, disk().to_string()).problem("unknown_field")["field"], "threshold");
    }
    let wordy = with(&disk(), json!({"threshold": "full"}));
    assert_eq!(server.send("/v1/forecast", wordy.to_string()).problem("invalid_value")["field"], "threshold");
}

#[test]
fn a_threshold_that_was_passed_already_is_said_to_be() {
    let reply = Server::start().forecast(&json!({"history": [100], "model": {"d": 1, "sigma2": 1}, "threshold": 50}));
    let sentence = "The series is above 50 now. The chance that it will fall to that within the horizon is below 1%.";
    assert_eq!(reply["crossing"]["explanation"], sentence);
    assert_eq!(reply["crossing"]["description"], "The chance of reaching 50 within the horizon is below 1%.");
}
