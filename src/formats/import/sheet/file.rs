//! Reads a file of any sheet format into a table of cells.

use super::{delimited, options::SheetOptions, table::Table, workbook};
use crate::model::{InputError, Limits};

/// The cells of `bytes`, which are read as a workbook if they begin like one, and otherwise as delimited text.
pub fn table_of(bytes: &[u8], options: &SheetOptions, limits: &Limits) -> Result<Table, InputError> {
    workbook::read(bytes, options, limits).unwrap_or_else(|| delimited::read(bytes, options, limits))
}
