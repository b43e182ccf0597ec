//! A size for each item, such that the sizes in a packing sum to no more than its containers' capacities.

use crate::{
    engine::{Bound, Source},
    model::{
        Problem, UNLIMITED,
        precision::{SHORT_ROUNDING, exact_sum, lowered},
    },
};

/// One such inequality.
#[derive(Clone, Debug)]
pub struct Measure {
    pub source: Source,
    /// For each item; none is negative.
    pub sizes: Vec<f64>,
    /// What the required items come to.
    pub demand: f64,
    /// For each type of container, with any open dimensions ample.
    pub capacities: Vec<f64>,
}

impl Measure {
    /// The capacity of all the stock.
    pub fn stock_capacity(&self, problem: &Problem) -> f64 {
        stock_capacity(problem, self.capacities.iter().copied())
    }

    /// The share of the demand that one container of each type can take, up to 1. None without a demand.
    pub fn shares_of_demand(&self) -> Option<Vec<f64>> {
        (self.demand > 0.0).then(|| self.capacities.iter().map(|capacity| (capacity / self.demand).min(1.0)).collect())
    }

    /// No plan for the required items costs less. It buys the demand from the stock that is cheapest for it.
    pub fn least_cost(&self, problem: &Problem) -> Bound {
        let Some(shares) = self.shares_of_demand() else { return Bound { value: 0.0, source: Source::Quantities } };
        let containers = &problem.containers;
        let mut order: Vec<usize> = (0..shares.len()).filter(|&container| shares[container] > 0.0).collect();
        let rate = |container: usize| containers[container].cost / shares[container];
        order.sort_by(|&first, &second| rate(first).total_cmp(&rate(second)));
        // Less than all, so that no crumb left by rounding is bought from dearer stock.
        let mut left = lowered(1.0);
        let value = order.into_iter().fold(0.0, |total, container| {
            let bought = left.min(shares[container] * containers[container].count as f64);
            left -= bought;
            total + bought * rate(container)
        });
        Bound { value, source: self.source }
    }

    /// No packing with up to the `most` of each item is worth more, at these `values`. It fills the capacity with the
    /// items of most value for their size.
    pub fn most_value(&self, problem: &Problem, values: &[f64], most: &[f64]) -> Bound {
        let items = &problem.items;
        let required = exact_sum(items.iter().zip(values).map(|(item, value)| item.min_count as f64 * value));
        let mut order: Vec<usize> = (0..items.len()).filter(|&item| values[item] > 0.0).collect();
        let bulk = |item: usize| self.sizes[item] / values[item];
        order.sort_by(|&first, &second| bulk(first).total_cmp(&bulk(second)));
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

/// What all the stock holds, if one container of each type holds these `capacities`.
pub fn stock_capacity(problem: &Problem, capacities: impl Iterator<Item = f64>) -> f64 {
    let of_type = |(each, count): (f64, usize)| match count {
        _ if each == 0.0 || count == 0 => 0.0,
        UNLIMITED => f64::INFINITY,
        _ => each * count as f64,
    };
    capacities.zip(problem.containers.iter().map(|container| container.count)).map(of_type).sum()
}
