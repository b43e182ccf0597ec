//! Runs ruin and recreate beside the other searches, where a problem has few items.

use super::{
    parameters::schedule::{HEAD_START, MOST_IDLE_STEPS, PLAIN_SHARE, SHARE, STEPS_PER_TURN},
    runs::RuinAndRecreate,
};
use crate::{
    engine::{Incumbent, Meter, Search, Turn},
    model::{Problem, check::Checked, rules},
    plan::orders,
    solvers::Setup,
};

/// Ruin and recreate as one search of a portfolio. It takes the incumbent's problem, which still allows surplus items.
pub fn search<'a>(setup: Setup<'a>, incumbent: &'a Incumbent<'a>) -> impl Search + 'a {
    let problem = incumbent.problem();
    let mut search = RuinAndRecreate::new(problem, incumbent, setup.generators()());
    let share = if !setup.solver.is_confined() && is_plain(problem) { PLAIN_SHARE } else { SHARE };
    let suits_solver = setup.grid.is_none() && setup.solver.can_extend_layouts();
    let mut has_waited = false;
    let mut idle_steps = 0;
    move |meter: &mut Meter| {
        if !suits_solver || !search.applies() || (idle_steps > MOST_IDLE_STEPS && incumbent.objective().is_some()) {
            return Turn::Finished;
        }
        if !has_waited {
            has_waited = true;
            return Turn::After(HEAD_START);
        }
        let end = meter.spent() + STEPS_PER_TURN;
        while meter.spent() < end && meter.is_running() {
            if let Some(better) = search.iterate(meter) {
                offer(problem, better, setup, incumbent, meter);
                idle_steps = 0;
            }
        }
        idle_steps += STEPS_PER_TURN;
        Turn::Again(share)
    }
}

/// Whether the problem has solid items, in one container without obstacles or rules on where the weight lies.
fn is_plain(problem: &Problem) -> bool {
    let [container] = &problem.containers[..] else { return false };
    !rules::removal_can_break(problem)
        && container.count == 1
        && container.is_plain()
        && problem.items.iter().all(|item| item.bore == 0.0)
}

fn offer(problem: &Problem, mut better: Checked, setup: Setup, incumbent: &Incumbent, meter: &mut Meter) {
    if !problem.objective.is_open() {
        orders::offer(problem, &better, setup, incumbent, meter);
        // Finishing a plan moves items, which can turn a known layout into a new one.
        if problem.has_planning_costs() && incumbent.would_improve(better.objective) {
            incumbent.offer(better.packing);
        }
        return;
    }
    setup.solver.tidy(problem, &mut better.packing.layouts[0], meter);
    incumbent.offer(better.packing);
}
