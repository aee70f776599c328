//! Correlograms, the search's suggestion, and the method of moments.

use serde_json::{Value, json};

use crate::support::*;

/// The airline series as Box and Jenkins look at it.
fn differenced_logs() -> Value {
    json!({"history": airline()["history"], "transform": "log", "d": 1, "seasonal_d": 1, "period": 12})
}

#[test]
fn correlations_agree_with_r() {
    let reply = Server::start().post("/v1/identify", &differenced_logs());
    // acf and pacf of diff(diff(log(AirPassengers)), 12)
    assert_close(&numbers(&reply["acf"])[..4], &[1.0, -0.341123798298, 0.105046749624, -0.202138664158], 1e-10);
    assert_close(&numbers(&reply["pacf"])[..3], &[-0.341123798298, -0.012809250258, -0.192662435167], 1e-10);
    assert_eq!((numbers(&reply["pacf"]).len(), &reply["observations"]), (24, &json!(131)));
    assert_close(&[number(&reply["white_noise_limit"])], &[1.959963985 / 131_f64.sqrt()], 1e-9);
}

#[test]
fn with_gaps_they_agree_with_rs_na_pass() {
    let mut history = airline()["history"].clone();
    for index in [4, 5, 49, 99] {
        history[index] = Value::Null;
    }
    let reply = Server::start().post("/v1/identify", &json!({"history": history, "d": 1, "lags": 3}));
    assert_close(&numbers(&reply["acf"]), &[1.0, 0.31592624707, -0.10273269942, -0.25992583959], 1e-10);
    assert_close(&numbers(&reply["pacf"]), &[0.31592624707, -0.22499911860, -0.17444525244], 1e-9);
}

#[test]
fn the_extended_acf_agrees_with_iterated_regressions() {
    // From the definition, in numpy: each AR(p) is regressed anew on the lagged residuals of the earlier iterations.
    let eacf = &Server::start().post("/v1/identify", &differenced_logs())["eacf"];
    for (p, q, expected) in [
        (0, 11, -0.3866128596),
        (1, 0, -0.0423971512),
        (1, 1, -0.1586732943),
        (2, 3, 0.0813813732),
        (3, 11, -0.3512594988),
        (7, 0, -0.344013565),
        (7, 13, -0.1195897812),
    ] {
        assert_close(&[number(&eacf["values"][p][q])], &[expected], 1e-7);
    }
    let table = "xoxooooooooxoo ooxoooooxooxoo oxxoooooxooxoo xxoxoooooooxoo \
                 xxxxoooooooxoo xoxooooooooxoo xxoooooooooxoo xxoooooooooxoo";
    assert_eq!(eacf["table"], json!(table.split(' ').collect::<Vec<_>>()));
}

#[test]
fn the_triangles_corner_is_at_the_true_orders() {
    let server = Server::start();
    let models: [(&[f64], &[f64]); 3] = [(&[0.7], &[0.5]), (&[], &[-1.0, 0.6]), (&[1.2, -0.6], &[])];
    for (ar, ma) in models {
        for gap_every in [usize::MAX, 97] {
            let is_found = |&seed: &u64| {
                let values = arma(ar, ma, &noise(seed, 1000)).into_iter().enumerate();
                let history: Vec<Option<f64>> = values.map(|(t, x)| ((t + 1) % gap_every > 0).then_some(x)).collect();
                let reply = server.post("/v1/identify", &json!({"history": history, "period": 1}));
                reply["eacf"]["corner"] == json!([ar.len(), ma.len()])
            };
            // The entries are estimates, so even a long series misses now and then.
            let found = (0..100).filter(is_found).count();
            assert!(found >= 80, "{ar:?} {ma:?}: {found} of 100");
        }
    }
}

#[test]
fn the_suggestion_is_the_searchs_own() {
    let server = Server::start();
    let table = include_str!("../../examples/airline.csv");
    let reply = server.send("/v1/identify?transform=auto&d=1&seasonal_d=1&lags=30", table).ok();
    let suggested = &reply["suggested"];
    assert_eq!([&suggested["period"], &suggested["seasonal_d"], &suggested["d"]], [&json!(12.0), &json!(1), &json!(1)]);
    assert_eq!(suggested["transform"], server.send("/v1/fit", table).ok()["model"]["transform"]);
    assert_eq!(reply["transform"], suggested["transform"]);
    // statsmodels: kpss(w, nlags=2), where w is the seasonal difference of the logs, and then its difference.
    assert_close(&numbers(&suggested["kpss"]), &[0.5366879474447167, 0.05856850049484107], 1e-9);

    let plain = &server.post("/v1/identify", &json!({"history": noise(3, 200)}))["suggested"];
    assert_eq!([&plain["period"], &plain["transform"], &plain["d"]], [&json!(1.0), &json!("none"), &json!(0)]);
}

#[test]
fn the_chart_has_a_bar_for_each_lag() {
    let answer =
        Server::start().send("/v1/identify?format=svg", with(&differenced_logs(), json!({"lags": 17})).to_string());
    assert_eq!(answer.header("content-type"), "image/svg+xml");
    assert_eq!(answer.text().matches(r#"stroke-width="6.0""#).count(), 2 * 17);
    assert!(answer.text().contains("(1 - B)(1 - B^12) log y"));
}

#[test]
fn what_the_sample_does_not_define_is_null_and_faults_name_their_field() {
    let server = Server::start();
    let line = server.post("/v1/identify", &json!({"history": Vec::from_iter(1..30), "d": 1, "lags": 2}));
    assert_eq!([&line["acf"], &line["eacf"]], [&json!([null, null, null]), &Value::Null]);
    assert!(has_warning(&line, "perfect_fit"));
    let sparse = server.post("/v1/identify", &json!({"history": [1, null, 3, null, 2, null, 5], "lags": 2}));
    assert!(sparse["acf"][1].is_null() && sparse["acf"][2].is_number() && sparse["pacf"] == json!([null, null]));
    for (options, code, field) in [
        (json!({"lags": 5}), "invalid_value", "lags"),
        (json!({"seasonal_d": 1}), "missing_field", "period"),
        (json!({"d": 4}), "history_too_short", "history"),
        (json!({"transform": "log"}), "outside_transform_domain", "history[1]"),
    ] {
        let request = with(&json!({"history": [3, 0, 4, 1, 5]}), options);
        assert_eq!(server.send("/v1/identify", request.to_string()).problem(code)["field"], field);
    }
}

fn by_moments(server: &Server, order: [usize; 3]) -> Value {
    let fit =
        json!({"order": order, "seasonal_order": [0, 1, 0], "period": 12, "transform": "log", "method": "moments"});
    server.post("/v1/fit", &json!({"history": airline()["history"], "fit": with(&fit, json!({"constant": true}))}))
}

#[test]
fn moments_are_the_textbooks_formulas() {
    let server = Server::start();
    let (r1, r2, c0, n) = (-0.341123798298_f64, 0.105046749624, 0.002086019633826573, 131.0);
    // statsmodels: yule_walker(w, 2, method="mle")
    let ar = by_moments(&server, [2, 1, 0]);
    assert_close(&numbers(&ar["model"]["ar"]), &[-0.34549334, -0.01280925], 1e-7);
    assert_close(&[number(&ar["model"]["sigma2"])], &[0.04292990321170352_f64.powi(2)], 1e-9);
    let se = ((1.0 - 0.01280925_f64.powi(2)) / n).sqrt();
    assert_close(&column(&ar["estimation"]["coefficients"], "se")[..2], &[se, se], 1e-4);
    assert_eq!(ar["estimation"]["method"], "moments");

    let ma = by_moments(&server, [0, 1, 1]);
    let theta = (1.0 - (1.0 - 4.0 * r1 * r1).sqrt()) / (2.0 * r1);
    assert_close(&numbers(&ma["model"]["ma"]), &[theta], 1e-9);
    assert_close(&[number(&ma["model"]["sigma2"])], &[c0 / (1.0 + theta * theta)], 1e-9);
    // The moment estimate's own variance, which is above the (1 − θ²)/n of maximum likelihood.
    let t2 = theta * theta;
    let variance = (1.0 + t2 + 4.0 * t2.powi(2) + t2.powi(3) + t2.powi(4)) / (1.0 - t2).powi(2) / n;
    assert_close(&column(&ma["estimation"]["coefficients"], "se")[..1], &[variance.sqrt()], 1e-4);

    let mixed = by_moments(&server, [1, 1, 1]);
    let acf = numbers(
        &server.post(
            "/v1/analyze",
            &json!({"model": {"ar": mixed["model"]["ar"], "ma": mixed["model"]["ma"], "ma_sign": "plus"}}),
        )["acf"],
    );
    assert_close(&acf[1..3], &[r1, r2], 1e-9);
}

#[test]
fn moments_are_refused_where_they_do_not_exist() {
    let server = Server::start();
    for (fit, code) in [
        (json!({"order": [0, 0, 1]}), "estimation_failed"),
        (json!({"order": [0, 0, 2]}), "invalid_value"),
        (json!({}), "missing_field"),
    ] {
        let request = json!({"history": airline()["history"], "fit": with(&fit, json!({"method": "moments"}))});
        server.send("/v1/fit", request.to_string()).problem(code);
    }
}

#[test]
fn a_constant_is_estimated_after_any_differencing() {
    let server = Server::start();
    let fit = json!({"order": [1, 2, 0], "transform": "log", "constant": true});
    let reply = server.post("/v1/fit", &json!({"history": airline()["history"], "fit": fit, "start": 1e14}));
    // R: arima(diff(log(AirPassengers), differences = 2), c(1, 0, 0)), and θ₀ = intercept·(1 − ar1).
    assert_close(&[number(&reply["model"]["constant"])], &[-0.00018245986698 * 1.29942923935294], 1e-3);
    assert_close(&[number(&reply["estimation"]["loglik"])], &[89.868946948], 1e-8);
    let constant = &reply["estimation"]["coefficients"][1];
    assert_eq!([&constant["name"], &constant["value"]], [&json!("constant"), &reply["model"]["constant"]]);
    assert_close(&[number(&constant["se"])], &[1.29942923935294 * 6.9066508192e-05_f64.sqrt()], 1e-3);

    // With at most one difference it is the mean or the drift in another form.
    for (other, order, seasonal_order) in
        [("mean", [1, 0, 1], [0; 3]), ("drift", [1, 1, 0], [0; 3]), ("drift", [1, 0, 0], [1, 1, 0])]
    {
        let forecast = |term: &str| {
            let fit = json!({"order": order, "seasonal_order": seasonal_order, "period": 12, term: true});
            server.forecast(&json!({"history": airline()["history"], "fit": fit, "intervals": "parameter"}))["forecast"]
                .clone()
        };
        for key in ["value", "se"] {
            assert_close(&column(&forecast("constant"), key), &column(&forecast(other), key), 1e-4);
        }
    }
}

#[test]
fn a_search_keeps_a_constant_that_was_asked_for_and_no_other() {
    let server = Server::start();
    let history: Vec<f64> = arma(&[1.0], &[], &noise(2, 150).iter().map(|shock| shock + 0.5).collect::<Vec<_>>());
    let model = |constant: bool| {
        server.post("/v1/fit", &json!({"history": history, "fit": {"constant": constant}}))["model"].clone()
    };
    assert!(model(true)["constant"].is_number() && model(true)["drift"].is_null());
    assert!(["constant", "drift", "mean"].iter().all(|term| model(false)[term].is_null()));
    let squares =
        server.forecast(&json!({"history": [1, 4, 9, 16, 25, 36, 49, 64], "fit": {"constant": true}, "horizon": 1}));
    assert_close(
        &[number(&squares["model"]["constant"]), number(&squares["forecast"][0]["value"])],
        &[2.0, 81.0],
        1e-9,
    );
    let both = json!({"history": history, "fit": {"constant": true, "drift": true}});
    server.send("/v1/fit", both.to_string()).problem("conflicting_fields");
}
