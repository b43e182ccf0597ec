//! Loads one container with lying pipes.

use super::{search::LyingSearch, tidy::tidy_layout};
use crate::{
    engine::Meter,
    model::{Layout, Problem},
    solvers::setup::{Run, Solver},
};

/// The solver of `MODE_LYING`.
pub struct Lying;

impl Solver for Lying {
    fn build_greedily(&self, run: Run) {
        let random = run.setup.generators()();
        LyingSearch::new(run.problem, run.incumbent, 0.0, random).build_greedily(&mut run.budget.meter());
    }

    fn improve(&self, run: Run) {
        search_on_each_thread(run, 0.0);
    }

    fn shrink(&self, run: Run, floor: f64) {
        search_on_each_thread(run, floor);
    }

    fn tidy(&self, problem: &Problem, layout: &mut Layout, meter: &mut Meter) {
        tidy_layout(problem, layout, meter);
    }
}

fn search_on_each_thread(run: Run, floor: f64) {
    let mut portfolio = run.portfolio();
    let mut random = run.setup.generators();
    for thread in 0..run.setup.threads {
        let mut search = LyingSearch::new(run.problem, run.incumbent, floor, random());
        if thread == 0 {
            search.open(&mut run.budget.meter());
        }
        portfolio.add(search);
    }
    portfolio.run(run.budget, run.setup.threads);
}
