//! A measure: a size for each item and a capacity for each container, such that no packing's sizes exceed its
//! containers' capacities.

use super::purchase::{Purchase, certain_shortfall};
use crate::{
    engine::{Bound, Source},
    model::{
        Container, Problem, UNLIMITED,
        precision::{SHORT_ROUNDING, exact_sum, lowered},
    },
};

/// One valid inequality: the sizes of the items in a packing sum to at most the capacities of its containers.
#[derive(Clone, Debug)]
pub struct Measure {
    pub source: Source,
    /// The size of one piece of each item. No size is negative.
    pub sizes: Vec<f64>,
    /// The total size of the required items.
    pub demand: f64,
    /// The capacity of one container of each type. Open dimensions are taken as ample.
    pub capacities: Vec<f64>,
}

impl Measure {
    /// The capacity of all the stock.
    pub fn stock_capacity(&self, problem: &Problem) -> f64 {
        stock_capacity(problem, self.capacities.iter().copied())
    }

    /// A lower bound on the cost of the containers and the missing pieces: the order is met by fractions of purchases,
    /// at the lowest cost per share first.
    pub fn least_cost(&self, problem: &Problem) -> Bound {
        let certain = certain_shortfall(problem);
        let Some(shares) = self.shares_of_order(problem) else {
            return Bound { value: certain, source: Source::Quantities };
        };
        let purchases = Purchase::all(problem);
        let mut order: Vec<usize> = (0..shares.len()).filter(|&purchase| shares[purchase] > 0.0).collect();
        let rate = |purchase: usize| purchases[purchase].cost / shares[purchase];
        order.sort_by(|&first, &second| rate(first).total_cmp(&rate(second)));
        // Slightly less than 1, so that no remainder from rounding is bought from dearer stock.
        let mut left = lowered(1.0);
        let value = order.into_iter().fold(certain, |total, purchase| {
            let bought = left.min(shares[purchase] * purchases[purchase].most);
            left -= bought;
            total + bought * rate(purchase)
        });
        Bound { value, source: self.source }
    }

    /// An upper bound on the value of a packing with at most `most` pieces of each item, each worth its entry in
    /// `values`. It solves the fractional knapsack problem.
    pub fn most_value(&self, problem: &Problem, values: &[f64], most: &[f64]) -> Bound {
        let items = &problem.items;
        let required = exact_sum(items.iter().zip(values).map(|(item, value)| item.min_count as f64 * value));
        let mut order: Vec<usize> = (0..items.len()).filter(|&item| values[item] > 0.0).collect();
        let size_per_value = |item: usize| self.sizes[item] / values[item];
        order.sort_by(|&first, &second| size_per_value(first).total_cmp(&size_per_value(second)));
        let mut room = (self.stock_capacity(problem) - self.demand).max(0.0);
        let mut source = Source::Quantities;
        let gains = order.into_iter().map(|item| {
            let optional = (most[item] - items[item].min_count as f64).max(0.0);
            let size = self.sizes[item];
            let taken = if size > 0.0 { optional.min(room / size) } else { optional };
            room = (room - taken * size).max(0.0);
            if taken < optional {
                source = self.source;
            } else if source == Source::Quantities && most[item] < items[item].max_count as f64 {
                source = Source::Centres;
            }
            taken * values[item]
        });
        Bound { value: (required + exact_sum(gains)) * (1.0 + SHORT_ROUNDING), source }
    }
}

/// The capacity of all the stock, given the `capacities` of one container of each type.
pub fn stock_capacity(problem: &Problem, capacities: impl Iterator<Item = f64>) -> f64 {
    capacities.zip(&problem.containers).map(|(each, container)| capacity_of(each, container)).sum()
}

/// The capacity of the stock of one type of `container`, given that of `each`.
pub fn capacity_of(each: f64, container: &Container) -> f64 {
    match container.count {
        count if each == 0.0 || count == 0 => 0.0,
        UNLIMITED => f64::INFINITY,
        count => each * count as f64,
    }
}
