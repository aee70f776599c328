//! The shape of the week, times that are always zero, and times that are no steps.

use jiff::civil::{Date, date};
use serde_json::json;

use crate::dated::*;
use crate::support::*;

fn without_sundays() -> Dated {
    Dated::days(date(2024, 1, 1), date(2024, 4, 26), 1, 1, |day| (weekday(day) < 6).then(|| shop(day, false)))
}

fn zero_on_sundays() -> Dated {
    let mean = |day: Date| Some(if weekday(day) < 6 { shop(day, false) } else { 0.0 });
    Dated::days(date(2024, 1, 1), date(2024, 4, 26), 1, 2, mean)
}

#[test]
fn rush_hour_follows_the_local_clock_and_the_day_of_the_week() {
    let server = Server::start();
    // Clocks went forward on 31 March in Berlin, and back on 7 April in Sydney.
    for zone in ["Europe/Berlin", "Australia/Sydney"] {
        let series = Dated::hours(date(2024, 2, 19), date(2024, 3, 29), zone, 1, |time| Some(road(time)));
        let reply = server.forecast(&series.request(json!({"horizon": 14 * 24, "time_zone": zone})));
        for (time, expected) in [("03-29T08", 160.0), ("04-06T08", 100.0), ("04-06T14", 160.0), ("04-09T08", 160.0)] {
            assert_near(&reply, &format!("2024-{time}"), expected, 4.0);
        }
        assert_near(&reply, "2024-04-09T07", 100.0, 4.0);
        assert_near(&reply, "2024-04-09T09", 100.0, 4.0);
    }
}

#[test]
fn offsets_alone_show_a_past_clock_change() {
    let series = Dated::hours(date(2024, 2, 19), date(2024, 4, 4), "Europe/Berlin", 2, |time| Some(road(time)));
    let reply = Server::start().forecast(&series.request(json!({"horizon": 24})));
    assert_near(&reply, "2024-04-04T08:00:00+02:00", 160.0, 4.0);
    assert_near(&reply, "2024-04-04T09:00:00+02:00", 100.0, 4.0);
}

#[test]
fn what_is_always_zero_is_zero_on_every_route() {
    let server = Server::start();
    let series = zero_on_sundays();
    let reply = server.forecast(&series.request(json!({"horizon": 4, "include": ["cumulative", "covariance"]})));
    let sunday = row_at(&reply, "2024-04-28");
    assert_eq!(["value", "se", "lower_95", "upper_95"].map(|key| number(&sunday[key])), [0.0; 4]);
    assert_near(&reply, "2024-04-27", 130.0, 2.0);
    assert_near(&reply, "2024-04-29", 100.0, 2.0);
    assert_eq!(numbers(&reply["covariance"][1]), [0.0; 4]);
    for key in ["value", "upper_95"] {
        let totals = column(&reply["cumulative"], key);
        assert_close(&totals[1..2], &totals[..1], 1e-12);
    }
    let simulated = server.post("/v1/simulate", &series.request(json!({"horizon": 4, "paths": 5})));
    for path in simulated["paths"].as_array().unwrap().iter().map(numbers) {
        assert!(path[1] == 0.0 && path[2] > 90.0, "{path:?}");
    }
}

#[test]
fn zeros_that_come_by_chance_keep_their_band() {
    let server = Server::start();
    let mut series = zero_on_sundays();
    series.values = counts(3, vec![0.9; 35]);
    let reply = server.forecast(&series.first(35, json!({"horizon": 7})));
    assert!(column(&reply["forecast"], "upper_95").iter().all(|&limit| limit >= 1.0));
}

#[test]
fn closed_days_are_no_steps() {
    let server = Server::start();
    let reply = server.forecast(&without_sundays().request(json!({"horizon": 3})));
    assert_eq!(words(&reply["forecast"], "timestamp"), ["2024-04-27", "2024-04-29", "2024-04-30"]);
    assert_near(&reply, "2024-04-27", 130.0, 2.0);
    assert!(!has_warning(&reply, "gaps_filled"));

    let sunday_to_thursday = |day: Date| (![4, 5].contains(&weekday(day))).then_some(50.0);
    let series = Dated::days(date(2024, 1, 1), date(2024, 2, 29), 1, 4, sunday_to_thursday);
    assert_eq!(server.forecast(&series.request(json!({})))["forecast"][0]["timestamp"], "2024-03-03");
}

#[test]
fn office_hours_keep_to_the_clock() {
    let series = Dated::hours(date(2024, 2, 26), date(2024, 3, 30), "Europe/Berlin", 5, |time| {
        (weekday(time.date()) < 5 && (8..17).contains(&time.hour())).then(|| road(time))
    });
    let reply = Server::start().forecast(&series.request(json!({"horizon": 10, "time_zone": "Europe/Berlin"})));
    let times = words(&reply["forecast"], "timestamp");
    assert_eq!([times[0], times[9]], ["2024-04-01T08:00:00+02:00", "2024-04-02T08:00:00+02:00"]);
    assert_near(&reply, "2024-04-02T08", 160.0, 4.0);
}

#[test]
fn stray_weekend_rows_are_left_out_with_a_warning() {
    let is_there = |day: Date| weekday(day) < 5 || day == date(2024, 3, 9);
    let series = Dated::days(date(2024, 1, 1), date(2024, 5, 31), 1, 6, |day| is_there(day).then_some(50.0));
    let reply = Server::start().forecast(&series.request(json!({})));
    assert_eq!(reply["forecast"][0]["timestamp"], "2024-06-03");
    assert!(words(&reply["warnings"], "message").iter().any(|message| message.contains("2024-03-09")));
}

#[test]
fn a_given_frequency_and_a_model_without_a_calendar_count_every_day() {
    let server = Server::start();
    for options in
        [json!({"frequency": "P1D"}), json!({"model": {"d": 1, "sigma2": 1}}), json!({"fit": {"order": [0, 1, 0]}})]
    {
        let reply = server.forecast(&without_sundays().request(with(&options, json!({"horizon": 2}))));
        assert_eq!(words(&reply["forecast"], "timestamp"), ["2024-04-27", "2024-04-28"], "{options}");
    }
}
