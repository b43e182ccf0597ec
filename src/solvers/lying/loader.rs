//! Takes items from stock, loads their bores, and lays each in the lowest place where it rests.

use rustc_hash::FxHashMap;

use super::{
    bays::Bays,
    parameters::construction::{MANY_ITEMS, RETRY_SHARE},
    pile::{Hold, Pile},
    pipe::{Pipe, Slot},
    places::Places,
};
use crate::{
    engine::Meter,
    model::Point,
    solvers::placing::{Disc, Inventory, Space, Wanted},
};

/// Pipes nest to any depth, so the call stack grows on demand: by `STACK_GROWTH` bytes whenever fewer than
/// `STACK_RESERVE` are left.
const STACK_RESERVE: usize = 64 << 10;
const STACK_GROWTH: usize = 1 << 20;
const STEPS_PER_PIPE: usize = 40;
const STEPS_PER_BORE: usize = 500;
const STEPS_PER_ITEM: usize = 8;

/// Rings with loaded bores, keyed by item, nesting depth and the bits of the reserved length.
pub type BoreCache = FxHashMap<(usize, usize, u64), Pipe>;

/// What has changed since a pile was last filled. An item that was wanted then can have new places only near the
/// changes.
#[derive(Clone, Copy)]
pub struct Changes<'a> {
    /// The places that pipes have left or taken.
    pub discs: &'a [Disc],
    /// The inventory after the last filling.
    pub stock: &'a Inventory<'a>,
}

/// The pipes whose bores have been filled before.
#[derive(Clone, Copy)]
pub struct Filled<'a> {
    /// The number of such pipes, which come first in the loading order.
    pub pipes: usize,
    /// The inventory after that filling. No item that it wanted fits in their bores.
    pub stock: &'a Inventory<'a>,
}

/// Hands out pipes in a given order of items.
pub struct Loader<'a, 'b> {
    pub inventory: &'b mut Inventory<'a>,
    bays: &'b Bays<'a>,
    order: &'b [usize],
    wanted: Wanted,
    /// The most valuable cargo known for each ring. It is reused while stock lasts.
    best: &'b mut BoreCache,
    /// The cargo that this loader last found for each ring. While stock lasts, loading the bore again would repeat it.
    latest: BoreCache,
}

impl<'a, 'b> Loader<'a, 'b> {
    pub fn new(
        inventory: &'b mut Inventory<'a>,
        bays: &'b Bays<'a>,
        best: &'b mut BoreCache,
        order: &'b [usize],
        wanted: Wanted,
    ) -> Self {
        Self { inventory, bays, order, wanted, best, latest: BoreCache::default() }
    }

    pub fn wants(&self, item: usize) -> bool {
        self.inventory.wants(item, self.wanted)
    }

    /// Takes a piece of `item` from stock for `centre` and `slot` in `space`, and loads as much into its bore as fits.
    pub fn pipe(&mut self, item: usize, centre: Point, slot: Slot, space: &Space, meter: &mut Meter) -> Pipe {
        let problem = self.inventory.problem;
        let key = (item, space.depth, slot.reserved.to_bits());
        self.inventory.take_item(item);
        let empty = Pipe::new(problem, item, centre, slot, Vec::new());
        if problem.items[item].bore == 0.0 {
            return empty;
        }
        for ring in [self.best.get(&key).cloned(), self.latest.get(&key).cloned()].into_iter().flatten() {
            if self.take_cargo(&ring, meter) {
                return ring.moved_to(centre, slot.start);
            }
        }
        let pipe = self.topped_up(&empty, space, None, meter).unwrap_or(empty);
        self.latest.insert(key, pipe.clone());
        pipe
    }

    /// Adds what still fits to the bores of `pipes`, which lie in `space`. The bores that were `filled` before are tried
    /// again only for items that have since become wanted.
    pub fn top_up(&mut self, space: &Space, pipes: &mut [Pipe], filled: Option<Filled>, meter: &mut Meter) {
        let problem = self.inventory.problem;
        let has_new_items = |filled: Filled| self.order.iter().any(|&item| self.is_new(item, Some(filled.stock)));
        let first = filled.filter(|&filled| !has_new_items(filled)).map_or(0, |filled| filled.pipes);
        // Neighbours often share one cargo, and what did not fit in one will not fit in the next.
        let mut full: Option<Pipe> = None;
        for (place, pipe) in
            pipes.iter_mut().enumerate().skip(first).filter(|(_, pipe)| problem.items[pipe.item].bore > 0.0)
        {
            if meter.is_running() && !full.as_ref().is_some_and(|full| full.is_copy_of(pipe)) {
                let stock = filled.filter(|filled| place < filled.pipes).map(|filled| filled.stock);
                match self.topped_up(pipe, space, stock, meter) {
                    Some(fuller) => *pipe = fuller,
                    None => full = Some(pipe.clone()),
                }
            }
        }
    }

    /// Lays on `pile` every wanted item that still fits, and adds the new pipes to `pipes`. Equally low places are
    /// filled from `side`.
    pub fn fill(
        &mut self,
        pile: &mut Pile,
        pipes: &mut Vec<Pipe>,
        side: f64,
        changes: Option<Changes>,
        meter: &mut Meter,
    ) {
        let problem = self.inventory.problem;
        let space = &pile.hold.space;
        let old = pile.slots().len();
        // For each pipe, the least radius for which it is not worth looking for a place beside that pipe.
        let mut closed_from: Vec<f64> = Vec::new();
        meter.spend(STEPS_PER_ITEM * self.order.len());
        for &item in self.order {
            if !(self.wants(item) && space.accepts(problem, item) && meter.is_running()) {
                continue;
            }
            let radius = problem.reach(item);
            let slots = self.bays.slots(item, pile);
            let mut places = Places::new(pile, slots, side, meter);
            let changed = changes.filter(|changes| changes.stock.wants(item, self.wanted)).map(|changes| changes.discs);
            closed_from.resize(pile.slots().len(), f64::INFINITY);
            meter.spend(closed_from.len() * (2 + changed.map_or(0, <[Disc]>::len)));
            for (index, closed_from) in closed_from.iter_mut().enumerate() {
                let own = pile.discs()[index];
                let is_near = |disc: &Disc| disc.clearance(own.centre) < own.radius + 2.0 * radius + space.slack;
                if radius < *closed_from
                    && (index >= old || changed.is_none_or(|discs| discs.iter().any(is_near)))
                    && meter.is_running()
                    && !places.add_beside(pile, index, meter)
                    && self.order.len() >= MANY_ITEMS
                {
                    *closed_from = RETRY_SHARE * radius;
                }
            }
            while self.wants(item)
                && let Some((centre, slot)) = places.take(pile, meter)
            {
                pipes.push(self.pipe(item, centre, slot, space, meter));
            }
        }
        meter.spend(std::mem::take(&mut pile.steps));
    }

    /// Whether `item` is wanted now, and was not wanted with the earlier `stock`, if one is given.
    fn is_new(&self, item: usize, stock: Option<&Inventory>) -> bool {
        self.wants(item) && stock.is_none_or(|stock| !stock.wants(item, self.wanted))
    }

    /// Takes the cargo of `ring` from stock. Takes nothing and returns false if any of that cargo is not wanted.
    fn take_cargo(&mut self, ring: &Pipe, meter: &mut Meter) -> bool {
        let mut is_wanted = true;
        let mut count = 0;
        for guest in ring.cargo() {
            guest.for_each(|placement| {
                is_wanted &= self.wants(placement.item);
                self.inventory.take_item(placement.item);
                count += 1;
            });
        }
        if !is_wanted {
            ring.cargo().iter().for_each(|guest| guest.give_back(self.inventory));
        }
        meter.spend(STEPS_PER_PIPE * (count + 1));
        is_wanted
    }

    /// `pipe` with more in its bore, or None if no more fits. If an earlier `stock` is given, the bore was full for the
    /// items wanted then.
    fn topped_up(&mut self, pipe: &Pipe, space: &Space, stock: Option<&Inventory>, meter: &mut Meter) -> Option<Pipe> {
        let problem = self.inventory.problem;
        let bore = space.bore(problem, pipe.item, Point::default());
        meter.spend(STEPS_PER_PIPE + STEPS_PER_ITEM * self.order.len());
        self.order.iter().find(|&&item| self.is_new(item, stock) && bore.accepts(problem, item))?;
        meter.spend(STEPS_PER_BORE);
        let hold = Hold::new(problem, bore, Slot { start: 0.0, ..pipe.slot }, Vec::new());
        let mut cargo = pipe.cargo().to_vec();
        let mut pile = Pile::new(&hold);
        cargo.iter().for_each(|guest| pile.add(guest.centre, guest.slot));
        stacker::maybe_grow(STACK_RESERVE, STACK_GROWTH, || {
            let filled = stock.map(|stock| Filled { pipes: pipe.cargo().len(), stock });
            self.top_up(&hold.space, &mut cargo, filled, meter);
            self.fill(&mut pile, &mut cargo, 0.0, stock.map(|stock| Changes { discs: &[], stock }), meter);
        });
        let fuller = Some(Pipe::new(problem, pipe.item, pipe.centre, pipe.slot, cargo))
            .filter(|fuller| fuller.pieces > pipe.pieces)?;
        let best =
            self.best.entry((pipe.item, space.depth, pipe.slot.reserved.to_bits())).or_insert_with(|| fuller.clone());
        if (fuller.value, fuller.volume) > (best.value, best.volume) {
            *best = fuller.clone();
        }
        Some(fuller)
    }
}
