//! Makes a table of a worksheet's cells, with its formulas and its merged cells as a person sees them.

use calamine::{Data, Dimensions};

use crate::{
    formats::import::sheet::table::{Cell, MOST_CELLS, MOST_COLUMNS, Row, Table, WHOLE_SHEET, too_wide},
    model::{InputError, Limits},
};

const UNCALCULATED: &str =
    "holds a formula that was saved without its value: open the workbook in a spreadsheet, recalculate, and save it";
pub const DATE: &str = "holds a date, as which a spreadsheet takes a fraction such as 1/2: format the cell as text";
pub const TRUTH_VALUE: &str = "holds a truth value";
pub const FORMULA_ERROR: &str = "holds a formula error";

/// What a workbook stores for one cell.
#[derive(Clone)]
pub struct Content {
    /// The value that was saved, if any was.
    pub saved: Option<Cell>,
    pub is_formula: bool,
}

/// A worksheet being read. Rows and columns count from 0.
pub struct Cells<'a> {
    limits: &'a Limits,
    table: Table,
    row: Row,
    /// The formula cells whose saved value is 0 or empty, as libraries that cannot calculate write it. Each entry has
    /// the row's index in the table, the column and the saved value.
    doubtful: Vec<(usize, usize, Cell)>,
    /// Whether any formula has a saved value other than 0 or empty, which shows that the formulas were calculated.
    has_calculated_value: bool,
    /// Whether a spreadsheet calculated the formulas, where the file itself tells.
    pub is_calculated: Option<bool>,
    pub merges: Vec<Dimensions>,
}

impl<'a> Cells<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Self {
            limits,
            table: Table::default(),
            row: Row::default(),
            doubtful: Vec::new(),
            has_calculated_value: false,
            is_calculated: None,
            merges: Vec::new(),
        }
    }

    /// Adds the cell at `row` and `column`. Rows must come in order.
    pub fn add(&mut self, row: u32, column: u32, content: Content) -> Result<(), InputError> {
        let Content { saved, is_formula } = content;
        let number = row as usize + 1;
        let column = column as usize;
        let is_doubtful = is_formula && matches!(saved, Some(Cell::Empty | Cell::Number(0.0)));
        self.has_calculated_value |= is_formula && saved.is_some() && !is_doubtful;
        let cell = match saved {
            None if is_formula => Cell::Unusable(UNCALCULATED),
            None | Some(Cell::Empty) if !is_doubtful => return Ok(()),
            saved => saved.unwrap_or_default(),
        };
        if column >= MOST_COLUMNS {
            return Err(too_wide(number));
        }
        if number != self.row.number {
            self.table.push(std::mem::replace(&mut self.row, Row { number, ..Row::default() }), self.limits)?;
        }
        self.row.cells.resize(self.row.cells.len().max(column + 1), Cell::Empty);
        // A value that may be uncalculated stays unusable until `finish` has seen the whole worksheet.
        self.row.cells[column] = if is_doubtful { Cell::Unusable(UNCALCULATED) } else { cell.clone() };
        if is_doubtful {
            self.doubtful.push((self.table.rows.len(), column, cell));
        }
        Ok(())
    }

    /// The table as far as it was read, and the first error. `outcome` says how reading the cells ended.
    pub fn finish(mut self, outcome: Result<(), InputError>) -> (Table, Result<(), InputError>) {
        let outcome = outcome.and_then(|()| self.table.push(std::mem::take(&mut self.row), self.limits));
        if self.is_calculated.unwrap_or(self.has_calculated_value) && outcome.is_ok() {
            for (row, column, saved) in std::mem::take(&mut self.doubtful) {
                self.table.rows[row].cells[column] = saved;
            }
            self.table.rows.retain_mut(Row::trim);
        }
        let outcome = outcome.and_then(|()| self.spread_merges());
        (self.table, outcome)
    }

    /// Copies the value of each merged range down its first column, into the rows that are not empty. Nothing is copied
    /// sideways: the header spreads its group headings itself, and an item's number belongs to one column.
    fn spread_merges(&mut self) -> Result<(), InputError> {
        let rows = &mut self.table.rows;
        let mut work = 0;
        for Dimensions { start: (top, column), end: (bottom, _) } in &self.merges {
            let column = *column as usize;
            let Ok(first) = rows.binary_search_by_key(&(*top as usize + 1), |row| row.number) else { continue };
            let value = rows[first].cell(column).clone();
            let covered = rows[first + 1..].iter_mut().take_while(|row| row.number <= *bottom as usize + 1);
            for row in covered.take_while(|_| value != Cell::Empty) {
                work += 1 + column.saturating_sub(row.cells.len());
                row.cells.resize(row.cells.len().max(column + 1), Cell::Empty);
                row.cells[column] = value.clone();
                row.merged.push(column);
            }
            if work > MOST_CELLS {
                return Err(InputError::past_limit(
                    WHOLE_SHEET,
                    format!("merges more than the limit of {MOST_CELLS} cells"),
                ));
            }
        }
        Ok(())
    }
}

/// The cell for a value that calamine read. None where no value was saved.
pub fn saved_value(data: &Data) -> Option<Cell> {
    Some(match data {
        Data::Empty => return None,
        Data::Int(number) => Cell::Number(*number as f64),
        Data::Float(number) => Cell::Number(*number),
        Data::String(text) => Cell::of_text(text),
        Data::Bool(_) => Cell::Unusable(TRUTH_VALUE),
        Data::Error(_) => Cell::Unusable(FORMULA_ERROR),
        _ => Cell::Unusable(DATE),
    })
}
