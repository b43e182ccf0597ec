//! Plans an order as a sequence of patterns, each repeated for a large share of what is left.
//!
//! A pattern starts from the proportions of the rest of the order, so that the rest stays as easy to pack as the whole.
//! The plan has few layouts, and the work goes to those that are repeated most. That suits orders with a cost for each
//! layout. It also suits those with about as many sizes as containers, where the master uses most of its patterns less
//! than once.

use std::sync::Arc;

use rand::{RngExt, seq::IndexedRandom};

use super::{
    costing::outlay,
    even_split::even_share,
    generator::Generator,
    parameters::{generation::LEAST_STEPS_PER_PIECE, sequences},
    partial_plan::PartialPlan,
    pattern::Pattern,
    pricer::{Method, PricingRequest, room, total},
};
use crate::{
    engine::Meter,
    model::{Layout, Problem},
};

/// Steps that judging a number of repeats takes, for each item.
const STEPS_PER_ITEM: usize = 30;

/// One run from a partial plan to whole ones.
pub struct Sequence<'a, 'g> {
    generator: &'g mut Generator<'a>,
    bulk: Vec<f64>,
    /// For each item, about the least that a piece adds to a plan's cost. All 0 where that is unknown.
    costs: Vec<f64>,
    /// What the patterns maximise: `costs` blended with the bulk, or else the bulk alone.
    prices: Vec<f64>,
    /// The bulk that a full container is expected to hold, for each unit of its room.
    density: f64,
    /// The container of each layout of the best plan, with that layout's repeat.
    containers: Vec<(usize, usize)>,
    /// The steps of work for each container that is still to be filled.
    steps_per_container: f64,
    /// The meter's count of steps after which only one pattern is tried at each level.
    last_branching: u64,
}

impl<'a, 'g> Sequence<'a, 'g> {
    /// Completes `plan` in about `steps` of work for each sequence, and offers the results. `costs` are the master's
    /// prices, if they can be trusted. It does nothing while there is no plan to take estimates from.
    pub fn run(
        generator: &'g mut Generator<'a>,
        plan: PartialPlan<'a>,
        costs: Option<Vec<f64>>,
        steps: f64,
        meter: &mut Meter,
    ) {
        let Some(best) = generator.pricer.incumbent.best() else { return };
        let layouts = &best.packing.layouts;
        let factor = generator.pricer.random.random_range(sequences::FILLER_FACTOR);
        let plan = generator.pricer.without_fillers(&plan, factor).unwrap_or(plan);
        let bulk = generator.pricer.bulk();
        let Some(density) = density_of(plan.problem, layouts, &bulk) else { return };
        let to_fill = total(&plan.least, &bulk) / (density * room(&plan.problem.containers[layouts[0].container]));
        let has_set_ups = plan.problem.planning.layout_cost > 0.0;
        let branching = if has_set_ups { sequences::BRANCHING_WORK * steps.max(sequences::LEAST_STEPS) } else { 0.0 };
        let mut sequence = Self {
            prices: costs
                .as_ref()
                .map_or(bulk.clone(), |costs| generator.steadied(&plan, costs, sequences::MOST_BULK_IN_PRICES)),
            costs: costs.unwrap_or_else(|| vec![0.0; bulk.len()]),
            generator,
            bulk,
            density,
            containers: layouts.iter().map(|layout| (layout.container, layout.repeat)).collect(),
            steps_per_container: steps / to_fill.max(1.0),
            last_branching: meter.spent() + branching as u64,
        };
        sequence.extend(plan, sequences::MOST_PATTERNS, meter);
    }

    /// Adds up to `patterns` more patterns to `plan`. Under a layout cost it tries a few alternatives for each, since
    /// the last layouts decide much of the waste, and are cheap to make.
    fn extend(&mut self, plan: PartialPlan<'a>, patterns: usize, meter: &mut Meter) {
        if !self.is_hopeful(&plan) {
            return;
        }
        let Some(container) = self.draw_container(&plan).filter(|_| patterns > 0 && !plan.is_complete()) else {
            return self.generator.complete(plan, meter);
        };
        if self.containers_needed(container, &plan.least) < sequences::GREEDY_CONTAINERS {
            self.generator.complete(plan.clone(), meter);
        }
        if plan.problem.planning.layout_cost > 0.0 {
            self.finish_with_one_layout(&plan, meter);
        }
        for _ in 0..sequences::BRANCHES {
            let container = self.draw_container(&plan).unwrap_or(container);
            let mut longer = plan.clone();
            if !(meter.is_running() && self.add_pattern(&mut longer, container, meter)) {
                return self.generator.complete(plan, meter);
            }
            self.extend(longer, patterns - 1, meter);
            if meter.spent() >= self.last_branching {
                return;
            }
        }
    }

    /// Whether `plan` is likely to be completed for less than the best plan costs.
    fn is_hopeful(&self, plan: &PartialPlan) -> bool {
        let set_up = if plan.is_valid() { 0.0 } else { plan.problem.planning.layout_cost };
        let rest =
            if set_up > 0.0 { sequences::EXCESS_OVER_PRICES * total(&plan.least, &self.costs) + set_up } else { 0.0 };
        self.generator.pricer.incumbent.would_improve(outlay(plan.problem, &plan.repeated) + rest)
    }

    /// A container type that can take something. Types are mostly drawn as often as the best plan uses them.
    fn draw_container(&mut self, plan: &PartialPlan) -> Option<usize> {
        (0..sequences::CONTAINER_DRAWS).find_map(|_| {
            let random = &mut self.generator.pricer.random;
            let container = if random.random_bool(sequences::ANY_CONTAINER_CHANCE) {
                random.random_range(0..plan.stock.len())
            } else {
                self.containers.choose_weighted(random, |&(_, repeat)| repeat).ok()?.0
            };
            plan.allowance(container)?.iter().any(|&allowed| allowed > 0).then_some(container)
        })
    }

    fn containers_needed(&self, container: usize, counts: &[usize]) -> f64 {
        total(counts, &self.bulk) / (self.density * room(&self.generator.pricer.problem.containers[container]))
    }

    /// A pattern within `limits` that is to be used `repeat` times. It is annealed from `counts`, or under a layout cost
    /// mostly from the best pattern of the pool.
    fn make(
        &mut self,
        container: usize,
        counts: &[usize],
        limits: &[usize],
        repeat: usize,
        meter: &mut Meter,
    ) -> Arc<Pattern> {
        let pieces = counts.iter().sum::<usize>() as u64;
        let effort = ((self.steps_per_container * repeat as f64) as u64).max(LEAST_STEPS_PER_PIECE * pieces);
        let problem = self.generator.pricer.problem;
        let uses_pool =
            problem.planning.layout_cost > 0.0 && self.generator.pricer.random.random_bool(sequences::POOL_CHANCE);
        let pooled = uses_pool.then(|| self.generator.best_in_pool(container, &self.prices, limits, meter)).flatten();
        let method =
            pooled.as_deref().map_or(Method::Anneal { counts, effort }, |start| Method::Reheat { start, effort });
        let base = &problem.containers[container].fixed;
        let request = PricingRequest { container, base, prices: &self.prices, allowance: limits, method };
        let pattern = self.generator.pricer.make(&request, meter);
        self.generator.remember(&pattern, meter);
        let worth = |pattern: &Pattern| pattern.priced(&self.prices, limits);
        pooled.filter(|pooled| pooled.is_balanced && worth(pooled) > worth(&pattern)).unwrap_or(pattern)
    }

    /// Adds a pattern in the proportions of what is left, for a random share of it. Says whether it did.
    fn add_pattern(&mut self, plan: &mut PartialPlan, container: usize, meter: &mut Meter) -> bool {
        let Some(allowance) = plan.allowance(container) else { return false };
        let allowance = self.generator.for_some_groups(plan, container, &allowance, &[]);
        let needed = self.containers_needed(container, &allowance);
        let random = &mut self.generator.pricer.random;
        // Where a set-up costs as much as the containers that are left, one layout should take nearly all of them.
        // `haste` is the chance of such a layout.
        let set_up = plan.problem.planning.layout_cost;
        let haste = set_up * sequences::HASTE / (needed * plan.problem.containers[container].cost);
        let is_hasty = set_up > 0.0 && random.random::<f64>() < haste.min(sequences::MOST_HASTE_CHANCE);
        let share = random.random_range(if is_hasty { sequences::HASTY_SHARE } else { sequences::SHARE });
        let repeat = ((share * needed) as usize).min(plan.uses_left(container)).max(1);
        let limits = limits(plan, container, &allowance, repeat);
        let counts = even_share(&allowance, needed, &limits, &plan.problem.by_size(), &self.bulk);
        let pattern = self.make(container, &counts, &limits, repeat, meter);
        if needed >= sequences::GREEDY_CONTAINERS && !pattern.placements.is_empty() {
            self.density = pattern.priced(&self.bulk, &limits) / room(&plan.problem.containers[container]);
        }
        plan.add_whole(&pattern, repeat.max(pattern.whole_uses(&plan.least)))
    }

    /// Offers `plan` with all that is left in repeats of one layout, if such a layout is found.
    fn finish_with_one_layout(&mut self, plan: &PartialPlan, meter: &mut Meter) {
        let problem = plan.problem;
        let spent = outlay(problem, &plan.repeated) + problem.planning.layout_cost;
        let incumbent = self.generator.pricer.incumbent;
        let hope = sequences::FINISHING_HOPE;
        let mut options = Vec::new();
        let mut types: Vec<usize> = self.containers.iter().map(|&(container, _)| container).collect();
        types.sort_unstable();
        types.dedup();
        let all = 0..problem.containers.len();
        let others: Vec<usize> = all.filter(|container| types.binary_search(container).is_err()).collect();
        types.extend(others.sample(&mut self.generator.pricer.random, sequences::MOST_FINISHING_TYPES));
        for container in types {
            let Some(allowance) = plan.allowance(container) else { continue };
            let cost = |repeat: usize| spent + problem.containers[container].cost * repeat as f64;
            let fewest = (self.containers_needed(container, &plan.least) / hope).ceil() as usize;
            let repeats = (fewest.max(1)..=plan.uses_left(container)).take(sequences::MOST_FINISHING_REPEATS);
            for repeat in repeats.take_while(|&repeat| incumbent.would_improve(cost(repeat))) {
                let counts = limits(plan, container, &allowance, repeat);
                meter.spend(STEPS_PER_ITEM * counts.len());
                let is_enough = counts.iter().zip(&plan.least).all(|(count, &left)| count * repeat >= left);
                let fullness = self.containers_needed(container, &counts);
                if is_enough && fullness <= hope {
                    options.push((cost(repeat), container, repeat, counts));
                }
            }
        }
        options.sort_by(|first, second| first.0.total_cmp(&second.0));
        // Cheap options are tight, and fail alike. So ever more are skipped after each failure.
        let trials = options.into_iter().zip(1_usize..).filter(|(_, rank)| rank.is_power_of_two());
        for ((_, container, repeat, counts), _) in trials.take(sequences::MOST_FINISHING_TRIALS) {
            let pattern = self.make(container, &counts, &counts, repeat, meter);
            let mut finished = plan.clone();
            if finished.add_whole(&pattern, repeat) && finished.is_complete() {
                return self.generator.complete(finished, meter);
            }
        }
    }
}

/// How many of each item a pattern may hold, if it is to be used `repeat` times within `allowance`. Under a layout cost
/// it may finish an item with a surplus.
fn limits(plan: &PartialPlan, container: usize, allowance: &[usize], repeat: usize) -> Vec<usize> {
    let problem = plan.problem;
    let fixed = problem.count_items(&problem.containers[container].fixed);
    let limit = |item: usize| {
        let finishing = allowance[item].div_ceil(repeat);
        let may_finish = problem.planning.layout_cost > 0.0 && finishing * repeat <= plan.most[item];
        if may_finish { finishing } else { allowance[item] / repeat }.max(fixed[item])
    };
    (0..allowance.len()).map(limit).collect()
}

/// The bulk for each unit of room in `layouts`, without the last container, which is the emptiest. None if it is 0.
fn density_of(problem: &Problem, layouts: &[Layout], bulk: &[f64]) -> Option<f64> {
    let (mut held, mut offered) = (0.0, 0.0);
    for (index, layout) in layouts.iter().enumerate() {
        let uses = (layout.repeat - usize::from(index > 0 && index + 1 == layouts.len())) as f64;
        held += uses * layout.placements.iter().map(|placement| bulk[placement.item]).sum::<f64>();
        offered += uses * room(&problem.containers[layout.container]);
    }
    (held > 0.0).then(|| held / offered)
}
