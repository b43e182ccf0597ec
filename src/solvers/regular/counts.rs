//! How many of each item a regular layout gets, within the counts, the weight limit and the fill limit.

use crate::model::{
    Container, Problem,
    precision::{FREE_PROOF_TOLERANCES, TOLERANCE, exact_sum},
    rules::{fill::fillable_area, weight::spare_weight},
};

/// The counts of the items that are added to the container's fixed items. No bore is used.
#[derive(Clone, Debug)]
pub struct Counts<'a> {
    problem: &'a Problem,
    pub of_item: Vec<usize>,
    /// For each item, how many more pieces its most count allows.
    left: Vec<usize>,
    spare_weight: f64,
    spare_area: f64,
}

impl<'a> Counts<'a> {
    /// The counts of the required items. None if they exceed the limit on weight or fill. An open container has no
    /// limit on fill here, because it is enlarged to meet that limit.
    pub fn required(problem: &'a Problem, container: &Container) -> Option<Self> {
        let fixed = problem.count_items(&container.fixed);
        let mut counts = Self {
            problem,
            of_item: vec![0; fixed.len()],
            left: problem.items.iter().zip(&fixed).map(|(item, &fixed)| item.max_count.saturating_sub(fixed)).collect(),
            spare_weight: spare_weight(problem, container),
            spare_area: fillable_area(problem, container)
                - exact_sum(container.fixed.iter().map(|fixed| problem.items[fixed.item].outer_area())),
        };
        for (index, (item, &fixed)) in problem.items.iter().zip(&fixed).enumerate() {
            counts.add(index, item.min_count.saturating_sub(fixed));
        }
        (counts.spare_weight >= 0.0 && counts.spare_area >= 0.0).then_some(counts)
    }

    /// These counts with no limit on weight or fill.
    pub fn unlimited(&self) -> Self {
        Self { spare_weight: f64::INFINITY, spare_area: f64::INFINITY, ..self.clone() }
    }

    /// These counts with the limits on weight and fill widened by the tolerance that a proof for `container` must
    /// allow.
    pub fn lenient(&self, container: &Container) -> Self {
        let allowance = FREE_PROOF_TOLERANCES * TOLERANCE;
        let spare_area = self.spare_area + allowance * container.max_fill * container.shape.area();
        Self { spare_weight: self.spare_weight + allowance * container.max_weight, spare_area, ..self.clone() }
    }

    pub fn has_limits(&self) -> bool {
        self.spare_weight.is_finite() || self.spare_area.is_finite()
    }

    /// How many more of `item` are allowed.
    pub fn room_for(&self, item: usize) -> usize {
        let own = &self.problem.items[item];
        let by_weight = if own.weight > 0.0 { self.spare_weight / own.weight } else { f64::INFINITY };
        self.left[item].min(by_weight.min(self.spare_area / own.outer_area()) as usize)
    }

    pub fn add(&mut self, item: usize, count: usize) {
        self.of_item[item] += count;
        self.left[item] = self.left[item].saturating_sub(count);
        self.spare_weight -= count as f64 * self.problem.items[item].weight;
        self.spare_area -= count as f64 * self.problem.items[item].outer_area();
    }

    /// The value of `item`, divided by the share that one piece takes of the spare weight or of the spare area,
    /// whichever is greater.
    pub fn yield_of(&self, item: usize) -> f64 {
        let own = &self.problem.items[item];
        own.value / (own.weight / self.spare_weight).max(own.outer_area() / self.spare_area)
    }

    /// The items that are worth adding.
    pub fn optional(&self) -> Vec<usize> {
        let is_wanted = |&item: &usize| {
            self.problem.objective.maximizes() && self.problem.items[item].value > 0.0 && self.left[item] > 0
        };
        (0..self.left.len()).filter(is_wanted).collect()
    }

    /// The value of the counted items, leaving zones aside.
    pub fn value(&self) -> f64 {
        exact_sum(self.of_item.iter().zip(&self.problem.items).map(|(&count, item)| count as f64 * item.value))
    }
}
