//! Plans an order as a sequence of patterns, each repeated for a large share of what is left.
//!
//! A pattern starts from the proportions of the rest of the order, so that the rest stays as easy to pack as the whole,
//! or else from a pattern that the master uses much. The plan has few layouts, and the work goes to those that are
//! repeated most. That suits orders with a cost for each layout. It also suits those with about as many sizes as
//! containers, where the master uses most of its patterns less than once.

use std::sync::Arc;

use rand::{RngExt, seq::IndexedRandom};

use super::{
    costing::outlay,
    finish::offer,
    generator::{Generator, Relaxation},
    parameters::sequences,
    partial_plan::PartialPlan,
    pattern::Pattern,
    pricer::{Method, PricingRequest},
};
use crate::{
    engine::Meter,
    model::{Layout, Problem},
};

/// One run from a partial plan to a whole one.
pub struct Sequence<'a, 'g> {
    generator: &'g mut Generator<'a>,
    plan: PartialPlan<'a>,
    /// The master's optimum for what was left a moment ago, if the run is guided by prices.
    guide: Option<Relaxation>,
    bulk: Vec<f64>,
    /// What the patterns maximise: the guide's prices, or else the bulk.
    prices: Vec<f64>,
    /// The bulk that a full container is expected to hold, for each unit of its room.
    density: f64,
    /// The container of each layout of the best plan, with that layout's repeat.
    containers: Vec<(usize, usize)>,
    /// The steps of work for each container that is still to be filled.
    steps_per_container: f64,
}

impl<'a, 'g> Sequence<'a, 'g> {
    /// A run of about `steps` of work. None while there is no plan to take estimates from.
    pub fn new(
        generator: &'g mut Generator<'a>,
        plan: PartialPlan<'a>,
        guide: Option<Relaxation>,
        steps: f64,
    ) -> Option<Self> {
        let best = generator.pricer.incumbent.best()?;
        let layouts = &best.packing.layouts;
        let bulk = generator.pricer.bulk();
        let density = density_of(plan.problem, layouts, &bulk)?;
        let containers = layouts.iter().map(|layout| (layout.container, layout.repeat)).collect();
        let to_fill = total(&plan.least, &bulk) / (density * room(plan.problem, layouts[0].container));
        let steps_per_container = steps / to_fill.max(1.0);
        Some(Self { generator, plan, guide, prices: bulk.clone(), bulk, density, containers, steps_per_container })
    }

    /// Completes the plan, and offers it. It gives up once the plan costs more than the best.
    pub fn run(mut self, meter: &mut Meter) {
        for _ in 0..sequences::MOST_PATTERNS {
            if self.plan.is_complete() || !self.is_hopeful() {
                break;
            }
            self.update_prices(meter);
            let Some(container) = self.draw_container().filter(|_| meter.is_running()) else { break };
            if self.containers_needed(container, &self.plan.least) < sequences::GREEDY_CONTAINERS {
                self.generator.complete(self.plan.clone(), meter);
            }
            if self.plan.problem.planning.layout_cost > 0.0 {
                self.finish_with_one_layout(meter);
            }
            if !(self.add_guided(meter) || self.add_proportional(container, meter)) {
                break;
            }
        }
        if self.is_hopeful() {
            self.generator.complete(self.plan, meter);
        }
    }

    fn is_hopeful(&self) -> bool {
        self.generator.pricer.incumbent.would_improve(outlay(self.plan.problem, &self.plan.repeated))
    }

    fn update_prices(&mut self, meter: &mut Meter) {
        self.guide = self.guide.take().and_then(|guide| self.generator.relax(&self.plan, Some(&guide), meter));
        if let Some(guide) = &self.guide {
            self.prices = self.generator.steadied(&self.plan, &guide.prices.items, 0.8_f64);
        }
    }

    /// A container type that can take something. Types are drawn as often as the best plan uses them.
    fn draw_container(&mut self) -> Option<usize> {
        (0..sequences::CONTAINER_DRAWS).find_map(|_| {
            let random = &mut self.generator.pricer.random;
            let &(container, _) = self.containers.choose_weighted(random, |&(_, repeat)| repeat).ok()?;
            self.plan.allowance(container)?.iter().any(|&allowed| allowed > 0).then_some(container)
        })
    }

    fn containers_needed(&self, container: usize, counts: &[usize]) -> f64 {
        total(counts, &self.bulk) / (self.density * room(self.plan.problem, container))
    }

    /// How many of each item a pattern may hold, if it is to be used `repeat` times within `allowance`. Under a layout
    /// cost it may finish an item with a surplus.
    fn limits(&self, container: usize, allowance: &[usize], repeat: usize) -> Vec<usize> {
        let problem = self.plan.problem;
        let fixed = problem.count_items(&problem.containers[container].fixed);
        let limit = |item: usize| {
            let finishing = allowance[item].div_ceil(repeat);
            let may_finish = problem.planning.layout_cost > 0.0 && finishing * repeat <= self.plan.most[item];
            if may_finish { finishing } else { allowance[item] / repeat }.max(fixed[item])
        };
        (0..allowance.len()).map(limit).collect()
    }

    fn effort(&self, repeat: usize, pieces: usize) -> u64 {
        (self.steps_per_container * repeat as f64).max(100_000.0_f64 * pieces as f64) as u64
    }

    fn make(&mut self, container: usize, limits: &[usize], method: Method, meter: &mut Meter) -> Arc<Pattern> {
        let base = &self.plan.problem.containers[container].fixed;
        let request = PricingRequest { container, base, prices: &self.prices, allowance: limits, method };
        let pattern = self.generator.pricer.make(&request, meter);
        self.generator.remember(&pattern, meter);
        pattern
    }

    /// Adds `pattern` for `repeat` uses, or for as many more as it has no surplus in.
    fn add(&mut self, pattern: &Arc<Pattern>, repeat: usize) -> bool {
        self.plan.add_whole(pattern, repeat.max(pattern.whole_uses(&self.plan.least)))
    }

    /// At times adds a pattern that the guide uses, reworked to be used more often. Says whether it did.
    fn add_guided(&mut self, meter: &mut Meter) -> bool {
        let random = &mut self.generator.pricer.random;
        let Some(guide) = self.guide.as_ref().filter(|_| random.random_bool(0.6_f64)) else { return false };
        let Ok((uses, model)) = guide.used.choose_weighted(random, |(uses, _)| uses * uses).cloned() else {
            return false;
        };
        let all_uses: f64 = guide.used.iter().map(|(uses, _)| uses).sum();
        let wanted = uses + random.random::<f64>().powi(2) * 0.6_f64 * (all_uses - uses);
        let container = model.container;
        let Some(allowance) = self.plan.allowance(container) else { return false };
        let allowance = self.generator.for_some_groups(&self.plan, container, &allowance, &model.groups);
        let repeat = (wanted as usize).min(self.plan.uses_left(container)).max(1);
        let limits = self.limits(container, &allowance, repeat);
        let start = model.clipped(self.plan.problem, &limits);
        let effort = self.effort(repeat, start.placements.len());
        let reworked = self.make(container, &limits, Method::Reheat { start: &start, effort }, meter);
        let best = self.generator.best_in_pool(container, &self.prices, &limits, meter);
        self.add(&self.more_valuable(reworked, best, &limits), repeat)
    }

    /// Adds a pattern in the proportions of what is left, for a random share of it. Says whether it did.
    fn add_proportional(&mut self, container: usize, meter: &mut Meter) -> bool {
        let Some(allowance) = self.plan.allowance(container) else { return false };
        let allowance = self.generator.for_some_groups(&self.plan, container, &allowance, &[]);
        let needed = self.containers_needed(container, &allowance);
        let share = self.generator.pricer.random.random_range(0.4_f64..0.9_f64);
        let repeat = ((share * needed) as usize).min(self.plan.uses_left(container)).max(1);
        let limits = self.limits(container, &allowance, repeat);
        let counts = proportional_counts(&allowance, needed, &limits, &self.plan.problem.by_size(), &self.bulk);
        let effort = self.effort(repeat, counts.iter().sum());
        let pattern = self.make(container, &limits, Method::Anneal { counts: &counts, effort }, meter);
        if needed >= sequences::GREEDY_CONTAINERS && !pattern.placements.is_empty() {
            self.density = pattern.priced(&self.bulk, &limits) / room(self.plan.problem, container);
        }
        self.add(&pattern, repeat)
    }

    fn more_valuable(&self, first: Arc<Pattern>, second: Option<Arc<Pattern>>, limits: &[usize]) -> Arc<Pattern> {
        let worth = |pattern: &Pattern| pattern.priced(&self.prices, limits);
        second.filter(|second| second.is_balanced && worth(second) > worth(&first)).unwrap_or(first)
    }

    /// Offers the plan with all that is left in repeats of one layout, if such a layout is found.
    fn finish_with_one_layout(&mut self, meter: &mut Meter) {
        let problem = self.plan.problem;
        let spent = outlay(problem, &self.plan.repeated) + problem.planning.layout_cost;
        let incumbent = self.generator.pricer.incumbent;
        let mut options = Vec::new();
        for container in 0..problem.containers.len().min(sequences::MOST_FINISHING_TYPES) {
            let Some(allowance) = self.plan.allowance(container) else { continue };
            let cost = |repeat: usize| spent + problem.containers[container].cost * repeat as f64;
            let fewest =
                (self.containers_needed(container, &self.plan.least) / sequences::FINISHING_HOPE).ceil() as usize;
            let repeats = (fewest.max(1)..=self.plan.uses_left(container)).take(sequences::MOST_FINISHING_REPEATS);
            for repeat in repeats.take_while(|&repeat| incumbent.would_improve(cost(repeat))) {
                let counts = self.limits(container, &allowance, repeat);
                meter.spend(STEPS_PER_ITEM * counts.len());
                let is_enough = counts.iter().zip(&self.plan.least).all(|(count, &left)| count * repeat >= left);
                if is_enough && self.containers_needed(container, &counts) <= sequences::FINISHING_HOPE {
                    options.push((cost(repeat), container, repeat, counts));
                }
            }
        }
        // The dearest options are the likeliest to fit, so they are tried first, until one does not.
        options.sort_by(|first, second| second.0.total_cmp(&first.0));
        let skipped = options.len().saturating_sub(sequences::MOST_FINISHING_TRIALS);
        for (_, container, repeat, counts) in options.into_iter().skip(skipped) {
            let effort = self.effort(repeat, counts.iter().sum());
            let pattern = self.make(container, &counts, Method::Anneal { counts: &counts, effort }, meter);
            let mut plan = self.plan.clone();
            if !(plan.add_whole(&pattern, repeat) && plan.is_complete()) {
                return;
            }
            offer(&mut self.generator.pricer, [plan], meter);
        }
    }
}

/// Steps that judging a number of repeats takes, for each item.
const STEPS_PER_ITEM: usize = 30;

/// The volume of a container, or its area if it has no length.
fn room(problem: &Problem, container: usize) -> f64 {
    let container = &problem.containers[container];
    container.shape.content() * container.length.unwrap_or(1.0)
}

/// The bulk for each unit of room in `layouts`, without the last container, which is the emptiest. None if it is 0.
fn density_of(problem: &Problem, layouts: &[Layout], bulk: &[f64]) -> Option<f64> {
    let (mut held, mut offered) = (0.0, 0.0);
    for (index, layout) in layouts.iter().enumerate() {
        let uses = (layout.repeat - usize::from(index > 0 && index + 1 == layouts.len())) as f64;
        held += uses * layout.placements.iter().map(|placement| bulk[placement.item]).sum::<f64>();
        offered += uses * room(problem, layout.container);
    }
    (held > 0.0).then(|| held / offered)
}

fn total(counts: &[usize], bulk: &[f64]) -> f64 {
    counts.iter().zip(bulk).map(|(&count, bulk)| count as f64 * bulk).sum()
}

/// Each item's count in one of `parts` equal shares of `demand`, within `limits`. The counts are rounded in the given
/// `order`, and the `bulk` that one gains or loses by it is made up by the next.
pub fn proportional_counts(
    demand: &[usize],
    parts: f64,
    limits: &[usize],
    order: &[usize],
    bulk: &[f64],
) -> Vec<usize> {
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
