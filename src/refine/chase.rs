//! Chases a better packing from the overlapping side: it holds pieces worth more than the best, and anneals their
//! overlap away. Any change of the pieces is allowed that keeps their worth and the least counts.

use rand::{RngExt, seq::IndexedRandom};

use super::{
    build::Loader,
    energy::{Patience, Springs},
    moves::{pick_strained, rearrange, small_number, strain, vacancy},
    piece::Piece,
    space::Space,
    stock::Stock,
    tune,
};
use crate::{
    model::Point,
    search::{Meter, Random},
};

/// A move may raise the energy by about this share.
const TEMPERATURE: f64 = 0.08;
/// How often a move changes which pieces there are, rather than where they are.
const EXCHANGE_SHARE: f64 = 0.4;
const LEAST_GAIN: f64 = 2e-3;
const MOST_ITERATIONS: usize = 2_000;
/// A move that needs more new pieces than this to make up its loss is dropped.
const MOST_REPLACEMENTS: usize = 12;

/// Pieces that may overlap, with the stock that they leave.
#[derive(Clone)]
pub struct Attempt<'a> {
    pub pieces: Vec<Piece>,
    pub stock: Stock<'a>,
}

pub struct Chase<'a> {
    pub attempt: Attempt<'a>,
    space: Space,
    /// The items that could lie in the space, largest first.
    items: Vec<usize>,
    by_size: Vec<usize>,
    /// What the pieces must be worth.
    goal: f64,
    energy: f64,
    lowest_energy: f64,
    /// Moves since the energy was last at its lowest.
    pub idle_moves: usize,
    springs: Springs,
}

impl<'a> Chase<'a> {
    pub fn new(space: Space, attempt: Attempt<'a>) -> Self {
        let problem = attempt.stock.problem;
        let by_size = problem.by_size();
        let items = by_size.iter().copied().filter(|&item| problem.items[item].max_count > 0 && space.accepts(problem, item)).collect();
        let (energy, springs) = (f64::INFINITY, Springs::default());
        Self { attempt, space, items, by_size, goal: f64::NEG_INFINITY, energy, lowest_energy: energy, idle_moves: 0, springs }
    }

    /// Leaves out the items whose discs are smaller than `radius`, except as cargo.
    pub fn down_to(mut self, radius: f64) -> Self {
        let problem = self.attempt.stock.problem;
        self.items.retain(|&item| problem.reach(item) >= radius);
        self
    }

    /// What the present pieces are worth.
    pub fn worth(&self) -> f64 {
        worth(&self.attempt)
    }

    pub fn goal(&self) -> f64 {
        self.goal
    }

    /// Sets what the pieces must be worth, and adds pieces until they are.
    pub fn aim_at(&mut self, goal: f64, random: &mut Random, meter: &mut Meter) {
        (self.goal, self.energy, self.lowest_energy, self.idle_moves) = (goal, f64::INFINITY, f64::INFINITY, 0);
        let mut attempt = self.attempt.clone();
        let most = MOST_REPLACEMENTS + 2 * attempt.pieces.len() + attempt.stock.missing();
        if self.replenish(&mut attempt, None, most, random, meter) {
            self.judge(attempt, f64::INFINITY, meter);
        }
    }

    /// Whether the pieces reach the goal without overlap.
    pub fn has_caught_up(&self) -> bool {
        self.energy <= self.space.slack.powi(2)
    }

    /// Anneals for about `steps` of work, or until it has caught up.
    pub fn run(&mut self, steps: u64, random: &mut Random, meter: &mut Meter) {
        let started = meter.spent();
        while !self.has_caught_up() && meter.spent() - started < steps && meter.spend(500 + 4 * self.by_size.len()) {
            self.idle_moves += 1;
            let mut attempt = self.attempt.clone();
            let has_choice = self.by_size.len() > 1 || self.energy.is_infinite();
            let vacated = if has_choice && random.random_bool(tune("exch", EXCHANGE_SHARE)) {
                self.exchange(&mut attempt, random, meter)
            } else {
                rearrange(&self.space, &mut attempt.pieces, random, meter);
                None
            };
            if self.replenish(&mut attempt, vacated, MOST_REPLACEMENTS, random, meter) {
                self.trim(&mut attempt, random, meter);
                let allowance = (1.0 - random.random::<f64>()).powf(-tune("ct", TEMPERATURE));
                self.judge(attempt, self.energy * allowance, meter);
            }
        }
    }

    /// Relaxes `attempt`, and keeps it if its energy ends below `must_beat`.
    fn judge(&mut self, mut attempt: Attempt<'a>, must_beat: f64, meter: &mut Meter) {
        const NEW_LOW: f64 = 0.99;
        let patience = Patience { good_enough: self.space.slack.powi(2), must_beat, least_gain: LEAST_GAIN, most_iterations: MOST_ITERATIONS };
        let energy = self.springs.relax(attempt.stock.problem, &mut self.space, &mut attempt.pieces, None, patience, meter);
        // Relaxing may have carried a piece out of its zone.
        if energy < must_beat && worth(&attempt) >= self.goal {
            (self.attempt, self.energy) = (attempt, energy);
            if energy < NEW_LOW * self.lowest_energy {
                (self.lowest_energy, self.idle_moves) = (energy, 0);
            }
        }
    }

    /// Takes out a few pieces, and may put one of another size in the first one's place. Returns a place left empty.
    fn exchange(&self, attempt: &mut Attempt<'a>, random: &mut Random, meter: &mut Meter) -> Option<Point> {
        if attempt.pieces.is_empty() {
            return None;
        }
        let first = pick_strained(&attempt.pieces, random);
 let first = attempt.pieces.swap_remove(first);
        attempt.stock.give_back(&first);
        let take_neighbours = random.random_bool(0.5);
        for _ in 1..small_number(random).min(attempt.pieces.len() + 1) {
            let distance = |other: &usize| attempt.pieces[*other].disc.clearance(first.disc.centre);
            let nearest = (0..attempt.pieces.len()).min_by(|one, other| distance(one).total_cmp(&distance(other)));
            let other = nearest.filter(|_| take_neighbours).unwrap_or_else(|| random.random_range(0..attempt.pieces.len()));
            attempt.stock.give_back(&attempt.pieces.swap_remove(other));
        }
        let is_ring = attempt.stock.problem.items[first.item].bore > 0.0;
        let is_choice = |&item: &usize| (item != first.item || is_ring) && attempt.stock.has_room_for(item);
        let place = self.items.iter().position(|&item| item == first.item).unwrap_or(0);
        let skipped = small_number(random) - 1;
        let successor = match random.random_range(0..5) {
            0 | 1 => self.items[..place].iter().rev().copied().filter(is_choice).nth(skipped),
            2 | 3 => self.items[place..].iter().copied().filter(is_choice).nth(skipped),
            _ => None,
        };
        let Some(item) = successor else { return Some(first.disc.centre) };
        self.insert(attempt, item, Some(first.disc.centre), random, meter);
        None
    }

    /// Adds up to `most` pieces, to meet the least counts and then the goal. Says whether that was enough.
    fn replenish(&self, attempt: &mut Attempt<'a>, mut vacated: Option<Point>, most: usize, random: &mut Random, meter: &mut Meter) -> bool {
        let problem = attempt.stock.problem;
        for _ in 0..=most {
            let deficit = self.goal - worth(attempt);
            let item = match self.by_size.iter().copied().find(|&item| attempt.stock.lacks(item)) {
                Some(item) => Some(item).filter(|&item| attempt.stock.has_room_for(item) && self.items.contains(&item)),
                None if deficit <= 0.0 => return true,
                None => {
                    let available = self.items.iter().copied().filter(|&item| problem.items[item].value > 0.0 && attempt.stock.has_room_for(item));
                    let available: Vec<usize> = available.collect();
                    // The area that an item takes for each unit of the deficit that it makes up.
                    let cost = |item: usize| problem.reach(item).powi(2) / problem.items[item].value.min(deficit);
                    let contestants = (0..=small_number(random)).filter_map(|_| available.choose(random).copied());
                    contestants.min_by(|&one, &other| cost(one).total_cmp(&cost(other)))
                }
            };
            let Some(item) = item.filter(|_| meter.is_running()) else { return false };
            self.insert(attempt, item, vacated.take(), random, meter);
        }
        false
    }

    fn insert(&self, attempt: &mut Attempt<'a>, item: usize, place: Option<Point>, random: &mut Random, meter: &mut Meter) {
        let problem = attempt.stock.problem;
        let centre = place.unwrap_or_else(|| vacancy(&self.space, &attempt.pieces, problem.reach(item), random, meter));
        let mut order = Vec::new();
        if problem.items[item].bore > 0.0 {
            // Passing over some guests now and then tries other ways to load the bore.
            let passed_over = if random.random_bool(0.5) { 0.0 } else { 0.3 };
            order.extend(self.by_size.iter().filter(|_| !random.random_bool(passed_over)));
        }
        let required_only = attempt.stock.missing() > usize::from(attempt.stock.lacks(item));
        let piece = Loader::new(&mut attempt.stock, &order, required_only).piece(item, centre, &self.space, meter);
        attempt.pieces.push(piece);
    }

    /// Takes out pieces that the goal does not need, the most strained for their worth first, but never the newest.
    fn trim(&self, attempt: &mut Attempt<'a>, random: &mut Random, meter: &mut Meter) {
        let (problem, mut surplus) = (attempt.stock.problem, worth(attempt) - self.goal);
        let pieces = &attempt.pieces;
        let worths = pieces.iter().map(|piece| piece.worth(problem, &problem.containers[0])).take(pieces.len().saturating_sub(1));
        let spare = worths.enumerate().filter(|&(index, worth)| worth <= surplus && attempt.stock.has_spare(pieces[index].item));
        let relief = |index: usize, worth: f64| strain(pieces, index) * pieces[index].disc.radius.powi(2) / worth;
        let mut spare: Vec<_> = spare.map(|(index, worth)| (relief(index, worth) * random.random::<f64>(), index, worth)).collect();
        meter.spend(2 * spare.len() * pieces.len());
        spare.sort_by(|first, second| second.0.total_cmp(&first.0));
        let mut dropped = Vec::new();
        for (_, index, worth) in spare {
            if worth > surplus {
                continue;
            }
            if attempt.stock.give_back(&pieces[index]) {
                surplus -= worth;
                dropped.push(index);
            } else {
                attempt.stock.take(&pieces[index]);
            }
        }
        dropped.sort_unstable();
        dropped.into_iter().rev().for_each(|index| drop(attempt.pieces.swap_remove(index)));
    }
}

fn worth(attempt: &Attempt) -> f64 {
    let problem = attempt.stock.problem;
    attempt.pieces.iter().map(|piece| piece.worth(problem, &problem.containers[0])).sum()
}
