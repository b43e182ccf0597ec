//! The cells of a sheet, whatever file they came from.

use super::columns::recognize;
use crate::{
    formats::quantity::{DecimalMark, Quantity},
    model::{InputError, Limits},
};

/// The field name for a fault in the sheet as a whole.
pub const WHOLE_SHEET: &str = "order sheet";
/// The header is among this many first rows that hold anything; as many more may be notes and totals.
pub const SPARE_ROWS: usize = 50;
pub const MOST_COLUMNS: usize = 256;
/// Longer cells are cut: no id or number is that long, and notes are not used.
const LONGEST_CELL: usize = 300;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Cell {
    #[default]
    Empty,
    Text(String),
    Number(f64),
    /// A value of a kind that no column takes, described.
    Unusable(&'static str),
}

impl Cell {
    pub fn of_text(text: &str) -> Self {
        let text = text.trim_matches(|character: char| {
            character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
        });
        // Exports wrap a value in a formula to keep it text.
        let text = text.strip_prefix("=\"").and_then(|inner| inner.strip_suffix('"')).unwrap_or(text);
        if text.is_empty() {
            Self::Empty
        } else {
            Self::Text(text[..text.floor_char_boundary(LONGEST_CELL)].to_owned())
        }
    }

    pub fn text(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) => text.clone(),
            Self::Number(number) => number.to_string(),
            Self::Unusable(kind) => (*kind).to_owned(),
        }
    }

    /// Whether it holds nothing, or a mark that stands for nothing.
    pub fn is_blank(&self) -> bool {
        const BLANKS: [&str; 7] = ["-", "–", "—", "n/a", "na", "null", "none"];
        match self {
            Self::Text(text) => BLANKS.iter().any(|blank| text.eq_ignore_ascii_case(blank)),
            other => *other == Self::Empty,
        }
    }

    pub fn quantity(&self) -> Option<Quantity> {
        match self {
            Self::Text(text) => Quantity::parse(text.trim_start_matches('\'')),
            Self::Number(number) => Some(Quantity::exact(*number)).filter(|_| number.is_finite()),
            Self::Empty | Self::Unusable(_) => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    /// As a spreadsheet shows it, from 1.
    pub number: usize,
    pub cells: Vec<Cell>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Empty)
    }
}

/// The rows that hold anything.
#[derive(Debug, Default)]
pub struct Table {
    pub rows: Vec<Row>,
    /// The decimal mark that goes with the file's delimiter.
    pub usual_mark: Option<DecimalMark>,
    /// The code page that the text was read in, where that is a guess.
    pub guessed_encoding: Option<&'static str>,
}

impl Table {
    /// Adds `row` unless it is empty, and refuses a sheet that is growing past the limit.
    pub fn push(&mut self, mut row: Row, limits: &Limits) -> Result<(), InputError> {
        while row.cells.pop_if(|cell| *cell == Cell::Empty).is_some() {}
        if self.rows.len() > limits.item_types + 2 * SPARE_ROWS {
            let cause = format!("the sheet is past the limit of {} item types", limits.item_types);
            return Err(InputError::past_limit(format_args!("row {}", row.number), cause));
        }
        self.rows.extend((!row.cells.is_empty()).then_some(row));
        Ok(())
    }

    /// Whether a decimal comma could have cut a number in two.
    pub fn may_split_numbers(&self) -> bool {
        self.usual_mark == Some(DecimalMark::Point)
    }

    /// The place of the row that names a size and the most other known columns, with how many it names.
    pub fn find_header(&self) -> Option<(usize, usize)> {
        let scores = self.rows.iter().take(SPARE_ROWS).enumerate().filter_map(|(place, row)| {
            let known: Vec<_> = row.cells.iter().filter_map(|cell| recognize(&cell.text())).collect();
            known.iter().any(|heading| heading.role.is_size()).then_some((place, known.len()))
        });
        scores.min_by_key(|&(_, known)| std::cmp::Reverse(known))
    }
}
