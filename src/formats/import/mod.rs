//! Reads the items or the stock of a job from a file of any kind: a sheet, a drawing, or saved remnants.

mod contents;
mod dxf;
mod options;
pub mod sheet;

pub use contents::Contents;
pub use dxf::is_drawing;
pub use options::parse_options;

use self::sheet::{ColumnReading, Priority, SheetError, SheetOptions, price_priorities, read_order, read_stock};
use super::{
    text::{counted, decode_unicode},
    units::Unit,
    v1,
    wire::decode_json,
};
use crate::model::{InputError, Limits};

/// The container cost that priorities outweigh where the caller gives none. A container costs this by default.
const DEFAULT_CONTAINER_COST: f64 = 1.0;

/// What a file holds, before its priorities are turned into shortfall costs.
pub struct Unpriced {
    pub file: v1::ReadResponse,
    /// The priority of each of the file's items, where it has one.
    pub priorities: Vec<Option<Priority>>,
}

/// Reads the items or the containers in `bytes`, as `contents` says.
///
/// # Errors
/// When the file is damaged, past a limit, or could be read in more than one way.
pub fn read_file(
    bytes: &[u8],
    contents: Contents,
    options: &SheetOptions,
    limits: &Limits,
) -> Result<v1::ReadResponse, SheetError> {
    let Unpriced { mut file, priorities } = read_unpriced(bytes, contents, options, limits)?;
    let container_cost = options.container_cost.unwrap_or(DEFAULT_CONTAINER_COST);
    if let Some(pricing) = price_priorities(&mut file.items, &priorities, container_cost, options.mode) {
        file.reading += &format!("; {}", pricing.reading);
        file.warnings.extend(pricing.warning);
        if options.container_cost.is_none() {
            file.warnings.push(format!(
                "the priorities are priced for containers that cost {DEFAULT_CONTAINER_COST}, and a dearer one may be \
                 left unused: give containerCost"
            ));
        }
    }
    Ok(file)
}

/// As [`read_file`], for a caller that learns the containers' costs later, or joins the items of several files.
///
/// # Errors
/// As [`read_file`].
pub fn read_unpriced(
    bytes: &[u8],
    contents: Contents,
    options: &SheetOptions,
    limits: &Limits,
) -> Result<Unpriced, SheetError> {
    let without_priorities = |file: v1::ReadResponse| Unpriced { priorities: vec![None; file.items.len()], file };
    if is_drawing(bytes) {
        return Ok(without_priorities(dxf::read(bytes, contents, options, limits)?));
    }
    if contents == Contents::Stock {
        let is_json = decode_unicode(bytes).is_some_and(|text| text.trim_start().starts_with('{'));
        let file = if is_json { read_remnants(bytes, options, limits)? } else { read_stock(bytes, options, limits)? };
        return Ok(without_priorities(file));
    }
    let order = read_order(bytes, options, limits)?;
    let symbol = |unit: Option<Unit>| unit.map_or("", |unit| unit.symbol).into();
    let file = v1::ReadResponse {
        reading: order.reading(),
        unit: symbol(order.unit),
        weight_unit: symbol(order.weight_unit),
        columns: order.columns.iter().map(export_column).collect(),
        items: order.items,
        warnings: order.warnings,
        containers: Vec::new(),
    };
    Ok(Unpriced { file, priorities: order.priorities })
}

/// The wire message that says how a column was read.
pub fn export_column(column: &ColumnReading) -> v1::Column {
    let ColumnReading { number, heading, role, unit } = column;
    v1::Column { number: *number as u32, heading: heading.clone(), role: role.to_string(), unit: unit.clone() }
}

/// Reads the containers of a `Problem` in JSON, as `FORMAT_REMNANTS` saves them.
fn read_remnants(bytes: &[u8], options: &SheetOptions, limits: &Limits) -> Result<v1::ReadResponse, InputError> {
    let v1::Problem { containers, unit, weight_unit, .. } = decode_json(bytes, limits)?;
    if let Some(wanted) = options.length_unit.filter(|&wanted| !unit.is_empty() && Unit::parse(&unit) != Some(wanted)) {
        return Err(InputError::new("unit", format!("is {unit:?}, and the job is in {}: give --unit", wanted.symbol)));
    }
    let reading = format!("read {}", counted(containers.len(), "remnant"));
    Ok(v1::ReadResponse { containers, unit, weight_unit, reading, ..v1::ReadResponse::default() })
}
