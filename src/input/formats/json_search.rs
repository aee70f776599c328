//! Finds the series in any JSON by their shape: rows, pairs, parallel lists, or an object keyed by time.

use serde_json::value::RawValue;

use super::json_node::{Leaf, Node, flatten, is_scalar, joined};
use super::json_rows::cell_text;
use crate::error::Result;
use crate::input::allowance::Allowance;
use crate::input::time::are_times;

/// How many rows are checked to see whether a list has times.
const ROWS_TRIED: usize = 8;
const MOST_LABELS: usize = 50;
/// An object or a list of more bytes than this is not used as labels for the series beside it.
const LONGEST_LABELS: usize = 2000;
/// The bytes of memory that a series takes besides its rows.
const BYTES_PER_SERIES: usize = 300;

/// A series that was found in the JSON. It is held as lists of equal length, whose items make up its rows.
#[derive(Default)]
pub(super) struct JsonSeries<'a> {
    /// The keys that lead to it, without the positions in lists.
    pub path: String,
    /// The scalars beside the series and in the objects that enclose it, nearest first.
    pub labels: Vec<Leaf<'a>>,
    /// The keys of an object that is keyed by time.
    times: Vec<String>,
    lists: Vec<NamedList<'a>>,
    /// The names of the positions in rows that are lists.
    headings: Vec<String>,
}

struct NamedList<'a> {
    name: String,
    items: Vec<&'a RawValue>,
}

impl<'a> JsonSeries<'a> {
    pub fn of_rows(path: &str, items: Vec<&'a RawValue>) -> Self {
        Self { path: path.to_owned(), lists: vec![NamedList { name: String::new(), items }], ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.lists.first().map_or(0, |list| list.items.len())
    }

    pub fn row(&self, index: usize, allowance: &Allowance) -> Result<Vec<Leaf<'a>>> {
        let mut leaves = Vec::new();
        leaves.extend(self.times.get(index).map(|time| Leaf { name: "time".to_owned(), text: time.clone().into() }));
        for NamedList { name, items } in &self.lists {
            let name = if name.is_empty() && is_scalar(items[index]) { "value" } else { name };
            flatten(name.to_owned(), items[index], 0, &mut leaves, allowance)?;
        }
        if self.headings.len() == leaves.len() {
            for (leaf, heading) in leaves.iter_mut().zip(&self.headings) {
                leaf.name.clone_from(heading);
            }
        }
        Ok(leaves)
    }

    /// Whether the first rows have a column of times and at least one other.
    fn has_times(&self, allowance: &Allowance) -> Result<bool> {
        let rows = (0..self.len().min(ROWS_TRIED)).map(|index| self.row(index, allowance));
        let rows: Vec<Vec<Leaf>> = rows.collect::<Result<_>>()?;
        let Some(first) = rows.iter().find(|row| row.len() > 1) else { return Ok(false) };
        for Leaf { name, .. } in first.iter().take(MOST_LABELS) {
            let cells: Vec<&str> =
                rows.iter().flatten().filter(|leaf| leaf.name == *name).map(|leaf| &*leaf.text).collect();
            if 2 * cells.len() > rows.len() && are_times(name, &cells) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

pub(super) struct Search<'b> {
    pub allowance: &'b Allowance<'b>,
}

impl Search<'_> {
    /// The series in `node`, which lies at `path`.
    pub fn within<'a>(&self, node: Node<'a>, path: &str, depth: usize) -> Result<Vec<JsonSeries<'a>>> {
        match node {
            Node::Scalar => Ok(Vec::new()),
            Node::List(items) => self.in_list(items, path, depth),
            Node::Object(entries) => self.in_object(entries, path, depth),
        }
    }

    fn below<'a>(&self, value: &'a RawValue, path: &str, depth: usize) -> Result<Vec<JsonSeries<'a>>> {
        self.allowance.budget.spend(100 + path.len())?;
        self.within(Node::of(value, depth + 1, self.allowance)?, path, depth + 1)
    }

    fn kept<'a>(&self, found: JsonSeries<'a>) -> Result<Vec<JsonSeries<'a>>> {
        let items = found.len() * found.lists.len() * size_of::<&RawValue>() + found.times.len() * size_of::<String>();
        self.allowance.take(BYTES_PER_SERIES + found.path.len() + items)?;
        Ok(vec![found])
    }

    fn in_list<'a>(&self, items: Vec<&'a RawValue>, path: &str, depth: usize) -> Result<Vec<JsonSeries<'a>>> {
        let Some(&first) = items.first() else { return Ok(Vec::new()) };
        if let Some(columns) = self.list_of_columns(&items, path, depth)? {
            return Ok(columns);
        }
        let mut found = self.below(first, path, depth)?;
        let opening = |item: &RawValue| item.get().bytes().next();
        let are_alike = items.iter().all(|item| opening(item) == opening(first) || item.get() == "null");
        if are_alike && !is_scalar(first) && found.iter().all(|inner| inner.len() < 2) {
            let tried = items.iter().copied().take(ROWS_TRIED).collect();
            if is_short(&items) && JsonSeries::of_rows(path, tried).has_times(self.allowance)? {
                return self.kept(JsonSeries::of_rows(path, items));
            }
        }
        for item in &items[1..] {
            found.extend(self.below(item, path, depth)?);
        }
        Ok(found)
    }

    /// Reads `items` as parallel columns, if they are a few lists of which the first has times and the second does not.
    fn list_of_columns<'a>(
        &self,
        items: &[&'a RawValue],
        path: &str,
        depth: usize,
    ) -> Result<Option<Vec<JsonSeries<'a>>>> {
        if !(2..=MOST_LABELS).contains(&items.len())
            || self.times_in("", items[0], depth)?.is_none()
            || self.times_in("", items[1], depth)?.is_some()
        {
            return Ok(None);
        }
        let entries: Vec<_> = (1_usize..).zip(items).map(|(position, &item)| (position.to_string(), item)).collect();
        Ok(Some(self.parallel_lists(&entries, path, depth)?).filter(|found| found.iter().any(|found| found.len() > 2)))
    }

    /// The items of `value`, if it is a list of times.
    fn times_in<'a>(&self, name: &str, value: &'a RawValue, depth: usize) -> Result<Option<Vec<&'a RawValue>>> {
        let Node::List(items) = Node::of(value, depth + 1, self.allowance)? else { return Ok(None) };
        let first: Vec<_> =
            items.iter().take(ROWS_TRIED).filter(|item| is_scalar(item)).map(|item| cell_text(item)).collect();
        let cells: Vec<&str> = first.iter().map(|cell| &**cell).collect();
        Ok((cells.len() > 1 && are_times(name, &cells)).then_some(items))
    }

    fn in_object<'a>(
        &self,
        entries: Vec<(String, &'a RawValue)>,
        path: &str,
        depth: usize,
    ) -> Result<Vec<JsonSeries<'a>>> {
        let keys: Vec<&str> = entries.iter().take(ROWS_TRIED).map(|(key, _)| key.as_str()).collect();
        if keys.len() > 1 && are_times("", &keys) {
            let (times, items) = entries.into_iter().unzip();
            return self.kept(JsonSeries { times, ..JsonSeries::of_rows(path, items) });
        }
        let mut found = self.parallel_lists(&entries, path, depth)?;
        let mut others = Vec::new();
        let has_parallel_lists = !found.is_empty();
        for (key, value) in &entries {
            let mut inner = if has_parallel_lists { Vec::new() } else { self.below(value, &joined(path, key), depth)? };
            if inner.is_empty() && value.get().len() <= LONGEST_LABELS && others.len() < MOST_LABELS {
                others.push((key, *value));
            }
            for series in &mut inner {
                self.label(series, "key", key.clone())?;
            }
            found.extend(inner);
        }
        if !found.is_empty() {
            self.describe(&mut found, &others, depth)?;
        }
        Ok(found)
    }

    /// Uses an object's `others` entries as labels or column headings for the series `found` in that object.
    fn describe<'a>(
        &self,
        found: &mut [JsonSeries<'a>],
        others: &[(&String, &'a RawValue)],
        depth: usize,
    ) -> Result<()> {
        for &(key, value) in others {
            let mut leaves = Vec::new();
            flatten(key.clone(), value, depth + 1, &mut leaves, self.allowance)?;
            for series in &mut *found {
                self.allowance.budget.spend(100 * leaves.len())?;
                if !value.get().starts_with('[') {
                    for leaf in &leaves {
                        self.label(series, &leaf.name, leaf.text.clone().into_owned())?;
                    }
                } else if key.to_lowercase().contains("column") && series.headings.is_empty() {
                    let of_index = (series.lists.len() > 1).then(|| "index".to_owned());
                    series.headings =
                        of_index.into_iter().chain(leaves.iter().map(|leaf| leaf.text.to_string())).collect();
                    self.allowance.take(value.get().len() + leaves.len() * size_of::<String>())?;
                }
            }
        }
        Ok(())
    }

    fn label(&self, series: &mut JsonSeries, name: &str, text: String) -> Result<()> {
        if series.labels.len() < MOST_LABELS {
            self.allowance.take(size_of::<Leaf>() + name.len() + text.len())?;
            // An outer object may have a key of the same name as an inner one.
            let mut name = name.to_owned();
            while series.labels.iter().any(|label| label.name == name) {
                name.insert(0, '.');
            }
            series.labels.push(Leaf { name, text: text.into() });
        }
        Ok(())
    }

    /// Finds a list of times among the `entries`, and makes a series of it and every list of the same length in or
    /// below them.
    fn parallel_lists<'a>(
        &self,
        entries: &[(String, &'a RawValue)],
        path: &str,
        depth: usize,
    ) -> Result<Vec<JsonSeries<'a>>> {
        for (key, value) in entries.iter().filter(|(_, value)| !is_scalar(value)).take(MOST_LABELS) {
            let Some(items) = self.times_in(key, value, depth)? else { continue };
            let mut lists = vec![NamedList { name: key.clone(), items }];
            for (other, value) in entries.iter().filter(|(other, _)| other != key && other != "columns") {
                self.gather(other, value, depth + 1, &mut lists)?;
            }
            if lists.len() > 1 {
                return self.kept(JsonSeries { path: path.to_owned(), lists, ..JsonSeries::default() });
            }
        }
        Ok(Vec::new())
    }

    /// Adds the lists in `value` that are as long as the first of `lists`.
    fn gather<'a>(&self, name: &str, value: &'a RawValue, depth: usize, lists: &mut Vec<NamedList<'a>>) -> Result<()> {
        self.allowance.budget.spend(100 + name.len())?;
        match Node::of(value, depth, self.allowance)? {
            Node::Scalar => {}
            Node::List(items) if items.len() == lists[0].items.len() => {
                self.allowance.take(size_of::<NamedList>() + name.len())?;
                lists.push(NamedList { name: name.to_owned(), items });
            }
            Node::List(items) => {
                for (position, item) in (1_usize..).zip(items) {
                    self.gather(&joined(name, &position.to_string()), item, depth + 1, lists)?;
                }
            }
            Node::Object(entries) => {
                for (key, item) in entries {
                    self.gather(&joined(name, &key), item, depth + 1, lists)?;
                }
            }
        }
        Ok(())
    }
}

/// Whether the first items are short enough to be rows.
fn is_short(items: &[&RawValue]) -> bool {
    items.iter().take(ROWS_TRIED).all(|item| item.get().len() <= 10 * LONGEST_LABELS)
}
