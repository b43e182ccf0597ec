//! What the readers of the workbook formats share.

use std::io::{self, Cursor};

use calamine::{Sheet, SheetType, SheetVisible};
use zip::ZipArchive;

use super::cells::Cells;
use crate::{formats::import::sheet::table::WHOLE_SHEET, model::InputError};

/// The zip file that holds an xlsx or ods workbook.
pub type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// A workbook in any format.
pub trait Workbook {
    /// The name of each worksheet, with whether it is shown.
    fn worksheets(&self) -> Vec<(String, bool)>;

    /// Adds the cells of one worksheet, row by row.
    fn read(&mut self, name: &str, cells: &mut Cells) -> Result<(), InputError>;
}

/// The worksheets among `sheets`, each with whether it is shown.
pub fn worksheets(sheets: &[Sheet]) -> Vec<(String, bool)> {
    let worksheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    worksheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
}

/// The text of one file in the archive. None if it is missing or not UTF-8.
pub fn entry_text(archive: &mut Archive, name: &str) -> Option<String> {
    io::read_to_string(archive.by_name(name).ok()?).ok()
}

/// The error for a workbook that cannot be parsed.
pub fn damaged(cause: impl std::fmt::Display) -> InputError {
    let cause = format!("is not a readable workbook, or is encrypted ({cause}); save it again as xlsx or CSV");
    InputError::new(WHOLE_SHEET, cause)
}
