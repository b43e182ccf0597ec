//! Gives each item an id of its own.

use std::collections::{HashMap, HashSet};

use super::{
    column::{Column, cell_field},
    role::Role,
    table::{Cell, Row},
    warnings::Warnings,
};
use crate::{
    formats::{v1, wire::LONGEST_TEXT},
    model::InputError,
};

/// Bytes at the end of an id that are kept free for a number that makes it unique.
const ROOM_FOR_NUMBER: usize = 8;

/// Names each item from its row's cell in `column`, or else after its diameter. A repeated name gets a number, or is an
/// error if the column is a key. A key may repeat in other groups. Each of its rows then gets its group's name, so that
/// the ids do not depend on the order of the rows.
pub fn name_items(
    items: &mut [v1::Item],
    rows: &[&Row],
    column: Option<&Column>,
    warnings: &mut Warnings,
) -> Result<(), InputError> {
    let names = rows.iter().map(|row| column.map_or(Ok(String::new()), |column| name_in(row, column)));
    let names = names.collect::<Result<Vec<_>, _>>()?;
    let shared = match column.filter(|column| column.is_key()) {
        Some(column) => shared_keys(items, rows, &names, column)?,
        None => HashSet::new(),
    };
    let mut taken: HashSet<String> = HashSet::new();
    let mut with_group = Vec::new();
    let mut unsettled = Vec::new();
    for ((item, row), name) in items.iter_mut().zip(rows).zip(&names) {
        if name.is_empty() {
            unsettled.push((format!("d{}", item.diameter), item));
        } else if shared.contains(name.as_str()) && !item.group.is_empty() {
            warnings.add_for_row(row.number, "the id is also one of another group, and gets its own group's name");
            with_group.push((format!("{name} ({})", item.group), item));
        } else if taken.insert(name.clone()) {
            item.id.clone_from(name);
        } else {
            warnings.add_for_row(row.number, "the id repeats an earlier one, and gets a number");
            unsettled.push((name.clone(), item));
        }
    }
    // Long names can be equal once they are cut. Sorting keeps their numbers independent of the rows' order.
    with_group.sort_by(|(name, item), (other_name, other)| (name, &item.group).cmp(&(other_name, &other.group)));
    for (name, _) in &mut with_group {
        name.truncate(name.floor_char_boundary(LONGEST_TEXT));
    }
    let mut last_numbers: HashMap<String, usize> = HashMap::new();
    for (name, item) in with_group.into_iter().chain(unsettled) {
        let number = last_numbers.entry(name.clone()).or_insert(1);
        item.id = name.clone();
        while !taken.insert(item.id.clone()) {
            *number += 1;
            item.id = format!("{}-{number}", &name[..name.floor_char_boundary(LONGEST_TEXT - ROOM_FOR_NUMBER)]);
        }
    }
    Ok(())
}

/// The `names` from the key `column` that several groups order. A name that repeats within a group is an error. A cell
/// that is merged with the one above does not count as a repeat.
fn shared_keys<'a>(
    items: &[v1::Item],
    rows: &[&Row],
    names: &'a [String],
    column: &Column,
) -> Result<HashSet<&'a str>, InputError> {
    let mut first_rows: HashMap<(&str, &str), usize> = HashMap::new();
    let mut seen = HashSet::new();
    let mut shared = HashSet::new();
    for ((item, row), name) in items.iter().zip(rows).zip(names) {
        let first_in_group = *first_rows.entry((name, &item.group)).or_insert(row.number);
        if name.is_empty() || seen.insert(name) || row.merged.contains(&column.index) {
            continue;
        }
        if first_in_group != row.number {
            let flag = column.flag(Role::Id);
            let cause = format!(
                "{name:?} is the id of row {first_in_group} too: merge the rows, rename one, or number them with {flag}"
            );
            return Err(InputError::new(format_args!("row {}", row.number), cause));
        }
        shared.insert(name.as_str());
    }
    Ok(shared)
}

/// The name in the row's cell; empty if there is none. Only a key is kept whole when it is too long for an id.
fn name_in(row: &Row, column: &Column) -> Result<String, InputError> {
    match row.cell(column.index) {
        Cell::Unusable(fault) if column.is_key() => Err(InputError::new(cell_field(row, column), fault)),
        Cell::Unusable(_) => Ok(String::new()),
        cell if column.is_key() => Ok(cell.text()),
        cell if cell.is_blank() => Ok(String::new()),
        cell => {
            let text = cell.text();
            Ok(text[..text.floor_char_boundary(LONGEST_TEXT)].into())
        }
    }
}
