//! Plans an order as a sequence of patterns, each repeated for a large share of what is left.
//!
//! Each pattern starts from the proportions of the rest of the order, so the rest stays as easy to pack as the whole.
//! The plan has few layouts, and the work goes to those that are repeated most. It needs no prices, which suits orders
//! with about as many sizes as containers: there the master uses most of its patterns less than once.

use rand::{RngExt, seq::IndexedRandom};

use super::{
    generator::Generator,
    parameters::sequences,
    partial_plan::PartialPlan,
    pattern::Pattern,
    pricer::{Method, PricingRequest},
};
use crate::engine::Meter;

/// What the sequences of one thread learn from each other.
pub struct Sequencer {
    /// For each container type, the total bulk that its last pattern held. 0 before there is one.
    capacities: Vec<f64>,
}

impl Sequencer {
    pub fn new(containers: usize) -> Self {
        Self { capacities: vec![0.0; containers] }
    }

    /// Completes `plan` in about `steps` of work, and offers it.
    pub fn run(&mut self, generator: &mut Generator, mut plan: PartialPlan, steps: f64, meter: &mut Meter) {
        let problem = plan.problem;
        let bulk = generator.pricer.bulk();
        let order = problem.by_size();
        let mut steps_per_container = None;
        for _ in 0..sequences::MOST_PATTERNS {
            let Some((container, allowance)) = choose_container(generator, &plan).filter(|_| meter.is_running()) else {
                break;
            };
            let capacity = self.capacity(generator, container, &bulk, &allowance, meter);
            let containers = total(&allowance, &bulk) / capacity;
            if containers < sequences::GREEDY_CONTAINERS {
                generator.complete(plan.clone(), meter);
            }
            let share = generator.pricer.random.random_range(0.4_f64..0.7_f64);
            let repeat = ((share * containers) as usize).min(plan.uses_left(container)).max(1);
            let fixed = problem.count_items(&problem.containers[container].fixed);
            let limits: Vec<usize> =
                allowance.iter().zip(fixed).map(|(left, fixed)| (left / repeat).max(fixed)).collect();
            let counts = proportional_counts(&allowance, containers, &limits, &order, &bulk);
            let planned = *steps_per_container.get_or_insert(steps / containers.max(1.0)) * repeat as f64;
            let effort = (planned as u64).max(100_000.0_f64 as u64 * counts.iter().sum::<usize>() as u64);
            let request = PricingRequest {
                container,
                base: &problem.containers[container].fixed,
                prices: &bulk,
                allowance: &limits,
                method: Method::Anneal { counts: &counts, effort },
            };
            let pattern = generator.pricer.make(&request, meter);
            generator.remember(&pattern, meter);
            tracing::debug!(
                repeat,
                containers,
                capacity,
                got = pattern.priced(&bulk, &limits),
                asked = total(&counts, &bulk),
                effort,
                "level"
            );
            if containers >= sequences::GREEDY_CONTAINERS {
                self.capacities[container] = pattern.priced(&bulk, &limits);
            }
            if !plan.add(&pattern, whole_uses(&pattern, &allowance).max(1)) || plan.is_complete() {
                break;
            }
        }
        generator.complete(plan, meter);
    }

    /// The total bulk that `container` is expected to hold.
    fn capacity(
        &self,
        generator: &Generator,
        container: usize,
        bulk: &[f64],
        allowance: &[usize],
        meter: &mut Meter,
    ) -> f64 {
        if self.capacities[container] > 0.0 {
            return self.capacities[container];
        }
        let known = generator.best_known(container, bulk, allowance, meter);
        known.map(|known| known.priced(bulk, allowance)).filter(|&held| held > 0.0).unwrap_or(1.0)
    }
}

/// A container type that can take something, with its allowance. Types are drawn as often as the best plan uses them.
fn choose_container(generator: &mut Generator, plan: &PartialPlan) -> Option<(usize, Vec<usize>)> {
    let best = generator.pricer.incumbent.best()?;
    let layouts = &best.packing.layouts;
    (0..sequences::CONTAINER_DRAWS).find_map(|_| {
        let container = layouts.choose_weighted(&mut generator.pricer.random, |layout| layout.repeat).ok()?.container;
        let allowance = plan.allowance(container).filter(|allowance| allowance.iter().any(|&allowed| allowed > 0))?;
        Some((container, allowance))
    })
}

fn total(counts: &[usize], bulk: &[f64]) -> f64 {
    counts.iter().zip(bulk).map(|(&count, bulk)| count as f64 * bulk).sum()
}

/// How often `pattern` fits into `allowance` as it is.
fn whole_uses(pattern: &Pattern, allowance: &[usize]) -> usize {
    pattern.counts.iter().map(|&(item, count)| allowance[item] / count).min().unwrap_or(0)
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
