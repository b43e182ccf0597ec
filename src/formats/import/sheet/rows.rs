//! Turns the rows below a header into items.

use super::{
    column::Column,
    header::Header,
    heading::tokens,
    item::ItemReader,
    names::name_items,
    numbers::NumberReader,
    options::SheetOptions,
    planning::{PlanningReading, read_planning},
    role::Role,
    table::{Cell, Row, Table, WHOLE_SHEET},
    vocabulary::Word,
    warnings::Warnings,
};
use crate::{
    formats::{v1, wire::check_item},
    model::{InputError, Limits},
};

/// The most bytes in a symbol before a number, such as Ø or €. A longer prefix makes the cell a text.
const LONGEST_SYMBOL: usize = 3;

/// The rows below the header, without totals, and without the header where it is repeated on each page.
pub fn body(table: &Table, header: &Header, warnings: &mut Warnings) -> Vec<Row> {
    let is_header = |row: &Row| table.rows[header.rows.clone()].iter().any(|own| own.cells == row.cells);
    let mut rows: Vec<Row> = table.rows[header.rows.end..].iter().filter(|row| !is_header(row)).cloned().collect();
    for row in rows.extract_if(.., |row| is_total(row)) {
        warnings.add_for_row(row.number, "it is taken for a total, and left out");
    }
    rows
}

/// Whether the row's first cell that is not blank says only "total".
fn is_total(row: &Row) -> bool {
    let Some(Cell::Text(first)) = row.cells.iter().find(|cell| !cell.is_blank()) else { return false };
    // Most ids have a digit, and need no closer look.
    let words = if first.contains(|letter: char| letter.is_ascii_digit()) { Vec::new() } else { tokens(first) };
    !words.is_empty() && words.iter().all(|token| token.word == Word::Total)
}

/// The rows of `body` that are items.
pub fn item_rows<'a>(
    table: &Table,
    body: &'a [Row],
    columns: &[Column],
    limits: &Limits,
    warnings: &mut Warnings,
) -> Result<Vec<&'a Row>, InputError> {
    let mut rows: Vec<&Row> = Vec::new();
    for row in body {
        let field = || format!("row {}", row.number);
        if is_note(row, columns) {
            warnings.add_for_row(row.number, "it is taken for a note, and left out");
        } else if row.cells.len() > columns.len() && table.may_split_numbers() {
            let cause = "has more cells than the header: put a number with a decimal comma in quotation marks, or give the column a heading";
            return Err(InputError::new(field(), cause));
        } else if rows.len() == limits.listed_items() {
            return Err(InputError::past_limit(field(), format!("is past the limit of {} listed items", rows.len())));
        } else {
            rows.push(row);
        }
    }
    if rows.is_empty() { Err(InputError::new(WHOLE_SHEET, "no items follow its header")) } else { Ok(rows) }
}

/// Whether the row is a remark, or has no number at all.
fn is_note(row: &Row, columns: &[Column]) -> bool {
    let mut numeric = columns.iter().filter(|column| column.role.is_numeric());
    let used = columns.iter().filter(|column| column.role != Role::Unused && !column.role.is_for_planning()).count();
    // A note begins in the first column, whatever that column holds.
    let is_lone_text = row.cells.len() == 1
        && !matches!(row.cells[0], Cell::Unusable(_))
        && (used > 1 || row.cells[0].text().starts_with("# "))
        && row.cells[0].quantity().is_none_or(|found| found.prefix.len() > LONGEST_SYMBOL);
    is_lone_text || numeric.all(|column| row.cell(column.index).is_blank())
}

/// One valid item for each of `rows`, and how the planning columns were read.
pub fn read_items(
    rows: &[&Row],
    columns: &[Column],
    numbers: &NumberReader,
    options: &SheetOptions,
    warnings: &mut Warnings,
) -> Result<(Vec<v1::Item>, PlanningReading), InputError> {
    let items = rows.iter().map(|row| ItemReader { row, columns, numbers, options, warnings }.read());
    let mut items = items.collect::<Result<Vec<_>, _>>()?;
    let planning = read_planning(&mut items, rows, columns, numbers, warnings)?;
    name_items(&mut items, rows, columns.iter().find(|column| column.role == Role::Id), warnings)?;
    for (item, row) in items.iter().zip(rows) {
        check_item(item).map_err(|error| InputError::new(format_args!("row {}", row.number), error))?;
    }
    Ok((items, planning))
}
