//! A series above its two correlograms and its cross-correlations, in SVG.

use svg::node::element::Rectangle;
use svg::{Document, Node};

use super::body::Reply;
use super::plot::{BLUE, Frame, INK, LEFT, MUTED, Plot, Point, RIGHT, picture, printable, rule, text};
use crate::api::Result;
use crate::engine::{History, Identification};
use crate::estimate::CrossCorrelations;
use crate::model::rounded;
use crate::text::counted;

const HEIGHT: f64 = 640.0;
const SERIES: Frame = Frame { left: LEFT, right: RIGHT, top: 84.0, bottom: 280.0 };
const ACF: Frame = Frame { left: LEFT, right: 466.0, top: 354.0, bottom: 566.0 };
const PACF: Frame = Frame { left: 530.0, right: RIGHT, ..ACF };
/// The most steps that are drawn, since more would blur together.
const STEPS_SHOWN: usize = 2_000;
/// The most regressors whose cross-correlations are drawn, two to a row.
const REGRESSORS_SHOWN: usize = 8;
const ROW_HEIGHT: f64 = 286.0;

pub(in crate::api) fn correlogram_chart(
    found: &Identification,
    history: &History,
    name: Option<&str>,
) -> Result<Reply> {
    let title = name.map_or("Correlograms".to_owned(), |name| format!("Correlograms of {}", printable(name, 36)));
    let regressors = found.cross_correlations.len().min(REGRESSORS_SHOWN);
    let height = HEIGHT + ROW_HEIGHT * regressors.div_ceil(2) as f64;
    let mut picture = picture(&title, height);

    let series = &found.series;
    let hidden = series.values.len().saturating_sub(STEPS_SHOWN);
    let first_t = series.start + hidden as i64;
    let points: Vec<Point> = (first_t..).zip(&series.values[hidden..]).map(|(t, &value)| Point { t, value }).collect();
    let values: Vec<f64> = points.iter().filter_map(|point| point.value).collect();
    let plot = Plot::new(SERIES, first_t..=first_t + points.len() as i64 - 1, &values)?;
    draw_heading(&mut picture, SERIES, &series_in_words(found));
    plot.draw_axes(&mut picture, history.calendar.as_ref());
    plot.draw_line(&mut picture, &points, INK);

    // Both correlograms have one scale, so that they can be compared.
    let limit = series.white_noise_limit();
    let mut scale = vec![-limit, limit];
    scale.extend(found.acf[1..].iter().chain(&found.pacf).flatten());
    for (frame, heading, correlations) in
        [(ACF, "Autocorrelations, by lag", &found.acf[1..]), (PACF, "Partial autocorrelations", &found.pacf[..])]
    {
        let plot = Plot::new(frame, 0..=correlations.len() as i64 + 1, &scale)?;
        draw_heading(&mut picture, frame, heading);
        plot.draw_axes(&mut picture, None);
        draw_bars(&mut picture, &plot, frame, (1..).zip(correlations.iter().copied()), limit);
    }
    for (index, (name, own)) in found.cross_correlations[..regressors].iter().enumerate() {
        let beside = if index % 2 == 0 { ACF } else { PACF };
        let down = ROW_HEIGHT * (1 + index / 2) as f64;
        draw_cross_correlations(
            &mut picture,
            Frame { top: beside.top + down, bottom: beside.bottom + down, ..beside },
            name,
            own,
        )?;
    }

    let mut caption =
        format!("Based on {} values. For white noise, 95% of the bars stay within ±{limit:.2}.", series.observations);
    if hidden > 0 {
        caption += &format!(" The plot omits {}.", counted(hidden, "earlier step"));
    }
    if regressors < found.cross_correlations.len() {
        caption += &format!(" Only the first {regressors} regressors are drawn.");
    }
    picture.append(text(&caption, (LEFT, height - 22.0), 12, MUTED));
    Ok(Reply::svg(&picture))
}

fn draw_cross_correlations(picture: &mut Document, frame: Frame, name: &str, own: &CrossCorrelations) -> Result<()> {
    let plot =
        Plot::new(frame, -1..=own.by_lag.len().max(1) as i64, &[&own.by_lag[..], &[-own.limit, own.limit]].concat())?;
    let delay = own.delay.map_or("none stands out".to_owned(), |delay| format!("delay {delay}"));
    draw_heading(picture, frame, &format!("Cross-correlations with {}: {delay}", printable(name, 18)));
    plot.draw_axes(picture, None);
    draw_bars(picture, &plot, frame, (0..).zip(own.by_lag.iter().copied().map(Some)), own.limit);
    Ok(())
}

fn draw_heading(picture: &mut Document, frame: Frame, heading: &str) {
    picture.append(text(heading, (frame.left, frame.top - 14.0), 14, INK));
}

/// The transformed and differenced series in the notation of an equation, such as `(1 - B)(1 - B^12) log y`.
fn series_in_words(found: &Identification) -> String {
    let factor = |factor: String, power: usize| match power {
        0 => String::new(),
        1 => factor,
        _ => format!("{factor}^{power}"),
    };
    let ordinary = factor("(1 - B)".to_owned(), found.orders.d);
    let seasonal = factor(format!("(1 - B^{})", found.orders.period), found.orders.seasonal_d);
    let series = match found.transform.lambda() {
        None => "y".to_owned(),
        Some(0.0) => "log y".to_owned(),
        Some(lambda) => format!("BoxCox(y, {})", rounded(lambda)),
    };
    format!("The series {ordinary}{seasonal} {series}").replace("  ", " ")
}

/// Draws a correlogram. Bars beyond the limits of white noise are coloured.
fn draw_bars(
    picture: &mut Document,
    plot: &Plot,
    frame: Frame,
    by_lag: impl Iterator<Item = (i64, Option<f64>)>,
    limit: f64,
) {
    let band = Rectangle::new().set("x", frame.left).set("width", frame.right - frame.left);
    let band = band.set("y", plot.y(limit).round()).set("height", (plot.y(-limit) - plot.y(limit)).round());
    picture.append(band.set("fill", BLUE).set("fill-opacity", 0.1));
    picture.append(rule((frame.left, plot.y(0.0)), (frame.right, plot.y(0.0)), MUTED));
    let width = (0.5 * (plot.x(1) - plot.x(0))).clamp(0.5, 6.0);
    for (lag, correlation) in by_lag {
        let Some(correlation) = correlation else { continue };
        let colour = if correlation.abs() > limit { BLUE } else { MUTED };
        let bar = rule((plot.x(lag), plot.y(0.0)), (plot.x(lag), plot.y(correlation)), colour);
        picture.append(bar.set("stroke-width", format!("{width:.1}")));
    }
}
