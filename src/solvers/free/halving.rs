//! Successive halving, for pieces of about one size in an open container: many crystals hop side by side, and after
//! each round the pressure falls and the worse half is dropped.
//!
//! Every move relaxes the whole crystal. When a piece leaves a row, the rows around it can slide from wall to wall.
//! Basin hopping in a region with pinned surroundings never sees that gain.

use super::{
    crystal::Crystal,
    elite::Elite,
    energy::{Pressure, StopRule},
    lattice::suits_lattice,
    lattice_start::random_lattice,
    parameters::halving,
    progress::Progress,
    repair::release,
    schedule::log_interpolate,
    state::State,
    workspace::Workspace,
};
use crate::engine::{Meter, metropolis::allowed_loss};

/// One run, from many lattices to the one crystal that is left.
pub struct Halving<'a> {
    crystals: Vec<Crystal<'a>>,
    /// How many crystals the first round has.
    entrants: usize,
    /// The round under way, counted from 1. It is 0 while the lattices are drawn.
    round: u32,
    /// The count of moves so far. The crystals take turns to move.
    moves: usize,
    pressure: Pressure,
    progress: Progress,
}

impl<'a> Halving<'a> {
    /// A new run, after `earlier` previous ones. None unless the pieces are discs of about one size, and the budget
    /// pays for at least one crystal.
    pub fn new(elite: &Elite<'a>, earlier: i32, meter: &Meter) -> Option<Self> {
        let pieces = elite.state.loose();
        if pieces.is_empty() || !suits_lattice(pieces) || !elite.state.geometry.tuning().uses_halving {
            return None;
        }
        // Both the moves that a crystal needs and the work of each move grow with the piece count.
        let effort = (pieces.len() as f64).powi(2);
        let steps = halving::FIRST_RUN_STEPS * halving::RUN_GROWTH.powi(earlier);
        let progress = Progress::new(steps.min(halving::MOST_RUN_STEPS * effort), pieces.len(), meter);
        let entrants = (progress.length / (halving::ENTRANT_STEPS * effort)) as usize;
        let pressure = elite.state.pressure_for(halving::FIRST_OVERLAP, elite.objective);
        (entrants > 0).then(|| Self { crystals: Vec::new(), entrants, round: 0, moves: 0, pressure, progress })
    }

    /// Draws a lattice, begins a round or makes a move, and says whether more is to come.
    pub fn advance(&mut self, elite: &mut Elite<'a>, workspace: &mut Workspace, meter: &mut Meter) -> bool {
        let started = meter.spent();
        let share = (self.progress.share(meter) - halving::DRAWING_SHARE) / (1.0 - halving::DRAWING_SHARE);
        if share < 0.0 {
            let bar = self.crystals.get(self.entrants - 1).map_or(f64::INFINITY, |worst| worst.energy);
            let lattice = random_lattice(elite, &mut workspace.random, meter);
            self.crystals.extend(self.relaxed(lattice, bar, workspace, meter));
            self.keep_best(self.entrants);
        } else if share == 1.0 {
            self.keep_best(1);
            self.offer(0, elite, workspace, meter);
        } else if share * f64::from(self.rounds()) >= f64::from(self.round) {
            self.begin_round(elite, workspace, meter);
        } else {
            self.hop(elite, workspace, meter);
        }
        self.progress.add(meter.spent() - started);
        share < 1.0
    }

    fn rounds(&self) -> u32 {
        (self.entrants.ilog2() + 1).max(halving::LEAST_ROUNDS)
    }

    /// Lowers the pressure, relaxes the crystals and drops the worse half. The best state so far joins the first round,
    /// so that it gets polished even where no lattice can match it.
    fn begin_round(&mut self, elite: &mut Elite<'a>, workspace: &mut Workspace, meter: &mut Meter) {
        let place = f64::from(self.round) / f64::from(self.rounds() - 1);
        let overlap = log_interpolate(halving::FIRST_OVERLAP, halving::LAST_OVERLAP, place);
        self.pressure = elite.state.pressure_for(overlap, elite.objective);
        let states = std::mem::take(&mut self.crystals).into_iter().map(|crystal| crystal.state);
        let states = states.chain((self.round == 0).then(|| elite.state.clone()));
        self.crystals = states.filter_map(|state| self.relaxed(state, f64::INFINITY, workspace, meter)).collect();
        self.keep_best((self.entrants >> self.round).max(1));
        self.round += 1;
        self.offer(0, elite, workspace, meter);
    }

    /// Makes one move on the next crystal, and accepts it by the Metropolis rule.
    fn hop(&mut self, elite: &mut Elite<'a>, workspace: &mut Workspace, meter: &mut Meter) {
        self.moves += 1;
        let Some(place) = self.moves.checked_rem(self.crystals.len()) else { return };
        let state = self.crystals[place].moved(&mut workspace.random, meter);
        let unit = self.pressure.piece_energy(1.0, state.loose().len());
        let before = self.crystals[place].energy;
        let limit = before + allowed_loss(halving::TEMPERATURE * unit, &mut workspace.random);
        let Some(crystal) = self.relaxed(state, limit, workspace, meter) else { return };
        let has_gained = crystal.energy < before - halving::DUPLICATE_ENERGY * unit;
        self.crystals[place] = crystal;
        if has_gained && self.progress.may_release(halving::RELEASE_SHARE) {
            self.offer(place, elite, workspace, meter);
        }
    }

    /// Keeps the best `count` crystals, best first. Crystals of nearly equal energy count as copies, of which one
    /// stays.
    fn keep_best(&mut self, count: usize) {
        let unit =
            self.crystals.first().map_or(0.0, |first| self.pressure.piece_energy(1.0, first.state.loose().len()));
        let alike = halving::DUPLICATE_ENERGY * unit;
        self.crystals.sort_by(|first, second| first.energy.total_cmp(&second.energy));
        self.crystals.dedup_by(|worse, better| worse.energy - better.energy < alike);
        self.crystals.truncate(count);
    }

    /// Releases the pressure on the crystal at `place`, if its estimate promises a new best.
    fn offer(&mut self, place: usize, elite: &mut Elite<'a>, workspace: &mut Workspace, meter: &mut Meter) {
        let Some(Crystal { state, energy, .. }) = self.crystals.get(place) else { return };
        if elite.would_gain(self.pressure.estimate(*energy, state.objective())) {
            let started = meter.spent();
            release(state.clone(), self.pressure, elite, workspace.energy.as_mut(), meter);
            self.progress.add_release(meter.spent() - started);
        }
    }

    fn relaxed(
        &self,
        state: State<'a>,
        must_beat: f64,
        workspace: &mut Workspace,
        meter: &mut Meter,
    ) -> Option<Crystal<'a>> {
        let unit = self.pressure.piece_energy(1.0, state.loose().len());
        let stop = StopRule::after(halving::MOST_ITERATIONS).at_progress(halving::PRECISION * unit);
        let stop = StopRule { must_beat, optimism: halving::OPTIMISM, ..stop };
        Crystal::relaxed(state, self.pressure, stop, workspace.energy.as_mut(), meter)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::{
        engine::{Incumbent, Random},
        model::{Objective, Point, Problem, Shape},
        solvers::free::{construction::build_first, fixtures::with_meter, geometry::Plane},
    };

    /// The least size that one run finds for `count` discs of diameter 1, with no help from the other phases.
    fn least_size(shape: Shape, count: usize) -> f64 {
        let mut problem = Problem { objective: Objective::MinSize, ..Problem::of_discs(0.0, 0.0, 0.5) };
        problem.containers[0].shape = shape;
        (problem.items[0].min_count, problem.items[0].max_count) = (count, count);
        with_meter(|meter| {
            let incumbent = Incumbent::new(&problem, meter.budget());
            let mut elite = Elite::new(State::bare(&problem, &Plane), &incumbent);
            let mut workspace = Workspace::new(&Plane, Random::seed_from_u64(1));
            build_first(&mut elite, 1.0, meter);
            let mut run = Halving::new(&elite, 0, meter).unwrap();
            while run.advance(&mut elite, &mut workspace, meter) {}
            assert_eq!(run.crystals.len(), 1);
            elite.publish(meter);
            incumbent.best().unwrap().objective
        })
    }

    #[test]
    fn a_run_finds_optima_that_are_no_lattice() {
        let circle = least_size(Shape::Circle { centre: Point::default(), radius: 0.0 }, 19);
        assert!((circle - (1.0 + 2f64.sqrt() + 6f64.sqrt())).abs() < 1e-6, "{circle}");
        let square = least_size(Shape::Rectangle { corner: Point::default(), width: 0.0, height: 0.0 }, 10);
        assert!((square - 3.373_720_8).abs() < 1e-6, "{square}");
    }
}
