//! Finds the best items to put on top of one column.

use super::parameters::stacking::{LEAST_LOOKS, LOOKS_PER_ITEM, SMALLER_COUNTS};
use crate::{
    engine::Meter,
    model::{
        Problem,
        precision::{SEARCH_SHARE, TOLERANCE},
    },
};

/// The factor by which a search may exceed a limit on height or load, within the tolerance.
const LENIENCY: f64 = 1.0 + SEARCH_SHARE * TOLERANCE;
const STEPS_PER_LOOK: usize = 12;

/// Pairs of an item and its count, from the bottom up.
pub type Tiers = Vec<(usize, usize)>;

/// What a column can still take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Top {
    /// The outer radius and the bore of the topmost item. The next item's radius must lie between them.
    radius: f64,
    bore: f64,
    /// The height left under the roof.
    headroom: f64,
    /// The weight that may be added. Negative where even a weightless item may not.
    capacity: f64,
}

impl Top {
    /// The floor of the problem's one container.
    pub fn floor(problem: &Problem) -> Self {
        let headroom = problem.containers[0].whole_length() * LENIENCY;
        Self { radius: f64::INFINITY, bore: 0.0, headroom, capacity: f64::INFINITY }
    }

    /// This top with its capacity limited to `weight`.
    pub fn within(self, weight: f64) -> Self {
        Self { capacity: self.capacity.min(weight), ..self }
    }

    /// The number of pieces of `item` that could be stacked on this top.
    pub fn room_for(self, problem: &Problem, item: usize) -> usize {
        let own = &problem.items[item];
        let length = problem.length_in(&problem.containers[0], item);
        if own.radius > self.radius || own.radius <= self.bore || own.weight > self.capacity {
            return 0;
        }
        let by_weight = if own.weight > 0.0 {
            self.capacity.min(own.weight + own.max_load * LENIENCY) / own.weight
        } else {
            f64::INFINITY
        };
        let by_shape = if own.max_load == 0.0 || own.bore >= own.radius { 1.0 } else { f64::INFINITY };
        (self.headroom / length).min(by_weight).min(by_shape) as usize
    }

    /// The new top after stacking `count` pieces of `item`, which must be at least one.
    pub fn with(self, problem: &Problem, item: usize, count: usize) -> Self {
        let own = &problem.items[item];
        let count = count as f64;
        let bearable = if own.max_load == 0.0 { -1.0 } else { own.max_load * LENIENCY - (count - 1.0) * own.weight };
        Self {
            radius: own.radius,
            bore: own.bore,
            headroom: self.headroom - count * problem.length_in(&problem.containers[0], item),
            capacity: (self.capacity - count * own.weight).min(bearable),
        }
    }
}

/// Stacks for the most gain, by a depth-first search of limited effort.
pub struct Stacker<'a> {
    problem: &'a Problem,
    /// The items with a positive gain: the widest first, and among those the strongest, then the heaviest.
    pub order: Vec<usize>,
    /// For each item, the gain from stacking one piece.
    pub gains: Vec<f64>,
}

/// The state of one depth-first search.
struct Search<'a> {
    stacker: &'a Stacker<'a>,
    stock: &'a [usize],
    looks_left: usize,
    tiers: Tiers,
    best: (f64, Tiers),
}

impl<'a> Stacker<'a> {
    pub fn new(problem: &'a Problem, gains: Vec<f64>) -> Self {
        let mut order: Vec<usize> = (0..gains.len()).filter(|&item| gains[item] > 0.0).collect();
        // Floats that are not negative sort as their bits do.
        order.sort_by_key(|&item| {
            let item = &problem.items[item];
            std::cmp::Reverse(
                [item.radius, item.max_load + item.weight, item.weight].map(|figure| figure.abs().to_bits()),
            )
        });
        Self { problem, order, gains }
    }

    /// The tiers of most gain that were found for `top`. `stock` has the available count of each item.
    pub fn stack(&self, top: Top, stock: &[usize], meter: &mut Meter) -> Tiers {
        let looks = LEAST_LOOKS.max(LOOKS_PER_ITEM * self.order.len());
        let mut search = Search { stacker: self, stock, looks_left: looks, tiers: Vec::new(), best: (0.0, Vec::new()) };
        search.extend(top, 0, 0.0);
        meter.spend(STEPS_PER_LOOK * (looks - search.looks_left + 1));
        search.best.1
    }
}

impl Search<'_> {
    /// Tries to extend `tiers`, which have this `top` and `gain`, by the items from place `from` in the order on.
    fn extend(&mut self, top: Top, from: usize, gain: f64) {
        let Stacker { problem, order, gains } = self.stacker;
        if gain > self.best.0 {
            self.best = (gain, self.tiers.clone());
        }
        for (place, &item) in order.iter().enumerate().skip(from) {
            let Some(left) = self.looks_left.checked_sub(1) else { return };
            self.looks_left = left;
            for count in (1..=top.room_for(problem, item).min(self.stock[item])).rev().take(1 + SMALLER_COUNTS) {
                self.tiers.push((item, count));
                self.extend(top.with(problem, item, count), place + 1, gain + count as f64 * gains[item]);
                self.tiers.pop();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{engine::with_meter, model::Item};

    /// The best column under a roof at 10, of items given as their radius, height, weight and most load.
    fn best_column(items: &[(f64, f64, f64, f64)]) -> Tiers {
        let mut problem = Problem::of_discs(9.0, 9.0, 1.0);
        problem.containers[0].length = Some(10.0);
        let item = |&(radius, length, weight, max_load)| Item {
            radius,
            length: Some(length),
            weight,
            max_load,
            ..problem.items[0].clone()
        };
        problem.items = items.iter().map(item).collect();
        let stacker = Stacker::new(&problem, items.iter().map(|item| item.1).collect());
        with_meter(|meter| stacker.stack(Top::floor(&problem), &vec![9; items.len()], meter))
    }

    #[test]
    fn heights_are_mixed_to_reach_the_roof_with_the_wider_underneath() {
        assert_eq!(best_column(&[(1.0, 3.0, 1.0, 99.0), (2.0, 4.0, 1.0, 99.0)]), [(1, 1), (0, 2)]);
    }

    #[test]
    fn no_item_carries_more_than_it_may() {
        assert_eq!(best_column(&[(1.0, 1.0, 2.0, 5.0)]), [(0, 3)]);
        assert_eq!(best_column(&[(1.0, 1.0, 0.0, 0.0)]), [(0, 1)]);
    }
}
