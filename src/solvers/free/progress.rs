//! How far a run has come, measured by its own work, or by the budget where the budget would end first.

use super::parameters::annealing;
use crate::engine::Meter;

/// Steps added for every turn, so that a run advances even if its turns do nothing.
const LEAST_TURN_STEPS: f64 = 1_000.0;

/// The work of one run.
pub struct Progress {
    /// The planned length of the run, in steps.
    pub length: f64,
    /// The steps that the run has taken.
    spent: f64,
    /// The steps among those spent that went to releasing the pressure on promising states.
    releasing: f64,
    /// The steps that were left in the budget when the run began.
    budget: f64,
    /// The steps of that budget that are kept for the repair.
    reserve: f64,
}

impl Progress {
    /// For a run that has `pieces` pieces and asks for `steps` of work.
    pub fn new(steps: f64, pieces: usize, meter: &Meter) -> Self {
        let count = pieces as f64;
        let budget = meter.budget().remaining();
        // If the rest of the budget could not pay for another run, this run takes it all.
        let length = if 2.0 * steps <= budget { steps } else { budget };
        // A relaxation takes about as many iterations as there are pieces across the container.
        let reserve = (annealing::RESERVE_SHARE * budget)
            .max(annealing::LEAST_RESERVE_STEPS * count * count.sqrt())
            .min(budget / 2.0);
        Self { length, spent: 0.0, releasing: 0.0, budget, reserve }
    }

    /// The share of the run that is done, from 0 to 1.
    pub fn share(&self, meter: &Meter) -> f64 {
        let by_budget = (self.budget - meter.budget().remaining()) / (self.budget - self.reserve);
        (self.spent / self.length).max(by_budget).min(1.0)
    }

    /// Whether releasing the pressure has so far taken no more than `share` of the run's work.
    pub fn may_release(&self, share: f64) -> bool {
        self.releasing <= share * self.spent
    }

    /// Notes that `steps` of the current turn went to releasing the pressure.
    pub fn add_release(&mut self, steps: u64) {
        self.releasing += steps as f64;
    }

    /// Counts one turn that took `steps`.
    pub fn add(&mut self, steps: u64) {
        self.spent += steps as f64 + LEAST_TURN_STEPS;
    }
}
