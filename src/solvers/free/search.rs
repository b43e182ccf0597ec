//! The free search, for every objective of one container.

use std::collections::VecDeque;

use super::{
    build::Pattern,
    construction::{build, build_first, construct, standard_recipes},
    elite::Elite,
    geometry::Geometry,
    history::History,
    improvement::improve,
    nesting::move_into_bores,
    parameters::{bores, phases},
    recipe::{Base, Recipe},
    restart::Restart,
    starts::bulk_factor,
    state::State,
    workspace::Workspace,
};
use crate::{
    engine::{Incumbent, Meter, Random, Search, Turn},
    model::Problem,
};

/// Steps added for every turn of a phase, so that a phase that does nothing still uses up its share.
const LEAST_STEPS: u64 = 1_000;

/// The phases, which take turns by their shares of the work.
#[derive(Clone, Copy)]
enum Phase {
    Construction,
    LocalImprovement,
    Restart,
}

const PHASES: [Phase; 3] = [Phase::Construction, Phase::LocalImprovement, Phase::Restart];

/// One thread's search. Several may run side by side, and they share only the incumbent.
pub struct FreeSearch<'a> {
    problem: &'a Problem,
    /// A lower bound on the objective of an open container.
    floor: f64,
    elite: Elite<'a>,
    workspace: Workspace,
    /// The recipes to try before any random one.
    standard_recipes: VecDeque<Recipe>,
    restart: Option<Restart<'a>>,
    history: History,
    /// The steps of work that each phase has had.
    spent: [u64; 3],
}

impl Search for FreeSearch<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        self.elite.catch_up(meter);
        let shares = self.shares();
        let started = meter.spent();
        let phase = self.next_phase(shares);
        let Self { problem, elite, workspace, history, .. } = self;
        match phase {
            Phase::Construction => {
                let recipe =
                    self.standard_recipes.pop_front().unwrap_or_else(|| Recipe::random(problem, &mut workspace.random));
                let is_optional = problem.objective.is_open() && elite.state.is_complete();
                let steps =
                    if is_optional { (shares[phase as usize] * meter.budget().remaining()) as u64 } else { u64::MAX };
                meter.within(steps, |budget| {
                    construct(elite, &recipe, self.floor, &mut workspace.random, &mut budget.meter())
                });
            }
            Phase::LocalImprovement if problem.objective.is_open() => {
                move_into_bores(&mut elite.state, bores::OPEN_NESTING_CHANCE, workspace, meter)
            }
            Phase::LocalImprovement => {
                if improve(&mut elite.state, elite.least_gain, workspace, meter) {
                    elite.objective = elite.state.objective();
                }
            }
            Phase::Restart => {
                let restart = self.restart.take().unwrap_or_else(|| Restart::new(elite, history, workspace, meter));
                self.restart = restart.advance(elite, history, workspace, meter);
            }
        }
        self.spent[phase as usize] += meter.spent() - started + LEAST_STEPS;
        self.elite.publish_in_time(self.spent.iter().sum(), meter);
        Turn::Again(1.0)
    }
}

impl<'a> FreeSearch<'a> {
    pub fn new(
        problem: &'a Problem,
        geometry: &'static dyn Geometry,
        incumbent: &'a Incumbent<'a>,
        floor: f64,
        random: Random,
    ) -> Self {
        Self {
            problem,
            floor,
            elite: Elite::new(State::bare(problem, geometry), incumbent),
            workspace: Workspace::new(geometry, random),
            standard_recipes: VecDeque::new(),
            restart: None,
            history: History::default(),
            spent: [0; 3],
        }
    }

    /// Takes on the standard recipes that fall to search number `place` of `searches`.
    pub fn with_standard_recipes(self, place: usize, searches: usize) -> Self {
        Self {
            standard_recipes: standard_recipes(self.problem, self.workspace.geometry.tuning(), place, searches),
            ..self
        }
    }

    /// Offers a first packing, in time linear in its size.
    pub fn offer_first_packing(&mut self, meter: &mut Meter) {
        build_first(&mut self.elite, self.floor, meter);
        self.elite.publish(meter);
    }

    /// Offers the better of two greedy packings: with and without rows of the first item.
    pub fn build_greedily(&mut self, meter: &mut Meter) {
        for base in [Base::Nothing, Base::Pattern(Pattern::Rows)] {
            let recipe = Recipe::plain(self.problem, base, self.problem.by_density());
            self.elite.consider(&build(self.elite.bare.clone(), &recipe, meter));
        }
        self.elite.publish(meter);
    }

    /// The phase that is furthest behind its share of the work.
    fn next_phase(&self, shares: [f64; 3]) -> Phase {
        let is_open = self.problem.objective.is_open();
        if (is_open && !self.elite.state.is_complete()) || (!is_open && !self.standard_recipes.is_empty()) {
            return Phase::Construction;
        }
        let served =
            |phase: &Phase| (self.spent[*phase as usize] + phases::INITIAL_STEPS) as f64 / shares[*phase as usize];
        PHASES.into_iter().min_by(|first, second| served(first).total_cmp(&served(second))).unwrap_or(Phase::Restart)
    }

    /// Each phase's share of the work. A restart with many pieces takes long to pay off, so there the quick phases get
    /// more.
    fn shares(&self) -> [f64; 3] {
        let pieces = self.elite.state.loose();
        let has_rings = self.elite.state.inventory.has_rings;
        if self.problem.objective.is_open() {
            let more =
                phases::BULK_SHARE * bulk_factor(pieces) + (pieces.len() as f64 / phases::EQUAL_SHARE_PIECES).powi(2);
            return [phases::CONSTRUCTION_SHARE + more, if has_rings { phases::IMPROVEMENT_SHARE } else { 0.0 }, 1.0];
        }
        let size = (1.0 + pieces.len() as f64 / phases::QUADRUPLING_PIECES).powi(2);
        [phases::CONSTRUCTION_SHARE * size, phases::IMPROVEMENT_SHARE * size, 1.0]
    }
}
