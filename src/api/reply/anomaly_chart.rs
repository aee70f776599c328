//! A series with its anomalies marked, in SVG.

use svg::Node;
use svg::node::element::{Circle, Rectangle, Title};

use super::body::Reply;
use super::plot::{Frame, INK, LEFT, MUTED, Plot, Point, RED, RIGHT, picture, printable, text};
use crate::api::Result;
use crate::engine::{Anomaly, History};

const HEIGHT: f64 = 460.0;
const FRAME: Frame = Frame { left: LEFT, right: RIGHT, top: 64.0, bottom: HEIGHT - 64.0 };
/// A series with more steps than this is cut into this many parts, and each is drawn by its lowest and highest value.
const MOST_STRETCHES: usize = 2_000;
/// The most anomalies that are marked. The latest ones are chosen.
const MOST_MARKED: usize = 500;
const NARROWEST_MARK: f64 = 3.0;

pub(in crate::api) fn anomaly_chart(anomalies: &[Anomaly], history: &History, name: Option<&str>) -> Result<Reply> {
    let points = outline(history);
    let values: Vec<f64> = points.iter().filter_map(|point| point.value).collect();
    let plot = Plot::new(FRAME, history.start..=history.start + history.values.len() as i64 - 1, &values)?;
    let title = name.map_or("Anomalies".to_owned(), |name| format!("Anomalies of {}", printable(name, 36)));
    let mut picture = picture(&title, HEIGHT);
    plot.draw_axes(&mut picture, history.calendar.as_ref());
    plot.draw_line(&mut picture, &points, INK);
    for anomaly in &anomalies[anomalies.len().saturating_sub(MOST_MARKED)..] {
        let description = || Title::new(printable(&anomaly.description(history), 400));
        let (left, right) = (plot.x(anomaly.t) - NARROWEST_MARK / 2.0, plot.x(anomaly.end) + NARROWEST_MARK / 2.0);
        let band = Rectangle::new().set("x", left.round()).set("y", FRAME.top).set("width", (right - left).round());
        picture.append(
            band.set("height", FRAME.bottom - FRAME.top).set("fill", RED).set("fill-opacity", 0.2).add(description()),
        );
        let ring =
            Circle::new().set("cx", plot.x(anomaly.t).round()).set("cy", plot.y(anomaly.actual).round()).set("r", 5);
        picture.append(ring.set("fill", "transparent").set("stroke", RED).set("stroke-width", 1.7).add(description()));
    }
    let caption = match anomalies.len() {
        0 => "No anomaly was found.".to_owned(),
        1 => "One anomaly was found. Point at its mark to read about it.".to_owned(),
        count => format!("{count} anomalies were found. Point at a mark to read about it."),
    };
    picture.append(text(&caption, (LEFT, HEIGHT - 15.0), 12, MUTED));
    Ok(Reply::svg(&picture))
}

/// The points to draw. A long series is thinned in a way that keeps every spike.
fn outline(history: &History) -> Vec<Point> {
    let length = history.values.len().div_ceil(MOST_STRETCHES).max(1);
    let mut points = Vec::new();
    for (first, stretch) in (history.start..).step_by(length).zip(history.values.chunks(length)) {
        let observed = (first..).zip(stretch).filter_map(|(t, value)| Some((t, (*value)?)));
        let by_value = |a: &(i64, f64), b: &(i64, f64)| a.1.total_cmp(&b.1);
        let mut extremes: Vec<(i64, f64)> =
            observed.clone().min_by(by_value).into_iter().chain(observed.max_by(by_value)).collect();
        extremes.sort_by_key(|&(t, _)| t);
        extremes.dedup();
        if extremes.is_empty() {
            points.push(Point { t: first, value: None });
        }
        points.extend(extremes.into_iter().map(|(t, value)| Point { t, value: Some(value) }));
    }
    points
}
