//! Ways to pack one container, and the store of those found so far.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use super::parameters::pool::{MOST_PATTERNS, MOST_PLACEMENTS};
use crate::{
    model::{Layout, Placement, Problem, rules::balance::is_balanced},
    plan::orders::trim::trimmed,
    solvers::placing::fixed_first,
};

/// One layout of one container. It keeps every rule, except perhaps the balance.
#[derive(Debug, PartialEq)]
pub struct Pattern {
    pub container: usize,
    /// The container's fixed items come first.
    pub placements: Vec<Placement>,
    /// The index of each item that it holds, with its count, in the order of the indices.
    pub counts: Vec<(usize, usize)>,
    pub value: f64,
    /// False only for fixed items that are left alone and need a counterweight. No plan may use such a pattern.
    pub is_balanced: bool,
    /// Whether it is one of the problem's known layouts. Any change to it would need a new set-up.
    pub is_known: bool,
    /// The groups of its items, in order. Empty without a split cost.
    pub groups: Vec<usize>,
}

/// A pattern with its repeat.
pub type RepeatedPattern = (Arc<Pattern>, usize);

impl Pattern {
    pub fn new(problem: &Problem, container: usize, placements: Vec<Placement>) -> Arc<Self> {
        let mut counts = BTreeMap::new();
        placements.iter().for_each(|placement| *counts.entry(placement.item).or_insert(0) += 1);
        let own = &problem.containers[container];
        let value = problem.value_of(own, &placements);
        let is_balanced = is_balanced(problem, own, &placements);
        let is_known = problem.is_known(container, &placements);
        let groups = groups_of(problem, counts.keys().copied());
        let counts = counts.into_iter().collect();
        Arc::new(Self { container, placements, counts, value, is_balanced, is_known, groups })
    }

    /// The pattern of a valid layout, whose fixed items may come anywhere.
    pub fn of_layout(problem: &Problem, layout: &Layout) -> Arc<Self> {
        Self::new(problem, layout.container, fixed_first(problem, layout))
    }

    /// The pattern cut down to `allowance` of each item. Fixed items stay, and whatever rested on a removed item goes too.
    pub fn clipped(self: &Arc<Self>, problem: &Problem, allowance: &[usize]) -> Arc<Self> {
        if self.counts.iter().all(|&(item, count)| count <= allowance[item]) {
            return self.clone();
        }
        Self::new(problem, self.container, trimmed(problem, &self.layout(problem, 1), allowance))
    }

    pub fn layout(&self, problem: &Problem, repeat: usize) -> Layout {
        let shape = problem.containers[self.container].shape.clone();
        Layout { container: self.container, repeat, shape, placements: self.placements.clone() }
    }

    /// The total price of its items, counting no more than `allowance` of each.
    pub fn priced(&self, prices: &[f64], allowance: &[usize]) -> f64 {
        self.counts.iter().map(|&(item, count)| prices[item] * count.min(allowance[item]) as f64).sum()
    }

    /// The total bulk of its pieces, given the `bulk` of one piece of each item.
    pub fn load(&self, bulk: &[f64]) -> f64 {
        self.counts.iter().map(|&(item, count)| bulk[item] * count as f64).sum()
    }

    /// How often it fits into `allowance` as it is.
    pub fn whole_uses(&self, allowance: &[usize]) -> usize {
        self.counts.iter().map(|&(item, count)| allowance[item] / count).min().unwrap_or(0)
    }

    /// Its container and counts. Patterns that agree in these can stand in for each other.
    pub fn contents(&self) -> (usize, &[(usize, usize)]) {
        (self.container, &self.counts)
    }

    /// Whether it has at least the value and the items of `other`, in the same container and from no more groups.
    fn dominates(&self, other: &Self) -> bool {
        let count = |item: usize| {
            self.counts.binary_search_by_key(&item, |&(item, _)| item).map_or(0, |place| self.counts[place].1)
        };
        self.container == other.container
            && self.value >= other.value
            && self.groups.len() <= other.groups.len()
            && other.counts.iter().all(|&(item, own)| count(item) >= own)
    }
}

/// The groups of `items`, in order and each once. Empty without a split cost.
pub fn groups_of(problem: &Problem, items: impl Iterator<Item = usize>) -> Vec<usize> {
    if !problem.has_split_cost() {
        return Vec::new();
    }
    let groups: BTreeSet<usize> = items.filter_map(|item| problem.items[item].group).collect();
    groups.into_iter().collect()
}

/// The patterns that the master chooses among, oldest first.
#[derive(Debug, Default)]
pub struct Pool {
    pub patterns: Vec<Arc<Pattern>>,
}

impl Pool {
    /// Adds `pattern` unless it is empty or out of balance, or one in the pool is as good.
    pub fn add(&mut self, pattern: &Arc<Pattern>) {
        if pattern.placements.is_empty() || !pattern.is_balanced {
            return;
        }
        if let Some(place) = self.patterns.iter().position(|known| known.dominates(pattern)) {
            // The known pattern has proved useful, so it moves to the young end of the pool.
            self.patterns[place..].rotate_left(1);
            return;
        }
        self.patterns.retain(|known| !pattern.dominates(known));
        self.patterns.push(pattern.clone());
        let mut placements: usize = self.patterns.iter().map(|known| known.placements.len()).sum();
        while self.patterns.len() > MOST_PATTERNS || (placements > MOST_PLACEMENTS && self.patterns.len() > 1) {
            placements -= self.patterns.remove(0).placements.len();
        }
    }

    /// Moves those of `used` that it holds to the young end, so that they are forgotten last.
    pub fn keep_young<'a>(&mut self, used: impl Iterator<Item = &'a Arc<Pattern>>) {
        for pattern in used {
            if let Some(place) = self.patterns.iter().rposition(|known| Arc::ptr_eq(known, pattern)) {
                self.patterns[place..].rotate_left(1);
            }
        }
    }
}
