//! The pieces that can be added to a space, each ring with the load that it is likely to get.

use rand::RngExt;

use super::{build::Loader, parameters::bores, piece::Piece};
use crate::{
    engine::{Meter, Random},
    model::Point,
    solvers::placing::{Inventory, Space, Wanted},
};

/// One item that can be added.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The most valuable piece of this item that is known, with its cargo.
    pub best: Piece,
    /// The value of the piece of this item that was loaded last.
    pub latest_value: f64,
}

/// The items that can be added to a space.
#[derive(Clone, Debug, Default)]
pub struct Supply {
    /// In order of radius, smallest first.
    pub entries: Vec<Entry>,
    /// All items, largest first, to load bores from.
    order: Vec<usize>,
}

impl Supply {
    /// The supply for `space` of the items of radius `smallest` or more. Smaller items go only into bores. `models` are
    /// pieces whose cargo is worth copying.
    pub fn new(space: &Space, inventory: &Inventory, smallest: f64, models: &[Piece], meter: &mut Meter) -> Self {
        let problem = inventory.problem;
        if problem.objective.is_open() {
            return Self::default();
        }
        let order = problem.by_size();
        let is_welcome = |&item: &usize| {
            let limits = &problem.items[item];
            limits.max_count > 0 && problem.reach(item) >= smallest && space.accepts(problem, item)
        };
        let mut entries: Vec<Entry> = Vec::new();
        for item in order.iter().copied().rev().filter(is_welcome) {
            let best = Piece::new(problem, item, Point::default(), Vec::new());
            entries.push(Entry { latest_value: best.value, best });
        }
        meter.spend(50 * order.len());
        let mut supply = Self { entries, order };
        models.iter().filter(|model| model.cargo.is_some()).for_each(|model| supply.learn(model));
        supply
    }

    /// The index of the smallest entry that is no smaller than `radius`.
    pub fn place_of(&self, radius: f64) -> usize {
        self.entries.partition_point(|entry| entry.best.disc.radius < radius)
    }

    fn learn(&mut self, piece: &Piece) {
        let from = self.place_of(piece.disc.radius);
        let twins = self.entries[from..].iter_mut().take_while(|entry| entry.best.disc.radius == piece.disc.radius);
        for entry in twins.filter(|entry| entry.best.item == piece.item) {
            entry.latest_value = piece.value;
            if piece.value > entry.best.value {
                entry.best = piece.clone();
            }
        }
    }

    /// Takes one of `item` from `inventory`, loaded as well as what is left allows.
    pub fn take(
        &mut self,
        item: usize,
        space: &Space,
        inventory: &mut Inventory,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Piece {
        let problem = inventory.problem;
        if problem.items[item].bore == 0.0 {
            inventory.take_item(item);
            return Piece::new(problem, item, Point::default(), Vec::new());
        }
        // A varied load skips some items, and so tries other ways to fill the bore.
        let is_varied = random.random_bool(bores::VARIED_LOAD_CHANCE);
        let order: Vec<usize> =
            self.order.iter().copied().filter(|_| !(is_varied && random.random_bool(bores::SKIP_CHANCE))).collect();
        let lacks_others = inventory.missing() > usize::from(inventory.lacks(item));
        let wanted = if lacks_others { Wanted::Required } else { Wanted::All };
        let mut loader = Loader::new(inventory, &order, wanted);
        let model =
            self.entries.iter().find(|entry| entry.best.item == item && entry.best.cargo.is_some() && !is_varied);
        model.into_iter().for_each(|entry| loader.suggest(&entry.best, space));
        let piece = loader.piece(item, Point::default(), space, meter);
        self.learn(&piece);
        piece
    }
}
