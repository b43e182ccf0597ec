//! The candidates for which an integer program has a variable (a column).

use crate::solvers::grid::graph::{Candidate, Grid};

const ABSENT: u32 = u32::MAX;

/// Numbers the kept candidates, in the grid's order.
pub struct Columns<'a> {
    pub grid: &'a Grid<'a>,
    pub candidates: Vec<Candidate>,
    /// For each candidate by grid index, its column, or `ABSENT`.
    numbers: Vec<u32>,
}

impl<'a> Columns<'a> {
    /// The allowed candidates whose index `keep` accepts.
    pub fn new(grid: &'a Grid<'a>, keep: impl Fn(usize) -> bool) -> Self {
        let mut candidates = Vec::new();
        let mut numbers = vec![ABSENT; grid.len()];
        for index in (0..grid.len()).filter(|&index| grid.allowed()[index] && keep(index)) {
            numbers[index] = candidates.len() as u32;
            candidates.push(grid.candidate(index));
        }
        Self { grid, candidates, numbers }
    }

    /// Each column with its candidate.
    pub fn iter(&self) -> impl Iterator<Item = (u32, Candidate)> + '_ {
        (0..).zip(self.candidates.iter().copied())
    }

    /// The column of `candidate`, if it has one. The candidate may lie outside the grid.
    pub fn find(&self, candidate: Candidate) -> Option<u32> {
        self.grid.allows(candidate).then(|| self.numbers[self.grid.index(candidate)]).filter(|&number| number != ABSENT)
    }

    /// Whether the candidates of two columns conflict.
    pub fn conflict(&self, first: u32, second: u32) -> bool {
        self.grid.conflict(self.candidates[first as usize], self.candidates[second as usize])
    }

    /// The other columns that conflict with `column`, and the steps that it took to find them.
    pub fn neighbours(&self, column: u32) -> (Vec<u32>, usize) {
        const STEPS_PER_CANDIDATE: usize = 5;
        let mut neighbours = Vec::new();
        let tried = self.grid.for_each_conflict(self.candidates[column as usize], |other| {
            neighbours.extend(self.find(other).filter(|&other| other != column));
        });
        (neighbours, STEPS_PER_CANDIDATE * tried)
    }
}
