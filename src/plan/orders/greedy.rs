//! Completes a plan greedily, one pattern at a time.

use super::{
    parameters::greedy::MOST_TYPES_PER_STEP,
    partial_plan::PartialPlan,
    pattern::Pattern,
    pricer::{Method, Pricer, PricingRequest},
};
use crate::{engine::Meter, model::Container};

/// Which items a greedy pattern takes.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Required,
    All,
}

impl Pricer<'_> {
    /// Adds greedy patterns to `plan`: for the required items, and then under a MAX objective for the others.
    pub fn complete(&mut self, plan: &mut PartialPlan, meter: &mut Meter) {
        let problem = self.problem;
        let bulk = self.bulk();
        for container in
            (0..problem.containers.len()).filter(|&container| !problem.containers[container].fixed.is_empty())
        {
            let base = &problem.containers[container].fixed;
            if plan.must_use[container]
                && !plan.add(&Pattern::new(problem, container, base.clone()), 1)
                && let Some(allowance) = plan.allowance(container)
            {
                // The fixed items are out of balance by themselves.
                let request =
                    PricingRequest { container, base, prices: &bulk, allowance: &allowance, method: Method::Greedy };
                plan.add(&self.make(&request, meter), 1);
            }
        }
        let mut reserving = plan.clone();
        self.place_required(plan, &bulk, meter);
        // Loose copies of a fixed item use up its count, and with that the containers in which it is fixed.
        if !plan.is_complete() && reserving.postpone_fixed_items(|rest| self.place_required(rest, &bulk, meter)) {
            self.place_required(&mut reserving, &bulk, meter);
            *plan = reserving;
        }
        if problem.objective.maximizes() && plan.is_complete() {
            let values: Vec<f64> = problem.items.iter().map(|item| item.value).collect();
            self.top_up(plan, &values, Wanted::All, meter);
            while self.add_best_pattern(plan, &values, Wanted::All, meter) {}
        }
    }

    fn place_required(&mut self, plan: &mut PartialPlan, bulk: &[f64], meter: &mut Meter) {
        self.top_up(plan, bulk, Wanted::Required, meter);
        while !plan.is_complete() && self.add_best_pattern(plan, bulk, Wanted::Required, meter) {}
    }

    /// Fills the holes of the plan's patterns with what is left.
    fn top_up(&mut self, plan: &mut PartialPlan, prices: &[f64], wanted: Wanted, meter: &mut Meter) {
        if !self.setup.solver.can_extend_layouts() {
            return;
        }
        for (pattern, mut repeat) in std::mem::take(&mut plan.repeated) {
            while repeat > 0 && meter.is_running() {
                let left = wanted.part_of(&plan.most, plan);
                if left.iter().all(|&left| left == 0) {
                    break;
                }
                let mut allowance = left.clone();
                pattern
                    .counts
                    .iter()
                    .for_each(|&(item, count)| allowance[item] = allowance[item].saturating_add(count));
                let request = PricingRequest {
                    container: pattern.container,
                    base: &pattern.placements,
                    prices,
                    allowance: &allowance,
                    method: Method::Greedy,
                };
                let fuller = self.make(&request, meter);
                let added = self.problem.count_items(&fuller.placements[pattern.placements.len()..]);
                let added: Vec<(usize, usize)> =
                    added.into_iter().enumerate().filter(|&(_, count)| count > 0).collect();
                let Some(uses) = added.iter().map(|&(item, count)| (left[item] / count).min(repeat)).min() else {
                    break;
                };
                plan.count_placed(&added, uses);
                plan.repeated.push((fuller, uses));
                repeat -= uses;
            }
            plan.repeated.extend((repeat > 0).then_some((pattern, repeat)));
        }
    }

    /// Adds the greedy pattern of most worth for its container's cost, as often as it fits. Says whether there was one.
    fn add_best_pattern(&mut self, plan: &mut PartialPlan, prices: &[f64], wanted: Wanted, meter: &mut Meter) -> bool {
        let problem = self.problem;
        let cost =
            |container: usize| if problem.objective.maximizes() { 1.0 } else { problem.containers[container].cost };
        let mut types: Vec<usize> = (0..problem.containers.len()).collect();
        let room = |container: &Container| container.shape.content() * container.length.unwrap_or(1.0);
        let rate = |container: usize| cost(container) / room(&problem.containers[container]);
        types.sort_by(|&first, &second| rate(first).total_cmp(&rate(second)));
        let useful = types.into_iter().filter_map(|container| {
            let base = &problem.containers[container].fixed;
            let allowance = wanted.part_of(&plan.allowance(container).filter(|_| meter.is_running())?, plan);
            let pattern = self.make(
                &PricingRequest { container, base, prices, allowance: &allowance, method: Method::Greedy },
                meter,
            );
            // A fixed item that is not wanted does not limit the uses here. `PartialPlan::add` enforces its count.
            let limiting = pattern.counts.iter().filter(|&&(item, _)| allowance[item] > 0);
            let uses = limiting.map(|&(item, count)| allowance[item] / count).min()?;
            let worth = if wanted == Wanted::Required { pattern.priced(prices, &allowance) } else { pattern.value };
            (worth > 0.0 && pattern.is_balanced).then_some(([worth / cost(container), worth], pattern, uses.max(1)))
        });
        // Among containers that cost nothing, worth decides.
        let best = useful.take(MOST_TYPES_PER_STEP).reduce(|best, next| if next.0 > best.0 { next } else { best });
        best.is_some_and(|(_, pattern, uses)| plan.add(&pattern, uses))
    }
}

impl Wanted {
    /// For each item, how many of its `allowance` are wanted in `plan`.
    fn part_of(self, allowance: &[usize], plan: &PartialPlan) -> Vec<usize> {
        match self {
            Self::Required => allowance.iter().zip(&plan.least).map(|(&allowed, &least)| allowed.min(least)).collect(),
            Self::All => allowance.to_vec(),
        }
    }
}
