//! Where an annealing in an open container starts, and by which method it runs.

use rand::RngExt;
use rustc_hash::FxHashSet;

use super::{
    elite::Elite,
    history::History,
    lattice::{scatter, suits_lattice},
    lattice_start::{best_lattice, reshaped},
    parameters::{dynamics, lattices, phases},
    piece::Piece,
    schedule::{Method, Schedule, log_interpolate},
    state::State,
    workspace::Workspace,
};
use crate::engine::Meter;

/// The start of an annealing and its schedule. The start is the best state itself, or its pieces on a lattice or at
/// random points.
pub fn open_start<'a>(
    elite: &Elite<'a>,
    history: &History,

    workspace: &mut Workspace,
    meter: &mut Meter,
) -> (State<'a>, Schedule) {
    let pieces = elite.state.loose();
    let random = &mut workspace.random;
    let is_first = history.is_first_restart();
    let is_crystal = suits_lattice(pieces);
    let method = method_for(pieces);
    let bulk = bulk_factor(pieces);
    let tuning = elite.state.geometry.tuning();
    let reheats = bulk.max(if is_crystal { lattices::REHEAT_CHANCE } else { phases::OPEN_REHEAT_CHANCE });
    let (state, from) = if pieces.is_empty() || random.random_bool(if is_first { bulk } else { reheats }) {
        (
            elite.state.clone(),
            random.random_range(phases::HOTTEST_REHEAT..phases::COLDEST_REHEAT).max(bulk * phases::HOTTEST_BULK_REHEAT),
        )
    } else if is_crystal && (is_first || random.random_bool(tuning.lattice_chance)) {
        let from = lattices::LATEST_START * random.random::<f64>();
        (best_lattice(elite, history.open_schedule(method, 0.0, pieces.len()), workspace, meter), from)
    } else {
        let mut state = reshaped(elite, random);
        let top = &mut state.compartments[0];
        scatter(&top.space, &mut top.pieces, random);
        (state, 0.0)
    };
    let mut schedule = history.open_schedule(method, from, pieces.len());
    if is_crystal {
        // The choice of lattice matters more than slow cooling, so these runs are kept short.
        let steps = log_interpolate(lattices::LEAST_RUN_STEPS, lattices::MOST_RUN_STEPS, workspace.random.random());
        schedule.steps_per_piece = schedule.steps_per_piece.min(tuning.run_steps * steps);
    }
    (state, schedule)
}

/// Near 1 for many pieces of a few sizes, and otherwise near 0. Annealing such pieces from scratch seldom matches a
/// construction.
pub fn bulk_factor(pieces: &[Piece]) -> f64 {
    let size = pieces.len() as f64 / phases::BULK_PIECES;
    if method_for(pieces) == Method::Pressed { 1.0 - (-size * size).exp() } else { 0.0 }
}

fn method_for(pieces: &[Piece]) -> Method {
    let mut sizes = FxHashSet::default();
    let has_many_sizes =
        pieces.iter().any(|piece| sizes.insert(piece.disc.radius.to_bits()) && sizes.len() >= dynamics::LEAST_SIZES);
    if has_many_sizes || suits_lattice(pieces) { Method::DynamicsFirst } else { Method::Pressed }
}
