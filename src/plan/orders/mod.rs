//! Plans over several containers, by column generation. The solver of one container makes patterns, which are layouts
//! with their item counts, and HiGHS chooses how often to use each.

mod costing;
mod dive;
mod even_split;
mod fillers;
mod finish;
mod generator;
mod greedy;
mod groups;
mod master;
mod moves;
mod offcut;
mod parameters;
mod partial_plan;
mod pattern;
mod planner;
mod pricer;
mod reuse;
mod ruin;
mod sequence;
mod trim;

use std::sync::Mutex;

use self::{
    pattern::{Pattern, Pool},
    planner::Planner,
    pricer::Pricer,
};
use crate::{
    engine::{Budget, Incumbent, Meter, Search},
    model::{Problem, check::Checked},
    solvers::{Run, Setup},
};

/// Minimises the cost of the containers used, or maximises the value in them, until the budget ends.
pub fn search(run: Run) {
    let Run { problem, setup, incumbent, budget } = run;
    let pool = SharedPool::default();
    let mut portfolio = run.portfolio();
    planners(problem, setup, incumbent, &pool, budget).into_iter().for_each(|planner| portfolio.add(planner));
    portfolio.run(budget, setup.threads);
}

/// The patterns that the planners of one problem share.
#[derive(Default)]
pub struct SharedPool(Mutex<Pool>);

/// A planner for each thread. The first has offered a greedy plan by the time this returns.
pub fn planners<'a>(
    problem: &'a Problem,
    setup: Setup<'a>,
    incumbent: &'a Incumbent<'a>,
    pool: &'a SharedPool,
    budget: &Budget,
) -> Vec<impl Search + use<'a>> {
    let mut random = setup.generators();
    let planner = |_| Planner::new(problem, Setup { threads: 1, ..setup }, incumbent, &pool.0, random());
    let mut planners: Vec<Planner> = (0..setup.threads).map(planner).collect();
    planners[0].open(&mut budget.meter());
    planners
}

/// Offers a plan from another search, finished as a planner's own are: equal layouts merged, and an offcut left.
pub fn offer(problem: &Problem, plan: &Checked, setup: Setup, incumbent: &Incumbent, meter: &mut Meter) {
    let repeated = plan.packing.layouts.iter().map(|layout| (Pattern::of_layout(problem, layout), layout.repeat));
    let mut pricer = Pricer { problem, setup: Setup { threads: 1, ..setup }, incumbent, random: setup.generators()() };
    finish::offer_patterns(&mut pricer, repeated.collect(), plan.objective, meter);
}
