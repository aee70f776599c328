//! Times the MSTL of Grafana's augurs, with ETS for the trend.
//!
//! Each line of the input is a horizon, a number of periods, the periods and the values. Each line of the output is the
//! seconds taken, and the forecasts.

use std::error::Error;
use std::time::Instant;

use augurs_core::{Fit, Predict};
use augurs_ets::AutoETS;
use augurs_mstl::MSTLModel;

fn main() -> Result<(), Box<dyn Error>> {
    for line in std::io::stdin().lines() {
        let numbers: Vec<f64> = line?.split(' ').map(str::parse).collect::<Result<_, _>>()?;
        let [horizon, count, rest @ ..] = numbers.as_slice() else { continue };
        let (periods, values) = rest.split_at(*count as usize);
        let periods = periods.iter().map(|&period| period as usize).collect();
        let began = Instant::now();
        let model = MSTLModel::new(periods, AutoETS::non_seasonal().into_trend_model());
        let forecast = model.fit(values)?.predict(*horizon as usize, 0.95)?;
        let seconds = began.elapsed().as_secs_f64();
        let points: Vec<String> = forecast.point.iter().map(f64::to_string).collect();
        println!("{seconds} {}", points.join(" "));
    }
    Ok(())
}
