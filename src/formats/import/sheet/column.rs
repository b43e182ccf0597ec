//! One column of a table, and how messages name it.

use super::{
    heading::{Fit, Heading},
    role::Role,
    table::Row,
    vocabulary::Word,
};
use crate::formats::units::Unit;

/// The headings of keys, from the best.
const NAMES: [&str; 13] = [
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
    pub place: usize,
    pub heading: Heading,
    pub role: Role,
    /// Whether the caller gave it its role.
    pub is_chosen: bool,
}

impl Column {
    /// Its heading in quotation marks, or its number where it has none.
    pub fn label(&self) -> String {
        if self.heading.title.is_empty() { (self.place + 1).to_string() } else { format!("{:?}", self.heading.title) }
    }

    /// The flag that would give it `role`.
    pub fn flag(&self, role: Role) -> String {
        let title = &self.heading.title;
        let is_one_word =
            !title.is_empty() && title.chars().all(char::is_alphanumeric) && title.parse::<usize>().is_err();
        format!("--column {role}={}", if is_one_word { title.clone() } else { (self.place + 1).to_string() })
    }

    /// The unit that its heading gives its numbers.
    pub fn unit(&self) -> Option<Unit> {
        self.heading.words.unit(self.role.written_in()?)
    }

    /// Whether two rows with one name in it are a mistake.
    pub fn is_key(&self) -> bool {
        self.heading.fit == Fit::Exact && NAMES.contains(&&*self.heading.words.name()) && !self.is_chosen
    }

    /// Of several columns that could name the items, the lowest does.
    pub fn rank_as_id(&self) -> usize {
        let listed = NAMES.iter().position(|name| *name == self.heading.words.name());
        listed.unwrap_or(NAMES.len() + usize::from(!self.heading.words.has(Word::Label)))
    }
}

/// The columns' headings as a list.
pub fn labels<'a>(columns: impl IntoIterator<Item = &'a Column>) -> String {
    columns.into_iter().map(Column::label).collect::<Vec<_>>().join(", ")
}

/// The field name of one cell.
pub fn place(row: &Row, column: &Column) -> String {
    format!("row {}, column {}", row.number, column.label())
}
