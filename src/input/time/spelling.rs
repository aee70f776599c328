//! Reads one timestamp that is more than a bare number.

use jiff::civil::{ISOWeekDate, Weekday};

use super::names;
use crate::calendar::{DAY, Moment, SECOND, civil};

/// Two-digit years below this are in the 2000s.
const CENTURY_PIVOT: i64 = 40;
const LONGEST: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Spelling {
    pub moment: Moment,
    /// Whether the day and the month could have been the other way round, going by their places alone.
    pub depends_on_order: bool,
    pub has_short_year: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    /// Four digits.
    Year(i64),
    /// One or two digits, and how many.
    Small(i64, usize),
    /// Eight digits.
    Compact(i64),
    Month(i64),
    Letter(char),
}

pub(super) fn read(text: &str, day_first: bool) -> Option<Spelling> {
    let text = Some(text.trim_start_matches('\'')).filter(|text| text.len() <= LONGEST)?;
    let Some(colon) = text.find(':') else {
        return match text.split_once('T').filter(|(date, _)| date.len() == 8 && number(date).is_some()) {
            // ISO 8601's basic format, 20240105T120000Z.
            Some((date, time)) => {
                read(&format!("{date} {}:{}:{}", time.get(..2)?, time.get(2..4)?, time.get(4..)?), day_first)
            }
            None => date(&tokens(text)?, day_first),
        };
    };
    let (before, clock) = text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let (time, rest) = time_of_day(clock)?;
    // A bracket names the zone again, and the C library puts the year last.
    let rest = rest.split(['[', '(']).next()?.trim();
    let (zone, year) = match rest.rsplit_once(' ').unwrap_or(("", rest)) {
        (zone, year) if year.len() == 4 && number(year).is_some() => (zone, number(year)),
        _ => (rest, None),
    };
    let mut parts = tokens(
        before.strip_suffix(['T', 't']).filter(|date| date.ends_with(|c: char| c.is_ascii_digit())).unwrap_or(before),
    )?;
    parts.extend(year.map(Token::Year));
    let mut spelling = date(&parts, day_first).filter(|spelling| spelling.moment.months == 0)?;
    let offset = if zone.is_empty() { None } else { Some(offset(zone)?) };
    spelling.moment = Moment { local: spelling.moment.local + time, offset, has_time: true, months: 0 };
    Some(spelling)
}

fn number(digits: &str) -> Option<i64> {
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?
}

/// The leading run of characters that pass `test`, and the rest.
fn span(text: &str, test: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !test(c)).unwrap_or(text.len()))
}

fn tokens(mut text: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::with_capacity(4);
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || "-/.,_'".contains(c));
        let ((digits, after_digits), (word, after_word)) =
            (span(text, |c| c.is_ascii_digit()), span(text, char::is_alphabetic));
        match (digits.len(), word.len()) {
            (0, 0) => return text.is_empty().then_some(tokens),
            (1 | 2, _) => tokens.push(Token::Small(number(digits)?, digits.len())),
            (4, _) => tokens.push(Token::Year(number(digits)?)),
            (8, _) => tokens.push(Token::Compact(number(digits)?)),
            (0, 1) => tokens.push(Token::Letter(word.chars().next()?.to_ascii_uppercase())),
            (0, _) if ["年", "月", "日"].contains(&word) || names::is_idle(word) => {}
            (0, _) if word.eq_ignore_ascii_case("qtr") => tokens.push(Token::Letter('Q')),
            (0, _) => tokens.push(Token::Month(names::month(word)?)),
            _ => return None,
        }
        text = if digits.is_empty() { after_word } else { after_digits };
    }
}

fn date(tokens: &[Token], day_first: bool) -> Option<Spelling> {
    use Token::{Compact, Letter, Month, Small, Year};
    let year = |token: Token| match token {
        Year(year) => Some(year),
        Small(year, 2) => Some(year + if year < CENTURY_PIVOT { 2000 } else { 1900 }),
        _ => None,
    };
    let day = |y: Token, month, day| Some(Moment::on(civil(year(y)?, month, day)?, 0));
    let part = |y: Token, index: i64, months: u8| {
        Some(Moment::on(civil(year(y)?, (index - 1) * i64::from(months) + 1, 1)?, months))
    };
    let week = |y: i64, week: i64, weekday: i64| {
        let weekday = Weekday::from_monday_one_offset(weekday as i8).ok()?;
        Some(Moment::on(ISOWeekDate::new(y as i16, week as i8, weekday).ok().filter(|_| y > 0)?.date(), 0))
    };
    let moment = match *tokens {
        [y @ Year(_), Small(m, _) | Month(m), Small(d, _)] => day(y, m, d),
        [Small(d, _), Month(m), y] | [Month(m), Small(d, _), y] => day(y, m, d),
        [Small(a, _), Small(b, _), y] => {
            if day_first {
                day(y, b, a)
            } else {
                day(y, a, b)
            }
        }
        [Compact(digits)] => day(Year(digits / 10_000), digits / 100 % 100, digits % 100),
        [y @ Year(_), Small(m, _)]
        | [Small(m, _), y @ Year(_)]
        | [Month(m), y]
        | [y, Month(m)]
        | [y @ Year(_), Letter('M'), Small(m, _)] => part(y, m, 1),
        [y @ Year(_), Letter('Q'), Small(q, 1)] | [Letter('Q'), Small(q, 1), y] | [Small(q, 1), Letter('Q'), y] => {
            part(y, q, 3)
        }
        [y @ Year(_), Letter('H' | 'S'), Small(half, 1)] | [Letter('H' | 'S'), Small(half, 1), y] => part(y, half, 6),
        [Year(y), Letter('W'), Small(w, _)] => week(y, w, 1),
        [Year(y), Letter('W'), Small(w, _), Small(weekday, 1)] => week(y, w, weekday),
        [y @ Year(_)] => part(y, 1, 12),
        _ => None,
    }?;
    let has_short_year = !tokens.iter().any(|token| matches!(token, Year(_) | Compact(_)));
    Some(Spelling { moment, depends_on_order: matches!(tokens, [Small(..), Small(..), _]), has_short_year })
}

/// Reads `h:mm[:ss[.fff]] [am|pm]`, and returns what follows.
fn time_of_day(text: &str) -> Option<(i64, &str)> {
    let (clock, rest) = span(text, |c| c.is_ascii_digit() || ":.,".contains(c));
    let (whole, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, "0"));
    let mut parts = whole.split(':').map(|part| number(part).filter(|_| part.len() <= 2));
    let (mut hour, minute, second) = (parts.next()??, parts.next()??, parts.next().unwrap_or(Some(0))?);
    let micros = number(format!("{fraction:0<6}").get(..6)?)?;
    let mut rest = rest.trim_start();
    let is_next = |half: &&str| rest.get(..half.len()).is_some_and(|next| next.eq_ignore_ascii_case(half));
    if let Some(half) = ["am", "pm", "a.m.", "p.m."].into_iter().find(is_next) {
        hour = Some(hour).filter(|hour| (1..=12).contains(hour))? % 12 + if half.starts_with('p') { 12 } else { 0 };
        rest = &rest[half.len()..];
    }
    let time = ((hour * 60 + minute) * 60 + second) * SECOND + micros;
    (parts.next().is_none() && minute < 60 && second < 60 && time <= DAY).then_some((time, rest))
}

/// `Z`, `UTC`, `+01`, `+0100`, `GMT+01:00` and the like, in seconds.
fn offset(text: &str) -> Option<i32> {
    let (name, rest) = span(text, char::is_alphabetic);
    let named = names::zone_hours(name)? * 3600;
    let Some((sign, digits)) = rest.trim().split_at_checked(1) else { return rest.trim().is_empty().then_some(named) };
    let (digits, _) = span(digits, |c| c != ' ');
    let (hours, minutes) =
        digits.split_once(':').or(digits.split_at_checked(2).filter(|_| digits.len() == 4)).unwrap_or((digits, "0"));
    let seconds = (number(hours).filter(|&hours| hours < 24)? * 60 + number(minutes).filter(|&minutes| minutes < 60)?)
        as i32
        * 60;
    [("+", seconds), ("-", -seconds)]
        .into_iter()
        .find(|(known, _)| *known == sign && named == 0)
        .map(|(_, offset)| offset)
}
