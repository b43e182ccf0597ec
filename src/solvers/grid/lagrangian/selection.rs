//! A conflict-free set of candidates, which knows for every candidate how many of the chosen ones block it.

use super::kernels::{LANES, add_to_runs, find_zeros};
use crate::{
    engine::Meter,
    model::{Bounds, Placement},
    solvers::grid::graph::{Candidate, Grid, NodeBox},
};

const WORD: usize = u64::BITS as usize;
const STEPS_PER_SPAN: usize = 4;

/// A packing on a grid that is cheap to change. It respects the most counts and the limits on weight and depth, but may
/// fall short of the least counts.
pub struct Selection<'a> {
    pub grid: &'a Grid<'a>,
    /// For each item, the number of chosen candidates.
    pub counts: Vec<usize>,
    /// The value and the weight of the chosen candidates, without the fixed items.
    pub value: f64,
    pub weight: f64,
    /// For each candidate, how many chosen ones conflict with it, plus one if it is not allowed.
    blockers: Vec<u16>,
    /// One bit for each candidate, set if the candidate is chosen.
    chosen: Vec<u64>,
    /// Scratch space: the start and length of each run of indices that [`Self::trace_runs`] found.
    runs: Vec<(usize, usize)>,
    /// Work not yet charged to a meter.
    steps: usize,
}

impl<'a> Selection<'a> {
    pub fn new(grid: &'a Grid<'a>) -> Self {
        let blockers = grid.allowed().iter().map(|&allowed| u16::from(!allowed)).chain([1; LANES]).collect();
        let chosen = vec![0; grid.len() / WORD + 1];
        let counts = vec![0; grid.items()];
        Self { grid, counts, value: 0.0, weight: 0.0, blockers, chosen, runs: Vec::new(), steps: grid.len() / 2 }
    }

    /// Charges the work done since the last call, and says whether the search may go on.
    pub fn charge(&mut self, meter: &mut Meter) -> bool {
        meter.spend(std::mem::take(&mut self.steps))
    }

    pub fn holds(&self, candidate: Candidate) -> bool {
        let index = self.grid.index(candidate);
        self.chosen[index / WORD] >> (index % WORD) & 1 == 1
    }

    /// The number of chosen candidates that conflict with `candidate`, which must be allowed.
    pub fn blockers(&self, candidate: Candidate) -> usize {
        self.blockers[self.grid.index(candidate)].into()
    }

    /// Whether nothing blocks the candidate at `index`.
    pub fn is_vacant(&mut self, index: usize) -> bool {
        self.steps += 2;
        self.blockers[index] == 0
    }

    pub fn lacks(&self, item: usize) -> bool {
        self.counts[item] < self.grid.least[item]
    }

    pub fn meets_least_counts(&self) -> bool {
        !(0..self.counts.len()).any(|item| self.lacks(item))
    }

    /// Whether the counts and the weight leave room for one more of `item`.
    pub fn has_room_for(&self, item: usize) -> bool {
        self.counts[item] < self.grid.most[item]
            && self.weight + self.grid.problem.items[item].weight <= self.grid.spare_weight
    }

    /// Chooses `candidate` if every rule allows it, and says whether it did.
    pub fn try_insert(&mut self, candidate: Candidate) -> bool {
        self.steps += STEPS_PER_SPAN;
        let fits = self.blockers(candidate) == 0 && self.has_room_for(candidate.item) && self.depth_allows(candidate);
        if fits {
            self.toggle(candidate);
        }
        fits
    }

    /// Takes `candidate` out if it is chosen, and otherwise puts it in, unchecked.
    pub fn toggle(&mut self, candidate: Candidate) {
        let change: i16 = if self.holds(candidate) { -1 } else { 1 };
        let index = self.grid.index(candidate);
        self.chosen[index / WORD] ^= 1 << (index % WORD);
        self.counts[candidate.item] = self.counts[candidate.item].wrapping_add_signed(change.into());
        self.value += f64::from(change) * self.grid.value(candidate);
        self.weight += f64::from(change) * self.grid.problem.items[candidate.item].weight;
        self.trace_runs(candidate);
        add_to_runs(&mut self.blockers, &self.runs, change as u16);
    }

    /// Appends the chosen candidates that conflict with `candidate`.
    pub fn conflicts(&mut self, candidate: Candidate, found: &mut Vec<Candidate>) {
        self.trace_runs(candidate);
        for &(start, length) in &self.runs {
            self.chosen_in_run(start, length, found);
        }
    }

    /// Appends the chosen candidates of `item` in `window`.
    pub fn chosen_in(&mut self, item: usize, window: &NodeBox, found: &mut Vec<Candidate>) {
        for row in window.rows.clone().filter(|_| !window.columns.is_empty()) {
            let start = self.grid.index(Candidate { item, column: window.columns.start, row });
            self.chosen_in_run(start, window.columns.len(), found);
        }
        self.steps += STEPS_PER_SPAN * window.rows.len();
    }

    pub fn chosen(&self) -> Vec<Candidate> {
        let mut found = Vec::new();
        self.chosen_in_run(0, self.grid.len(), &mut found);
        found
    }

    /// Appends the indices of the unblocked candidates of `item` in `window`, row by row.
    pub fn vacancies(&mut self, item: usize, window: &NodeBox, found: &mut Vec<usize>) {
        let length = window.columns.len();
        let rows = window.rows.len();
        if length > 0 && rows > 0 {
            let start = self.grid.index(Candidate { item, column: window.columns.start, row: window.rows.start });
            find_zeros(found, &self.blockers, start, length, rows, self.grid.columns as usize);
            self.steps += rows * (length / LANES + 2) + STEPS_PER_SPAN;
        }
    }

    /// Recomputes the value and the weight, in which a long series of changes lets rounding build up.
    pub fn recount(&mut self) {
        let chosen = self.chosen();
        self.value = chosen.iter().map(|&candidate| self.grid.value(candidate)).sum();
        self.weight = chosen.iter().map(|candidate| self.grid.problem.items[candidate.item].weight).sum();
        self.steps += STEPS_PER_SPAN * chosen.len() + self.chosen.len();
        debug_assert!(chosen.iter().all(|&candidate| self.blockers(candidate) == 1), "chosen candidates conflict");
    }

    /// For debug assertions: whether a selection that is built anew from the chosen candidates has the same counts,
    /// blockers, value and weight. A large grid passes unchecked, because the comparison cannot be interrupted.
    pub fn matches_rebuilt(&self) -> bool {
        const MOST_CHECKED_CANDIDATES: usize = 100_000;
        /// Rounding may build up in a sum to this share of its largest possible term, for each chosen candidate.
        const DRIFT: f64 = 1e-6;
        let grid = self.grid;
        if grid.len() > MOST_CHECKED_CANDIDATES {
            return true;
        }
        let chosen = self.chosen();
        let mut rebuilt = Self::new(grid);
        chosen.iter().for_each(|&candidate| rebuilt.toggle(candidate));
        let drift = DRIFT * (chosen.len() + 1) as f64;
        let dearest = (0..grid.len()).map(|index| grid.value(grid.candidate(index))).fold(0.0, f64::max);
        let heaviest = grid.problem.items.iter().map(|item| item.weight).fold(0.0, f64::max);
        rebuilt.counts == self.counts
            && rebuilt.blockers == self.blockers
            && (rebuilt.value - self.value).abs() <= drift * dearest
            && (rebuilt.weight - self.weight).abs() <= drift * heaviest
    }

    /// Lists in `runs` the candidates that conflict with `candidate`.
    fn trace_runs(&mut self, candidate: Candidate) {
        let grid = self.grid;
        let spans = grid.spans(candidate.item);
        self.runs.clear();
        for span in spans.iter() {
            let row = candidate.row + span.row;
            let start = (candidate.column + span.start).max(0);
            let end = (candidate.column + span.end).min(grid.columns);
            if (0..grid.rows).contains(&row) && start < end {
                let first = Candidate { item: span.item as usize, column: start, row };
                self.runs.push((grid.index(first), (end - start) as usize));
                self.steps += (end - start) as usize / LANES;
            }
        }
        self.steps += STEPS_PER_SPAN * (spans.len() + STEPS_PER_SPAN);
    }

    #[inline]
    fn chosen_in_run(&self, start: usize, length: usize, found: &mut Vec<Candidate>) {
        let end = start + length;
        for word in start / WORD..end.div_ceil(WORD) {
            let base = word * WORD;
            let mut bits = self.chosen[word] & (u64::MAX << start.saturating_sub(base));
            bits &= u64::MAX >> (base + WORD).saturating_sub(end);
            while bits != 0 {
                found.push(self.grid.candidate(base + bits.trailing_zeros() as usize));
                bits &= bits - 1;
            }
        }
    }

    /// Whether `candidate`, and whatever it would surround, stays within the limit on depth.
    fn depth_allows(&mut self, candidate: Candidate) -> bool {
        let grid = self.grid;
        if !grid.depth_can_bind() {
            return true;
        }
        let new = grid.placement(candidate);
        let mut near = Vec::new();
        for (item, other) in grid.problem.items.iter().enumerate() {
            let reach = other.radius.max(grid.problem.items[new.item].radius);
            self.chosen_in(item, &grid.nodes_in(Bounds::around(new.centre, reach)), &mut near);
        }
        let others = near.into_iter().map(|other| grid.placement(other));
        let others: Vec<Placement> = others.chain(grid.problem.containers[0].fixed.iter().copied()).collect();
        let rings: Vec<_> = others.iter().filter(|other| grid.problem.items[other.item].bore > 0.0).collect();
        let mut tests = others.len();
        let mut depth = |guest: Placement| {
            tests += rings.len();
            rings.iter().filter(|&&&host| grid.surrounds(host, guest)).count()
        };
        let limit = grid.problem.max_depth;
        let allowed =
            depth(new) <= limit && others.iter().all(|&guest| !grid.surrounds(new, guest) || depth(guest) < limit);
        self.steps += STEPS_PER_SPAN * tests;
        allowed
    }
}
