//! How a whole column of timestamps is to be read. It is decided once, so that no two cells are read differently.

use super::spelling;
use crate::calendar::{DAY, Frequency, Moment, SECOND, civil, date_time, infer};
use crate::error::{FaultKind, Result};
use crate::text::quoted;

/// Days from a spreadsheet's day 0 to 1970.
const SPREADSHEET_EPOCH: f64 = 25_569.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TimeFormat {
    /// With the order of day and month, where the column depends on it.
    Text {
        day_first: Option<bool>,
    },
    /// YYYY, YYYYMM, YYYYMMDD, and on to the second, by the number of digits.
    Digits(usize),
    /// 2024.25 for April, as R's `time` writes it.
    FractionalYears,
    SpreadsheetDays,
    /// Microseconds in a unit.
    Unix(f64),
    /// Numbered steps, with no calendar.
    Counter,
}

/// Whether a cell is a date, and not merely a number.
pub(in crate::input) fn is_time(cell: &str) -> bool {
    cell.parse::<f64>().is_err() && [true, false].into_iter().any(|day_first| spelling::read(cell, day_first).is_some())
}

impl TimeFormat {
    /// The format of a column of plain numbers, if most of the `cells` are. Numbers too small for a date are counters.
    pub(in crate::input) fn of_numbers(cells: &[&str], may_be_spreadsheet_days: bool) -> Option<Self> {
        let numbers: Vec<(&str, f64)> = cells
            .iter()
            .filter_map(|&cell| Some((cell, cell.parse::<f64>().ok().filter(|x| x.is_finite())?)))
            .collect();
        let &(first, _) = numbers.first().filter(|_| 2 * numbers.len() > cells.len())?;
        let all_in = |range: std::ops::Range<f64>| numbers.iter().all(|(_, number)| range.contains(number));
        // One mistyped cell should be refused by itself, and not turn the whole column into something else.
        let suits = |format: &Self| {
            10 * numbers.iter().filter(|(cell, _)| format.read(cell).is_none()).count() <= numbers.len()
        };
        let largest = numbers.iter().fold(0.0_f64, |largest, (_, number)| largest.max(number.abs()));
        let unit =
            [(1e17, 1e-3), (1e14, 1.0), (1e11, 1e3), (1e8, 1e6)].into_iter().find(|&(least, _)| largest >= least);
        let digits = Self::Digits(first.strip_suffix(".0").unwrap_or(first).len());
        let dated =
            [Some(digits), all_in(1000.0..3000.0).then_some(Self::FractionalYears)].into_iter().flatten().find(suits);
        let spreadsheet = (may_be_spreadsheet_days && all_in(10_000.0..80_000.0)).then_some(Self::SpreadsheetDays);
        dated.or(spreadsheet).or(unit.map(|(_, unit)| Self::Unix(unit))).or(Some(Self::Counter))
    }

    /// The format of a list of timestamps, in which a number that is no date counts seconds from 1970.
    pub fn of_list(cells: &[&str], day_first: Option<bool>, frequency: Option<Frequency>) -> Result<Self> {
        match Self::of_numbers(cells, false) {
            Some(Self::Counter) => Ok(Self::Unix(1e6)),
            Some(format) => Ok(format),
            None => Self::of_text(cells.iter().copied(), day_first, frequency, |index| format!("entry {index}")),
        }
    }

    /// Decides between day and month first: by a part above 12, else by the reading that skips far fewer steps.
    pub(in crate::input) fn of_text<'a>(
        cells: impl Iterator<Item = &'a str>,
        day_first: Option<bool>,
        frequency: Option<Frequency>,
        place: impl Fn(usize) -> String,
    ) -> Result<Self> {
        let (mut readings, mut only, mut doubtful) = ([Vec::new(), Vec::new()], [0_usize; 2], None);
        let mut short_years = ShortYears::default();
        for (index, cell) in cells.enumerate().filter(|(_, cell)| !is_iso(cell)) {
            let both = [true, false]
                .map(|order| spelling::read(cell, order).filter(|s| !s.depends_on_order || day_first != Some(!order)));
            both[0]
                .or(both[1])
                .filter(|spelling| spelling.has_short_year)
                .inspect(|spelling| short_years.add(cell, spelling.moment));
            match both
                .map(|spelling| spelling.filter(|spelling| spelling.depends_on_order).map(|spelling| spelling.moment))
            {
                [Some(a), Some(b)] => {
                    doubtful = doubtful.or((a != b).then_some((index, cell)));
                    readings[0].push(a);
                    readings[1].push(b);
                }
                [a, b] => only = [only[0] + usize::from(a.is_some()), only[1] + usize::from(b.is_some())],
            }
        }
        let day_first = match doubtful {
            _ if day_first.is_some() => day_first,
            _ if only != [0, 0] => Some(only[0] >= only[1]),
            None => None,
            Some((index, cell)) => Some(by_skipped_steps(readings, frequency).ok_or_else(|| {
                let detail = format!(
                    "{} in {} could have the day or the month first, and the other dates do not tell.",
                    quoted(cell),
                    place(index)
                );
                FaultKind::Ambiguous.at(
                    "day_first",
                    detail,
                    "Set `day_first` to true or false, or write dates as YYYY-MM-DD.",
                )
            })?),
        };
        short_years.ensure_plausible().map(|()| Self::Text { day_first })
    }

    pub fn day_first(self) -> Option<bool> {
        if let Self::Text { day_first } = self { day_first } else { None }
    }

    pub(in crate::input) fn read(self, cell: &str) -> Option<Moment> {
        let number = || cell.parse::<f64>().ok().filter(|number| number.is_finite());
        let clock = |local: i64, offset| date_time(local).map(|_| Moment { local, offset, has_time: true, months: 0 });
        match self {
            Self::Text { day_first } => spelling::read(cell, day_first.unwrap_or(true)).map(|spelling| spelling.moment),
            Self::Digits(count) => from_digits(cell.strip_suffix(".0").unwrap_or(cell), count),
            Self::FractionalYears => {
                let months =
                    number().map(|years| years * 12.0).filter(|months| (months - months.round()).abs() < 0.07)?.round()
                        as i64;
                Some(Moment::on(civil(months / 12, months % 12 + 1, 1)?, 1))
            }
            Self::SpreadsheetDays => {
                clock((((number()? - SPREADSHEET_EPOCH) * 86_400.0).round() as i64).checked_mul(SECOND)?, None)
            }
            Self::Unix(unit) => clock((number()? * unit).round() as i64, Some(0)),
            Self::Counter => number().filter(|step| step.fract() == 0.0 && step.abs() < 1e15).map(|step| Moment {
                local: step as i64,
                offset: None,
                has_time: true,
                months: 0,
            }),
        }
    }
}

/// A date that begins with its year, in four digits, needs no deciding.
fn is_iso(cell: &str) -> bool {
    cell.as_bytes().get(..4).is_some_and(|year| year.iter().all(u8::is_ascii_digit))
}

fn from_digits(cell: &str, count: usize) -> Option<Moment> {
    let part = |at: usize, default: i64| cell.get(at..at + 2).map_or(Some(default), |digits| digits.parse().ok());
    // Ten digits and more are Unix times, unless they begin like a recent year.
    let years = if count > 8 { 1980..2100 } else { 1000..3000 };
    let year = cell.get(..4)?.parse().ok().filter(|year| years.contains(year))?;
    let (hour, minute, second) = (part(8, 0)?, part(10, 0)?, part(12, 0)?);
    let months = [(4, 12), (6, 1), (8, 0), (10, 0), (12, 0), (14, 0)].into_iter().find(|&(known, _)| known == count)?.1;
    let day = Moment::on(civil(year, part(4, 1)?, part(6, 1)?)?, months);
    let is_valid = cell.len() == count
        && cell.bytes().all(|byte| byte.is_ascii_digit())
        && hour < 24
        && minute < 60
        && second < 60;
    is_valid.then(|| Moment {
        local: day.local + ((hour * 60 + minute) * 60 + second) * SECOND,
        has_time: count > 8,
        ..day
    })
}

/// Whether the day comes first, if one reading skips far fewer steps than the other.
fn by_skipped_steps(readings: [Vec<Moment>; 2], frequency: Option<Frequency>) -> Option<bool> {
    let fits = readings.map(|mut moments| {
        moments.sort_unstable_by_key(|moment| moment.instant());
        moments.dedup();
        (infer(&moments, frequency).ok().map(|fit| fit.skipped), infer(&moments, None).ok().map(|fit| fit.skipped))
    });
    // Times that are to be aggregated lie on no grid of the frequency given.
    let [day, month] =
        if fits.iter().any(|fit| fit.0.is_some()) { fits.map(|fit| fit.0) } else { fits.map(|fit| fit.1) };
    let is_far_better = |a: Option<i64>, b: Option<i64>| a.is_some_and(|a| b.is_none_or(|b| b > 2 * a + 2));
    [(true, is_far_better(day, month)), (false, is_far_better(month, day))]
        .into_iter()
        .find(|(_, wins)| *wins)
        .map(|(order, _)| order)
}

/// Watches for "Jan 05, Jan 06" and "24-01-05, 24-01-06", where what stands in the year's place counts days.
#[derive(Default)]
struct ShortYears<'a> {
    last: Option<Moment>,
    cells: usize,
    yearly_steps: usize,
    example: &'a str,
}

impl<'a> ShortYears<'a> {
    fn add(&mut self, cell: &'a str, moment: Moment) {
        let is_year_end_or_start =
            date_time(moment.local).is_some_and(|time| time.day() == 1 || time.day() == time.days_in_month());
        let is_suspect = moment.months == 1 || (moment.months == 0 && !is_year_end_or_start);
        if self.last.replace(moment).is_some_and(|last| is_suspect && (last.local - moment.local).abs() >= 365 * DAY) {
            (self.yearly_steps, self.example) = (self.yearly_steps + 1, cell);
        }
        self.cells += 1;
    }

    fn ensure_plausible(&self) -> Result<()> {
        if 2 * self.yearly_steps < self.cells.max(1) {
            return Ok(());
        }
        let detail = format!("In {}, two digits could be the year or the day.", quoted(self.example));
        Err(FaultKind::Ambiguous.at("timestamps", detail, "Write the years with four digits."))
    }
}
