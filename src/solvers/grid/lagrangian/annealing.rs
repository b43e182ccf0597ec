//! Local search on a selection: force a candidate in, evict what conflicts with it, and refill the space left.

use rand::{RngExt, seq::IndexedRandom};

use super::selection::Selection;
use crate::{
    engine::{Meter, Random, metropolis::allowed_loss},
    solvers::grid::{
        graph::{Candidate, NodeBox},
        parameters::annealing::{
            DWARFED_SHARE, DWARFING, HOPELESS_EVICTIONS, MOVES_PER_LEVEL, NUDGE_SHARE, RETYPE_SHARE,
        },
    },
};

const STEPS_PER_MOVE: usize = 60;

/// What a round of annealing tries to raise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The area of the required items that are placed. No optional item is placed.
    LeastCounts,
    /// The value, without falling below a least count.
    Value,
}

/// The plan of one round.
pub struct Round {
    pub goal: Goal,
    pub window: NodeBox,
    /// The items in the order in which space is refilled.
    pub order: Vec<usize>,
    /// The candidates that moves draw from. If the pool is empty, they draw any candidate in the window.
    pub pool: Vec<Candidate>,
    /// The temperatures, in the unit of [`Goal::worth`]. The round cools geometrically.
    pub first_temperature: f64,
    pub last_temperature: f64,
    /// The work for the round.
    pub steps: u64,
}

/// One round in progress.
pub struct Annealing<'a, 'b> {
    selection: &'b mut Selection<'a>,
    random: &'b mut Random,
    round: &'b Round,
    /// For each item, candidates in the window that were chosen when last seen.
    active: Vec<Vec<Candidate>>,
    /// Every toggle since the best state of the round.
    journal: Vec<Candidate>,
    /// Scratch space: the candidates that the present move takes out, and the indices of those that it could refill.
    evicted: Vec<Candidate>,
    vacancies: Vec<usize>,
}

impl Goal {
    /// What one more piece of `item` adds toward this goal, leaving zones aside.
    pub fn worth(self, selection: &Selection, item: usize) -> f64 {
        let shape = &selection.grid.problem.items[item];
        match self {
            Self::Value => shape.value,
            Self::LeastCounts => shape.radius * shape.radius,
        }
    }

    /// Whether one more piece of `item` serves this goal.
    pub fn wants(self, selection: &Selection, item: usize) -> bool {
        selection.lacks(item) || (self == Self::Value && self.worth(selection, item) > 0.0)
    }
}

impl<'a, 'b> Annealing<'a, 'b> {
    /// Anneals for one round, and leaves the selection in its best state, the latest among equals.
    pub fn run(selection: &'b mut Selection<'a>, round: &'b Round, random: &'b mut Random, meter: &mut Meter) {
        let mut active = vec![Vec::new(); selection.grid.items()];
        for (item, chosen) in active.iter_mut().enumerate() {
            selection.chosen_in(item, &round.window, chosen);
        }
        let journal = Vec::new();
        let evicted = Vec::new();
        let vacancies = Vec::new();
        let mut annealing = Self { selection, random, round, active, journal, evicted, vacancies };
        annealing.cool(meter);
        annealing.return_to_best(meter);
    }

    /// Makes moves at a falling temperature until the round's work is spent, or all least counts are reached.
    fn cool(&mut self, meter: &mut Meter) {
        const ROUNDING: f64 = 1e-9;
        let Round { goal, first_temperature, last_temperature, steps, .. } = *self.round;
        let started = meter.spent();
        let mut above_best = 0.0;
        while meter.spent() - started < steps {
            let progress = (meter.spent() - started) as f64 / steps as f64;
            let temperature = first_temperature * (last_temperature / first_temperature).powf(progress);
            for _ in 0..MOVES_PER_LEVEL {
                above_best += self.try_move(temperature);
                if above_best >= -ROUNDING * last_temperature {
                    above_best = 0.0;
                    self.journal.clear();
                }
                let done = goal == Goal::LeastCounts && self.journal.is_empty() && self.selection.meets_least_counts();
                if !(meter.spend(STEPS_PER_MOVE) && self.selection.charge(meter)) || done {
                    return;
                }
            }
        }
    }

    /// Undoes the toggles in the journal.
    fn return_to_best(&mut self, meter: &mut Meter) {
        self.journal.sort_unstable();
        for toggles in self.journal.chunk_by(PartialEq::eq).filter(|toggles| toggles.len() % 2 == 1) {
            self.selection.toggle(toggles[0]);
        }
        self.selection.charge(meter);
    }

    /// Makes or rejects one move, and returns the gain in worth: 0 for a rejected move.
    fn try_move(&mut self, temperature: f64) -> f64 {
        let Some((forced, replaced)) = self.propose() else { return 0.0 };
        if !self.find_evictions(forced, replaced) {
            return 0.0;
        }
        let mark = self.journal.len();
        for &candidate in &self.evicted {
            self.selection.toggle(candidate);
        }
        self.journal.extend(&self.evicted);
        let first_added = self.journal.len();
        if self.selection.try_insert(forced) {
            self.journal.push(forced);
            self.refill();
            let worth =
                |candidates: &[Candidate]| candidates.iter().map(|&candidate| self.worth(candidate)).sum::<f64>();
            let gain = worth(&self.journal[first_added..]) - worth(&self.evicted);
            let lacking =
                self.round.goal == Goal::Value && self.evicted.iter().any(|lost| self.selection.lacks(lost.item));
            if !lacking && (gain >= 0.0 || -gain <= allowed_loss(temperature, self.random)) {
                for &added in self.journal[first_added..].iter().filter(|&&added| self.round.window.contains(added)) {
                    self.active[added.item].push(added);
                }
                return gain;
            }
        }
        for candidate in self.journal.drain(mark..) {
            self.selection.toggle(candidate);
        }
        0.0
    }

    fn worth(&self, candidate: Candidate) -> f64 {
        match self.round.goal {
            Goal::Value => self.selection.grid.value(candidate),
            goal => goal.worth(self.selection, candidate.item),
        }
    }

    /// A candidate to force in and, for a nudge, the chosen candidate that it replaces.
    fn propose(&mut self) -> Option<(Candidate, Option<Candidate>)> {
        let item = *self.round.order.choose(self.random)?;
        let (forced, replaced) = if self.random.random_bool(NUDGE_SHARE) {
            let old = self.pick_chosen(item)?;
            let reach = 1 + self.random.random::<u32>().trailing_zeros() as i32 / 2;
            let mut new =
                old.shifted(self.random.random_range(-reach..=reach), self.random.random_range(-reach..=reach));
            let folding = self.selection.grid.folding;
            if folding.layers > 1 {
                new.row += folding.fold(0, self.random.random_range(-reach..=reach));
            }
            if self.random.random_bool(RETYPE_SHARE) {
                new.item = *self.round.order.choose(self.random)?;
            }
            (new, Some(old))
        } else if let Some(&candidate) = self.round.pool.choose(self.random) {
            (candidate, None)
        } else {
            let NodeBox { columns, rows } = self.round.window.clone();
            (Candidate { item, column: self.random.random_range(columns), row: self.random.random_range(rows) }, None)
        };
        (self.selection.grid.allows(forced) && !self.selection.holds(forced)).then_some((forced, replaced))
    }

    /// A random chosen candidate of `item` in the window.
    fn pick_chosen(&mut self, item: usize) -> Option<Candidate> {
        let active = &mut self.active[item];
        while !active.is_empty() {
            let place = self.random.random_range(0..active.len());
            if self.selection.holds(active[place]) {
                return Some(active[place]);
            }
            active.swap_remove(place);
        }
        None
    }

    /// Lists in `evicted` the candidates that must leave for `forced` to enter: for overlap, for the count and for the
    /// weight limit. Says whether the move is worth making.
    fn find_evictions(&mut self, forced: Candidate, replaced: Option<Candidate>) -> bool {
        let grid = self.selection.grid;
        let items = &grid.problem.items;
        if items.len() == 1 && self.selection.blockers(forced) >= HOPELESS_EVICTIONS {
            return false;
        }
        self.evicted.clear();
        self.selection.conflicts(forced, &mut self.evicted);
        // A small item that pushes a far larger one out would nearly always be undone, at great cost.
        let radius = items[forced.item].radius;
        let worth = self.worth(forced);
        let larger = self.evicted.iter().filter(|lost| items[lost.item].radius >= radius);
        let dwarfed = larger.clone().any(|&lost| self.worth(lost) > DWARFING * worth);
        if larger.count() >= HOPELESS_EVICTIONS || (dwarfed && !self.random.random_bool(DWARFED_SHARE)) {
            return false;
        }
        self.evict(replaced);
        let most = if self.round.goal == Goal::Value { grid.most[forced.item] } else { grid.least[forced.item] };
        let leaving = self.evicted.iter().filter(|lost| lost.item == forced.item).count();
        if self.selection.counts[forced.item] - leaving >= most {
            let twin = self.pick_chosen(forced.item);
            if !self.evict(twin) {
                return false;
            }
        }
        let mut shed: f64 = self.evicted.iter().map(|lost| items[lost.item].weight).sum();
        while self.selection.weight - shed + items[forced.item].weight > grid.spare_weight {
            let ballast = self.round.order.choose(self.random).and_then(|&item| self.pick_chosen(item));
            if !self.evict(ballast) {
                return false;
            }
            shed += ballast.map_or(0.0, |ballast| items[ballast.item].weight);
        }
        true
    }

    /// Adds `candidate` to the evictions. Returns false if there is no candidate, or it is listed already.
    fn evict(&mut self, candidate: Option<Candidate>) -> bool {
        let new = candidate.filter(|candidate| !self.evicted.contains(candidate));
        self.evicted.extend(new);
        new.is_some()
    }

    /// Fills the space that the evicted candidates left, sweeping in a random direction.
    fn refill(&mut self) {
        let grid = self.selection.grid;
        let backward = self.random.random_bool(0.5);
        for &item in &self.round.order {
            if !self.round.goal.wants(self.selection, item) || !self.selection.has_room_for(item) {
                continue;
            }
            let mut left = i32::MAX;
            let mut right = 0;
            let mut bottom = i32::MAX;
            let mut top = 0;
            for lost in &self.evicted {
                let (across, up) = grid.reach(grid.problem.spacing(lost.item, item));
                left = left.min(lost.column - across);
                right = right.max(lost.column + across + 1);
                bottom = bottom.min(lost.row - up);
                top = top.max(lost.row + up + 1);
            }
            self.vacancies.clear();
            self.selection.vacancies(item, &grid.clip(left..right, bottom..top), &mut self.vacancies);
            if backward {
                self.vacancies.reverse();
            }
            for &index in &self.vacancies {
                if self.selection.is_vacant(index) && self.round.goal.wants(self.selection, item) {
                    let candidate = grid.candidate(index);
                    if self.selection.try_insert(candidate) {
                        self.journal.push(candidate);
                    } else if !self.selection.has_room_for(item) {
                        break;
                    }
                }
            }
        }
    }
}
