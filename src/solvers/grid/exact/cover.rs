//! Covers every conflict with cliques. Cliques that give a good bound may still miss a conflict, and a program
//! that misses one returns overlapping items.

use std::collections::HashSet;

use super::columns::Columns;
use crate::{
    engine::Meter,
    solvers::grid::graph::{PricedCliques, Prices},
};

const STEPS_PER_TEST: usize = 4;
/// Sorting and storing cost as much as this many conflict tests for each neighbour.
const TESTS_PER_NEIGHBOUR: usize = 10;

/// A growing list of maximal cliques.
struct Cover<'a> {
    columns: &'a Columns<'a>,
    cliques: Vec<Vec<u32>>,
    known: HashSet<Vec<u32>>,
    /// For each column, the cliques that hold it.
    memberships: Vec<Vec<u32>>,
    /// How many more members the cliques may have in all.
    allowance: usize,
}

/// Cliques that together hold every conflicting pair, beginning with the cliques that have a multiplier in `prices`.
/// None if the budget ends first, or if the cliques would have more than `most_members` members in all.
pub fn cover_conflicts(
    columns: &Columns,
    prices: Option<&Prices>,
    most_members: usize,
    meter: &mut Meter,
) -> Option<Vec<Vec<u32>>> {
    let memberships = vec![Vec::new(); columns.candidates.len()];
    let mut cover = Cover { columns, cliques: Vec::new(), known: HashSet::new(), memberships, allowance: most_members };
    for PricedCliques { members, anchors } in prices.iter().flat_map(|prices| &prices.cliques) {
        // The priced cliques only strengthen the program, so they leave half the allowance to the cliques that it
        // needs.
        for &(column, row) in anchors {
            let clique: Vec<u32> =
                members.iter().filter_map(|member| columns.find(member.shifted(column, row))).collect();
            if clique.len() > 1 && cover.allowance > most_members / 2 {
                let (neighbours, steps) = columns.neighbours(clique[0]);
                meter.spend(steps);
                if !cover.grow(clique, &neighbours, meter) {
                    return None;
                }
            }
            if !meter.spend(STEPS_PER_TEST * members.len()) {
                return None;
            }
        }
    }
    let mut covered_by = vec![u32::MAX; columns.candidates.len()];
    for (column, _) in columns.iter() {
        if !cover.cover_neighbours(column, &mut covered_by, meter) {
            return None;
        }
    }
    Some(cover.cliques)
}

impl Cover<'_> {
    /// Adds cliques until `column` shares one with each of its neighbours. `covered_by` is scratch space that marks the
    /// neighbours already covered. Returns false if the budget or the allowance runs out.
    fn cover_neighbours(&mut self, column: u32, covered_by: &mut [u32], meter: &mut Meter) -> bool {
        let (mut neighbours, steps) = self.columns.neighbours(column);
        if !meter.spend(steps) {
            return false;
        }
        let mut marked = 0;
        loop {
            for &clique in &self.memberships[column as usize][marked..] {
                let members = &self.cliques[clique as usize];
                members.iter().for_each(|&member| covered_by[member as usize] = column);
                meter.spend(members.len());
            }
            marked = self.memberships[column as usize].len();
            let is_covered = |other: u32| covered_by[other as usize] == column;
            let distance = |first: u32, second: u32| {
                let [first, second] = [first, second].map(|column| self.columns.candidates[column as usize]);
                (i64::from(first.column - second.column)).pow(2) + (i64::from(first.row - second.row)).pow(2)
            };
            // The farthest pair is the hardest to cover, and its clique takes in the nearer ones.
            let uncovered = neighbours.iter().copied().filter(|&other| !is_covered(other));
            let Some(partner) = uncovered.max_by_key(|&other| distance(column, other)) else { return true };
            neighbours
                .sort_by_cached_key(|&other| (is_covered(other), distance(other, column) + distance(other, partner)));
            if !self.grow(vec![column, partner], &neighbours, meter) {
                return false;
            }
        }
    }

    /// Makes `clique` maximal among `neighbours`, taken in order, and adds it if it is new. Returns false if the budget
    /// or the allowance runs out.
    fn grow(&mut self, mut clique: Vec<u32>, neighbours: &[u32], meter: &mut Meter) -> bool {
        let mut tests = 0;
        for &other in neighbours {
            let obstacle = clique.iter().position(|&member| member == other || !self.columns.conflict(member, other));
            tests += obstacle.map_or(clique.len(), |place| place + 1);
            if obstacle.is_none() {
                clique.push(other);
            }
        }
        clique.sort_unstable();
        if self.known.insert(clique.clone()) {
            if clique.len() > self.allowance {
                return false;
            }
            self.allowance -= clique.len();
            clique.iter().for_each(|&member| self.memberships[member as usize].push(self.cliques.len() as u32));
            self.cliques.push(clique);
        }
        meter.spend(STEPS_PER_TEST * (tests + TESTS_PER_NEIGHBOUR * neighbours.len()))
    }
}
