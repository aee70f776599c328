//! The library as another program uses it. These tests also run without the `server` feature.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::time::Instant;

use arimad::{Budget, Error, History, Model, Orders, Point, Prediction, Table, Terms, Transform};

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
        (three().with_regressor("x", [1.0; 6]).forecast(2, &budget).unwrap_err(), "needs 5 values"),
        (History::new([1.0, f64::NAN]).forecast(1, &budget).unwrap_err(), "`history[1]` is NaN"),
    ] {
        assert!(error.to_string().contains(words), "{error}");
    }
    assert_eq!(three().forecast(1, &Budget::until(Instant::now())).unwrap_err(), Error::OutOfTime);
}

fn passengers() -> Vec<f64> {
    let rows = include_str!("../examples/airline.csv").lines().skip(1);
    rows.map(|row| row.split_once(',').unwrap().1.parse().unwrap()).collect()
}

fn airline_orders() -> Orders {
    Orders::new(0, 1, 1).with_season(0, 1, 1, 12).with_transform(Transform::Log)
}

#[test]
fn given_orders_get_the_estimates_that_r_prints() {
    let prediction = History::new(passengers()).forecast_with_orders(&airline_orders(), 1, &Budget::default()).unwrap();
    // arima(log(AirPassengers), c(0, 1, 1), c(0, 1, 1))
    let printed = [("ma1", -0.4018, 0.0896), ("sma1", -0.5569, 0.0731)];
    assert_eq!(prediction.coefficients().len(), printed.len());
    for (coefficient, (name, value, standard_error)) in prediction.coefficients().iter().zip(printed) {
        assert_eq!(coefficient.name(), name);
        assert!((coefficient.value() - value).abs() < 1e-4);
        assert!((coefficient.standard_error().unwrap() - standard_error).abs() < 1e-4);
    }
    assert!((prediction.log_likelihood().unwrap() - 244.7).abs() < 0.01);
}

#[test]
fn orders_without_differences_have_a_mean_and_no_transform() {
    let history = History::new([1.0, 10.0, 100.0, 1000.0, 1.0, 10.0, 100.0, 2.0]);
    let prediction = history.forecast_with_orders(&Orders::new(0, 0, 0), 1, &Budget::default()).unwrap();
    assert!((means(&prediction)[0] - 153.0).abs() < 1e-9);
    for orders in [Orders::new(9, 0, 9), Orders::new(0, 0, 0).with_transform(Transform::BoxCox(f64::NAN))] {
        assert!(history.forecast_with_orders(&orders, 1, &Budget::default()).is_err());
    }
}

#[test]
fn an_update_equals_the_forecast_of_the_whole_history() {
    let (values, budget) = (passengers(), Budget::default());
    let earlier = History::new(values[..140].to_vec()).dated("1949-01-01", "P1M").unwrap();
    let first = earlier.forecast_with_orders(&airline_orders(), 3, &budget).unwrap();
    let second = History::new(values[140..142].to_vec()).update(first.state(), 3, &budget).unwrap();
    let last_two = History::new(values[142..].to_vec());
    let third = last_two.clone().dated("1960-11-01", "P1M").unwrap().update(second.state(), 3, &budget).unwrap();
    let whole = History::new(values).forecast_with(first.model(), 3, &budget).unwrap();
    assert_eq!(third.timestamp(1).unwrap(), "1961-01-01");
    for (updated, direct) in means(&third).into_iter().zip(means(&whole)) {
        assert!((updated - direct).abs() < 1e-8);
    }

    let misdated = last_two.clone().dated("1960-12-01", "P1M").unwrap().update(second.state(), 3, &budget);
    assert!(misdated.unwrap_err().to_string().contains("expects it at 1960-11-01"));
    assert!(last_two.update("v4.damaged", 3, &budget).is_err());
}

#[test]
fn every_entry_of_a_table_can_be_updated() {
    let dated = |values: &[f64]| History::new(values.to_vec()).dated("2020-01-01", "P1M").unwrap();
    let table = Table::default()
        .with_series(&[("shop", "open")], dated(&[5.0; 24]))
        .with_series(&[("shop", "closed")], dated(&[3.0; 8]))
        .with_totals(&[]);
    for entry in table.forecast(1, &Budget::default()).unwrap() {
        let updated = History::new([None]).update(entry.prediction().unwrap().state(), 1, &Budget::default());
        assert_eq!(updated.unwrap().timestamp(1).unwrap(), "2022-02-01", "{}", entry.id());
    }
}

#[test]
fn a_backtest_of_a_table_pools_its_series_and_names_those_that_fail() {
    let line = |slope: i32| History::new((1..=20).map(|t| f64::from(slope * t)));
    let table = Table::default()
        .with_series(&[("shop", "slow")], line(1))
        .with_series(&[("shop", "fast")], line(3))
        .with_series(&[("shop", "new")], History::new([1.0]));
    let backtest = table.backtest(1, 2, &Budget::default()).unwrap();
    assert!(backtest.accuracy().mae().unwrap() < 1e-9);
    // The last value misses by the slope: by 1 twice, and by 3 twice.
    let baseline = backtest.baseline();
    assert_eq!((baseline.mae(), baseline.rmse(), baseline.mase()), (Some(2.0), Some(5_f64.sqrt()), Some(1.0)));
    assert!(backtest.warnings().iter().any(|warning| warning.starts_with("new: It was left out.")));
}
