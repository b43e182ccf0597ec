//! Fills one container of a given size, on a grid or freely, as the whole request or as a part of it.

use super::{Setup, free, lying, on_grid, regular, standing};
use crate::{
    bounds::Measures,
    engine::{Budget, Incumbent, Meter, Status, Stop},
    model::{Mode, Packing, Problem},
};

/// Maximises the value in the problem's one container, until the budget ends.
pub fn search(problem: &Problem, setup: Setup, incumbent: &Incumbent, budget: &Budget) {
    // The other searches begin with their greedy packings.
    if problem.mode == Mode::Standing {
        standing::build_greedily(problem, setup, incumbent, budget);
    }
    improve(problem, setup, incumbent, budget);
}

fn improve(problem: &Problem, setup: Setup, incumbent: &Incumbent, budget: &Budget) {
    match (setup.grid, problem.mode) {
        _ if problem.pattern.is_some() => regular::search(problem, setup, incumbent, budget),
        (Some(lattice), _) => on_grid::search(problem, lattice, setup, incumbent, budget),
        (None, Mode::Lying) => lying::search(problem, 0.0, setup, incumbent, budget),
        (None, Mode::Flat | Mode::Spheres) => free::search(problem, setup, incumbent, budget),
        (None, Mode::Standing) => standing::search(problem, setup, incumbent, budget),
    }
}

fn build_greedily(problem: &Problem, setup: Setup, incumbent: &Incumbent, budget: &Budget) {
    match (setup.grid, problem.mode) {
        _ if problem.pattern.is_some() => regular::build_greedily(problem, setup, incumbent, budget),
        (Some(lattice), _) => on_grid::build_greedily(problem, lattice, setup, incumbent, budget),
        (None, Mode::Lying) => lying::build_greedily(problem, setup, incumbent, budget),
        (None, Mode::Flat | Mode::Spheres) => free::build_greedily(problem, setup, incumbent, budget),
        (None, Mode::Standing) => standing::build_greedily(problem, setup, incumbent, budget),
    }
}

/// What a search on behalf of a larger one came to.
pub enum Found {
    Packing(Packing),
    Nothing,
    /// There is no packing, on the grid if there is one.
    Impossible,
}

/// Builds one packing greedily, whatever that takes, then improves it or `start` for `steps` more. A backend that
/// fails is reported to `whole`.
pub fn solve_part(
    problem: &Problem,
    setup: Setup,
    start: Option<Packing>,
    steps: u64,
    whole: &Incumbent,
    meter: &mut Meter,
) -> Found {
    const STEPS_PER_ITEM: usize = 2_000;
    if !meter.spend(STEPS_PER_ITEM * (problem.items.len() + 1)) {
        return Found::Nothing;
    }
    let started = meter.spent();
    let greedy = meter.within(u64::MAX, |budget| {
        let incumbent = Incumbent::new(problem, budget);
        build_greedily(problem, setup, &incumbent, budget);
        incumbent.best()
    });
    if steps == 0 {
        return greedy.map_or(Found::Nothing, |best| Found::Packing(best.packing.clone()));
    }
    let measures = Measures::new(problem);
    if measures.obstacle().is_some() {
        return Found::Impossible;
    }
    meter.within(steps.saturating_add(2 * (meter.spent() - started)), |budget| {
        let incumbent = Incumbent::new(problem, budget);
        setup.announce_bound(&incumbent, measures.most_worth());
        for packing in greedy.map(|best| best.packing.clone()).into_iter().chain(start) {
            incumbent.offer(packing);
        }
        if budget.stop_reason().is_none() {
            improve(problem, setup.for_part(), &incumbent, budget);
        }
        let last = incumbent.conclude();
        if let Some(outcome) = last.outcome.as_ref().filter(|outcome| outcome.stop == Stop::Failure) {
            whole.fail(outcome.detail.clone());
        }
        match (last.best, last.outcome.map(|outcome| outcome.status)) {
            (Some(best), _) => Found::Packing(best.packing.clone()),
            (None, Some(Status::Infeasible | Status::InfeasibleOnGrid)) => Found::Impossible,
            (None, _) => Found::Nothing,
        }
    })
}
