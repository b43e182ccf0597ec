//! One annealing run that makes a pattern for an order, from a list of pieces or from an earlier layout.
//!
//! Pieces are arranged best while they are soft, and a fixed container makes them soft by being too full. Here the walls
//! are squeezed inward instead, and value is priced so that the pieces overfill exactly the room that the walls took.
//! So the pieces would fit the true container all along, and few must be traded away while the walls move back out.

use rand::RngExt;
use rustc_hash::FxHashSet;

use super::{
    annealing::level_stop,
    elite::Elite,
    energy::SpaceEnclosure,
    exchange::Valuation,
    feasibility::FeasibilitySearch,
    geometry::Geometry,
    improvement::improve,
    nesting::move_into_bores,
    parameters::{annealing, bores, dynamics, mix, pattern_annealing as tuned},
    piece::mean_radius,
    region::Acceptance,
    repair::remove_overlap,
    schedule::log_interpolate,
    state::State,
    supply::Supply,
    workspace::Workspace,
};
use crate::{
    engine::Meter,
    model::check::check_layout,
    solvers::setup::{Origin, Run},
};

/// Steps added for every level and every region, so that a run ends even if they find nothing to do.
const LEAST_TURN_STEPS: usize = 5_000;

/// Anneals the run's one fixed container from `origin` for about `steps` of work, and offers the result.
pub fn anneal_pattern(run: Run, geometry: &'static dyn Geometry, origin: Origin, steps: u64) {
    let Run { problem, setup, incumbent, budget } = run;
    let meter = &mut budget.meter();
    let mut elite = Elite::new(State::bare(problem, geometry), incumbent);
    let state = match origin {
        Origin::Counts(_) => elite.bare.clone(),
        Origin::Layout(layout) => {
            let Ok(hosts) = check_layout(problem, None, layout) else { return };
            State::of_layout(problem, geometry, layout, &hosts)
        }
    };
    let supply = state.supply(0.0, meter);
    let mut workspace = Workspace::new(geometry, setup.generators()());
    let heat = workspace.random.random_range(tuned::HEAT);
    let mut run = PatternAnnealing { state, supply, workspace, steps: steps as f64, heat };
    let reheat = match origin {
        Origin::Counts(counts) => {
            run.add_pieces(counts, meter);
            run.arrange(meter);
            0.0
        }
        Origin::Layout(_) => run.workspace.random.random_range(tuned::REHEAT),
    };
    run.trade(reheat, meter);
    if run.repair(meter) {
        while meter.spent() < steps && meter.spend(LEAST_TURN_STEPS) {
            improve(&mut run.state, elite.least_gain, &mut run.workspace, meter);
        }
        elite.consider(&run.state);
        elite.publish(meter);
    }
}

struct PatternAnnealing<'a> {
    state: State<'a>,
    supply: Supply,
    workspace: Workspace,
    /// The length of the whole run.
    steps: f64,
    /// The factor on this run's trading temperatures.
    heat: f64,
}

impl PatternAnnealing<'_> {
    /// Drops pieces into the roomiest places, regardless of overlap, until the container holds `counts`.
    fn add_pieces(&mut self, counts: &[usize], meter: &mut Meter) {
        self.state.inventory.least = counts.to_vec();
        FeasibilitySearch::new(&mut self.state.arrangement(&mut self.supply), 0.0, &mut self.workspace, meter);
        self.state.inventory.require_all();
    }

    /// Cools the pieces from a liquid, without changing which they are.
    fn arrange(&mut self, meter: &mut Meter) {
        let pieces = self.state.loose();
        let sizes: FxHashSet<u64> = pieces.iter().map(|piece| piece.disc.radius.to_bits()).collect();
        let suits_dynamics = sizes.len() >= tuned::LEAST_DYNAMICS_SIZES && pieces.len() >= tuned::LEAST_DYNAMICS_PIECES;
        let level = if suits_dynamics { Self::dynamics_level } else { Self::hopping_level };
        self.cool(tuned::ARRANGING_SHARE, level, meter);
    }

    /// Cools the pieces while they are traded with the stock, from the point `from` of that schedule.
    fn trade(&mut self, from: f64, meter: &mut Meter) {
        let level =
            |run: &mut Self, place: f64, meter: &mut Meter| run.trading_level(from + (1.0 - from) * place, meter);
        self.cool(1.0 - tuned::REPAIR_SHARE, level, meter);
    }

    /// Runs `level` at places from 0 to 1, until the run has had the share `until` of its work.
    fn cool(&mut self, until: f64, level: impl Fn(&mut Self, f64, &mut Meter), meter: &mut Meter) {
        let started = meter.spent() as f64;
        let end = until * self.steps;
        while (meter.spent() as f64) < end && !self.state.loose().is_empty() && meter.is_running() {
            level(self, (meter.spent() as f64 - started) / (end - started), meter);
            move_into_bores(&mut self.state, bores::NESTING_CHANCE, &mut self.workspace, meter);
            meter.spend(LEAST_TURN_STEPS);
        }
    }

    fn dynamics_level(&mut self, place: f64, meter: &mut Meter) {
        let tuning = self.state.geometry.tuning();
        let overlap = tuning.dynamics_overlap * log_interpolate(dynamics::FIRST_OVERLAP, dynamics::LAST_OVERLAP, place);
        let temperature = log_interpolate(dynamics::FIRST_TEMPERATURE, dynamics::LAST_TEMPERATURE, place);
        let temperature = self.energy_of(tuning.dynamics_temperature * temperature, overlap);
        self.squeeze(overlap, temperature, meter);
        let steps = self.level_steps(dynamics::LEVEL_STEPS);
        let problem = self.state.problem();
        let top = &mut self.state.compartments[0];
        let enclosure = SpaceEnclosure { problem, space: &top.space, pressure: None };
        let Workspace { energy, random, .. } = &mut self.workspace;
        energy.run_swap_dynamics(enclosure, &mut top.pieces, temperature, steps, random, meter);
    }

    fn hopping_level(&mut self, place: f64, meter: &mut Meter) {
        let overlap = log_interpolate(annealing::FIRST_SQUEEZE, tuned::FIRST_TRADING_OVERLAP, place);
        let temperature = log_interpolate(annealing::FIRST_TEMPERATURE, tuned::FIRST_TRADING_TEMPERATURE, place);
        let temperature = self.energy_of(temperature, overlap);
        self.squeeze(overlap, temperature, meter);
        let acceptance =
            Acceptance { valuation: Valuation::Constrained { surplus: 0.0 }, temperature: Some(temperature) };
        let steps = self.level_steps(annealing::LEVEL_STEPS);
        self.workspace.basin_hop(self.state.arrangement(&mut Supply::default()), acceptance, steps, meter);
    }

    fn trading_level(&mut self, place: f64, meter: &mut Meter) {
        let overlap = log_interpolate(tuned::FIRST_TRADING_OVERLAP, tuned::LAST_TRADING_OVERLAP, place);
        let temperature = log_interpolate(tuned::FIRST_TRADING_TEMPERATURE, tuned::LAST_TRADING_TEMPERATURE, place);
        let temperature = self.energy_of(self.heat * temperature, overlap);
        self.squeeze(overlap - tuned::LAST_TRADING_OVERLAP, temperature, meter);
        let price = self.state.price_of_value(overlap);
        let valuation = Valuation::Priced { price, leeway: mix::LEEWAY * temperature / price };
        let acceptance = Acceptance { valuation, temperature: Some(temperature) };
        let steps = self.level_steps(annealing::LEVEL_STEPS);
        self.workspace.basin_hop(self.state.arrangement(&mut self.supply), acceptance, steps, meter);
    }

    /// `temperature` as an energy, where contacts overlap by about `overlap` radii.
    fn energy_of(&self, temperature: f64, overlap: f64) -> f64 {
        4.0 * overlap * mean_radius(self.state.loose()).powi(2) * temperature
    }

    fn level_steps(&self, per_piece: f64) -> u64 {
        (per_piece * self.state.loose().len() as f64).min(self.steps / tuned::LEAST_LEVELS) as u64
    }

    /// Lets the walls take the share `overlap` of the room, and relaxes the pieces.
    fn squeeze(&mut self, overlap: f64, temperature: f64, meter: &mut Meter) {
        self.state.squeeze_walls(overlap);
        let problem = self.state.problem();
        let top = &mut self.state.compartments[0];
        self.workspace.energy.relax(problem, &mut top.space, &mut top.pieces, None, level_stop(temperature), meter);
    }

    /// Removes the last overlap, at the full value if a short feasibility search can. False if the budget ends first.
    fn repair(&mut self, meter: &mut Meter) -> bool {
        self.state.squeeze_walls(0.0);
        let mut arrangement = self.state.arrangement(&mut self.supply);
        let steps = (tuned::REPAIR_SHARE / 2.0 * self.steps) as u64;
        FeasibilitySearch::try_at_full_worth(&mut arrangement, steps, &mut self.workspace, meter);
        remove_overlap(&mut self.state, self.workspace.energy.as_mut(), meter)
    }
}
