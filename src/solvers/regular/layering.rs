//! Searches for concentric layouts. Each trial takes one order of the sizes from the middle outward, and one order in
//! which optional items are added.

use rand::{RngExt, seq::SliceRandom};

use super::{
    counts::Counts,
    layers::{Run, Sequence},
    parameters::concentric::{MOST_PASSES, NARROWEST_BEAM, TRIALS_PER_ORDER, WIDEST_BEAM},
};
use crate::{
    engine::{Incumbent, Meter, Random, Search, Turn},
    model::{
        Packing, Placement, Problem, Shape,
        precision::{SEARCH_SHARE, exact_sum},
    },
};

/// The search for one round container, of a given size or open.
pub struct Layering<'a> {
    problem: &'a Problem,
    incumbent: &'a Incumbent<'a>,
    random: Random,
    trials: usize,
}

impl<'a> Layering<'a> {
    pub fn new(problem: &'a Problem, incumbent: &'a Incumbent<'a>, random: Random) -> Self {
        Self { problem, incumbent, random, trials: 0 }
    }

    /// Builds and offers one layout. The first trial has the largest items in the middle, the second has them outside,
    /// and the later ones are random. None if the required items do not fit.
    fn try_once(&mut self, meter: &mut Meter) -> Option<()> {
        let problem = self.problem;
        let container = &self.problem.containers[0];
        let mut order = problem.by_size();
        let mut counts = Counts::required(problem, container)?;
        let mut optional = counts.optional();
        let density = |item: usize| problem.items[item].value / problem.reach(item).powi(2);
        optional.sort_by(|&first, &second| density(second).total_cmp(&density(first)));
        match self.trials {
            0 => {}
            1 => order.reverse(),
            _ if self.random.random() && order.len() > 2 => {
                let cut = self.random.random_range(0..order.len());
                order[cut..].reverse();
            }
            _ => order.shuffle(&mut self.random),
        }
        if self.trials > 1 && self.random.random() {
            optional.shuffle(&mut self.random);
        }
        let trial = Trial {
            problem,
            order,
            width: (NARROWEST_BEAM << self.trials.min(WIDEST_BEAM.ilog2() as usize)).min(WIDEST_BEAM),
        };
        let mut placements = trial.arrange(&counts, meter)?;
        let mut rest = &optional[..];
        for _ in 0..MOST_PASSES {
            rest = trial.add_most(&mut counts, &mut placements, rest, meter);
        }
        let shape = if problem.objective.is_open() {
            let filled = exact_sum(placements.iter().map(|placed| problem.items[placed.item].outer_area()));
            problem.enlarged(container, problem.snug_shape(problem.circles(&placements)), filled)
        } else {
            container.shape.clone()
        };
        let packing = Packing::single(shape, placements);
        if self.incumbent.would_improve(problem.objective_of(&packing.layouts[0])) {
            self.incumbent.offer(packing);
        }
        Some(())
    }
}

impl Search for Layering<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        self.try_once(meter);
        self.trials += 1;
        let sizes = self.problem.items.iter().filter(|item| item.max_count > 0).count();
        let orders = (1..=sizes).fold(1, usize::saturating_mul);
        let enough = orders.saturating_mul(orders).saturating_mul(TRIALS_PER_ORDER);
        if self.trials < enough { Turn::Again(1.0) } else { Turn::Finished }
    }
}

/// One order of the items from the middle outward.
struct Trial<'a> {
    problem: &'a Problem,
    order: Vec<usize>,
    /// The width of the beam.
    width: usize,
}

impl<'a> Trial<'a> {
    /// The placements of `counts` in layers. None if they do not fit, or the budget ends.
    fn arrange(&self, counts: &Counts, meter: &mut Meter) -> Option<Vec<Placement>> {
        let problem = self.problem;
        let container = &self.problem.containers[0];
        let inset = container.margin - problem.gap / 2.0;
        let cores = container
            .keep_outs
            .shapes()
            .iter()
            .map(|core| (core.bounds().width() / 2.0 + inset).max(f64::MIN_POSITIVE));
        let run = |&item: &usize| Run { item, radius: problem.reach(item), count: counts.of_item[item] };
        let sequence = Sequence::new(self.order.iter().map(run));
        meter.spend(self.order.len());
        let outermost = sequence.arrange(cores.fold(0.0, f64::max), self.width, meter)?;
        let Shape::Circle { centre, radius } = container.shape else { return None };
        let is_empty = counts.of_item.iter().all(|&count| count == 0);
        let fits = is_empty
            || problem.objective.is_open()
            || outermost.edge + inset <= radius + SEARCH_SHARE * container.slack();
        fits.then(|| sequence.placements(&outermost, centre))
    }

    /// Adds as many pieces as fit, found by bisection, taking all of each of `items` before the next. Returns the items
    /// after the first one that did not fit in full.
    fn add_most<'b>(
        &self,
        counts: &mut Counts<'a>,
        placements: &mut Vec<Placement>,
        items: &'b [usize],
        meter: &mut Meter,
    ) -> &'b [usize] {
        let problem = self.problem;
        let area = self.problem.containers[0].shape.area();
        let base = counts.clone();
        let with_more = |mut more: usize| {
            let mut counts = base.clone();
            let mut ended = 0;
            for &item in items {
                let room = counts.room_for(item).min((area / problem.items[item].outer_area()) as usize);
                counts.add(item, room.min(more));
                ended += 1;
                let Some(left) = more.checked_sub(room) else { break };
                more = left;
            }
            (counts, ended)
        };
        let total = |counts: &Counts| counts.of_item.iter().sum::<usize>();
        let most = total(&with_more(usize::MAX).0) - total(&base);
        // The step doubles first, so that no trial is far larger than what fits.
        let mut added = 0;
        let mut step = most.min(1);
        let mut is_growing = true;
        while step > 0 && meter.is_running() {
            let trial = (added + step <= most).then(|| with_more(added + step).0);
            match trial.and_then(|trial| Some((self.arrange(&trial, meter)?, trial))) {
                Some((arranged, fuller)) => {
                    *placements = arranged;
                    *counts = fuller;
                    added += step;
                }
                None => is_growing = false,
            }
            step = if is_growing { 2 * step } else { step / 2 };
        }
        &items[with_more(added).1..]
    }
}
