//! Pieces that may overlap, and the moves that change which they are.

use rand::{RngExt, seq::IndexedRandom};

use super::{
    build::Loader,
    energy::{Patience, Springs},
    moves::{pick_strained, rearrange, small_number, strain, vacancy},
    piece::Piece,
    space::Space,
    stock::Stock,
};
use crate::{
    model::Point,
    search::{Meter, Random},
};

const LEAST_GAIN: f64 = 2e-3;
const MOST_ITERATIONS: usize = 2_000;
/// A move that needs more new pieces than this to make up its loss is dropped.
pub const MOST_REPLACEMENTS: usize = 12;
/// A few new rings pass over each possible guest this often, which tries other ways to load a bore.
const PASSED_OVER: f64 = 0.3;

/// Pieces with the stock that they leave.
#[derive(Clone)]
pub struct Attempt<'a> {
    pub pieces: Vec<Piece>,
    pub stock: Stock<'a>,
}

impl Attempt<'_> {
    pub fn worth(&self) -> f64 {
        let problem = self.stock.problem;
        self.pieces.iter().map(|piece| piece.worth(problem, &problem.containers[0])).sum()
    }
}

/// The present attempt in one space. A move changes a copy, which [`Self::judge`] then keeps or drops.
pub struct Tangle<'a> {
    pub attempt: Attempt<'a>,
    /// The sum of its squared overlaps; infinite until it has been judged.
    pub energy: f64,
    space: Space,
    /// The items that may be added to the space, and all items, largest first.
    items: Vec<usize>,
    by_size: Vec<usize>,
    springs: Springs,
}

impl<'a> Tangle<'a> {
    /// Discs below the radius `smallest` are added only as cargo.
    pub fn new(space: Space, attempt: Attempt<'a>, smallest: f64) -> Self {
        let problem = attempt.stock.problem;
        let by_size = problem.by_size();
        let is_welcome = |&item: &usize| {
            problem.items[item].max_count > 0 && problem.reach(item) >= smallest && space.accepts(problem, item)
        };
        let items = by_size.iter().copied().filter(is_welcome).collect();
        Self { attempt, energy: f64::INFINITY, space, items, by_size, springs: Springs::default() }
    }

    /// Whether nothing overlaps.
    pub fn is_loose(&self) -> bool {
        self.energy <= self.space.slack.powi(2)
    }

    /// Whether there is more than one item to choose from.
    pub fn has_choice(&self) -> bool {
        self.by_size.len() > 1
    }

    /// A copy to make a move on. None once the budget has ended.
    pub fn draft(&self, meter: &mut Meter) -> Option<Attempt<'a>> {
        const STEPS_PER_MOVE: usize = 500;
        meter.spend(STEPS_PER_MOVE + 4 * self.by_size.len()).then(|| self.attempt.clone())
    }

    /// Relaxes `attempt`, and keeps it if its energy ends below `must_beat` and its worth at `goal` or more.
    /// Relaxing can change the worth, by carrying a piece out of its zone.
    pub fn judge(&mut self, mut attempt: Attempt<'a>, must_beat: f64, goal: f64, meter: &mut Meter) {
        let patience = Patience {
            good_enough: self.space.slack.powi(2),
            must_beat,
            least_gain: LEAST_GAIN,
            most_iterations: MOST_ITERATIONS,
        };
        let energy =
            self.springs.relax(attempt.stock.problem, &mut self.space, &mut attempt.pieces, None, patience, meter);
        if energy < must_beat && attempt.worth() >= goal {
            (self.attempt, self.energy) = (attempt, energy);
        }
    }

    pub fn rearrange(&self, attempt: &mut Attempt<'a>, random: &mut Random, meter: &mut Meter) {
        rearrange(&self.space, &mut attempt.pieces, random, meter);
    }

    /// Takes out a few pieces, and may put one of another size in the first one's place. Returns a place left empty.
    pub fn exchange(&self, attempt: &mut Attempt<'a>, random: &mut Random, meter: &mut Meter) -> Option<Point> {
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
            let other =
                nearest.filter(|_| take_neighbours).unwrap_or_else(|| random.random_range(0..attempt.pieces.len()));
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

    /// Adds up to `most` pieces, to meet the least counts and then `goal`. Says whether that was enough.
    pub fn replenish(
        &self,
        attempt: &mut Attempt<'a>,
        goal: f64,
        mut vacated: Option<Point>,
        most: usize,
        random: &mut Random,
        meter: &mut Meter,
    ) -> bool {
        let problem = attempt.stock.problem;
        for _ in 0..=most {
            let deficit = goal - attempt.worth();
            let item = match self.by_size.iter().copied().find(|&item| attempt.stock.lacks(item)) {
                Some(item) => Some(item).filter(|&item| attempt.stock.has_room_for(item) && self.items.contains(&item)),
                None if deficit <= 0.0 => return true,
                None => {
                    let available = self
                        .items
                        .iter()
                        .copied()
                        .filter(|&item| problem.items[item].value > 0.0 && attempt.stock.has_room_for(item));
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

    fn insert(
        &self,
        attempt: &mut Attempt<'a>,
        item: usize,
        place: Option<Point>,
        random: &mut Random,
        meter: &mut Meter,
    ) {
        let problem = attempt.stock.problem;
        let centre = place.unwrap_or_else(|| vacancy(&self.space, &attempt.pieces, problem.reach(item), random, meter));
        let mut order = Vec::new();
        if problem.items[item].bore > 0.0 {
            let passed_over = if random.random_bool(PASSED_OVER / 2.0) { PASSED_OVER } else { 0.0 };
            order.extend(self.by_size.iter().filter(|_| !random.random_bool(passed_over)));
        }
        let required_only = attempt.stock.missing() > usize::from(attempt.stock.lacks(item));
        let piece = Loader::new(&mut attempt.stock, &order, required_only).piece(item, centre, &self.space, meter);
        attempt.pieces.push(piece);
    }

    /// Takes out pieces that `goal` does not need, the most strained for their worth first, but never the newest.
    pub fn trim(attempt: &mut Attempt<'a>, goal: f64, random: &mut Random, meter: &mut Meter) {
        let (problem, mut surplus) = (attempt.stock.problem, attempt.worth() - goal);
        let pieces = &attempt.pieces;
        let worths = pieces
            .iter()
            .map(|piece| piece.worth(problem, &problem.containers[0]))
            .take(pieces.len().saturating_sub(1));
        let spare = worths
            .enumerate()
            .filter(|&(index, worth)| worth <= surplus && attempt.stock.has_spare(pieces[index].item));
        let relief = |index: usize, worth: f64| strain(pieces, index) * pieces[index].disc.radius.powi(2) / worth;
        let mut spare: Vec<_> =
            spare.map(|(index, worth)| (relief(index, worth) * random.random::<f64>(), index, worth)).collect();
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
