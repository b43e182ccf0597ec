//! Penalty annealing: trades the objective against overlap, while overlap grows dearer and the temperature falls.
//!
//! The size of an open container is a variable under pressure. In a fixed container, pieces are added and removed at a
//! price.

use super::{
    elite::Elite,
    energy::{Pressure, SpaceEnclosure, StopRule},
    exchange::Valuation,
    nesting::move_into_bores,
    parameters::{annealing, bores, dynamics, mix, regions},
    piece::{Piece, mean_radius},
    progress::Progress,
    region::Acceptance,
    repair::release,
    schedule::{Level, Schedule},
    state::State,
    supply::Supply,
    workspace::Workspace,
};
use crate::engine::Meter;

/// One annealing run: the cooling of a state from the start of a schedule to its end.
pub struct Annealing<'a> {
    pub state: State<'a>,
    pub supply: Supply,
    schedule: Schedule,
    progress: Progress,
    /// The lowest estimate, among the states released so far, of the objective without pressure.
    lowest_estimate: f64,
}

impl<'a> Annealing<'a> {
    pub fn new(state: State<'a>, supply: Supply, schedule: Schedule, meter: &Meter) -> Self {
        let count = state.loose().len().max(1);
        let progress = Progress::new(schedule.steps_per_piece * count as f64, count, meter);
        Self { state, supply, schedule, progress, lowest_estimate: f64::INFINITY }
    }

    /// Works at one level of the schedule, and says whether more levels follow.
    pub fn cool(&mut self, elite: &mut Elite<'a>, workspace: &mut Workspace, meter: &mut Meter) -> bool {
        let started = meter.spent();
        let count = self.state.loose().len() as f64;
        let progress = self.progress.share(meter);
        let steps = |per_piece: f64| (per_piece * count).min(self.progress.length / annealing::LEAST_LEVELS) as u64;
        match self.schedule.level(progress).tuned(self.state.geometry.tuning()) {
            _ if count == 0.0 => return false,
            Level::Dynamics { overlap, temperature } => {
                let steps = steps(dynamics::LEVEL_STEPS);
                let (_, temperature, _) = self.relax_under_pressure(overlap, temperature, elite, workspace, meter);
                let problem = self.state.problem();
                let top = &mut self.state.compartments[0];
                let enclosure = SpaceEnclosure { problem, space: &top.space, pressure: None };
                workspace.energy.run_swap_dynamics(
                    enclosure,
                    &mut top.pieces,
                    temperature,
                    steps,
                    &mut workspace.random,
                    meter,
                );
            }
            Level::Pressed { overlap, temperature } if progress == 1.0 => {
                let (pressure, ..) = self.relax_under_pressure(overlap, temperature, elite, workspace, meter);
                release(self.state.clone(), pressure, elite, workspace.energy.as_mut(), meter);
            }
            Level::Pressed { overlap, temperature } => {
                self.pressed_level(overlap, temperature, steps(annealing::LEVEL_STEPS), elite, workspace, meter)
            }
            Level::Squeezed { overlap, temperature } => {
                self.squeezed_level(overlap, temperature, steps(annealing::LEVEL_STEPS), elite, workspace, meter)
            }
            Level::Priced { softness, temperature } => {
                self.priced_level(softness, temperature, steps(annealing::LEVEL_STEPS), workspace, meter)
            }
        }
        move_into_bores(&mut self.state, bores::NESTING_CHANCE, workspace, meter);
        self.progress.add(meter.spent() - started);
        debug_assert!(progress < 1.0 || self.state.is_consistent());
        progress < 1.0
    }

    /// One level in a fixed container, in which value has a price in energy. The pieces' area settles above what fits
    /// by the share `softness`.
    fn priced_level(
        &mut self,
        softness: f64,
        temperature: f64,
        steps: u64,
        workspace: &mut Workspace,
        meter: &mut Meter,
    ) {
        let worth = self.state.worth_of(0).max(f64::MIN_POSITIVE);
        let pieces = self.state.loose();
        let price = self.state.price_of_value(softness);
        let temperature = temperature * worth / pieces.len() as f64;
        if pieces.len() > regions::MOST_UNDIVIDED_PIECES {
            self.state.relax(workspace.energy.as_mut(), None, level_stop(price * temperature), meter);
        }
        let valuation = Valuation::Priced { price, leeway: mix::LEEWAY * temperature };
        self.basin_hop(Acceptance { valuation, temperature: Some(price * temperature) }, steps, workspace, meter);
    }

    /// One level in a fixed container that must hold all the pieces. Where almost nothing overlaps, all moves look
    /// equally good, so the walls are moved inward. The level's best state is then tried at the true size.
    fn squeezed_level(
        &mut self,
        overlap: f64,
        temperature: f64,
        steps: u64,
        elite: &mut Elite<'a>,
        workspace: &mut Workspace,
        meter: &mut Meter,
    ) {
        let radius = mean_radius(self.state.loose());
        let problem = self.state.problem();
        self.state.squeeze_walls(overlap);
        let top = &mut self.state.compartments[0];
        let temperature = 4.0 * overlap * radius * radius * temperature;
        workspace.energy.relax(problem, &mut top.space, &mut top.pieces, None, level_stop(temperature), meter);
        let lowest = self.basin_hop(
            Acceptance { valuation: Valuation::Constrained { surplus: 0.0 }, temperature: Some(temperature) },
            steps,
            workspace,
            meter,
        );
        let mut state = self.state.clone();
        lowest.into_iter().for_each(|pieces| state.compartments[0].pieces = pieces);
        let stop = StopRule::until_free(state.compartments[0].space.slack);
        if state.relax(workspace.energy.as_mut(), None, StopRule { must_beat: temperature, ..stop }, meter)
            <= stop.good_enough
        {
            elite.consider(&state);
        }
        self.state.squeeze_walls(0.0);
    }

    /// Relaxes an open container under the pressure at which contacts overlap by about `overlap` radii. Returns the
    /// pressure, the temperature as an energy, and the estimate of the objective without pressure.
    fn relax_under_pressure(
        &mut self,
        overlap: f64,
        temperature: f64,
        elite: &Elite,
        workspace: &mut Workspace,
        meter: &mut Meter,
    ) -> (Pressure, f64, f64) {
        let pressure = self.state.pressure_for(overlap, elite.objective);
        let temperature = pressure.piece_energy(temperature, self.state.loose().len());
        let energy = self.state.relax(workspace.energy.as_mut(), Some(pressure), level_stop(temperature), meter);
        (pressure, temperature, pressure.estimate(energy, self.state.objective()))
    }

    /// One level of basin hopping in an open container. The level's best state is released from the pressure if its
    /// estimate promises a new best.
    fn pressed_level(
        &mut self,
        overlap: f64,
        temperature: f64,
        steps: u64,
        elite: &mut Elite<'a>,
        workspace: &mut Workspace,
        meter: &mut Meter,
    ) {
        let (pressure, temperature, estimate) =
            self.relax_under_pressure(overlap, temperature, elite, workspace, meter);
        self.lowest_estimate *= annealing::ESTIMATE_DRIFT;
        let bar = elite.objective.min(annealing::NEW_LOW * self.lowest_estimate);
        let mut best = (estimate < bar).then(|| (estimate, self.state.clone()));
        let acceptance =
            Acceptance { valuation: Valuation::Constrained { surplus: 0.0 }, temperature: Some(temperature) };
        if let Some(pieces) = self.basin_hop(acceptance, steps, workspace, meter) {
            let mut state = self.state.clone();
            state.compartments[0].pieces = pieces;
            let energy = state.relax(workspace.energy.as_mut(), Some(pressure), level_stop(temperature), meter);
            let lower = pressure.estimate(energy, state.objective());
            best = if lower < estimate.min(bar) { Some((lower, state)) } else { best };
        }
        if let Some((estimate, state)) = best.filter(|_| self.progress.may_release(annealing::RELEASE_SHARE)) {
            let started = meter.spent();
            release(state, pressure, elite, workspace.energy.as_mut(), meter);
            self.lowest_estimate = estimate;
            self.progress.add_release(meter.spent() - started);
        }
    }

    fn basin_hop(
        &mut self,
        acceptance: Acceptance,
        steps: u64,
        workspace: &mut Workspace,
        meter: &mut Meter,
    ) -> Option<Vec<Piece>> {
        workspace.basin_hop(self.state.arrangement(&mut self.supply), acceptance, steps, meter)
    }
}

/// Ends the relaxation between two levels once its gains are small beside `temperature`.
pub fn level_stop(temperature: f64) -> StopRule {
    StopRule::after(annealing::LEVEL_ITERATIONS).at_progress(annealing::LEVEL_PRECISION * temperature)
}
