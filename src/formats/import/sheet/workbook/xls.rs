//! Workbooks of Excel 2003 and before.

use std::io::Cursor;

use calamine::{Reader, Xls, XlsOptions};

use super::{
    cells::{Cells, Content, saved_value},
    format::{Workbook, damaged, worksheets},
};
use crate::{formats::import::sheet::table::MOST_CELLS, model::InputError};

pub fn open(bytes: &[u8]) -> Result<Box<dyn Workbook + '_>, InputError> {
    // Opening allocates every worksheet up to its farthest cell.
    let mut options = XlsOptions::default();
    options.max_cells = MOST_CELLS;
    Ok(Box::new(Xls::new_with_options(Cursor::new(bytes), options).map_err(damaged)?))
}

impl Workbook for Xls<Cursor<&[u8]>> {
    fn worksheets(&self) -> Vec<(String, bool)> {
        worksheets(self.sheets_metadata())
    }

    fn read(&mut self, name: &str, cells: &mut Cells) -> Result<(), InputError> {
        let values = self.worksheet_range(name).map_err(damaged)?;
        let formulas = self.worksheet_formula(name).map_err(damaged)?;
        let (top, left) = values.start().unwrap_or_default();
        for (row, column, value) in values.cells() {
            let position = (top + row as u32, left + column as u32);
            let is_formula = formulas.get_value(position).is_some_and(|formula| !formula.is_empty());
            cells.add(position.0, position.1, Content { saved: saved_value(value), is_formula })?;
        }
        cells.merges = self.merge_cells_by_sheet_name(name).map_err(damaged)?;
        Ok(())
    }
}
