//! Brings a load's centre of gravity into the container's balance shape.

use super::{
    load::Load,
    parameters::balance::{OVERSHOOT, REMOVED_SHARE},
    pipe::swap,
};
use crate::{
    engine::{Meter, Random},
    model::Point,
    solvers::placing::{Twin, balancing_swaps},
};

/// Tries to balance `load` by swapping pipes of one size, shifting all pipes sideways, and mirroring them. Says whether
/// the load is then in balance.
pub fn rearrange(load: &mut Load, random: &mut Random, meter: &mut Meter) -> bool {
    let problem = load.problem();
    let middle = load.shape().bounds().centre().x;
    if load.imbalance().is_none() {
        return true;
    }
    let twins =
        load.pipes.iter().map(|pipe| Twin { size: pipe.slot.size(), centre: pipe.centre, weight: pipe.gravity.weight });
    for (one, other) in balancing_swaps(twins.collect(), load.gravity(), &problem.containers[0], random, meter) {
        swap(&mut load.pipes, one, other);
    }
    let miss = |load: &Load| load.imbalance().map_or(0.0, Point::length);
    for is_mirrored in [false, true, false] {
        let Some(way) = load.imbalance() else { break };
        let mobile: f64 = load.pipes.iter().map(|pipe| pipe.gravity.weight).sum();
        let shift =
            Some(OVERSHOOT * way.x * load.gravity().weight / mobile).filter(|shift| shift.is_finite()).unwrap_or(0.0);
        let mut trial = load.clone();
        trial.move_all(|Point { x, y }| Point::new(if is_mirrored { 2.0 * middle - x } else { x + shift }, y), meter);
        if trial.pipes.len() == load.pipes.len() && miss(&trial) < way.length() {
            *load = trial;
        }
    }
    load.imbalance().is_none()
}

/// Takes pipes off `load` until it can be balanced. The last in the loading order go first, since they bear no others.
pub fn lightened<'a>(mut load: Load<'a>, random: &mut Random, meter: &mut Meter) -> Load<'a> {
    while !rearrange(&mut load, random, meter) && !load.pipes.is_empty() && meter.is_running() {
        let kept = (load.pipes.len() as f64 * (1.0 - REMOVED_SHARE)) as usize;
        load.pipes.drain(kept..).for_each(|pipe| pipe.give_back(&mut load.inventory));
    }
    load
}
