//! Reads the numbers of a sheet in one decimal mark and one set of units.

use super::{
    column::{Column, cell_field},
    heading::Words,
    options::SheetOptions,
    role::Role,
    table::{Cell, Row, Table},
    vocabulary::means_pieces,
};
use crate::{
    formats::{
        quantity::{DecimalMark, Quantity},
        units::{Dimension, FOOT, INCH, KILOGRAM, METRE, Unit},
    },
    model::InputError,
};

const DIAMETER_SIGNS: [&str; 6] = ["Ø", "ø", "⌀", "∅", "Φ", "φ"];
pub const CURRENCIES: [&str; 8] = ["$", "€", "£", "¥", "usd", "eur", "gbp", "chf"];
/// The most units that are reported for one column.
const MOST_UNITS_LISTED: usize = 4;

/// Reads the numbers in cells, using the decimal mark and the units that the sheet as a whole shows.
pub struct NumberReader<'a> {
    columns: &'a [Column],
    /// The mark that the options, or else all of the sheet's unambiguous numbers, agree on.
    known_mark: Option<DecimalMark>,
    /// The mark that goes with the file's delimiter, unless the sheet uses both marks.
    usual_mark: Option<DecimalMark>,
    /// The unit that lengths are converted to.
    pub length_unit: Option<Unit>,
    /// The unit that weights are converted to.
    pub weight_unit: Option<Unit>,
    /// The unit of weights that are written without one.
    bare_weight_unit: Option<Unit>,
    /// Every unit that the sheet names for a size or a weight.
    named_units: Vec<Unit>,
    /// The first currency among the values, which all others must match.
    currency: Option<String>,
}

/// A cell's number with its unit, before any conversion.
pub struct RawNumber {
    pub number: f64,
    pub unit: Option<Unit>,
    /// For a weight by length, the reference length in metres: 100 in "kg/100 m".
    pub per_metres: Option<f64>,
    is_fraction: bool,
}

impl<'a> NumberReader<'a> {
    /// Scans all numeric cells for the decimal mark, the units and the currency.
    pub fn survey(
        table: &Table,
        rows: &[&Row],
        columns: &'a [Column],
        options: &SheetOptions,
    ) -> Result<Self, InputError> {
        let limit_unit = options.weight_limit.and_then(|limit| limit.unit);
        let mut numbers = Self {
            columns,
            known_mark: options.decimal_mark,
            usual_mark: table.usual_mark,
            length_unit: options.length_unit,
            weight_unit: limit_unit,
            bare_weight_unit: options.weight_unit,
            named_units: Vec::new(),
            currency: None,
        };
        let mut marks = Vec::new();
        for (row, column) in rows.iter().flat_map(|row| columns.iter().map(move |column| (row, column))) {
            let Some(quantity) = column.role.is_numeric().then(|| row.cell(column.index).quantity()).flatten() else {
                continue;
            };
            if let Some(mark) = quantity.evidence()
                && !marks.contains(&mark)
            {
                marks.push(mark);
            }
            if column.role == Role::Value && numbers.currency.is_none() {
                numbers.currency = Some(affixes(&quantity)).filter(|currency| !currency.is_empty());
            }
            let Some(unit) = numbers
                .unit_of(row, column, &quantity)
                .filter(|unit| column.role.dimension().is_some() && !numbers.named_units.contains(unit))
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
                    return Err(InputError::new(cell_field(row, column), cause));
                }
                (Dimension::Length, _) => numbers.length_unit = options.length_unit.or(Some(unit)),
                (Dimension::Weight, _) => numbers.weight_unit = limit_unit.or(Some(other.map_or(unit, |_| KILOGRAM))),
            }
        }
        match marks[..] {
            [only] => numbers.known_mark = numbers.known_mark.or(Some(only)),
            [_, _] => numbers.usual_mark = None,
            _ => {}
        }
        Ok(numbers)
    }

    /// A warning that names the weights' unit, if the sheet uses several.
    pub fn weight_note(&self) -> Option<String> {
        let units = self.named_units.iter().filter(|unit| unit.dimension == Dimension::Weight).count();
        self.weight_unit.filter(|_| units > 1).map(|unit| format!("the weights are converted to {}", unit.symbol))
    }

    /// The units that the numbers of `column` are taken to be in, as a list.
    pub fn units_in(&self, rows: &[&Row], column: &Column) -> String {
        let mut units: Vec<String> = Vec::new();
        let numbers =
            rows.iter().filter(|_| column.role.written_in().is_some()).filter_map(|row| self.raw(row, column).ok()?);
        for written in numbers {
            let Some(unit) = written.unit.or(self.target(column.role)) else { continue };
            let per = written.per_metres.map(|metres| match metres {
                1.0 => "/m".into(),
                _ if metres == FOOT.convert(1.0, METRE) => "/ft".into(),
                _ => format!("/{metres} m"),
            });
            let name = format!("{}{}", unit.symbol, per.unwrap_or_default());
            if !units.contains(&name) && units.len() < MOST_UNITS_LISTED {
                units.push(name);
            }
        }
        units.join(" and ")
    }

    /// The number in a cell, not converted. None for a blank one.
    pub fn raw(&self, row: &Row, column: &Column) -> Result<Option<RawNumber>, InputError> {
        let Some(quantity) = quantity_in(row, column)? else { return Ok(None) };
        self.check_affixes(column.role, &quantity).map_err(|cause| fault(row, column, cause))?;
        let unit = self.unit_of(row, column, &quantity);
        let number = self.number(row, column, &quantity, unit)?;
        let per_metres = || rate(&quantity).and_then(|rate| rate.per_metres()).or(column.heading.words.per_metres());
        let per_metres = (column.role == Role::Weight).then(per_metres).flatten();
        Ok(Some(RawNumber { number, unit, per_metres, is_fraction: quantity.is_fraction }))
    }

    /// The number in a cell of a planning column, and the text around it in lower case. None for a blank cell.
    pub fn with_affixes(&self, row: &Row, column: &Column) -> Result<Option<(f64, String)>, InputError> {
        let Some(quantity) = quantity_in(row, column)? else { return Ok(None) };
        Ok(Some((self.number(row, column, &quantity, None)?, affixes(&quantity))))
    }

    /// The value of a cell's `quantity`, which must have one reading and must not be negative.
    fn number(&self, row: &Row, column: &Column, quantity: &Quantity, unit: Option<Unit>) -> Result<f64, InputError> {
        let fault = |cause: &str| fault(row, column, cause);
        let number = self.settle(column.role, quantity, unit).ok_or_else(|| {
            fault("could have a decimal mark or a thousands separator: write it without the separator, or give --decimal-mark")
        })?;
        if number < 0.0 { Err(fault("is negative")) } else { Ok(number) }
    }

    /// The thickness in a cell, in the job's unit where both have one. None where it holds no plain length.
    pub fn thickness(&self, row: &Row, column: &Column) -> Option<f64> {
        let as_length = Column { role: Role::Wall, ..column.clone() };
        let RawNumber { number, unit, .. } = self.raw(row, &as_length).ok()??;
        Some(unit.zip(self.length_unit).map_or(number, |(unit, target)| unit.convert(number, target)))
    }

    /// The number in a cell, converted. None for a blank one.
    pub fn read(&self, row: &Row, column: &Column) -> Result<Option<f64>, InputError> {
        let Some(RawNumber { number, unit, is_fraction, .. }) = self.raw(row, column)? else { return Ok(None) };
        let target = self.target(column.role);
        let is_foreign = |named: &Unit| Some(named.dimension) == column.role.dimension() && Some(*named) != target;
        match (unit, target) {
            (Some(unit), Some(target)) => Ok(Some(unit.convert(number, target))),
            _ if self.named_units.iter().any(is_foreign) => {
                let fix =
                    if column.role == Role::Weight { "give it one, or give --weight-unit" } else { "give it one" };
                Err(fault(row, column, &format!("has no unit, while others in the sheet need converting: {fix}")))
            }
            (None, Some(target)) if is_fraction && target != INCH => Err(fault(
                row,
                column,
                &format!("looks like inches, but the job is in {}: give it a unit", target.symbol),
            )),
            _ => Ok(Some(number)),
        }
    }

    /// The unit that numbers of `role` are converted to.
    fn target(&self, role: Role) -> Option<Unit> {
        match role.dimension()? {
            Dimension::Length => self.length_unit,
            Dimension::Weight => self.weight_unit,
        }
    }

    /// The unit that the cell, or else its heading, or else its row, or else the caller names.
    fn unit_of(&self, row: &Row, column: &Column, quantity: &Quantity) -> Option<Unit> {
        let source = match column.role {
            role if role.is_count() && means_pieces(&quantity.suffix) => return None,
            role if role.is_count() => Some(Role::QuantityUnit),
            role => role.dimension().map(|_| Role::Unit),
        };
        let unit_columns = self.columns.iter().filter(|other| Some(other.role) == source);
        let of_row = unit_columns.filter_map(|other| Unit::parse(&row.cell(other.index).text()));
        let own = Unit::parse(&quantity.suffix).or_else(|| rate(quantity)?.unit(Dimension::Weight));
        let mut named = own.into_iter().chain(column.unit()).chain(of_row).chain(self.bare_weight_unit);
        named.find(|unit| Some(unit.dimension) == column.role.written_in())
    }

    /// Refuses a row whose unit column holds something unknown, or contradicts a heading.
    pub fn check_unit_column(&self, row: &Row) -> Result<(), InputError> {
        let unit_columns = self.columns.iter().filter(|column| matches!(column.role, Role::Unit | Role::QuantityUnit));
        for column in unit_columns.filter(|column| !row.cell(column.index).is_blank()) {
            let text = row.cell(column.index).text();
            let differs = |unit: Unit| {
                let named =
                    self.columns.iter().filter(|other| other.role.dimension().is_some()).filter_map(Column::unit);
                named.clone().any(|other| other.dimension == unit.dimension && other != unit)
            };
            let cause = match (column.role, Unit::parse(&text)) {
                (Role::Unit, Some(unit)) if differs(unit) => "is not the unit in the headings",
                (Role::QuantityUnit, Some(unit)) if unit.dimension == Dimension::Weight => {
                    "is no unit for a quantity, which is in pieces or a length"
                }
                (_, None) if !means_pieces(&text) => "is not a known unit",
                _ => continue,
            };
            return Err(fault(
                row,
                column,
                &format!("{cause}; to leave the column out, give {}", column.flag(Role::Unused)),
            ));
        }
        Ok(())
    }

    /// Refuses text before or after a number unless it is a unit, currency or sign that suits `role`.
    fn check_affixes(&self, role: Role, quantity: &Quantity) -> Result<(), &'static str> {
        let affixes = affixes(quantity);
        let has_unit = Unit::parse(&quantity.suffix).is_some_and(|unit| Some(unit.dimension) == role.written_in());
        let is_known = match role {
            _ if affixes.is_empty() => true,
            Role::Value if CURRENCIES.contains(&&*affixes) && self.currency.as_ref() != Some(&affixes) => {
                return Err("is in another currency than the values above it");
            }
            Role::Value => CURRENCIES.contains(&&*affixes),
            Role::Sdr => ["sdr", "dr"].contains(&&*affixes),
            Role::Diameter | Role::Bore if DIAMETER_SIGNS.contains(&&*quantity.prefix) => {
                quantity.suffix.is_empty() || has_unit
            }
            Role::Weight if rate(quantity).is_some() => quantity.prefix.is_empty(),
            _ => (quantity.prefix.is_empty() && has_unit) || (role.is_count() && means_pieces(&affixes)),
        };
        if is_known { Ok(()) } else { Err("is not a number with a unit that this column can be in") }
    }

    /// The value of `quantity`. None if it has two readings, as 1,250 has, and nothing in the sheet decides.
    fn settle(&self, role: Role, quantity: &Quantity, unit: Option<Unit>) -> Option<f64> {
        let Some((with_point, with_comma)) = quantity.ambiguity() else {
            return Some(quantity.number(DecimalMark::Point));
        };
        let decimal = with_point.min(with_comma);
        let grouped = with_point.max(with_comma);
        match self.known_mark {
            Some(mark) => Some(quantity.number(mark)),
            None if role.is_count() && unit.is_none() && decimal.fract() != 0.0 => Some(grouped),
            // No one orders a disc of a thousand inches.
            None if unit.or(self.length_unit.filter(|_| role.dimension() == Some(Dimension::Length))) == Some(INCH) => {
                Some(decimal)
            }
            None if role == Role::Sdr => Some(decimal),
            None => self.usual_mark.map(|mark| quantity.number(mark)).filter(|&number| number == decimal),
        }
    }
}

/// The one number in a cell, with the text around it. None for a blank cell.
fn quantity_in(row: &Row, column: &Column) -> Result<Option<Quantity>, InputError> {
    match row.cell(column.index) {
        Cell::Unusable(fault) => Err(InputError::new(cell_field(row, column), fault)),
        cell if cell.is_blank() => Ok(None),
        cell => cell.quantity().map(Some).ok_or_else(|| fault(row, column, "is not a number")),
    }
}

/// The text before and after the number, joined in lower case.
fn affixes(quantity: &Quantity) -> String {
    format!("{}{}", quantity.prefix, quantity.suffix).to_lowercase()
}

/// The unit after a number, if it is a weight by length such as "kg/m".
fn rate(quantity: &Quantity) -> Option<Words> {
    let rate = quantity.suffix.contains('/').then(|| Words::new(&quantity.suffix))?;
    (rate.name().is_empty() && rate.unit(Dimension::Weight).is_some() && rate.per_metres().is_some()).then_some(rate)
}

/// An error that points to a cell and quotes it.
pub fn fault(row: &Row, column: &Column, cause: &str) -> InputError {
    InputError::new(cell_field(row, column), format!("{:?} {cause}", row.cell(column.index).text()))
}
