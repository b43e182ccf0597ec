//! One thread's search for plans. Several moves take turns, each by its share of the work.

use std::sync::Mutex;

use rand::RngExt;

use super::{
    costing::merged,
    dive::{dive, solve_integer_master},
    even_split::split_evenly,
    generator::{Generator, Relaxation},
    moves::{MOVES, Move, Traits},
    parameters::{dives, even_splits, generation, reuse, sequences},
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
            let plans = [plan_of(problem, &starts), trimmed, self.reusing(starts, meter)];
            self.generator.complete_best(plans, meter);
        }
        self.generator.complete(PartialPlan::new(problem), meter);
        for layout in incumbent.best().iter().flat_map(|best| &best.packing.layouts) {
            self.generator.remember(&Pattern::of_layout(problem, layout), meter);
        }
    }

    /// Steps for one move: `share` of all steps so far, but at most half of this problem's part of the remaining budget.
    fn effort(&self, share: f64, meter: &Meter) -> f64 {
        let affordable = meter.budget().remaining() / (2 * self.generator.pricer.setup.side_by_side) as f64;
        (share * self.spent as f64).min(affordable)
    }

    /// Solves the linear program for the whole order again, with the patterns that have been found since.
    fn update_root(&mut self, whole: &PartialPlan, meter: &mut Meter) -> Option<Relaxation> {
        let root = self.generator.relax(whole, self.root.as_ref(), meter)?;
        self.mean_prices.resize(root.prices.items.len(), 0.0);
        let weight = if self.root.is_some() { generation::NEW_PRICE_WEIGHT } else { 1.0 };
        for (mean, price) in self.mean_prices.iter_mut().zip(&root.prices.items) {
            *mean += weight * (price - *mean);
        }
        self.root = Some(root.clone());
        Some(root)
    }

    /// Prices between the latest and their moving average.
    fn smoothed_prices(&mut self, whole: &PartialPlan, root: &Relaxation) -> Vec<f64> {
        let weight = self.generator.pricer.random.random::<f64>();
        let blend = |(latest, mean): (&f64, &f64)| latest + weight * (mean - latest);
        let prices: Vec<f64> = root.prices.items.iter().zip(&self.mean_prices).map(blend).collect();
        self.generator.steadied(whole, &prices, generation::MOST_BULK_IN_PRICES)
    }

    /// Makes one move. None where it could not start.
    fn make(&mut self, chosen: Move, meter: &mut Meter) -> Option<()> {
        let Pricer { problem, incumbent, .. } = self.generator.pricer;
        let whole = PartialPlan::new(problem);
        let effort = (self.effort(generation::EFFORT_SHARE, meter) as u64).min(generation::MOST_EFFORT);
        match chosen {
            Move::Explore => {
                let root = self.update_root(&whole, meter)?;
                let prices = self.smoothed_prices(&whole, &root);
                self.generator.explore(&whole, &prices, effort, meter);
            }
            Move::Refine => {
                let root = self.update_root(&whole, meter)?;
                let prices = self.smoothed_prices(&whole, &root);
                self.generator.refine(&whole, &root, &prices, effort, meter);
            }
            Move::Dive => {
                let root = self.update_root(&whole, meter)?;
                dive(&mut self.generator, whole, &root, effort / dives::EFFORT_DIVISOR, meter);
            }
            Move::PartialDive => {
                let best = incumbent.best()?;
                let kept = without_some_containers(problem, &best.packing.layouts, &mut self.generator.pricer.random);
                let root = self.update_root(&whole, meter)?;
                dive(&mut self.generator, plan_of(problem, &kept), &root, effort, meter);
            }
            Move::Integer => {
                let root = self.update_root(&whole, meter)?;
                solve_integer_master(&mut self.generator, &root, meter);
            }
            Move::Sequence => self.sequence(whole, 1.0, meter),
            Move::PartialSequence => {
                let plan = self.part_of_best(meter)?;
                self.sequence(plan, sequences::PARTIAL_EFFORT, meter);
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

    /// Completes `plan` by a sequence, with `factor` times the work of a whole one. The more sizes the order has for
    /// each container, the less often the sequence trusts the master's prices.
    fn sequence(&mut self, plan: PartialPlan<'a>, factor: f64, meter: &mut Meter) {
        let Pricer { problem, incumbent, ref mut random, .. } = self.generator.pricer;
        let is_trusted = self.root.is_some() && !random.random_bool(Traits::of(problem, incumbent).crowding);
        let prices = is_trusted.then(|| self.mean_prices.clone());
        let share = if problem.planning.layout_cost > 0.0 {
            sequences::EFFORT_SHARE_FOR_SET_UPS
        } else {
            sequences::EFFORT_SHARE
        };
        let steps = self.effort(factor * share, meter);
        Sequence::run(&mut self.generator, plan, prices, steps, meter);
    }

    /// The best plan without some of its layouts. Under a layout cost the others, and the known layouts, at times get
    /// new repeats.
    fn part_of_best(&mut self, meter: &mut Meter) -> Option<PartialPlan<'a>> {
        let Pricer { problem, incumbent, ref mut random, .. } = self.generator.pricer;
        let mut kept = without_some_layouts(problem, &incumbent.best()?.packing.layouts, random);
        if !(problem.planning.layout_cost > 0.0 && random.random_bool(reuse::CHANCE)) {
            return Some(plan_of(problem, &kept));
        }
        kept.extend(patterns_of(problem, problem.known_layouts()).into_iter().map(|(known, _)| (known, 0)));
        Some(self.reusing(merged(kept), meter))
    }

    /// The plan of `layouts` with repeats that leave little for new ones.
    fn reusing(&mut self, layouts: Vec<RepeatedPattern>, meter: &mut Meter) -> PartialPlan<'a> {
        let mut reuse = Reuse::new(self.generator.pricer.problem, layouts, &self.generator.pricer.bulk());
        reuse.optimise(&self.generator, meter);
        reuse.anneal(reuse::STEPS, &mut self.generator.pricer.random, meter);
        reuse.plan()
    }
}

impl Search for Planner<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        let traits = Traits::of(self.generator.pricer.problem, self.generator.pricer.incumbent);
        let shares = MOVES.map(|each| each.share(&traits));
        // Better patterns count only once they are in a plan, so toward the end only the moves that make plans go on.
        let is_late = meter.budget().remaining() < generation::CLOSING_SHARE * self.spent as f64;
        let open = (0..MOVES.len()).filter(|&index| shares[index] > 0.0 && (!is_late || MOVES[index].makes_plans()));
        let due = |index: usize| self.served[index] + MOVES[index].starting_steps() / shares[index];
        let Some(index) = open.min_by(|&first, &second| due(first).total_cmp(&due(second))) else {
            return Turn::Finished;
        };
        let started = meter.spent();
        self.make(MOVES[index], meter);
        let steps = meter.spent() - started + LEAST_MOVE_STEPS;
        tracing::debug!(chosen = ?MOVES[index], steps, relaxed = self.root.as_ref().map(|root| root.objective), "a move of the order search");
        self.spent += steps;
        self.served[index] += steps as f64 / shares[index];
        Turn::Again(1.0)
    }
}
