//! Reads a date: a day, a week, a month, a quarter, a half or a year.

use jiff::civil::{ISOWeekDate, Weekday};

use super::names;
use super::scanning::{split_while, whole_number};
use crate::calendar::{Moment, civil};

/// Two-digit years below this are in the 2000s.
const CENTURY_PIVOT: i64 = 40;

/// A moment, and what had to be assumed to read it.
#[derive(Clone, Copy)]
pub(super) struct ParsedTime {
    pub moment: Moment,
    /// Whether the day and the month could have been the other way round, going by their places alone.
    pub depends_on_order: bool,
    pub has_two_digit_year: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    /// Four digits.
    Year(i64),
    /// A number of one or two digits, and how many digits it has.
    Small(i64, usize),
    /// Eight digits.
    Compact(i64),
    /// A month that was written by its name.
    Month(i64),
    /// A single letter, in upper case.
    Letter(char),
}

/// Reads a date. `trailing_year` is a year that was written apart from the rest, after the time of day.
pub(super) fn read_date(text: &str, trailing_year: Option<i64>, day_first: bool) -> Option<ParsedTime> {
    let mut tokens = tokens(text)?;
    if let Some(year) = trailing_year {
        tokens.push(Token::Year(year));
    }
    let moment = moment_of(&tokens, day_first)?;
    let depends_on_order = matches!(tokens[..], [Token::Small(..), Token::Small(..), _]);
    let has_full_year = tokens.iter().any(|token| matches!(token, Token::Year(_) | Token::Compact(_)));
    Some(ParsedTime { moment, depends_on_order, has_two_digit_year: !has_full_year })
}

/// Splits a date into tokens. `None` if the text has anything that cannot be part of a date.
fn tokens(mut text: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::with_capacity(4);
    loop {
        text = text.trim_start_matches(|c: char| matches!(c, '-' | '/' | '.' | ',' | '_' | '\'') || c.is_whitespace());
        if text.is_empty() {
            return Some(tokens);
        }
        let (digits, after_digits) = split_while(text, |c| c.is_ascii_digit());
        if !digits.is_empty() {
            tokens.push(number_token(digits)?);
            text = after_digits;
            continue;
        }
        let (word, after_word) = split_while(text, char::is_alphabetic);
        match word.as_bytes() {
            [] => return None,
            [letter] => tokens.push(Token::Letter(char::from(letter.to_ascii_uppercase()))),
            _ if names::is_filler(word) => {}
            _ if names::is_quarter(word) => tokens.push(Token::Letter('Q')),
            _ => tokens.push(Token::Month(names::month(word)?)),
        }
        text = after_word;
    }
}

fn number_token(digits: &str) -> Option<Token> {
    let number = whole_number(digits)?;
    match digits.len() {
        1 | 2 => Some(Token::Small(number, digits.len())),
        4 => Some(Token::Year(number)),
        8 => Some(Token::Compact(number)),
        _ => None,
    }
}

/// Each pattern has an example above it. `y @ Year(_)` asks for four digits, and a bare `y` takes two as well.
fn moment_of(tokens: &[Token], day_first: bool) -> Option<Moment> {
    use Token::{Compact, Letter, Month, Small, Year};
    match *tokens {
        // 2024-01-31, 2024 Jan 31
        [y @ Year(_), Small(m, _) | Month(m), Small(d, _)] => day(y, m, d),
        // 31 Jan 2024, Jan 31 2024
        [Small(d, _), Month(m), y] | [Month(m), Small(d, _), y] => day(y, m, d),
        // 31/01/2024
        [Small(d, _), Small(m, _), y] if day_first => day(y, m, d),
        // 01/31/2024
        [Small(m, _), Small(d, _), y] => day(y, m, d),
        // 20240131
        [Compact(digits)] => day(Year(digits / 10_000), digits / 100 % 100, digits % 100),
        // 2019/20, 2019-2020
        [Year(y), Small(next, 2)] if next > 12 && next == (y + 1) % 100 => part_of_year(Year(y), 1, 12),
        [Year(y), Year(next)] if next == y + 1 => part_of_year(Year(y), 1, 12),
        // 2024-01, 01/2024
        [y @ Year(_), Small(m, _)] | [Small(m, _), y @ Year(_)] => part_of_year(y, m, 1),
        // Jan 2024, 2024 Jan, 2024M01
        [Month(m), y] | [y, Month(m)] | [y @ Year(_), Letter('M'), Small(m, _)] => part_of_year(y, m, 1),
        // 2024Q1, Q1 2024
        [y @ Year(_), Letter('Q' | 'T' | 'K'), Small(q, _)] | [Letter('Q' | 'T'), Small(q, 1), y] => {
            part_of_year(y, q, 3)
        }
        // 1Q24, 2024 1Q
        [Small(q, 1), Letter('Q'), y] | [y @ Year(_), Small(q, 1), Letter('Q')] => part_of_year(y, q, 3),
        // 2024H1, S1 2024
        [y @ Year(_), Letter('H' | 'S'), Small(h, 1)] | [Letter('H' | 'S'), Small(h, 1), y] => part_of_year(y, h, 6),
        // 2024-W05
        [Year(y), Letter('W'), Small(w, _)] => day_in_week(y, w, 1),
        // 2024-W05-3
        [Year(y), Letter('W'), Small(w, _), Small(weekday, 1)] => day_in_week(y, w, weekday),
        // 2024
        [y @ Year(_)] => part_of_year(y, 1, 12),
        _ => None,
    }
}

fn full_year(token: Token) -> Option<i64> {
    match token {
        Token::Year(year) => Some(year),
        Token::Small(year, 2) if year < CENTURY_PIVOT => Some(2000 + year),
        Token::Small(year, 2) => Some(1900 + year),
        _ => None,
    }
}

fn day(year: Token, month: i64, day: i64) -> Option<Moment> {
    let date = civil(full_year(year)?, month, day)?;
    Some(Moment::on(date, 0))
}

/// The month, quarter, half or year that is `months` long and has this `number`, counted from 1.
fn part_of_year(year: Token, number: i64, months: u8) -> Option<Moment> {
    let first_month = (number - 1) * i64::from(months) + 1;
    let date = civil(full_year(year)?, first_month, 1)?;
    Some(Moment::on(date, months))
}

/// The date of a day in an ISO 8601 week, in which Monday is day 1.
fn day_in_week(year: i64, week: i64, weekday: i64) -> Option<Moment> {
    if year < 1 {
        return None;
    }
    let weekday = Weekday::from_monday_one_offset(weekday as i8).ok()?;
    let week_date = ISOWeekDate::new(year as i16, week as i8, weekday).ok()?;
    Some(Moment::on(week_date.date(), 0))
}
