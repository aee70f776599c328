//! The table of holidays, and the effects of dates.

use jiff::ToSpan;
use jiff::civil::{Date, date};
use serde_json::{Value, json};

use crate::dated::*;
use crate::support::*;

fn german_shop() -> Dated {
    Dated::days(date(2022, 1, 1), date(2024, 3, 15), 1, 1, |day| Some(shop(day, is_a_german_holiday(day))))
}

fn effects(reply: &Value) -> &Value {
    &reply["model"]["calendar"]["effects"]
}

#[test]
fn the_table_has_moving_lunar_observed_and_regional_days() {
    let server = Server::start();
    let has = |country: &str, day: &str| {
        let reply = server.get(&format!("/v1/holidays?country={country}&year={}", &day[..4])).ok();
        words(&reply["holidays"], "date").contains(&day)
    };
    // From the governments' published calendars.
    for (country, day) in [
        ("US", "2024-11-28"),
        ("US", "2021-07-05"),
        ("GB-ENG", "2022-09-19"),
        ("CN", "2025-01-29"),
        ("GR", "2024-05-06"),
        ("IL", "2024-10-12"),
        ("DE-BY", "2024-01-06"),
        ("de", "2038-04-26"),
        ("FR", "2100-07-14"),
    ] {
        assert!(has(country, day), "{country} {day}");
    }
    assert!(!has("DE", "2024-01-06"));
    let all = server.get("/v1/holidays").ok();
    assert!(["US", "DE-BY", "IN", "BR"].iter().all(|code| words(&all["countries"], "code").contains(code)));
}

#[test]
fn an_unknown_code_is_refused_with_the_nearest() {
    let server = Server::start();
    let request = german_shop().request(json!({"fit": {"holidays": "DE-BX"}}));
    let problem = server.send("/v1/forecast", request.to_string()).problem("invalid_value");
    assert_eq!(problem["field"], "fit.holidays");
    assert!(problem["hint"].as_str().unwrap().contains("DE-B"), "{problem}");
    assert_eq!(server.get("/v1/holidays?country=XQ").problem("invalid_value")["field"], "country");
}

#[test]
fn a_year_outside_the_table_draws_a_warning() {
    let server = Server::start();
    assert!(has_warning(&server.get("/v1/holidays?country=US&year=2101").ok(), "holidays_unknown"));
    let late = Dated::days(date(2099, 1, 1), date(2100, 12, 20), 1, 2, |day| {
        Some(shop(day, (day.month(), day.day()) == (12, 25)))
    });
    let warns = |horizon: usize| {
        let reply = server.forecast(&late.request(json!({"horizon": horizon, "fit": {"holidays": "US"}})));
        has_warning(&reply, "holidays_unknown")
    };
    assert!(warns(30));
    assert!(!warns(2));
}

#[test]
fn two_years_give_a_countrys_holidays_their_effect() {
    let server = Server::start();
    for fit in [json!({"holidays": "DE"}), json!({"holidays": "DE", "order": [0, 0, 0], "seasonal_order": [0, 1, 1]})] {
        let reply = server.forecast(&german_shop().request(json!({"horizon": 70, "fit": fit})));
        for day in ["2024-03-29", "2024-04-01", "2024-05-01", "2024-05-09", "2024-05-20"] {
            assert_near(&reply, day, 50.0, 4.0);
        }
        assert_near(&reply, "2024-04-10", 100.0, 2.0);
        let described = words(effects(&reply), "description");
        let friday = described.iter().find_map(|text| text.strip_prefix("Good Friday: -")).unwrap();
        assert!((46.0..54.0).contains(&friday.trim_end_matches('%').parse::<f64>().unwrap()), "{friday}");
    }
}

#[test]
fn the_only_holiday_that_matters_is_not_shrunk_away() {
    let new_years = [date(2021, 2, 12), date(2022, 2, 1), date(2023, 1, 22), date(2024, 2, 10)];
    let is_new_year = |day: Date| new_years.contains(&day) || new_years.contains(&(day - 1.day()));
    let series = Dated::days(date(2021, 1, 1), date(2025, 1, 20), 1, 8, |day| Some(shop(day, is_new_year(day))));
    let reply = Server::start().forecast(&series.request(json!({"horizon": 14, "fit": {"holidays": "SG"}})));
    assert_near(&reply, "2025-01-29", 50.0, 5.0);
    assert_near(&reply, "2025-01-31", 100.0, 3.0);
}

#[test]
fn dates_that_stand_out_are_found_with_no_country_unless_that_is_turned_off() {
    let server = Server::start();
    let series = Dated::days(date(2020, 1, 1), date(2024, 12, 10), 1, 3, |day| {
        let payday = if day == day.last_of_month() { 20.0 } else { 0.0 };
        Some(shop(day, (day.month(), day.day()) == (12, 25)) + payday)
    });
    let reply = server.forecast(&series.request(json!({"horizon": 25})));
    assert_near(&reply, "2024-12-25", 50.0, 4.0);
    assert_near(&reply, "2024-12-31", 120.0, 3.0);
    for fit in [json!({"holidays": "none"}), json!({"calendar": false}), json!({"order": [0, 1, 1]})] {
        let reply = server.forecast(&series.request(json!({"horizon": 25, "fit": fit})));
        assert!(effects(&reply).is_null(), "{fit}");
    }
}

#[test]
fn noise_seldom_gets_an_effect() {
    let server = Server::start();
    let mut with_effects = 0;
    for seed in 0..40 {
        let series = Dated::days(date(2021, 1, 1), date(2023, 12, 31), 1, seed, |day| Some(shop(day, false)));
        let reply = server.post("/v1/fit", &series.request(json!({"fit": {"holidays": "US"}})));
        with_effects += usize::from(!effects(&reply).is_null());
        assert_eq!(has_warning(&reply, "no_effect"), effects(&reply).is_null());
    }
    assert!(with_effects <= 4, "{with_effects}");
}

#[test]
fn the_users_own_events_keep_their_names() {
    let server = Server::start();
    let fairs = [date(2023, 2, 9), date(2023, 5, 23), date(2023, 8, 2), date(2023, 11, 17), date(2024, 1, 10)];
    let series = Dated::days(date(2023, 1, 1), date(2023, 12, 31), 1, 4, |day| {
        Some(shop(day, false) + if fairs.contains(&day) { 80.0 } else { 0.0 })
    });
    let dates = fairs.map(|day| day.to_string());
    let reply = server.forecast(&series.request(json!({"horizon": 14, "fit": {"holidays": {"Fair: <b>": dates}}})));
    assert_near(&reply, "2024-01-10", 180.0, 5.0);
    assert_eq!(effects(&reply)[0]["name"], "Fair: <b>");
    let unnamed = server.forecast(&series.request(json!({"horizon": 14, "fit": {"holidays": dates}})));
    assert_eq!(unnamed["forecast"], reply["forecast"]);

    let request = series.request(json!({"fit": {"holidays": ["2023-02-09", "2023-02-30"]}}));
    assert_eq!(server.send("/v1/forecast", request.to_string()).json()["field"], "fit.holidays[1]");
}

#[test]
fn holidays_need_timestamps() {
    let request = json!({"history": noise(1, 50), "fit": {"holidays": "US"}});
    assert_eq!(
        Server::start().send("/v1/forecast", request.to_string()).problem("missing_field")["field"],
        "timestamps"
    );
}

#[test]
fn a_cycle_of_28_days_goes_on() {
    let mean = |day: Date| shop(day, false) + if (day - date(2023, 1, 3)).get_days() % 28 == 0 { 40.0 } else { 0.0 };
    let series = Dated::days(date(2023, 1, 3), date(2023, 12, 31), 1, 5, |day| Some(mean(day)));
    let reply = Server::start().forecast(&series.request(json!({"horizon": 60})));
    for day in date(2024, 1, 1).series(1.day()).take(60) {
        assert_near(&reply, &day.to_string(), mean(day), 3.0);
    }
}

#[test]
fn weeks_count_their_holidays() {
    let days_off = |monday: Date| monday.series(1.day()).take(7).filter(|&day| is_a_german_holiday(day)).count() as f64;
    let series = Dated::days(date(2019, 1, 7), date(2024, 3, 4), 7, 6, |monday| Some(300.0 - 30.0 * days_off(monday)));
    let reply = Server::start().forecast(&series.request(json!({"horizon": 12, "fit": {"holidays": "DE"}})));
    for monday in date(2024, 3, 11).series(1.week()).take(12) {
        assert_near(&reply, &monday.to_string(), 300.0 - 30.0 * days_off(monday), 5.0);
    }
}

#[test]
fn months_count_their_working_days() {
    let mean = |first: Date| {
        let days = first.series(1.day()).take(first.days_in_month() as usize);
        15.0 * days.filter(|&day| weekday(day) < 5).count() as f64
    };
    let series = Dated::months(date(2016, 1, 1), 96, 7, mean);
    let reply = Server::start().forecast(&series.request(json!({"horizon": 12})));
    for month in date(2024, 1, 1).series(1.month()).take(12) {
        assert_near(&reply, &month.to_string(), mean(month), 3.0);
    }
}

#[test]
fn a_written_model_adds_its_effects_on_the_right_days() {
    let calendar = json!({"holidays": "US", "events": {"sale": ["2024-11-26"]}, "effects": [
        {"kind": "holiday", "name": "Thanksgiving Day", "size": -7},
        {"kind": "holiday", "name": "Thanksgiving Day", "days_after": 1, "size": 3},
        {"kind": "event", "name": "sale", "size": 5},
        {"kind": "rule", "name": "last day of the month", "size": 1},
    ]});
    let model = json!({"mean": 10, "sigma2": 1, "calendar": calendar});
    let request = json!({"model": model, "history": [9, 11], "timestamps": ["2024-11-24", "2024-11-25"], "horizon": 6});
    let server = Server::start();
    assert_eq!(column(&server.forecast(&request)["forecast"], "value"), [15.0, 10.0, 3.0, 13.0, 11.0, 10.0]);

    for (pointer, wrong, field) in [
        ("/effects/0/name", json!("Thanksgivin"), "effects[0].name"),
        ("/effects/1/days_after", json!(400), "effects[1].days_after"),
        ("/effects/2/name", json!("fair"), "effects[2].name"),
        ("/effects/3/name", json!("31 February"), "effects[3].name"),
        ("/holidays", json!("UU"), "holidays"),
    ] {
        let mut request = request.clone();
        *request["model"]["calendar"].pointer_mut(pointer).unwrap() = wrong;
        let problem = server.send("/v1/forecast", request.to_string()).problem("invalid_value");
        assert_eq!(problem["field"], format!("model.calendar.{field}"));
    }
}
