//! One level of a JSON value. What is inside stays text until it is asked for, so no tree is ever built.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserializer, Error as _, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::json_rows::cell_text;
use crate::error::{FaultKind, Result};
use crate::input::allowance::Allowance;
use crate::input::grid::{MOST_COLUMNS, too_large};

const DEEPEST: usize = 32;
const WORK_PER_BYTE: usize = 10;

pub(super) enum Node<'a> {
    Scalar,
    List(Vec<&'a RawValue>),
    Object(Vec<(String, &'a RawValue)>),
}

/// A scalar in the JSON. Its name is the keys and positions that lead to it, joined by dots.
pub(super) struct Leaf<'a> {
    pub name: String,
    pub text: Cow<'a, str>,
}

pub(super) fn is_scalar(value: &RawValue) -> bool {
    !value.get().starts_with(['[', '{'])
}

pub(super) fn joined(path: &str, key: &str) -> String {
    if path.is_empty() { key.to_owned() } else { format!("{path}.{key}") }
}

impl<'a> Node<'a> {
    /// Parses one level of a `value` that is nested `depth` levels deep.
    pub fn of(value: &'a RawValue, depth: usize, allowance: &Allowance) -> Result<Self> {
        if is_scalar(value) {
            return Ok(Self::Scalar);
        }
        if depth >= DEEPEST {
            let detail = format!("The JSON is nested more than {DEEPEST} levels deep.");
            return Err(FaultKind::OverLimit.at("history", detail, "Send only the part that holds the series."));
        }
        allowance.budget.spend(WORK_PER_BYTE * value.get().len())?;
        value.deserialize_any(NodeVisitor { most_items: allowance.most_rows }).map_err(|error| match error.is_data() {
            true => too_large(allowance),
            false => FaultKind::Malformed.at(
                "history",
                format!("A key in the JSON cannot be read: {error}."),
                "Correct that key.",
            ),
        })
    }
}

/// Adds the scalars in `value` to `leaves`, under names that begin with `name`.
pub(super) fn flatten<'a>(
    name: String,
    value: &'a RawValue,
    depth: usize,
    leaves: &mut Vec<Leaf<'a>>,
    allowance: &Allowance,
) -> Result<()> {
    allowance.budget.spend(100 + name.len())?;
    if leaves.len() >= MOST_COLUMNS || name.len() > MOST_COLUMNS {
        return Err(too_large(allowance));
    }
    match Node::of(value, depth, allowance)? {
        Node::Scalar => leaves.push(Leaf { name, text: cell_text(value) }),
        Node::List(items) => {
            for (position, item) in (1_usize..).zip(items) {
                flatten(joined(&name, &position.to_string()), item, depth + 1, leaves, allowance)?;
            }
        }
        Node::Object(entries) => {
            for (key, item) in entries {
                flatten(joined(&name, &key), item, depth + 1, leaves, allowance)?;
            }
        }
    }
    Ok(())
}

struct NodeVisitor {
    most_items: usize,
}

impl<'a> Visitor<'a> for NodeVisitor {
    type Value = Node<'a>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a list or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> std::result::Result<Node<'a>, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element()? {
            if items.len() == self.most_items {
                return Err(A::Error::custom("too many items"));
            }
            items.push(item);
        }
        Ok(Node::List(items))
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> std::result::Result<Node<'a>, A::Error> {
        let mut entries: Vec<(String, &RawValue)> = Vec::new();
        while let Some(entry) = object.next_entry()? {
            if entries.len() == self.most_items {
                return Err(A::Error::custom("too many keys"));
            }
            entries.push(entry);
        }
        // pandas writes a list as an object with the keys 0, 1, 2, ….
        let is_list = entries.len() > 1 && entries.iter().enumerate().all(|(index, (key, _))| key.parse() == Ok(index));
        Ok(if is_list {
            Node::List(entries.into_iter().map(|(_, item)| item).collect())
        } else {
            Node::Object(entries)
        })
    }
}
