//! Workbooks of Excel 2007 and later.

use std::{collections::HashMap, io::Cursor};

use calamine::{DataRef, Reader, Xlsx};

use super::{
    cells::{Cells, Content, saved_value},
    format::{Archive, Workbook, damaged, entry_text, worksheets},
};
use crate::{formats::import::sheet::table::Cell, model::InputError};

struct OpenXlsx<'a> {
    workbook: Xlsx<Cursor<&'a [u8]>>,
    is_calculated: Option<bool>,
}

pub fn open<'a>(bytes: &'a [u8], archive: &mut Archive) -> Result<Box<dyn Workbook + 'a>, InputError> {
    // A library that cannot calculate formulas sets fullCalcOnLoad. Only Excel writes a calculation chain.
    let settings = entry_text(archive, "xl/workbook.xml").unwrap_or_default();
    let awaits_calculation =
        ["\"1\"", "\"true\""].iter().any(|yes| settings.contains(&format!("fullCalcOnLoad={yes}")));
    let is_from_excel = archive.index_for_name("xl/calcChain.xml").is_some();
    let is_calculated = if awaits_calculation { Some(false) } else { is_from_excel.then_some(true) };
    Ok(Box::new(OpenXlsx { workbook: Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, is_calculated }))
}

impl Workbook for OpenXlsx<'_> {
    fn worksheets(&self) -> Vec<(String, bool)> {
        worksheets(self.workbook.sheets_metadata())
    }

    /// Reads cell by cell, since a range would be allocated whole up to its farthest cell.
    fn read(&mut self, name: &str, cells: &mut Cells) -> Result<(), InputError> {
        cells.is_calculated = self.is_calculated;
        let mut shared_texts: HashMap<*const str, Cell> = HashMap::new();
        let mut reader = self.workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            let saved = match cell.value {
                // Many cells may share one long text, which is read and kept only once.
                DataRef::SharedString(text) => {
                    Some(shared_texts.entry(text).or_insert_with(|| Cell::of_text(text)).clone())
                }
                other => saved_value(&other.into()),
            };
            let (row, column) = cell.pos;
            cells.add(row, column, Content { saved, is_formula: cell.formula.is_some() })?;
        }
        drop(reader);
        cells.merges = self.workbook.merge_cells_by_sheet_name(name).map_err(damaged)?;
        Ok(())
    }
}
