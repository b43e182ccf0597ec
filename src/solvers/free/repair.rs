//! Repair: rids a state of its overlap, by letting an open container grow or by taking pieces out of a fixed one.

use super::{
    build::{Loader, Pull},
    elite::Elite,
    energy::{OverlapEnergy, Pressure, StopRule},
    parameters::repairing,
    state::State,
};
use crate::{
    engine::Meter,
    model::{Objective, Shape},
    solvers::placing::{Disc, Space, Wanted},
};

/// Lowers the `pressure` on a relaxed state in stages until the overlap is within the tolerance, and offers the state
/// to `elite`. Gives up as soon as the state cannot be the best.
///
/// While the same discs touch, every coordinate is linear in the pressure, so each stage starts from the line through
/// the last two. That brings the contacts to full precision at little cost.
pub fn release<'a>(
    mut state: State<'a>,
    mut pressure: Pressure,
    elite: &mut Elite<'a>,
    energy: &mut dyn OverlapEnergy,
    meter: &mut Meter,
) {
    let good_enough = state.compartments[0].space.slack.powi(2);
    let mut earlier: Option<State> = None;
    let mut overlap = f64::INFINITY;
    for _ in 0..repairing::MOST_STAGES {
        pressure.reference = state.objective();
        let expected = if overlap.is_finite() {
            overlap / (repairing::PRESSURE_DIVISOR * repairing::PRESSURE_DIVISOR)
        } else {
            repairing::FIRST_ENERGY * pressure.strength * pressure.reference
        };
        let progress = repairing::STAGE_PRECISION * expected;
        if elite.would_gain(repairing::FAR_BEHIND * state.objective()) && can_spread(&state) {
            state.relax(
                energy,
                Some(pressure),
                StopRule::after(repairing::ITERATIONS_PER_OFFER).at_progress(progress),
                meter,
            );
            if meter.is_running() {
                elite.consider(&spread(state.clone(), energy.spread_needed()));
                elite.publish(meter);
            }
        }
        let total = state.relax(
            energy,
            Some(pressure),
            StopRule::after(repairing::MOST_ITERATIONS).at_progress(progress),
            meter,
        );
        overlap = pressure.overlap(total, state.objective());
        if !(elite.would_gain(pressure.estimate(total, state.objective()) * (1.0 + repairing::LEAST_GAIN))
            && meter.is_running())
        {
            return;
        }
        if overlap <= good_enough {
            break;
        }
        let reached = state.clone();
        if let Some(earlier) = earlier.replace(reached) {
            state.move_on_from(&earlier, repairing::PRESSURE_DIVISOR.recip());
        }
        pressure.strength /= repairing::PRESSURE_DIVISOR;
    }
    let stop = StopRule { good_enough, ..StopRule::after(repairing::MOST_ITERATIONS) };
    pressure.strength = 0.0;
    if state.relax(energy, Some(pressure), stop, meter) <= good_enough {
        elite.consider(&state.cut_to_size());
    }
}

/// Whether the state's container can grow along every axis, and holds nothing that must stay where it is.
fn can_spread(state: &State) -> bool {
    let space = &state.compartments[0].space;
    state.problem().objective != Objective::MinLength && space.pinned.is_empty() && space.keep_outs.is_none()
}

/// `state` with its centres `factor` times as far apart, in a container that just holds the pieces.
fn spread(mut state: State, factor: f64) -> State {
    let inset = Space::container_inset(state.problem());
    let top = &mut state.compartments[0];
    let shape = &top.space.shape;
    let span = top.space.shape.span();
    let is_round = matches!(shape.section(), Shape::Circle { .. });
    let (centre, z) =
        if is_round { (shape.bounds().centre(), span.middle()) } else { (shape.bounds().low, span.start) };
    let anchor = Disc { centre, z, radius: 0.0 }.place::<3>();

    let mut places: Vec<[f64; 3]> = top.pieces.iter().map(|piece| piece.disc.place()).collect();
    for axis in 0..state.geometry.axes() {
        places.iter_mut().for_each(|place| place[axis] = (place[axis] - anchor[axis]) * factor);
        let rims = places.iter().zip(&top.pieces).map(|(place, piece)| place[axis] - piece.disc.radius - inset);
        let shift = anchor[axis] - if is_round { 0.0 } else { rims.fold(f64::INFINITY, f64::min) };
        places.iter_mut().for_each(|place| place[axis] += shift);
    }
    top.pieces.iter_mut().zip(places).for_each(|(piece, place)| piece.disc = Disc::at(place, piece.disc.radius));
    top.space.inset = inset;
    state.cut_to_size()
}

/// Takes out the pieces that are most strained for their value until nothing overlaps, and fills the holes greedily.
/// False if the budget ends first.
pub fn remove_overlap(state: &mut State, energy: &mut dyn OverlapEnergy, meter: &mut Meter) -> bool {
    while !state.relaxes_to_no_overlap(energy, meter) {
        if !meter.is_running() {
            return false;
        }
        let State { compartments, inventory, .. } = state;
        let top = &mut compartments[0];
        let strains = energy.strains(&top.space, &top.pieces);
        let burden = |index: usize| {
            (
                !inventory.has_spare(top.pieces[index].item),
                top.pieces[index].value.max(f64::MIN_POSITIVE) / strains[index],
            )
        };
        let mut order: Vec<usize> = (0..strains.len()).filter(|&index| strains[index] > 0.0).collect();
        order
            .sort_by(|&first, &second| burden(first).partial_cmp(&burden(second)).unwrap_or(std::cmp::Ordering::Equal));
        order.truncate(1 + order.len() / repairing::PIECES_PER_REMOVAL);
        if order.is_empty() {
            return false;
        }
        order.sort_unstable();
        for index in order.into_iter().rev() {
            inventory.give_back(&top.pieces.swap_remove(index));
        }
    }
    let order = state.problem().by_size();
    let top = &mut state.compartments[0];
    for wanted in [Wanted::Required, Wanted::All] {
        let mut loader = Loader::new(&mut state.inventory, &order, wanted);
        state.geometry.fill(&mut loader, &top.space, &mut top.pieces, Pull::LEFT, meter);
    }
    true
}
