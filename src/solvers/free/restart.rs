//! One restart. It leads from a start through penalty annealing and repair to a feasibility search for a value just
//! above the best, or else it is a run of successive halving.

use rand::RngExt;

use super::{
    annealing::Annealing,
    construction::build,
    elite::Elite,
    feasibility::FeasibilitySearch,
    halving::Halving,
    history::{AnnealingKind, History},
    improvement::improve,
    nesting::surround_fixed,
    parameters::{feasibility, phases},
    recipe::Recipe,
    repair::remove_overlap,
    schedule::{Method, Schedule},
    starts::open_start,
    state::State,
    supply::Supply,
    workspace::Workspace,
};
use crate::engine::Meter;

const STEPS_PER_COPY: usize = 20;

/// The stage that a restart is at.
pub enum Restart<'a> {
    Annealing(Box<Annealing<'a>>, AnnealingKind),
    Halving(Box<Halving<'a>>),
    Improving { state: State<'a>, regions_left: usize },
    Feasibility { state: State<'a>, supply: Supply, search: Option<FeasibilitySearch> },
}

impl<'a> Restart<'a> {
    /// Starts from the best state, or from a new one.
    pub fn new(elite: &mut Elite<'a>, history: &mut History, workspace: &mut Workspace, meter: &mut Meter) -> Self {
        let problem = elite.bare.problem();
        history.begin_restart();
        let is_first = history.is_first_restart();
        meter.spend(STEPS_PER_COPY * elite.state.inventory.total());
        if problem.objective.is_open() {
            if let Some(halving) = history.halving_due().and_then(|earlier| Halving::new(elite, earlier, meter)) {
                return Self::Halving(Box::new(halving));
            }
            let (state, schedule) = open_start(elite, history, workspace, meter);
            return Self::annealing(state, AnnealingKind::Fine, 0.0, schedule, meter);
        }
        // Annealing trades items for each other. That needs two items or more, and a complete packing whose value can
        // be traded.
        let has_mix = problem.items.iter().filter(|item| item.max_count > 0).count() > 1 && elite.state.is_complete();
        let is_annealed = has_mix && !is_first;
        if is_annealed && workspace.random.random_bool(phases::REHEAT_CHANCE) {
            let from = workspace.random.random_range(phases::HOTTEST_REHEAT..phases::COLDEST_REHEAT);
            return Self::annealing(
                elite.state.clone(),
                AnnealingKind::Reheat,
                0.0,
                history.priced_schedule(from),
                meter,
            );
        }
        let state = if is_first || workspace.random.random_bool(phases::FROM_BEST_CHANCE) {
            elite.state.clone()
        } else {
            let base = surround_fixed(&elite.bare, &mut workspace.random, meter).unwrap_or_else(|| elite.bare.clone());
            build(base, &Recipe::random(problem, &mut workspace.random), meter)
        };
        elite.consider(&state);
        if !(elite.state.is_complete() || is_first) && workspace.random.random_bool(phases::SQUEEZE_CHANCE) {
            return Self::squeezing(state, history, workspace, meter);
        }
        if !is_annealed {
            return Self::feasibility(state, meter);
        }
        let radii = || state.compartments[0].pieces.iter().map(|piece| piece.disc.radius);
        let smallest = radii().fold(0.0, f64::max) / workspace.random.random_range(phases::COARSE_RADIUS_RATIO);
        if workspace.random.random_bool(phases::COARSE_FIRST_CHANCE) && radii().any(|radius| radius < smallest) {
            Self::annealing(state, AnnealingKind::Coarse, smallest, history.priced_schedule(0.0), meter)
        } else {
            Self::annealing(state, AnnealingKind::Fine, 0.0, history.priced_schedule(0.0), meter)
        }
    }

    /// Anneals the container's pieces whose radius is at least `smallest`.
    fn annealing(
        mut state: State<'a>,
        kind: AnnealingKind,
        smallest: f64,
        schedule: Schedule,
        meter: &mut Meter,
    ) -> Self {
        state.put_back_below(smallest);
        let supply = state.supply(smallest, meter);
        Self::Annealing(Box::new(Annealing::new(state, supply, schedule, meter)), kind)
    }

    /// Anneals `state` between squeezed walls, after adding the required pieces that it lacks regardless of overlap.
    fn squeezing(mut state: State<'a>, history: &History, workspace: &mut Workspace, meter: &mut Meter) -> Self {
        let mut supply = state.supply(0.0, meter);
        FeasibilitySearch::new(&mut state.arrangement(&mut supply), 0.0, workspace, meter);
        let schedule = history.open_schedule(Method::Squeezed, 0.0, state.loose().len());
        Self::Annealing(Box::new(Annealing::new(state, Supply::default(), schedule, meter)), AnnealingKind::Squeezed)
    }

    fn feasibility(state: State<'a>, meter: &mut Meter) -> Self {
        Self::Feasibility { supply: state.supply(0.0, meter), state, search: None }
    }

    /// Works for one turn, and returns the next stage. None when the restart has nothing left to try.
    pub fn advance(
        self,
        elite: &mut Elite<'a>,
        history: &mut History,
        workspace: &mut Workspace,
        meter: &mut Meter,
    ) -> Option<Self> {
        match self {
            Self::Annealing(mut annealing, kind) => {
                if kind == AnnealingKind::Squeezed && elite.state.is_complete() {
                    return None;
                }
                if annealing.cool(elite, workspace, meter) {
                    return Some(Self::Annealing(annealing, kind));
                }
                if kind == AnnealingKind::Squeezed {
                    return Some(Self::feasibility(annealing.state, meter));
                }
                // In an open container, the annealing has already released its states and offered them.
                if annealing.state.problem().objective.is_open() {
                    return None;
                }
                let state = repaired(*annealing, workspace, meter)?;
                let is_best = elite.would_gain(state.objective());
                elite.consider(&state);
                (history.qualifies(kind, state.objective()) || is_best).then(|| match kind {
                    AnnealingKind::Coarse => Self::annealing(
                        state,
                        AnnealingKind::Fine,
                        0.0,
                        history.priced_schedule(phases::FINE_START),
                        meter,
                    ),
                    AnnealingKind::Fine | AnnealingKind::Reheat | AnnealingKind::Squeezed => {
                        Self::Improving { state, regions_left: phases::IMPROVEMENT_PATIENCE }
                    }
                })
            }
            Self::Halving(mut halving) => halving.advance(elite, workspace, meter).then_some(Self::Halving(halving)),
            Self::Improving { state, regions_left: 0 } => {
                elite.would_gain(state.objective() / phases::PROMISING_VALUE).then(|| Self::feasibility(state, meter))
            }
            Self::Improving { mut state, regions_left } => {
                let has_gained = improve(&mut state, elite.least_gain, workspace, meter);
                elite.consider(&state);
                Some(Self::Improving {
                    state,
                    regions_left: if has_gained { phases::IMPROVEMENT_PATIENCE } else { regions_left - 1 },
                })
            }
            Self::Feasibility { mut state, mut supply, search } => {
                let outside = state.objective() - state.worth_of(0);
                let above_best = (elite.objective + elite.least_gain).max(elite.objective.next_up()) - outside;
                let goal = if elite.state.is_complete() { above_best } else { 0.0 };
                let mut arrangement = state.arrangement(&mut supply);
                let current = search.filter(|search| (goal - search.goal).abs() < elite.least_gain / 4.0);
                let mut search =
                    current.or_else(|| FeasibilitySearch::new(&mut arrangement, goal, workspace, meter))?;
                if search.run(&mut arrangement, feasibility::TURN_STEPS, workspace, meter) {
                    elite.consider(&state);
                    return Some(Self::Feasibility { state, supply, search: None });
                }
                let patience = feasibility::PATIENCE_STEPS * (state.compartments[0].pieces.len() + 1) as f64;
                ((search.idle_steps as f64) < patience).then_some(Self::Feasibility {
                    state,
                    supply,
                    search: Some(search),
                })
            }
        }
    }
}

/// The annealed state without overlap. It keeps its full value if a short feasibility search succeeds, and loses pieces
/// otherwise.
fn repaired<'a>(
    Annealing { mut state, mut supply, .. }: Annealing<'a>,
    workspace: &mut Workspace,
    meter: &mut Meter,
) -> Option<State<'a>> {
    let mut arrangement = state.arrangement(&mut supply);
    let steps = feasibility::REPAIR_STEPS * arrangement.pieces.len() as f64;
    FeasibilitySearch::try_at_full_worth(&mut arrangement, steps as u64, workspace, meter);
    state.inventory.require_all();
    remove_overlap(&mut state, workspace.energy.as_mut(), meter).then_some(state)
}
