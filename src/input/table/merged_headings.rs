//! A heading of two rows, whose upper cells are merged over several columns or down into the lower row.
//!
//! Every format keeps a merged cell's text in its first cell and leaves the others empty, as a CSV export does too.

use std::collections::HashMap;

use super::column::{Column, Kind};
use crate::input::grid::Grid;

/// The most bytes in a group's name. A longer text is a note, and would be copied for each column.
const LONGEST_GROUP_NAME: usize = 200;

/// Gives a column under "South" and "Units" the alias "South Units", and names the columns that the `header` left
/// unnamed.
pub(super) fn add_group_names(columns: &mut [Column], grid: &Grid, header: usize, first_data_row: usize) {
    let is_heading = |row: usize| grid.width(row) > 1 && grid.has_letters_or_digits(row);
    let touches_next = |row: usize| grid.line(row) + 1 == grid.line(row + 1);
    let upper = if header + 1 < first_data_row && is_heading(header + 1) {
        header
    } else if header > 0 && is_heading(header - 1) && touches_next(header - 1) {
        header - 1
    } else {
        return;
    };
    let mut group = "";
    let mut full_names = Vec::new();
    for index in 0..columns.len() {
        let (above, below) = (grid.cell(upper, index), grid.cell(upper + 1, index));
        // The first column's heading is that of the times, and spans no others.
        if !above.is_empty() || below.is_empty() || index == 1 {
            group = above;
        }
        full_names.push(FullName { group: if group.len() <= LONGEST_GROUP_NAME { group } else { "" }, own: below });
    }
    let mut namesakes: HashMap<String, usize> = HashMap::new();
    for column in columns.iter() {
        *namesakes.entry(column.name.clone()).or_default() += 1;
    }
    let is_spanned = |index: usize| !full_names[index].group.is_empty() && grid.cell(upper, index).is_empty();
    for (index, FullName { group, own }) in full_names.iter().enumerate() {
        let full_name = format!("{group} {own}").trim().to_owned();
        let is_shared = namesakes[&columns[index].name] > 1;
        let column = &mut columns[index];
        let is_unnamed = column.name.is_empty() && column.kind != Kind::Empty && Kind::of(&full_name) == Kind::Text;
        // To tell columns of the same name apart, the group goes after the name, whichever row it was written in.
        let own_name_first = format!("{own} {group}");
        if is_unnamed {
            column.name.clone_from(&full_name);
        } else if is_spanned(index) && is_shared {
            column.aliases.push(std::mem::replace(&mut column.name, own_name_first.clone()));
        }
        column.aliases.extend([full_name, own_name_first, (*group).to_owned()]);
    }
}

struct FullName<'a> {
    group: &'a str,
    own: &'a str,
}
