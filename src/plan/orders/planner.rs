//! Improves a plan by dives: price patterns against the master's linear program, fix the most used, and repeat.

use std::sync::{Arc, Mutex};

use rand::{RngExt, seq::SliceRandom};

use super::{
    even_split::split_evenly,
    finish::offer,
    master::{DualPrices, Master},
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

/// The work for one pattern after its greedy packing. It grows from one dive to the next.
const FIRST_EFFORT: u64 = 1_000_000;
const EFFORT_GROWTH: u64 = 3;
const MOST_EFFORT: u64 = 100_000_000;
/// How many rounds of pricing come before the first fixing of a dive, and before each later one.
const ROUNDS_AT_THE_ROOT: usize = 12;
const ROUNDS_PER_LEVEL: usize = 2;
const MOST_TYPES_PER_ROUND: usize = 4;
/// A partial dive packs up to this many of the best plan's containers anew.
const MOST_FREED: usize = 5;
/// The integer program gets the patterns that the prices like best, and this much work.
const MOST_INTEGER_COLUMNS: usize = 150;
const INTEGER_STEPS: u64 = 100_000_000;
const MOST_BULK_IN_PRICES: f64 = 0.3;
/// Even splits get half the work up to so many containers, and less as one container fewer counts for less.
const FEW_CONTAINERS: f64 = 6.0;
/// The work for each pattern of the first even split.
const FIRST_SPLITTING_EFFORT: u64 = 20_000_000;
const NOISE: f64 = 1e-6;

/// One thread's search for plans. All share the pool of patterns.
pub struct Planner<'a> {
    pricer: Pricer<'a>,
    pool: &'a Mutex<Pool>,
    effort: u64,
    dives: usize,
    /// The work spent on dives, and on even splits.
    diving: u64,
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
            meter.spend(20 * pool.patterns.len());
        }
        offer(&mut self.pricer, plan, meter);
    }

    fn master<'b>(&self, plan: &'b PartialPlan, meter: &mut Meter) -> Option<(Master<'b>, Finish)> {
        let master = Master::new(plan, lock(self.pool).patterns.clone(), self.cost_cap());
        let finish = self.solve(&master.program, meter, |_| {})?;
        Some((master, finish))
    }

    /// Makes a pattern at these prices for some container types, and says whether any is worth adding.
    fn price(&mut self, plan: &PartialPlan, prices: &DualPrices, meter: &mut Meter) -> bool {
        let problem = self.pricer.problem;
        // Prices from few patterns swing widely; some of an item's bulk mixed in steadies them, and fills holes for free.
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
    fn dive(&mut self, mut plan: PartialPlan, first_rounds: usize, meter: &mut Meter) -> Option<()> {
        let mut rounds = first_rounds;
        loop {
            let (mut master, mut finish) = self.master(&plan, meter)?;
            for round in 0..std::mem::replace(&mut rounds, ROUNDS_PER_LEVEL) {
                let found = self.price(&plan, &master.prices(&finish), meter);
                (master, finish) = self.master(&plan, meter)?;
                if !found && round + 1 >= ROUNDS_PER_LEVEL {
                    break;
                }
            }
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
                used.iter_mut().for_each(|(uses, _)| *uses *= self.pricer.random.random_range(0.7..1.0));
                plan.add(&used.iter().max_by(|first, second| first.0.total_cmp(&second.0))?.1, 1);
            }
            self.complete(plan.clone(), meter);
            if plan.repeated.len() == before || plan.is_exhausted() {
                return Some(());
            }
        }
    }

    fn splitting_share(&self) -> f64 {
        let best = self.pricer.incumbent.best().filter(|_| !self.pricer.problem.objective.maximizes());
        let used = best.map(|best| best.packing.layouts.iter().map(|layout| layout.repeat as f64).sum::<f64>());
        used.map_or(0.0, |used| (FEW_CONTAINERS / used).min(1.0) / 2.0)
    }

    /// Tries an even split with as much work as all earlier ones had.
    fn split(&mut self, meter: &mut Meter) {
        let started = meter.spent();
        let plan = split_evenly(&mut self.pricer, self.splitting.max(FIRST_SPLITTING_EFFORT), meter);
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

    /// Lets HiGHS choose whole repeats among the patterns that lose least at the present prices.
    fn choose(&mut self, meter: &mut Meter) -> Option<()> {
        let mut plan = PartialPlan::new(self.pricer.problem);
        let (master, finish) = self.master(&plan, meter)?;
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
        Some(())
    }
}

impl Search for Planner<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        if (self.splitting as f64) < self.splitting_share() * (self.diving + self.splitting) as f64 {
            self.split(meter);
        }
        self.dives += 1;
        let started = meter.spent();
        match self.dives.is_multiple_of(2).then(|| self.loosened_best()).flatten() {
            Some(plan) => self.dive(plan, 2 * ROUNDS_PER_LEVEL, meter),
            None => {
                let problem = self.pricer.problem;
                self.dive(PartialPlan::new(problem), ROUNDS_AT_THE_ROOT + problem.items.len(), meter);
                self.effort = (self.effort * EFFORT_GROWTH).clamp(FIRST_EFFORT, MOST_EFFORT);
                self.choose(meter)
            }
        };
        self.diving += meter.spent() - started;
        Turn::Again(1.0)
    }
}
