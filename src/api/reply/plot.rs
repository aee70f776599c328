//! An SVG picture with axes, on which values are drawn against steps.

use std::fmt::Write;
use std::ops::RangeInclusive;

use svg::node::element::{Circle, Line, Path, Rectangle, Text, Title};
use svg::{Document, Node};

use super::axes::{Tick, time_ticks, value_ticks};
use super::body::Reply;
use crate::calendar::Calendar;
use crate::error::{Result, ensure_finite};
use crate::text::shortened;

pub(super) const WIDTH: f64 = 960.0;
/// The left and right edges of a plot that fills the picture's width.
pub(super) const LEFT: f64 = 76.0;
pub(super) const RIGHT: f64 = WIDTH - 40.0;
pub(super) const INK: &str = "#1f2937";
pub(super) const MUTED: &str = "#5b6472";
pub(super) const BLUE: &str = "#1d5fd1";
pub(super) const RED: &str = "#b91c1c";
const AXIS: &str = "#9aa3af";
const GRID_LINE: &str = "#e7eaee";

/// A white picture with a title.
pub(super) fn picture(title: &str, height: f64) -> Document {
    Document::new()
        .set("viewBox", (0, 0, WIDTH, height))
        .set("width", WIDTH)
        .set("role", "img")
        .set("font-family", "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif")
        .add(Title::new(title))
        .add(Rectangle::new().set("width", WIDTH).set("height", height).set("fill", "white"))
        .add(text(title, (LEFT, 36.0), 19, INK).set("font-weight", 600))
}

impl Reply {
    pub(super) fn svg(picture: &Document) -> Self {
        Self::new("image/svg+xml", vec![format!("{picture}\n").into_bytes()])
    }
}

/// Users' text, cut to `most` characters, and without those that XML forbids.
pub(super) fn printable(text: &str, most: usize) -> String {
    shortened(text, most).replace(|c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}', " ")
}

pub(super) fn text(content: &str, (x, y): (f64, f64), size: u8, colour: &str) -> Text {
    Text::new(content).set("x", x.round()).set("y", y.round()).set("font-size", size).set("fill", colour)
}

pub(super) fn rule((x1, y1): (f64, f64), (x2, y2): (f64, f64), colour: &str) -> Line {
    Line::new()
        .set("x1", x1.round())
        .set("y1", y1.round())
        .set("x2", x2.round())
        .set("y2", y2.round())
        .set("stroke", colour)
}

/// A part of the picture, in pixels from its top left corner.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

/// A step and its value; `None` is a gap.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub t: i64,
    pub value: Option<f64>,
}

/// Scales that put steps and values into a frame.
pub(super) struct Plot {
    frame: Frame,
    steps: RangeInclusive<i64>,
    ticks: Vec<Tick<f64>>,
    lowest: f64,
    pub highest: f64,
}

impl Plot {
    /// The axes hold all `steps`, and all `values`.
    pub fn new(frame: Frame, steps: RangeInclusive<i64>, values: &[f64]) -> Result<Self> {
        ensure_finite(values)?;
        let least = values.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let most = values.iter().copied().reduce(f64::max).unwrap_or(0.0);
        let ticks = value_ticks(least, most);
        let lowest = ticks[0].at;
        let highest = ticks[ticks.len() - 1].at;
        ensure_finite(&[highest - lowest])?;
        let (first, last) = steps.into_inner();
        Ok(Self { frame, steps: first..=last.max(first + 1), ticks, lowest, highest })
    }

    pub fn x(&self, t: i64) -> f64 {
        let Frame { left, right, .. } = self.frame;
        left + (right - left) * (t - self.steps.start()) as f64 / (self.steps.end() - self.steps.start()) as f64
    }

    pub fn y(&self, value: f64) -> f64 {
        let Frame { top, bottom, .. } = self.frame;
        bottom - (bottom - top) * ((value - self.lowest) / (self.highest - self.lowest))
    }

    /// SVG's path data through the `points` that have a value.
    pub fn path(&self, points: &[Point]) -> String {
        let mut path = "M".to_owned();
        for point in points {
            if let Some(value) = point.value {
                // Writing to a string cannot fail.
                write!(path, " {:.1},{:.1}", self.x(point.t), self.y(value)).unwrap_or_default();
            }
        }
        path
    }

    pub fn draw_axes(&self, picture: &mut Document, calendar: Option<&Calendar>) {
        let Frame { left, right, bottom, .. } = self.frame;
        for tick in &self.ticks {
            let y = self.y(tick.at);
            picture.append(rule((left, y), (right, y), if tick.at == self.lowest { AXIS } else { GRID_LINE }));
            picture.append(text(&tick.label, (left - 8.0, y + 4.0), 12, MUTED).set("text-anchor", "end"));
        }
        for tick in time_ticks(self.steps.clone(), calendar) {
            let x = self.x(tick.at);
            picture.append(rule((x, bottom), (x, bottom + 5.0), AXIS));
            picture.append(text(&tick.label, (x, bottom + 20.0), 12, MUTED).set("text-anchor", "middle"));
        }
    }

    /// The line breaks at a gap, and a value between two gaps is a dot.
    pub fn draw_line(&self, picture: &mut Document, points: &[Point], colour: &str) {
        for run in points.split(|point| point.value.is_none()) {
            match *run {
                [] => {}
                [Point { t, value: Some(value) }] => {
                    let centre = Circle::new().set("cx", self.x(t).round()).set("cy", self.y(value).round());
                    picture.append(centre.set("r", 2).set("fill", colour));
                }
                _ => {
                    let line = Path::new().set("d", self.path(run)).set("fill", "none").set("stroke", colour);
                    picture.append(line.set("stroke-width", 1.7).set("stroke-linejoin", "round"));
                }
            }
        }
    }
}
