//! The warnings: what a caller should know about an answer, though the request succeeded.

use std::fmt;

use crate::text::{by_count, counted};

/// A step, named by its timestamp where that is known.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct When {
    pub t: i64,
    pub timestamp: Option<String>,
}

impl fmt::Display for When {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.timestamp {
            Some(timestamp) => out.write_str(timestamp),
            None => write!(out, "t = {}", self.t),
        }
    }
}

impl When {
    pub fn at(t: i64) -> Self {
        Self { t, timestamp: None }
    }
}

/// An outlier, or a run of consecutive spikes, as a warning reports it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Event {
    pub first: When,
    pub last: When,
    pub kind: EventKind,
}

/// The kinds of outlier that a warning reports.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum EventKind {
    Spike,
    Fading,
    Shift,
}

/// The most events of one kind that a warning names. It names the latest ones.
const MOST_NAMED: usize = 8;

/// For each kind of event, says when it happened and what the forecast makes of it.
fn describe_events(events: &[Event]) -> String {
    let mut sentences = Vec::new();
    for (kind, what_happened, consequence) in [
        (EventKind::Spike, "spiked or dipped temporarily", "the forecast does not carry that forward"),
        (EventKind::Fading, "jumped or dropped", "the model expects such a change to fade"),
        (EventKind::Shift, "moved to a new level", "the forecast continues from its latest level"),
    ] {
        let mut times = Vec::new();
        for Event { first, last, .. } in events.iter().filter(|event| event.kind == kind) {
            times.push(if first == last { format!("at {first}") } else { format!("from {first} to {last}") });
        }
        let unnamed = times.len().saturating_sub(MOST_NAMED);
        times.drain(..unnamed);
        times.extend((unnamed > 0).then(|| format!("at {}", counted(unnamed, "earlier time"))));
        let Some((last, others)) = times.split_last() else { continue };
        let when = if others.is_empty() { last.clone() } else { format!("{} and {last}", others.join(", ")) };
        sentences.push(format!("The series {what_happened} {when}, and {consequence}."));
    }
    sentences.join(" ")
}

/// The start of a warning about `count` steps that have no row. The caller adds what they count as.
fn steps_without_rows(count: usize, first: &str) -> String {
    match count {
        1 => format!("There is no row for the step {first}. It counts"),
        _ => format!("There are no rows for {count} steps, the first of which is {first}. They count"),
    }
}

/// Something that a caller should know about an answer. Its `Display` is the message that the caller reads.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Warning {
    #[error(
        "The AR part has a root on or inside the unit circle, so forecasts never return to a mean. If you meant a \
         unit root, write it as a difference, with `d` or `seasonal_d`."
    )]
    NonstationaryAr,
    #[error(
        "The MA part has a root on or inside the unit circle. Exact forecasts and ψ weights are still valid, but π \
         weights do not exist. Check `ma_sign`, and check whether the series was differenced too often."
    )]
    NoninvertibleMa,
    #[error(
        "`drift` has no effect, because differencing twice removes a straight line. Use `constant` for a quadratic \
         trend."
    )]
    DriftWithoutEffect,
    #[error("The model has no coefficient for the regressor {0:?}, so its values have no effect.")]
    RegressorWithoutEffect(String),
    #[error("`{0}` has no effect on this request.")]
    OptionWithoutEffect(&'static str),
    #[error(
        "Some numbers are null, because they lie beyond the range in which a Box–Cox transform with λ < 0 can be \
         reversed. Read them as having no upper bound."
    )]
    UnboundedLimit,
    #[error(
        "The model fits every value exactly, as happens with a constant, a straight line or a repeating pattern. The \
         intervals allow for no noise, so they hold only while the series stays that regular."
    )]
    PerfectFit,
    #[error("The series is constant after the transform and the differencing, so it has no autocorrelations.")]
    NothingVaries,
    #[error(
        "The history has only {}, so the model is simple and the forecast is rough.",
        counted(*.0, "value")
    )]
    FewValues(usize),
    #[error(
        "The history has only {}, which is less than two full seasons of {period} steps. That is too little to tell \
         a seasonal pattern from chance.",
        counted(*values, "value")
    )]
    FewSeasons { values: usize, period: usize },
    #[error(
        "The series is zero at {zeros} of its {values} values. The mean forecast is the average amount per step, and \
         the median is often 0. To plan a stock or a budget, use the totals that `include=cumulative` adds."
    )]
    MostlyZeros { zeros: usize, values: usize },
    #[error(
        "The history begins with {}, so the model starts at the first value that was observed.",
        counted(*.0, "missing value")
    )]
    LeadingGaps(usize),
    #[error("The model was chosen and estimated from the last {0} steps only. To use the whole history, give `order`.")]
    RecentValuesOnly(usize),
    #[error(
        "The regressor {0:?} was dropped, because its effect cannot be estimated. It is constant after differencing, \
         or it repeats what other terms already explain, or the history has too few values."
    )]
    DroppedRegressor(String),
    #[error(
        "The regressor {0:?} was dropped, because the history shows no effect that chance and the other terms do not \
         explain. If it is numeric, you can keep it anyway by naming it in `fit.transfers`."
    )]
    UselessRegressor(String),
    #[error(
        "Some or all future values of the regressor {0:?} were not given, so they were forecast by its model in \
         `model.inputs`. The intervals allow for the error of that forecast. If you know the values, send them."
    )]
    RegressorForecast(String),
    #[error(
        "The estimation stopped before it converged, so the coefficients may not be the best ones. A simpler model \
         may converge: you can ask for one with low orders in `fit.order`."
    )]
    NotConverged,
    #[error(
        "The model has more coefficients than the history can determine, so they and their standard errors are \
         unreliable. Send more values, or ask for a simpler model with low orders in `fit.order`."
    )]
    TooManyParameters,
    #[error(
        "An AR root is very near the unit circle, so the effect of a shock hardly dies out. A model with one more \
         difference may suit the series better."
    )]
    ArNearUnitRoot,
    #[error(
        "An MA root is very near the unit circle, where it cancels a difference. A model with a fixed trend or a \
         fixed seasonal pattern may suit the series better."
    )]
    MaNearUnitRoot,
    #[error(
        "The value at {when} is {deviations:.0} standard deviations from its forecast, so it may be an outlier or a \
         level shift. It makes the intervals wider."
    )]
    UnusualValue { when: When, deviations: f64 },
    #[error(
        "{} See `model.outliers` for the full list. To treat all values as ordinary, set `\"outliers\": false`.",
        describe_events(.0)
    )]
    Outliers(Vec<Event>),
    #[error(
        "The sudden change at {when} is too recent to tell whether it will last. Judging by the series' past, the \
         forecast treats it as {}. Calibrated intervals allow for both outcomes.",
        if *is_lasting { "a new level" } else { "temporary" }
    )]
    RecentSurprise { when: When, is_lasting: bool },
    #[error(
        "The series is zero before {0}, so it is assumed to have started then. The model ignores the earlier zeros."
    )]
    Launched(When),
    #[error(
        "The series is zero from {0} on, so it is assumed to have ended. Calibrated 95% intervals allow for it \
         starting again."
    )]
    Ended(When),
    #[error(
        "The value at {when} is {} its forecast{}. The update used it as it is. If it is a mistake, send null in its \
         place.",
        if deviations.is_finite() {
            format!("{deviations:.0} standard deviations from")
        } else {
            "impossibly far from".to_owned()
        },
        if *others > 0 {
            format!(", and {} unusual too", by_count(*others, "1 other value is", &format!("{others} others are")))
        } else {
            String::new()
        }
    )]
    SurprisingUpdate { when: When, deviations: f64, others: usize },
    #[error(
        "The value at {when} is extremely far from its forecast, so it was {treatment}.{} Updates review such a \
         decision until four more steps have followed the value.",
        if *others > 0 {
            format!(" The same was done with {}.", counted(*others, "earlier value"))
        } else {
            String::new()
        }
    )]
    WildValue { when: When, treatment: &'static str, others: usize },
    #[error(
        "The update replaced {}, {} {first}.",
        counted(*count, "earlier value"),
        by_count(*count, "at", "starting at")
    )]
    Revised { count: usize, first: When },
    #[error(
        "Only {} could be checked for anomalies, because the first values are needed to learn a model and its usual \
         errors. Send a longer history, or leave out `live`.",
        counted(*.0, "value")
    )]
    FewJudged(usize),
    #[error(
        "The recent values have been {0} their forecasts by more than the model can explain, so the model seems out \
         of date. To fit it again, post the whole history to /v1/forecast."
    )]
    ModelOutdated(&'static str),
    #[error(
        "The value {value} at {when} is beyond the model's bound of {bound}, so forecasts no longer keep to that \
         bound."
    )]
    OutsideBounds { when: When, value: f64, bound: f64 },
    #[error("The value {value} at {when} is not a whole number, so forecasts are no longer rounded.")]
    NotWhole { when: When, value: f64 },
    #[error(
        "The model's transform cannot be applied to the value {value} at {when}, so all such values count as \
         {taken_as}. If they are correct, fit the model again."
    )]
    OutsideTransform { when: When, value: f64, taken_as: &'static str },
    #[error(
        "The residuals fail the Ljung–Box test ({}), so the model leaves some pattern unexplained. Another model may \
         forecast better.",
        if *p_value < 0.001 { "p < 0.001".to_owned() } else { format!("p = {p_value:.3}") }
    )]
    ResidualAutocorrelation { p_value: f64 },
    #[error(
        "The forecast is flat, because the model has no trend, season or cycle that would move it. The intervals \
         show how far the series may stray."
    )]
    FlatForecast,
    #[error(
        "The forecast reaches {horizon} steps ahead, but the history is only {} long, so the later forecasts are \
         little more than a guess. Send a longer history, or lower `horizon`.",
        counted(*values, "step")
    )]
    LongHorizon { horizon: usize, values: usize },
    #[error("This format holds only one list of rows, so `{0}` is left out. To get it, ask for `rows={0}`.")]
    ListLeftOut(&'static str),
    #[error(
        "The series' own history is short or noisy, so it borrows {0} from similar series in the table. The borrowed \
         terms are part of its `model`."
    )]
    Borrowed(String),
    #[error(
        "The series has a short history, but it could not borrow from the other series. Borrowing needs a longer \
         series with the same time steps, no negative values, and a model that is chosen automatically."
    )]
    NothingBorrowed,
    #[error(
        "The series stops at {last}, though the table goes on until {table_end}, so it seems to have ended. {}",
        if *counts_as_zero {
            "It counts as 0 from then on, in its own forecast and in every total."
        } else {
            "Its forecast starts right after its own last value, as if it had continued."
        }
    )]
    SeriesEnded { last: When, table_end: When, counts_as_zero: bool },
    #[error(
        "The series stops at {last}, {} before the table ends. It counts as {} in between, so that its forecast \
         covers the same dates as the others.",
        counted(*steps, "step"),
        if *is_zero { "zero" } else { "missing" }
    )]
    SeriesBehind { last: When, steps: usize, is_zero: bool },
    #[error("This total leaves out {count} of its series, which could not be forecast: {names}.")]
    TotalLacksParts { count: usize, names: String },
    #[error(
        "The series in this total have {}. The total's history fills such gaps with estimates, but `observed` leaves \
         them out. If a gap means 0, set `gaps` to zero.",
        counted(*.0, "missing value")
    )]
    PartsHaveGaps(usize),
    #[error(
        "The series {0} looks like a total that was already in the table. If it is, this total counts the same \
         amounts twice, and you should remove that series' rows."
    )]
    TotalAmongParts(String),
    #[error("No period of {0} ends within the horizon, so `period_totals` has no row for it. Raise `horizon`.")]
    NoPeriodEnds(String),
    #[error(
        "The {period} period that starts at {start} began before the first known value, so `period_totals` leaves it \
         out. Send a history that covers the whole period."
    )]
    PeriodBeganEarlier { period: String, start: String },
    #[error(
        "The {period} period that starts at {start} is missing {count} of its values so far. `observed` leaves \
         missing values out, so the total is too low unless they were 0."
    )]
    PeriodHasGaps { period: String, start: String, count: u64 },
    #[error("The time limit was reached, so this is the best model that was found until then.")]
    TimeLimit,
    #[error(
        "The backtest left out {}, which would have begun before the history does. Send a longer history, or lower \
         `windows`, `step` or `horizon`.",
        counted(*.0, "window")
    )]
    WindowsBeforeHistory(usize),
    #[error("The window with its origin at {origin} was left out: {reason}.")]
    WindowFailed { origin: When, reason: String },
    #[error("In the window with its origin at {0}: {1}")]
    InWindow(When, Box<Self>),
    #[error(
        "The model's `anchor` has no effect without timestamps, so its trend and seasonal terms may not line up with \
         this history. Give timestamps, or `start`."
    )]
    AnchorWithoutEffect,
    #[error(
        "`eventual` is only approximate: it is the weighted average of the functions of the blend's members. A blend \
         averages on the data's scale, so it has no exact formula under a transform."
    )]
    EventualOfTransformedBlend,
    #[error(
        "{} as missing. If a step without a row means that nothing happened, set `gaps` to zero.",
        steps_without_rows(*count, first)
    )]
    GapsFilled { count: usize, first: String },
    #[error(
        "{} as {}, because the rows look like a list of events. If a step without a row is unknown, set `gaps` to \
         missing.",
        steps_without_rows(*count, first),
        by_count(*count, "zero", "zeros")
    )]
    GapsCountedAsZero { count: usize, first: String },
    #[error(
        "The time between rows changes at {first_kept}, so the model leaves out the {} before that. To use all rows, \
         set `aggregate` and the longer `frequency`. Or, if the values are not totals, set `gaps` to missing.",
        counted(*count, "row")
    )]
    SpacingChanged { count: usize, first_kept: String },
    #[error("Columns of a type that cannot be read were left out: {0}.")]
    ColumnsIgnored(String),
    #[error(
        "The data is a single line, which was read as {}. If it should have had several lines, send it with `curl \
         --data-binary @file`, since `curl -d @file` strips the line ends.",
        counted(*.0, "value")
    )]
    SingleLine(usize),
    #[error(
        "{} left out, because {}: {examples}.",
        by_count(*count, "1 row was", &format!("{count} rows were")),
        by_count(*count, "it is not an observation", "they are not observations")
    )]
    RowsIgnored { count: usize, examples: String },
    #[error("In column {column}, {example} was read as {reading}. If that is wrong, set `decimal`.")]
    NumbersAssumed { column: String, example: String, reading: f64 },
    #[error("In column {column}, {reading}.")]
    CellsAssumed { column: String, reading: String },
    #[error("The table has no headings. Each row was read as a year and its twelve months.")]
    MonthsAssumed,
    #[error("The dates fall on different days of their months. Each was read as the {0} day of its month.")]
    DayOfMonthAssumed(&'static str),
    #[error(
        "Column {column} looks like times, but {example} cannot be read as one. The rows were used in the order \
         given, with the first as the oldest. Write times as 2024-01-31 or 2024-01-31T12:00:00Z."
    )]
    TimesUnread { column: String, example: String },
    #[error(
        "The rows cover only a part of the step {0}, so its sum is too low and may mislead the forecast. Leave those \
         rows out."
    )]
    PartialStep(String),
    #[error("The rows cover only a part of the step {0}, so its sum was left out, and it counts as missing.")]
    PartialStepLeftOut(String),
    #[error(
        "The regressor {column} is missing at {}, {} {first}. The series counts as missing there too. \
         If an empty cell means that nothing happened, write 0, no or none in it.",
        counted(*count, "step"),
        by_count(*count, "in", "starting in")
    )]
    RegressorGaps { column: String, count: usize, first: String },
    #[error(
        "The regressor {column} is {word} at {}, {} {first}. The model has no effect for that word, so the series \
         counts as missing there. Fit the model again to give the word an effect.",
        counted(*count, "step"),
        by_count(*count, "in", "starting in")
    )]
    UnseenWord { column: String, word: String, count: usize, first: String },
    #[error(
        "The series has steps only at these times: {open}. That leaves out {}: {examples}. To keep all rows, fit \
         with a `frequency` of your own.",
        counted(*count, "row")
    )]
    ClosedRows { count: usize, examples: String, open: String },
    #[error(
        "The value {value} at {when} falls at a time when the model expects the series always to be zero. All such \
         values are left out. If they keep coming, fit the model again."
    )]
    NotZero { when: When, value: f64 },
    #[error(
        "The model has no effect for {0}. Either the effect does not stand out from the noise, or the history \
         contains too few of those days."
    )]
    DatesWithoutEffect(String),
    #[error(
        "The holidays of {code} are known only from {first_year} to {last_year}, so the model misses some in other \
         years. Give those as lists of dates."
    )]
    HolidaysUnknown { code: &'static str, first_year: i64, last_year: i64 },
}

impl Warning {
    /// Adds timestamps to the steps that this warning names, where `label` knows them.
    pub fn dated(mut self, label: impl Fn(i64) -> Option<String>) -> Self {
        for when in self.steps_mut() {
            when.timestamp = label(when.t);
        }
        self
    }

    /// The steps that this warning names, if it is one that an estimation gives.
    pub fn steps_mut(&mut self) -> Vec<&mut When> {
        match self {
            Self::UnusualValue { when, .. } | Self::RecentSurprise { when, .. } => vec![when],
            Self::Launched(when) | Self::Ended(when) => vec![when],
            Self::Outliers(events) => events.iter_mut().flat_map(|event| [&mut event.first, &mut event.last]).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether the model is not quite the one that was asked for.
    pub fn changes_the_model(&self) -> bool {
        matches!(
            self,
            Self::DroppedRegressor(_)
                | Self::UselessRegressor(_)
                | Self::PerfectFit
                | Self::NotConverged
                | Self::TimeLimit
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outliers_are_described_in_one_sentence_for_each_kind() {
        let event = |first, last, kind| Event { first: When::at(first), last: When::at(last), kind };
        let events = [event(3, 5, EventKind::Spike), event(7, 7, EventKind::Shift), event(9, 9, EventKind::Spike)];
        assert_eq!(
            describe_events(&events),
            "The series spiked or dipped temporarily from t = 3 to t = 5 and at t = 9, and the forecast does not \
             carry that forward. The series moved to a new level at t = 7, and the forecast continues from its latest \
             level."
        );
    }

    #[test]
    fn a_count_of_one_is_singular_and_a_tiny_p_value_is_not_zero() {
        let gap = Warning::GapsFilled { count: 1, first: "2024-01-13".to_owned() };
        assert!(gap.to_string().starts_with("There is no row for the step 2024-01-13. It counts as missing."));
        assert!(Warning::LeadingGaps(1).to_string().contains("1 missing value,"));
        assert!(Warning::ResidualAutocorrelation { p_value: 1e-6 }.to_string().contains("(p < 0.001)"));
    }
}
