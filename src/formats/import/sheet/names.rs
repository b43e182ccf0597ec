//! Gives each item an id of its own.

use std::collections::HashMap;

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
/// error if the column is a key. A key may repeat in another group, and then gets the group's name.
pub fn name_items(
    items: &mut [v1::Item],
    rows: &[&Row],
    column: Option<&Column>,
    warnings: &mut Warnings,
) -> Result<(), InputError> {
    let mut taken: HashMap<String, usize> = HashMap::new();
    let mut keys: HashMap<(String, String), usize> = HashMap::new();
    let mut unsettled = Vec::new();
    for (item, row) in items.iter_mut().zip(rows) {
        let name = column.map(|column| name_in(row, column)).transpose()?.unwrap_or_default();
        let first_in_group = *keys.entry((name.clone(), item.group.clone())).or_insert(row.number);
        let key_column = column.filter(|column| column.is_key() && !row.merged.contains(&column.index));
        match (taken.get(&name), key_column) {
            _ if name.is_empty() => unsettled.push((format!("d{}", item.diameter), item, row.number)),
            (Some(_), Some(_)) if first_in_group == row.number => {
                warnings.add_for_row(row.number, "the id repeats one of another group, and gets its own group's name");
                let name = if item.group.is_empty() { name } else { format!("{name} ({})", item.group) };
                unsettled.push((name[..name.floor_char_boundary(LONGEST_TEXT)].into(), item, row.number));
            }
            (Some(_), Some(column)) => {
                let flag = column.flag(Role::Id);
                let cause = format!(
                    "{name:?} is the id of row {first_in_group} too: merge the rows, rename one, or number them with {flag}"
                );
                return Err(InputError::new(format_args!("row {}", row.number), cause));
            }
            (Some(_), _) => {
                warnings.add_for_row(row.number, "the id repeats an earlier one, and gets a number");
                unsettled.push((name, item, row.number));
            }
            (None, _) => {
                taken.insert(name.clone(), row.number);
                item.id = name;
            }
        }
    }
    let mut last_numbers: HashMap<String, usize> = HashMap::new();
    for (name, item, row) in unsettled {
        let number = last_numbers.entry(name.clone()).or_insert(1);
        item.id = name.clone();
        while taken.contains_key(&item.id) {
            *number += 1;
            item.id = format!("{}-{number}", &name[..name.floor_char_boundary(LONGEST_TEXT - ROOM_FOR_NUMBER)]);
        }
        taken.insert(item.id.clone(), row);
    }
    Ok(())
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
