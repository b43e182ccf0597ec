//! Lays the layers of a three-dimensional grid out as extra rows of a flat grid, so that every grid search serves both.
//!
//! Each layer's rows are followed by empty rows, as many as a conflict can reach. Whether two candidates conflict then
//! depends only on the difference of their columns and rows, as in the plane, so one stencil serves every node.

use crate::model::{Container, Lattice, Problem};

/// How the rows of a folded grid map to layers and to rows within a layer.
#[derive(Clone, Copy, Debug)]
pub struct Folding {
    /// The number of rows in one layer.
    pub rows: i32,
    /// The number of folded rows from the start of one layer to the start of the next.
    stride: i32,
    pub layers: i32,
    /// The steps from the lattice's origin to layer 0.
    pub first_layer: f64,
}

/// The steps from the lattice's origin to the first layer, and the number of layers, over the range of z in which
/// centres may lie, widened by `reach`. A flat grid has one layer.
pub(super) fn layers_in(problem: &Problem, container: &Container, lattice: Lattice, reach: f64) -> (f64, f64) {
    let span = container.shape.span().grown(reach - problem.smallest_radius() - container.margin);
    lattice.layers.map_or((0.0, 1.0), |layers| layers.nodes_in(span))
}

/// The number of empty rows after each layer of `rows` rows: enough for the widest conflict, but no more than two
/// members of a stencil can lie apart.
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

    /// The folded row of `row` in `layer`. This also folds a difference of rows and layers.
    pub fn fold(self, row: i32, layer: i32) -> i32 {
        layer * self.stride + row
    }

    /// Unfolds `row` into its row within a layer, and that layer.
    pub fn place(self, row: i32) -> (i32, i32) {
        if self.layers == 1 { (row, 0) } else { (row % self.stride, row / self.stride) }
    }

    /// Unfolds a difference of folded `rows` into a difference of rows, as small as possible, and one of layers.
    #[inline]
    pub fn offset(self, rows: i32) -> (i32, i32) {
        if self.layers == 1 {
            return (rows, 0);
        }
        let layers = rows.signum() * ((2 * rows.abs() + self.stride - 1) / (2 * self.stride));
        (rows - layers * self.stride, layers)
    }
}
