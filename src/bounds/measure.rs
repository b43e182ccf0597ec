//! A measure: a size for each item and a capacity for each container, such that no packing's sizes exceed its
//! containers' capacities.

use crate::{
    engine::{Bound, Source},
    model::{
        Problem, UNLIMITED,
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

    /// The share of the demand that one container of each type can take, up to 1. None if the demand is not positive.
    pub fn shares_of_demand(&self) -> Option<Vec<f64>> {
        (self.demand > 0.0).then(|| self.capacities.iter().map(|capacity| (capacity / self.demand).min(1.0)).collect())
    }

    /// A lower bound on the cost of the required items: the demand is bought in fractions of containers, at the lowest
    /// cost per capacity first.
    pub fn least_cost(&self, problem: &Problem) -> Bound {
        let Some(shares) = self.shares_of_demand() else { return Bound { value: 0.0, source: Source::Quantities } };
        let containers = &problem.containers;
        let mut order: Vec<usize> = (0..shares.len()).filter(|&container| shares[container] > 0.0).collect();
        let rate = |container: usize| containers[container].cost / shares[container];
        order.sort_by(|&first, &second| rate(first).total_cmp(&rate(second)));
        // Slightly less than 1, so that no remainder from rounding is bought from dearer stock.
        let mut left = lowered(1.0);
        let value = order.into_iter().fold(0.0, |total, container| {
            let bought = left.min(shares[container] * containers[container].count as f64);
            left -= bought;
            total + bought * rate(container)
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
    let of_type = |each: f64, count: usize| match count {
        _ if each == 0.0 || count == 0 => 0.0,
        UNLIMITED => f64::INFINITY,
        _ => each * count as f64,
    };
    capacities.zip(&problem.containers).map(|(each, container)| of_type(each, container.count)).sum()
}
