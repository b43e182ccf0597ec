//! Column generation: the master's linear program prices the items, and the pricer makes patterns at those prices.

use std::sync::{Arc, Mutex};

use rand::{
    RngExt,
    seq::{IndexedRandom, SliceRandom},
};

use super::{
    even_split::even_share,
    finish::offer,
    groups::GroupChoice,
    master::{DualPrices, Master},
    parameters::{generation, master::COLUMNS_PER_ITEM, master::SPARE_COLUMNS},
    partial_plan::PartialPlan,
    pattern::{Pattern, Pool},
    pricer::{Method, Pricer, PricingRequest, total},
};
use crate::{
    bounds::cost_cap,
    engine::{Meter, lock},
    milp::{Event, Finish, Program, Verdict},
};

/// A fraction of one use below this is a rounding error of the linear program.
pub const NOISE: f64 = 1e-6;
/// Steps that comparing a pattern with another takes.
const STEPS_PER_COMPARISON: usize = 20;
/// Steps that pricing one item of a pattern takes.
const STEPS_PER_PRICE: usize = 2;

/// One thread's maker of patterns. All threads share the pool.
pub struct Generator<'a> {
    pub pricer: Pricer<'a>,
    pub pool: &'a Mutex<Pool>,
}

/// The optimum of the master's linear program.
#[derive(Clone)]
pub struct Relaxation {
    /// The number of uses and the pattern, for each pattern in use. The most used come first.
    pub used: Vec<(f64, Arc<Pattern>)>,
    pub prices: DualPrices,
    pub objective: f64,
}

impl Generator<'_> {
    pub fn cost_cap(&self) -> f64 {
        cost_cap(self.pricer.problem, self.pricer.incumbent)
    }

    /// The optimum of `program`, unless the budget or HiGHS gives out.
    pub fn solve(&self, program: &Program, meter: &mut Meter, listener: impl FnMut(Event)) -> Option<Finish> {
        let finish = self.pricer.setup.highs.solve(program, meter, listener);
        finish
            .map_err(|failure| self.pricer.incumbent.fail(failure.to_string()))
            .ok()
            .filter(|finish| finish.verdict == Verdict::Optimal)
    }

    /// Adds `pattern` to the pool.
    pub fn remember(&self, pattern: &Arc<Pattern>, meter: &mut Meter) {
        let mut pool = lock(self.pool);
        meter.spend(STEPS_PER_COMPARISON * pool.patterns.len());
        pool.add(pattern);
    }

    /// Completes `plan` greedily, and offers it.
    pub fn complete(&mut self, plan: PartialPlan, meter: &mut Meter) {
        self.complete_best([plan], meter);
    }

    /// Completes each of `plans` greedily, and offers the best.
    pub fn complete_best<'p>(&mut self, plans: impl IntoIterator<Item = PartialPlan<'p>>, meter: &mut Meter) {
        let plans: Vec<_> = plans.into_iter().flat_map(|plan| self.pricer.completions(plan, meter)).collect();
        for (pattern, _) in plans.iter().flat_map(|plan| &plan.repeated) {
            self.remember(pattern, meter);
        }
        offer(&mut self.pricer, plans, meter);
    }

    /// The `count` patterns of the pool that lose least at `prices` on what `plan` has left.
    pub fn cheapest(
        &self,
        plan: &PartialPlan,
        prices: &DualPrices,
        count: usize,
        meter: &mut Meter,
    ) -> Vec<Arc<Pattern>> {
        let patterns = lock(self.pool).patterns.clone();
        meter.spend(STEPS_PER_PRICE * patterns.iter().map(|pattern| pattern.counts.len()).sum::<usize>());
        let wanted = plan.wanted();
        let splits = |pattern: &Pattern| plan.problem.planning.split_cost * pattern.groups.len() as f64;
        let loss = |pattern: &Pattern| {
            prices.break_even[pattern.container] + splits(pattern) - pattern.priced(&prices.items, wanted)
        };
        let mut ranked: Vec<_> = patterns.into_iter().map(|pattern| (loss(&pattern), pattern)).collect();
        ranked.sort_by(|first, second| first.0.total_cmp(&second.0));
        ranked.into_iter().take(count).map(|(_, pattern)| pattern).collect()
    }

    /// Solves the linear program for what `plan` has left. With an `earlier` optimum, it takes only that one's patterns
    /// and those that look best at its prices, which keeps the program small.
    pub fn relax(&self, plan: &PartialPlan, earlier: Option<&Relaxation>, meter: &mut Meter) -> Option<Relaxation> {
        let patterns = match earlier {
            None => lock(self.pool).patterns.clone(),
            Some(earlier) => {
                let count = SPARE_COLUMNS + COLUMNS_PER_ITEM * plan.wanted().iter().filter(|&&left| left > 0).count();
                let mut patterns = self.cheapest(plan, &earlier.prices, count, meter);
                patterns.retain(|pattern| !earlier.used.iter().any(|(_, used)| Arc::ptr_eq(used, pattern)));
                patterns.extend(earlier.used.iter().map(|(_, used)| used.clone()));
                patterns
            }
        };
        let master = Master::new(plan, patterns, self.cost_cap());
        let finish = self.solve(&master.program, meter, |_| {})?;
        let (prices, objective) = (master.prices(&finish), master.objective(&finish));
        let mut used: Vec<_> =
            finish.values.iter().copied().zip(master.patterns).filter(|(uses, _)| *uses > NOISE).collect();
        used.sort_by(|first, second| second.0.total_cmp(&first.0));
        lock(self.pool).keep_young(used.iter().map(|(_, pattern)| pattern));
        Some(Relaxation { used, prices, objective })
    }

    /// `prices` with a random share replaced by each item's bulk. Prices from few patterns swing widely. The bulk
    /// steadies them, and gives an item with a price of 0 a reason to fill holes.
    pub fn steadied(&mut self, plan: &PartialPlan, prices: &[f64], most_bulk: f64) -> Vec<f64> {
        let bulk = self.pricer.bulk();
        let prices: Vec<f64> = prices.iter().map(|price| price.max(0.0)).collect();
        let rate = if plan.problem.objective.maximizes() {
            0.0
        } else {
            total(&plan.least, &prices) / total(&plan.least, &bulk).max(f64::MIN_POSITIVE)
        };
        let share = most_bulk * self.pricer.random.random::<f64>();
        prices.iter().zip(&bulk).map(|(price, bulk)| (1.0 - share) * price + share * rate * bulk).collect()
    }

    /// Searches some container types afresh for a pattern at `prices`.
    pub fn explore(&mut self, plan: &PartialPlan, prices: &[f64], effort: u64, meter: &mut Meter) {
        let problem = self.pricer.problem;
        let mut types: Vec<usize> = (0..problem.containers.len()).collect();
        types.shuffle(&mut self.pricer.random);
        let usable = types.into_iter().filter_map(|container| Some((container, plan.allowance(container)?)));
        for (container, allowance) in usable.take(generation::MOST_TYPES_PER_ROUND) {
            let allowance = self.for_some_groups(plan, container, &allowance, &[]);
            let start = self.best_in_pool(container, prices, &allowance, meter);
            let base = &problem.containers[container].fixed;
            let method = Method::Search { start: start.as_deref(), effort };
            let pattern =
                self.pricer.make(&PricingRequest { container, base, prices, allowance: &allowance, method }, meter);
            self.remember(&pattern, meter);
        }
    }

    /// `allowance` for a random choice of groups that resembles `model`. Without a split cost, all of it.
    pub fn for_some_groups(
        &mut self,
        plan: &PartialPlan,
        container: usize,
        allowance: &[usize],
        model: &[usize],
    ) -> Vec<usize> {
        GroupChoice::random(plan, &self.pricer.bulk(), model, &mut self.pricer.random).restrict(container, allowance)
    }

    /// The pool's pattern for `container` that is worth most within `allowance`, cut down to it.
    pub fn best_in_pool(
        &self,
        container: usize,
        prices: &[f64],
        allowance: &[usize],
        meter: &mut Meter,
    ) -> Option<Arc<Pattern>> {
        let pool = lock(self.pool);
        meter.spend(STEPS_PER_PRICE * pool.patterns.iter().map(|pattern| pattern.counts.len()).sum::<usize>());
        let own = pool.patterns.iter().filter(|pooled| pooled.container == container);
        let (_, best) = own
            .map(|pooled| (pooled.priced(prices, allowance), pooled))
            .max_by(|first, second| first.0.total_cmp(&second.0))?;
        let best = best.clone();
        drop(pool);
        Some(best.clipped(self.pricer.problem, allowance))
    }

    /// Anneals a pattern that `relaxation` uses, drawn by its uses, at `prices`. Such a pattern breaks even already, so
    /// any gain on it improves the plan.
    pub fn refine(
        &mut self,
        plan: &PartialPlan,
        relaxation: &Relaxation,
        prices: &[f64],
        effort: u64,
        meter: &mut Meter,
    ) {
        let problem = self.pricer.problem;
        let Ok((_, parent)) = relaxation.used.choose_weighted(&mut self.pricer.random, |(uses, _)| *uses) else {
            return;
        };
        let container = parent.container;
        let Some(allowance) = plan.allowance(container) else { return };
        let allowance = self.for_some_groups(plan, container, &allowance, &parent.groups);
        let parent = parent.clipped(problem, &allowance);
        let counts = self.varied_counts(&parent, relaxation, &allowance);
        let effort = effort.max(generation::LEAST_STEPS_PER_PIECE * parent.placements.len() as u64);
        let method = if self.pricer.random.random_bool(generation::FRESH_CHANCE) {
            Method::Anneal { counts: &counts, effort }
        } else {
            Method::Reheat { start: &parent, effort }
        };
        let base = &problem.containers[container].fixed;
        let pattern =
            self.pricer.make(&PricingRequest { container, base, prices, allowance: &allowance, method }, meter);
        self.remember(&pattern, meter);
    }

    /// The counts of `parent`, mostly moved toward those of another used pattern and scaled at random, at the same total
    /// bulk. An annealing seldom changes the number of large pieces by itself.
    fn varied_counts(&mut self, parent: &Pattern, relaxation: &Relaxation, allowance: &[usize]) -> Vec<usize> {
        /// The varied counts are fractional, and are held in units of one piece divided by this.
        const PARTS: f64 = 1_000.0;
        let problem = self.pricer.problem;
        let bulk = self.pricer.bulk();
        let own = problem.count_items(&parent.placements);
        let random = &mut self.pricer.random;
        let Some((_, other)) = relaxation.used.choose(random).filter(|_| random.random_bool(generation::VARIED_CHANCE))
        else {
            return own;
        };
        let pull = generation::MOST_PULL * random.random::<f64>().powi(2);
        let spread = generation::MOST_SPREAD * random.random::<f64>();
        let vary = |((&own, other), &allowed): ((&usize, usize), &usize)| {
            let count = (1.0 - pull) * own as f64 + pull * other.min(allowed) as f64;
            (PARTS * count * (1.0 + spread * random.random_range(-1.0..1.0))) as usize
        };
        let varied: Vec<usize> =
            own.iter().zip(problem.count_items(&other.placements)).zip(allowance).map(vary).collect();
        let parts = total(&varied, &bulk) / total(&own, &bulk).max(f64::MIN_POSITIVE);
        even_share(&varied, parts, allowance, &problem.by_size(), &bulk)
    }
}
