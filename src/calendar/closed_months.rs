//! Finds the months of the year in which a series never has a row, such as an outdoor pool's winter.

use super::frequency::Frequency;
use super::moment::{Moment, month_of};

/// A month counts as closed only if it has had no row in at least this many years.
const FEWEST_YEARS: i64 = 2;
/// Months count as closed only if the probability that random gaps would leave them empty is below this.
const SIGNIFICANCE_LEVEL: f64 = 0.05;

/// Whether each month is open, from January on; `None` if none is closed. The `moments` are in order.
pub(super) fn open_months(moments: &[Moment], frequency: Frequency) -> Option<[bool; 12]> {
    let months_per_step = if let Frequency::Months(months) = frequency { months } else { 1 };
    if 12 % months_per_step != 0 {
        return None;
    }
    let mut months_with_rows: Vec<i64> = moments.iter().map(|moment| month_of(moment.local)).collect();
    months_with_rows.dedup();
    let mut is_open = [false; 12];
    for month in &months_with_rows {
        is_open[month.rem_euclid(12) as usize] = true;
    }

    let mut open_count = 0;
    let mut years_closed = [0; 12];
    for month in (*months_with_rows.first()?..=*months_with_rows.last()?).step_by(months_per_step as usize) {
        let of_year = month.rem_euclid(12) as usize;
        if is_open[of_year] {
            open_count += 1;
        } else {
            years_closed[of_year] += 1;
        }
    }
    let fewest_years_closed = years_closed.into_iter().filter(|&years| years > 0).min()?;
    let share_missing = 1.0 - months_with_rows.len() as f64 / f64::from(open_count);
    let chance = 12.0 * share_missing.powf(fewest_years_closed as f64);
    (fewest_years_closed >= FEWEST_YEARS && chance < SIGNIFICANCE_LEVEL).then_some(is_open)
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    fn found(years: i16, has_row: impl Fn(i16, i8) -> bool) -> Option<Vec<usize>> {
        let mut moments = Vec::new();
        for year in 0..years {
            for month in (1..=12).filter(|&month| has_row(year, month)) {
                moments.push(Moment::on(date(2000 + year, month, 1), 0));
            }
        }
        let is_open = open_months(&moments, Frequency::Months(1))?;
        Some((1..=12).filter(|month| is_open[month - 1]).collect())
    }

    #[test]
    fn months_are_closed_only_when_chance_does_not_explain_them() {
        assert_eq!(found(3, |_, month| (5..=7).contains(&month)), Some(vec![5, 6, 7]));
        assert_eq!(found(2, |_, month| (5..=7).contains(&month)), None, "one winter is a gap");
        assert_eq!(found(5, |_, _| true), None);
        let is_scattered = |year: i16, month: i8| month != 8 && (year + i16::from(month)) % 3 != 0;
        assert_eq!(found(3, is_scattered), None, "a third of the other months is missing too");
    }
}
