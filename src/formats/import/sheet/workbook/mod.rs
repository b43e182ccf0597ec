//! Reads the one worksheet of a workbook that holds an order.

mod cells;
mod format;
mod ods;
mod xls;
mod xlsx;

use std::io::{self, Cursor, Read};

use self::{
    cells::Cells,
    format::{Archive, Workbook, damaged, entry_text},
};
use super::{
    header::Header,
    options::SheetOptions,
    table::{Table, WHOLE_SHEET},
};
use crate::model::{InputError, Limits};

/// The most bytes that a workbook may unpack to. A few kilobytes of zip can unpack to gigabytes, so the size is
/// measured before anything is kept.
const MOST_UNPACKED: u64 = 32 << 20;
const MOST_WORKSHEETS: usize = 32;

/// Reads the worksheet that holds the order. None if `bytes` are not a workbook.
pub fn read(bytes: &[u8], options: &SheetOptions, limits: &Limits) -> Option<Result<Table, InputError>> {
    let workbook = match bytes {
        [b'P', b'K', 3, 4, ..] => open_archive(bytes),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => xls::open(bytes),
        _ => return None,
    };
    Some(workbook.and_then(|mut workbook| find_order(&mut *workbook, options, limits)))
}

fn open_archive(bytes: &[u8]) -> Result<Box<dyn Workbook + '_>, InputError> {
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = MOST_UNPACKED;
    for entry in 0..archive.len() {
        left -=
            io::copy(&mut archive.by_index(entry).map_err(damaged)?.take(left), &mut io::sink()).map_err(damaged)?;
        if left == 0 {
            let cause = format!("unpacks to more than the limit of {} MiB", MOST_UNPACKED >> 20);
            return Err(InputError::past_limit(WHOLE_SHEET, cause));
        }
    }
    match entry_text(&mut archive, "content.xml") {
        Some(content) => ods::open(content),
        None => xlsx::open(bytes, &mut archive),
    }
}

/// The worksheet that `options` name, or else the visible one whose header looks most like an order's. A tie is an
/// error.
fn find_order(workbook: &mut dyn Workbook, options: &SheetOptions, limits: &Limits) -> Result<Table, InputError> {
    let all = workbook.worksheets();
    let shown: Vec<&String> =
        all.iter().filter(|(_, is_shown)| *is_shown).map(|(name, _)| name).take(MOST_WORKSHEETS + 1).collect();
    // An error matters only in the worksheet that holds the order, so each table comes back as far as it was read.
    let mut read = |name: &str| {
        let mut cells = Cells::new(limits);
        let outcome = workbook.read(name, &mut cells);
        cells.finish(outcome)
    };
    if let Some(name) = &options.worksheet {
        if !all.iter().any(|(known, _)| known == name) {
            return Err(InputError::new(WHOLE_SHEET, format!("has no worksheet {name:?}, only {shown:?}")));
        }
        let (table, outcome) = read(name);
        return outcome.map(|()| table);
    }
    let mut best = None;
    let mut rivals = Vec::new();
    for &name in shown.iter().take(MOST_WORKSHEETS) {
        let (table, outcome) = read(name);
        let header = Header::find(&table.rows, &options.columns);
        let has_content = !table.rows.is_empty() || outcome.is_err();
        let rank = (header.is_surely_of_order(), header.is_of_order(), has_content);
        if best.as_ref().is_none_or(|(best, _)| rank > *best) {
            best = Some((rank, outcome.map(|()| table)));
            rivals = vec![name];
        } else if has_content && best.as_ref().is_some_and(|(best, _)| rank == *best) {
            rivals.push(name);
        }
    }
    if rivals.len() > 1 || shown.len() > MOST_WORKSHEETS {
        let cause = format!("may hold an order on several worksheets, {rivals:?}: choose one with --worksheet");
        return Err(InputError::new(WHOLE_SHEET, cause));
    }
    best.map_or_else(|| Ok(Table::default()), |(_, table)| table)
}
