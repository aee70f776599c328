//! Young series that borrow from their siblings.

use std::f64::consts::TAU;
use std::ops::Range;

use jiff::ToSpan;
use jiff::civil::{Date, date};
use serde_json::{Value, json};

use crate::support::*;

/// The `steps` of a series that has this mean, and 2% of noise.
fn entry(seed: u64, steps: Range<i64>, time: impl Fn(i64) -> Date, mean: impl Fn(i64) -> f64) -> Value {
    let history: Vec<f64> =
        steps.clone().zip(noise(seed, 2000)).map(|(t, error)| mean(t) * (1.0 + 0.02 * error)).collect();
    json!({"history": history, "timestamps": steps.map(|t| time(t).to_string()).collect::<Vec<_>>()})
}

fn month(t: i64) -> Date {
    date(2015, 1, 1) + t.months()
}

fn seasonal(level: f64, peak: f64, period: f64) -> impl Fn(i64) -> f64 {
    move |t| level * (0.5 * (TAU * (t as f64 - peak) / period).cos()).exp()
}

/// The result of the last series, which must have borrowed, and whose model alone must give its forecast.
#[track_caller]
fn last_shared(server: &Server, series: &[Value], defaults: &Value) -> Value {
    let reply = server.post("/v1/batch", &json!({"defaults": defaults, "series": series, "share": true}));
    let (entry, result) = (&series[series.len() - 1], &reply["results"][series.len() - 1]);
    assert!(has_warning(result, "borrowed"), "{result}");
    let known = json!({"model": result["model"], "history": entry["history"], "timestamps": entry["timestamps"], "horizon": defaults["horizon"]});
    assert_close(&column(&server.forecast(&known)["forecast"], "value"), &column(&result["forecast"], "value"), 1e-9);
    result.clone()
}

#[track_caller]
fn assert_follows(result: &Value, first: i64, mean: impl Fn(i64) -> f64, tolerance: f64) {
    let ratios: Vec<f64> =
        (first..).zip(column(&result["forecast"], "value")).map(|(t, value)| value / mean(t)).collect();
    assert_close(&ratios, &vec![1.0; ratios.len()], tolerance);
}

#[test]
fn a_young_series_takes_the_season_of_the_siblings_that_it_resembles() {
    let server = Server::start();
    let product = |peak: f64| if peak == 0.0 { "tea" } else { "ice" };
    let mut long = Vec::new();
    for (seed, peak) in (0..8).zip([0.0, 6.0].into_iter().cycle()) {
        long.push(with(
            &entry(seed, 0..114, month, seasonal(500.0, peak, 12.0)),
            json!({"keys": {"product": product(peak)}}),
        ));
    }
    for peak in [0.0, 6.0] {
        // By its key, or for a new product by its own few values.
        for (first, name) in [(112, product(peak)), (109, "new")] {
            let young =
                with(&entry(9, first..114, month, seasonal(20.0, peak, 12.0)), json!({"keys": {"product": name}}));
            let result = last_shared(&server, &[&long[..], &[young]].concat(), &json!({"horizon": 12}));
            assert_follows(&result, 114, seasonal(20.0, peak, 12.0), 0.12);
        }
    }
    let request = json!({"series": long, "horizon": 3});
    assert_eq!(server.post("/v1/batch?share=true", &request), server.post("/v1/batch", &request));
}

#[test]
fn weeks_borrow_the_harmonics_of_a_year() {
    let week = |t: i64| date(2020, 1, 6) + t.weeks();
    let long: Vec<Value> =
        (0..3).map(|seed| entry(seed, seed as i64..220, week, seasonal(900.0, 30.0, 52.18))).collect();
    // Ten weeks in the trough show the season's strength only to about a tenth, so the mean of nine series is judged.
    let (server, truth) = (Server::start(), seasonal(40.0, 30.0, 52.18));
    let mut ratios = [0.0; 30];
    for seed in 9..18 {
        let series = [&long[..], &[entry(seed, 210..220, week, &truth)]].concat();
        let result = last_shared(&server, &series, &json!({"horizon": 30}));
        for (lead, value) in column(&result["forecast"], "value").into_iter().enumerate() {
            ratios[lead] += value / truth(220 + lead as i64) / 9.0;
        }
    }
    assert_close(&ratios, &[1.0; 30], 0.1);
}

#[test]
fn a_new_shop_takes_a_holiday_that_it_has_never_seen() {
    let day = |t: i64| date(2021, 1, 1) + t.days();
    let mean = |level: f64| {
        move |t: i64| if (day(t).month(), day(t).day()) == (12, 25) { 0.3 } else { 1.0 } * seasonal(level, 1.0, 7.0)(t)
    };
    // They end on 17 December 2023.
    let mut series: Vec<Value> = (0..3).map(|seed| entry(seed, 0..1081, day, mean(800.0))).collect();
    series.push(entry(9, 1040..1081, day, mean(60.0)));
    let result = last_shared(&Server::start(), &series, &json!({"horizon": 10, "fit": {"holidays": "US"}}));
    assert_follows(&result, 1081, mean(60.0), 0.25);
    assert!(result["model"]["calendar"].to_string().contains("Christmas"));
}

#[test]
fn a_young_series_that_cannot_borrow_says_so() {
    let series = [entry(0, 0..48, month, seasonal(500.0, 0.0, 12.0)), entry(1, 43..48, month, |t| (t - 45) as f64)];
    let reply = Server::start().post("/v1/batch", &json!({"series": series, "share": true}));
    assert!(has_warning(&reply["results"][1], "no_effect") && !has_warning(&reply["results"][0], "borrowed"));
}
