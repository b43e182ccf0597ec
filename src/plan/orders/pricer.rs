//! Makes patterns, and completes a plan one pattern at a time.

use std::{collections::BTreeMap, sync::Arc};

use rand::RngExt;

use super::{
    parameters::greedy::{FITTING_EFFORT, MOST_TYPES_PER_STEP},
    partial_plan::PartialPlan,
    pattern::Pattern,
};
use crate::{
    bounds::may_fit,
    engine::{Incumbent, Meter, Random},
    model::{Container, Material, Packing, Placement, Problem, ShapeSet, go_together},
    solvers::{Found, Setup, solve_part},
};

/// The least factor of a zone while items are required. At 0, an item that fits only in that zone would be left out.
const LEAST_FACTOR: f64 = 1e-6;

/// Which items a greedy pattern takes.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Required,
    All,
}

/// Runs the solver of one container on behalf of a plan.
pub struct Pricer<'a> {
    pub problem: &'a Problem,
    pub setup: Setup<'a>,
    pub incumbent: &'a Incumbent<'a>,
    pub random: Random,
}

/// What a pattern is wanted for.
pub struct PricingRequest<'a> {
    pub container: usize,
    /// The placements that the pattern must keep, beginning with the container's fixed items.
    pub base: &'a [Placement],
    /// For each item, what one is worth.
    pub prices: &'a [f64],
    /// For each item, how many the pattern may hold, those of `base` included.
    pub allowance: &'a [usize],
    /// A pattern to go on from.
    pub start: Option<&'a Pattern>,
    /// The steps to spend after the greedy packing.
    pub effort: u64,
}

impl Pricer<'_> {
    /// The best placements for the one container of `part` that a greedy packing and `effort` more steps give.
    pub fn solve(
        &mut self,
        part: &Problem,
        start: Option<Packing>,
        effort: u64,
        meter: &mut Meter,
    ) -> Option<Vec<Placement>> {
        match solve_part(part, Setup { seed: self.random.random(), ..self.setup }, start, effort, self.incumbent, meter)
        {
            Found::Packing(mut packing) => packing.layouts.pop().map(|layout| layout.placements),
            Found::Nothing | Found::Impossible => None,
        }
    }

    /// The best pattern found for `request`. It begins with the request's base.
    pub fn make(&mut self, request: &PricingRequest, meter: &mut Meter) -> Arc<Pattern> {
        let problem = self.problem;
        let mut container = Container { fixed: request.base.to_vec(), ..problem.containers[request.container].clone() };
        if !problem.objective.maximizes() {
            container.zones = ShapeSet::new(Vec::new());
            container.zone_factors = Vec::new();
        } else if problem.items.iter().any(|item| item.min_count > 0) {
            container.zone_factors.iter_mut().for_each(|factor| *factor = factor.max(LEAST_FACTOR));
        }
        let material = self.choose_material(&container, request);
        let start = request.start.filter(|start| {
            start.is_balanced && go_together(problem.material_of(&container, &start.placements), &material)
        });
        let start = start.map(|start| Packing::single(container.shape.clone(), start.placements.clone()));
        let held = problem.count_items(request.base);
        let most = |item: usize| {
            if go_together(&problem.items[item].material, &material) { request.allowance[item] } else { 0 }
        };
        let part = problem.filling(container, |item| (0..=most(item).max(held[item]), request.prices[item].max(0.0)));
        let placements = self.solve(&part, start, request.effort, meter).unwrap_or_else(|| request.base.to_vec());
        Pattern::new(problem, request.container, placements)
    }

    /// The material of the next pattern: that of `container` or its base, if either names one. Otherwise it is drawn
    /// with a bias toward the materials that could fill the container with most worth. A greedy pattern takes the best.
    fn choose_material(&mut self, container: &Container, request: &PricingRequest) -> Material {
        let problem = self.problem;
        if let Some(own) = problem.material_of(container, request.base) {
            return Some(own.clone());
        }
        // For each material, what its items are worth and the area that they take.
        let mut totals: BTreeMap<&Arc<str>, (f64, f64)> = BTreeMap::new();
        let area = container.shape.content();
        let mut fallback = None;
        for (index, item) in problem.items.iter().enumerate().filter(|&(index, _)| request.allowance[index] > 0) {
            let Some(material) = &item.material else { continue };
            fallback = Some(material.clone());
            if item.weight <= container.weight_allowance() && may_fit(container, item.radius, FITTING_EFFORT) {
                let count = (request.allowance[index] as f64).min(area / problem.content_of(index));
                let total = totals.entry(material).or_default();
                *total =
                    (total.0 + count * request.prices[index].max(0.0), total.1 + count * problem.content_of(index));
            }
        }
        let mut luck = || if request.effort > 0 { self.random.random() } else { 1.0 };
        let promises =
            totals.into_iter().map(|(material, (worth, taken))| (worth * (area / taken).min(1.0) * luck(), material));
        promises.max_by(|first, second| first.0.total_cmp(&second.0)).map(|(_, material)| material.clone()).or(fallback)
    }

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
                    PricingRequest { container, base, prices: &bulk, allowance: &allowance, start: None, effort: 0 };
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

    /// For each item, roughly the share of a container that it takes up, by room or by weight.
    pub fn bulk(&self) -> Vec<f64> {
        let problem = self.problem;
        let largest =
            |measure: fn(&Container) -> f64| problem.containers.iter().map(measure).fold(f64::MIN_POSITIVE, f64::max);
        let area = largest(|container| container.shape.content());
        let weight = largest(|container| container.max_weight);
        let length = largest(|container| container.length.unwrap_or(0.0));
        let along = |item: usize| problem.items[item].length.map_or(1.0, |own| (own / length).min(1.0));
        (0..problem.items.len())
            .map(|item| {
                (along(item) * problem.footprint(item) / area).max((problem.items[item].weight / weight).min(1.0))
            })
            .collect()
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
                    start: None,
                    effort: 0,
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
                &PricingRequest { container, base, prices, allowance: &allowance, start: None, effort: 0 },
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
