//! A plan in the making, with what is left of the order and of the stock.

use std::sync::Arc;

use super::{
    costing::placed,
    pattern::{Pattern, RepeatedPattern},
};
use crate::model::{Item, Problem, UNLIMITED, go_together};

#[derive(Clone, Debug)]
pub struct PartialPlan<'a> {
    pub problem: &'a Problem,
    pub repeated: Vec<RepeatedPattern>,
    /// For each item, how many more are ordered.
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
            least: problem.items.iter().map(Item::most_needed).collect(),
            most,
            stock: problem.containers.iter().map(|container| container.count).collect(),
            must_use: problem.containers.iter().map(|container| !container.fixed.is_empty()).collect(),
        }
    }

    /// Whether the plan is valid as it stands: it lacks only pieces that may be missing.
    pub fn is_valid(&self) -> bool {
        let mut items = self.least.iter().zip(&self.problem.items);
        items.all(|(&least, item)| least == 0 || item.shortfall.is_some()) && !self.must_use.contains(&true)
    }

    /// Whether the plan is valid, and holds all that is ordered.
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
            self.book(clipped, uses);
            repeat -= uses;
        }
        debug_assert!(self.least_is_in_step(), "the counts of a plan have drifted from its patterns");
        self.repeated.len() > before
    }

    /// Adds up to `repeat` uses of `pattern` as it is, even where that passes the order, as far as the greatest counts
    /// allow. Says whether it added any.
    pub fn add_whole(&mut self, pattern: &Arc<Pattern>, repeat: usize) -> bool {
        let container = pattern.container;
        let mut room = self.most.clone();
        if self.must_use[container] {
            let fixed = &self.problem.containers[container].fixed;
            fixed.iter().for_each(|fixed| room[fixed.item] = room[fixed.item].saturating_add(1));
        }
        let uses = repeat.min(self.uses_left(container)).min(pattern.whole_uses(&room));
        let is_added = uses > 0 && pattern.is_balanced;
        if is_added {
            self.book(pattern.clone(), uses);
        }
        is_added
    }

    /// Adds `uses` of `pattern`, which the counts and the stock allow.
    fn book(&mut self, pattern: Arc<Pattern>, uses: usize) {
        let container = pattern.container;
        if std::mem::take(&mut self.must_use[container]) {
            let fixed = &self.problem.containers[container].fixed;
            fixed.iter().for_each(|fixed| self.most[fixed.item] = self.most[fixed.item].saturating_add(1));
        }
        self.count_placed(&pattern.counts, uses);
        reduce(&mut self.stock[container], uses);
        self.repeated.push((pattern, uses));
    }

    /// Lets `place` work as if the items for which `is_postponed` holds were not ordered.
    pub fn postponing<T>(&mut self, is_postponed: impl Fn(usize) -> bool, place: impl FnOnce(&mut Self) -> T) -> T {
        let items = (0..self.least.len()).filter(|&item| is_postponed(item));
        let postponed: Vec<(usize, usize)> = items.map(|item| (item, std::mem::take(&mut self.least[item]))).collect();
        let before = placed(self.problem, &self.repeated);
        let result = place(self);
        let after = placed(self.problem, &self.repeated);
        postponed.iter().for_each(|&(item, least)| self.least[item] = least.saturating_sub(after[item] - before[item]));
        result
    }

    /// Whether no item is still required that the patterns already hold often enough.
    fn least_is_in_step(&self) -> bool {
        let items = self.problem.items.iter().zip(placed(self.problem, &self.repeated));
        let lacking = items.map(|(item, placed)| item.most_needed().saturating_sub(placed));
        // A postponed item is required less than it is lacking.
        self.least.iter().zip(lacking).all(|(&least, lacking)| least <= lacking)
    }

    /// Books `uses` containers as placed, each with these `counts` of items.
    pub fn count_placed(&mut self, counts: &[(usize, usize)], uses: usize) {
        for &(item, count) in counts {
            reduce(&mut self.least[item], count * uses);
            reduce(&mut self.most[item], count * uses);
        }
    }
}

fn reduce(count: &mut usize, by: usize) {
    if *count != UNLIMITED {
        *count = count.saturating_sub(by);
    }
}
