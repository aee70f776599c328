//! The library as another program uses it. These tests also run without the `server` feature.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::time::Instant;

use arimad::{Budget, Error, History, Model, Point, Prediction, Terms};

fn random_walk() -> Model {
    let mut terms = Terms::default();
    terms.d = 1;
    Model::new(terms).unwrap()
}

fn means(prediction: &Prediction) -> Vec<f64> {
    prediction.forecast().leads().iter().map(|lead| lead.value(Point::Mean).unwrap()).collect()
}

#[test]
fn a_known_model_forecasts_across_a_gap() {
    let history = History::new([Some(3.0), Some(5.0), None]);
    let prediction = history.forecast_with(&random_walk(), 2, &Budget::default()).unwrap();
    assert_eq!(means(&prediction), [5.0, 5.0]);
    // Two steps from the last value: 5 ± 1.96·√2.
    assert_eq!(prediction.to_string().lines().nth(2).unwrap(), "1             5      2.228      7.772");
    assert_eq!(prediction.timestamp(1), None);
}

#[test]
fn a_search_takes_its_season_from_the_dates_and_estimates_regressors() {
    let wobble = |t: i32| f64::from(t * t).sin() / 10.0;
    let price = |t: i32| f64::from(t * t % 11);
    let sales = |t: i32| 50.0 + [8.0, -3.0, -9.0, 4.0][t as usize % 4] - 2.0 * price(t);
    let history = History::new((0..48).map(|t| sales(t) + wobble(t))).dated("2010-01-01", "P3M").unwrap();
    let prediction = history.with_regressor("price", (0..52).map(price)).forecast(4, &Budget::default()).unwrap();
    assert_eq!(prediction.model().terms().period, 4);
    assert_eq!(prediction.timestamp(4).unwrap(), "2022-10-01");
    for (t, mean) in (48..).zip(means(&prediction)) {
        assert!((mean - sales(t)).abs() < 0.3, "{prediction}");
    }
}

#[test]
fn a_transfer_function_is_fed_by_the_forecast_of_its_input() {
    let terms = Terms::default().with_transfer("x", 1, &[2.0], &[0.5]).with_input("x", random_walk().terms());
    let history = History::new([4.0, 4.0, 8.0]).with_regressor("x", [1.0, 3.0, 3.0]);
    let prediction = history.forecast_with(&Model::new(terms).unwrap(), 3, &Budget::default()).unwrap();
    assert_eq!(means(&prediction), [10.0, 11.0, 11.5]);
    // The first shock of x adds 2 to the second lead.
    assert_eq!(prediction.forecast().leads()[1].standard_error(), Some(5_f64.sqrt()));
    assert_eq!((prediction.effects()[0].name(), prediction.effects()[0].size()), ("x", 4.0));
}

#[test]
fn dates_follow_months_weekends_and_clock_changes() {
    for (first, frequency, third) in [
        ("2023-12-31", "P1M", "2024-02-29"),
        ("2024-01-04", "weekdays", "2024-01-08"),
        ("2024-01-01T23:00", "PT1H", "2024-01-02T01:00:00"),
        ("2024-01-01T08:00Z", "P1W", "2024-01-15T08:00:00Z"),
        ("2024-03-31T00:00[Europe/Berlin]", "PT1H", "2024-03-31T03:00:00+02:00"),
        ("2024-03-29T09:00[Europe/Berlin]", "P1D", "2024-03-31T09:00:00+02:00"),
    ] {
        let history = History::new([1.0, 2.0]).dated(first, frequency).unwrap();
        let prediction = history.forecast_with(&random_walk(), 1, &Budget::default()).unwrap();
        assert_eq!(prediction.timestamp(1).unwrap(), third);
    }
}

#[test]
fn faults_say_what_is_wrong_and_how_to_cure_it() {
    let budget = Budget::default();
    let three = || History::new([1.0, 2.0, 4.0]);
    for (error, words) in [
        (three().dated("31/01/2024", "P1D").unwrap_err(), "Write it as 2024-01-31"),
        (three().dated("2024-01-31", "monthly").unwrap_err(), "P1M"),
        (three().dated("2024-01-07", "weekdays").unwrap_err(), "no step of weekdays"),
        (three().forecast(0, &budget).unwrap_err(), "`horizon` is 0"),
        (three().with_regressor("x", [1.0; 6]).forecast(2, &budget).unwrap_err(), "5 are needed"),
        (History::new([1.0, f64::NAN]).forecast(1, &budget).unwrap_err(), "`history[1]` is NaN"),
    ] {
        assert!(error.to_string().contains(words), "{error}");
    }
    assert_eq!(three().forecast(1, &Budget::until(Instant::now())).unwrap_err(), Error::OutOfTime);
}
