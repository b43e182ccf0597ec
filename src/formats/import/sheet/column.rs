//! One column of a table, and how messages name it.

use super::{
    heading::{Fit, Heading},
    role::Role,
    table::Row,
    vocabulary::Word,
};
use crate::formats::units::Unit;

/// Headings of columns that hold unique ids, the most preferred first.
const KEY_HEADINGS: [&str; 13] = [
    "id",
    "itemid",
    "partid",
    "part",
    "partno",
    "partnumber",
    "name",
    "partname",
    "itemname",
    "sku",
    "article",
    "item",
    "label",
];

/// One column of the table.
#[derive(Clone, Debug)]
pub struct Column {
    /// The column's position, counted from 0.
    pub index: usize,
    pub heading: Heading,
    pub role: Role,
    /// Whether the caller chose the role, so that it is not a guess.
    pub is_chosen: bool,
}

impl Column {
    /// The column's heading in quotation marks, or its number if it has no heading.
    pub fn label(&self) -> String {
        if self.heading.title.is_empty() { (self.index + 1).to_string() } else { format!("{:?}", self.heading.title) }
    }

    /// The flag that would give this column `role`.
    pub fn flag(&self, role: Role) -> String {
        let title = &self.heading.title;
        let is_one_word =
            !title.is_empty() && title.chars().all(char::is_alphanumeric) && title.parse::<usize>().is_err();
        format!("--column {role}={}", if is_one_word { title.clone() } else { (self.index + 1).to_string() })
    }

    /// The unit that the heading names for the column's numbers.
    pub fn unit(&self) -> Option<Unit> {
        self.heading.words.unit(self.role.written_in()?)
    }

    /// Whether the column holds unique ids, so that a repeated name in it is an error.
    pub fn is_key(&self) -> bool {
        self.heading.fit == Fit::Exact && KEY_HEADINGS.contains(&&*self.heading.words.name()) && !self.is_chosen
    }

    /// The column's rank among those that could name the items. The lowest rank wins.
    pub fn rank_as_id(&self) -> usize {
        let listed = KEY_HEADINGS.iter().position(|name| *name == self.heading.words.name());
        listed.unwrap_or(KEY_HEADINGS.len() + usize::from(!self.heading.words.has(Word::Label)))
    }
}

/// The columns' headings as a list.
pub fn labels<'a>(columns: impl IntoIterator<Item = &'a Column>) -> String {
    columns.into_iter().map(Column::label).collect::<Vec<_>>().join(", ")
}

/// The field name by which an error points to one cell, such as `row 3, column "OD"`.
pub fn cell_field(row: &Row, column: &Column) -> String {
    format!("row {}, column {}", row.number, column.label())
}
