//! One thread's search for plans. Several moves take turns, each by its share of the work.

use std::sync::Mutex;

use rand::RngExt;

use super::{
    costing::merged,
    dive::{dive, solve_integer_master},
    even_split::split_evenly,
    generator::{Generator, Relaxation},
    parameters::{even_splits, generation, reuse},
    partial_plan::PartialPlan,
    pattern::{Pattern, Pool, RepeatedPattern},
    pricer::Pricer,
    reuse::Reuse,
    ruin::{patterns_of, plan_of, without_some_containers, without_some_layouts},
    sequence::Sequence,
};
use crate::{
    engine::{Incumbent, Meter, Random, Search, Turn},
    model::Problem,
    solvers::Setup,
};

/// Steps added for every move, so that one that does nothing still uses up its share.
const LEAST_MOVE_STEPS: u64 = 100_000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Move {
    /// Searches afresh for patterns at the prices of the whole order.
    Explore,
    /// Anneals a pattern that the linear program for the whole order uses.
    Refine,
    /// Rounds that program's optimum to a plan.
    Dive,
    /// Dives on a few containers of the best plan.
    PartialDive,
    /// Solves the master as an integer program.
    Integer,
    /// Plans the whole order as a sequence of repeated patterns.
    Sequence,
    /// Plans a part of the best plan anew as such a sequence.
    PartialSequence,
    /// Shares the order evenly among fewer containers.
    EvenSplit,
}

const MOVES: [Move; 8] = [
    Move::Explore,
    Move::Refine,
    Move::Dive,
    Move::PartialDive,
    Move::Integer,
    Move::Sequence,
    Move::PartialSequence,
    Move::EvenSplit,
];

impl Move {
    /// About the least work that the move takes.
    fn starting_steps(self) -> f64 {
        match self {
            Self::Integer => 20e6,
            Self::Dive | Self::PartialDive => 5e6,
            Self::EvenSplit => 5e6,
            Self::Sequence | Self::PartialSequence => 1e6,
            Self::Explore | Self::Refine => 1e6,
        }
    }
}

pub struct Planner<'a> {
    generator: Generator<'a>,
    /// The latest optimum of the linear program for the whole order.
    root: Option<Relaxation>,
    /// A moving average of that program's prices, which swing less than its latest.
    mean_prices: Vec<f64>,
    /// For each move, its steps so far, each divided by the share that the move had at the time.
    served: [f64; MOVES.len()],
    /// The steps of all moves together.
    spent: u64,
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
            generator: Generator { pricer: Pricer { problem, setup, incumbent, random }, pool },
            root: None,
            mean_prices: Vec::new(),
            served: [0.0; MOVES.len()],
            spent: 0,
        }
    }

    /// Offers a first plan: the start layouts with the rest of the order packed greedily, and then a greedy plan.
    pub fn open(&mut self, meter: &mut Meter) {
        let Pricer { problem, incumbent, .. } = self.generator.pricer;
        let starts = patterns_of(problem, problem.start_layouts());
        if !starts.is_empty() {
            // The old repeats with the change patched in, the same with their excess trimmed, and the best repeats.
            let mut trimmed = PartialPlan::new(problem);
            starts.iter().for_each(|(pattern, repeat)| _ = trimmed.add(pattern, *repeat));
            let plans = [plan_of(problem, &starts), trimmed, self.reusing(starts, reuse::STEPS, meter)];
            self.generator.complete_best(plans, meter);
        }
        self.generator.complete(PartialPlan::new(problem), meter);
        for layout in incumbent.best().iter().flat_map(|best| &best.packing.layouts) {
            self.generator.remember(&Pattern::of_layout(problem, layout), meter);
        }
    }

    /// How many containers the best plan uses. None without one, and under a MAX objective.
    fn containers_used(&self) -> Option<f64> {
        let Pricer { problem, incumbent, .. } = self.generator.pricer;
        let best = incumbent.best().filter(|_| !problem.objective.maximizes())?;
        Some(best.packing.layouts.iter().map(|layout| layout.repeat as f64).sum())
    }

    /// From 0 for an order with many containers for each size, to 1 for one with few. The fewer there are, the less of
    /// the linear program's optimum survives rounding.
    fn crowding(&self) -> f64 {
        let sizes = self.generator.pricer.problem.items.iter().filter(|item| item.max_count > 0).count().max(1) as f64;
        self.containers_used().map_or(0.0, |used| 1.0 / (1.0 + (used / (3.0_f64 * sizes)).powi(2)))
    }

    /// From 0 where set-ups cost nothing, to 1 where a layout for each size would cost much beside the whole plan.
    fn set_up_weight(&self) -> f64 {
        let Pricer { problem, incumbent, .. } = self.generator.pricer;
        let set_ups = problem.planning.layout_cost * problem.items.len() as f64;
        let rest = 0.005_f64 * incumbent.objective().unwrap_or(f64::INFINITY);
        if set_ups > 0.0 { set_ups / (set_ups + rest) } else { 0.0 }
    }

    /// Each move's share of the work.
    fn shares(&self) -> [f64; MOVES.len()] {
        let used = self.containers_used();
        let (crowding, set_ups) = (self.crowding(), self.set_up_weight());
        let smallness = used.map_or(1.0, |used| (even_splits::FEW_CONTAINERS / used).min(1.0));
        let pricing = (1.0 - crowding).max(smallness).max(0.1);
        let rounding = pricing * (1.0 - set_ups).max(0.1);
        MOVES.map(|chosen| match chosen {
            Move::Explore => 0.2_f64 * pricing * (1.0 - 0.5_f64 * set_ups),
            Move::Refine => 0.6_f64 * pricing * (1.0 - 0.5_f64 * set_ups),
            Move::Dive => 0.15_f64 * rounding,
            Move::PartialDive => (0.05_f64 + 0.3 * smallness) * rounding,
            Move::Integer => 0.03_f64 * rounding,
            Move::Sequence => 0.7_f64 * crowding.max(0.7_f64 * set_ups),
            Move::PartialSequence => 0.3_f64 * crowding.max(2.0_f64 * set_ups),
            Move::EvenSplit => used.map_or(0.0, |_| smallness * smallness),
        })
    }

    /// The share `share` of the work so far, as far as the budget can still pay for it.
    fn effort(&self, share: f64, meter: &Meter) -> f64 {
        let affordable = meter.budget().remaining() / (2 * self.generator.pricer.setup.side_by_side) as f64;
        (share * self.spent as f64).min(affordable)
    }

    /// Solves the linear program for the whole order again, with the patterns that have been found since.
    fn update_root(&mut self, whole: &PartialPlan, meter: &mut Meter) -> Option<Relaxation> {
        let root = self.generator.relax(whole, self.root.as_ref(), meter)?;
        self.mean_prices.resize(root.prices.items.len(), 0.0);
        let weight = if self.root.is_some() { 0.15_f64 } else { 1.0 };
        for (mean, price) in self.mean_prices.iter_mut().zip(&root.prices.items) {
            *mean += weight * (price - *mean);
        }
        self.root = Some(root.clone());
        Some(root)
    }

    /// Prices between the latest and their moving average.
    fn smoothed_prices(&mut self, whole: &PartialPlan, root: &Relaxation) -> Vec<f64> {
        let weight = self.generator.pricer.random.random_range(0.0_f64..1.0_f64);
        let blend = |(latest, mean): (&f64, &f64)| latest + weight * (mean - latest);
        let prices: Vec<f64> = root.prices.items.iter().zip(&self.mean_prices).map(blend).collect();
        self.generator.steadied(whole, &prices, 0.15_f64)
    }

    /// Makes one move. None where it could not start.
    fn make(&mut self, chosen: Move, meter: &mut Meter) -> Option<()> {
        let Pricer { problem, incumbent, .. } = self.generator.pricer;
        let has_set_ups = problem.planning.layout_cost > 0.0;
        let whole = PartialPlan::new(problem);
        let pattern_effort = (self.effort(0.004_f64, meter) as u64).min(generation::MOST_EFFORT);
        match chosen {
            Move::Explore => {
                let root = self.update_root(&whole, meter)?;
                let prices = self.smoothed_prices(&whole, &root);
                self.generator.explore(&whole, &prices, (1.0_f64 * pattern_effort as f64) as u64, meter);
            }
            Move::Refine => {
                let root = self.update_root(&whole, meter)?;
                let prices = self.smoothed_prices(&whole, &root);
                self.generator.refine(&whole, &root, &prices, pattern_effort, meter);
            }
            Move::Dive => {
                let root = self.update_root(&whole, meter)?;
                dive(&mut self.generator, whole, &root, (0.3_f64 * pattern_effort as f64) as u64, meter);
            }
            Move::PartialDive => {
                let kept = without_some_containers(
                    problem,
                    &incumbent.best()?.packing.layouts,
                    &mut self.generator.pricer.random,
                );
                let root = self.update_root(&whole, meter)?;
                dive(&mut self.generator, plan_of(problem, &kept), &root, pattern_effort, meter);
            }
            Move::Integer => {
                let root = self.update_root(&whole, meter)?;
                solve_integer_master(&mut self.generator, &root, meter);
            }
            Move::Sequence => {
                let (guide, steps) = (self.guide(), self.effort(if has_set_ups { 0.02_f64 } else { 0.5_f64 }, meter));
                Sequence::new(&mut self.generator, whole, guide, steps)?.run(meter);
            }
            Move::PartialSequence => {
                let mut kept = without_some_layouts(
                    problem,
                    &incumbent.best()?.packing.layouts,
                    &mut self.generator.pricer.random,
                );
                let (guide, steps) = (self.guide(), self.effort(if has_set_ups { 0.005_f64 } else { 0.1_f64 }, meter));
                let plan = if has_set_ups && self.generator.pricer.random.random_bool(0.5_f64) {
                    kept.extend(patterns_of(problem, problem.known_layouts()).into_iter().map(|(known, _)| (known, 0)));
                    self.reusing(merged(kept), reuse::STEPS, meter)
                } else {
                    plan_of(problem, &kept)
                };
                Sequence::new(&mut self.generator, plan, guide, steps)?.run(meter);
            }
            Move::EvenSplit => {
                let effort = (self.effort(even_splits::EFFORT_SHARE, meter) as u64).max(even_splits::FIRST_EFFORT);
                let plan = split_evenly(&mut self.generator.pricer, effort, meter)?;
                if !plan.repeated.is_empty() {
                    self.generator.complete(plan, meter);
                }
            }
        }
        Some(())
    }

    /// The prices that guide a sequence: those of the whole order, unless it has too many sizes for them to help.
    fn guide(&mut self) -> Option<Relaxation> {
        let chance = 1.0 - self.crowding();
        self.root.clone().filter(|_| self.generator.pricer.random.random_bool(chance))
    }

    /// The plan of `layouts` with repeats that leave little for new ones.
    fn reusing(&mut self, layouts: Vec<RepeatedPattern>, steps: f64, meter: &mut Meter) -> PartialPlan<'a> {
        let mut reuse = Reuse::new(self.generator.pricer.problem, layouts, &self.generator.pricer.bulk());
        reuse.optimise(&self.generator, meter);
        reuse.anneal(steps, &mut self.generator.pricer.random, meter);
        reuse.plan()
    }
}

impl Search for Planner<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        let shares = self.shares();
        let open = (0..MOVES.len()).filter(|&index| shares[index] > 0.0);
        // A move is due once its share has paid for its start.
        let due = |index: usize| self.served[index] + MOVES[index].starting_steps() / shares[index];
        let Some(index) = open.min_by(|&first, &second| due(first).total_cmp(&due(second))) else {
            return Turn::Finished;
        };
        let started = meter.spent();
        self.make(MOVES[index], meter);
        let steps = meter.spent() - started + LEAST_MOVE_STEPS;
        self.spent += steps;
        self.served[index] += steps as f64 / shares[index];
        Turn::Again(1.0)
    }
}
