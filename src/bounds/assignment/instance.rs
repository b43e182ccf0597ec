//! The data from which the assignment's linear program is built.

use super::place::Place;
use crate::{bounds::Measure, model::Problem};

/// The items, places and measures of one assignment.
#[derive(Debug)]
pub struct Instance<'a> {
    pub problem: &'a Problem,
    /// For each item, the most pieces that a packing can hold. Under a MIN objective, the ordered count.
    pub most: Vec<f64>,
    /// For each item, the most that one piece can be worth. Under a MIN objective, its shortfall cost.
    pub values: Vec<f64>,
    /// For each item, the number of cross-section planes that it is sure to cross, on the scale of `held`.
    pub crossed: Vec<f64>,
    /// For each container, its number of cross-section planes, scaled so that the longest container has 1.
    pub held: Vec<f64>,
    /// The containers in their order, and then the classes of bores.
    pub places: Vec<Place>,
    /// The closed-form measures, each with whether it is a row of the program yet.
    pub measures: Vec<(Measure, bool)>,
}
