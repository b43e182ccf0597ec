//! Loads one container with lying pipes.

use super::Setup;
use crate::{
    engine::{Budget, Incumbent},
    model::Problem,
    solvers::lying::LyingSearch,
};

/// Improves the load in the problem's one container until the budget ends. No open container is below `floor`.
pub fn search(problem: &Problem, floor: f64, setup: Setup, incumbent: &Incumbent, budget: &Budget) {
    let mut portfolio = setup.portfolio(problem, incumbent);
    let mut random = setup.generators();
    for place in 0..setup.threads {
        let mut search = LyingSearch::new(problem, incumbent, floor, random());
        if place == 0 {
            search.open(&mut budget.meter());
        }
        portfolio.add(search);
    }
    portfolio.run(budget, setup.threads);
}

/// Offers the loads that the standard recipes give.
pub fn build_greedily(problem: &Problem, setup: Setup, incumbent: &Incumbent, budget: &Budget) {
    LyingSearch::new(problem, incumbent, 0.0, setup.generators()()).build_greedily(&mut budget.meter());
}
