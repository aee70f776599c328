//! A query's series up to the time of their fit: what is kept between the refreshes of a panel.

use std::collections::{BTreeMap, BTreeSet};

use super::envelope::Notes;
use super::notation::Labels;
use super::request::ForecastRequest;
use super::samples::Samples;
use super::timetable::Span;
use crate::engine::LiveSeries;

/// The relative tolerance between two values, since the upstream may add up a sum in a different order each time.
const ROUNDING: f64 = 1e-12;
/// What a text takes in memory besides its characters, with its share of a map.
const TEXT_OVERHEAD: usize = 64;

pub(crate) struct Snapshot {
    fitted: i64,
    pub(super) series: BTreeMap<Labels, LiveSeries>,
    pub(super) notes: Notes,
}

impl Snapshot {
    /// Takes the settled values out of the samples of a whole history.
    pub fn new(samples: &mut Samples, request: &ForecastRequest) -> Self {
        let mut series = BTreeMap::new();
        for (labels, column) in &mut samples.series {
            let settled = std::mem::take(&mut column.settled);
            if column.existed_at_fit {
                series.insert(labels.clone(), LiveSeries::new(settled));
            }
        }
        Self { fitted: request.timetable.fitted, series, notes: samples.notes.clone() }
    }

    pub fn is_for(&self, request: &ForecastRequest) -> bool {
        self.fitted == request.timetable.fitted
    }

    /// Whether the `latest` samples agree with the snapshot where they overlap. They do not if samples arrived late or
    /// were changed.
    pub fn is_continued_by(&self, latest: &Samples, request: &ForecastRequest) -> bool {
        let timetable = request.timetable;
        let nothing = vec![None; timetable.times(Span::Latest).count() - timetable.recent_steps()];
        for (labels, series) in &self.series {
            let theirs = latest.series.get(labels).map_or(&nothing, |column| &column.settled);
            if !series.settled().iter().rev().zip(theirs.iter().rev()).all(|(&own, &their)| agree(own, their)) {
                return false;
            }
        }
        latest.series.iter().all(|(labels, column)| !column.existed_at_fit || self.series.contains_key(labels))
    }

    /// Whether both have the same series and values.
    pub fn equals(&self, other: &Self) -> bool {
        let mut pairs = self.series.values().zip(other.series.values());
        self.fitted == other.fitted
            && self.series.keys().eq(other.series.keys())
            && pairs.all(|(own, theirs)| own.settled() == theirs.settled())
    }

    /// The labels of all series in order, including those that first appear in the `latest` samples.
    pub fn series_with<'a>(&'a self, latest: &'a Samples) -> Vec<&'a Labels> {
        let all: BTreeSet<&Labels> = self.series.keys().chain(latest.series.keys()).collect();
        all.into_iter().collect()
    }

    /// About how many bytes of memory the snapshot takes. That grows as its series are fitted.
    pub fn bytes(&self) -> usize {
        let mut bytes = size_of::<Self>() + self.notes.bytes();
        for (labels, series) in &self.series {
            let texts = labels.iter().map(|(name, value)| name.len() + value.len() + 2 * TEXT_OVERHEAD);
            bytes += series.bytes() + texts.sum::<usize>();
        }
        bytes
    }
}

fn agree(first: Option<f64>, second: Option<f64>) -> bool {
    match (first, second) {
        (Some(first), Some(second)) => (first - second).abs() <= ROUNDING * first.abs(),
        _ => first == second,
    }
}
