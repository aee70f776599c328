//! Does the same work on each series of a table, on all the job's threads. A series that fails does not affect the
//! others.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::ends::{End, TableEnds};
use super::member::{Label, Member};
use crate::engine::Engine;
use crate::engine::limits::ensure_within;
use crate::error::Error;
use crate::warning::Warning;

#[derive(Clone, Copy)]
pub(crate) struct BatchLimits {
    /// The most series and totals together.
    pub series: usize,
    /// The most numbers in the results. It also limits the values that are held in memory at once.
    pub numbers: usize,
    /// The deadline for one series.
    pub deadline: Duration,
}

/// A callback for progress. It gets the stage, such as "Forecasting series", the number of items done, and the number
/// in all.
pub(crate) type Progress<'a> = &'a (dyn Fn(&str, usize, usize) + Sync);

/// A table's series, by their labels, and what the work on them may use.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub labels: &'a [Label],
    pub engine: Engine<'a>,
    pub limits: BatchLimits,
    pub progress: Option<Progress<'a>>,
}

/// What the caller kept of one result, and a warning that could be given only once all series were read.
pub(crate) struct Finished<T> {
    pub kept: T,
    pub warning: Option<Warning>,
}

impl BatchLimits {
    pub const NONE: Self = Self { series: usize::MAX, numbers: usize::MAX, deadline: Duration::MAX };
}

impl Batch<'_> {
    /// Does `work` on each series separately. `work` gets the series' index, and returns its result and where the
    /// series ends.
    pub fn apart<T: Send>(self, work: impl Fn(usize, Engine) -> (T, Option<End>) + Sync) -> Vec<Finished<T>> {
        let results = self.each("Working on series", (0..self.labels.len()).collect(), work);
        let table_ends = TableEnds::of(results.iter().filter_map(|(_, end)| end.as_ref()));
        let finish =
            |(kept, end): (T, Option<End>)| Finished { kept, warning: end.and_then(|end| table_ends.warning(&end)) };
        results.into_iter().map(finish).collect()
    }

    /// Does `work` on each of the `items`, within the deadline of one series, and returns the results in order.
    pub(super) fn each<I: Send, T: Send>(
        self,
        stage: &str,
        items: Vec<I>,
        work: impl Fn(I, Engine) -> T + Sync,
    ) -> Vec<T> {
        let (limits, deadline, progress) = (self.engine.limits, self.limits.deadline, self.progress);
        let items: Vec<Mutex<Option<I>>> = items.into_iter().map(|item| Mutex::new(Some(item))).collect();
        let done = AtomicUsize::new(0);
        let results = self.engine.budget.map(&items, |item, budget| {
            budget.yield_to_waiting_work();
            let item = item.lock().ok()?.take()?;
            let result = work(item, Engine { limits, budget: &budget.within(deadline) });
            if let Some(tell) = progress {
                tell(stage, done.fetch_add(1, Ordering::Relaxed) + 1, items.len());
            }
            Some(result)
        });
        results.into_iter().flatten().collect()
    }

    /// Reads every series. One that is read gets a member and a note. One that fails gets no member, and its failure in
    /// place of the note.
    pub(super) fn read_all<Note: Send, Failure: From<Error> + Send>(
        self,
        read: impl Fn(usize, Engine) -> Result<(Member, Note), Failure> + Sync,
    ) -> Result<ReadSeries<Note, Failure>, Error> {
        let (held, most) = (AtomicUsize::new(0), self.limits.numbers);
        let ensure_held_fits = || ensure_within("series", "values in one table", held.load(Ordering::Relaxed), most);
        let results = self.each("Reading series", (0..self.labels.len()).collect(), |index, engine| {
            ensure_held_fits()?;
            let (member, note) = read(index, engine)?;
            held.fetch_add(member.history.values.len() * (1 + member.history.regressors.len()), Ordering::Relaxed);
            Ok((Box::new(member), note))
        });
        ensure_held_fits()?;
        let mut series = ReadSeries { members: Vec::new(), notes: Vec::new() };
        for result in results {
            let (member, note) = match result {
                Ok((member, note)) => (Some(member), Ok(note)),
                Err(failure) => (None, Err(failure)),
            };
            series.members.push(member);
            series.notes.push(note);
        }
        Ok(series)
    }
}

pub(super) struct ReadSeries<Note, Failure> {
    pub members: Vec<Option<Box<Member>>>,
    pub notes: Vec<Result<Note, Failure>>,
}
