//! One thread's search for plans. Several moves take turns, each by its share of the work.

use std::sync::Mutex;

use rand::RngExt;

use super::{
    dive::{dive, solve_integer_master},
    even_split::split_evenly,
    generator::{Generator, Relaxation},
    parameters::{dives, even_splits, generation},
    partial_plan::PartialPlan,
    pattern::{Pattern, Pool},
    pricer::Pricer,
    sequence::Sequencer,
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

pub struct Planner<'a> {
    generator: Generator<'a>,
    sequencer: Sequencer,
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
            sequencer: Sequencer::new(problem.containers.len()),
            root: None,
            mean_prices: Vec::new(),
            served: [0.0; MOVES.len()],
            spent: 0,
        }
    }

    /// Offers a greedy plan.
    pub fn open(&mut self, meter: &mut Meter) {
        let Pricer { problem, incumbent, .. } = self.generator.pricer;
        self.generator.complete(PartialPlan::new(problem), meter);
        for layout in incumbent.best().iter().flat_map(|best| &best.packing.layouts) {
            self.generator.remember(&Pattern::of_layout(problem, layout), meter);
        }
    }

    /// The share of the work that `chosen` should get.
    fn share(&self, chosen: Move) -> f64 {
        let Pricer { problem, incumbent, .. } = self.generator.pricer;
        let best = incumbent.best().filter(|_| !problem.objective.maximizes());
        let used = best.map(|best| best.packing.layouts.iter().map(|layout| layout.repeat as f64).sum::<f64>());
        let sizes = problem.items.iter().filter(|item| item.max_count > 0).count() as f64;
        // The more sizes there are for each container, the less of the linear program's optimum survives rounding.
        let crowding = used.map_or(0.0, |used| 1.0 / (1.0 + (used / (3.0_f64 * sizes)).powi(2)));
        let smallness = used.map_or(1.0, |used| (even_splits::FEW_CONTAINERS / used).min(1.0));
        let by_prices = (1.0 - crowding).max(smallness).max(0.1);
        match chosen {
            Move::Explore => 0.2_f64 * by_prices,
            Move::Refine => 0.6_f64 * by_prices,
            Move::Dive => 0.15_f64 * by_prices,
            Move::PartialDive => (0.05_f64 + 0.3 * smallness) * by_prices,
            Move::Integer => 0.03_f64 * by_prices,
            Move::Sequence => 0.7_f64 * crowding,
            Move::PartialSequence => 0.3_f64 * crowding,
            Move::EvenSplit => used.map_or(0.0, |_| smallness * smallness),
        }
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
        let whole = PartialPlan::new(self.generator.pricer.problem);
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
                let (plan, root) = (self.without_some_containers()?, self.update_root(&whole, meter)?);
                dive(&mut self.generator, plan, &root, pattern_effort, meter);
            }
            Move::Integer => {
                let root = self.update_root(&whole, meter)?;
                solve_integer_master(&mut self.generator, &root, meter);
            }
            Move::Sequence => {
                let steps = self.effort(0.5_f64, meter);
                self.sequencer.run(&mut self.generator, whole, steps, meter);
            }
            Move::PartialSequence => {
                let (plan, steps) = (self.without_some_layouts()?, self.effort(0.1_f64, meter));
                self.sequencer.run(&mut self.generator, plan, steps, meter);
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

    /// The best plan without its emptiest container and a few others.
    fn without_some_containers(&mut self) -> Option<PartialPlan<'a>> {
        let Pricer { problem, incumbent, ref mut random, .. } = self.generator.pricer;
        let best = incumbent.best()?;
        let layouts = &best.packing.layouts;
        let mut repeats: Vec<usize> = layouts.iter().map(|layout| layout.repeat).collect();
        let fill = |layout: &usize| layouts[*layout].utilization(problem);
        repeats[(0..layouts.len()).min_by(|first, second| fill(first).total_cmp(&fill(second)))?] -= 1;
        for _ in 0..random.random_range(1..dives::MOST_FREED) {
            let repeat = &mut repeats[random.random_range(0..layouts.len())];
            *repeat = repeat.saturating_sub(1);
        }
        let mut plan = PartialPlan::new(problem);
        for (layout, repeat) in layouts.iter().zip(repeats) {
            plan.add(&Pattern::of_layout(problem, layout), repeat);
        }
        Some(plan)
    }

    /// The best plan with only a random number of its most repeated layouts.
    fn without_some_layouts(&mut self) -> Option<PartialPlan<'a>> {
        let Pricer { problem, incumbent, ref mut random, .. } = self.generator.pricer;
        let best = incumbent.best()?;
        let mut layouts: Vec<_> = best.packing.layouts.iter().collect();
        layouts.sort_by_key(|layout| std::cmp::Reverse(layout.repeat));
        layouts.truncate(random.random_range(1..layouts.len().saturating_sub(1).max(2)));
        let mut plan = PartialPlan::new(problem);
        for layout in layouts {
            plan.add(&Pattern::of_layout(problem, layout), layout.repeat);
        }
        Some(plan)
    }
}

impl Search for Planner<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        let shares = MOVES.map(|chosen| self.share(chosen));
        let open = (0..MOVES.len()).filter(|&index| shares[index] > 0.0);
        let Some(index) = open.min_by(|&first, &second| self.served[first].total_cmp(&self.served[second])) else {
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
