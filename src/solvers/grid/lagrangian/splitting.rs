//! Splits a node in two by a group of candidates. Either no member of the group is chosen, or one is, which rules out
//! every candidate that conflicts with the whole group.

use std::cmp::Reverse;

use rand::RngExt;

use crate::{
    engine::{Meter, Random},
    model::Point,
    solvers::grid::{
        graph::{Candidate, Grid},
        parameters::branching::{LEAST_LUCK, SEEDS},
    },
};

const STEPS_PER_TEST: usize = 4;
const STEPS_PER_RANKING: usize = 40;

/// The candidates that each side of a split rules out.
#[derive(Default)]
pub struct Split {
    pub group: Vec<Candidate>,
    /// The candidates outside the group that conflict with every member.
    pub rivals: Vec<Candidate>,
    /// The product of the shares that the two sides rule out.
    score: f32,
}

/// A split of the `open` candidates that cuts much of the relaxed solution's `shares` off on both sides. None where
/// no two candidates with a share conflict.
pub fn best_split(grid: &Grid, open: &[bool], shares: &[f32], random: &mut Random, meter: &mut Meter) -> Option<Split> {
    let support = (0..grid.len()).filter(|&index| open[index] && shares[index] > 0.0);
    let rank = |index: usize| (shares[index].min(1.0 - shares[index]) * random.random_range(LEAST_LUCK..1.0), index);
    let mut seeds: Vec<(f32, usize)> = support.map(rank).collect();
    seeds.sort_by(|first, second| second.0.total_cmp(&first.0));
    meter.spend(STEPS_PER_RANKING * grid.len());
    let grown =
        seeds.iter().take(SEEDS).map(|&(_, seed)| grow(grid, grid.candidate(seed), open, shares, random, meter));
    grown.filter(|split| split.score > 0.0).max_by(|first, second| first.score.total_cmp(&second.score))
}

/// Grows a clique from `seed`, nearest candidates first, and returns the best split among the stages of that growth.
fn grow(grid: &Grid, seed: Candidate, open: &[bool], shares: &[f32], random: &mut Random, meter: &mut Meter) -> Split {
    let total = |candidates: &[Candidate]| candidates.iter().map(|&one| shares[grid.index(one)]).sum::<f32>();
    let mut rivals = Vec::new();
    let mut tests = grid.for_each_conflict(seed, |other| {
        rivals.extend((other != seed && open[grid.index(other)]).then_some(other));
    });
    let jitter = Point::new(random.random_range(-1.0..1.0), random.random_range(-1.0..1.0)) * grid.lattice.step.x;
    rivals.sort_by_cached_key(|&other| Reverse(grid.centre(other).distance(grid.centre(seed) + jitter).to_bits()));
    let mut group = vec![seed];
    let mut best = Split::default();
    loop {
        let score = total(&group) * total(&rivals);
        if score > best.score {
            best = Split { group: group.clone(), rivals: rivals.clone(), score };
        }
        let Some(next) = rivals.pop() else { break };
        tests += 2 * rivals.len();
        rivals.retain(|&other| grid.conflict(next, other));
        group.push(next);
    }
    meter.spend(STEPS_PER_TEST * tests);
    best
}
