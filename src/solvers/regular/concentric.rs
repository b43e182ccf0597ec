//! Fills or sizes one round container in concentric layers.

use super::layering::Layering;
use crate::{
    engine::Search,
    solvers::setup::{Run, Solver},
};

/// The solver of `PATTERN_CONCENTRIC`.
pub struct Concentric;

impl Solver for Concentric {
    fn build_greedily(&self, run: Run) {
        let mut meter = run.budget.meter();
        let mut layering = Layering::new(run.problem, run.incumbent, run.setup.generators()());
        layering.take_turn(&mut meter);
        layering.take_turn(&mut meter);
    }

    fn improve(&self, run: Run) {
        let mut portfolio = run.portfolio();
        let mut layering = Layering::new(run.problem, run.incumbent, run.setup.generators()());
        layering.take_turn(&mut run.budget.meter());
        portfolio.add(layering);
        portfolio.run(run.budget, run.setup.threads);
    }

    /// Layers are built from the middle outward, so one search serves fixed and open containers.
    fn shrink(&self, run: Run, _floor: f64) {
        self.improve(run);
    }

    /// Layers are planned as a whole, and cannot go around items that are in place.
    fn can_extend_layouts(&self) -> bool {
        false
    }

    fn is_confined(&self) -> bool {
        true
    }
}
