//! What has been placed in a container, against what must and may be.

use super::piece::Piece;
use crate::model::{
    Problem,
    precision::{SEARCH_SHARE, TOLERANCE},
};

/// The counts and the weight in a problem's one container.
#[derive(Clone, Debug)]
pub struct Stock<'a> {
    pub problem: &'a Problem,
    pub placed: Vec<usize>,
    /// The counts to reach. A search may aim lower than the problem's, to get there in stages.
    pub least: Vec<usize>,
    spare_weight: f64,
}

impl<'a> Stock<'a> {
    /// With the fixed items placed.
    pub fn new(problem: &'a Problem) -> Self {
        let container = &problem.containers[0];
        Self {
            problem,
            placed: problem.count_items(&container.fixed),
            least: problem.items.iter().map(|item| item.min_count).collect(),
            spare_weight: container.max_weight * (1.0 + SEARCH_SHARE * TOLERANCE) - problem.weight_of(&container.fixed),
        }
    }

    pub fn lacks(&self, item: usize) -> bool {
        self.placed[item] < self.least[item]
    }

    pub fn has_spare(&self, item: usize) -> bool {
        self.placed[item] > self.least[item]
    }

    pub fn has_room_for(&self, item: usize) -> bool {
        let limits = &self.problem.items[item];
        self.placed[item] < limits.max_count && limits.weight <= self.spare_weight
    }

    /// The area of the required items that are not placed.
    pub fn shortfall(&self) -> f64 {
        let missing = |item: usize| self.least[item].saturating_sub(self.placed[item]) as f64;
        (0..self.placed.len()).map(|item| missing(item) * self.problem.reach(item).powi(2)).sum()
    }

    /// How many required items are not placed.
    pub fn missing(&self) -> usize {
        self.least.iter().zip(&self.placed).map(|(least, placed)| least.saturating_sub(*placed)).sum()
    }

    pub fn total(&self) -> usize {
        self.placed.iter().sum()
    }

    /// Takes over what `later` has placed, and keeps its own least counts.
    pub fn follow(&mut self, later: Self) {
        (self.placed, self.spare_weight) = (later.placed, later.spare_weight);
    }

    pub fn take_item(&mut self, item: usize) {
        self.placed[item] += 1;
        self.spare_weight -= self.problem.items[item].weight;
    }

    pub fn take(&mut self, piece: &Piece) {
        piece.for_each(|placement| self.take_item(placement.item));
    }

    /// Takes `piece` back, and says whether the least counts of its items still hold.
    pub fn give_back(&mut self, piece: &Piece) -> bool {
        let mut is_spare = true;
        piece.for_each(|placement| {
            self.placed[placement.item] -= 1;
            self.spare_weight += self.problem.items[placement.item].weight;
            is_spare &= !self.lacks(placement.item);
        });
        is_spare
    }
}
