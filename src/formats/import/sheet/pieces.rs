//! Physical limits of real pieces. They show which unit a number without one is in, or rule a unit out.

use std::f64::consts::PI;

use crate::formats::{
    units::{INCH, KILOGRAM, METRE, MILLIMETRE, Unit},
    v1,
};

/// The greatest plausible length of a shipped piece or a container, in metres.
pub const LONGEST_PIECE: f64 = 25.0;
/// The least plausible length of a piece that is sold by length, in metres.
pub const SHORTEST_PIECE: f64 = 0.1;
/// The density of osmium, the densest metal, in kilograms per cubic metre.
const GREATEST_DENSITY: f64 = 22_600.0;

/// The largest of metres, inches and millimetres in which `figure` is at most `metres` long; millimetres if none is.
pub fn largest_unit(figure: f64, metres: f64) -> Unit {
    [METRE, INCH].into_iter().find(|unit| unit.convert(figure, METRE) <= metres).unwrap_or(MILLIMETRE)
}

/// Whether `item`, with its sizes and its weight in these units, is denser than any metal at any real length.
pub fn is_too_dense(item: &v1::Item, length_unit: Unit, weight_unit: Unit) -> bool {
    let [outer, inner] = [item.diameter, item.inner_diameter].map(|size| length_unit.convert(size, METRE));
    // A wall of no thickness says nothing of the real one.
    let section = PI / 4.0 * (outer * outer - if inner < outer { inner * inner } else { 0.0 });
    weight_unit.convert(item.weight, KILOGRAM) > GREATEST_DENSITY * section * LONGEST_PIECE
}
