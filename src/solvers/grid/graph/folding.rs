//! Lays the layers of a grid in space out as the rows of one in the plane, so that every search on a grid serves both.
//!
//! Each layer's rows are followed by empty ones, as many as a conflict can reach. Two candidates then conflict or not by the
//! difference of their columns and rows alone, as in the plane, and so a stencil can be laid down anywhere.

use crate::model::{Container, Lattice, Problem};

/// How the rows of a grid stand for rows and layers.
#[derive(Clone, Copy, Debug)]
pub struct Folding {
    /// The rows of one layer, and from its first to the next layer's.
    pub rows: i32,
    stride: i32,
    pub layers: i32,
    /// The steps from the lattice's origin to layer 0.
    pub first_layer: f64,
}

/// The steps to the first layer that holds a centre within `reach`, and the number of layers. There is one in the plane.
pub(super) fn layers_in(problem: &Problem, container: &Container, lattice: Lattice, reach: f64) -> (f64, f64) {
    let span = container.shape.span().grown(reach - problem.smallest_radius() - container.margin);
    lattice.layers.map_or((0.0, 1.0), |layers| layers.nodes_in(span))
}

/// The empty rows after each layer of so many `rows`. No two members of a stencil are further apart than the second figure.
pub(super) fn padding(problem: &Problem, lattice: Lattice, rows: f64) -> f64 {
    let widest = (0..problem.items.len()).map(|item| problem.spacing(item, item)).fold(0.0, f64::max);
    (widest / lattice.step.y).ceil().min(2.0 * (rows - 1.0))
}

impl Folding {
    pub(super) fn new(problem: &Problem, lattice: Lattice, rows: f64, reach: f64) -> Self {
        let (first_layer, layers) = layers_in(problem, &problem.containers[0], lattice, reach);
        let stride = if layers > 1.0 { rows + padding(problem, lattice, rows) } else { rows };
        Self { rows: rows as i32, stride: stride as i32, layers: layers.max(1.0) as i32, first_layer }
    }

    /// The rows of all layers, with the empty ones between.
    pub fn all_rows(self) -> i32 {
        self.fold(self.rows, self.layers - 1)
    }

    /// The grid's row for a `row` in a `layer`, or the difference of two.
    pub fn fold(self, row: i32, layer: i32) -> i32 {
        layer * self.stride + row
    }

    /// The row in its layer, and the layer, of a grid's `row`.
    pub fn place(self, row: i32) -> (i32, i32) {
        if self.layers == 1 { (row, 0) } else { (row % self.stride, row / self.stride) }
    }

    /// The fewest rows, with the layers, that a difference of so many `rows` stands for.
    #[inline]
    pub fn offset(self, rows: i32) -> (i32, i32) {
        if self.layers == 1 {
            return (rows, 0);
        }
        let layers = rows.signum() * ((2 * rows.abs() + self.stride - 1) / (2 * self.stride));
        (rows - layers * self.stride, layers)
    }
}
