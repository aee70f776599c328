//! Times that a zone's clocks skip or repeat.

use serde_json::{Value, json};

use crate::support::*;

fn walk(timestamps: &[&str], zone: &str) -> Value {
    let model = json!({"d": 1, "sigma2": 1});
    let history = vec![1; timestamps.len()];
    json!({"model": model, "history": history, "timestamps": timestamps, "time_zone": zone, "include": ["state"]})
}

fn update(server: &Server, last_reply: &Value, timestamps: &[&str]) -> Value {
    let observations = vec![1; timestamps.len()];
    let request = json!({"state": last_reply["state"], "observations": observations, "timestamps": timestamps});
    let reply = server.post("/v1/update", &request);
    assert!(!has_warning(&reply, "gaps_filled"), "{timestamps:?}");
    reply
}

#[test]
fn an_update_takes_every_time_that_was_forecast() {
    let server = Server::start();
    for (zone, begun) in [
        ("America/New_York", ["2024-03-08T02:30", "2024-03-09T02:30"]),
        ("America/New_York", ["2024-02-25T02:00", "2024-03-03T02:00"]),
        ("America/New_York", ["2024-01-10T02:30", "2024-02-10T02:30"]),
        ("America/New_York", ["2024-03-10T01:00", "2024-03-10T01:30"]),
        ("America/New_York", ["2024-11-01T01:30", "2024-11-02T01:30"]),
        ("America/New_York", ["2024-11-03T00:30", "2024-11-03T01:00"]),
        ("America/Sao_Paulo", ["2018-11-02T00:00-03:00", "2018-11-03T00:00-03:00"]),
        ("America/Nuuk", ["2024-03-28T23:30", "2024-03-29T23:30"]),
        ("Australia/Lord_Howe", ["2024-10-04T02:15", "2024-10-05T02:15"]),
        // This zone's offset had seconds until 1972.
        ("Africa/Monrovia", ["1971-06-01T12:00", "1971-06-02T12:00"]),
    ] {
        let first = server.forecast(&walk(&begun, zone));
        let times = words(&first["forecast"], "timestamp");
        assert_eq!(update(&server, &first, &times[..4])["forecast"][0]["timestamp"], times[4]);
        let mut reply = first.clone();
        for lead in 0..4 {
            reply = update(&server, &reply, &times[lead..=lead]);
            assert_eq!(reply["forecast"][0]["timestamp"], times[lead + 1]);
        }
        let whole = server.forecast(&walk(&[&begun, &times[..4]].concat(), zone));
        assert_eq!(whole["forecast"][0]["timestamp"], times[4]);
    }
}

#[test]
fn a_skipped_daily_step_may_be_written_in_any_way() {
    let server = Server::start();
    let first = server.forecast(&walk(&["2024-03-08T02:30", "2024-03-09T02:30"], "America/New_York"));
    for time in ["2024-03-10T02:30", "2024-03-10T03:30", "2024-03-10T03:30-04:00", "2024-03-10T07:30Z"] {
        assert_eq!(update(&server, &first, &[time])["forecast"][0]["timestamp"], "2024-03-11T02:30:00-04:00");
        let whole = server.forecast(&walk(&["2024-03-09T02:30", time, "2024-03-11T02:30"], "America/New_York"));
        assert_eq!(whole["forecast"][0]["timestamp"], "2024-03-12T02:30:00-04:00");
    }
}

#[test]
fn an_hourly_step_that_clocks_skip_is_still_refused() {
    let server = Server::start();
    let first = server.forecast(&walk(&["2024-03-10T00:30", "2024-03-10T01:30"], "America/New_York"));
    let request = json!({"state": first["state"], "observations": [1], "timestamps": ["2024-03-10T02:30"]});
    server.send("/v1/update", request.to_string()).problem("invalid_value");
}

#[test]
fn updates_without_offsets_pass_through_a_repeated_hour() {
    let server = Server::start();
    let mut reply = server.forecast(&walk(&["2024-11-03T00:30", "2024-11-03T01:00"], "America/New_York"));
    for time in ["2024-11-03T01:30", "2024-11-03T01:00", "2024-11-03T01:30"] {
        reply = update(&server, &reply, &[time]);
    }
    assert_eq!(reply["forecast"][0]["timestamp"], "2024-11-03T02:00:00-05:00");
}

#[test]
fn an_anchor_keeps_its_day_across_a_clock_change() {
    let server = Server::start();
    for (zone, anchor, history, next_t) in [
        ("America/New_York", "2024-03-10T02:30:00-05:00", ["2024-03-17T02:30", "2024-03-24T02:30"], 4),
        // Without a zone, an anchor in winter is written at the offset of the last value, in summer.
        ("Europe/Berlin", "2024-03-30T00:00:00+02:00", ["2024-04-01T00:00+02:00", "2024-04-02T00:00+02:00"], 5),
    ] {
        let model = json!({"drift": 1, "sigma2": 1, "anchor": anchor});
        let reply = server.forecast(&with(&walk(&history, zone), json!({"model": model})));
        assert_eq!(reply["forecast"][0]["t"], next_t);
    }
}
