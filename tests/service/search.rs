//! The automatic choice, on ordinary and on awkward series.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use crate::support::*;

/// `signal`(t) for t = 0, 1, …, with noise of standard deviation `spread`.
fn series(count: usize, spread: f64, signal: impl Fn(f64) -> f64) -> Vec<f64> {
    noise(7, count).iter().enumerate().map(|(t, error)| signal(t as f64) + spread * error).collect()
}

/// Forecasts `signal` from `count` noisy values, and checks that the forecast stays `within` so much of it.
#[track_caller]
fn follows(fit: Value, count: usize, horizon: usize, within: f64, signal: impl Fn(f64) -> f64) -> Value {
    let reply =
        Server::start().forecast(&json!({"history": series(count, 0.5, &signal), "fit": fit, "horizon": horizon}));
    for (lead, value) in column(&reply["forecast"], "value").into_iter().enumerate() {
        assert!((value - signal((count + lead) as f64)).abs() < within, "lead {lead}: {value}, {}", reply["equation"]);
    }
    reply
}

#[test]
fn the_chosen_model_can_be_posted_back() {
    let (server, history) = (Server::start(), &airline()["history"]);
    let chosen = server.forecast(&json!({"history": history, "intervals": "model"}));
    assert_eq!(chosen["model"]["period"], 12);
    assert_eq!(server.forecast(&json!({"history": history, "model": chosen["model"]}))["forecast"], chosen["forecast"]);
}

#[test]
fn nothing_is_chosen_from_the_horizon_or_the_units() {
    let server = Server::start();
    let ask = |unit: f64, horizon: usize| {
        let history: Vec<f64> = numbers(&airline()["history"]).iter().map(|value| value * unit).collect();
        let reply = server.forecast(&json!({"history": history, "horizon": horizon, "fit": {"whole_numbers": false}}));
        (
            reply["estimation"]["order"].clone(),
            ["value", "upper_95"].map(|key| number(&reply["forecast"][0][key]) / unit),
        )
    };
    let plain = ask(1.0, 1);
    assert_eq!(ask(1.0, 60), plain);
    for (order, first) in [ask(1e-9, 1), ask(1e12, 1)] {
        assert_eq!(order, plain.0);
        assert_close(&first, &plain.1, 1e-5);
    }
}

#[test]
fn a_long_stationary_series_gets_its_own_orders() {
    let history = arma(&[1.2, -0.6], &[], &noise(4, 2000));
    let reply = Server::start().post("/v1/fit", &json!({"history": history, "fit": {"criterion": "bic", "period": 1}}));
    assert_eq!(reply["estimation"]["order"], json!([2, 0, 0]));
    assert_close(&numbers(&reply["model"]["ar"]), &[1.2, -0.6], 0.05);
}

/// The inverse roots of 1 + `sign`·(c₁x + c₂x²), where they are real.
fn real_inverse_roots(factor: &Value, sign: f64) -> Vec<f64> {
    match factor.as_array().map_or(Vec::new(), |_| numbers(factor))[..] {
        [c1] => vec![-sign * c1],
        [c1, c2] => [-1.0, 1.0].map(|side| (-sign * c1 + side * (c1 * c1 - 4.0 * sign * c2).sqrt()) / 2.0).to_vec(),
        _ => Vec::new(),
    }
}

#[test]
fn no_factors_cancel_in_a_fixed_line_or_season() {
    let server = Server::start();
    let mut reduced = 0;
    for seed in 0..60 {
        let (slope, swing) = [(0.0, 0.0), (0.3, 0.0), (0.3, 5.0)][seed as usize % 3];
        let signal = |t: usize| 100.0 + slope * t as f64 + swing * ((t % 4) as f64 - 1.5).abs();
        let history: Vec<f64> = noise(seed, 48).iter().enumerate().map(|(t, error)| signal(t) + error).collect();
        let reply = server.forecast(&json!({"history": history, "horizon": 4, "fit": {"period": 4}}));
        let (model, estimation) = (&reply["model"], &reply["estimation"]);
        for (ar, ma, order) in [("ar", "ma", "order"), ("seasonal_ar", "seasonal_ma", "seasonal_order")] {
            let mut left_side = real_inverse_roots(&model[ar], -1.0);
            left_side.extend((estimation[order][1] != 0).then_some(1.0));
            for root in real_inverse_roots(&model[ma], 1.0) {
                assert!(!left_side.iter().any(|other| (other - root).abs() < 0.02), "{seed}: {}", reply["equation"]);
            }
        }
        for (lead, value) in column(&reply["forecast"], "value").into_iter().enumerate() {
            assert!((value - signal(48 + lead)).abs() < 3.0, "{seed}: {value}, {}", reply["equation"]);
        }
        let candidates = estimation["candidates"].as_array().unwrap();
        let chosen = candidates.iter().find(|candidate| candidate["chosen"] == true).unwrap();
        assert_eq!(chosen["order"], estimation["order"]);
        reduced += usize::from(estimation["candidates"].to_string().contains("factors cancel"));
    }
    assert!(reduced >= 10, "{reduced}");
}

#[test]
fn periods_are_detected_and_not_imagined() {
    for period in [4.0, 7.0, 9.0, 24.0] {
        let reply = follows(json!({}), 200, 10, 1.5, |t| 50.0 + 6.0 * ((t % period) * 2.0).sin());
        assert_eq!(number(&reply["model"]["period"]), period);
    }
    let server = Server::start();
    let has_period = |&seed: &u64| {
        !server.post("/v1/fit", &json!({"history": arma(&[0.5], &[], &noise(seed, 100))}))["model"]["period"].is_null()
    };
    assert!((0..60).filter(has_period).count() <= 3);
}

#[test]
fn long_and_fractional_periods_get_harmonics() {
    for period in [52.18, 365.25] {
        let signal = |t: f64| 80.0 + 8.0 * (TAU * t / period).sin() + 3.0 * (3.0 * TAU * t / period).cos();
        let reply = follows(json!({"period": period}), 3 * period as usize, 50, 1.0, signal);
        assert!(reply["model"]["harmonics"].is_array());
    }
}

#[test]
fn hourly_data_gets_its_week_as_well_as_its_day() {
    follows(json!({"period": 24}), 840, 168, 1.5, |t| {
        60.0 + 9.0 * (t % 24.0 - 12.0).abs().sqrt() + 5.0 * (TAU * t / 168.0).sin()
    });
}

#[test]
fn what_the_request_fixes_is_kept() {
    let (server, history) = (Server::start(), &airline()["history"]);
    let fit =
        |fit: Value| server.post("/v1/fit", &json!({"history": history, "fit": with(&fit, json!({"period": 12}))}));
    assert_eq!(fit(json!({"seasonal_order": [1, 1, 0]}))["estimation"]["seasonal_order"], json!([1, 1, 0]));
    assert!(fit(json!({"drift": false}))["model"]["drift"].is_null());
    assert!(fit(json!({"drift": true}))["model"]["drift"].is_number());
    assert!(fit(json!({"mean": true}))["model"]["mean"].is_number());
    assert!(fit(json!({"transform": "none"}))["model"]["transform"].is_null());
    assert_eq!(fit(json!({"method": "css"}))["estimation"]["method"], "css");
    assert!(numbers(&fit(json!({"season_effects": true}))["model"]["season_effects"]).iter().sum::<f64>().abs() < 1e-9);
    assert!(has_warning(&fit(json!({"time_limit_ms": 0})), "time_limit"));
}

#[test]
fn series_without_noise_are_continued_exactly() {
    let server = Server::start();
    let signals: [fn(f64) -> f64; 6] =
        [|_| 0.0, |_| 7.3, |t| 1e9 + 0.5 * t, |t| (t % 5.0).powi(2), |t| t % 5.0 + 0.1 * t, |t| 3.0 * 1.1_f64.powf(t)];
    for signal in signals {
        let reply = server.forecast(&json!({"history": series(40, 0.0, signal), "horizon": 3}));
        assert_close(&column(&reply["forecast"], "value"), &[40.0, 41.0, 42.0].map(signal), 1e-12);
        assert!(has_warning(&reply, "perfect_fit") && reply["estimation"]["loglik"].is_null());
    }
}

#[test]
fn awkward_series_get_a_sensible_answer_and_a_reason() {
    let server = Server::start();
    let one_sale = series(60, 0.0, |t| f64::from(t == 20.0) * 30.0);
    let wild: Vec<f64> = noise(1, 11).iter().map(|z| (4.0 * z).exp()).collect();
    let far_apart = [vec![Some(5)], vec![None; 30_000], vec![Some(6)]].concat();
    let late = [vec![None; 5], series(40, 1.0, |_| 20.0).into_iter().map(Some).collect()].concat();
    for (history, fit, range, code) in [
        (json!([5, 6]), json!({}), 4.0..8.0, "short_history"),
        (json!([900, 0, 0, 0, 0]), json!({}), -1.0..900.0, "short_history"),
        (json!(series(14, 1.0, |_| 50.0)), json!({"period": 12}), 47.0..53.0, "short_history"),
        (json!(wild), json!({}), 0.0..wild.iter().copied().fold(0.0, f64::max), "short_history"),
        (json!(far_apart), json!({}), 5.0..7.0, "short_history"),
        (json!([5, null, 6]), json!({"method": "css"}), 5.0..7.0, "short_history"),
        (json!(one_sale), json!({"period": 12}), -1.0..3.0, "mostly_zeros"),
        (json!(late), json!({}), 18.0..22.0, "leading_gaps"),
        (json!(series(80, 1.0, |t| if t < 65.0 { 100.0 } else { 160.0 })), json!({}), 155.0..168.0, "unusual_value"),
        (json!(series(15, 1.0, |_| 0.0)), json!({"order": [3, 0, 3]}), -5.0..5.0, "too_many_parameters"),
        (json!(series(80, 0.1, |t| t)), json!({"order": [1, 0, 0]}), 75.0..85.0, "near_unit_root"),
        (json!(series(80, 1.0, |_| 9.0)), json!({"order": [0, 0, 0]}), 8.0..10.0, "flat_forecast"),
        (json!(series(80, 0.1, f64::sin)), json!({"order": [0, 0, 0]}), -1.0..1.0, "residual_autocorrelation"),
    ] {
        let reply = server.forecast(&json!({"history": history, "fit": fit, "horizon": 4}));
        assert!(column(&reply["forecast"], "value").iter().all(|value| range.contains(value)), "{reply}");
        assert!(has_warning(&reply, code), "{code}: {}", reply["warnings"]);
    }
    let problem = server.send("/v1/forecast", r#"{"history":[5,null]}"#).problem("history_too_short");
    assert!(problem["detail"].as_str().unwrap().contains("least 2"));
}

#[test]
fn redundant_regressors_are_dropped_by_name() {
    let price = noise(9, 62);
    let history = series(60, 0.2, |t| 30.0 + 4.0 * price[t as usize]);
    let cents: Vec<f64> = price.iter().map(|price| 100.0 * price).collect();
    let regressors = json!({"a_price": price, "cents": cents, "open": vec![1; 62]});
    let reply = Server::start().forecast(&json!({"history": history, "regressors": regressors}));
    assert_close(&[number(&reply["model"]["regressors"]["a_price"])], &[4.0], 0.03);
    let messages = words(&reply["warnings"], "message").concat();
    assert!(messages.contains("\"cents\" was dropped") && messages.contains("\"open\" was dropped"), "{messages}");
}

#[test]
fn a_large_search_is_the_same_on_any_number_of_cores() {
    let request = json!({"history": arma(&[0.5, 0.0, 0.0, 0.3], &[0.4], &noise(6, 8000)), "fit": {"period": 4}});
    let on = |workers| Server::with(&["--workers", workers], std::process::Stdio::null()).forecast(&request);
    assert_eq!(on("1"), on("3"));
}

#[test]
fn the_airline_series_gets_the_airline_model() {
    let reply = Server::start().send("/v1/fit", include_str!("../../examples/airline.csv")).ok();
    assert_eq!(reply["model"]["transform"], "log");
    // R: arima(log(AirPassengers), c(0, 1, 1), c(0, 1, 1))
    assert_eq!([&reply["estimation"]["order"], &reply["estimation"]["seasonal_order"]], [&json!([0, 1, 1]); 2]);
    assert_close(&column(&reply["estimation"]["coefficients"], "value"), &[-0.4018, -0.5569], 1e-3);
    assert_eq!(reply["warnings"], json!([]));
}

#[test]
fn the_textbooks_processes_mostly_get_their_own_differencing() {
    let server = Server::start();
    let processes: [(&[f64], &[f64], u64); 5] =
        [(&[], &[], 0), (&[0.6], &[], 0), (&[0.7], &[0.4], 0), (&[1.0], &[], 1), (&[1.0], &[-0.5], 1)];
    for (ar, ma, d) in processes {
        let is_found = |&seed: &u64| {
            let request = json!({"history": arma(ar, ma, &noise(seed, 150)), "fit": {"period": 1}});
            server.post("/v1/fit", &request)["estimation"]["order"][1] == d
        };
        let found = (0..50).filter(is_found).count();
        assert!(found >= 40, "{ar:?} {ma:?}: {found} of 50");
    }
}

#[test]
fn a_yearly_shape_is_learnt_from_a_year_and_a_half_of_days() {
    let mean = |t: usize| 100.0 + 20.0 * (std::f64::consts::TAU * t as f64 / 365.25).sin().powi(3) + (t % 7) as f64;
    let history: Vec<f64> = noise(1, 550).iter().enumerate().map(|(t, error)| mean(t) + error).collect();
    let reply = Server::start().forecast(&json!({"history": history, "horizon": 120, "fit": {"period": 7}}));
    assert_close(&column(&reply["forecast"], "value"), &(550..670).map(mean).collect::<Vec<_>>(), 0.03);
}
