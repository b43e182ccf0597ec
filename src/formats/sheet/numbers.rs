//! Reads the numbers of a sheet in one decimal mark and one set of units.

use super::{
    SheetOptions,
    columns::{Column, Role},
    table::{Row, Table},
};
use crate::{
    formats::{
        quantity::{DecimalMark, Quantity},
        units::{Dimension, INCH, KILOGRAM, Unit},
    },
    model::InputError,
};

const DIAMETER_SIGNS: [&str; 6] = ["Ø", "ø", "⌀", "∅", "Φ", "φ"];
const PIECE_WORDS: [&str; 9] = ["pc", "pcs", "piece", "pieces", "ea", "each", "x", "×", "off"];
const CURRENCIES: [&str; 8] = ["$", "€", "£", "¥", "usd", "eur", "gbp", "chf"];

/// What the sheet as a whole shows about how its numbers are written.
pub struct Numbers<'a> {
    columns: &'a [Column],
    /// The mark that the options, or else all of the sheet's unambiguous numbers, agree on.
    known_mark: Option<DecimalMark>,
    usual_mark: Option<DecimalMark>,
    /// The units that lengths and weights are converted to.
    pub length_unit: Option<Unit>,
    weight_unit: Option<Unit>,
    /// Every unit that the sheet names, and its first currency.
    named_units: Vec<Unit>,
    currency: Option<String>,
}

/// The field name of one cell.
pub fn place(row: &Row, column: &Column) -> String {
    format!("row {}, column {:?}", row.number, column.title)
}

impl<'a> Numbers<'a> {
    pub fn survey(
        table: &Table,
        rows: &[&Row],
        columns: &'a [Column],
        options: &SheetOptions,
    ) -> Result<Self, InputError> {
        let mut numbers = Self {
            columns,
            known_mark: options.decimal_mark,
            usual_mark: table.usual_mark,
            length_unit: options.length_unit,
            weight_unit: options.weight_unit,
            named_units: Vec::new(),
            currency: None,
        };
        let mut marks = Vec::new();
        for (row, column) in rows.iter().flat_map(|row| columns.iter().map(move |column| (row, column))) {
            let Some(quantity) =
                row.cell(column.place).quantity().filter(|_| !matches!(column.role, Role::Id | Role::Unit))
            else {
                continue;
            };
            marks.extend(quantity.evidence().filter(|mark| !marks.contains(mark)));
            if column.role == Role::Value && numbers.currency.is_none() {
                numbers.currency = Some(affixes(&quantity)).filter(|currency| !currency.is_empty());
            }
            let Some(unit) = numbers.unit_of(row, column, &quantity).filter(|unit| !numbers.named_units.contains(unit))
            else {
                continue;
            };
            let other = numbers.named_units.iter().find(|other| other.dimension == unit.dimension).copied();
            numbers.named_units.push(unit);
            match (unit.dimension, other) {
                (Dimension::Length, Some(other)) if options.length_unit.is_none() => {
                    let cause = format!(
                        "is in {} and another length in {}: give the job's unit with --unit, and all are converted",
                        unit.symbol, other.symbol
                    );
                    return Err(InputError::new(place(row, column), cause));
                }
                (Dimension::Length, _) => numbers.length_unit = options.length_unit.or(Some(unit)),
                (Dimension::Weight, _) => {
                    numbers.weight_unit = options.weight_unit.or(Some(other.map_or(unit, |_| KILOGRAM)))
                }
            }
        }
        match marks[..] {
            [only] => numbers.known_mark = numbers.known_mark.or(Some(only)),
            [_, _] => numbers.usual_mark = None,
            _ => {}
        }
        Ok(numbers)
    }

    /// What a reader of the result should know about the weights' unit.
    pub fn weight_note(&self) -> Option<String> {
        let units = self.named_units.iter().filter(|unit| unit.dimension == Dimension::Weight).count();
        self.weight_unit.filter(|_| units > 1).map(|unit| format!("the weights are converted to {}", unit.symbol))
    }

    /// The number in a cell, converted. None for a blank one.
    pub fn read(&self, row: &Row, column: &Column) -> Result<Option<f64>, InputError> {
        let cell = row.cell(column.place);
        if cell.is_blank() {
            return Ok(None);
        }
        let fault = |cause: &str| InputError::new(place(row, column), format!("{:?} {cause}", cell.text()));
        let quantity = cell.quantity().ok_or_else(|| fault("is not a number"))?;
        self.check_affixes(column.role, &quantity).map_err(fault)?;
        let unit = self.unit_of(row, column, &quantity);
        let number = self.settle(column.role, &quantity, unit).ok_or_else(|| {
            fault("could have a decimal mark or a thousands separator: write it without the separator, or give --decimal-mark")
        })?;
        if number < 0.0 {
            return Err(fault("is negative"));
        }
        let target = match column.role.dimension() {
            Some(Dimension::Length) => self.length_unit,
            Some(Dimension::Weight) => self.weight_unit,
            None => return Ok(Some(number)),
        };
        let is_foreign = |named: &Unit| Some(named.dimension) == column.role.dimension() && Some(*named) != target;
        match (unit, target) {
            (Some(unit), Some(target)) => Ok(Some(unit.convert(number, target))),
            _ if self.named_units.iter().any(is_foreign) => {
                Err(fault("has no unit, while others in the sheet need converting: give it one"))
            }
            (None, Some(target)) if quantity.is_fraction && target != INCH => {
                Err(fault(&format!("looks like inches, but the job is in {}: give it a unit", target.symbol)))
            }
            _ => Ok(Some(number)),
        }
    }

    /// The unit that the cell, or else its row, or else its heading names.
    fn unit_of(&self, row: &Row, column: &Column, quantity: &Quantity) -> Option<Unit> {
        let unit_columns = self.columns.iter().filter(|other| other.role == Role::Unit);
        let of_row = unit_columns.filter_map(|other| Unit::parse(&row.cell(other.place).text()));
        let mut named = Unit::parse(&quantity.suffix).into_iter().chain(column.unit).chain(of_row);
        named.find(|unit| Some(unit.dimension) == column.role.dimension())
    }

    /// Refuses a row whose unit column holds something unknown, or contradicts a heading.
    pub fn check_unit_column(&self, row: &Row) -> Result<(), InputError> {
        for column in
            self.columns.iter().filter(|column| column.role == Role::Unit && !row.cell(column.place).is_blank())
        {
            let text = row.cell(column.place).text();
            let differs = |unit: Unit| {
                self.columns
                    .iter()
                    .filter_map(|other| other.unit)
                    .any(|other| other.dimension == unit.dimension && other != unit)
            };
            match Unit::parse(&text) {
                Some(unit) if differs(unit) => {
                    return Err(InputError::new(
                        place(row, column),
                        format!("{text:?} is not the unit in the headings"),
                    ));
                }
                None if !PIECE_WORDS.contains(&text.to_lowercase().trim_end_matches('.')) => {
                    return Err(InputError::new(place(row, column), format!("{text:?} is not a known unit")));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn check_affixes(&self, role: Role, quantity: &Quantity) -> Result<(), &'static str> {
        let affixes = affixes(quantity);
        let is_known = match role.dimension() {
            _ if affixes.is_empty() => true,
            Some(dimension) => {
                let is_diameter =
                    matches!(role, Role::Diameter | Role::InnerDiameter) && DIAMETER_SIGNS.contains(&&*quantity.prefix);
                let has_unit = Unit::parse(&quantity.suffix).is_some_and(|unit| unit.dimension == dimension);
                (quantity.prefix.is_empty() || is_diameter) && (quantity.suffix.is_empty() || has_unit)
            }
            None if role != Role::Value => PIECE_WORDS.contains(&affixes.trim_end_matches('.')),
            None if CURRENCIES.contains(&&*affixes) && self.currency.as_ref() != Some(&affixes) => {
                return Err("is in another currency than the values above it");
            }
            None => CURRENCIES.contains(&&*affixes),
        };
        if is_known { Ok(()) } else { Err("is not a number with a unit that this column can be in") }
    }

    /// The one reading of `quantity` that the sheet supports.
    fn settle(&self, role: Role, quantity: &Quantity, unit: Option<Unit>) -> Option<f64> {
        let Some((with_point, with_comma)) = quantity.ambiguity() else {
            return Some(quantity.number(DecimalMark::Point));
        };
        let (decimal, grouped) = (with_point.min(with_comma), with_point.max(with_comma));
        let is_count = matches!(role, Role::Quantity | Role::Least | Role::Most);
        match self.known_mark {
            Some(mark) => Some(quantity.number(mark)),
            None if is_count && decimal.fract() != 0.0 => Some(grouped),
            // No one orders a disc of a thousand inches.
            None if unit == Some(INCH) => Some(decimal),
            None => self.usual_mark.map(|mark| quantity.number(mark)).filter(|&number| number == decimal),
        }
    }
}

fn affixes(quantity: &Quantity) -> String {
    format!("{}{}", quantity.prefix, quantity.suffix).to_lowercase()
}
