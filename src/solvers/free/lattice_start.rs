//! Puts the pieces of the best state on random lattices. Annealing starts from the best of a few such states, and
//! successive halving from many.

use super::{
    construction::random_aspect,
    elite::Elite,
    energy::StopRule,
    lattice::put_on_nodes,
    parameters::lattices,
    piece::mean_radius,
    sampling::{Sample, best_sample},
    schedule::Schedule,
    state::State,
    workspace::Workspace,
};
use crate::engine::{Meter, Random};

/// A copy of the best state in a container of equal objective, with a random ratio of width to height where both are
/// open.
pub fn reshaped<'a>(elite: &Elite<'a>, random: &mut Random) -> State<'a> {
    elite.state.resized(elite.objective, random_aspect(elite.state.problem(), random))
}

/// The best state's pieces on a random lattice.
pub fn random_lattice<'a>(elite: &Elite<'a>, random: &mut Random, meter: &mut Meter) -> State<'a> {
    let mut state = reshaped(elite, random);
    let top = &mut state.compartments[0];
    let nodes = state.geometry.lattice(&top.space, mean_radius(&top.pieces), top.pieces.len(), random, meter);
    put_on_nodes(&mut top.pieces, nodes, state.geometry.axes(), random);
    state
}

/// The best state's pieces on whichever of some random lattices relaxes to the least energy. The choice takes no more
/// work than the `run` that follows it.
pub fn best_lattice<'a>(elite: &Elite<'a>, run: Schedule, workspace: &mut Workspace, meter: &mut Meter) -> State<'a> {
    let pressure = elite.state.pressure_for(lattices::OVERLAP, elite.objective);
    let affordable = (run.steps_per_piece * elite.state.loose().len() as f64)
        .min(lattices::BUDGET_SHARE * meter.budget().remaining());
    let best = best_sample(lattices::TRIES, affordable, meter, |meter| {
        let mut state = random_lattice(elite, &mut workspace.random, meter);
        let energy =
            state.relax(workspace.energy.as_mut(), Some(pressure), StopRule::after(lattices::ITERATIONS), meter);
        Sample { candidate: state, cost: energy }
    });
    best.map_or_else(|| elite.state.clone(), |best| best.candidate)
}
