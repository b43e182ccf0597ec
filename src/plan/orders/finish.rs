//! Turns a finished plan into the packing that is offered.

use super::{
    costing::{economised, merged, objective},
    offcut::compact,
    parameters::offcut,
    partial_plan::PartialPlan,
    pattern::RepeatedPattern,
    pricer::Pricer,
};
use crate::{
    engine::Meter,
    model::{Layout, Packing, check::STEPS_PER_PLACEMENT},
};

/// Offers the best valid one of `plans`, if it beats the incumbent.
pub fn offer<'a>(pricer: &mut Pricer, plans: impl IntoIterator<Item = PartialPlan<'a>>, meter: &mut Meter) {
    let problem = pricer.problem;
    let valid = plans.into_iter().filter(PartialPlan::is_valid).map(|plan| economised(problem, plan.repeated));
    let best = valid
        .map(|repeated| (objective(problem, &repeated), repeated))
        .reduce(|best, next| if problem.objective.advantage(next.0, best.0) > 0.0 { next } else { best });
    if let Some((objective, repeated)) = best.filter(|(objective, _)| pricer.incumbent.would_improve(*objective)) {
        offer_patterns(pricer, repeated, objective, meter);
    }
}

/// Offers a valid plan with this `objective`: equal layouts merged, the fullest first, and the emptiest sheet compacted.
/// Known layouts stay as they are.
pub fn offer_patterns(pricer: &mut Pricer, repeated: Vec<RepeatedPattern>, objective: f64, meter: &mut Meter) {
    let problem = pricer.problem;
    let incumbent = pricer.incumbent;
    let solver = pricer.setup.solver;
    let mut layouts: Vec<(f64, Layout)> = Vec::new();
    for (pattern, repeat) in merged(repeated) {
        let mut layout = pattern.layout(problem, repeat);
        if !pattern.is_known {
            // A layout that was trimmed or topped up has gaps and a poor order.
            solver.tidy(problem, &mut layout, meter);
        }
        meter.spend(STEPS_PER_PLACEMENT * layout.placements.len());
        layouts.push((layout.utilization(problem), layout));
    }
    layouts.sort_by(|first, second| second.0.total_cmp(&first.0));
    if let Some((_, emptiest)) = layouts.last_mut()
        && solver.leaves_offcut()
        && !problem.is_known(emptiest.container, &emptiest.placements)
    {
        let share = (offcut::EFFORT_SHARE * meter.spent() as f64) as u64;
        let effort = if incumbent.would_settle(objective) {
            offcut::MOST_EFFORT
        } else {
            share.clamp(offcut::LEAST_EFFORT, offcut::MOST_EFFORT)
        };
        let problems = pricer.setup.side_by_side as u64;
        let affordable = (offcut::MOST_OF_BUDGET * meter.budget().remaining()) as u64 / problems;
        meter.within(affordable, |budget| compact(pricer, emptiest, effort / problems, &mut budget.meter()));
    }
    incumbent.offer(Packing { layouts: layouts.into_iter().map(|(_, layout)| layout).collect() });
}
