//! Turns the rows of a table into items.

use std::collections::HashMap;

use super::{
    Order, SheetOptions,
    columns::{Column, Role, assign},
    numbers::{Numbers, place},
    table::{Cell, Row, Table, WHOLE_SHEET},
};
use crate::{
    formats::{
        units::{Unit, tidied},
        v1,
        wire::check_item,
    },
    model::{InputError, Limits},
};

/// Two columns that give the same size may differ by this share, since one of them is usually rounded.
const AGREEMENT: f64 = 2e-3;
const TOTALS: [&str; 5] = ["total", "totals", "subtotal", "grand total", "sum"];

pub fn read_items(table: &Table, options: &SheetOptions, limits: &Limits) -> Result<Order, InputError> {
    let cause = "has no header row with a column named diameter, OD, Ø or radius";
    let (place, _) = table.find_header().ok_or_else(|| InputError::new(WHOLE_SHEET, cause))?;
    let (header, body) = (&table.rows[place], &table.rows[place + 1..]);
    let (titled, body) = match body.split_first() {
        Some((units, rest)) if is_row_of_units(units) => (with_units(header, units), rest),
        _ => (header.clone(), body),
    };
    let (columns, unused) = assign(&titled, body)?;
    let mut warnings = Vec::from_iter((!unused.is_empty()).then(|| format!("these columns are not used: {unused:?}")));
    let mut rows: Vec<&Row> = Vec::new();
    for row in body.iter().filter(|row| row.cells != header.cells) {
        if is_note(row, &columns) {
            warnings.push(format!("row {} is taken for a note or a total, and left out", row.number));
        } else if row.cells.len() > header.cells.len() && table.may_split_numbers() {
            let cause = "has more cells than the header: put a number with a decimal comma in quotation marks, or give the column a heading";
            return Err(InputError::new(format_args!("row {}", row.number), cause));
        } else {
            rows.push(row);
        }
    }
    if rows.is_empty() {
        return Err(InputError::new(format_args!("row {}", header.number), "no items follow this header"));
    }
    if let Some(row) = rows.get(limits.item_types) {
        return Err(InputError::past_limit(
            format_args!("row {}", row.number),
            format!("is past the limit of {} item types", limits.item_types),
        ));
    }
    let numbers = Numbers::survey(table, &rows, &columns, options)?;
    let reader = RowReader { columns: &columns, numbers: &numbers, maximizes: options.maximizes };
    let mut items = rows.iter().map(|row| reader.item(row, &mut warnings)).collect::<Result<Vec<_>, _>>()?;
    name_items(&mut items, &rows)?;
    warnings.extend(numbers.weight_note());
    if let Some(encoding) = table.guessed_encoding.filter(|_| items.iter().any(|item| !item.id.is_ascii())) {
        warnings
            .push(format!("the file is not Unicode, and was read as {encoding}: if names look wrong, give --encoding"));
    }
    Ok(Order { items, unit: numbers.length_unit, warnings })
}

/// Whether the row holds no number, and a unit.
fn is_row_of_units(row: &Row) -> bool {
    row.cells.iter().all(|cell| cell.quantity().is_none())
        && row.cells.iter().any(|cell| Unit::parse(&unbracketed(cell)).is_some())
}

/// `header` with each unit from the row below added to its heading.
fn with_units(header: &Row, units: &Row) -> Row {
    let join = |(place, title): (usize, &Cell)| match (title.text(), unbracketed(units.cell(place))) {
        (title, unit) if units.cell(place).is_blank() || title.ends_with(&format!("({unit})")) => Cell::of_text(&title),
        (title, unit) => Cell::of_text(&format!("{title} ({unit})")),
    };
    Row { number: header.number, cells: header.cells.iter().enumerate().map(join).collect() }
}

fn unbracketed(cell: &Cell) -> String {
    cell.text().trim_matches(['(', ')', '[', ']']).to_owned()
}

/// Whether the row is a line of totals, or has no number at all.
fn is_note(row: &Row, columns: &[Column]) -> bool {
    let is_total = |cell: &Cell| TOTALS.contains(&cell.text().to_lowercase().trim_end_matches(':'));
    if row.cells.iter().find(|cell| !cell.is_blank()).is_some_and(is_total) {
        return true;
    }
    let filled = |column: &&Column| !row.cell(column.place).is_blank();
    let mut numeric = columns.iter().filter(|column| !matches!(column.role, Role::Id | Role::Unit)).filter(filled);
    // A note begins in the first column, whatever that column holds.
    let is_lone_text =
        row.cells.len() == 1 && columns.len() > 1 && row.cells[0].quantity().is_none_or(|found| found.prefix.len() > 3);
    is_lone_text || numeric.next().is_none()
}

/// Names the items that have no id after their size, and refuses a repeated id.
fn name_items(items: &mut [v1::Item], rows: &[&Row]) -> Result<(), InputError> {
    let mut taken: HashMap<String, usize> = HashMap::new();
    for (item, row) in items.iter().zip(rows).filter(|(item, _)| !item.id.is_empty()) {
        if let Some(earlier) = taken.insert(item.id.clone(), row.number) {
            let cause = format!("{:?} is the id of row {earlier} too: merge the rows, or rename one", item.id);
            return Err(InputError::new(format_args!("row {}", row.number), cause));
        }
    }
    for (item, row) in items.iter_mut().zip(rows).filter(|(item, _)| item.id.is_empty()) {
        let plain = format!("d{}", item.diameter);
        let mut names = std::iter::once(plain.clone()).chain((2..).map(|number| format!("{plain}-{number}")));
        item.id = names.find(|name| !taken.contains_key(name)).unwrap_or_default();
        taken.insert(item.id.clone(), row.number);
    }
    Ok(())
}

struct RowReader<'a> {
    columns: &'a [Column],
    numbers: &'a Numbers<'a>,
    maximizes: bool,
}

impl RowReader<'_> {
    fn item(&self, row: &Row, warnings: &mut Vec<String>) -> Result<v1::Item, InputError> {
        let fault = |cause: &str| InputError::new(format_args!("row {}", row.number), cause);
        self.numbers.check_unit_column(row)?;
        let diameter = self.agreed(row, AGREEMENT, |role, number| match role {
            Role::Diameter => Some(number),
            Role::Radius => Some(2.0 * number),
            _ => None,
        })?;
        let diameter = diameter.ok_or_else(|| fault("the diameter is missing"))?;
        let inner = self.agreed(row, AGREEMENT, |role, number| match role {
            Role::InnerDiameter => Some(number),
            Role::InnerRadius => Some(2.0 * number),
            Role::Wall => Some(tidied(diameter - 2.0 * number)),
            _ => None,
        })?;
        if inner.is_some_and(|inner| inner < 0.0) {
            return Err(fault("the wall is thicker than the radius"));
        }
        let quantity_role = if self.maximizes { Role::Most } else { Role::Least };
        let [least, most] = [Role::Least, Role::Most].map(|wanted| {
            self.count(row, |role| role == wanted || (role == Role::Quantity && wanted == quantity_role))
        });
        let (least, most) = (least?, most?);
        if !self.maximizes && least.is_none() {
            return Err(fault(
                "the quantity is missing, and a MIN objective needs one: add a column named quantity or qty",
            ));
        }
        if self.maximizes && most.is_none() && self.columns.iter().any(|column| column.role == Role::Quantity) {
            warnings.push(format!("row {} has no quantity, so any number of it may be placed", row.number));
        }
        let only = |wanted: Role| self.agreed(row, 0.0, |role, number| (role == wanted).then_some(number));
        let item = v1::Item {
            id: self.id(row)?,
            diameter,
            inner_diameter: inner.unwrap_or(0.0),
            min_count: least.unwrap_or(0),
            max_count: most,
            value: only(Role::Value)?,
            weight: only(Role::Weight)?.unwrap_or(0.0),
        };
        if item.value.is_none() && self.maximizes && self.columns.iter().any(|column| column.role == Role::Value) {
            warnings.push(format!("row {} has no value, so it is worth its area", row.number));
        }
        check_item(&item).map_err(|error| fault(&error.to_string()))?;
        Ok(item)
    }

    fn id(&self, row: &Row) -> Result<String, InputError> {
        let Some(column) = self.columns.iter().find(|column| column.role == Role::Id) else { return Ok(String::new()) };
        match row.cell(column.place) {
            Cell::Unusable(kind) => {
                Err(InputError::new(place(row, column), format!("holds {kind}; format the cell as text")))
            }
            cell => Ok(cell.text()),
        }
    }

    fn count(&self, row: &Row, is_wanted: impl Fn(Role) -> bool) -> Result<Option<u32>, InputError> {
        let Some(count) = self.agreed(row, 0.0, |role, number| is_wanted(role).then_some(number))? else {
            return Ok(None);
        };
        if count.fract() != 0.0 || count > f64::from(u32::MAX) {
            return Err(InputError::new(
                format_args!("row {}", row.number),
                format!("{count} is not a whole number of pieces"),
            ));
        }
        Ok(Some(count as u32))
    }

    /// The figure that `derive` gets from the columns that give it, which must agree within `tolerance`.
    fn agreed(
        &self,
        row: &Row,
        tolerance: f64,
        derive: impl Fn(Role, f64) -> Option<f64>,
    ) -> Result<Option<f64>, InputError> {
        let mut found: Option<(f64, &Column)> = None;
        for column in self.columns.iter().filter(|column| derive(column.role, 0.0).is_some()) {
            let Some(figure) = self.numbers.read(row, column)?.and_then(|number| derive(column.role, number)) else {
                continue;
            };
            let (first, source) = *found.get_or_insert((figure, column));
            if (figure - first).abs() > tolerance * first.abs() {
                return Err(InputError::new(
                    place(row, column),
                    format!("gives {figure}, but column {:?} gives {first}", source.title),
                ));
            }
        }
        Ok(found.map(|(figure, _)| figure))
    }
}
