//! Splits a day's curve into scales, from single steps to the whole day's mean (Holschneider et al. 1989).

/// What a curve has at one scale. All scales add up to the curve.
pub(super) struct Scale {
    pub values: Vec<f64>,
    /// About how many independent numbers they hold.
    pub degrees_of_freedom: f64,
}

/// The finest scale first. The day's end joins its beginning.
pub(super) fn split(mut curve: Vec<f64>) -> Vec<Scale> {
    let length = curve.len();
    let mut scales = Vec::new();
    let mut width = 1;
    while 4 * width <= length {
        let mut smooth = Vec::with_capacity(length);
        for (at, &value) in curve.iter().enumerate() {
            let before = if at >= width { at - width } else { at + length - width };
            let after = if at + width < length { at + width } else { at + width - length };
            smooth.push((curve[before] + 2.0 * value + curve[after]) / 4.0);
        }
        let values = curve.iter().zip(&smooth).map(|(value, smooth)| value - smooth).collect();
        scales.push(Scale { values, degrees_of_freedom: length as f64 / (2 * width) as f64 });
        curve = smooth;
        width *= 2;
    }
    let mean = curve.iter().sum::<f64>() / length as f64;
    scales.push(Scale { values: curve.iter().map(|value| value - mean).collect(), degrees_of_freedom: 2.0 });
    scales.push(Scale { values: vec![mean; length], degrees_of_freedom: 1.0 });
    scales
}
