//! Completes a plan greedily, one pattern at a time.

use std::collections::BTreeSet;

use super::{
    groups::GroupChoice,
    parameters::greedy::{GROUP_LOADS, MOST_PRIORITY_CLASSES, MOST_TYPES_PER_STEP, RATIONED_LOAD},
    partial_plan::PartialPlan,
    pattern::Pattern,
    pricer::{Method, Pricer, PricingRequest, room},
};
use crate::{
    engine::Meter,
    model::{Item, Placement, UNLIMITED},
};

/// Steps that choosing the groups for a container takes, for each item.
const STEPS_PER_ITEM: usize = 50;

/// Which items a greedy pattern takes.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Required,
    All,
}

impl Pricer<'_> {
    /// The greedy completions of `plan`: a plain one, and one for each cost that the plain one ignores.
    pub fn completions<'p>(&mut self, mut plan: PartialPlan<'p>, meter: &mut Meter) -> Vec<PartialPlan<'p>> {
        let problem = self.problem;
        let bulk = self.bulk();
        self.use_fixed_containers(&mut plan, &bulk, meter);
        let mut plain = plan.clone();
        self.complete(&mut plain, &bulk, meter);
        let mut plans = Vec::new();
        if problem.has_split_cost() {
            let capacity = typical_load(&plain, &bulk);
            plans.extend(GROUP_LOADS.map(|share| self.by_groups(plan.clone(), &bulk, share * capacity, meter)));
        }
        if problem.items.iter().zip(&plan.least).any(|(item, &left)| item.shortfall.is_some() && left > 0) {
            plans.push(self.by_urgency(plan.clone(), &bulk, meter));
            plans.extend((!plain.is_complete()).then(|| self.by_priority(plan.clone(), &bulk, meter)));
        }
        if let Some(mut rest) = self.without_fillers(&plan, 1.0) {
            self.add_required(&mut rest, &bulk, meter);
            plans.push(rest);
        }
        if problem.values_layouts() && !plan.repeated.is_empty() {
            // Filling the holes of a layout makes a new one.
            self.add_required(&mut plan, &bulk, meter);
            plans.push(plan);
        }
        plans.push(plain);
        let filled: Vec<_> = plans.iter().filter_map(|plan| self.with_fillers(plan, meter)).collect();
        plans.extend(filled);
        plans
    }

    /// Places a few whole groups in each container, up to a total bulk of `capacity`.
    fn by_groups<'p>(
        &mut self,
        mut plan: PartialPlan<'p>,
        bulk: &[f64],
        capacity: f64,
        meter: &mut Meter,
    ) -> PartialPlan<'p> {
        while !plan.is_complete() && meter.spend(STEPS_PER_ITEM * bulk.len()) {
            let chosen = GroupChoice::largest_first(&plan, bulk, capacity);
            let add = |rest: &mut PartialPlan| self.add_best_pattern(rest, bulk, Wanted::Required, meter);
            if !plan.postponing(|item| !chosen.allows(item), add) {
                break;
            }
        }
        self.place_required(&mut plan, bulk, meter);
        plan
    }

    /// Places the pieces that may not be missing, and then the others by what their absence would cost.
    fn by_urgency<'p>(&mut self, mut plan: PartialPlan<'p>, bulk: &[f64], meter: &mut Meter) -> PartialPlan<'p> {
        let items = &self.problem.items;
        plan.postponing(|item| items[item].shortfall.is_some(), |rest| self.place_required(rest, bulk, meter));
        if plan.is_valid() {
            let costs: Vec<f64> = items.iter().map(Item::cost_of_missing).collect();
            self.place_required(&mut plan, &costs, meter);
        }
        plan
    }

    /// Places the pieces that may not be missing, and then one class of shortfall costs after another, dearest first. A
    /// class is a power of ten. Each is packed for density, which suits those that fit whole.
    fn by_priority<'p>(&mut self, mut plan: PartialPlan<'p>, bulk: &[f64], meter: &mut Meter) -> PartialPlan<'p> {
        let class = |item: &Item| item.shortfall.map_or(i32::MAX, |shortfall| shortfall.cost.log10().floor() as i32);
        let classes: Vec<i32> = self.problem.items.iter().map(class).collect();
        for &lowest in BTreeSet::from_iter(&classes).into_iter().rev().take(MOST_PRIORITY_CLASSES) {
            plan.postponing(|item| classes[item] < lowest, |rest| self.place_required(rest, bulk, meter));
        }
        self.place_required(&mut plan, bulk, meter);
        plan
    }

    /// Uses each container that has fixed items once.
    fn use_fixed_containers(&mut self, plan: &mut PartialPlan, bulk: &[f64], meter: &mut Meter) {
        let problem = self.problem;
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
                    PricingRequest { container, base, prices: bulk, allowance: &allowance, method: Method::Greedy };
                plan.add(&self.make(&request, meter), 1);
            }
        }
    }

    /// Adds greedy patterns to `plan`: for the ordered items, and then under a MAX objective for the others.
    fn complete(&mut self, plan: &mut PartialPlan, bulk: &[f64], meter: &mut Meter) {
        let problem = self.problem;
        let mut reserving = plan.clone();
        self.place_required(plan, bulk, meter);
        // Loose copies of a fixed item use up its count, and with that the containers in which it is fixed.
        let mut is_scarce = vec![false; bulk.len()];
        for Placement { item, .. } in problem.containers.iter().flat_map(|container| &container.fixed) {
            is_scarce[*item] = reserving.least[*item] > 0 && reserving.most[*item] != UNLIMITED;
        }
        if !plan.is_complete() && is_scarce.contains(&true) {
            reserving.postponing(|item| is_scarce[item], |rest| self.place_required(rest, bulk, meter));
            self.place_required(&mut reserving, bulk, meter);
            *plan = reserving;
        }
        if problem.objective.maximizes() && plan.is_complete() {
            let values: Vec<f64> = problem.items.iter().map(|item| item.value).collect();
            self.top_up(plan, &values, Wanted::All, meter);
            while self.add_best_pattern(plan, &values, Wanted::All, meter) {}
        }
    }

    /// Places the ordered items in the holes of the plan's patterns, and then in new containers.
    fn place_required(&mut self, plan: &mut PartialPlan, prices: &[f64], meter: &mut Meter) {
        self.top_up(plan, prices, Wanted::Required, meter);
        self.add_required(plan, prices, meter);
    }

    fn add_required(&mut self, plan: &mut PartialPlan, prices: &[f64], meter: &mut Meter) {
        while !plan.is_complete() && self.add_best_pattern(plan, prices, Wanted::Required, meter) {}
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
        let rate = |container: usize| cost(container) / room(&problem.containers[container]);
        types.sort_by(|&first, &second| rate(first).total_cmp(&rate(second)));
        let bulk = self.bulk();
        let useful = types.into_iter().filter_map(|container| {
            let base = &problem.containers[container].fixed;
            let allowance = wanted.part_of(&plan.allowance(container).filter(|_| meter.is_running())?, plan);
            let limits = if wanted == Wanted::Required { rationed(&allowance, &bulk) } else { allowance.clone() };
            let request = PricingRequest { container, base, prices, allowance: &limits, method: Method::Greedy };
            let mut pattern = self.make(&request, meter);
            if pattern.priced(prices, &limits) == 0.0 && limits != allowance {
                pattern = self.make(&PricingRequest { allowance: &allowance, ..request }, meter);
            }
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

/// The median bulk in the containers of `plan`. 1 if it has too few to tell what a full one holds.
fn typical_load(plan: &PartialPlan, bulk: &[f64]) -> f64 {
    let mut loads: Vec<(f64, usize)> =
        plan.repeated.iter().map(|(pattern, repeat)| (pattern.load(bulk), *repeat)).collect();
    loads.sort_by(|first, second| first.0.total_cmp(&second.0));
    let containers: usize = loads.iter().map(|(_, repeat)| repeat).sum();
    let mut passed = 0;
    let median = loads.into_iter().find(|(_, repeat)| {
        passed += repeat;
        2 * passed > containers
    });
    median.filter(|_| containers > 1).map_or(1.0, |(load, _)| load)
}

/// The counts that one pattern may take of a large `allowance`, so that it can be repeated often. Otherwise each
/// pattern would use up the last few of some size, and an order of many sizes would need as many patterns.
fn rationed(allowance: &[usize], bulk: &[f64]) -> Vec<usize> {
    let load =
        |repeat: usize| allowance.iter().zip(bulk).map(|(left, bulk)| (left / repeat) as f64 * bulk).sum::<f64>();
    let mut repeat = (load(1) / RATIONED_LOAD) as usize;
    while repeat > 1 && load(repeat) < RATIONED_LOAD / 2.0 {
        repeat /= 2;
    }
    allowance.iter().map(|left| left / repeat.max(1)).collect()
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
