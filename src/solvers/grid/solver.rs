//! The grid backends as a solver of one container.

use super::{backends, open::bisect_on_grid};
use crate::{
    model::Lattice,
    solvers::setup::{Run, Solver},
};

/// The solver of a request that names a grid or a grid backend.
pub struct OnGrid {
    pub lattice: Lattice,
    /// Whether the last container of a plan is packed toward one end. See [`Solver::leaves_offcut`].
    pub leaves_offcut: bool,
}

impl Solver for OnGrid {
    fn build_greedily(&self, run: Run) {
        backends::build_greedily(run, self.lattice);
    }

    fn improve(&self, run: Run) {
        backends::search(run, self.lattice);
    }

    fn shrink(&self, run: Run, floor: f64) {
        bisect_on_grid(run, floor, self.lattice);
    }

    fn leaves_offcut(&self) -> bool {
        self.leaves_offcut
    }

    fn is_confined(&self) -> bool {
        true
    }
}
