//! Counts what has been placed in a container, against what must and may be placed.

use crate::model::{
    Problem,
    rules::{self, Headroom, weight},
};

/// Which items a construction takes from the stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// Only the items that are still below their least counts.
    Required,
    /// The optional items too.
    All,
}

/// The counts of the items in a problem's one container, and what they leave of each limit on a sum, such as weight.
#[derive(Clone, Debug)]
pub struct Inventory<'a> {
    pub problem: &'a Problem,
    pub placed: Vec<usize>,
    /// For each item, the count to reach. A search may aim below the problem's least count, to get there in stages.
    pub least: Vec<usize>,
    /// Whether any item can lie in a bore.
    pub has_rings: bool,
    headrooms: Vec<Headroom>,
}

impl<'a> Inventory<'a> {
    /// An inventory in which only the fixed items are placed.
    pub fn new(problem: &'a Problem) -> Self {
        let container = &problem.containers[0];
        Self {
            problem,
            placed: problem.count_items(&container.fixed),
            least: problem.items.iter().map(|item| item.min_count).collect(),
            has_rings: problem.max_depth > 0 && problem.items.iter().any(|item| item.bore > 0.0 && item.max_count > 0),
            headrooms: rules::headrooms(problem, container),
        }
    }

    pub fn lacks(&self, item: usize) -> bool {
        self.placed[item] < self.least[item]
    }

    pub fn has_spare(&self, item: usize) -> bool {
        self.placed[item] > self.least[item]
    }

    pub fn has_room_for(&self, item: usize) -> bool {
        let own = &self.problem.items[item];
        self.placed[item] < own.max_count && self.headrooms.iter().all(|limit| limit.demand_of(own) <= limit.spare)
    }

    /// Whether one more of `item` is allowed and `wanted`. An optional item is wanted only if it has a value.
    pub fn wants(&self, item: usize, wanted: Wanted) -> bool {
        (self.lacks(item) || (wanted == Wanted::All && self.problem.items[item].value > 0.0)) && self.has_room_for(item)
    }

    /// For each item, how many more pieces are required, or for [`Wanted::All`] allowed.
    pub fn stock(&self, wanted: Wanted) -> Vec<usize> {
        let most = |item: usize| match wanted {
            Wanted::Required => self.least[item],
            Wanted::All => self.problem.items[item].max_count,
        };
        (0..self.placed.len()).map(|item| most(item).saturating_sub(self.placed[item])).collect()
    }

    /// The weight that the container can still take. Infinite without a limit on weight.
    pub fn spare_weight(&self) -> f64 {
        self.headrooms.iter().find(|limit| limit.name == weight::NAME).map_or(f64::INFINITY, |limit| limit.spare)
    }

    /// Whether the count of `item` allows one more.
    pub fn is_in_stock(&self, item: usize) -> bool {
        self.placed[item] < self.problem.items[item].max_count
    }

    /// Whether the counts and the headrooms allow the items that `leaving` lists to make way for those of `entering`.
    pub fn allows<L: Iterator<Item = usize>, E: Iterator<Item = usize>>(
        &self,
        leaving: impl Fn() -> L,
        entering: impl Fn() -> E,
    ) -> bool {
        let items = &self.problem.items;
        let after = |item: usize| {
            (self.placed[item] + entering().filter(|&other| other == item).count())
                .saturating_sub(leaving().filter(|&other| other == item).count())
        };
        let stays_within = |limit: &Headroom| {
            let demand = |item: usize| limit.demand_of(&items[item]);
            entering().map(demand).sum::<f64>() - leaving().map(demand).sum::<f64>() <= limit.spare
        };
        self.headrooms.iter().all(stays_within)
            && entering().all(|item| after(item) <= items[item].max_count)
            && leaving().all(|item| after(item) >= self.least[item].min(self.placed[item]))
    }

    /// Whether every item is as close to its least count as it was in `earlier`.
    pub fn lacks_no_more_than(&self, earlier: &Self) -> bool {
        (0..self.placed.len()).all(|item| self.placed[item] >= self.least[item].min(earlier.placed[item]))
    }

    /// Lowers the least counts to what is placed, plus one of `wanted`.
    pub fn require_only(&mut self, wanted: Option<usize>) {
        for (item, least) in self.least.iter_mut().enumerate() {
            *least = (*least).min(self.placed[item] + usize::from(wanted == Some(item)));
        }
    }

    /// Goes back to the problem's least counts.
    pub fn require_all(&mut self) {
        self.least = self.problem.items.iter().map(|item| item.min_count).collect();
    }

    /// The area of the required items that are not placed.
    pub fn shortfall(&self) -> f64 {
        let missing = |item: usize| self.least[item].saturating_sub(self.placed[item]) as f64;
        (0..self.placed.len()).map(|item| missing(item) * self.problem.reach_measure(item)).sum()
    }

    /// How many required items are not placed.
    pub fn missing(&self) -> usize {
        self.least.iter().zip(&self.placed).map(|(least, placed)| least.saturating_sub(*placed)).sum()
    }

    pub fn total(&self) -> usize {
        self.placed.iter().sum()
    }

    /// Whether the headrooms, which each move updates, match the counts to within rounding. For debug assertions.
    pub fn is_consistent(&self) -> bool {
        const ROUNDING: f64 = 1e-6;
        let start = Self::new(self.problem);
        self.headrooms.iter().zip(&start.headrooms).all(|(limit, at_start)| {
            let mut rebuilt = at_start.spare;
            let mut scale = at_start.spare.abs();
            for (index, item) in self.problem.items.iter().enumerate() {
                rebuilt -= (self.placed[index] as f64 - start.placed[index] as f64) * limit.demand_of(item);
                scale += (self.placed[index] + 1) as f64 * limit.demand_of(item);
            }
            rebuilt == limit.spare || (rebuilt - limit.spare).abs() <= ROUNDING * scale
        })
    }

    /// Adopts the placed counts and the headrooms of `later`, and keeps its own least counts.
    pub fn follow(&mut self, later: Self) {
        self.placed = later.placed;
        self.headrooms = later.headrooms;
    }

    pub fn take_item(&mut self, item: usize) {
        self.placed[item] += 1;
        for limit in &mut self.headrooms {
            limit.spare -= limit.demand_of(&self.problem.items[item]);
        }
    }

    pub fn give_back_item(&mut self, item: usize) {
        self.placed[item] -= 1;
        for limit in &mut self.headrooms {
            limit.spare += limit.demand_of(&self.problem.items[item]);
        }
    }
}
