//! The cells of a sheet, whatever file they came from.

use std::rc::Rc;

use super::vocabulary::means_pieces;
use crate::{
    formats::{
        quantity::{DecimalMark, Quantity},
        units::Unit,
    },
    model::{InputError, Limits},
};

/// The field name for a fault in the sheet as a whole.
pub const WHOLE_SHEET: &str = "order sheet";
/// The number of first non-empty rows in which the header is sought. A sheet may have twice this number of rows beyond
/// the limit on items, for its header, notes and totals.
pub const SPARE_ROWS: usize = 50;
pub const MOST_COLUMNS: usize = 256;
/// The most cells in a table. Empty cells count too, except at the end of a row.
pub const MOST_CELLS: usize = 2_000_000;
/// The most bytes that are kept of a cell. No id or number is longer, and notes are not used.
const LONGEST_CELL: usize = 300;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Cell {
    #[default]
    Empty,
    /// Shared, since a workbook can put one text into any number of cells at almost no cost.
    Text(Rc<str>),
    Number(f64),
    /// A value that no column can use, such as a date. It holds the error message for a column that needs the cell.
    Unusable(&'static str),
}

impl Cell {
    /// A cell with `text`, trimmed and cut to the longest length.
    pub fn of_text(text: &str) -> Self {
        let text = text.trim_matches(|character: char| {
            character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
        });
        // Exports wrap a value in a formula to keep it text.
        let text = text.strip_prefix("=\"").and_then(|inner| inner.strip_suffix('"')).unwrap_or(text);
        if text.is_empty() { Self::Empty } else { Self::Text(text[..text.floor_char_boundary(LONGEST_CELL)].into()) }
    }

    pub fn text(&self) -> String {
        match self {
            Self::Empty | Self::Unusable(_) => String::new(),
            Self::Text(text) => text.to_string(),
            Self::Number(number) => number.to_string(),
        }
    }

    /// Whether the cell is empty, or has a placeholder such as a dash or "n/a".
    pub fn is_blank(&self) -> bool {
        const BLANKS: [&str; 5] = ["n/a", "n.a.", "na", "null", "none"];
        const DASHES: [char; 11] = ['-', '‐', '‑', '–', '—', '―', '−', '－', '…', '.', ' '];
        match self {
            Self::Text(text) => {
                text.trim_matches(DASHES).is_empty() || BLANKS.iter().any(|blank| text.eq_ignore_ascii_case(blank))
            }
            other => *other == Self::Empty,
        }
    }

    /// Whether the cell is a number, perhaps with a symbol such as Ø or a unit, and not a text that contains one.
    pub fn is_number(&self) -> bool {
        self.quantity().is_some_and(|found| {
            let is_signed = found.prefix.chars().count() <= 1
                && !found.prefix.contains(|letter: char| letter.is_ascii_alphabetic() || letter == '/');
            is_signed
                && (found.suffix.is_empty() || Unit::parse(&found.suffix).is_some() || means_pieces(&found.suffix))
        })
    }

    /// The one number in the cell, with the text around it.
    pub fn quantity(&self) -> Option<Quantity> {
        match self {
            Self::Text(text) => Quantity::parse(text.trim_start_matches('\'')),
            Self::Number(number) => Some(Quantity::exact(*number)).filter(|_| number.is_finite()),
            Self::Empty | Self::Unusable(_) => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// The row's number as a spreadsheet shows it, from 1.
    pub number: usize,
    pub cells: Vec<Cell>,
    /// The columns whose cell is merged with the one above.
    pub merged: Vec<usize>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Empty)
    }

    /// The number of cells that hold anything.
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_blank()).count()
    }

    /// Whether the row has a number, or a value that should have been one.
    pub fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| cell.is_number() || matches!(cell, Cell::Unusable(_)))
    }

    /// Drops the empty cells at the row's end, and says whether any are left.
    pub fn trim(&mut self) -> bool {
        while self.cells.pop_if(|cell| *cell == Cell::Empty).is_some() {}
        !self.cells.is_empty()
    }
}

/// The rows of a sheet that are not empty.
#[derive(Debug, Default)]
pub struct Table {
    pub rows: Vec<Row>,
    /// The decimal mark that goes with the file's delimiter.
    pub usual_mark: Option<DecimalMark>,
    /// The code page that the text was read in, where that is a guess.
    pub guessed_encoding: Option<&'static str>,
    /// The number of cells pushed so far, for the limit.
    cells: usize,
}

impl Table {
    /// Adds `row` unless it is empty, and refuses a sheet that is growing past the limit.
    pub fn push(&mut self, mut row: Row, limits: &Limits) -> Result<(), InputError> {
        let has_cells = row.trim();
        self.cells += row.cells.len();
        let limit = if self.rows.len() > limits.listed_items().saturating_add(2 * SPARE_ROWS) {
            format!("{} listed items", limits.listed_items())
        } else if self.cells > MOST_CELLS {
            format!("{MOST_CELLS} cells")
        } else {
            if has_cells {
                self.rows.push(row);
            }
            return Ok(());
        };
        Err(InputError::past_limit(
            format_args!("row {}", row.number),
            format!("the sheet is past the limit of {limit}"),
        ))
    }

    /// Whether the delimiter is a comma, so that a decimal comma could have cut a number in two.
    pub fn may_split_numbers(&self) -> bool {
        self.usual_mark == Some(DecimalMark::Point)
    }
}

/// The refusal of a row with a cell past the last column.
pub fn too_wide(row: usize) -> InputError {
    InputError::past_limit(format_args!("row {row}"), format!("is past the limit of {MOST_COLUMNS} columns"))
}
