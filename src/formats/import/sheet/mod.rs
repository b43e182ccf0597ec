//! Reads the items of an order from a spreadsheet as a person would: CSV, TSV, xlsx, xls or ods.
//!
//! A file becomes a table of cells, its header gives each column a role, and each row below becomes an item.

mod column;
mod columns;
mod delimited;
mod file;
mod header;
mod heading;
mod item;
mod length;
mod materials;
mod names;
mod numbers;
mod options;
mod pieces;
mod planning;
mod role;
mod rows;
mod stock;
mod table;
mod vocabulary;
mod warnings;
mod workbook;

use self::{
    column::{Column, labels},
    columns::{Assignment, assign_roles},
    file::table_of,
    header::Header,
    numbers::NumberReader,
    table::{Row, Table},
    warnings::Warnings,
};
pub use self::{
    options::SheetOptions,
    planning::{OverRun, Priority, price_priorities},
    role::{ColumnChoice, Role},
    stock::read_stock,
};
use crate::{
    formats::{
        text::counted,
        units::{INCH, Unit},
        v1,
    },
    model::{InputError, Limits},
};

/// The items of an order sheet, and how the sheet was read.
#[derive(Clone, Debug)]
pub struct Order {
    pub items: Vec<v1::Item>,
    /// The priority of each item, where it has one. [`price_priorities`] turns them into shortfall costs.
    pub priorities: Vec<Option<Priority>>,
    /// The unit that the items' lengths are in, where the options or the sheet name one.
    pub unit: Option<Unit>,
    /// The unit that the items' weights are in, where the options or the sheet name one.
    pub weight_unit: Option<Unit>,
    pub columns: Vec<ColumnReading>,
    /// What was left out or assumed.
    pub warnings: Vec<String>,
}

/// How one column was read.
#[derive(Clone, Debug)]
pub struct ColumnReading {
    /// The column's position, counted from 1.
    pub number: usize,
    pub heading: String,
    pub role: Role,
    /// The unit that the column's numbers were read in, such as "kg/m"; empty where they have no unit.
    pub unit: String,
}

/// Why a sheet was refused. The error's field names the row and the column.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{error}")]
pub struct SheetError {
    pub error: InputError,
    /// The columns with the roles assigned before the error, so that the user can correct them.
    pub columns: Vec<ColumnReading>,
}

impl From<InputError> for SheetError {
    fn from(error: InputError) -> Self {
        Self { error, columns: Vec::new() }
    }
}

impl Order {
    /// In one line, which column became what, in which unit.
    pub fn reading(&self) -> String {
        let used = self.columns.iter().filter(|column| column.role != Role::Unused);
        let parts = used.map(|ColumnReading { number, heading, role, unit }| {
            let column = if heading.is_empty() { format!("column {number}") } else { format!("{heading:?}") };
            let unit = unit
                .split(' ')
                .map(|word| if word == INCH.symbol { "inches" } else { word })
                .collect::<Vec<_>>()
                .join(" ");
            format!("{column} as {role}{}{unit}", if unit.is_empty() { "" } else { " in " })
        });
        format!("read {}, with {}", counted(self.items.len(), "row"), parts.collect::<Vec<_>>().join(", "))
    }
}

/// Reads an order.
///
/// # Errors
/// When the sheet is damaged, past a limit, or could be read in more than one way.
pub fn read_order(bytes: &[u8], options: &SheetOptions, limits: &Limits) -> Result<Order, SheetError> {
    let table = table_of(bytes, options, limits)?;
    let header = Header::find(&table.rows, &options.columns);
    let mut warnings = Warnings::default();
    let body = rows::body(&table, &header, &mut warnings);
    let header_row = table.rows[header.rows].first().map(|row| row.number);
    let columns = header.headings.into_iter().enumerate();
    let columns =
        columns.map(|(index, heading)| Column { index, heading, role: Role::Unused, is_chosen: false }).collect();
    let mut assignment = Assignment { columns, rows: &body, options, warnings: &mut warnings, header_row };
    let assigned = assign_roles(&mut assignment);
    let columns = assignment.columns;
    let order = assigned.and_then(|()| read_table(&table, &body, &columns, options, limits, warnings));
    order.map_err(|error| SheetError { error, columns: readings(&columns, &body, |_| String::new()) })
}

/// Reads the items from the rows of `body`, once the columns have their roles.
fn read_table(
    table: &Table,
    body: &[Row],
    columns: &[Column],
    options: &SheetOptions,
    limits: &Limits,
    mut warnings: Warnings,
) -> Result<Order, InputError> {
    let is_passed_over =
        |column: &&Column| column.role == Role::Unused && !column.is_chosen && is_present(column, body);
    let unused = labels(columns.iter().filter(is_passed_over));
    if !unused.is_empty() {
        warnings.add(format!("these columns are not used: {unused}"));
    }
    let rows = rows::item_rows(table, body, columns, limits, &mut warnings)?;
    let numbers = NumberReader::survey(table, &rows, columns, options)?;
    let (items, planning) = rows::read_items(&rows, columns, &numbers, options, &mut warnings)?;
    if let Some(note) = numbers.weight_note() {
        warnings.add(note);
    }
    let is_ascii = |item: &v1::Item| item.id.is_ascii() && item.group.is_ascii();
    if let Some(encoding) = table.guessed_encoding.filter(|_| !items.iter().all(is_ascii)) {
        warnings
            .add(format!("the file is not Unicode, and was read as {encoding}: if names look wrong, give --encoding"));
    }
    let mut columns = readings(columns, body, |column| numbers.units_in(&rows, column));
    for column in columns.iter_mut().filter(|column| planning.unreadable.contains(&(column.number - 1))) {
        column.role = Role::Unused;
    }
    Ok(Order {
        items,
        priorities: planning.priorities,
        unit: numbers.length_unit,
        weight_unit: numbers.weight_unit,
        columns,
        warnings: warnings.into_lines(),
    })
}

/// Whether the column has a heading or a cell.
fn is_present(column: &Column, body: &[Row]) -> bool {
    !column.heading.title.is_empty() || body.iter().any(|row| !row.cell(column.index).is_blank())
}

/// Describes each column that has a heading or a cell. `unit` gives the unit to report for a column.
fn readings(columns: &[Column], body: &[Row], unit: impl Fn(&Column) -> String) -> Vec<ColumnReading> {
    let present = columns.iter().filter(|column| is_present(column, body));
    let reading = |column: &Column| ColumnReading {
        number: column.index + 1,
        heading: column.heading.title.clone(),
        role: column.role,
        unit: unit(column),
    };
    present.map(reading).collect()
}
