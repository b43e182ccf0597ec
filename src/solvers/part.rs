//! Fills one container on behalf of a larger search.

use super::setup::{Origin, Run, Setup};
use crate::{
    bounds::Measures,
    engine::{Incumbent, Meter, Status, Stop},
    model::{Packing, Problem},
};

/// Steps that setting up a part takes, for each of its items.
const STEPS_PER_ITEM: usize = 2_000;

/// The result of filling one container.
pub enum Found {
    Packing(Packing),
    /// No packing was found within the work.
    Nothing,
    /// There is no packing, on the grid if there is one.
    Impossible,
}

/// The packing that annealing from `origin` for `steps` ends with. None if the solver does not anneal.
pub fn anneal_part(problem: &Problem, setup: Setup, origin: Origin, steps: u64, meter: &mut Meter) -> Option<Packing> {
    meter.spend(STEPS_PER_ITEM * (problem.items.len() + 1));
    meter.within(u64::MAX, |budget| {
        let incumbent = Incumbent::new(problem, budget);
        setup.solver.anneal(Run { problem, setup: setup.for_part(), incumbent: &incumbent, budget }, origin, steps);
        incumbent.best().map(|best| best.packing.clone())
    })
}

/// Builds one packing greedily, however much work that takes. Then improves it or `start`, for `steps` plus twice the
/// work of the greedy packing. The failure of a backend is reported to `whole`, the incumbent of the request.
pub fn solve_part(
    problem: &Problem,
    setup: Setup,
    start: Option<Packing>,
    steps: u64,
    whole: &Incumbent,
    meter: &mut Meter,
) -> Found {
    if !meter.spend(STEPS_PER_ITEM * (problem.items.len() + 1)) {
        return Found::Nothing;
    }
    let started = meter.spent();
    let greedy = meter.within(u64::MAX, |budget| {
        let incumbent = Incumbent::new(problem, budget);
        setup.solver.build_greedily(Run { problem, setup, incumbent: &incumbent, budget });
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
            setup.solver.improve(Run { problem, setup: setup.for_part(), incumbent: &incumbent, budget });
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
