//! What a caller should know about an answer that was nevertheless given.

use std::fmt;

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

/// An outlier, or a run of them, and what was done with it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Event {
    pub first: When,
    pub last: When,
    /// How its sentence begins, such as "Set aside as passing".
    pub treatment: &'static str,
}

/// So many events of one treatment are named: the latest.
const MOST_NAMED: usize = 8;

/// One sentence for each treatment, such as "Set aside as passing: 2020-03 to 2020-08, 2021-01."
fn sentences(events: &[Event]) -> String {
    let mut treatments: Vec<&str> = events.iter().map(|event| event.treatment).collect();
    treatments.sort_unstable();
    treatments.dedup();
    let mut sentences = Vec::new();
    for treatment in treatments {
        let mut names = Vec::new();
        for Event { first, last, .. } in events.iter().filter(|event| event.treatment == treatment) {
            names.push(if first == last { first.to_string() } else { format!("{first} to {last}") });
        }
        let earlier = names.len().saturating_sub(MOST_NAMED);
        let rest = if earlier > 0 { format!(", and {earlier} earlier") } else { String::new() };
        sentences.push(format!("{treatment}: {}{rest}.", names[earlier..].join(", ")));
    }
    sentences.join(" ")
}

/// A caveat, with its explanation in plain words as its `Display`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Warning {
    #[error(
        "The AR part has a root on or inside the unit circle, so forecasts never return to a mean. \
         A unit root is better written as `d` or `seasonal_d`."
    )]
    NonstationaryAr,
    #[error(
        "The MA part has a root on or inside the unit circle. Exact forecasts and ψ weights are valid, \
         but π weights do not exist. Check `ma_sign`, and whether the series is over-differenced."
    )]
    NoninvertibleMa,
    #[error("`drift` has no effect: two differences remove a straight line. Use `constant` for a quadratic trend.")]
    DriftWithoutEffect,
    #[error("The model has no coefficient for the regressor {0:?}, so its values have no effect.")]
    RegressorWithoutEffect(String),
    #[error("`{0}` has no effect on this request.")]
    OptionWithoutEffect(&'static str),
    #[error("A Box–Cox transform with λ < 0 has no finite value that far out, so some entries are null.")]
    UnboundedLimit,
    #[error(
        "The model fits every value exactly, as it does a constant, a line or a repeating pattern. \
         The intervals allow for no noise, and hold only for as long as that goes on."
    )]
    PerfectFit,
    #[error("After the transform and the differences the series is constant, so it has no autocorrelations.")]
    NothingVaries,
    #[error("There are only {0} values, so the model is simple and the forecast is rough.")]
    FewValues(usize),
    #[error("{values} values are less than two seasons of {period}, which is too few to tell a season from chance.")]
    FewSeasons { values: usize, period: usize },
    #[error(
        "{zeros} of the {values} values are zero. The mean is a rate per step, and the median is often 0. \
         For a stock or a budget, use the totals of `include=cumulative`."
    )]
    MostlyZeros { zeros: usize, values: usize },
    #[error("The first {0} values are missing, so the model begins at the first that is observed.")]
    LeadingGaps(usize),
    #[error("The model was chosen and estimated from the last {0} steps. Give `order` to use the whole history.")]
    RecentValuesOnly(usize),
    #[error(
        "The regressor {0:?} was dropped: after differencing it is constant, or it says nothing that the other terms do not, or there are too few values for it."
    )]
    DroppedRegressor(String),
    #[error(
        "The regressor {0:?} was dropped, because the history shows no effect of it beyond chance and the other terms. \
         To keep a regressor of numbers all the same, name it in `fit.transfers`."
    )]
    UselessRegressor(String),
    #[error(
        "The future of the regressor {0:?} is not given in full. It is forecast by its model in `model.inputs`, and the \
         limits allow for that error. If you know its future values, send them."
    )]
    RegressorForecast(String),
    #[error("The optimiser stopped before it had settled, so the coefficients may not be the best. Try lower orders.")]
    NotConverged,
    #[error(
        "The data cannot pin down this many coefficients, so they and their standard errors are unreliable. Try lower orders, or more values."
    )]
    TooManyParameters,
    #[error(
        "An AR root is very near the unit circle: shocks hardly die out. Another difference may suit the series better."
    )]
    ArNearUnitRoot,
    #[error(
        "An MA root is very near the unit circle, which undoes a difference. A fixed trend or season may suit the series better."
    )]
    MaNearUnitRoot,
    #[error(
        "The value at {when} is {deviations:.0} standard deviations from its forecast: an outlier or a level shift. It widens the intervals."
    )]
    UnusualValue { when: When, deviations: f64 },
    #[error("{} `model.outliers` lists each, and `\"outliers\": false` turns this off.", sentences(.0))]
    Outliers(Vec<Event>),
    #[error(
        "The surprise at {when} is too recent to tell whether it will last. From the series' own past it is taken as {}. \
         Calibrated limits allow for both.",
        if *is_lasting { "a new level" } else { "passing" }
    )]
    RecentSurprise { when: When, is_lasting: bool },
    #[error("The series is zero before {0}, which is taken as its launch. The model begins there.")]
    Launched(When),
    #[error("The series is zero from {0} on, and is taken to have ended. Calibrated 95% limits allow for its return.")]
    Ended(When),
    #[error(
        "The value at {when} is {} its forecast{}. The update has taken it as it is. If it is an error, send null in its place.",
        if deviations.is_finite() { format!("{deviations:.0} standard deviations from") } else { "impossibly far from".to_owned() },
        if *others > 0 { format!(", and {others} more are unusual") } else { String::new() }
    )]
    SurprisingUpdate { when: When, deviations: f64, others: usize },
    #[error(
        "The value at {when} is wildly improbable, so it was {treatment}{}. That is settled four steps after it.",
        if *others > 0 { format!(", like {others} before it") } else { String::new() }
    )]
    WildValue { when: When, treatment: &'static str, others: usize },
    #[error("The update has replaced {count} of the earlier values, the first of them at {first}.")]
    Revised { count: usize, first: When },
    #[error(
        "Only {0} values could be judged, since a model and its usual errors must first be learnt from earlier ones. \
         Send a longer history, or leave out `live`."
    )]
    FewJudged(usize),
    #[error(
        "The recent values have been {0} their forecasts more than the model can explain. \
         Fit again: post the whole history to /v1/forecast."
    )]
    ModelOutdated(&'static str),
    #[error("The value {value} at {when} is beyond the model's bound of {bound}, so that bound is dropped.")]
    OutsideBounds { when: When, value: f64, bound: f64 },
    #[error("The value {value} at {when} is no whole number, so forecasts are no longer rounded.")]
    NotWhole { when: When, value: f64 },
    #[error(
        "The model's transform cannot take the value {value} at {when}. It and any like it count as {taken_as}. \
         If they are real, fit again."
    )]
    OutsideTransform { when: When, value: f64, taken_as: &'static str },
    #[error("The residuals fail the Ljung–Box test (p = {p_value:.3}): the model leaves some pattern unexplained.")]
    ResidualAutocorrelation { p_value: f64 },
    #[error(
        "The forecast is flat, because the model has no trend, season or cycle that would move it. The intervals show how far the series may stray."
    )]
    FlatForecast,
    #[error(
        "The forecast reaches {horizon} steps ahead, but the history has only {values}. The later leads are little more \
         than a guess. Send a longer history, or lower `horizon`."
    )]
    LongHorizon { horizon: usize, values: usize },
    #[error("A table holds one list, so `{0}` is left out. Ask for it with `rows={0}`.")]
    ListLeftOut(&'static str),
    #[error(
        "The series' own history is short or noisy, so it borrows {0} from the series of the table that it resembles. \
         What it borrowed is in its `model`."
    )]
    Borrowed(String),
    #[error(
        "The series is young, but it could not borrow from the others. That needs a longer series with the same \
         steps, no negative values, and a model that is left to the search."
    )]
    NothingBorrowed,
    #[error(
        "The series stops at {last}, though the table goes on until {table_end}, so it seems to have ended. {}",
        if *counts_as_zero {
            "It counts as 0 from then on, in its own forecast and in every total."
        } else {
            "Its forecast follows on from its own last value, as if it had gone on."
        }
    )]
    SeriesEnded { last: When, table_end: When, counts_as_zero: bool },
    #[error(
        "The series stops at {last}, before the table does. The steps between, {steps} in all, count as {}, so that its \
         forecast is for the same dates as the others.",
        if *is_zero { "zeros" } else { "missing values" }
    )]
    SeriesBehind { last: When, steps: usize, is_zero: bool },
    #[error("This total lacks {count} of its series, which could not be forecast: {names}.")]
    TotalLacksParts { count: usize, names: String },
    #[error(
        "The series of this total lack {0} of their values. Its history holds estimates in their place, but `observed` \
         does not. If they were 0, set `gaps` to zero."
    )]
    PartsHaveGaps(usize),
    #[error(
        "The series {0} looks like a total that the table had already. If it is one, this total counts its values \
         twice: remove those rows."
    )]
    TotalAmongParts(String),
    #[error("No period of {0} ends within the horizon, so `period_totals` has no row for it. Raise `horizon`.")]
    NoPeriodEnds(String),
    #[error(
        "The period of {period} from {start} began before the values that are known, so `period_totals` leaves it out. \
         Send a history that covers the whole period."
    )]
    PeriodBeganEarlier { period: String, start: String },
    #[error(
        "The period of {period} from {start} lacks {count} of its values so far. They are not in `observed`, so its \
         total is too low unless they were 0."
    )]
    PeriodHasGaps { period: String, start: String, count: u64 },
    #[error("Time ran out, so this is the best model found until then.")]
    TimeLimit,
    #[error("{0} windows were left out, because they would begin before the history does.")]
    WindowsBeforeHistory(usize),
    #[error("The window with its origin at {origin} was left out: {reason}.")]
    WindowFailed { origin: When, reason: String },
    #[error("In the window with its origin at {0}: {1}")]
    InWindow(When, Box<Self>),
    #[error(
        "The model's `anchor` has no effect without timestamps. Give those, or `start`, to keep its terms in t aligned."
    )]
    AnchorWithoutEffect,
    #[error(
        "A blend averages on the data's scale, so under a transform no formula gives it exactly. \
         `eventual` is the weighted average of its members' functions."
    )]
    EventualOfTransformedBlend,
    #[error(
        "There is no row for {count} of the steps, the first of them {first}. They count as missing values. \
         If they mean that nothing happened, set `gaps` to zero."
    )]
    GapsFilled { count: usize, first: String },
    #[error(
        "There is no row for {count} of the steps, the first of them {first}. The rows were taken for a list of \
         events, so those steps count as zeros. If their values are unknown, set `gaps` to missing."
    )]
    GapsCountedAsZero { count: usize, first: String },
    #[error(
        "The rows change their spacing at {first_kept}, so the {count} earlier rows were left out. To use all rows, \
         set `aggregate` and the longer `frequency`; or, if the values are not totals, set `gaps` to missing."
    )]
    SpacingChanged { count: usize, first_kept: String },
    #[error("These columns have a type that is not read, and were left out: {0}.")]
    ColumnsIgnored(String),
    #[error(
        "The data is a single line, which was read as {0} values. If it should have had several lines, \
         send it with `curl --data-binary @file`, since `curl -d @file` strips the line ends."
    )]
    SingleLine(usize),
    #[error("Rows that are not observations were left out, {count} in all: {examples}.")]
    RowsIgnored { count: usize, examples: String },
    #[error("In column {column}, {example} was read as {reading}. If that is wrong, set `decimal`.")]
    NumbersAssumed { column: String, example: String, reading: f64 },
    #[error("In column {column}, {reading}.")]
    CellsAssumed { column: String, reading: String },
    #[error("The table has no headings. Each row was read as a year and its twelve months.")]
    MonthsAssumed,
    #[error("The dates fall on different days of their months. Each was taken for the {0} day of its month.")]
    DayOfMonthAssumed(&'static str),
    #[error(
        "Column {column} looks like times, but {example} is none that can be read. \
         The rows were taken as they stand, oldest first. Write times as 2024-01-31 or 2024-01-31T12:00:00Z."
    )]
    TimesUnread { column: String, example: String },
    #[error("The rows cover only a part of the step {0}, so its sum is too low. Leave those rows out.")]
    PartialStep(String),
    #[error("The rows cover only a part of the step {0}, so its sum was left out, and it counts as missing.")]
    PartialStepLeftOut(String),
    #[error("The regressor {column} has gaps beside {count} of the values, first in {first}. Those count as missing.")]
    RegressorGaps { column: String, count: usize, first: String },
    #[error(
        "The regressor {column} is {word} beside {count} of the values, first in {first}. \
         The model has no effect for that word, so those count as missing. Fit again to give it one."
    )]
    UnseenWord { column: String, word: String, count: usize, first: String },
    #[error(
        "The steps are {open}. Rows at other times were left out, {count} in all: {examples}. \
         To keep them, fit with a `frequency` of your own."
    )]
    ClosedRows { count: usize, examples: String, open: String },
    #[error(
        "The value {value} at {when} lies at a time that the model has as always zero. It and any like it are left out. \
         If such values go on, fit again."
    )]
    NotZero { when: When, value: f64 },
    #[error("The model has no effect for {0}: none stands out from the noise, or the history holds too few of them.")]
    DatesWithoutEffect(String),
    #[error(
        "The holidays of {code} are known only from {first_year} to {last_year}, so some in other years are missed. \
         Give those as lists of dates."
    )]
    HolidaysUnknown { code: &'static str, first_year: i64, last_year: i64 },
}

impl Warning {
    /// Gives a step that it names the timestamp that `label` knows.
    pub fn dated(mut self, label: impl Fn(i64) -> Option<String>) -> Self {
        for when in self.steps_mut() {
            when.timestamp = label(when.t);
        }
        self
    }

    /// The steps that an estimation names in it.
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
