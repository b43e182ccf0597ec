//! Restores balance by letting pieces of one size and different weights trade places.

use rand::RngExt;

use crate::{
    engine::{Meter, Random},
    model::{Container, Gravity, Point},
};

/// Random swaps that are tried among pieces of one size, for each piece.
const TRIES_PER_PIECE: usize = 8;
const STEPS_PER_TRY: usize = 30;

/// A piece that may trade places with any other of its `size`.
pub struct Twin<S> {
    pub size: S,
    pub centre: Point,
    pub weight: f64,
}

/// The swaps that bring `gravity` toward the balance shape, as pairs of indices into `twins`. They must be made in
/// order.
pub fn balancing_swaps<S: Ord>(
    mut twins: Vec<Twin<S>>,
    mut gravity: Gravity,
    container: &Container,
    random: &mut Random,
    meter: &mut Meter,
) -> Vec<(usize, usize)> {
    let miss = |gravity: Gravity| container.imbalance(gravity, 0.0).map_or(0.0, Point::length);
    let mut order: Vec<usize> = (0..twins.len()).collect();
    order.sort_by(|&first, &second| twins[first].size.cmp(&twins[second].size));
    let groups: Vec<&[usize]> = order.chunk_by(|&first, &second| twins[first].size == twins[second].size).collect();
    let mut least = miss(gravity);
    let mut swaps = Vec::new();
    for group in groups {
        for _ in 0..TRIES_PER_PIECE * (group.len() - 1) {
            if least == 0.0 || !meter.spend(STEPS_PER_TRY) {
                return swaps;
            }
            let [first, second] = [(); 2].map(|()| group[random.random_range(0..group.len())]);
            let moved = twins[first].weight - twins[second].weight;
            let trial = gravity.with(moved, twins[second].centre).with(-moved, twins[first].centre);
            if moved != 0.0 && miss(trial) < least {
                gravity = trial;
                least = miss(trial);
                (twins[first].weight, twins[second].weight) = (twins[second].weight, twins[first].weight);
                swaps.push((first, second));
            }
        }
    }
    swaps
}
