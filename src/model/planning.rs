//! What a plan costs beside its containers: set-ups, split groups and missing pieces.

use std::sync::Arc;

use super::{Item, KnownLayouts, Layout, Objective, Packing, Problem, precision::exact_sum};

/// The settings that price a plan as a whole. They count only under [`Objective::MinCost`].
#[derive(Clone, Debug, Default)]
pub struct Planning {
    /// The cost of each layout that is not known, however often it is repeated.
    pub layout_cost: f64,
    /// The cost of each container after the first that holds items of a group.
    pub split_cost: f64,
    /// The name of each group, by its number.
    pub groups: Arc<[Arc<str>]>,
    pub known: KnownLayouts,
}

/// The parts of a plan's cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Costs {
    pub containers: f64,
    pub layouts: f64,
    pub splits: f64,
    pub shortfall: f64,
}

impl Costs {
    pub fn total(&self) -> f64 {
        exact_sum([self.containers, self.layouts, self.splits, self.shortfall])
    }
}

impl Problem {
    /// Whether a plan can cost more than its containers.
    pub fn has_planning_costs(&self) -> bool {
        let has_shortfall = self.items.iter().any(|item| item.shortfall.is_some());
        self.objective == Objective::MinCost
            && (self.planning.layout_cost > 0.0 || self.has_split_cost() || has_shortfall)
    }

    /// Whether there is a group, and splitting it costs something.
    pub fn has_split_cost(&self) -> bool {
        self.planning.split_cost > 0.0 && !self.planning.groups.is_empty()
    }

    /// Whether it matters which item lies at which place: where layouts cost something, or some are known.
    pub fn values_layouts(&self) -> bool {
        self.planning.layout_cost > 0.0 || !self.start_layouts().is_empty()
    }

    /// Every amount that a plan's cost is a sum of.
    pub fn unit_costs(&self) -> impl Iterator<Item = f64> {
        let split_cost = self.has_split_cost().then_some(self.planning.split_cost);
        let containers = self.containers.iter().map(|container| container.cost);
        containers
            .chain(self.items.iter().map(Item::cost_of_missing))
            .chain(split_cost)
            .chain([self.planning.layout_cost])
    }

    /// What `layouts` cost as a whole plan.
    pub fn costs_of(&self, layouts: &[Layout]) -> Costs {
        let Planning { layout_cost, split_cost, .. } = self.planning;
        let is_charged = |layout: &&Layout| layout_cost > 0.0 && !self.is_known(layout.container, &layout.placements);
        let splits: usize = self.containers_by_group(layouts).iter().map(|holders| holders.saturating_sub(1)).sum();
        let placed = self.count_in_layouts(layouts);
        Costs {
            containers: exact_sum(
                layouts.iter().map(|layout| layout.repeat as f64 * self.containers[layout.container].cost),
            ),
            layouts: layout_cost * layouts.iter().filter(is_charged).count() as f64,
            splits: split_cost * splits as f64,
            shortfall: exact_sum(self.items.iter().zip(placed).map(|(item, placed)| item.shortfall_cost(placed))),
        }
    }

    /// For each group, how many containers of `layouts` hold its items, repeats included.
    pub fn containers_by_group(&self, layouts: &[Layout]) -> Vec<usize> {
        let mut holders = vec![0; self.planning.groups.len()];
        let mut last_seen_in = vec![None; holders.len()];
        for (index, layout) in layouts.iter().enumerate() {
            for group in layout.placements.iter().filter_map(|placement| self.items[placement.item].group) {
                if last_seen_in[group].replace(index) != Some(index) {
                    holders[group] += layout.repeat;
                }
            }
        }
        holders
    }
}

impl Packing {
    /// The value of the problem's objective.
    pub fn objective(&self, problem: &Problem) -> f64 {
        if problem.has_planning_costs() {
            return problem.costs_of(&self.layouts).total();
        }
        exact_sum(self.layouts.iter().map(|layout| layout.repeat as f64 * problem.objective_of(layout)))
    }
}
