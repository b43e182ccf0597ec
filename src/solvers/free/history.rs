//! What the restarts of one search learn from each other.

use super::{
    parameters::{annealing, halving, phases},
    schedule::{Method, Schedule},
};

/// Which pieces an annealing has, and where it starts. A result is ranked only among results of the same kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AnnealingKind {
    /// The large pieces alone. They decide most of the value, and are far easier to arrange before small pieces fill
    /// the holes.
    Coarse,
    /// Pieces of all sizes.
    Fine,
    /// The best state, from part of the way along the schedule.
    Reheat,
    /// All the required pieces between squeezed walls, while no state has held them all.
    Squeezed,
}

/// The restarts so far.
#[derive(Default)]
pub struct History {
    count: i32,
    /// For each kind of annealing, the values that it has ended with, best first.
    values: [Vec<f64>; 4],
}

impl History {
    /// Counts one more restart.
    pub fn begin_restart(&mut self) {
        self.count = self.count.saturating_add(1);
    }

    /// Whether the restart under way is the first.
    pub fn is_first_restart(&self) -> bool {
        self.count == 1
    }

    /// The count of earlier turns of successive halving, if this restart is such a turn.
    pub fn halving_due(&self) -> Option<i32> {
        (self.count % halving::RESTARTS_PER_RUN == 0).then(|| self.count / halving::RESTARTS_PER_RUN - 1)
    }

    /// Records the final `value` of an annealing, and says whether it ranks high enough for the next stage.
    pub fn qualifies(&mut self, kind: AnnealingKind, value: f64) -> bool {
        let earlier = &mut self.values[kind as usize];
        let ahead = earlier.partition_point(|&other| other > value);
        earlier.insert(ahead, value);
        ahead as f64 <= phases::QUALIFYING_SHARE * earlier.len() as f64
    }

    /// The schedule of the next annealing in a fixed container. Each run is longer than the one before, so that good
    /// packings come early and the best late.
    pub fn priced_schedule(&self, from: f64) -> Schedule {
        self.schedule(Method::Priced, from, annealing::PRICED_RUN_GROWTH, annealing::MOST_PRICED_RUN_STEPS)
    }

    /// The schedule of the next annealing in an open container that holds `pieces` pieces. Few pieces are served better
    /// by many runs than by long ones.
    pub fn open_schedule(&self, method: Method, from: f64, pieces: usize) -> Schedule {
        let most =
            annealing::MOST_RUN_STEPS * pieces as f64 * f64::from(self.count).powf(annealing::LIMIT_GROWTH_EXPONENT);
        self.schedule(method, from, annealing::RUN_GROWTH, most)
    }

    fn schedule(&self, method: Method, from: f64, growth: f64, most: f64) -> Schedule {
        let steps = (annealing::FIRST_RUN_STEPS * growth.powi(self.count - 1)).min(most);
        Schedule { method, from, steps_per_piece: (1.0 - from) * steps }
    }
}
