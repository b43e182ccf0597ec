//! Finds out whether an order gives its quantities or weights by length, and which columns then serve.

use super::assignment::Assignment;
use crate::{
    formats::{
        import::sheet::{
            column::Column,
            heading::Meaning,
            pieces::{LONGEST_PIECE, largest_unit},
            role::Role,
            table::Cell,
            vocabulary::means_pieces,
        },
        units::{Dimension, FOOT, METRE, Unit},
    },
    model::InputError,
};

/// The largest plausible diameter, in metres. If the sizes would be larger, a unit column's "m" is the quantity's unit.
const WIDEST_ITEM: f64 = 5.0;

/// Decides whether a unit column that says "m", "ft" or a weight unit belongs to the sizes or to the quantity.
pub fn settle_unit_column(assignment: &mut Assignment) -> Result<(), InputError> {
    let Some(column) = assignment.with(Role::Unit).find(|column| !column.is_chosen).cloned() else { return Ok(()) };
    let Some(size) = assignment.size_column() else { return Ok(()) };
    let units: Vec<Unit> = assignment.cells(&column).filter_map(|cell| Unit::parse(&cell.text())).collect();
    let is_weighed = !units.is_empty()
        && units.iter().all(|unit| unit.dimension == Dimension::Weight)
        && !assignment.gives(Role::Weight);
    let long = units.first().copied().filter(|_| units.iter().all(|unit| [METRE, FOOT].contains(unit)));
    if !assignment.columns.iter().any(|other| other.role.is_count()) || !(is_weighed || long.is_some()) {
        return Ok(());
    }
    let options = assignment.options;
    let widest = assignment.figures(size).into_iter().fold(0.0, f64::max);
    let is_for_quantity = long.is_none_or(|unit| {
        let job_unit = options.length_unit.or(options.container_side.map(|side| largest_unit(side, LONGEST_PIECE)));
        let room =
            options.container_side.zip(job_unit).map_or(WIDEST_ITEM, |(side, job_unit)| job_unit.convert(side, METRE));
        unit.convert(widest, METRE) > room.min(WIDEST_ITEM)
            || size.unit().is_some_and(|own| own != unit)
            || assignment.cells(&column).any(|cell| means_pieces(&cell.text()))
            || options.piece_length.is_some()
    });
    if is_for_quantity {
        assignment.columns[column.index].role = Role::QuantityUnit;
    } else if long != options.length_unit {
        let choice = format!("if it is the quantity's, give {}", column.flag(Role::QuantityUnit));
        // Beside small sizes, "ft" is far more often the unit of the quantity than of the diameter.
        if long == Some(FOOT) && column.heading.words.name() != "unit" {
            return Err(assignment.fault(
                &column,
                format!("may be the unit of the sizes, as with {}; {choice}", column.flag(Role::Unit)),
            ));
        }
        assignment.warnings.add(format!("{} is taken for the unit of the sizes; {choice}", column.label()));
    }
    Ok(())
}

/// Decides what the length column is for. It is the quantity if no column gives one and `--piece-length` is set.
/// Otherwise a flat job keeps it only to convert quantities or weights that go by length. A weight by length is left
/// out if there is neither a piece length nor a weight limit.
pub fn settle_length(assignment: &mut Assignment) {
    let options = assignment.options;
    let has_count = assignment.columns.iter().any(|column| column.role.is_count());
    let length = assignment.with(Role::Length).next().cloned();
    if let Some(length) = length.as_ref().filter(|length| {
        !has_count
            && options.piece_length.is_some()
            && length.heading.meaning == Meaning::Role(Role::Length)
            && !length.is_chosen
            && length.heading.words.unit(Dimension::Length).is_some()
    }) {
        assignment.columns[length.index].role = Role::Quantity;
        return;
    }
    let is_by_length = |column: &Column| {
        let has_length_cells = || {
            assignment.cells(column).filter_map(Cell::quantity).any(|found| {
                found.suffix.contains('/') || column.role.is_count() && Unit::parse(&found.suffix).is_some()
            })
        };
        match column.role {
            Role::QuantityUnit => true,
            role if role == Role::Weight || role.is_count() => {
                column.heading.words.per_metres().is_some() || has_length_cells()
            }
            _ => false,
        }
    };
    let by_length: Vec<Column> = assignment.columns.iter().filter(|column| is_by_length(column)).cloned().collect();
    match length {
        Some(length) if by_length.is_empty() && !options.is_load() => {
            assignment.columns[length.index].role = Role::Unused
        }
        None if options.piece_length.is_none() && options.weight_limit.is_none() => {
            for weight in by_length.iter().filter(|column| column.role == Role::Weight) {
                assignment.warnings.add(format!(
                    "{} is a weight by length, and is left out; to use it, give --piece-length",
                    weight.label()
                ));
                assignment.columns[weight.index].role = Role::Unused;
            }
        }
        _ => {}
    }
}
