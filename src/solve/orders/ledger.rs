//! A plan in the making, with what is left of the order and of the stock.

use std::sync::Arc;

use super::pattern::{Pattern, Run};
use crate::model::{Problem, UNLIMITED};

#[derive(Clone, Debug)]
pub struct Ledger<'a> {
    pub problem: &'a Problem,
    pub runs: Vec<Run>,
    /// For each item, how many more must be placed.
    pub least: Vec<usize>,
    /// For each item, how many more may be, after those that unused containers hold fixed.
    pub most: Vec<usize>,
    pub stock: Vec<usize>,
    /// For each container, whether its fixed items still oblige the plan to use it.
    pub owed: Vec<bool>,
}

impl<'a> Ledger<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut most: Vec<usize> = problem.items.iter().map(|item| item.max_count).collect();
        for fixed in problem.containers.iter().flat_map(|container| &container.fixed) {
            reduce(&mut most[fixed.item], 1);
        }
        Self {
            problem,
            runs: Vec::new(),
            least: problem.items.iter().map(|item| item.min_count).collect(),
            most,
            stock: problem.containers.iter().map(|container| container.count).collect(),
            owed: problem.containers.iter().map(|container| !container.fixed.is_empty()).collect(),
        }
    }

    /// Whether the plan is valid as it stands.
    pub fn is_complete(&self) -> bool {
        self.least.iter().all(|&least| least == 0) && !self.owed.contains(&true)
    }

    /// How many of each item the next use of `container` may hold, fixed ones included. None if it cannot be used.
    pub fn allowance(&self, container: usize) -> Option<Vec<usize>> {
        let fixed = self.problem.count_items(&self.problem.containers[container].fixed);
        let reserved = |item: usize| if self.owed[container] { fixed[item] } else { 0 };
        let allowance: Vec<usize> =
            self.most.iter().enumerate().map(|(item, most)| most.saturating_add(reserved(item))).collect();
        (self.stock[container] > 0 && allowance.iter().zip(&fixed).all(|(allowed, fixed)| allowed >= fixed))
            .then_some(allowance)
    }

    /// Adds up to `repeat` uses of `pattern`, dropping from the last ones what the order has no room for.
    pub fn add(&mut self, pattern: &Arc<Pattern>, mut repeat: usize) {
        let container = pattern.container;
        while repeat > 0
            && let Some(allowance) = self.allowance(container)
        {
            let clipped = pattern.clipped(self.problem, &allowance);
            if clipped.placements.is_empty() {
                return;
            }
            let uses = clipped
                .counts
                .iter()
                .map(|&(item, count)| allowance[item] / count)
                .fold(repeat.min(self.stock[container]), usize::min);
            (self.most, self.owed[container]) = (allowance, false);
            self.book(&clipped.counts, uses);
            reduce(&mut self.stock[container], uses);
            self.runs.push((clipped, uses));
            repeat -= uses;
        }
    }

    /// Counts `uses` times these items as placed.
    pub fn book(&mut self, counts: &[(usize, usize)], uses: usize) {
        for &(item, count) in counts {
            reduce(&mut self.least[item], count * uses);
            reduce(&mut self.most[item], count * uses);
        }
    }

    pub fn objective(&self) -> f64 {
        let each = |pattern: &Pattern| {
            if self.problem.objective.maximizes() {
                pattern.value
            } else {
                self.problem.containers[pattern.container].cost
            }
        };
        self.runs.iter().map(|(pattern, repeat)| each(pattern) * *repeat as f64).sum()
    }
}

fn reduce(count: &mut usize, by: usize) {
    if *count != UNLIMITED {
        *count = count.saturating_sub(by);
    }
}
