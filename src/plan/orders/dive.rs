//! Turns the master's fractional uses into a whole plan: by a dive, or by an integer program.

use rand::RngExt;

use super::{
    generator::{Generator, NOISE, Relaxation},
    master::Master,
    parameters::{
        dives::{MOST_BULK_IN_PRICES, ROUNDING_NOISE},
        master::{INTEGER_STEPS, MOST_INTEGER_COLUMNS},
    },
    partial_plan::PartialPlan,
};
use crate::{
    engine::Meter,
    milp::{Event, Program},
};

/// HiGHS reports only its simplex iterations. On the master, its cuts and heuristics take this many times as long.
const UNREPORTED_WORK: usize = 12;

/// Builds on `plan` until nothing is left to place: prices patterns for the rest, fixes the most used, and repeats. It
/// offers a greedy completion at each level. `root` is the optimum for the whole order.
pub fn dive(generator: &mut Generator, mut plan: PartialPlan, root: &Relaxation, effort: u64, meter: &mut Meter) {
    let mut relaxation = root.clone();
    loop {
        let Some(solved) = solve_rest(generator, &plan, &relaxation, effort, meter) else { return };
        relaxation = solved;
        // The most used patterns go first, so that the excess is dropped from the least used.
        let before = plan.repeated.len();
        for (uses, pattern) in &relaxation.used {
            plan.add(pattern, (uses + NOISE) as usize);
        }
        if plan.repeated.len() == before {
            // No pattern is used a whole time, so one of the most used is rounded up.
            let random = &mut generator.pricer.random;
            let noisy =
                relaxation.used.iter().map(|(uses, pattern)| (uses * random.random_range(ROUNDING_NOISE), pattern));
            let Some((_, pattern)) = noisy.max_by(|first, second| first.0.total_cmp(&second.0)) else { return };
            plan.add(pattern, 1);
        }
        generator.complete(plan.clone(), meter);
        if plan.repeated.len() == before || plan.is_exhausted() {
            return;
        }
    }
}

/// The optimum for what `plan` has left, after a round each of fresh and of annealed patterns. The whole order needs
/// neither, since the other moves price it all the time.
fn solve_rest(
    generator: &mut Generator,
    plan: &PartialPlan,
    earlier: &Relaxation,
    effort: u64,
    meter: &mut Meter,
) -> Option<Relaxation> {
    let relaxation = generator.relax(plan, Some(earlier), meter)?;
    if plan.repeated.is_empty() {
        return Some(relaxation);
    }
    let prices = generator.steadied(plan, &relaxation.prices.items, MOST_BULK_IN_PRICES);
    generator.explore(plan, &prices, effort, meter);
    let relaxation = generator.relax(plan, Some(&relaxation), meter)?;
    let prices = generator.steadied(plan, &relaxation.prices.items, MOST_BULK_IN_PRICES);
    generator.refine(plan, &relaxation, &prices, effort, meter);
    generator.relax(plan, Some(&relaxation), meter)
}

/// Lets HiGHS choose whole repeats among the patterns with the best reduced cost in `root`.
pub fn solve_integer_master(generator: &mut Generator, root: &Relaxation, meter: &mut Meter) {
    let mut plan = PartialPlan::new(generator.pricer.problem);
    let cheapest = generator.cheapest(&plan, &root.prices, MOST_INTEGER_COLUMNS, meter);
    let Master { patterns, program, .. } = Master::new(&plan, cheapest, generator.cost_cap());
    let program = Program { integral: true, ..program };
    let mut repeats = Vec::new();
    let keep = |event: Event| {
        if let Event::Solution(values) = event {
            repeats = values
        }
    };
    let started = meter.spent();
    let finish = meter.within(INTEGER_STEPS, |budget| generator.solve(&program, &mut budget.meter(), keep));
    meter.spend(UNREPORTED_WORK * (meter.spent() - started) as usize);
    for (pattern, repeat) in patterns.iter().zip(finish.map_or(repeats, |finish| finish.values)) {
        plan.add(pattern, repeat.round() as usize);
    }
    generator.complete(plan, meter);
}
