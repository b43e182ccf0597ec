//! Imports the holes that are cut in an item beside its bore, such as bolt holes.

use std::sync::Arc;

use super::{
    fields::{at_most, required, size},
    shape::import_point,
};
use crate::{
    formats::v1,
    model::{InputError, Point, precision::TOLERANCE},
};

/// The most holes in one item.
const MOST_HOLES: usize = 2_000;

/// The centre and the radius of each hole of the item in `field`.
pub fn import_holes(field: &str, item: &v1::Item) -> Result<Arc<[(Point, f64)]>, InputError> {
    at_most(&format!("{field}.holes"), item.holes.len(), MOST_HOLES, "holes")?;
    let import = |(index, hole): (usize, &v1::Circle)| {
        let field = format!("{field}.holes[{index}]");
        let diameter = required(format_args!("{field}.diameter"), hole.diameter)?;
        let centre = import_point(&field, hole.x, hole.y)?;
        let diameter = size(format_args!("{field}.diameter"), diameter)?;
        let far = 2.0 * centre.length() + diameter;
        let near = 2.0 * centre.length() - diameter;
        let slack = TOLERANCE * item.diameter;
        if far > item.diameter + slack || (item.inner_diameter > 0.0 && near < item.inner_diameter - slack) {
            return Err(InputError::new(field, "must lie between the item's bore and its rim, placed from its centre"));
        }
        Ok((centre, diameter / 2.0))
    };
    item.holes.iter().enumerate().map(import).collect()
}
