//! A forecast as a fan chart in SVG.

use svg::node::element::{Circle, Path, Rectangle, Title};
use svg::{Document, Node};

use super::body::Reply;
use super::crossing::CrossingWords;
use super::plot::{BLUE, Frame, INK, LEFT, MUTED, Plot, Point, RED, RIGHT, picture, printable, rule, text};
use crate::api::Result;
use crate::engine::{ForecastReport, History};
use crate::forecast::Intervals;
use crate::model::{Outlier, OutlierKind};
use crate::text::counted;

const HEIGHT: f64 = 520.0;
const FRAME: Frame = Frame { left: LEFT, right: RIGHT, top: 64.0, bottom: HEIGHT - 84.0 };
/// A long history is cut to this many horizons or to `STEPS_SHOWN`, whichever is more, so that the forecast stays
/// visible.
const HORIZONS_SHOWN: usize = 10;
const STEPS_SHOWN: usize = 300;
const LEVELS_IN_THE_LEGEND: i32 = 5;
const ORANGE: &str = "#c2410c";

pub(super) fn fan_chart(report: &ForecastReport, history: &History, name: Option<&str>) -> Result<Reply> {
    let horizon = report.leads.len();
    let shown = history.values.len().min(STEPS_SHOWN.max(HORIZONS_SHOWN * horizon));
    let hidden = history.values.len() - shown;
    let next_t = report.distribution.first_t();
    let first_t = next_t - shown as i64;
    let past: Vec<Point> = (first_t..).zip(&history.values[hidden..]).map(|(t, &value)| Point { t, value }).collect();

    let mut values: Vec<f64> = past.iter().filter_map(|point| point.value).collect();
    for lead in &report.leads {
        values.extend(lead.value);
        for band in &lead.bands {
            values.extend(band.lower);
            values.extend(band.upper);
        }
    }
    values.extend(report.crossing.as_ref().map(|crossing| crossing.threshold));
    let plot = Plot::new(FRAME, first_t..=next_t + horizon as i64 - 1, &values)?;

    let title = name.map_or("Forecast".to_owned(), |name| format!("Forecast of {}", printable(name, 36)));
    let mut picture = picture(&title, HEIGHT);
    plot.draw_axes(&mut picture, history.calendar.as_ref());
    // The bands and the forecast's line set out from the last value.
    let origin = past.last().copied().unwrap_or(Point { t: next_t - 1, value: None });
    draw_bands(&mut picture, &plot, report, origin);
    plot.draw_line(&mut picture, &past, INK);
    let mut future = vec![origin];
    future.extend((next_t..).zip(&report.leads).map(|(t, lead)| Point { t, value: lead.value }));
    plot.draw_line(&mut picture, &future, BLUE);
    let mut outliers = report.model.model.terms().outliers.clone();
    outliers.retain(|outlier| outlier.index_in(&history.values[hidden..], first_t).is_some());
    draw_outliers(&mut picture, &plot, &outliers, history);
    if let Some(crossing) = &report.crossing {
        let y = plot.y(crossing.threshold);
        picture.append(rule((LEFT, y), (RIGHT, y), RED).set("stroke-width", 1.5).set("stroke-dasharray", "7 4"));
        let words = CrossingWords::of(crossing, report, history);
        picture.append(text(&printable(&words.explanation, 135), (LEFT, 55.0), 13, RED));
    }
    draw_caption(&mut picture, report, hidden, !outliers.is_empty());
    Ok(Reply::svg(&picture))
}

/// The bands are translucent and nested, so the narrower look darker. An unbounded limit runs to the edge.
fn draw_bands(picture: &mut Document, plot: &Plot, report: &ForecastReport, origin: Point) {
    let levels = &report.levels;
    let opacity = (0.5 / levels.len() as f64).min(0.17);
    let mut widest_first: Vec<usize> = (0..levels.len()).collect();
    widest_first.sort_by(|&a, &b| levels[b].total_cmp(&levels[a]));
    for (depth, level) in (1..).zip(widest_first) {
        let mut outline = vec![origin];
        let mut lower_edge = Vec::new();
        for (t, lead) in (origin.t + 1..).zip(&report.leads) {
            outline.push(Point { t, value: lead.bands[level].upper.or(Some(plot.highest)) });
            lower_edge.push(Point { t, value: lead.bands[level].lower.or(Some(plot.highest)) });
        }
        outline.extend(lower_edge.iter().rev());
        picture.append(Path::new().set("d", plot.path(&outline) + " Z").set("fill", BLUE).set("fill-opacity", opacity));
        if depth <= LEVELS_IN_THE_LEGEND {
            let x = RIGHT - 72.0 * f64::from(depth) + 16.0;
            let shade = 1.0 - (1.0 - opacity).powi(depth);
            let swatch = Rectangle::new().set("x", x).set("y", 26).set("width", 16).set("height", 12);
            picture.append(swatch.set("fill", BLUE).set("fill-opacity", format!("{shade:.2}")));
            picture.append(text(&format!("{}%", levels[level]), (x + 21.0, 36.0), 12, MUTED));
        }
    }
}

/// Draws a ring around each outlier, and a dashed line at each lasting change of level.
fn draw_outliers(picture: &mut Document, plot: &Plot, outliers: &[Outlier], history: &History) {
    for outlier in outliers {
        let x = plot.x(outlier.t);
        if matches!(outlier.kind, OutlierKind::Shift | OutlierKind::Break) {
            picture.append(rule((x, FRAME.top), (x, FRAME.bottom), ORANGE).set("stroke-dasharray", "4 4"));
        }
        let ring = Circle::new().set("cx", x.round()).set("cy", plot.y(outlier.value).round()).set("r", 5);
        let title = Title::new(format!("{} at {}", outlier.kind.name(), history.when(outlier.t)));
        picture.append(ring.set("fill", "transparent").set("stroke", ORANGE).set("stroke-width", 1.7).add(title));
    }
}

fn draw_caption(picture: &mut Document, report: &ForecastReport, hidden: usize, has_outliers: bool) {
    let mut notes = String::from(match report.intervals {
        Intervals::Model => "The bands assume that the model is correct.",
        Intervals::Parameter => "The bands allow for the estimates' uncertainty.",
        Intervals::Calibrated => "The bands are calibrated: they allow for the model being only approximate.",
    });
    if let Some(members) = &report.members {
        notes += &format!(" The forecast blends this model with {}.", counted(members.len() - 1, "other"));
    }
    if has_outliers {
        notes += " Rings mark outliers.";
    }
    if hidden > 0 {
        notes += &format!(" The chart omits {}.", counted(hidden, "earlier step"));
    }
    picture.append(text(&printable(&report.model.model.to_string(), 125), (LEFT, HEIGHT - 34.0), 13, INK));
    picture.append(text(&notes, (LEFT, HEIGHT - 15.0), 12, MUTED));
}
