//! The moves from one load to another. Each edits a few pipes; the rest then settle, and the holes are filled.

use rand::{RngExt, seq::IndexedRandom};
use rustc_hash::FxHashMap;

use super::{
    bays::Bays,
    construction::SIDES,
    load::Load,
    loader::{BoreCache, Changes, Filled, Loader},
    parameters::moves::{
        ADVANCE_SHARE, INSERT_SHARE, MOST_RIVALS, NUDGE_SHARE, NUDGES, RELOAD_SHARE, REMOVE_SHARE, REPLACE_SHARE,
        SKIPPED_SHARE, SLIDE_SHARE, SWAP_SHARE, VARIED_SHARE, WIDEST_REMOVAL,
    },
    pile::Pile,
    pipe::{Pipe, swap},
};
use crate::{
    engine::{Meter, Random},
    model::Point,
    solvers::placing::{Disc, Wanted},
};

const STEPS_PER_PIPE: usize = 60;
const STEPS_PER_MOVE: usize = 400;

#[derive(Clone, Copy, Debug)]
enum Move {
    /// One pipe shifts a little sideways.
    Nudge,
    /// All pipes to the left or to the right of one pipe shift a little sideways.
    Slide,
    /// The pipes around one pipe go back to stock.
    Remove,
    /// A pipe makes way for a pipe of a random wanted item.
    Replace,
    /// A new pipe pushes in between others.
    Insert,
    /// Two pipes of equal reserved length trade places.
    Swap,
    /// A pipe is laid before those above it, so that they may rest on it.
    Advance,
    /// A bore is loaded in another way.
    Reload,
}

/// Each kind of move with its probability.
const MOVES: [(Move, f64); 8] = [
    (Move::Nudge, NUDGE_SHARE),
    (Move::Slide, SLIDE_SHARE),
    (Move::Remove, REMOVE_SHARE),
    (Move::Replace, REPLACE_SHARE),
    (Move::Insert, INSERT_SHARE),
    (Move::Swap, SWAP_SHARE),
    (Move::Advance, ADVANCE_SHARE),
    (Move::Reload, RELOAD_SHARE),
];

/// What moves need besides the load.
pub struct Mover<'a> {
    pub bays: Bays<'a>,
    /// The items that could be wanted, in the order in which holes are filled.
    pub order: Vec<usize>,
    pub bore_cache: BoreCache,
    pub random: Random,
}

impl<'a> Mover<'a> {
    /// The result of one random move on `load`. No wanted item may have a free place in `load`, because only the places
    /// near the move are refilled.
    pub fn neighbour(&mut self, load: &Load<'a>, meter: &mut Meter) -> Load<'a> {
        let mut trial = load.clone();
        let mut changed = Vec::new();
        meter.spend(STEPS_PER_MOVE + STEPS_PER_PIPE * load.pipes.len() + load.problem().items.len());
        let mut roll = self.random.random::<f64>();
        let drawn = MOVES.into_iter().find(|(_, share)| {
            roll -= share;
            roll < 0.0
        });
        if let Some((kind, _)) = drawn.filter(|_| !trial.pipes.is_empty()) {
            self.make(kind, &mut trial, &mut changed, meter);
        }
        let mut pile = Pile::new(&load.hold);
        trial.lay_again(&mut pile, &mut changed, meter);
        // Many pipes fall back to where they were, so comparing the loads gives fewer changes to refill around.
        let changed = differences(load, &trial);
        if !changed.is_empty() || trial.inventory.placed != load.inventory.placed {
            self.refill(&mut trial, &mut pile, Some(Changes { discs: &changed, stock: &load.inventory }), meter);
        }
        trial
    }

    /// Fills the bores and the holes of `load`, whose pipes `pile` holds.
    pub fn refill(&mut self, load: &mut Load<'a>, pile: &mut Pile, changes: Option<Changes>, meter: &mut Meter) {
        let filled = changes.map(|changes| Filled { pipes: load.pipes.len(), stock: changes.stock });
        let side = SIDES.choose(&mut self.random).copied().unwrap_or_default();
        let varied = self.random.random_bool(VARIED_SHARE).then(|| self.varied_order());
        let mut discs = changes.map_or(Vec::new(), |changes| changes.discs.to_vec());
        let pipes = &mut load.pipes;
        for wanted_items in [Wanted::Required, Wanted::All] {
            for order in varied.iter().chain([&self.order]) {
                let mut loader =
                    Loader::new(&mut load.inventory, &self.bays, &mut self.bore_cache, order, wanted_items);
                if order.iter().any(|&item| loader.wants(item)) {
                    let before = pipes.len();
                    loader.top_up(&pile.hold.space, pipes, filled, meter);
                    loader.fill(pile, pipes, side, changes.map(|changes| Changes { discs: &discs, ..changes }), meter);
                    discs.extend(pipes[before..].iter().map(Pipe::disc));
                }
            }
        }
    }

    /// `order` without a random share of its items.
    fn varied_order(&mut self) -> Vec<usize> {
        self.order.iter().copied().filter(|_| !self.random.random_bool(SKIPPED_SHARE)).collect()
    }

    /// The index of a random pipe, more likely a large one. Large pipes decide the value, and small ones are refilled
    /// anyway.
    fn draw(&mut self, pipes: &[Pipe]) -> usize {
        let drawn = (0..self.random.random_range(1..=MOST_RIVALS)).map(|_| self.random.random_range(0..pipes.len()));
        drawn.max_by(|&first, &second| pipes[first].slot.radius.total_cmp(&pipes[second].slot.radius)).unwrap_or(0)
    }

    /// A random sideways shift for a pipe of this `radius`.
    fn nudge(&mut self, radius: f64) -> f64 {
        let [least, most] = NUDGES;
        radius * least * (most / least).powf(self.random.random()) * if self.random.random() { 1.0 } else { -1.0 }
    }

    /// Edits `load`, and adds the places that pipes have left or are to take to `changed`.
    fn make(&mut self, kind: Move, load: &mut Load<'a>, changed: &mut Vec<Disc>, meter: &mut Meter) {
        let index = self.draw(&load.pipes);
        let own = load.pipes[index].clone();
        changed.push(own.disc());
        match kind {
            Move::Nudge => {
                load.pipes[index].centre.x += self.nudge(own.slot.radius);
                changed.push(load.pipes[index].disc());
            }
            Move::Slide => {
                let shift = self.nudge(own.slot.radius) / 2.0;
                let side = if self.random.random() { 1.0 } else { -1.0 };
                for pipe in load.pipes.iter_mut().filter(|pipe| side * (pipe.centre.x - own.centre.x) >= 0.0) {
                    changed.push(Disc { radius: pipe.slot.radius + shift.abs(), ..pipe.disc() });
                    pipe.centre.x += shift;
                }
            }
            Move::Remove => {
                let reach = own.slot.radius * WIDEST_REMOVAL * self.random.random::<f64>();
                let is_near = |pipe: &mut Pipe| {
                    pipe.disc().clearance(own.centre) < reach && pipe.slot.body().shared(own.slot.body()) > 0.0
                };
                for pipe in load.pipes.extract_if(.., is_near) {
                    pipe.give_back(&mut load.inventory);
                    changed.push(pipe.disc());
                }
            }
            Move::Replace => {
                load.pipes.remove(index).give_back(&mut load.inventory);
                if let Some(mut pipe) = self.new_pipe(load, &own, meter) {
                    pipe.centre.y += pipe.slot.radius - own.slot.radius;
                    changed.push(pipe.disc());
                    load.pipes.insert(index, pipe);
                }
            }
            Move::Insert => {
                if let Some(mut pipe) = self.new_pipe(load, &own, meter) {
                    let heading = Point::heading(self.random.random_range(0.0..std::f64::consts::TAU));
                    pipe.centre =
                        own.centre + heading * (own.slot.radius + pipe.slot.radius * self.random.random::<f64>());
                    changed.push(pipe.disc());
                    load.pipes.insert(first_to_give_way(&load.pipes, &pipe), pipe);
                }
            }
            Move::Swap => {
                let other = self.draw(&load.pipes);
                let theirs = load.pipes[other].clone();
                if own.slot.reserved == theirs.slot.reserved {
                    swap(&mut load.pipes, index, other);
                    load.pipes[index].centre.y += theirs.slot.radius - own.slot.radius;
                    load.pipes[other].centre.y -= theirs.slot.radius - own.slot.radius;
                    changed.extend([theirs.disc(), load.pipes[index].disc(), load.pipes[other].disc()]);
                }
            }
            Move::Advance => {
                let mut pipe = load.pipes.remove(self.random.random_range(0..load.pipes.len()));
                changed.push(pipe.disc());
                pipe.centre.x += self.nudge(pipe.slot.radius);
                changed.push(pipe.disc());
                load.pipes.insert(first_to_give_way(&load.pipes, &pipe), pipe);
            }
            Move::Reload => {
                own.give_back(&mut load.inventory);
                let order = self.varied_order();
                let mut bore_cache = BoreCache::default();
                let mut loader = Loader::new(&mut load.inventory, &self.bays, &mut bore_cache, &order, Wanted::All);
                load.pipes[index] = loader.pipe(own.item, own.centre, own.slot, &load.hold.space, meter);
                let mut loader =
                    Loader::new(&mut load.inventory, &self.bays, &mut self.bore_cache, &self.order, Wanted::All);
                loader.top_up(&load.hold.space, &mut load.pipes[index..=index], None, meter);
            }
        }
    }

    /// A pipe of a random wanted item, at the centre of `own` and in a slot that overlaps its length. While the load
    /// lacks required items, only those are drawn.
    fn new_pipe(&mut self, load: &mut Load<'a>, own: &Pipe, meter: &mut Meter) -> Option<Pipe> {
        let wanted_items = if load.is_complete() { Wanted::All } else { Wanted::Required };
        let mut loader = Loader::new(&mut load.inventory, &self.bays, &mut self.bore_cache, &self.order, wanted_items);
        let wanted: Vec<usize> = self.order.iter().copied().filter(|&item| loader.wants(item)).collect();
        let item = *wanted.choose(&mut self.random)?;
        let mut pile = Pile::new(&load.hold);
        pile.add(own.centre, own.slot);
        let mut slots = self.bays.slots(item, &pile);
        slots.retain(|slot| slot.body().shared(own.slot.body()) > 0.0);
        let slot = *slots.choose(&mut self.random)?;
        Some(loader.pipe(item, own.centre, slot, &load.hold.space, meter))
    }
}

/// The discs of the pipes that are in only one of two loads.
fn differences(first: &Load, second: &Load) -> Vec<Disc> {
    let mut unmatched = FxHashMap::default();
    for pipe in first.pipes.iter().chain(&second.pipes) {
        let place =
            ([pipe.centre.x, pipe.centre.y, pipe.slot.start].map(|figure| (figure as f32).to_bits()), pipe.item);
        if unmatched.remove(&place).is_none() {
            unmatched.insert(place, pipe.disc());
        }
    }
    unmatched.into_values().collect()
}

/// The place in the loading order of the first of `pipes` that overlaps `new` and is smaller or higher.
fn first_to_give_way(pipes: &[Pipe], new: &Pipe) -> usize {
    let gives_way = |pipe: &Pipe| {
        pipe.disc().clearance(new.centre) < new.slot.radius
            && (pipe.slot.radius < new.slot.radius || pipe.centre.y > new.centre.y)
    };
    pipes.iter().position(gives_way).unwrap_or(pipes.len())
}
