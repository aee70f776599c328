//! Timestamps, frequencies and time zones.

use serde_json::{Value, json};

use crate::support::*;

fn walk(timestamps: Value) -> Value {
    json!({"model": {"d": 1, "sigma2": 1}, "history": vec![1; timestamps.as_array().unwrap().len()], "timestamps": timestamps, "horizon": 2})
}

#[test]
fn the_dates_go_on_as_they_came() {
    let server = Server::start();
    for (given, zone, frequency, next) in [
        (json!(["2023-11-30", "2023-12-31"]), None, "P1M", ["2024-01-31", "2024-02-29"]),
        (json!(["2023-12-30", "2024-01-30"]), None, "P1M", ["2024-02-29", "2024-03-30"]),
        (json!(["2024-05-31", "2024-06-28", "2024-07-31"]), None, "P1M", ["2024-08-30", "2024-09-30"]),
        (json!(["Q3 2023", "Q4 2023"]), None, "P3M", ["2024-01-01", "2024-04-01"]),
        (json!(["März 2024"]), None, "P1M", ["2024-04-01", "2024-05-01"]),
        (json!([2022, 2023]), None, "P1Y", ["2024-01-01", "2025-01-01"]),
        (json!(["2020-W52", "2020-W53"]), None, "P1W", ["2021-01-04", "2021-01-11"]),
        (
            json!(["2024-06-07", "2024-06-10", "2024-06-11", "2024-06-13"]),
            None,
            "weekdays",
            ["2024-06-14", "2024-06-17"],
        ),
        (
            json!(["5/12/2024 11:30 PM", "5/13/2024 12:00 AM"]),
            None,
            "PT30M",
            ["2024-05-13T00:30:00", "2024-05-13T01:00:00"],
        ),
        (
            json!([1_714_521_600_000_i64, 1_714_521_600_250_i64]),
            None,
            "PT0.25S",
            ["2024-05-01T00:00:00.5Z", "2024-05-01T00:00:00.75Z"],
        ),
        (
            json!(["2024-11-03T01:00-04:00", "2024-11-03T01:00-05:00"]),
            None,
            "PT1H",
            ["2024-11-03T02:00:00-05:00", "2024-11-03T03:00:00-05:00"],
        ),
        (
            json!(["2024-10-27 01:00", "2024-10-27 02:00", "2024-10-27 02:00"]),
            Some("Europe/Berlin"),
            "PT1H",
            ["2024-10-27T03:00:00+01:00", "2024-10-27T04:00:00+01:00"],
        ),
        (
            json!([1_711_666_800, 1_711_753_200]),
            Some("Europe/Berlin"),
            "P1D",
            ["2024-03-31T00:00:00+01:00", "2024-04-01T00:00:00+02:00"],
        ),
    ] {
        let reply = server.forecast(&with(&walk(given.clone()), json!({"time_zone": zone, "include": ["state"]})));
        assert_eq!(
            (reply["input"]["frequency"].as_str().unwrap(), words(&reply["forecast"], "timestamp")),
            (frequency, next.to_vec()),
            "{given}"
        );
        let updated =
            server.post("/v1/update", &json!({"state": reply["state"], "observations": [2], "timestamps": next[..1]}));
        assert_eq!(updated["forecast"][0]["timestamp"], next[1]);
    }
}

#[test]
fn an_update_fills_gaps_and_refuses_what_it_has_seen() {
    let server = Server::start();
    let first = server.forecast(&with(&walk(json!(["30/01/2024", "31/01/2024"])), json!({"include": ["state"]})));
    let path = format!("/v1/update?state={}", first["state"].as_str().unwrap());
    let updated = server.send(&path, "day,n\n02/02/2024,5\n").ok();
    assert_eq!(words(&updated["innovations"], "timestamp"), ["2024-02-01", "2024-02-02"]);
    assert!(has_warning(&updated, "gaps_filled"));
    assert_eq!(server.send(&path, "day,n\n31/01/2024,5\n").problem("duplicate_timestamps")["field"], "observations");
}

#[test]
fn an_estimated_model_stays_aligned_with_a_later_window() {
    let (server, table) = (Server::start(), include_str!("../../examples/airline.csv"));
    let whole = server.send("/v1/forecast?order=0,0,0&drift=true&season_effects=true", table).ok();
    assert_eq!(whole["model"]["anchor"], "1949-01-01");
    let window: String = table.lines().skip(140).flat_map(|line| [line, "\n"]).collect();
    assert_eq!(server.forecast(&json!({"model": whole["model"], "history": window}))["forecast"], whole["forecast"]);
}

#[test]
fn aggregation_begins_weeks_on_monday_and_tells_of_a_partial_one() {
    let days: Vec<String> = (1..=17).map(|day| format!("2024-01-{day:02}")).collect();
    let reply = Server::start()
        .forecast(&with(&walk(json!(days)), json!({"aggregate": "sum", "frequency": "P1W", "include": ["fitted"]})));
    assert_eq!(column(&reply["fitted"], "actual"), [7.0, 7.0, 3.0]);
    assert_eq!(reply["forecast"][0]["timestamp"], "2024-01-22");
    assert!(words(&reply["warnings"], "message")[0].contains("part of the step 2024-01-15"));
}

#[test]
fn impossible_calendars_are_refused() {
    let server = Server::start();
    for (timestamps, more, code) in [
        (json!(["2024-01-01T00:00:00", "2024-01-01T00:00:01", "2324-01-01T00:00:00"]), json!({}), "limit_exceeded"),
        (json!(["9998-01-01", "9999-01-01"]), json!({}), "limit_exceeded"),
        (json!(["2024-01-01"]), json!({}), "missing_field"),
        (json!(["2024-01-01T00:00Z", "2024-01-01T01:00"]), json!({}), "ambiguous_input"),
        (json!(["2024-03-31 01:00", "2024-03-31 02:00"]), json!({"time_zone": "Europe/Berlin"}), "invalid_value"),
        (json!(["2024-01", "2024-02"]), json!({"frequency": "monthly"}), "invalid_value"),
        (json!(["2024-01", "2024-02"]), json!({"history": [1]}), "invalid_value"),
    ] {
        server.send("/v1/forecast", with(&walk(timestamps), more).to_string()).problem(code);
    }
}

#[test]
fn a_step_that_is_partial_at_both_ends_draws_one_warning() {
    let request = with(&walk(json!(["2024-01-02", "2024-01-03"])), json!({"aggregate": "sum", "frequency": "P1W"}));
    let reply = Server::start().forecast(&request);
    assert_eq!(words(&reply["warnings"], "code"), ["partial_step"]);
}
