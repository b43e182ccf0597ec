//! Takes items from stock, loads their bores, and drops them greedily into a space.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::tangent::{Pull, TangentSpots};
use crate::{
    engine::Meter,
    model::Point,
    solvers::{
        free::{parameters::construction, piece::Piece},
        placing::{Inventory, Space, Wanted},
    },
};

/// Rings nest to any depth, so the call stack grows on demand, when fewer than this many bytes are left.
const STACK_RESERVE: usize = 64 << 10;
/// The bytes by which the call stack then grows.
const STACK_GROWTH: usize = 1 << 20;
const STEPS_PER_SPACE: usize = 400;
const STEPS_PER_DISC: usize = 60;

/// Hands out pieces in a given order of items.
pub struct Loader<'a, 'b> {
    pub inventory: &'b mut Inventory<'a>,
    pub order: &'b [usize],
    wanted: Wanted,
    /// The latest piece of each ring and depth. While stock lasts, loading the ring again would give the same cargo.
    loaded: FxHashMap<(usize, usize), Piece>,
}

impl<'a, 'b> Loader<'a, 'b> {
    pub fn new(inventory: &'b mut Inventory<'a>, order: &'b [usize], wanted: Wanted) -> Self {
        Self { inventory, order, wanted, loaded: FxHashMap::default() }
    }

    /// Makes further rings of `model`'s item in `space` copy its cargo, while the stock lasts.
    pub fn suggest(&mut self, model: &Piece, space: &Space) {
        self.loaded.insert((model.item, space.depth), model.clone());
    }

    pub fn wants(&self, item: usize) -> bool {
        self.inventory.wants(item, self.wanted)
    }

    /// Takes one of `item` from stock for `centre` in `space`, with its bore filled greedily.
    pub fn piece(&mut self, item: usize, centre: Point, space: &Space, meter: &mut Meter) -> Piece {
        let problem = self.inventory.problem;
        if problem.items[item].bore == 0.0 {
            self.inventory.take_item(item);
            return Piece::new(problem, item, centre, Vec::new());
        }
        if let Some(twin) = self.loaded.get(&(item, space.depth)).cloned() {
            let mut is_wanted = true;
            let mut count = 0;
            twin.for_each(|placement| {
                is_wanted &= count == 0 || self.wants(placement.item);
                self.inventory.take_item(placement.item);
                count += 1;
            });
            meter.spend(10 * count);
            if is_wanted {
                return twin.moved_to(centre);
            }
            self.inventory.give_back(&twin);
        }
        self.inventory.take_item(item);
        let piece = self.topped_up(&Piece::new(problem, item, centre, Vec::new()), space, meter);
        self.loaded.insert((item, space.depth), piece.clone());
        piece
    }

    /// Adds what still fits to the bores of `pieces`, and then between them.
    pub fn fill(&mut self, space: &Space, pieces: &mut Vec<Piece>, pull: Pull, meter: &mut Meter) {
        let problem = self.inventory.problem;
        // Neighbours often share one cargo, and what did not fit in one will not fit in the next.
        let mut full: Option<Piece> = None;
        for piece in pieces.iter_mut().filter(|piece| problem.items[piece.item].bore > 0.0) {
            let cargo = |piece: &Piece| piece.cargo.as_ref().map(Arc::as_ptr);
            if !meter.is_running()
                || full.as_ref().is_some_and(|full| full.item == piece.item && cargo(full) == cargo(piece))
            {
                continue;
            }
            let loaded = self.topped_up(piece, space, meter);
            if loaded.value == piece.value && loaded.cargo().len() == piece.cargo().len() {
                full = Some(piece.clone());
            }
            *piece = loaded;
        }

        let mut spots: Option<TangentSpots> = None;
        meter.spend(self.order.len());
        for (place, &item) in self.order.iter().enumerate() {
            if !(self.wants(item) && space.accepts(problem, item) && meter.is_running()) {
                continue;
            }
            let spots = spots.get_or_insert_with(|| {
                let mut spots = TangentSpots::new(problem, space, pull);
                meter.spend(STEPS_PER_SPACE);
                let present = space.pinned.iter().copied().chain(pieces.iter().map(|piece| piece.disc));
                present.take_while(|_| meter.spend(STEPS_PER_DISC)).for_each(|disc| spots.occupy(disc));
                spots
            });
            let radius = problem.reach(item);
            let is_near =
                |&later: &usize| (radius / construction::PROBING_RADIUS_RATIO..radius).contains(&problem.reach(later));
            let many_sizes_follow = self.order.get(place + construction::PROBING_SIZES).is_some_and(is_near);
            spots.begin(radius, if many_sizes_follow { &construction::PROBE_RADII[..] } else { &[] }, meter);
            while self.wants(item)
                && meter.is_running()
                && let Some(centre) = spots.take(meter)
            {
                pieces.push(self.piece(item, centre, space, meter));
            }
        }
    }

    /// `piece` with all that still fits added to its bore.
    fn topped_up(&mut self, piece: &Piece, space: &Space, meter: &mut Meter) -> Piece {
        let problem = self.inventory.problem;
        let mut cargo = piece.cargo().to_vec();
        let bore = space.bore(problem, piece.item, Point::default());
        meter.spend(STEPS_PER_DISC + 10 * cargo.len());
        stacker::maybe_grow(STACK_RESERVE, STACK_GROWTH, || self.fill(&bore, &mut cargo, Pull::DOWN, meter));
        Piece::new(problem, piece.item, piece.disc.centre, cargo)
    }
}
