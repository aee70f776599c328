//! What must hold for a searched model, tried on seeded series with calendar effects.

use jiff::civil::{Date, DateTime, date};
use serde_json::{Value, json};

use crate::dated::*;
use crate::support::*;

const ZONE: &str = "Europe/Berlin";
const SEEDS: u64 = 18;

struct Case {
    series: Dated,
    /// How the timestamps are read, and how far to forecast.
    options: Value,
    fit: Value,
}

/// Daily or hourly; open throughout, or with no rows or only zeros on Sundays; and with a typing error.
fn case(seed: u64) -> Case {
    let on = |day: Date, usual: f64| match seed % 3 {
        1 if weekday(day) == 6 => None,
        2 if weekday(day) == 6 => Some(0.0),
        _ => Some(usual),
    };
    let mut case = if seed.is_multiple_of(2) {
        let mean = |day: Date| on(day, shop(day, is_a_german_holiday(day)));
        let series = Dated::days(date(2022, 1, 1), date(2024, 3, 23), 1, seed, mean);
        Case { series, options: json!({"horizon": 400}), fit: json!({"holidays": "DE"}) }
    } else {
        let mean = |time: DateTime| on(time.date(), road(time));
        let series = Dated::hours(date(2024, 9, 16), date(2024, 10, 26), ZONE, seed, mean);
        Case { series, options: json!({"horizon": 100, "time_zone": ZONE}), fit: json!({}) }
    };
    case.series.values[200 + 13 * seed as usize] *= 5.0;
    case
}

impl Case {
    fn request(&self, more: Value) -> Value {
        self.series.request(with(&self.options, more))
    }

    fn searched(&self, server: &Server) -> Value {
        let reply = server.forecast(&self.request(json!({"fit": self.fit, "intervals": "model"})));
        let calendar = &reply["model"]["calendar"];
        assert!(calendar["effects"].is_array() || calendar["profile"].is_object(), "{calendar}");
        reply
    }
}

#[track_caller]
fn assert_same_forecast(got: &Value, expected: &Value) {
    assert_eq!(words(&got["forecast"], "timestamp"), words(&expected["forecast"], "timestamp"));
    for key in ["value", "lower_95", "upper_95"] {
        assert_close(&column(&got["forecast"], key), &column(&expected["forecast"], key), 1e-9);
    }
}

#[test]
fn a_model_posted_back_gives_the_same_forecast() {
    let server = Server::start();
    for case in (0..SEEDS).map(case) {
        let reply = case.searched(&server);
        assert_same_forecast(&server.forecast(&case.request(json!({"model": reply["model"]}))), &reply);
    }
}

#[test]
fn updates_equal_a_full_run_and_reach_next_years_holidays() {
    let server = Server::start();
    for seed in 0..SEEDS {
        let case = case(seed);
        let Dated { timestamps, values } = &case.series;
        let whole = case.searched(&server);
        let start = with(&case.options, json!({"model": whole["model"], "include": ["state"]}));
        let mut reply = server.forecast(&case.series.first(150, start));
        for (index, (new, times)) in values[150..].chunks(170).zip(timestamps[150..].chunks(170)).enumerate() {
            let mut request = json!({"state": reply["state"], "observations": new, "horizon": case.options["horizon"]});
            if index.is_multiple_of(2) {
                request["timestamps"] = json!(times);
            }
            reply = server.post("/v1/update", &request);
        }
        assert_same_forecast(&reply, &whole);
        if seed.is_multiple_of(2) {
            assert_near(&reply, "2025-04-18", 50.0, 8.0);
        }
    }
}

#[test]
fn a_backtest_sees_nothing_after_its_origin() {
    let server = Server::start();
    for mut case in (0..6).map(case) {
        let origin = case.series.values.len() - 9;
        let options = with(&case.options, json!({"horizon": 9, "fit": case.fit}));
        let from_the_past = server.forecast(&case.series.first(origin, options.clone()));
        case.series.values[origin..].fill(-1e4);
        let backtest = server.post("/v1/backtest", &case.series.request(with(&options, json!({"windows": 1}))));
        assert_same_forecast(&backtest, &from_the_past);
    }
}

#[test]
fn components_add_up_to_the_transformed_forecast() {
    let server = Server::start();
    for seed in 0..SEEDS {
        let case = case(seed);
        let is_log = seed % 3 != 2 && seed >= 6;
        let fit = json!({"transform": if is_log { "log" } else { "none" }, "blend": !is_log && seed >= 6});
        let options = json!({"fit": with(&case.fit, fit), "point": "median", "include": ["components"]});
        let reply = server.forecast(&case.request(options));
        let mut sums = Vec::new();
        for row in reply["components"].as_array().unwrap() {
            let parts =
                row.as_object().unwrap().iter().filter(|(key, _)| !["lead", "t", "timestamp"].contains(&&key[..]));
            let sum: f64 = parts.map(|(_, part)| number(part)).sum();
            sums.push(if is_log { sum.exp() } else { sum });
        }
        assert_close(&sums, &column(&reply["forecast"], "value"), 1e-9);
    }
}

#[test]
fn each_component_is_its_own_term_of_the_model() {
    let effects = json!([{"kind": "rule", "name": "25 December", "size": -40}]);
    let model = json!({"seasonal_d": 1, "period": 2, "regressors": {"price": -2}, "sigma2": 1, "calendar": {"effects": effects}});
    let request = json!({
        "model": model, "history": [108, 86], "timestamps": ["2024-12-22", "2024-12-23"],
        "regressors": {"price": [1, 2, 3, 4]}, "include": ["components"],
    });
    let rows = &Server::start().forecast(&request)["components"];
    // Without the price the history is 110, 90.
    assert_close(&column(rows, "level"), &[100.0, 100.0], 1e-12);
    assert_close(&column(rows, "season_2"), &[10.0, -10.0], 1e-12);
    assert_eq!(column(rows, "calendar"), [0.0, -40.0]);
    assert_eq!(column(rows, "regressor_price"), [-6.0, -8.0]);
}

#[test]
fn components_add_up_to_a_value_that_a_bound_holds_back() {
    let server = Server::start();
    let falling = json!({"d": 1, "drift": -4, "sigma2": 1, "bounds": [0, null]});
    let reply = server.forecast(&json!({"model": falling, "history": [9, 5], "horizon": 3, "include": ["components"]}));
    assert_eq!(column(&reply["forecast"], "value"), [1.0, 0.0, 0.0]);
    assert_eq!(column(&reply["components"], "level"), [1.0, -3.0, -7.0]);
    assert_eq!(column(&reply["components"], "bounds"), [0.0, 3.0, 7.0]);

    let doubling = json!({"d": 1, "drift": 2_f64.ln(), "transform": "log", "sigma2": 0.01, "bounds": [null, 100]});
    let reply = server.forecast(&json!({"model": doubling, "history": [40], "horizon": 2, "include": ["components"]}));
    assert_close(&column(&reply["components"], "bounds"), &[0.0, (100_f64 / 160.0).ln()], 1e-12);
}
