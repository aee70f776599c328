//! Version 2 of a state: version 1's record, and then this one. The order and the types of these fields are the format.

use borsh::{BorshDeserialize, BorshSerialize};

use super::bounded_lists::short_list;
use crate::calendar::{Calendar, OpenTimes};
use crate::forecast::{
    AlternativeExplanation, Ensemble, Forecaster, Monitor, OutlierMemory, Season, SeasonalSpread, VarianceEstimate,
};

/// The most entries of open times. It is enough to list every second minute of a week.
const MOST_OPEN_TIMES: usize = 6_000;

/// The fields that version 2 added. Their defaults give the behaviour of a version 1 state.
#[derive(BorshDeserialize, BorshSerialize, Default)]
pub(super) struct Version2Fields {
    /// The monitor's cumulative sums, which detect errors that are too high, too low or too large.
    monitor: [f64; 3],
    /// The number of observations and the degrees of freedom of the variance's estimate.
    variance_estimate: Option<[u64; 2]>,
    /// The probability and the offset of the alternative interpretation of a final surprise.
    other_reading: Option<[f64; 2]>,
    /// The times that are steps, as a model writes them. The calendar's origin then counts those.
    open: Option<String>,
    by_season: Option<StoredSpread>,
    /// One entry for each filter, in the order of the version 1 record.
    #[borsh(deserialize_with = "short_list")]
    memories: Vec<StoredMemory>,
}

#[derive(BorshDeserialize, BorshSerialize)]
struct StoredMemory {
    fading: f64,
    unit_response: Vec<f64>,
}

#[derive(BorshDeserialize, BorshSerialize)]
struct StoredSpread {
    season: StoredSeason,
    factors: Vec<f64>,
}

#[derive(BorshDeserialize, BorshSerialize)]
enum StoredSeason {
    Steps(f64),
    Day,
    Week,
}

impl StoredSpread {
    fn of(spread: &SeasonalSpread) -> Self {
        let season = match spread.season {
            Season::Steps(period) => StoredSeason::Steps(period),
            Season::Day => StoredSeason::Day,
            Season::Week => StoredSeason::Week,
        };
        Self { season, factors: spread.factors.clone() }
    }

    fn restored(&self) -> SeasonalSpread {
        let season = match self.season {
            StoredSeason::Steps(period) => Season::Steps(period),
            StoredSeason::Day => Season::Day,
            StoredSeason::Week => Season::Week,
        };
        SeasonalSpread { season, factors: self.factors.clone() }
    }
}

impl Version2Fields {
    pub fn new(forecasters: &Ensemble<Forecaster>, monitor: Monitor, calendar: Option<&Calendar>) -> Self {
        let mut memories = Vec::new();
        for forecaster in forecasters.all() {
            let OutlierMemory { fading, unit_response } = forecaster.outlier_memory();
            memories.push(StoredMemory { fading, unit_response });
        }
        let other_reading = forecasters.events().other_reading;
        Self {
            monitor: monitor.sums,
            variance_estimate: forecasters.variance_estimate.map(|of| [of.observations, of.degrees_of_freedom]),
            other_reading: other_reading.map(|other_reading| [other_reading.probability, other_reading.offset]),
            open: calendar.and_then(|calendar| calendar.open.as_ref()).map(|open| open.times.entries().join(",")),
            by_season: forecasters.seasonal_spread().map(StoredSpread::of),
            memories,
        }
    }

    /// The record's `calendar` with its open times; `None` if they do not suit it.
    pub fn opened(&self, calendar: Calendar) -> Option<Calendar> {
        let Some(open) = &self.open else { return Some(calendar) };
        let entries: Vec<String> = open.splitn(MOST_OPEN_TIMES, ',').map(str::to_owned).collect();
        Some(Calendar { open: Some(calendar.steps_at(OpenTimes::parse(&entries).ok()?)?), ..calendar })
    }

    pub fn sums_of_errors(&self) -> [f64; 3] {
        self.monitor
    }

    pub fn take_memories(&mut self) -> Vec<OutlierMemory> {
        let restored = |StoredMemory { fading, unit_response }| OutlierMemory { fading, unit_response };
        self.memories.drain(..).map(restored).collect()
    }

    /// Whether every number is finite.
    pub fn is_sound(&self) -> bool {
        let own = self.monitor.iter().chain(self.other_reading.iter().flatten());
        let of_memories = self.memories.iter().flat_map(|memory| memory.unit_response.iter().chain([&memory.fading]));
        own.chain(of_memories).all(|number| number.is_finite())
    }

    pub fn complete(&self, forecasters: &mut Ensemble<Forecaster>) {
        if let Some([observations, degrees_of_freedom]) = self.variance_estimate {
            forecasters.variance_estimate = Some(VarianceEstimate { observations, degrees_of_freedom });
        }
        if let Some(calibration) = &mut forecasters.calibration {
            calibration.events.other_reading = self.other_reading.map(|[probability, offset]| AlternativeExplanation {
                probability,
                offset,
                spans_both: true,
            });
            calibration.by_season = self.by_season.as_ref().map(StoredSpread::restored);
        }
    }
}
