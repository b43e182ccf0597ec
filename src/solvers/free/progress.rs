//! How far a run has come: by its own work, or by the budget where that would end first.

use super::parameters::annealing;
use crate::engine::Meter;

/// Even a turn that did nothing counts this much work.
const LEAST_TURN_STEPS: f64 = 1_000.0;

/// The work of one run.
pub struct Progress {
    /// The work that it is to take.
    pub length: f64,
    /// The work that it has taken.
    spent: f64,
    /// The steps among those spent that went to releasing the pressure on promising states.
    releasing: f64,
    /// What was left of the budget when it began, and the part of that which is kept for the repair.
    budget: f64,
    reserve: f64,
}

impl Progress {
    /// For a run of so many `pieces` that asks for `steps` of work.
    pub fn new(steps: f64, pieces: usize, meter: &Meter) -> Self {
        let count = pieces as f64;
        let budget = meter.budget().remaining();
        // What could not pay for another run is added to this one.
        let length = if 2.0 * steps <= budget { steps } else { budget };
        // A relaxation takes as many iterations as there are pieces across.
        let reserve = (annealing::RESERVE_SHARE * budget)
            .max(annealing::LEAST_RESERVE_STEPS * count * count.sqrt())
            .min(budget / 2.0);
        Self { length, spent: 0.0, releasing: 0.0, budget, reserve }
    }

    /// From 0 at the start to 1 at the end.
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

    /// Counts one turn.
    pub fn add(&mut self, steps: u64) {
        self.spent += steps as f64 + LEAST_TURN_STEPS;
    }
}
