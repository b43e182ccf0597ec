//! Plans over several containers: the single-container search makes patterns, and HiGHS chooses among them.

mod even_split;
mod finish;
mod master;
mod offcut;
mod partial_plan;
mod pattern;
mod planner;
mod pricer;

use std::sync::Mutex;

use self::{pattern::Pool, planner::Planner};
use super::Setup;
use crate::{
    model::Problem,
    search::{Budget, Incumbent},
};

/// Minimises the cost of the containers used, or maximises the value in them, until the budget ends.
pub fn search(problem: &Problem, setup: Setup, incumbent: &Incumbent, budget: &Budget) {
    let (pool, mut random) = (Mutex::new(Pool::default()), setup.generators());
    let mut portfolio = setup.portfolio(problem, incumbent);
    for place in 0..setup.threads {
        let mut planner = Planner::new(problem, Setup { threads: 1, ..setup }, incumbent, &pool, random());
        if place == 0 {
            planner.open(&mut budget.meter());
        }
        portfolio.add(planner);
    }
    portfolio.run(budget, setup.threads);
}
