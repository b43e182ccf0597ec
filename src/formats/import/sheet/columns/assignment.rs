//! The state that the steps of role assignment share.

use crate::{
    formats::{
        import::sheet::{
            column::Column,
            heading::Meaning,
            options::SheetOptions,
            role::Role,
            table::{Cell, Row},
            warnings::Warnings,
        },
        quantity::DecimalMark,
    },
    model::InputError,
};

/// The columns of a table, while they are given their roles.
pub struct Assignment<'a> {
    pub columns: Vec<Column>,
    /// The rows below the header.
    pub rows: &'a [Row],
    pub options: &'a SheetOptions,
    pub warnings: &'a mut Warnings,
    /// The number of the header's first row, from 1. None for a list without a header.
    pub header_row: Option<usize>,
}

impl Assignment<'_> {
    /// The columns that have exactly this `role`.
    pub fn with(&self, role: Role) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(move |column| column.role == role)
    }

    /// Whether any column gives `property`, directly or as a wall gives the bore.
    pub fn gives(&self, property: Role) -> bool {
        self.columns.iter().any(|column| column.role.property() == property)
    }

    /// An error that points to the heading of `column`.
    pub fn fault(&self, column: &Column, cause: impl std::fmt::Display) -> InputError {
        let row = self.header_row.map(|row| format!("row {row}, ")).unwrap_or_default();
        InputError::new(format_args!("{row}column {}", column.label()), cause)
    }

    /// The first column with this `meaning` that has no role, unless the caller chose to leave it out.
    pub fn unused(&self, meaning: Meaning) -> Option<&Column> {
        self.with(Role::Unused).find(|column| !column.is_chosen && column.heading.meaning == meaning)
    }

    /// The cells of `column` that are not blank.
    pub fn cells(&self, column: &Column) -> impl Iterator<Item = &Cell> {
        let index = column.index;
        self.rows.iter().map(move |row| row.cell(index)).filter(|cell| !cell.is_blank())
    }

    /// The numbers in `column`. The decimal mark is not known yet, so each takes the smaller of its two readings.
    pub fn figures(&self, column: &Column) -> Vec<f64> {
        let numbers = self.cells(column).filter(|cell| cell.is_number()).filter_map(Cell::quantity);
        numbers.map(|found| found.number(DecimalMark::Point).min(found.number(DecimalMark::Comma))).collect()
    }

    /// The first column that gives the outer size, as a diameter or a radius.
    pub fn size_column(&self) -> Option<&Column> {
        self.columns.iter().find(|column| column.role.property() == Role::Diameter)
    }
}

/// Whether `figures` count up in steps of one, as row numbers do.
pub fn is_numbering(figures: &[f64]) -> bool {
    figures.len() > 1 && figures.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}
