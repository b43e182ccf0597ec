//! The best state that one search knows, and its exchange with the incumbent.

use rand::SeedableRng;

use super::{
    balance::{balanced, imbalance},
    fill::keep_fill_limit,
    parameters::phases,
    state::State,
};
use crate::{
    engine::{Incumbent, Meter, Random},
    model::check::{STEPS_PER_PLACEMENT, batch_steps},
};

const STEPS_PER_ADOPTED_PIECE: usize = 100;

/// The best state without overlap that one search knows. States are compared first by the area of the required items
/// that they lack, and then by their objective.
pub struct Elite<'a> {
    pub state: State<'a>,
    pub objective: f64,
    pub incumbent: &'a Incumbent<'a>,
    /// The state with nothing but the fixed items.
    pub bare: State<'a>,
    /// The least change of value that is worth seeking.
    pub least_gain: f64,
    /// The search's total work, in steps, when it last offered the state to the incumbent.
    published_at: u64,
}

impl<'a> Elite<'a> {
    pub fn new(bare: State<'a>, incumbent: &'a Incumbent<'a>) -> Self {
        let values = bare.problem().items.iter().map(|item| item.value).filter(|&value| value > 0.0);
        let least_gain = (phases::LEAST_GAIN * values.fold(f64::MAX, f64::min)).max(incumbent.granularity() / 2.0);
        Self { objective: bare.objective(), state: bare.clone(), incumbent, bare, least_gain, published_at: 0 }
    }

    /// Whether a complete state with this objective would be better.
    pub fn would_gain(&self, objective: f64) -> bool {
        !self.state.is_complete() || self.state.problem().objective.advantage(objective, self.objective) > 0.0
    }

    /// Keeps `state`, which has no overlap, if it is better.
    pub fn consider(&mut self, state: &State<'a>) {
        debug_assert!(state.is_consistent());
        let objective = state.objective();
        let lack = state.inventory.shortfall() - self.state.inventory.shortfall();
        if lack < 0.0 || (lack == 0.0 && state.problem().objective.advantage(objective, self.objective) > 0.0) {
            self.state = state.clone();
            self.objective = objective;
        }
    }

    /// Publishes the state, unless it is so large that checking it again this soon would crowd out the search. `work`
    /// is the search's total so far, in steps.
    pub fn publish_in_time(&mut self, work: u64, meter: &mut Meter) {
        let count = self.state.inventory.total();
        if count <= phases::ALWAYS_PUBLISHED_ITEMS || work - self.published_at >= batch_steps(count) {
            self.published_at = work;
            self.publish(meter);
        }
    }

    /// Brings the state into balance and within the fill limit, and offers it to the incumbent if it is then better.
    pub fn publish(&mut self, meter: &mut Meter) {
        let is_improvement = |elite: &Self| elite.state.is_complete() && elite.incumbent.would_improve(elite.objective);
        // The phases ignore balance and part of the fill limit. If restoring those makes the state worse, the next
        // `catch_up` replaces it.
        if is_improvement(self) && imbalance(&self.state).is_some() {
            let mut random = Random::seed_from_u64(meter.spent());
            self.state = balanced(self.state.clone(), &mut random, meter).unwrap_or_else(|| self.bare.clone());
            self.objective = self.state.objective();
        }
        if is_improvement(self) && self.state.problem().containers[0].max_fill.is_finite() {
            if !keep_fill_limit(&mut self.state) {
                self.state = self.bare.clone();
            }
            self.objective = self.state.objective();
        }
        if !is_improvement(self) {
            return;
        }
        // Fixed items may be out of balance by themselves, and keeping the fill limit may have tipped the state.
        let is_refused = imbalance(&self.state).is_some() || {
            meter.spend(STEPS_PER_PLACEMENT * self.state.inventory.total());
            !self.incumbent.offer(self.state.packing()) && self.incumbent.would_improve(self.objective)
        };
        if is_refused {
            self.state = self.bare.clone();
            self.objective = self.bare.objective();
        }
    }

    /// Adopts the incumbent's packing if it is better.
    pub fn catch_up(&mut self, meter: &mut Meter) {
        let problem = self.state.problem();
        let margin = if problem.objective.is_open() { 0.0 } else { self.least_gain / 2.0 };
        if let Some(best) = self.incumbent.best().filter(|best| self.would_gain(best.objective - margin))
            && let Some(layout) = best.packing.layouts.first()
        {
            self.state = State::of_layout(problem, self.bare.geometry, layout, &best.hosts[0]);
            self.objective = best.objective;
            meter.spend(STEPS_PER_ADOPTED_PIECE * layout.placements.len());
        }
    }
}
