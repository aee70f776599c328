//! Bad input gets a problem document that names the field and the cure.

use serde_json::json;

use crate::support::*;

#[test]
fn each_fault_names_its_field() {
    let server = Server::start();
    let good = json!({"model": {"ar": [0.5], "sigma2": 1}, "history": [1, 2, 3]});
    let model = |changes| json!({"model": with(&good["model"], changes)});
    for (changes, code, field, cure) in [
        (json!({"horizen": 3}), "unknown_field", "horizen", "horizon"),
        (model(json!({"seasonal_am": []})), "unknown_field", "model.seasonal_am", "seasonal_"),
        (model(json!({"ma": [0.3]})), "missing_field", "model.ma_sign", "plus"),
        (model(json!({"seasonal_d": 1})), "missing_field", "model.period", "12"),
        (model(json!({"ar": [0.1, 0.2, true]})), "invalid_value", "model.ar[2]", "number"),
        (model(json!({"d": 1.5})), "invalid_value", "model.d", "whole"),
        (model(json!({"d": 1, "mean": 4})), "conflicting_fields", "model.mean", "drift"),
        (model(json!({"d": 4})), "history_too_short", "history", "more values"),
        (model(json!({"d": 2000})), "limit_exceeded", "model", "orders"),
        (model(json!({"regressors": {"x": 1}})), "missing_field", "regressors.x", "same name"),
        (json!({"levels": [80, 0.9]}), "invalid_value", "levels[1]", "90"),
        (json!({"horizon": 10_001}), "limit_exceeded", "horizon", "less"),
        (json!({"history": [1, null], "initialization": "backcast"}), "missing_values", "history[1]", "gap"),
        (json!({"history": null}), "missing_field", "history", "oldest first"),
    ] {
        let problem = server.send("/v1/forecast", with(&good, changes).to_string()).problem(code);
        assert_eq!(problem["field"], field, "{problem}");
        assert!(problem["hint"].as_str().unwrap().contains(cure), "{problem}");
    }
}

#[test]
fn broken_json_is_located() {
    let problem = Server::start().send("/v1/forecast", "{\"history\":\n[1, NaN]}").problem("malformed_body");
    assert!(problem["detail"].as_str().unwrap().contains("line 2 column 5"), "{problem}");
    assert!(problem["hint"].as_str().unwrap().contains("null"), "{problem}");
}

#[test]
fn a_repeated_field_is_not_silently_dropped() {
    Server::start().send("/v1/forecast", r#"{"history":[1,2],"history":[3,4]}"#).problem("conflicting_fields");
}

#[test]
fn an_overflow_is_never_a_null() {
    let request = json!({"model": {"d": 1, "transform": "log", "sigma2": 1e4}, "history": [1]});
    Server::start().send("/v1/forecast", request.to_string()).problem("numeric_overflow");
}

#[test]
fn wrong_routes_and_methods_are_problems_too() {
    let server = Server::start();
    assert!(server.get("/v1/forcast").problem("not_found")["hint"].as_str().unwrap().contains("/v1/forecast"));
    let answer = server.get("/v1/forecast");
    answer.problem("method_not_allowed");
    assert_eq!(answer.header("allow"), "POST");
}

#[test]
fn a_changed_state_is_refused() {
    let server = Server::start();
    let reply = server.forecast(&with(&airline(), json!({"include": ["state"]})));
    let state = reply["state"].as_str().unwrap();
    for damaged in [&state[..state.len() - 8], &state[1..], &format!("{}AAAA{}", &state[..40], &state[44..])] {
        server.send("/v1/update", json!({"state": damaged}).to_string()).problem("invalid_state");
    }
}
