//! Shares the order evenly among as many containers of one type as would be cheaper than the best plan.
//!
//! Pricing finds patterns that are worth much, and seldom one with an exact list of items. Where the containers must
//! all be full, the same mix of sizes in each is the likeliest way, and a search for that list alone is far stronger.

use super::{parameters::even_splits::MOST_PATTERNS, partial_plan::PartialPlan, pattern::Pattern, pricer::Pricer};
use crate::{engine::Meter, model::precision::lowered};

/// As much of an even split as `effort` steps for each pattern can pack. None where no split could be cheaper.
pub fn split_evenly<'a>(pricer: &mut Pricer<'a>, effort: u64, meter: &mut Meter) -> Option<PartialPlan<'a>> {
    let problem = pricer.problem;
    let best = pricer.incumbent.best()?;
    let index = best.packing.layouts.iter().max_by_key(|layout| layout.repeat)?.container;
    let container = &problem.containers[index];
    let bulk = pricer.bulk();
    let mut plan = PartialPlan::new(problem);
    let mut left = (lowered(best.objective) / container.cost) as usize;
    if container.cost <= 0.0 || left > container.count || plan.must_use.contains(&true) {
        return None;
    }
    let wanted = || (0..problem.items.len()).filter(|&item| plan.least[item] > 0);
    let is_taken = |item: usize| {
        problem.takes(container, item) && container.is_wide_enough(&container.shape, &problem.items[item])
    };
    if problem.materials(wanted()).len() > 1 || !wanted().all(is_taken) {
        return None;
    }
    while left > 0 && !plan.is_complete() && plan.repeated.len() < MOST_PATTERNS {
        let counts = even_share(&plan.least, left as f64, &plan.least, &problem.by_size(), &bulk);
        let part = problem.filling(container.clone(), |item| (counts[item]..=counts[item], 0.0));
        let Some(placements) = pricer.solve(&part, None, effort, meter) else { break };
        let pattern = Pattern::new(problem, index, placements);
        let uses = pattern.counts.iter().map(|&(item, count)| plan.least[item] / count).fold(left, usize::min);
        plan.add(&pattern, uses);
        left -= uses;
    }
    Some(plan)
}

/// Each item's count in one of `parts` equal shares of `demand`, within `limits`. The counts are rounded in the given
/// `order`, and the `bulk` that one gains or loses by it is made up by the next.
pub fn even_share(demand: &[usize], parts: f64, limits: &[usize], order: &[usize], bulk: &[f64]) -> Vec<usize> {
    let mut counts = vec![0; demand.len()];
    let mut lacking = 0.0;
    for &item in order {
        let share = demand[item] as f64 / parts.max(1.0);
        lacking += share * bulk[item];
        let nearest = (lacking / bulk[item]).round().clamp(share.floor(), share.floor() + 1.0);
        counts[item] = (nearest as usize).min(limits[item]);
        lacking -= counts[item] as f64 * bulk[item];
    }
    counts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_rounds_up_and_down_in_turn() {
        assert_eq!(even_share(&[10, 3, 3, 4], 2.0, &[9; 4], &[0, 1, 2, 3], &[4.0, 1.0, 1.0, 1.0]), [5, 2, 1, 2]);
    }
}
