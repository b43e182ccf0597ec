//! Improves a plan by dives: price patterns against the master's linear program, fix the most used, and repeat.

use std::sync::{Arc, Mutex};

use rand::{RngExt, seq::SliceRandom};

use super::{
    even_split::split_evenly,
    finish::offer,
    master::{DualPrices, Master},
    parameters::{
        dives::{
            EFFORT_GROWTH, FIRST_EFFORT, MOST_BULK_IN_PRICES, MOST_EFFORT, MOST_FREED, MOST_TYPES_PER_ROUND,
            ROUNDING_NOISE, ROUNDS_AT_THE_ROOT, ROUNDS_PER_LEVEL,
        },
        even_splits,
        master::{INTEGER_STEPS, MOST_INTEGER_COLUMNS},
    },
    partial_plan::PartialPlan,
    pattern::{Pattern, Pool},
    pricer::{Pricer, PricingRequest},
};
use crate::{
    bounds::cost_cap,
    engine::{Incumbent, Meter, Random, Search, Turn, lock},
    milp::{Event, Finish, Program, Verdict},
    model::Problem,
    solvers::Setup,
};

/// A gain or a number of uses below this share is taken for rounding in the linear program.
const NOISE: f64 = 1e-6;
/// Steps that adding a pattern to the pool takes, for each pattern already there.
const STEPS_PER_COMPARISON: usize = 20;

/// One thread's search for plans. All threads share the pool of patterns.
pub struct Planner<'a> {
    pricer: Pricer<'a>,
    pool: &'a Mutex<Pool>,
    /// Steps that improve each priced pattern.
    effort: u64,
    dives: usize,
    /// Steps spent on dives.
    diving: u64,
    /// Steps spent on even splits.
    splitting: u64,
}

impl<'a> Planner<'a> {
    pub fn new(
        problem: &'a Problem,
        setup: Setup<'a>,
        incumbent: &'a Incumbent<'a>,
        pool: &'a Mutex<Pool>,
        random: Random,
    ) -> Self {
        Self {
            pricer: Pricer { problem, setup, incumbent, random },
            pool,
            effort: 0,
            dives: 0,
            diving: 0,
            splitting: 0,
        }
    }

    /// Offers a greedy plan.
    pub fn open(&mut self, meter: &mut Meter) {
        let Pricer { problem, incumbent, .. } = self.pricer;
        self.complete(PartialPlan::new(problem), meter);
        for layout in incumbent.best().iter().flat_map(|best| &best.packing.layouts) {
            lock(self.pool).add(&Pattern::of_layout(problem, layout));
        }
    }

    fn cost_cap(&self) -> f64 {
        cost_cap(self.pricer.problem, self.pricer.incumbent)
    }

    /// The optimum of `program`, unless the budget or HiGHS gives out.
    fn solve(&self, program: &Program, meter: &mut Meter, listener: impl FnMut(Event)) -> Option<Finish> {
        let finish = self.pricer.setup.highs.solve(program, meter, listener);
        finish
            .map_err(|failure| self.pricer.incumbent.fail(failure.to_string()))
            .ok()
            .filter(|finish| finish.verdict == Verdict::Optimal)
    }

    /// Completes `plan` greedily, and offers it.
    fn complete(&mut self, mut plan: PartialPlan, meter: &mut Meter) {
        self.pricer.complete(&mut plan, meter);
        for (pattern, _) in &plan.repeated {
            let mut pool = lock(self.pool);
            pool.add(pattern);
            meter.spend(STEPS_PER_COMPARISON * pool.patterns.len());
        }
        offer(&mut self.pricer, plan, meter);
    }

    /// The master program for what `plan` has left, with the optimum of its linear relaxation.
    fn master<'b>(&self, plan: &'b PartialPlan, meter: &mut Meter) -> Option<(Master<'b>, Finish)> {
        let master = Master::new(plan, lock(self.pool).patterns.clone(), self.cost_cap());
        let finish = self.solve(&master.program, meter, |_| {})?;
        Some((master, finish))
    }

    /// Makes a pattern at these prices for some container types, and says whether any is worth adding.
    fn price(&mut self, plan: &PartialPlan, prices: &DualPrices, meter: &mut Meter) -> bool {
        let problem = self.pricer.problem;
        // Prices from few patterns swing widely. Mixing in each item's bulk steadies them, and gives an item with a price
        // of 0 a reason to fill holes.
        let bulk = self.pricer.bulk();
        let total =
            |each: &[f64]| each.iter().zip(&plan.least).map(|(each, &least)| each.max(0.0) * least as f64).sum::<f64>();
        let rate = if problem.objective.maximizes() {
            0.0
        } else {
            total(&prices.items) / total(&bulk).max(f64::MIN_POSITIVE)
        };
        let mix = MOST_BULK_IN_PRICES * self.pricer.random.random::<f64>();
        let steadied: Vec<f64> = prices
            .items
            .iter()
            .zip(&bulk)
            .map(|(price, bulk)| (1.0 - mix) * price.max(0.0) + mix * rate * bulk)
            .collect();

        let mut types: Vec<usize> = (0..problem.containers.len()).collect();
        types.shuffle(&mut self.pricer.random);
        let usable = types.into_iter().filter_map(|container| Some((container, plan.allowance(container)?)));
        let mut found = false;
        for (container, allowance) in usable.take(MOST_TYPES_PER_ROUND) {
            let known = lock(self.pool)
                .patterns
                .iter()
                .filter(|known| known.container == container)
                .map(|known| (known.priced(&steadied, &allowance), known.clone()))
                .max_by(|first, second| first.0.total_cmp(&second.0));
            let start = known.map(|(_, known)| known.clipped(problem, &allowance));
            let base = &problem.containers[container].fixed;
            let request = PricingRequest {
                container,
                base,
                prices: &steadied,
                allowance: &allowance,
                start: start.as_deref(),
                effort: self.effort,
            };
            let pattern = self.pricer.make(&request, meter);
            let gain = pattern.priced(&prices.items, &allowance) - prices.break_even[container];
            found |= !pattern.placements.is_empty()
                && lock(self.pool).add(&pattern)
                && gain > NOISE * prices.break_even[container].abs();
        }
        found
    }

    /// Builds on `plan` until nothing is left to place, offering a greedy completion at each level.
    fn dive(&mut self, mut plan: PartialPlan, first_rounds: usize, meter: &mut Meter) {
        let mut rounds = first_rounds;
        loop {
            let Some((mut master, mut finish)) = self.master(&plan, meter) else { return };
            for round in 0..rounds {
                let found = self.price(&plan, &master.prices(&finish), meter);
                let Some(solved) = self.master(&plan, meter) else { return };
                (master, finish) = solved;
                if !found && round + 1 >= ROUNDS_PER_LEVEL {
                    break;
                }
            }
            rounds = ROUNDS_PER_LEVEL;
            tracing::debug!(
                fixed = plan.objective(),
                rest = master.objective(&finish),
                effort = self.effort,
                patterns = master.patterns.len(),
                "dive"
            );
            let mut used: Vec<(f64, Arc<Pattern>)> =
                finish.values.iter().copied().zip(master.patterns).filter(|(uses, _)| *uses > NOISE).collect();
            for (_, pattern) in &used {
                lock(self.pool).add(pattern);
            }
            // The most used patterns go first, so that the excess is dropped from the least used.
            used.sort_by(|first, second| second.0.total_cmp(&first.0));
            let before = plan.repeated.len();
            for (uses, pattern) in &used {
                plan.add(pattern, (uses + NOISE) as usize);
            }
            if plan.repeated.len() == before {
                // No pattern is used a whole time, so one of the most used is rounded up.
                used.iter_mut().for_each(|(uses, _)| *uses *= self.pricer.random.random_range(ROUNDING_NOISE));
                let Some((_, pattern)) = used.iter().max_by(|first, second| first.0.total_cmp(&second.0)) else {
                    return;
                };
                plan.add(pattern, 1);
            }
            self.complete(plan.clone(), meter);
            if plan.repeated.len() == before || plan.is_exhausted() {
                return;
            }
        }
    }

    /// The share of the work that even splits should get.
    fn splitting_share(&self) -> f64 {
        let best = self.pricer.incumbent.best().filter(|_| !self.pricer.problem.objective.maximizes());
        let used = best.map(|best| best.packing.layouts.iter().map(|layout| layout.repeat as f64).sum::<f64>());
        used.map_or(0.0, |used| (even_splits::FEW_CONTAINERS / used).min(1.0) / 2.0)
    }

    /// Tries an even split with as many steps for each pattern as all earlier splits took together.
    fn split(&mut self, meter: &mut Meter) {
        let started = meter.spent();
        let plan = split_evenly(&mut self.pricer, self.splitting.max(even_splits::FIRST_EFFORT), meter);
        if let Some(plan) = plan.filter(|plan| !plan.repeated.is_empty()) {
            self.complete(plan, meter);
        }
        self.splitting += meter.spent() - started;
    }

    /// The best plan without its emptiest container and a few others.
    fn loosened_best(&mut self) -> Option<PartialPlan<'a>> {
        let problem = self.pricer.problem;
        let best = self.pricer.incumbent.best()?;
        let layouts = &best.packing.layouts;
        let mut repeats: Vec<usize> = layouts.iter().map(|layout| layout.repeat).collect();
        let fill = |layout: &usize| layouts[*layout].utilization(problem);
        repeats[(0..layouts.len()).min_by(|first, second| fill(first).total_cmp(&fill(second)))?] -= 1;
        for _ in 0..self.pricer.random.random_range(1..MOST_FREED) {
            let repeat = &mut repeats[self.pricer.random.random_range(0..layouts.len())];
            *repeat = repeat.saturating_sub(1);
        }
        let mut plan = PartialPlan::new(problem);
        for (layout, repeat) in layouts.iter().zip(repeats) {
            plan.add(&Pattern::of_layout(problem, layout), repeat);
        }
        Some(plan)
    }

    /// Lets HiGHS choose whole repeats among the patterns with the best reduced cost.
    fn solve_integer_master(&mut self, meter: &mut Meter) {
        let mut plan = PartialPlan::new(self.pricer.problem);
        let Some((master, finish)) = self.master(&plan, meter) else { return };
        let prices = master.prices(&finish);
        let loss = |pattern: &Pattern| prices.break_even[pattern.container] - pattern.priced(&prices.items, &plan.most);
        let mut ranked: Vec<(f64, Arc<Pattern>)> =
            master.patterns.into_iter().map(|pattern| (loss(&pattern), pattern)).collect();
        ranked.sort_by(|first, second| first.0.total_cmp(&second.0));
        let Master { patterns, program, .. } = Master::new(
            &plan,
            ranked.into_iter().take(MOST_INTEGER_COLUMNS).map(|(_, pattern)| pattern).collect(),
            self.cost_cap(),
        );
        let program = Program { integral: true, ..program };
        let mut repeats = Vec::new();
        let keep = |event: Event| {
            if let Event::Solution(values) = event {
                repeats = values
            }
        };
        let finish = meter.within(INTEGER_STEPS, |budget| self.solve(&program, &mut budget.meter(), keep));
        for (pattern, repeat) in patterns.iter().zip(finish.map_or(repeats, |finish| finish.values)) {
            plan.add(pattern, repeat.round() as usize);
        }
        self.complete(plan, meter);
    }
}

impl Search for Planner<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        if (self.splitting as f64) < self.splitting_share() * (self.diving + self.splitting) as f64 {
            self.split(meter);
        }
        self.dives += 1;
        let started = meter.spent();
        // Full dives take turns with partial ones, which keep most of the best plan.
        match self.dives.is_multiple_of(2).then(|| self.loosened_best()).flatten() {
            Some(plan) => self.dive(plan, 2 * ROUNDS_PER_LEVEL, meter),
            None => {
                let problem = self.pricer.problem;
                self.dive(PartialPlan::new(problem), ROUNDS_AT_THE_ROOT + problem.items.len(), meter);
                self.effort = (self.effort * EFFORT_GROWTH).clamp(FIRST_EFFORT, MOST_EFFORT);
                self.solve_integer_master(meter);
            }
        }
        self.diving += meter.spent() - started;
        Turn::Again(1.0)
    }
}
