//! Reads the one worksheet of an xlsx workbook that holds an order.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::{
    SheetOptions,
    table::{Cell, MOST_COLUMNS, Row, Table, WHOLE_SHEET},
};
use crate::model::{InputError, Limits};

/// A few kilobytes of zip can unpack to gigabytes, so the size is measured before anything is kept.
const MOST_UNPACKED: u64 = 32 << 20;
const MOST_WORKSHEETS: usize = 32;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn read(bytes: &[u8], options: &SheetOptions, limits: &Limits) -> Result<Table, InputError> {
    check_unpacked_size(bytes)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let is_shown =
        |sheet: &&calamine::Sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible;
    let names: Vec<String> = workbook
        .sheets_metadata()
        .iter()
        .filter(is_shown)
        .map(|sheet| sheet.name.clone())
        .take(MOST_WORKSHEETS + 1)
        .collect();
    if let Some(name) = &options.worksheet {
        if !workbook.sheet_names().contains(name) {
            return Err(InputError::new(WHOLE_SHEET, format!("has no worksheet {name:?}, only {names:?}")));
        }
        let mut table = Table::default();
        return read_worksheet(&mut workbook, name, &mut table, limits).map(|()| table);
    }
    let mut orders = Vec::new();
    for name in names.iter().take(MOST_WORKSHEETS) {
        let mut table = Table::default();
        // A fault in a worksheet that holds no order is no concern.
        let result = read_worksheet(&mut workbook, name, &mut table, limits);
        if table.find_header().is_some() || names.len() == 1 {
            orders.push((name, result.map(|()| table)));
        }
    }
    if orders.len() > 1 || names.len() > MOST_WORKSHEETS {
        let names: Vec<_> = orders.iter().map(|(name, _)| name).collect();
        return Err(InputError::new(
            WHOLE_SHEET,
            format!("may hold an order on several worksheets, {names:?}: choose one with --worksheet"),
        ));
    }
    orders.pop().map_or_else(|| Ok(Table::default()), |(_, table)| table)
}

fn damaged(cause: impl std::fmt::Display) -> InputError {
    InputError::new(WHOLE_SHEET, format!("is not a readable xlsx workbook ({cause}); save it again as xlsx or CSV"))
}

fn check_unpacked_size(bytes: &[u8]) -> Result<(), InputError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = MOST_UNPACKED;
    for entry in 0..archive.len() {
        left -=
            io::copy(&mut archive.by_index(entry).map_err(damaged)?.take(left), &mut io::sink()).map_err(damaged)?;
        if left == 0 {
            return Err(InputError::past_limit(
                WHOLE_SHEET,
                format!("unpacks to more than the limit of {} MiB", MOST_UNPACKED >> 20),
            ));
        }
    }
    Ok(())
}

/// Reads cell by cell, since a range would be allocated whole up to its farthest cell.
fn read_worksheet(workbook: &mut Workbook, name: &str, table: &mut Table, limits: &Limits) -> Result<(), InputError> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut row = Row { number: 0, cells: Vec::new() };
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (number, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
        if number != row.number {
            table.push(std::mem::replace(&mut row, Row { number, cells: Vec::new() }), limits)?;
        }
        let value = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(number) => Cell::Number(*number as f64),
            DataRef::Float(number) => Cell::Number(*number),
            DataRef::String(text) => Cell::of_text(text),
            DataRef::SharedString(text) => Cell::of_text(text),
            DataRef::Bool(_) => Cell::Unusable("a truth value"),
            DataRef::Error(_) => Cell::Unusable("a formula error"),
            _ => Cell::Unusable("a date, as which a spreadsheet takes a fraction such as 1/2"),
        };
        if column >= MOST_COLUMNS {
            return Err(InputError::past_limit(
                format_args!("row {number}"),
                format!("is past the limit of {MOST_COLUMNS} columns"),
            ));
        }
        row.cells.resize(row.cells.len().max(column + 1), Cell::Empty);
        row.cells[column] = value;
    }
    table.push(row, limits)
}
