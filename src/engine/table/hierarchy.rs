//! From the series' keys to the totals that were asked for, each with its parts.

use std::collections::{HashMap, HashSet};

use super::batch::Batch;
use super::member::Label;
use crate::engine::limits::ensure_within;
use crate::error::{FaultKind, Result};
use crate::text::{listed, nearest_spelling, quoted};

const GRAND_TOTAL: &str = "Total";
/// The id of a total whose keys are all empty.
const BLANK: &str = "(blank)";
/// Each part of a total counts as this many numbers against the batch's limit.
const NUMBERS_FOR_EACH_PART: usize = 10;

/// Which totals are wanted besides the grand total.
#[derive(Clone, Debug)]
pub(crate) enum Groupings {
    /// The totals by every combination of keys, leaving out combinations that repeat the totals of another.
    All,
    /// The totals by each of these lists of keys.
    Named(Vec<Vec<String>>),
}

pub(super) struct Total {
    pub label: Label,
    /// The indices of its series, in order.
    pub parts: Vec<usize>,
}

impl Batch<'_> {
    /// The totals in the order asked for, with the grand total last. Too many are refused before any series is read.
    pub(super) fn totals(self, groupings: &Groupings) -> Result<Vec<Total>> {
        let count = self.labels.len();
        if count == 0 {
            return Ok(Vec::new());
        }
        let names = key_names(self.labels);
        let ensure_groupings_fit = |groupings: usize| {
            ensure_within("totals", "ways to group the series", groupings, self.limits.series)?;
            let most = self.limits.numbers / NUMBERS_FOR_EACH_PART;
            ensure_within("totals", "parts of totals", groupings.saturating_mul(count), most)
        };
        let (wanted, is_all) = match groupings {
            Groupings::All => {
                ensure_groupings_fit(2_usize.saturating_pow(names.len().min(64) as u32))?;
                (combinations(&names), true)
            }
            Groupings::Named(lists) => {
                ensure_groupings_fit(lists.len())?;
                (checked(lists, &names)?, false)
            }
        };
        let mut totals = Vec::new();
        let mut known: HashSet<Vec<Vec<usize>>> = HashSet::from([vec![(0..count).collect()]]);
        for keys in wanted {
            self.engine.budget.spend(200 * count * keys.len())?;
            let groups = grouped(self.labels, &keys);
            let repeats_the_series = groups.len() == count && (is_all || keys.len() == names.len());
            if repeats_the_series || (is_all && !known.insert(groups.iter().map(|total| total.parts.clone()).collect()))
            {
                continue;
            }
            totals.extend(groups);
            ensure_within("totals", "series and totals", count + totals.len() + 1, self.limits.series)?;
        }
        totals
            .push(Total { label: Label { id: GRAND_TOTAL.to_owned(), keys: Vec::new() }, parts: (0..count).collect() });
        ensure_within("totals", "series and totals", count + totals.len(), self.limits.series)?;
        Ok(totals)
    }
}

/// The names of all keys, in the order in which they first appear.
fn key_names(labels: &[Label]) -> Vec<&str> {
    let mut seen = HashSet::new();
    labels
        .iter()
        .flat_map(|label| &label.keys)
        .map(|(name, _)| name.as_str())
        .filter(|name| seen.insert(*name))
        .collect()
}

/// All non-empty combinations of the `names`: the single names, then the pairs, and so on.
fn combinations<'a>(names: &[&'a str]) -> Vec<Vec<&'a str>> {
    let mut all: Vec<Vec<&str>> = vec![Vec::new()];
    for &name in names {
        for index in 0..all.len() {
            all.push([all[index].as_slice(), &[name]].concat());
        }
    }
    all.sort_by_key(Vec::len);
    all.split_off(1)
}

/// Checks the `lists` of keys, and removes repeats and the grand total. Like columns, keys are matched in any case.
fn checked<'a>(lists: &[Vec<String>], names: &[&'a str]) -> Result<Vec<Vec<&'a str>>> {
    let mut checked = Vec::new();
    let mut seen = HashSet::from([Vec::new()]);
    for list in lists {
        let mut keys = Vec::new();
        for given in list {
            let in_any_case = || names.iter().find(|name| name.to_lowercase() == given.to_lowercase());
            let Some(&name) = names.iter().find(|&name| name == given).or_else(in_any_case) else {
                let detail = format!("The series have no key {}.", quoted(given));
                return Err(FaultKind::Invalid.at("totals", detail, hint_for_unknown(given, names)));
            };
            if !keys.contains(&name) {
                keys.push(name);
            }
        }
        let mut sorted = keys.clone();
        sorted.sort_unstable();
        if seen.insert(sorted) {
            checked.push(keys);
        }
    }
    Ok(checked)
}

fn hint_for_unknown(given: &str, names: &[&str]) -> String {
    if names.is_empty() {
        return "They have no keys at all. Give each entry its `keys`, or ask for `all` to get the grand total."
            .to_owned();
    }
    let guess = nearest_spelling(given, names.iter().copied()).map(|name| format!("Did you mean {}? ", quoted(name)));
    format!("{}The keys are {}.", guess.unwrap_or_default(), listed(names))
}

/// One total for each combination of the texts of these `keys`, in the order in which they first come.
fn grouped(labels: &[Label], keys: &[&str]) -> Vec<Total> {
    let mut totals: Vec<Total> = Vec::new();
    let mut place_of_texts: HashMap<Vec<&str>, usize> = HashMap::new();
    for (index, label) in labels.iter().enumerate() {
        let texts: Vec<&str> = keys.iter().map(|key| label.text_of(key)).collect();
        let place = *place_of_texts.entry(texts).or_insert(totals.len());
        if place == totals.len() {
            let mut label =
                Label::of_keys(keys.iter().map(|&key| (key.to_owned(), label.text_of(key).to_owned())).collect());
            if label.id.is_empty() {
                BLANK.clone_into(&mut label.id);
            }
            totals.push(Total { label, parts: Vec::new() });
        }
        totals[place].parts.push(index);
    }
    totals
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::engine::table::BatchLimits;
    use crate::engine::{Engine, Limits};

    /// A town lies in one region.
    fn totals(groupings: Groupings, most: usize) -> Result<Vec<(String, Vec<usize>)>> {
        let rows = [["N", "Ayr", "tea"], ["N", "Ayr", "ice"], ["N", "Oban", "tea"], ["S", "Rye", "tea"]];
        let keys = |row: [&str; 3]| {
            ["region", "town", "product"].iter().zip(row).map(|(&name, text)| (name.into(), text.into())).collect()
        };
        let labels = rows.map(|row| Label::of_keys(keys(row)));
        let engine = Engine { limits: &Limits::NONE, budget: &Budget::default() };
        let batch = Batch {
            labels: &labels,
            engine,
            limits: BatchLimits { series: most, ..BatchLimits::NONE },
            progress: None,
        };
        Ok(batch.totals(&groupings)?.into_iter().map(|total| (total.label.id, total.parts)).collect())
    }

    fn named(lists: &[&[&str]]) -> Groupings {
        Groupings::Named(lists.iter().map(|list| list.iter().map(|&name| name.to_owned()).collect()).collect())
    }

    #[test]
    fn totals_come_in_the_order_asked_for_and_once() {
        let totals = totals(named(&[&[], &["Product"], &["region"], &["product"]]), 99).unwrap();
        let expected = [
            ("tea", vec![0, 2, 3]),
            ("ice", vec![1]),
            ("N", vec![0, 1, 2]),
            ("S", vec![3]),
            ("Total", vec![0, 1, 2, 3]),
        ];
        assert_eq!(totals, expected.map(|(id, parts)| (id.to_owned(), parts)));
    }

    #[test]
    fn all_totals_leave_out_groupings_that_repeat_others() {
        let ids: Vec<String> = totals(Groupings::All, 99).unwrap().into_iter().map(|(id, _)| id).collect();
        assert_eq!(ids, ["N", "S", "Ayr", "Oban", "Rye", "tea", "ice", "N / tea", "N / ice", "S / tea", "Total"]);
    }

    #[test]
    fn an_unknown_key_and_too_many_totals_are_refused() {
        assert!(totals(named(&[&["regoin"]]), 99).unwrap_err().to_string().contains(r#"Did you mean "region"?"#));
        assert!(totals(named(&[&["region"]]), 7).is_ok());
        assert!(totals(named(&[&["region"]]), 6).unwrap_err().is_over_a_limit());
    }
}
