//! Chooses the groups whose items one pattern may hold. The solver of one container knows nothing of groups, and would
//! mix them all.

use rand::{RngExt, seq::SliceRandom};

use super::{parameters::groups, partial_plan::PartialPlan};
use crate::{engine::Random, model::Problem};

/// Some of a problem's groups. Items without a group go with any.
pub struct GroupChoice<'a> {
    problem: &'a Problem,
    /// For each group, whether it is chosen. Empty where all are.
    is_chosen: Vec<bool>,
    /// For each group, the bulk of what the plan has left of it.
    loads: Vec<f64>,
    /// The sum of the chosen groups' loads.
    load: f64,
}

impl<'a> GroupChoice<'a> {
    fn empty(plan: &PartialPlan<'a>, bulk: &[f64]) -> Self {
        let problem = plan.problem;
        let count = if problem.has_split_cost() { problem.planning.groups.len() } else { 0 };
        let mut loads = vec![0.0; count];
        for (index, item) in problem.items.iter().enumerate().filter(|_| count > 0) {
            item.group.into_iter().for_each(|group| loads[group] += bulk[index] * plan.least[index] as f64);
        }
        Self { problem, is_chosen: vec![false; count], loads, load: 0.0 }
    }

    /// The largest group that is left, and then the largest that still fit beside it within `capacity`.
    pub fn largest_first(plan: &PartialPlan<'a>, bulk: &[f64], capacity: f64) -> Self {
        let mut choice = Self::empty(plan, bulk);
        let mut order = choice.others();
        order.sort_by(|&first, &second| choice.loads[second].total_cmp(&choice.loads[first]));
        choice.fill(&order, capacity);
        choice
    }

    /// Most of the groups of `model`, then random ones that fit beside them whole, and at times one that does not.
    pub fn random(plan: &PartialPlan<'a>, bulk: &[f64], model: &[usize], random: &mut Random) -> Self {
        let mut choice = Self::empty(plan, bulk);
        if choice.is_chosen.is_empty() {
            return choice;
        }
        model.iter().filter(|_| random.random_bool(groups::KEEP_CHANCE)).for_each(|&group| choice.choose(group));
        let mut order = choice.others();
        order.shuffle(random);
        choice.fill(&order, random.random_range(groups::LOAD));
        order.retain(|&group| !choice.is_chosen[group]);
        for group in order.into_iter().take_while(|_| random.random_bool(groups::SPLIT_CHANCE)) {
            choice.choose(group);
        }
        choice
    }

    /// The groups that are not chosen, and of which something is left.
    fn others(&self) -> Vec<usize> {
        (0..self.loads.len()).filter(|&group| !self.is_chosen[group] && self.loads[group] > 0.0).collect()
    }

    fn choose(&mut self, group: usize) {
        self.is_chosen[group] = true;
        self.load += self.loads[group];
    }

    /// Chooses each group of `order` that keeps the load within `capacity`, and one in any case.
    fn fill(&mut self, order: &[usize], capacity: f64) {
        for &group in order {
            if self.load == 0.0 || self.load + self.loads[group] <= capacity {
                self.choose(group);
            }
        }
    }

    pub fn allows(&self, item: usize) -> bool {
        self.problem.items[item].group.is_none_or(|group| self.is_chosen.get(group) != Some(&false))
    }

    /// `allowance` for `container` with only the fixed items of the other groups.
    pub fn restrict(&self, container: usize, allowance: &[usize]) -> Vec<usize> {
        let fixed = self.problem.count_items(&self.problem.containers[container].fixed);
        (0..allowance.len()).map(|item| if self.allows(item) { allowance[item] } else { fixed[item] }).collect()
    }
}
