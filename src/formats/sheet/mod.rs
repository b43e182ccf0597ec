//! Reads the items of an order from a spreadsheet: CSV, TSV or xlsx, as people save them.

mod columns;
mod delimited;
mod numbers;
mod rows;
mod table;
mod workbook;

use encoding_rs::Encoding;

use super::{quantity::DecimalMark, units::Unit, v1};
use crate::model::{InputError, Limits};

/// What the sheet cannot say for itself.
#[derive(Clone, Debug, Default)]
pub struct SheetOptions {
    /// Whether a quantity is the most to place, rather than the demand.
    pub maximizes: bool,
    /// The units of the job's other lengths and weights, where they are known.
    pub length_unit: Option<Unit>,
    /// Likewise.
    pub weight_unit: Option<Unit>,
    /// Settles numbers such as 1,250.
    pub decimal_mark: Option<DecimalMark>,
    /// The code page of a text file that is not Unicode.
    pub encoding: Option<&'static Encoding>,
    /// Needed where several worksheets hold an order.
    pub worksheet: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    pub items: Vec<v1::Item>,
    /// The unit that the items' lengths are in, where the options or the sheet name one.
    pub unit: Option<Unit>,
    /// What was left out or assumed.
    pub warnings: Vec<String>,
}

/// Reads an order. An error's field names the row and the column.
pub fn read_order(bytes: &[u8], options: &SheetOptions, limits: &Limits) -> Result<Order, InputError> {
    let table = match bytes {
        [b'P', b'K', 3, 4, ..] => workbook::read(bytes, options, limits)?,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(InputError::new(table::WHOLE_SHEET, "is an old or encrypted workbook; save it as xlsx or CSV"));
        }
        _ => delimited::read(bytes, options, limits)?,
    };
    rows::read_items(&table, options, limits)
}
