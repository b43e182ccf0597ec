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
    pub rows: &'a [Row],
    pub options: &'a SheetOptions,
    pub warnings: &'a mut Warnings,
    /// The header's row; None for a plain list.
    pub header_row: Option<usize>,
}

impl Assignment<'_> {
    pub fn with(&self, role: Role) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(move |column| column.role == role)
    }

    pub fn gives(&self, fact: Role) -> bool {
        self.columns.iter().any(|column| column.role.fact() == fact)
    }

    pub fn fault(&self, column: &Column, cause: impl std::fmt::Display) -> InputError {
        let row = self.header_row.map(|row| format!("row {row}, ")).unwrap_or_default();
        InputError::new(format_args!("{row}column {}", column.label()), cause)
    }

    pub fn unused(&self, meaning: Meaning) -> Option<&Column> {
        self.with(Role::Unused).find(|column| !column.is_chosen && column.heading.meaning == meaning)
    }

    pub fn cells(&self, column: &Column) -> impl Iterator<Item = &Cell> {
        let place = column.place;
        self.rows.iter().map(move |row| row.cell(place)).filter(|cell| !cell.is_blank())
    }

    /// The numbers in `column`, roughly: which decimal mark they have is not known yet.
    pub fn figures(&self, column: &Column) -> Vec<f64> {
        let numbers = self.cells(column).filter(|cell| cell.is_number()).filter_map(Cell::quantity);
        numbers.map(|found| found.number(DecimalMark::Point).min(found.number(DecimalMark::Comma))).collect()
    }

    /// The first column that gives the outer size, as a diameter or a radius.
    pub fn size_column(&self) -> Option<&Column> {
        self.columns.iter().find(|column| column.role.fact() == Role::Diameter)
    }
}

/// Whether the figures only number the rows.
pub fn is_numbering(figures: &[f64]) -> bool {
    figures.len() > 1 && figures.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}
