//! Reads the items or the stock of a job from a file of any kind: a sheet, a drawing, or saved remnants.

mod contents;
mod dxf;
mod options;
pub mod sheet;

pub use contents::Contents;
pub use dxf::is_drawing;
pub use options::parse_options;

use self::sheet::{ColumnReading, SheetError, SheetOptions, read_order, read_stock};
use super::{
    text::{counted, decode_unicode},
    units::Unit,
    v1,
    wire::decode_json,
};
use crate::model::{InputError, Limits};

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
    if is_drawing(bytes) {
        return Ok(dxf::read(bytes, contents, options, limits)?);
    }
    if contents == Contents::Stock {
        let is_json = decode_unicode(bytes).is_some_and(|text| text.trim_start().starts_with('{'));
        return Ok(if is_json { read_remnants(bytes, options, limits)? } else { read_stock(bytes, options, limits)? });
    }
    let order = read_order(bytes, options, limits)?;
    let symbol = |unit: Option<Unit>| unit.map_or("", |unit| unit.symbol).into();
    Ok(v1::ReadResponse {
        reading: order.reading(),
        unit: symbol(order.unit),
        weight_unit: symbol(order.weight_unit),
        columns: order.columns.iter().map(export_column).collect(),
        items: order.items,
        warnings: order.warnings,
        containers: Vec::new(),
    })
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
