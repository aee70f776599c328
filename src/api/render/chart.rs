//! A forecast as a fan chart in SVG.

use std::fmt::Write;

use svg::node::element::{Circle, Line, Path, Rectangle, Text, Title};
use svg::{Document, Node};

use super::axes::{time_ticks, value_ticks};
use crate::api::history::History;
use crate::api::output::ForecastReply;
use crate::api::wire::rows::ForecastRow;
use crate::api::{Reply, Result};
use crate::error::ensure_finite;

const WIDTH: f64 = 960.0;
const HEIGHT: f64 = 520.0;
/// The plot's edges.
const LEFT: f64 = 76.0;
const RIGHT: f64 = WIDTH - 40.0;
const TOP: f64 = 64.0;
const BOTTOM: f64 = HEIGHT - 84.0;
const INK: &str = "#1f2937";
const MUTED: &str = "#5b6472";
const BLUE: &str = "#1d5fd1";
/// A long history is cut to this many horizons, or this many steps, so that the forecast stays visible.
const HORIZONS_SHOWN: usize = 10;
const STEPS_SHOWN: usize = 300;

struct Chart {
    document: Document,
    times: (i64, i64),
    values: (f64, f64),
}

pub(in crate::api) fn fan_chart(reply: &ForecastReply, history: &History) -> Result<Reply> {
    let rows = &reply.forecast;
    let shown = history.values.len().min(STEPS_SHOWN.max(HORIZONS_SHOWN * rows.len()));
    let next_t = rows.first().map_or(0, |row| row.t);
    let past: Vec<(i64, Option<f64>)> =
        (next_t - shown as i64..).zip(history.values[history.values.len() - shown..].iter().copied()).collect();
    let of_row = |row: &ForecastRow| {
        row.limits
            .limits
            .iter()
            .flat_map(|&(lower, upper)| [lower, upper])
            .chain([row.value.map(|value| value.0)])
            .collect::<Vec<_>>()
    };
    let numbers: Vec<f64> =
        past.iter().map(|(_, value)| *value).chain(rows.iter().flat_map(of_row)).flatten().collect();
    let extreme = |pick: fn(f64, f64) -> f64| numbers.iter().copied().reduce(pick).unwrap_or(0.0);
    let ticks = value_ticks(extreme(f64::min), extreme(f64::max));
    let values = (ticks[0].0, ticks[ticks.len() - 1].0);
    ensure_finite(&numbers).and(ensure_finite(&[values.1 - values.0]))?;

    let name = history
        .input
        .as_ref()
        .and_then(|input| input.value_column.as_deref())
        .filter(|name| name.parse::<usize>().is_err());
    let title = name.map_or("Forecast".to_owned(), |name| format!("Forecast of {}", fitted(name, 36)));
    let document = Document::new().set("viewBox", (0, 0, WIDTH, HEIGHT)).set("width", WIDTH).set("role", "img");
    let document = document
        .set("font-family", "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif")
        .add(Title::new(&title));
    let first_t = next_t - shown as i64;
    let mut chart = Chart { document, times: (first_t, (next_t + rows.len() as i64 - 1).max(first_t + 1)), values };
    chart.document.append(Rectangle::new().set("width", WIDTH).set("height", HEIGHT).set("fill", "white"));
    chart.document.append(text(&title, (LEFT, 36.0), 19, INK).set("font-weight", 600));
    chart.draw_axes(&ticks, history);
    let last = past.last().copied().filter(|(_, value)| value.is_some());
    chart.draw_bands(rows, last);
    chart.draw_line(&past, INK);
    chart.draw_line(
        &last.into_iter().chain(rows.iter().map(|row| (row.t, row.value.map(|value| value.0)))).collect::<Vec<_>>(),
        BLUE,
    );
    chart.draw_caption(reply, history.values.len() - shown);
    Ok(Reply::new("image/svg+xml", vec![format!("{}\n", chart.document).into_bytes()]))
}

/// Users' text, cut to `most` characters, and without those that XML forbids.
fn fitted(text: &str, most: usize) -> String {
    let allowed = text.chars().map(|c| if c.is_control() || ['\u{fffe}', '\u{ffff}'].contains(&c) { ' ' } else { c });
    allowed.take(most).chain(text.chars().nth(most).map(|_| '…')).collect()
}

fn text(content: &str, (x, y): (f64, f64), size: u8, colour: &str) -> Text {
    Text::new(content).set("x", x.round()).set("y", y.round()).set("font-size", size).set("fill", colour)
}

fn rule((x1, y1): (f64, f64), (x2, y2): (f64, f64), colour: &str) -> Line {
    Line::new()
        .set("x1", x1.round())
        .set("y1", y1.round())
        .set("x2", x2.round())
        .set("y2", y2.round())
        .set("stroke", colour)
}

impl Chart {
    fn x(&self, t: i64) -> f64 {
        LEFT + (RIGHT - LEFT) * (t - self.times.0) as f64 / (self.times.1 - self.times.0) as f64
    }

    fn y(&self, value: f64) -> f64 {
        BOTTOM - (BOTTOM - TOP) * ((value - self.values.0) / (self.values.1 - self.values.0))
    }

    fn path(&self, points: impl Iterator<Item = (i64, f64)>) -> String {
        points.fold("M".to_owned(), |mut path, (t, value)| {
            write!(path, " {:.1},{:.1}", self.x(t), self.y(value)).unwrap_or_default();
            path
        })
    }

    fn draw_axes(&mut self, ticks: &[(f64, String)], history: &History) {
        for (value, label) in ticks {
            let y = self.y(*value);
            self.document.append(rule(
                (LEFT, y),
                (RIGHT, y),
                if *value == self.values.0 { "#9aa3af" } else { "#e7eaee" },
            ));
            self.document.append(text(label, (LEFT - 8.0, y + 4.0), 12, MUTED).set("text-anchor", "end"));
        }
        for (t, label) in time_ticks(self.times.0..=self.times.1, history.calendar.as_ref()) {
            let x = self.x(t);
            self.document.append(rule((x, BOTTOM), (x, BOTTOM + 5.0), "#9aa3af"));
            self.document.append(text(&label, (x, BOTTOM + 20.0), 12, MUTED).set("text-anchor", "middle"));
        }
    }

    /// The bands are translucent and nested, so the narrower look darker. An unbounded limit runs to the edge.
    fn draw_bands(&mut self, rows: &[ForecastRow], last: Option<(i64, Option<f64>)>) {
        let Some(keys) = rows.first().map(|row| &row.limits.keys) else { return };
        let opacity = (0.5 / keys.len() as f64).min(0.17);
        let mut levels: Vec<(f64, usize)> = keys
            .iter()
            .map(|[key, _]| key["lower_".len()..].replace('_', ".").parse().unwrap_or(0.0))
            .zip(0..)
            .collect();
        levels.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (depth, &(percent, level)) in (1..).zip(&levels) {
            let uppers = rows.iter().map(|row| (row.t, row.limits.limits[level].1.unwrap_or(self.values.1)));
            let lowers = rows.iter().rev().map(|row| (row.t, row.limits.limits[level].0.unwrap_or(self.values.1)));
            let outline =
                self.path(last.and_then(|(t, value)| Some((t, value?))).into_iter().chain(uppers).chain(lowers));
            self.document.append(Path::new().set("d", outline + " Z").set("fill", BLUE).set("fill-opacity", opacity));
            if depth <= 5 {
                let (x, shade) = (RIGHT - 72.0 * f64::from(depth) + 16.0, 1.0 - (1.0 - opacity).powi(depth));
                let swatch = Rectangle::new().set("x", x).set("y", 26).set("width", 16).set("height", 12);
                self.document.append(swatch.set("fill", BLUE).set("fill-opacity", format!("{shade:.2}")));
                self.document.append(text(&format!("{percent}%"), (x + 21.0, 36.0), 12, MUTED));
            }
        }
    }

    /// The line breaks at a gap, and a value between two gaps is a dot.
    fn draw_line(&mut self, points: &[(i64, Option<f64>)], colour: &str) {
        for run in points.split(|(_, value)| value.is_none()).filter(|run| !run.is_empty()) {
            if let &[(t, Some(value))] = run {
                self.document.append(
                    Circle::new()
                        .set("cx", self.x(t).round())
                        .set("cy", self.y(value).round())
                        .set("r", 2)
                        .set("fill", colour),
                );
            } else {
                let line = Path::new()
                    .set("d", self.path(run.iter().filter_map(|&(t, value)| Some((t, value?)))))
                    .set("fill", "none");
                self.document
                    .append(line.set("stroke", colour).set("stroke-width", 1.7).set("stroke-linejoin", "round"));
            }
        }
    }

    fn draw_caption(&mut self, reply: &ForecastReply, hidden: usize) {
        let mut notes = vec![reply.intervals.in_words().to_owned()];
        notes.extend(
            reply
                .members
                .as_ref()
                .map(|members| format!("The forecast blends this model with {} others.", members.len() - 1)),
        );
        notes.extend((hidden > 0).then(|| format!("{hidden} earlier steps are not shown.")));
        self.document.append(text(&fitted(&reply.equation, 125), (LEFT, HEIGHT - 34.0), 13, INK));
        self.document.append(text(&notes.join(" "), (LEFT, HEIGHT - 15.0), 12, MUTED));
    }
}
