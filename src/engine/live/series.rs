//! One growing series. Its results depend on its values alone, and never on which fits happen to be cached.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::cadence::Cadence;
use super::track::{FittedModels, ForecastInterval};
use crate::calendar::{Calendar, Zone};
use crate::engine::anomalies::{LiveWatch, Sensitivity};
use crate::engine::{Engine, History, Specification};
use crate::error::Result;
use crate::estimate::{Bounds, Plan};
use crate::forecast::Start;

/// The fewest values that are forecast. Fewer say almost nothing about the series' spread.
pub(crate) const FEWEST_VALUES: usize = 8;
/// A series with fewer settled values than this is fitted to its recent ones too.
const FEWEST_SETTLED_VALUES: usize = 48;
/// A series that has been without values for at most this many steps is never taken to have ended.
const SHORT_SILENCE: usize = 12;

/// How the series of one query are forecast.
pub(crate) struct LivePlan {
    /// The instant of the first settled step, and the length of a step, in microseconds.
    pub first: i64,
    pub step: i64,
    pub zone: Option<Zone>,
    pub estimation: Plan,
    /// The band's probability in percent.
    pub level: f64,
}

/// A series' settled values, which are those up to the cutoff, and its cached fits.
pub(crate) struct LiveSeries {
    settled: Vec<Option<f64>>,
    fits: Mutex<Fits>,
    /// The memory that the fits take. It is outside the lock, so that it can be read while a fit is running.
    bytes: AtomicUsize,
}

#[derive(Default)]
struct Fits {
    of_settled: Option<Arc<FittedModels>>,
    of_all: Option<Refit>,
    /// The anomaly detector, after it has judged the settled values.
    watch: Option<LiveWatch>,
}

struct Refit {
    recent: Vec<Option<f64>>,
    track: Arc<FittedModels>,
}

pub(crate) enum Followed {
    /// The series has only this many values, which is too few to forecast.
    TooShort(usize),
    Forecast {
        /// A forecast for each step from the first, but none after the series has ended.
        brackets: Vec<Option<ForecastInterval>>,
        /// The t of its last value, if the series has ended.
        ended_at: Option<i64>,
        /// Whether time ran out in the search for its model.
        hit_time_limit: bool,
    },
}

impl LiveSeries {
    pub fn new(settled: Vec<Option<f64>>) -> Self {
        Self { settled, fits: Mutex::default(), bytes: AtomicUsize::new(0) }
    }

    pub fn settled(&self) -> &[Option<f64>] {
        &self.settled
    }

    /// Roughly how many bytes of memory it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(self.settled()) + self.bytes.load(Ordering::Relaxed)
    }

    /// The forecasts that cover the `wanted` steps, once the `recent` values have followed the settled ones.
    pub fn follow(
        &self,
        recent: &[Option<f64>],
        wanted: Range<usize>,
        plan: &LivePlan,
        engine: Engine,
    ) -> Result<Followed> {
        let values = [self.settled(), recent].concat();
        let count = values.iter().flatten().count();
        if count < FEWEST_VALUES {
            return Ok(Followed::TooShort(count));
        }
        let length = length_if_ended(&values);
        let ended_at = length.map(|t| t as i64);
        let steps = length.map_or(wanted.end, |length| length.min(wanted.end));
        if steps <= wanted.start {
            return Ok(Followed::Forecast { brackets: Vec::new(), ended_at, hit_time_limit: false });
        }
        let cadence = Cadence::of(&values);
        let track = self.track(&values, cadence, plan, engine)?;
        let brackets = cadence.spread(&track.brackets(cadence.steps_over(steps), engine)?, steps);
        Ok(Followed::Forecast { brackets, ended_at, hit_time_limit: track.hit_time_limit })
    }

    /// For each step from the first, whether an anomaly was then open. `None` where no value was judged.
    pub fn alarms(&self, recent: &[Option<f64>], plan: &LivePlan, engine: Engine) -> Result<Vec<Option<bool>>> {
        let values = [self.settled(), recent].concat();
        let cadence = Cadence::of(&values);
        let (history, specification) = plan.job(&values, cadence, engine)?;
        let mut watch = LiveWatch::new(&specification, Sensitivity::USUAL);
        let settled = (self.settled.len() as i64 + 1 - history.start).max(0) as usize;
        if cadence == Cadence::EVERY_STEP && settled > 0 {
            let mut fits = self.fits.lock().unwrap_or_else(PoisonError::into_inner);
            if fits.watch.is_none() {
                // The recent values must have no say in how the settled ones are modelled.
                let (earlier, specification) = plan.job(&self.settled, cadence, engine)?;
                watch.advance(&earlier, &specification, engine)?;
                fits.watch = Some(watch.clone());
                self.bytes.store(fits.bytes(), Ordering::Relaxed);
            }
            watch = fits.watch.clone().unwrap_or(watch);
        }
        watch.advance(&history, &specification, engine)?;
        let mut states = vec![None; values.len()];
        for (t, is_open) in watch.alarm_states() {
            let first = cadence.phase + (t - 1) as usize * cadence.stride;
            for state in states.iter_mut().skip(first).take(cadence.stride) {
                *state = Some(is_open);
            }
        }
        Ok(states)
    }

    /// The models after all `values`. Usually the recent values are only filtered. If one is a surprise, the models are
    /// refitted instead, because it may be a spike that a filter would carry into the forecast.
    fn track(
        &self,
        values: &[Option<f64>],
        cadence: Cadence,
        plan: &LivePlan,
        engine: Engine,
    ) -> Result<Arc<FittedModels>> {
        let recent = &values[self.settled.len()..];
        // A second request for the same series waits here, and then reuses the first one's fit.
        let mut fits = self.fits.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(refit) = fits.of_all.as_ref().filter(|refit| refit.recent == recent) {
            return Ok(Arc::clone(&refit.track));
        }
        if cadence == Cadence::EVERY_STEP && self.settled.iter().flatten().count() >= FEWEST_SETTLED_VALUES {
            let track = match &fits.of_settled {
                Some(track) => Arc::clone(track),
                None => plan.fit(&self.settled, cadence, engine)?,
            };
            if !track.hit_time_limit {
                fits.of_settled = Some(Arc::clone(&track));
                self.bytes.store(fits.bytes(), Ordering::Relaxed);
            }
            if let Some(followed) = track.followed_by(recent, engine)? {
                return Ok(Arc::new(followed));
            }
        }
        let track = plan.fit(values, cadence, engine)?;
        if !track.hit_time_limit {
            fits.of_all = Some(Refit { recent: recent.to_vec(), track: Arc::clone(&track) });
            self.bytes.store(fits.bytes(), Ordering::Relaxed);
        }
        Ok(track)
    }
}

impl Fits {
    fn bytes(&self) -> usize {
        let of_all = self.of_all.as_ref().map_or(0, |refit| refit.track.bytes());
        let of_watch = self.watch.as_ref().map_or(0, LiveWatch::bytes);
        of_all + of_watch + self.of_settled.as_ref().map_or(0, |track| track.bytes())
    }
}

impl LivePlan {
    fn fit(&self, values: &[Option<f64>], cadence: Cadence, engine: Engine) -> Result<Arc<FittedModels>> {
        let (history, specification) = self.job(values, cadence, engine)?;
        Ok(Arc::new(FittedModels::new(&history, &specification, self.level, engine)?))
    }

    /// The history of the `values` from the first that is observed, and how it is to be modelled.
    fn job(&self, values: &[Option<f64>], cadence: Cadence, engine: Engine) -> Result<(History, Specification)> {
        let values = cadence.thin(values);
        let first = values.iter().position(Option::is_some).unwrap_or_default();
        let mut history = History::new(values[first..].iter().copied());
        history.start = 1 + first as i64;
        let beginning = self.first + self.step * cadence.phase as i64;
        history.calendar = Some(Calendar::of_instants(beginning, self.step * cadence.stride as i64, self.zone.clone()));
        let mut estimation = self.estimation.clone();
        // A metric such as `up` is always 0 or 1. Without bounds, its recovery from an outage would be forecast to
        // continue above 1.
        if values.iter().flatten().all(|&value| value == 0.0 || value == 1.0) {
            estimation.bounds = Some(Bounds::Given { low: 0.0, high: 1.0 });
        }
        let specification = Specification::estimated(estimation, Start::Exact, None, &history, engine)?;
        Ok((history, specification))
    }
}

/// The number of steps up to the last value, if the series has ended. It has ended if the time since then exceeds
/// `SHORT_SILENCE`, a tenth of its length, and twice its longest gap.
fn length_if_ended(values: &[Option<f64>]) -> Option<usize> {
    let first = values.iter().position(Option::is_some)?;
    let length = values.iter().rposition(Option::is_some)? + 1;
    let life = &values[first..length];
    let longest_gap = life.split(Option::is_some).map(<[_]>::len).max().unwrap_or_default();
    let silence = values.len() - length;
    (silence > SHORT_SILENCE.max(life.len() / 10).max(2 * longest_gap)).then_some(length)
}
