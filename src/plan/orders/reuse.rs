//! Chooses the repeats of layouts that are already set up, so that little is left for new ones.
//!
//! These layouts cannot be trimmed, so together they must stay within each item's greatest count. A linear program
//! gives the first repeats, and an annealing on whole repeats then shrinks what is left.

use rand::{RngExt, seq::IndexedRandom};

use super::{
    costing::cost_of_use,
    generator::{Generator, NOISE},
    parameters::reuse,
    partial_plan::PartialPlan,
    pattern::{Pattern, RepeatedPattern},
};
use crate::{
    engine::{Meter, Random, metropolis::allowed_loss},
    milp::{Column, Program, Row},
    model::{Item, Problem, UNLIMITED},
};

/// Steps that judging a choice of repeats takes, for each item and container.
const STEPS_PER_COUNT: usize = 10;

/// Layouts with their repeats, and an estimate of what the plan would then cost.
pub struct Reuse<'a> {
    problem: &'a Problem,
    layouts: Vec<RepeatedPattern>,
    /// For each item, how many the layouts hold.
    placed: Vec<usize>,
    /// For each container, how often the layouts use it.
    used: Vec<usize>,
    /// For each item, the estimated cost of a piece that is left over.
    prices: Vec<f64>,
    /// The cost of the dearest container among the layouts.
    container_cost: f64,
}

impl<'a> Reuse<'a> {
    /// Starts from as many of the given repeats as the counts and the stock allow. What is left over is priced by its
    /// `bulk`, somewhat above the layouts' own mean.
    pub fn new(problem: &'a Problem, layouts: Vec<RepeatedPattern>, bulk: &[f64]) -> Self {
        let total = |each: &dyn Fn(&Pattern) -> f64| -> f64 {
            layouts.iter().map(|(pattern, repeat)| each(pattern) * *repeat as f64).sum()
        };
        let held = total(&|pattern| pattern.load(bulk));
        let rate =
            reuse::LEFTOVER_PREMIUM * total(&|pattern| cost_of_use(problem, pattern)) / held.max(f64::MIN_POSITIVE);
        let price =
            |(item, bulk): (&Item, &f64)| item.shortfall.map_or(f64::INFINITY, |short| short.cost).min(rate * bulk);
        let costs = layouts.iter().map(|(pattern, _)| problem.containers[pattern.container].cost);
        let mut reuse = Self {
            problem,
            container_cost: costs.fold(f64::MIN_POSITIVE, f64::max),
            layouts,
            placed: vec![0; problem.items.len()],
            used: vec![0; problem.containers.len()],
            prices: problem.items.iter().zip(bulk).map(price).collect(),
        };
        let repeats: Vec<usize> = reuse.layouts.iter_mut().map(|(_, repeat)| std::mem::take(repeat)).collect();
        reuse.restart(&repeats);
        reuse
    }

    /// The plan of the layouts at their present repeats.
    pub fn plan(&self) -> PartialPlan<'a> {
        let mut plan = PartialPlan::new(self.problem);
        for (pattern, repeat) in &self.layouts {
            plan.add_whole(pattern, *repeat);
        }
        plan
    }

    /// Takes `repeats`, as far as the counts and the stock allow. The most repeated layouts go first.
    fn restart(&mut self, repeats: &[usize]) {
        (0..repeats.len()).for_each(|index| self.set(index, 0));
        let mut order: Vec<usize> = (0..repeats.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(repeats[index]));
        order.into_iter().for_each(|index| self.set(index, repeats[index].min(self.most_repeats(index))));
    }

    fn set(&mut self, index: usize, repeat: usize) {
        let (pattern, old) = &mut self.layouts[index];
        pattern
            .counts
            .iter()
            .for_each(|&(item, count)| self.placed[item] = self.placed[item] + count * repeat - count * *old);
        self.used[pattern.container] = self.used[pattern.container] + repeat - *old;
        *old = repeat;
    }

    /// The greatest repeat of one layout that the others leave room for.
    fn most_repeats(&self, index: usize) -> usize {
        let (pattern, repeat) = &self.layouts[index];
        let room = |&(item, count): &(usize, usize)| (self.problem.items[item].max_count - self.placed[item]) / count;
        let stock = self.problem.containers[pattern.container].count - self.used[pattern.container];
        repeat.saturating_add(pattern.counts.iter().map(room).fold(stock, usize::min))
    }

    /// The cost of the layouts' containers, and of the containers and set-ups that the leftovers are likely to need.
    fn estimate(&self) -> f64 {
        let problem = self.problem;
        let uses: f64 =
            self.layouts.iter().map(|(pattern, repeat)| cost_of_use(problem, pattern) * *repeat as f64).sum();
        let left = |item: usize| problem.items[item].most_needed().saturating_sub(self.placed[item]) as f64;
        let leftovers: f64 = (0..self.placed.len()).map(|item| self.prices[item] * left(item)).sum();
        // A sequence needs about one layout for each doubling of its containers.
        let containers = leftovers / self.container_cost;
        let new_layouts = if containers > 1.0 { 1.0 + containers.log2().ceil() } else { containers.ceil() };
        uses + leftovers + problem.planning.layout_cost * new_layouts
    }

    /// Moves to the rounded optimum of the linear program, if that is better.
    pub fn optimise(&mut self, generator: &Generator, meter: &mut Meter) {
        let Some(finish) = generator.solve(&self.program(), meter, |_| {}) else { return };
        let (before, repeats) = (self.estimate(), self.repeats());
        let rounded: Vec<usize> =
            finish.values.iter().take(repeats.len()).map(|uses| (uses + NOISE) as usize).collect();
        self.restart(&rounded);
        if self.estimate() > before {
            self.restart(&repeats);
        }
    }

    fn repeats(&self) -> Vec<usize> {
        self.layouts.iter().map(|&(_, repeat)| repeat).collect()
    }

    /// A column for each layout, and then one for the leftovers of each item. Costs are divided by the largest.
    fn program(&self) -> Program {
        let problem = self.problem;
        let uses = self.layouts.iter().map(|(pattern, _)| cost_of_use(problem, pattern));
        let costs: Vec<f64> = uses.chain(self.prices.iter().copied()).collect();
        let unit = costs.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let columns = costs.iter().map(|cost| Column { value: -cost / unit, most: f64::INFINITY }).collect();
        let mut program = Program { columns, ..Program::default() };
        let mut by_item = vec![(Vec::new(), Vec::new()); problem.items.len()];
        let mut by_container = vec![Vec::new(); problem.containers.len()];
        for (column, (pattern, _)) in (0..).zip(&self.layouts) {
            by_container[pattern.container].push(column);
            for &(item, count) in &pattern.counts {
                by_item[item].0.push(column);
                by_item[item].1.push(count as f64);
            }
        }
        for (index, (mut columns, counts)) in by_item.into_iter().enumerate().filter(|(_, terms)| !terms.0.is_empty()) {
            let item = &problem.items[index];
            if item.max_count != UNLIMITED {
                program.rows.push(Row::at_most(columns.clone(), item.max_count as f64).weighted(counts.clone()));
            }
            columns.push((self.layouts.len() + index) as u32);
            program.rows.push(Row::at_least(columns, item.most_needed() as f64).weighted(counts));
        }
        let limited = by_container.into_iter().zip(&problem.containers).filter(|(_, own)| own.count != UNLIMITED);
        program.rows.extend(limited.map(|(columns, own)| Row::at_most(columns, own.count as f64)));
        program
    }

    /// Anneals the repeats for about `steps` of work, and ends at the best that it met.
    pub fn anneal(&mut self, steps: f64, random: &mut Random, meter: &mut Meter) {
        let indices: Vec<usize> = (0..self.layouts.len()).collect();
        let steps_per_move = STEPS_PER_COUNT * (self.placed.len() + self.layouts.len()) * reuse::MOST_CHANGED;
        let temperature = reuse::TEMPERATURE * (self.container_cost + self.problem.planning.layout_cost);
        let mut estimate = self.estimate();
        let mut best = (estimate, self.repeats());
        for _ in 0..steps as usize / steps_per_move {
            if !meter.spend(steps_per_move) {
                break;
            }
            let count = random.random_range(1..=reuse::MOST_CHANGED);
            let changed: Vec<(usize, usize)> =
                indices.sample(random, count).map(|&index| (index, self.layouts[index].1)).collect();
            // Each layout gives up a few uses, and then each in turn takes a few more where there is room.
            for &(index, repeat) in &changed {
                self.set(index, repeat.saturating_sub(random.random_range(0..=reuse::LONGEST_STEP)));
            }
            for &(index, _) in &changed {
                let wanted = self.layouts[index].1 + random.random_range(0..=2 * reuse::LONGEST_STEP);
                self.set(index, wanted.min(self.most_repeats(index)));
            }
            let trial = self.estimate();
            if trial - estimate > allowed_loss(temperature, random) {
                changed.iter().for_each(|&(index, repeat)| self.set(index, repeat));
                continue;
            }
            estimate = trial;
            if estimate < best.0 {
                best = (estimate, self.repeats());
            }
        }
        debug_assert_eq!(self.placed, super::costing::placed(self.problem, &self.layouts));
        self.restart(&best.1);
    }
}
