//! Spikes, shifts and the edges of a series; and updates that notice.

use serde_json::{Value, json};

use crate::support::*;

/// 50 and noise of size 1, plus `effect` at each t.
fn level_with(seed: u64, length: usize, effect: impl Fn(usize) -> f64) -> Vec<f64> {
    noise(seed, length).iter().zip(1..).map(|(error, t)| 50.0 + error + effect(t)).collect()
}

fn untransformed(history: &[f64]) -> Value {
    json!({"history": history, "horizon": 4, "fit": {"transform": "none", "period": 1}})
}

#[test]
fn each_kind_is_found_at_its_time_with_its_size() {
    let server = Server::start();
    let history = level_with(1, 200, |t| {
        let fading = if t >= 140 { 30.0 * 0.7_f64.powi(t as i32 - 140) } else { 0.0 };
        25.0 * f64::from(t == 40) - 12.0 * f64::from(t >= 90) + fading
    });
    let reply = server.forecast(&untransformed(&history));
    let outliers = &reply["model"]["outliers"];
    assert_eq!(words(outliers, "kind"), ["spike", "shift", "fading"]);
    assert_eq!(column(outliers, "t"), [40.0, 90.0, 140.0]);
    assert_close(&column(outliers, "size"), &[25.0, -12.0, 30.0], 0.1);
    assert_close(&column(&reply["forecast"], "value"), &[38.0; 4], 0.02);
    assert!(has_warning(&reply, "unusual_value"));
    let chart = server.send("/v1/forecast?format=svg", untransformed(&history).to_string());
    assert!(chart.text().contains("shift at t = 90"), "{}", chart.text());
}

#[test]
fn nothing_is_mended_unasked_under_an_order_or_when_it_is_turned_off() {
    let server = Server::start();
    let history = level_with(2, 80, |t| 40.0 * f64::from(t == 30));
    let outliers = |fit: Value| server.forecast(&json!({"history": history, "fit": fit}))["model"]["outliers"].clone();
    assert!(outliers(json!({"order": [1, 0, 0]})).is_null());
    assert!(outliers(json!({"outliers": false})).is_null());
    assert_eq!(column(&outliers(json!({"order": [1, 0, 0], "outliers": true})), "t"), [30.0]);
}

#[test]
fn an_entry_holds_only_for_its_own_value() {
    let server = Server::start();
    let forecast = |kind: &str, history: &[f64]| {
        let model = json!({"ar": [0.5], "sigma2": 1, "outliers": [{"t": 3, "kind": kind, "size": 8, "value": 10}]});
        column(&server.forecast(&json!({"model": model, "history": history, "horizon": 2}))["forecast"], "value")
    };
    assert_close(&forecast("spike", &[1.0, 1.0, 10.0]), &[1.0, 0.5], 1e-12);
    assert_close(&forecast("spike", &[1.0, 1.0, 9.0]), &[4.5, 2.25], 1e-12);
    assert_close(&forecast("shift", &[1.0, 1.0, 10.0]), &[5.0, 2.5], 1e-12);
    assert_close(&forecast("fading", &[1.0, 1.0, 10.0]), &[1.0 + 5.6, 0.5 + 3.92], 1e-12);
    assert_close(&forecast("partial", &[1.0, 4.0, 10.0]), &[1.0, 0.5], 1e-12);
}

#[test]
fn the_past_decides_whether_a_last_surprise_lasts_and_the_band_allows_for_both() {
    let server = Server::start();
    let events = [30, 70, 110, 150];
    let spikes = level_with(3, 150, |t| 20.0 * f64::from(events.contains(&t)));
    let steps = level_with(3, 150, |t| 20.0 * events.iter().filter(|&&event| t >= event).count() as f64);
    for (history, assumed, other) in [(spikes, 50.0, 70.0), (steps, 130.0, 110.0)] {
        let first = &server.forecast(&untransformed(&history))["forecast"][0];
        assert!((number(&first["value"]) - assumed).abs() < 3.0, "{first}");
        assert!((number(&first["lower_95"])..number(&first["upper_95"])).contains(&other), "{first}");
    }
}

#[test]
fn what_comes_every_season_is_no_outlier() {
    let server = Server::start();
    let sizes = noise(4, 400);
    let history = level_with(5, 24 * 14, |t| if t % 24 == 3 { 200.0 + 30.0 * sizes[t] } else { 0.0 });
    let reply = server.forecast(&json!({"history": history, "horizon": 3, "fit": {"period": 24}}));
    assert!(reply["model"]["outliers"].is_null(), "{}", reply["model"]);
    assert_close(&column(&reply["forecast"], "value"), &[50.0, 50.0, 250.0], 0.15);
}

#[test]
fn zeros_before_a_launch_or_after_an_end_are_a_break() {
    let server = Server::start();
    let alive = level_with(6, 60, |_| 0.0);
    for (history, t, level) in [([vec![0.0; 30], alive.clone()], 31.0, 50.0), ([alive, vec![0.0; 30]], 61.0, 0.0)] {
        let reply = server.forecast(&json!({"history": history.concat(), "horizon": 1}));
        assert_eq!(words(&reply["model"]["outliers"], "kind"), ["break"]);
        assert_eq!(column(&reply["model"]["outliers"], "t"), [t]);
        assert!((number(&reply["forecast"][0]["value"]) - level).abs() < 1.0);
    }
}

#[test]
fn updates_warn_of_one_surprise_and_of_a_stale_model_across_requests() {
    let server = Server::start();
    let warnings_for = |values: &[f64]| {
        let first = json!({"model": {"mean": 0, "sigma2": 1}, "history": [0], "include": ["state"]});
        let mut reply = server.forecast(&first);
        for value in values {
            reply = server.post("/v1/update", &json!({"state": reply["state"], "observations": [value]}));
        }
        words(&reply["warnings"], "code").join(" ")
    };
    assert_eq!(warnings_for(&[0.3, 50.0]), "unusual_value");
    assert_eq!(warnings_for(&[2.0; 6]), "model_outdated");
    assert_eq!(warnings_for(&[3.0, -3.0, 3.0]), "model_outdated");
    assert_eq!(warnings_for(&noise(7, 100)), "");
    assert_eq!(warnings_for(&[[2.0; 6], [0.0; 6]].concat()), "");
}

#[test]
fn a_lone_spike_does_not_come_back_with_its_weekday_or_its_hour() {
    let server = Server::start();
    let cycle = |t: usize| 20.0 * (std::f64::consts::TAU * t as f64 / 96.0).sin();
    // The first and the last day are partial, so their weekday has only two values at each time.
    for (days, spike) in [(5, 200), (9, 500), (14, 30), (14, 1320)] {
        let history = level_with(3, 96 * days + 1, |t| cycle(t) + 60.0 * f64::from(t == spike));
        let timestamps: Vec<usize> = (0..history.len()).map(|step| 1_700_049_600 + 900 * step).collect();
        let reply = server.forecast(&json!({"history": history, "timestamps": timestamps, "horizon": 7 * 96}));
        let truth: Vec<f64> = (1..=7 * 96).map(|lead| 50.0 + cycle(history.len() + lead)).collect();
        assert_close(&column(&reply["forecast"], "value"), &truth, 0.03);
        assert_eq!(column(&reply["model"]["outliers"], "t"), [spike as f64]);
    }
}

#[test]
fn a_sawtooth_is_not_forecast_to_climb_for_ever() {
    let tooth = |t: usize| 3.0 * (t % 53) as f64;
    let history = level_with(4, 1000, tooth);
    let reply = Server::start().forecast(&with(&untransformed(&history), json!({"horizon": 200})));
    let [lower, value, upper] = ["lower_95", "value", "upper_95"].map(|key| column(&reply["forecast"], key));
    assert!(value.iter().all(|value| (50.0..210.0).contains(value)), "{value:?}");
    let covered = (0..200).filter(|&lead| (lower[lead]..upper[lead]).contains(&(50.0 + tooth(1001 + lead)))).count();
    assert!(covered >= 180, "{covered}");
}

#[test]
fn a_posted_models_slope_changes_fading_rate_blocks_and_restarts_follow_their_formulas() {
    let server = Server::start();
    let forecast = |terms: Value, history: &[f64]| {
        let model = with(&json!({"sigma2": 1}), terms);
        let body =
            json!({"model": model, "history": history, "horizon": 3, "timestamps": ["2024-01-28", "2024-01-29"]});
        column(&server.forecast(&body)["forecast"], "value")
    };
    let fading = json!({"fading_rate": 0.5, "outliers": [{"t": 2, "kind": "fading", "size": 8, "value": 8}]});
    assert_close(&forecast(fading, &[0.0, 8.0]), &[4.0, 2.0, 1.0], 1e-12);
    // With the earlier slope taken out, the last change is 0.
    let slowed = json!({"d": 2, "slope_changes": [{"t": 2, "size": -5}]});
    assert_close(&forecast(slowed, &[0.0, 5.0]), &[5.0; 3], 1e-12);
    let block = json!({"kind": "rule", "name": "last day of the month", "days_after": -1, "days": 2, "size": 3});
    assert_close(&forecast(json!({"calendar": {"effects": [block]}}), &[0.0; 2]), &[3.0, 3.0, 0.0], 1e-12);
    let restart = forecast(json!({"calendar": {"restart": {"months": 1, "size": 10}}}), &[0.0; 2]);
    assert_close(&[restart[1] - restart[0], restart[2] - restart[1]], &[10.0, -300.0], 1e-12);
}

#[test]
fn those_fields_are_refused_outside_their_ranges() {
    let server = Server::start();
    let block = |days: i64| json!({"effects": [{"kind": "rule", "name": "25 December", "days": days, "size": 1}]});
    for (terms, field) in [
        (json!({"fading_rate": 1}), "model.fading_rate"),
        (json!({"slope_changes": [{"t": 2}]}), "model.slope_changes[0].size"),
        (json!({"calendar": {"restart": {"months": 2, "size": 1}}}), "model.calendar.restart.months"),
        (
            json!({"calendar": {"restart": {"months": 3, "first_month": 13, "size": 1}}}),
            "model.calendar.restart.first_month",
        ),
        (json!({"calendar": block(0)}), "model.calendar.effects[0].days"),
        (json!({"calendar": block(367)}), "model.calendar.effects[0].days"),
    ] {
        let model = with(&json!({"sigma2": 1}), terms);
        let body = json!({"model": model, "history": [1, 2], "timestamps": ["2024-01-28", "2024-01-29"]});
        assert_eq!(server.send("/v1/forecast", body.to_string()).json()["field"], field);
    }
}
