//! The ways to pay for an order under the least cost: with containers, or with the cost of missing pieces.

use super::Measure;
use crate::model::{
    Item, Problem, UNLIMITED,
    precision::{exact_sum, lowered},
};

/// Something that a plan can pay for to meet part of the order: a container, or a missing piece.
#[derive(Clone, Copy, Debug)]
pub struct Purchase {
    pub cost: f64,
    /// How many can be had; infinite without a limit.
    pub most: f64,
}

impl Purchase {
    /// Lists what a plan can pay for: first the containers, at their indices in the problem, and then a missing piece
    /// of each item whose pieces a plan may either place or miss.
    pub fn all(problem: &Problem) -> Vec<Self> {
        let containers = problem.containers.iter().map(|container| Self {
            cost: container.cost,
            most: if container.count == UNLIMITED { f64::INFINITY } else { container.count as f64 },
        });
        let missing = problem.items.iter().filter(|item| optional(item) > 0.0);
        containers.chain(missing.map(|item| Self { cost: item.cost_of_missing(), most: optional(item) })).collect()
    }
}

/// How many ordered pieces of `item` a plan may either place or miss.
fn optional(item: &Item) -> f64 {
    item.most_needed().saturating_sub(item.min_count) as f64
}

/// The cost of the ordered pieces that no plan can place.
pub fn certain_shortfall(problem: &Problem) -> f64 {
    exact_sum(problem.items.iter().map(|item| item.shortfall_cost(item.most_needed())))
}

impl Measure {
    /// For each of [`Purchase::all`], the share of the whole order's size that one such purchase meets, up to 1. The
    /// purchases of every plan have shares that sum to 1 or more. None if that size is not positive.
    pub(super) fn shares_of_order(&self, problem: &Problem) -> Option<Vec<f64>> {
        let missing = problem.items.iter().zip(&self.sizes).filter(|(item, _)| optional(item) > 0.0);
        let whole = self.demand + lowered(missing.clone().map(|(item, size)| optional(item) * size).sum());
        let sizes = self.capacities.iter().chain(missing.map(|(_, size)| size));
        (whole > 0.0).then(|| sizes.map(|size| (size / whole).min(1.0)).collect())
    }
}
