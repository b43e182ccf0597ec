//! Reads the length of one piece from its row or from `--piece-length`, and finds the unit of a length that has none.

use super::{
    column::{Column, cell_field},
    numbers::NumberReader,
    options::SheetOptions,
    pieces::{LONGEST_PIECE, SHORTEST_PIECE, largest_unit},
    role::Role,
    table::Row,
    warnings::Warnings,
};
use crate::{
    formats::{
        text::rounded,
        units::{Dimension, FOOT, INCH, METRE, MILLIMETRE, Unit},
        v1::Mode,
    },
    model::InputError,
};

/// The largest plausible ratio of diameter to length. Past it, a length without a unit may be in metres or feet.
const FLATTEST: f64 = 50.0;

/// Reads the piece length of one row.
pub struct LengthReader<'a> {
    pub row: &'a Row,
    pub columns: &'a [Column],
    pub numbers: &'a NumberReader<'a>,
    pub options: &'a SheetOptions,
    pub warnings: &'a mut Warnings,
}

impl LengthReader<'_> {
    /// The length of an item of this `diameter`, in the job's unit. None in flat mode, or where nothing gives one.
    pub fn item_length(&mut self, diameter: f64) -> Result<Option<f64>, InputError> {
        let column = self.columns.iter().find(|column| column.role == Role::Length).filter(|_| self.options.is_load());
        let written = column.map(|column| self.numbers.raw(self.row, column)).transpose()?.flatten();
        let given = self.options.piece_length.filter(|_| self.options.is_load());
        let (field, number, unit) = match (column, written, given) {
            (Some(column), Some(written), _) => (cell_field(self.row, column), written.number, written.unit),
            (_, _, Some(given)) => ("--piece-length".to_owned(), given.number, given.unit),
            (Some(column), None, None) => {
                return Err(InputError::new(
                    cell_field(self.row, column),
                    "the length is missing: fill it in, or give --piece-length",
                ));
            }
            (None, _, None) => return Ok(None),
        };
        let fault = |cause: String| InputError::new(&field, cause);
        let unit = match unit {
            _ if number <= 0.0 => return Err(fault("a piece cannot be 0 long".into())),
            Some(unit) => Some(unit),
            None => self.unit_of_bare_length(number, diameter).map_err(fault)?,
        };
        match (unit, self.numbers.length_unit) {
            (Some(unit), Some(job_unit)) => Ok(Some(unit.convert(number, job_unit))),
            (Some(unit), None) if ![MILLIMETRE, INCH].contains(&unit) || unit != self.likely_unit(diameter) => {
                Err(fault(format!("is in {}, and the other sizes have no unit: give --unit, such as mm", unit.symbol)))
            }
            _ => Ok(Some(number)),
        }
    }

    /// The length of one piece in metres, to convert the quantity or weight by length in the column `needed_by`. That
    /// column's length unit is `column_unit`.
    pub fn piece_metres(&mut self, needed_by: &Column, column_unit: Unit) -> Result<f64, InputError> {
        let job_unit = self.numbers.length_unit;
        let is_real =
            |number: f64, unit: &Unit| (SHORTEST_PIECE..=LONGEST_PIECE).contains(&unit.convert(number, METRE));
        if let Some(column) = self.columns.iter().find(|column| column.role == Role::Length)
            && let Some(written) = self.numbers.raw(self.row, column)?
        {
            let mut units = vec![job_unit.unwrap_or(MILLIMETRE), column_unit];
            units.dedup();
            units.retain(|unit| is_real(written.number, unit));
            let unit = match (written.unit, &units[..]) {
                _ if written.number == 0.0 => {
                    return Err(InputError::new(cell_field(self.row, column), "a piece cannot be 0 long"));
                }
                (Some(unit), _) => unit,
                (None, &[only]) => {
                    self.warnings.add(format!("{} has no unit, and is taken to be in {}", column.label(), only.symbol));
                    only
                }
                (None, _) => {
                    let cause = format!(
                        "has no unit: add one to the heading, or give {} and --piece-length",
                        column.flag(Role::Unused)
                    );
                    return Err(InputError::new(cell_field(self.row, column), cause));
                }
            };
            return Ok(unit.convert(written.number, METRE));
        }
        let fault = |cause: &str| InputError::new(cell_field(self.row, needed_by), cause);
        let given = self.options.piece_length.filter(|length| length.number > 0.0);
        let given = given.ok_or_else(|| {
            fault("goes by length, and no column gives the length of a piece: give --piece-length, such as 12m")
        })?;
        let unit = given.unit.or(job_unit.filter(|unit| is_real(given.number, unit)));
        Ok(unit
            .ok_or_else(|| fault("goes by length, and --piece-length needs a unit, as in 12m"))?
            .convert(given.number, METRE))
    }

    /// The job's unit, or else the largest unit that the job's sizes could be in.
    fn likely_unit(&self, diameter: f64) -> Unit {
        self.numbers
            .length_unit
            .unwrap_or_else(|| largest_unit(self.options.container_side.unwrap_or(0.0).max(diameter), LONGEST_PIECE))
    }

    /// The unit of a length that was written without one; None if it is the job's unit. Pipe lengths are often listed
    /// in metres or feet beside diameters in millimetres or inches. The error says which two units are possible.
    fn unit_of_bare_length(&mut self, number: f64, diameter: f64) -> Result<Option<Unit>, String> {
        let job_unit = self.likely_unit(diameter);
        let is_lying = self.options.mode == Mode::Lying;
        let long = if job_unit == INCH { FOOT } else { METRE };
        let could_be_long = ![METRE, FOOT].contains(&job_unit) && long.convert(number, METRE) <= LONGEST_PIECE;
        let sizes = self.columns.iter().filter(|column| column.role.dimension() == Some(Dimension::Length));
        let other_unit = match sizes
            .filter_map(Column::unit)
            .find(|&unit| self.numbers.length_unit.is_some_and(|job_unit| unit != job_unit))
        {
            Some(unit) => unit,
            None if could_be_long && is_lying && job_unit == MILLIMETRE && number < diameter => {
                self.warnings.add("the lengths have no unit, and are taken to be in m".into());
                return Ok(Some(METRE));
            }
            None if could_be_long && (is_lying && job_unit != MILLIMETRE || FLATTEST * number < diameter) => long,
            None => return Ok(None),
        };
        Err(format!(
            "{} has no unit, and may be in {} or in {}: give it one, or add one to its heading",
            rounded(number),
            job_unit.symbol,
            other_unit.symbol
        ))
    }
}
