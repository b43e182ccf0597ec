//! Gives each column its role: as the caller says, or from its heading, its neighbours and its cells.

use super::{
    SheetOptions,
    doubts::Doubts,
    heading::{Fit, Heading, Meaning},
    loads::assign_load_roles,
    materials::{assign_material, split_headings},
    rivals::keep_best,
    role::{ColumnChoice, Role},
    table::{Row, WHOLE_SHEET},
    vocabulary::Word,
    warnings::Warnings,
};
use crate::{formats::units::Unit, model::InputError};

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
/// What the columns compete to give.
const FACTS: [Role; 12] = [
    Role::Diameter,
    Role::Bore,
    Role::Quantity,
    Role::Least,
    Role::Most,
    Role::Value,
    Role::Weight,
    Role::Length,
    Role::MaxLoad,
    Role::Unit,
    Role::QuantityUnit,
    Role::Id,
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
        self.heading.unit(self.role.written_in()?)
    }

    /// Whether two rows with one name in it are a mistake.
    pub fn is_key(&self) -> bool {
        self.heading.fit == Fit::Exact && NAMES.contains(&&*self.heading.name()) && !self.is_chosen
    }

    /// Of several columns that could name the items, the lowest does.
    pub fn rank_as_id(&self) -> usize {
        let listed = NAMES.iter().position(|name| *name == self.heading.name());
        listed.unwrap_or(NAMES.len() + usize::from(!self.heading.has(Word::Label)))
    }
}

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
    /// Gives every column its role. After a fault the roles are as far as it came, to be shown beside it.
    pub fn run(&mut self) -> Result<(), InputError> {
        for column in &mut self.columns {
            column.role = if let Meaning::Role(role) = column.heading.meaning { role } else { Role::Unused };
        }
        self.options.columns.iter().try_for_each(|choice| self.choose(choice))?;
        for column in split_headings(self.options) {
            self.choose(&ColumnChoice { role: Role::Material, column })?;
        }
        Doubts(self).settle_headings()?;
        assign_load_roles(self);
        FACTS.into_iter().try_for_each(|fact| keep_best(self, fact))?;
        self.check_units()?;
        assign_material(self);
        Doubts(self).settle_rest()
    }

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

    fn choose(&mut self, ColumnChoice { role, column: wanted }: &ColumnChoice) -> Result<(), InputError> {
        let squeezed = |text: &str| text.to_lowercase().replace(char::is_whitespace, "");
        let tests: [&dyn Fn(&Column) -> bool; 4] = [
            &|column| column.heading.title == *wanted,
            &|column| wanted.parse() == Ok(column.place + 1),
            &|column| squeezed(&column.heading.title) == squeezed(wanted),
            &|column| Some(column.heading.name()).filter(|name| !name.is_empty()) == Some(Heading::new(wanted).name()),
        ];
        let matches =
            tests.map(|test| (0..self.columns.len()).filter(|&place| test(&self.columns[place])).collect::<Vec<_>>());
        let flag = if *role == Role::Material { "--split-by ".into() } else { format!("--column {role}=") };
        let fault = |cause: String| Err(InputError::new(WHOLE_SHEET, format!("{flag}{wanted}: {cause}")));
        match matches.iter().find(|places| !places.is_empty()).map(Vec::as_slice) {
            Some(&[place]) if self.columns[place].is_chosen && self.columns[place].role != *role => {
                fault(format!("this column is the {} already", self.columns[place].role))
            }
            Some(&[place]) => {
                self.columns[place].role = *role;
                self.columns[place].is_chosen = true;
                Ok(())
            }
            Some(places) => {
                fault(format!("{} columns have this heading; give its number, such as {}", places.len(), places[0] + 1))
            }
            None => fault(format!("there is no such column, only {}", labels(&self.columns))),
        }
    }

    /// Refuses a column in a unit that cannot be converted, or leaves it out if the order can do without it.
    fn check_units(&mut self) -> Result<(), InputError> {
        for place in 0..self.columns.len() {
            let column = &self.columns[place];
            let Some(unit) = column.heading.strange_unit(column.role).filter(|_| !column.is_chosen) else { continue };
            let name = column.heading.title.split(['(', '[']).next().unwrap_or_default();
            let is_sure = Heading::new(name).fit == Fit::Exact;
            let is_needed = match column.role.fact() {
                Role::Length => self.options.is_load(),
                Role::Weight => is_sure && self.options.weight_limit.is_some(),
                Role::Bore => is_sure,
                _ => true,
            };
            if is_needed {
                let flag = column.flag(column.role);
                let cause = format!(
                    "{unit:?} is not a unit that this column can be in; to read its numbers as they stand, give {flag}"
                );
                return Err(self.fault(column, cause));
            }
            self.columns[place].role = Role::Unused;
        }
        Ok(())
    }
}

/// The columns' headings as a list.
pub fn labels<'a>(columns: impl IntoIterator<Item = &'a Column>) -> String {
    columns.into_iter().map(Column::label).collect::<Vec<_>>().join(", ")
}
