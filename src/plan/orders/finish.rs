//! Turns a finished plan into the packing that is offered.

use super::{
    offcut::compact,
    parameters::offcut,
    partial_plan::PartialPlan,
    pattern::{Pattern, RepeatedPattern},
    pricer::Pricer,
};
use crate::{
    engine::Meter,
    model::{Layout, Packing, check::STEPS_PER_PLACEMENT},
};

/// Offers the plan if it is complete and better.
pub fn offer(pricer: &mut Pricer, plan: PartialPlan, meter: &mut Meter) {
    let objective = plan.objective();
    if plan.is_complete() && pricer.incumbent.would_improve(objective) {
        offer_patterns(pricer, plan.repeated, objective, meter);
    }
}

/// Offers a valid plan with this `objective`: equal layouts merged, the fullest first, and the emptiest sheet compacted.
pub fn offer_patterns(pricer: &mut Pricer, mut repeated: Vec<RepeatedPattern>, objective: f64, meter: &mut Meter) {
    let problem = pricer.problem;
    let incumbent = pricer.incumbent;
    let solver = pricer.setup.solver;
    let mut layouts: Vec<(f64, Layout)> = Vec::new();
    repeated
        .sort_by(|(first, _), (second, _)| (first.container, &first.counts).cmp(&(second.container, &second.counts)));
    // Patterns with the same items are interchangeable, and a shop would rather cut one of them many times.
    let same =
        |first: &Pattern, second: &Pattern| (first.container, &first.counts) == (second.container, &second.counts);
    for group in repeated.chunk_by(|(first, _), (second, _)| same(first, second)) {
        let pattern =
            group.iter().fold(&group[0].0, |best, (other, _)| if other.value > best.value { other } else { best });
        let mut layout = pattern.layout(problem, group.iter().map(|(_, repeat)| repeat).sum());
        // A layout that was trimmed or topped up has gaps and a poor order.
        solver.tidy(problem, &mut layout, meter);
        meter.spend(STEPS_PER_PLACEMENT * layout.placements.len());
        layouts.push((layout.utilization(problem), layout));
    }
    layouts.sort_by(|first, second| second.0.total_cmp(&first.0));
    if let Some((_, emptiest)) = layouts.last_mut().filter(|_| solver.leaves_offcut()) {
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
