//! Times the foresight crate's automatic ARIMA. Each line of the input is a period, a horizon and the values.

use std::error::Error;
use std::time::Instant;

use foresight::models::AutoArima;
use foresight::{Model, Series};

fn main() -> Result<(), Box<dyn Error>> {
    let mut seconds = 0.0;
    for line in std::io::stdin().lines() {
        let numbers: Vec<f64> = line?.split(' ').map(str::parse).collect::<Result<_, _>>()?;
        let [period, horizon, values @ ..] = numbers.as_slice() else { continue };
        let began = Instant::now();
        std::hint::black_box(AutoArima::new().forecast(Series::new(values, *period as usize), *horizon as usize));
        seconds += began.elapsed().as_secs_f64();
    }
    println!("{seconds}");
    Ok(())
}
