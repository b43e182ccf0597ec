//! Reads the figures of one item from its row.

use super::{
    column::{Column, cell_field},
    length::LengthReader,
    materials::material_in,
    numbers::NumberReader,
    options::SheetOptions,
    pieces::{LONGEST_PIECE, is_too_dense, largest_unit},
    role::Role,
    table::Row,
    warnings::Warnings,
};
use crate::{
    formats::{
        text::rounded,
        units::{Dimension, METRE, tidied},
        v1,
    },
    model::InputError,
};

/// Relative difference up to which two columns for one size agree. One of them is usually rounded.
const AGREEMENT: f64 = 2e-3;
/// Relative difference up to which two diameters are accepted and the larger is taken, as when rounded in two units.
const DIAMETERS_DIFFER: f64 = 0.02;
/// Relative difference up to which two bores are accepted and the smaller is taken, as when one allows for the wall's
/// tolerance.
const BORES_DIFFER: f64 = 0.1;

/// Reads one row as an item.
pub struct ItemReader<'a> {
    pub row: &'a Row,
    pub columns: &'a [Column],
    pub numbers: &'a NumberReader<'a>,
    pub options: &'a SheetOptions,
    pub warnings: &'a mut Warnings,
}

impl<'a> ItemReader<'a> {
    /// The item, without its id.
    pub fn read(&mut self) -> Result<v1::Item, InputError> {
        self.numbers.check_unit_column(self.row)?;
        let diameter = self.diameter()?;
        let inner_diameter = self.bore(diameter)?;
        let (min_count, max_count) = self.counts()?;
        let value = self.common_value(self.figures(Role::Value, |_, number| number)?)?;
        if value.is_none() && self.options.maximizes && self.with(Role::Value).next().is_some() {
            self.warn("there is no value, so the item is worth its area");
        }
        let mut item = v1::Item { diameter, inner_diameter, min_count, max_count, value, ..v1::Item::default() };
        item.length = self.lengths().item_length(diameter)?;
        item.max_load = self.common_value(self.figures(Role::MaxLoad, |_, number| number)?)?;
        item.material = material_in(self.row, self.columns, self.numbers, self.warnings)?;
        self.weigh(&mut item)?;
        Ok(item)
    }

    fn lengths(&mut self) -> LengthReader<'_> {
        let Self { row, columns, numbers, options, .. } = *self;
        LengthReader { row, columns, numbers, options, warnings: self.warnings }
    }

    /// The columns that give `property`.
    fn with(&self, property: Role) -> impl Iterator<Item = &'a Column> + use<'a> {
        self.columns.iter().filter(move |column| column.role.property() == property)
    }

    fn fault(&self, cause: impl std::fmt::Display) -> InputError {
        InputError::new(format_args!("row {}", self.row.number), cause)
    }

    fn warn(&mut self, text: &str) {
        self.warnings.add_for_row(self.row.number, text);
    }

    /// The number from each column that gives `property` in this row, after `derive` has converted it by the column's
    /// role.
    fn figures(&self, property: Role, derive: impl Fn(Role, f64) -> f64) -> Result<Vec<(f64, &'a Column)>, InputError> {
        let read = |column: &'a Column| {
            Ok(self.numbers.read(self.row, column)?.map(|number| (derive(column.role, number), column)))
        };
        self.with(property).filter_map(|column| read(column).transpose()).collect()
    }

    /// Refuses `figures` if one differs from the first by more than this `share` of the first.
    fn compare(&self, figures: &[(f64, &Column)], share: f64) -> Result<(), InputError> {
        let Some(&(first, source)) = figures.first() else { return Ok(()) };
        let Some((figure, column)) = figures.iter().find(|(figure, _)| (figure - first).abs() > share * first.abs())
        else {
            return Ok(());
        };
        let cause = format!(
            "gives {figure}, but column {} gives {first}: choose one, as with {}",
            source.label(),
            source.flag(source.role)
        );
        Err(InputError::new(cell_field(self.row, column), cause))
    }

    /// The value that all `figures` must have. None if there are no figures.
    fn common_value(&self, figures: Vec<(f64, &Column)>) -> Result<Option<f64>, InputError> {
        self.compare(&figures, 0.0).map(|()| figures.first().map(|&(figure, _)| figure))
    }

    /// The first of `figures` if they agree. If they differ by up to `share`, it adds `warning` and lets `safer`
    /// choose.
    fn reconcile(
        &mut self,
        figures: &[(f64, &Column)],
        share: f64,
        safer: fn(f64, f64) -> f64,
        warning: &str,
    ) -> Result<Option<f64>, InputError> {
        self.compare(figures, share)?;
        let mut sizes = figures.iter().map(|&(figure, _)| figure);
        if self.compare(figures, AGREEMENT).is_ok() {
            return Ok(sizes.next());
        }
        self.warn(warning);
        Ok(sizes.reduce(safer))
    }

    fn diameter(&mut self) -> Result<f64, InputError> {
        let figures =
            self.figures(Role::Diameter, |role, number| if role == Role::Radius { 2.0 * number } else { number })?;
        let diameter = self.reconcile(
            &figures,
            DIAMETERS_DIFFER,
            f64::max,
            "the diameters differ a little, and the larger is taken",
        )?;
        diameter.ok_or_else(|| self.fault("the diameter is missing"))
    }

    fn bore(&mut self, diameter: f64) -> Result<f64, InputError> {
        let figures = self.figures(Role::Bore, |role, number| match role {
            Role::InnerRadius => 2.0 * number,
            Role::Wall => tidied(diameter - 2.0 * number),
            Role::Sdr => tidied(diameter - 2.0 * diameter / number),
            _ => number,
        })?;
        let warning = "the bore and the wall give inner diameters that differ a little, and the smaller is taken";
        let bore = self.reconcile(&figures, BORES_DIFFER, f64::min, warning)?.unwrap_or(0.0);
        if bore < 0.0 { Err(self.fault("the wall is thicker than the radius")) } else { Ok(bore) }
    }

    /// The item's `min_count` and `max_count`.
    fn counts(&mut self) -> Result<(u32, Option<u32>), InputError> {
        let quantity_is = if self.options.maximizes { Role::Most } else { Role::Least };
        let [least, most] = [Role::Least, Role::Most].map(|role| {
            let columns = self.with(role).chain(self.with(Role::Quantity).filter(|_| role == quantity_is));
            let pieces =
                columns.filter_map(|column| self.pieces(column).map(|pieces| Some((pieces?, column))).transpose());
            let pieces = pieces.collect::<Result<_, _>>()?;
            Ok::<_, InputError>(self.common_value(pieces)?.map(|count| count as u32))
        });
        let (least, most) = (least?, most?);
        let has_quantity = self.with(Role::Quantity).next().is_some();
        if self.options.maximizes {
            if most.is_none() && has_quantity {
                self.warn("there is no quantity, so any number of the item may be placed");
            }
            return Ok((least.unwrap_or(0), most));
        }
        let is_one_piece = !has_quantity && self.with(Role::Least).next().is_none();
        let least = least.or(is_one_piece.then_some(1));
        Ok((least.ok_or_else(|| self.fault("the quantity is missing, and a MIN objective needs one"))?, most))
    }

    /// The whole number of pieces that `column` asks for. A total length is rounded up to whole pieces.
    fn pieces(&mut self, column: &Column) -> Result<Option<f64>, InputError> {
        let Some(written) = self.numbers.raw(self.row, column)? else { return Ok(None) };
        if self.row.merged.contains(&column.index) {
            self.warn("the quantity is merged with the row above, and counts in full for each");
        }
        let count = match written.unit {
            Some(unit) => {
                tidied(unit.convert(written.number, METRE) / self.lengths().piece_metres(column, unit)?).ceil()
            }
            None => tidied(written.number),
        };
        if count.fract() != 0.0 || count > f64::from(u32::MAX) {
            return Err(self.fault(format_args!("{count} is not a whole number of pieces")));
        }
        Ok(Some(count))
    }

    /// Sets the item's weight. A weight without a unit is refused if it is implausible in the unit of `--max-weight`.
    fn weigh(&mut self, item: &mut v1::Item) -> Result<(), InputError> {
        let mut weights = Vec::new();
        let mut bare = None;
        for (weight, column) in self.figures(Role::Weight, |_, number| number)? {
            let Some(written) = self.numbers.raw(self.row, column)? else { continue };
            bare = bare.or(written.unit.is_none().then_some(column));
            let column_unit = column.heading.words.unit(Dimension::Length).unwrap_or(METRE);
            weights.push(match written.per_metres {
                Some(metres) => (tidied(weight * self.lengths().piece_metres(column, column_unit)? / metres), column),
                None => (weight, column),
            });
        }
        let weight = self.common_value(weights)?;
        item.weight = weight.unwrap_or(0.0);
        let Some(limit) = self.options.weight_limit else { return Ok(()) };
        if weight.is_none() && self.with(Role::Weight).next().is_some() {
            self.warn("there is no weight, so the item does not count against --max-weight");
        }
        let (Some(column), Some(unit)) = (bare, limit.unit) else { return Ok(()) };
        // Where the job has no length unit, the largest plausible one is assumed, since it gives the lowest density.
        let side = self.options.container_side.unwrap_or(0.0).max(item.diameter);
        let length_unit = self.numbers.length_unit.unwrap_or_else(|| largest_unit(side, LONGEST_PIECE));
        let absurdity = if item.weight > limit.number {
            "heavier than --max-weight"
        } else if is_too_dense(item, length_unit, unit) {
            "denser than any metal"
        } else {
            let warning = format!(
                "the weights have no unit, and are taken to be in {0}, like --max-weight; if they are not, give --weight-unit",
                unit.symbol
            );
            self.warnings.add(warning);
            return Ok(());
        };
        let cause = format!(
            "has no unit, and a piece of {} {} would be {absurdity}: give --weight-unit, such as kg",
            rounded(item.weight),
            unit.symbol
        );
        Err(InputError::new(cell_field(self.row, column), cause))
    }
}
