//! A plan in the making, with what is left of the order and of the stock.

use std::sync::Arc;

use super::pattern::{Pattern, RepeatedPattern};
use crate::model::{Problem, UNLIMITED, go_together};

#[derive(Clone, Debug)]
pub struct PartialPlan<'a> {
    pub problem: &'a Problem,
    pub repeated: Vec<RepeatedPattern>,
    /// For each item, how many more must be placed.
    pub least: Vec<usize>,
    /// For each item, how many more may be placed, beside those that are fixed in containers not yet used.
    pub most: Vec<usize>,
    /// For each container, how many are left.
    pub stock: Vec<usize>,
    /// For each container, whether its fixed items still oblige the plan to use it.
    pub must_use: Vec<bool>,
}

impl<'a> PartialPlan<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut most: Vec<usize> = problem.items.iter().map(|item| item.max_count).collect();
        for fixed in problem.containers.iter().flat_map(|container| &container.fixed) {
            reduce(&mut most[fixed.item], 1);
        }
        Self {
            problem,
            repeated: Vec::new(),
            least: problem.items.iter().map(|item| item.min_count).collect(),
            most,
            stock: problem.containers.iter().map(|container| container.count).collect(),
            must_use: problem.containers.iter().map(|container| !container.fixed.is_empty()).collect(),
        }
    }

    /// Whether the plan is valid as it stands.
    pub fn is_complete(&self) -> bool {
        self.least.iter().all(|&least| least == 0) && !self.must_use.contains(&true)
    }

    /// Whether nothing more is worth placing.
    pub fn is_exhausted(&self) -> bool {
        if self.problem.objective.maximizes() { self.most.iter().all(|&most| most == 0) } else { self.is_complete() }
    }

    /// For each item, how many more are of use.
    pub fn wanted(&self) -> &[usize] {
        if self.problem.objective.maximizes() { &self.most } else { &self.least }
    }

    /// How often `container` can still be used, by its stock and by the counts of its fixed items.
    pub fn uses_left(&self, container: usize) -> usize {
        let fixed = self.fixed_counts(container).into_iter().zip(&self.most);
        let limits = fixed.filter(|&(fixed, &most)| fixed > 0 && most != UNLIMITED);
        limits
            .map(|(fixed, most)| most / fixed + usize::from(self.must_use[container]))
            .fold(self.stock[container], usize::min)
    }

    fn fixed_counts(&self, container: usize) -> Vec<usize> {
        self.problem.count_items(&self.problem.containers[container].fixed)
    }

    /// How many of each item the next use of `container` may hold, fixed ones included. Under a MIN objective, only
    /// fixed items may exceed the order. None if the container cannot be used again.
    pub fn allowance(&self, container: usize) -> Option<Vec<usize>> {
        let own = &self.problem.containers[container];
        let material = self.problem.material_of(own, &own.fixed);
        let allowed = |(item, fixed): (usize, usize)| {
            let wanted = &self.problem.items[item];
            if !(go_together(&wanted.material, material) && own.is_wide_enough(&own.shape, wanted)) {
                return 0;
            }
            let most = self.most[item].saturating_add(if self.must_use[container] { fixed } else { 0 });
            if self.problem.objective.maximizes() { most } else { most.min(self.least[item]).max(fixed) }
        };
        (self.uses_left(container) > 0)
            .then(|| self.fixed_counts(container).into_iter().enumerate().map(allowed).collect())
    }

    /// Adds up to `repeat` uses of `pattern`, dropping from the last ones what the order has no room for. Says whether
    /// it added any.
    pub fn add(&mut self, pattern: &Arc<Pattern>, mut repeat: usize) -> bool {
        let container = pattern.container;
        let fixed = self.fixed_counts(container);
        let before = self.repeated.len();
        while repeat > 0
            && let Some(mut allowance) = self.allowance(container)
        {
            // Loose copies of a fixed item leave enough of its count for the later uses of the container.
            let later_uses = repeat.min(self.uses_left(container)) - 1;
            for (allowed, &fixed) in allowance.iter_mut().zip(&fixed) {
                *allowed = allowed.saturating_sub(later_uses.saturating_mul(fixed)).max(fixed);
            }
            let clipped = pattern.clipped(self.problem, &allowance);
            let is_wanted = |&(item, _): &(usize, usize)| self.problem.objective.maximizes() || self.least[item] > 0;
            if !(clipped.is_balanced && (self.must_use[container] || clipped.counts.iter().any(is_wanted))) {
                break;
            }
            let loose = clipped.counts.iter().filter(|&&(item, count)| count > fixed[item]);
            let uses = loose
                .map(|&(item, count)| (allowance[item] - fixed[item]) / (count - fixed[item]))
                .fold(repeat.min(self.uses_left(container)), usize::min);
            if std::mem::take(&mut self.must_use[container]) {
                self.most.iter_mut().zip(&fixed).for_each(|(most, &fixed)| *most = most.saturating_add(fixed));
            }
            self.count_placed(&clipped.counts, uses);
            reduce(&mut self.stock[container], uses);
            self.repeated.push((clipped, uses));
            repeat -= uses;
        }
        debug_assert!(self.least_is_in_step(), "the counts of a plan have drifted from its patterns");
        self.repeated.len() > before
    }

    /// Lets `place` work as if the items that are fixed in some container were not required. Says whether any was.
    pub fn postpone_fixed_items(&mut self, place: impl FnOnce(&mut Self)) -> bool {
        let fixed = self.problem.containers.iter().flat_map(|container| &container.fixed);
        let mut postponed = Vec::new();
        for item in fixed.map(|placement| placement.item) {
            if self.least[item] > 0 && self.most[item] != UNLIMITED {
                postponed.push((item, std::mem::take(&mut self.least[item])));
            }
        }
        if postponed.is_empty() {
            return false;
        }
        let before = self.placed();
        place(self);
        let after = self.placed();
        postponed.iter().for_each(|&(item, least)| self.least[item] = least.saturating_sub(after[item] - before[item]));
        true
    }

    /// Whether no item is still required that the patterns already hold often enough.
    fn least_is_in_step(&self) -> bool {
        let lacking =
            self.problem.items.iter().zip(self.placed()).map(|(item, placed)| item.min_count.saturating_sub(placed));
        // A postponed item is required less than it is lacking.
        self.least.iter().zip(lacking).all(|(&least, lacking)| least <= lacking)
    }

    /// How many of each item the plan holds.
    fn placed(&self) -> Vec<usize> {
        let mut placed = vec![0; self.least.len()];
        for (pattern, repeat) in &self.repeated {
            pattern.counts.iter().for_each(|&(item, count)| placed[item] += count * repeat);
        }
        placed
    }

    /// Books `uses` containers as placed, each with these `counts` of items.
    pub fn count_placed(&mut self, counts: &[(usize, usize)], uses: usize) {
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
        self.repeated.iter().map(|(pattern, repeat)| each(pattern) * *repeat as f64).sum()
    }
}

fn reduce(count: &mut usize, by: usize) {
    if *count != UNLIMITED {
        *count = count.saturating_sub(by);
    }
}
