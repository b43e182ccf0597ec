//! The free search for the most value in one container.

use std::collections::VecDeque;

use rand::RngExt;

use super::{
    ascent::{Ascent, Race},
    build::{Base, Recipe},
    plan::Plan,
    window::improve_part,
};
use crate::{
    model::{
        Problem,
        check::{STEPS_PER_PLACEMENT, batch_steps},
    },
    search::{Incumbent, Meter, Random, Search, Turn},
};

/// A chase moves all the container's pieces at once only up to this many; past it, windows do the work.
const MOST_PIECES_IN_CHASE: usize = 220;
const STEPS_PER_TURN: u64 = 2_000_000;
/// The shares of the work for building anew and for windows, beside a chase of the whole container.
const BUILDING_SHARE: f64 = 0.02;
const WINDOW_SHARE: f64 = 0.06;
/// Where no chase can run, the share for building beside the windows.
const BUILDING_SHARE_WHEN_LARGE: f64 = 0.2;
/// How often an ascent starts from the best plan, and how often it soaks the large pieces first.
const FROM_BEST_SHARE: f64 = 0.1;
const STAGED_SHARE: f64 = 0.9;
/// How often it only reheats the best plan instead.
const REHEATING_SHARE: f64 = 0.2;
/// A gain must be at least this share of the least valuable item.
const LEAST_GAIN: f64 = 1e-3;

/// Builds plans, and improves the best by chases. Several may run side by side.
pub struct Refiner<'a> {
    problem: &'a Problem,
    incumbent: &'a Incumbent<'a>,
    random: Random,
    bare: Plan<'a>,
    /// The best plan known here: the most complete, and then the most valuable.
    best: Plan<'a>,
    best_value: f64,
    /// The recipes to try before all else.
    openings: VecDeque<Recipe>,
    ascent: Option<Ascent<'a>>,
    race: Race,
    least_gain: f64,
    /// The work spent on building, on windows and on the chase.
    spent: [u64; 3],
    unpublished_steps: u64,
}

impl<'a> Refiner<'a> {
    pub fn new(problem: &'a Problem, incumbent: &'a Incumbent<'a>, random: Random) -> Self {
        let bare = Plan::bare(problem);
        let least_value =
            problem.items.iter().map(|item| item.value).filter(|&value| value > 0.0).fold(f64::MAX, f64::min);
        Self {
            problem,
            incumbent,
            random,
            best_value: bare.value(),
            best: bare.clone(),
            bare,
            openings: VecDeque::new(),
            ascent: None,
            race: Race::default(),
            least_gain: (LEAST_GAIN * least_value).max(incumbent.granularity() / 2.0),
            spent: [0; 3],
            unpublished_steps: 0,
        }
    }

    /// Offers a first packing, in time linear in its size.
    pub fn open(&mut self, meter: &mut Meter) {
        self.build(&Recipe::plain(self.problem, Base::BareShelves, self.problem.by_density()), meter);
        self.publish(meter);
    }

    /// Offers the better of two greedy packings: with and without rows of the first item.
    pub fn build_greedily(&mut self, meter: &mut Meter) {
        for base in [Base::Nothing, Base::Rows] {
            self.build(&Recipe::plain(self.problem, base, self.problem.by_density()), meter);
        }
        self.publish(meter);
    }

    /// Takes on its part of the standard recipes, as number `place` of `searches`.
    pub fn with_openings(mut self, place: usize, searches: usize) -> Self {
        let problem = self.problem;
        let mut orders = vec![problem.by_size(), problem.by_density()];
        if problem.containers[0].max_weight.is_finite() {
            let mut order = problem.by_size();
            let burden = |item: usize| problem.items[item].weight / problem.items[item].value;
            order.sort_by(|&first, &second| burden(first).total_cmp(&burden(second)));
            orders.push(order);
        }
        orders.dedup();
        let bases = [Base::Rows, Base::Nothing, Base::Shelves, Base::Honeycomb(0)];
        let recipes = bases
            .into_iter()
            .flat_map(|base| orders.iter().map(move |order| Recipe::plain(problem, base, order.clone())));
        self.openings = recipes.skip(place).step_by(searches).collect();
        self
    }

    fn build(&mut self, recipe: &Recipe, meter: &mut Meter) -> Plan<'a> {
        let mut plan = self.bare.clone();
        recipe.build(&mut plan, meter);
        self.consider(&plan);
        plan
    }

    fn consider(&mut self, plan: &Plan<'a>) {
        let value = plan.value();
        if (-plan.stock.shortfall(), value) > (-self.best.stock.shortfall(), self.best_value) {
            (self.best, self.best_value) = (plan.clone(), value);
        }
    }

    fn publish(&mut self, meter: &mut Meter) {
        self.unpublished_steps = 0;
        if self.best.is_complete() && self.incumbent.would_improve(self.best_value) {
            meter.spend(STEPS_PER_PLACEMENT * self.best.stock.total());
            if !self.incumbent.offer(self.best.packing()) && self.incumbent.would_improve(self.best_value) {
                // The check refused it, so nothing built on it would pass either.
                (self.best, self.best_value) = (self.bare.clone(), self.bare.value());
            }
        }
    }

    /// Takes over the incumbent where it is better.
    fn catch_up(&mut self, meter: &mut Meter) {
        let is_ahead = |objective: f64| !self.best.is_complete() || objective > self.best_value + self.least_gain / 2.0;
        if let Some(best) = self.incumbent.best().filter(|best| is_ahead(best.objective))
            && let Some(layout) = best.packing.layouts.first()
        {
            self.best = Plan::of_layout(self.problem, layout, &best.hosts[0]);
            self.best_value = best.objective;
            meter.spend(100 * layout.placements.len());
        }
    }

    fn improve_window(&mut self, meter: &mut Meter) {
        if improve_part(&mut self.best, self.least_gain, &mut self.random, meter) {
            self.best_value = self.best.value();
        }
    }

    fn ascend(&mut self, meter: &mut Meter) {
        let ascent = self.ascent.take().unwrap_or_else(|| self.start_ascent(meter));
        let goal = self.best.is_complete().then_some(self.best_value + self.least_gain);
        let ascent = ascent.advance(goal, self.least_gain, &mut self.race, &mut self.random, meter);
        ascent.iter().for_each(|ascent| self.consider(&ascent.plan));
        self.ascent = ascent.filter(|ascent| is_small(&ascent.plan));
    }

    /// An ascent from the best plan, or from one built at random.
    fn start_ascent(&mut self, meter: &mut Meter) -> Ascent<'a> {
        // With one size there is no mix to find, and without a packing no worth to trade.
        let has_mix =
            self.problem.items.iter().filter(|item| item.max_count > 0).count() > 1 && self.best.is_complete();
        let is_first = self.spent[2] == 0;
        if has_mix && !is_first && self.random.random_bool(REHEATING_SHARE) {
            return Ascent::reheating(self.best.clone(), &mut self.random, meter);
        }
        let plan = if is_first || self.random.random_bool(FROM_BEST_SHARE) {
            self.best.clone()
        } else {
            let recipe = Recipe::random(self.problem, &mut self.random);
            Some(self.build(&recipe, meter)).filter(is_small).unwrap_or_else(|| self.best.clone())
        };
        if has_mix && !is_first {
            Ascent::soaking(plan, self.random.random_bool(STAGED_SHARE), &mut self.random, meter)
        } else {
            Ascent::chasing(plan)
        }
    }
}

/// Whether one chase can move all of the container's pieces, and those that it lacks.
fn is_small(plan: &Plan) -> bool {
    plan.compartments[0].pieces.len() + plan.stock.missing() <= MOST_PIECES_IN_CHASE
}

impl Search for Refiner<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        let started = meter.spent();
        if let Some(recipe) = self.openings.pop_front() {
            self.build(&recipe, meter);
            self.publish(meter);
            return Turn::Again(1.0);
        }
        self.catch_up(meter);
        let shares = if is_small(&self.best) {
            [BUILDING_SHARE, WINDOW_SHARE, 1.0]
        } else {
            [BUILDING_SHARE_WHEN_LARGE, 1.0, 0.0]
        };
        let served = |task: usize| (self.spent[task] + STEPS_PER_TURN) as f64 / shares[task];
        let task = (0..shares.len()).min_by(|&first, &second| served(first).total_cmp(&served(second))).unwrap_or(0);
        match task {
            0 => {
                let recipe = Recipe::random(self.problem, &mut self.random);
                self.build(&recipe, meter);
            }
            1 => self.improve_window(meter),
            _ => self.ascend(meter),
        }
        let spent = meter.spent() - started + 1_000;
        self.spent[task] += spent;
        self.unpublished_steps += spent;
        if self.unpublished_steps >= batch_steps(self.best.stock.total()) || is_small(&self.best) {
            self.publish(meter);
        }
        Turn::Again(1.0)
    }
}
