//! Feasibility search: keeps a set of pieces that meets the least counts and a goal for the value, and anneals their
//! overlap away. It may change the set in any way that still meets both.

use rand::{RngExt, seq::IndexedRandom};

use super::{
    arrangement::Arrangement,
    energy::StopRule,
    exchange::Valuation,
    parameters::{annealing, feasibility},
    region::Acceptance,
    workspace::Workspace,
};
use crate::{engine::Meter, model::precision::lowered};

const STEPS_PER_LEVEL: usize = 1_000;
const STEPS_PER_ENTRY: usize = 5;

/// How far the search on one arrangement has come.
pub struct FeasibilitySearch {
    /// The value that the pieces must reach.
    pub goal: f64,
    lowest_energy: f64,
    /// The steps of work since the energy last reached a new low.
    pub idle_steps: u64,
}

impl FeasibilitySearch {
    /// Adds pieces to `arrangement` until they meet the least counts and are worth `goal`. None if the stock or the
    /// budget runs out first.
    pub fn new(arrangement: &mut Arrangement, goal: f64, workspace: &mut Workspace, meter: &mut Meter) -> Option<Self> {
        let Workspace { geometry, random, .. } = workspace;
        let problem = arrangement.inventory.problem;
        let mut deficit = goal - arrangement.worth();
        for _ in 0..=feasibility::MOST_ADDITIONS + 2 * arrangement.pieces.len() + arrangement.inventory.missing() {
            let items = || {
                arrangement
                    .supply
                    .entries
                    .iter()
                    .rev()
                    .map(|entry| entry.best.item)
                    .filter(|&item| arrangement.inventory.has_room_for(item))
            };
            let item = match items().find(|&item| arrangement.inventory.lacks(item)) {
                Some(item) => item,
                None if arrangement.inventory.missing() > 0 => return None,
                None if deficit <= 0.0 => return Some(Self { goal, lowest_energy: f64::INFINITY, idle_steps: 0 }),
                None => {
                    let available: Vec<usize> = items().filter(|&item| problem.items[item].value > 0.0).collect();
                    // The area that an item takes for each unit of the deficit that it makes up.
                    let cost = |item: usize| problem.reach_measure(item) / problem.items[item].value.min(deficit);
                    let entrants = (0..random.random_range(feasibility::ITEM_TOURNAMENT))
                        .filter_map(|_| available.choose(random).copied());
                    entrants.min_by(|&one, &other| cost(one).total_cmp(&cost(other)))?
                }
            };
            if !meter.spend(STEPS_PER_ENTRY * arrangement.supply.entries.len()) {
                return None;
            }
            let place = geometry.vacancy(arrangement.space, arrangement.pieces, problem.reach(item), random, meter);
            let piece =
                arrangement.supply.take(item, arrangement.space, arrangement.inventory, random, meter).placed_at(place);
            deficit -= piece.worth(problem, &problem.containers[0]);
            arrangement.pieces.push(piece);
        }
        None
    }

    /// Spends up to `steps` on ridding `arrangement` of its overlap without lowering its worth. Overlap may remain.
    pub fn try_at_full_worth(arrangement: &mut Arrangement, steps: u64, workspace: &mut Workspace, meter: &mut Meter) {
        let goal = lowered(arrangement.worth());
        if let Some(mut search) = Self::new(arrangement, goal, workspace, meter) {
            search.run(arrangement, steps, workspace, meter);
        }
    }

    /// A search that only rearranges the pieces that an arrangement has.
    pub fn without_goal() -> Self {
        Self { goal: 0.0, lowest_energy: f64::INFINITY, idle_steps: 0 }
    }

    /// Works for about `steps`, and says whether it has rid `arrangement` of its overlap.
    pub fn run(
        &mut self,
        arrangement: &mut Arrangement,
        steps: u64,
        workspace: &mut Workspace,
        meter: &mut Meter,
    ) -> bool {
        let started = meter.spent();
        let stop = StopRule::until_free(arrangement.space.slack);
        let mut checked = started;
        let mut space = arrangement.space.clone();
        loop {
            let must_beat = feasibility::WORTH_FINISHING * self.lowest_energy;
            let energy = workspace.energy.relax(
                arrangement.inventory.problem,
                &mut space,
                arrangement.pieces,
                None,
                StopRule { must_beat, ..stop },
                meter,
            );
            let surplus = arrangement.worth() - self.goal;
            if energy <= stop.good_enough && surplus >= 0.0 {
                return true;
            }
            self.idle_steps += meter.spent() - std::mem::replace(&mut checked, meter.spent());
            if energy < feasibility::NEW_LOW * self.lowest_energy {
                self.lowest_energy = energy;
                self.idle_steps = 0;
            }
            let left = steps.saturating_sub(meter.spent() - started);
            if left == 0 || !meter.spend(STEPS_PER_LEVEL) {
                return false;
            }
            let steps = left.min((annealing::LEVEL_STEPS * arrangement.pieces.len() as f64) as u64);
            let Arrangement { space, pieces, inventory, supply } = arrangement;
            let acceptance =
                Acceptance { valuation: Valuation::Constrained { surplus: surplus.max(0.0) }, temperature: None };
            workspace.basin_hop(Arrangement { space, pieces, inventory, supply }, acceptance, steps, meter);
        }
    }
}
