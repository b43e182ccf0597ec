//! Bounds what a plan pays for set-ups and for split groups.

use std::collections::HashSet;

use super::{Measure, Measures};
use crate::{
    engine::Bound,
    model::{
        Problem,
        precision::{exact_sum, lowered},
    },
};

/// What every plan pays beside its containers and its missing pieces.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overheads {
    /// The cost of the splits and the new layouts that the required items force.
    certain: f64,
    /// Where only items that may be missing need a new layout: what a plan pays with one, and without any.
    choice: Option<Choice>,
}

#[derive(Clone, Copy, Debug)]
struct Choice {
    layout_cost: f64,
    /// The cost of missing every piece of the items that are in no known layout.
    shortfall: f64,
}

impl Overheads {
    pub fn of(problem: &Problem, measures: &Measures) -> Self {
        if !problem.has_planning_costs() {
            return Self::default();
        }
        let layout_cost = problem.planning.layout_cost;
        let is_in_known_layout = problem.items_of_known_layouts();
        let unknown = || problem.items.iter().enumerate().filter(|&(index, _)| !is_in_known_layout[index]);
        let one_of_each = unknown().filter(|(_, item)| item.min_count > 0).map(|(index, _)| (index, 1.0));
        let mut orders = vec![one_of_each.collect::<Vec<_>>()];
        orders.resize(1 + problem.planning.groups.len(), Vec::new());
        for (index, item) in problem.items.iter().enumerate().filter(|(_, item)| item.min_count > 0) {
            if let Some(group) = item.group.filter(|_| problem.has_split_cost()) {
                orders[1 + group].push((index, item.min_count as f64));
            }
        }
        let roomiest: Vec<(&Measure, f64)> =
            measures.all().map(|measure| (measure, largest_capacity(problem, measure))).collect();
        let new_layouts = least_containers(problem, &roomiest, &orders[0]);
        let splits: f64 =
            orders[1..].iter().map(|order| (least_containers(problem, &roomiest, order) - 1.0).max(0.0)).sum();
        let shortfall = exact_sum(unknown().map(|(_, item)| item.shortfall_cost(0)));
        Self {
            certain: layout_cost * new_layouts + problem.planning.split_cost * splits,
            choice: (new_layouts == 0.0).then_some(Choice { layout_cost, shortfall }),
        }
    }

    /// A bound on the whole cost, from a `bound` on the cost of the containers and the missing pieces.
    pub fn added_to(&self, bound: Bound) -> Bound {
        let cheaper = |choice: Choice| (bound.value + choice.layout_cost).min(bound.value.max(choice.shortfall));
        Bound { value: self.choice.map_or(bound.value, cheaper) + self.certain, ..bound }
    }
}

/// The greatest capacity of one container in stock.
fn largest_capacity(problem: &Problem, measure: &Measure) -> f64 {
    let in_stock = measure.capacities.iter().zip(&problem.containers).filter(|(_, container)| container.count > 0);
    in_stock.map(|(&capacity, _)| capacity).fold(0.0, f64::max)
}

/// A lower bound on the number of containers that hold an `order` of items with their counts. Each of the `measures`
/// comes with its [`largest_capacity`].
fn least_containers(problem: &Problem, measures: &[(&Measure, f64)], order: &[(usize, f64)]) -> f64 {
    if order.is_empty() {
        return 0.0;
    }
    let materials: HashSet<_> = order.iter().filter_map(|&(item, _)| problem.items[item].material.as_ref()).collect();
    let by_measure = measures.iter().filter(|(_, capacity)| *capacity > 0.0).map(|(measure, capacity)| {
        lowered(order.iter().map(|&(item, count)| count * measure.sizes[item]).sum::<f64>() / capacity).ceil()
    });
    by_measure.fold(materials.len().max(1) as f64, f64::max)
}
