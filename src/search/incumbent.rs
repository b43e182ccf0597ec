//! The best packing and the tightest bounds, where all searches meet.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Instant,
};

use super::{Budget, Outcome, Progress, Status, Stop};
use crate::model::{
    Lattice, Objective, Packing, Problem, StopRules,
    check::{Checked, check},
    common_divisor,
};

/// A packing must be better by this share to count as better: less is rounding.
const LEAST_IMPROVEMENT: f64 = 1e-10;
/// A packing within this share of a bound meets it. It covers the tolerance of the rules themselves.
const PROOF_TOLERANCE: f64 = 1e-7;
/// A bound is reported on its own once it has moved by this share.
const NEWSWORTHY_BOUND_MOVE: f64 = 1e-3;

/// Which packings a bound or a proof of infeasibility speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Anywhere,
    OnGrid,
}

type Listener<'a> = &'a (dyn Fn(&Progress) + Sync);

/// Checks what the searches offer, keeps the best, reports it, and stops the search when a rule is met.
pub struct Incumbent<'a> {
    problem: &'a Problem,
    budget: &'a Budget<'a>,
    /// The grid that the caller demands; a grid that the solver chose binds no one else's packing.
    demanded_grid: Option<Lattice>,
    rules: StopRules,
    /// Every packing's objective is a multiple of this.
    granularity: Option<f64>,
    state: Mutex<State>,
    listener: Option<Listener<'a>>,
    /// Locked before `state` and held while reporting, so that reports keep their order and readers never wait.
    reporting: Mutex<()>,
}

#[derive(Default)]
struct State {
    progress: Progress,
    reported_bounds: [Option<f64>; 2],
    infeasible: Option<(Scope, String)>,
    failure: Option<String>,
}

impl<'a> Incumbent<'a> {
    /// An incumbent that reports to no one and stops only on a proof.
    pub fn new(problem: &'a Problem, budget: &'a Budget<'a>) -> Self {
        Self {
            problem,
            budget,
            demanded_grid: None,
            rules: StopRules::default(),
            granularity: granularity(problem),
            state: Mutex::default(),
            listener: None,
            reporting: Mutex::default(),
        }
    }

    /// Makes this the incumbent of a whole request.
    pub fn serving(self, grid: Option<Lattice>, rules: &StopRules, listener: Listener<'a>) -> Self {
        Self { demanded_grid: grid, rules: rules.clone(), listener: Some(listener), ..self }
    }

    pub fn best(&self) -> Option<Arc<Checked>> {
        lock(&self.state).progress.best.clone()
    }

    pub fn objective(&self) -> Option<f64> {
        lock(&self.state).objective()
    }

    /// Whether a packing with this objective would be the new best.
    pub fn would_improve(&self, objective: f64) -> bool {
        self.beats(objective, self.objective())
    }

    /// Whether a packing with this objective would meet the bound.
    pub fn would_settle(&self, objective: f64) -> bool {
        self.meets(objective, lock(&self.state).progress.bound)
    }

    /// The least by which one packing's objective can differ from another's; 0 where that is unknown.
    pub fn granularity(&self) -> f64 {
        self.granularity.unwrap_or(0.0)
    }

    /// Checks `packing`, and publishes it if it is valid and the best so far. Says whether it was.
    pub fn offer(&self, packing: Packing) -> bool {
        let started = Instant::now();
        match check(self.problem, self.demanded_grid.as_ref(), packing) {
            Ok(checked) => self.adopt(checked, started),
            Err(violations) => {
                tracing::debug!(violation = ?violations[0], "a search offered an invalid packing");
                false
            }
        }
    }

    /// Publishes a packing whose check began at `started`, if it is the best so far. Says whether it was.
    pub fn adopt(&self, checked: Checked, started: Instant) -> bool {
        let mut adopted = false;
        self.update(|state| {
            adopted = self.beats(checked.objective, state.objective());
            if adopted {
                state.progress.best = Some(Arc::new(checked));
                state.progress.packing_is_new = true;
            }
        });
        if adopted {
            self.budget.note_improvement(started.elapsed());
        }
        adopted
    }

    /// Records that no packing in `scope` is better than `bound`.
    pub fn tighten(&self, scope: Scope, bound: f64) {
        if !bound.is_finite() {
            return;
        }
        let bound = self.rounded(bound);
        self.update(|state| {
            // A packing from off the grid, or one that uses the tolerance, may pass a bound; none is shown passed.
            let bound = state.objective().filter(|&best| self.advantage(best, bound) > 0.0).unwrap_or(bound);
            let Progress { bound: anywhere, grid_bound, .. } = &mut state.progress;
            let tighter = |old: Option<f64>| old.filter(|&old| self.advantage(bound, old) > 0.0).unwrap_or(bound);
            match scope {
                Scope::Anywhere => *anywhere = Some(tighter(*anywhere)),
                Scope::OnGrid => *grid_bound = Some(tighter(*grid_bound)),
            }
        });
    }

    /// Records that no packing exists in `scope`.
    pub fn prove_infeasible(&self, scope: Scope, reason: String) {
        self.update(|state| {
            state.infeasible.get_or_insert((scope, reason));
        });
    }

    /// Ends the search because a backend failed.
    pub fn fail(&self, reason: String) {
        lock(&self.state).failure.get_or_insert(reason);
        self.budget.stop(Stop::Failure);
    }

    /// The last report.
    pub fn conclude(&self) -> Progress {
        let state = lock(&self.state);
        let status = self.status(&state);
        let (stop, detail) = match status {
            Status::Optimal | Status::OptimalOnGrid => (Stop::Proof, None),
            Status::Infeasible | Status::InfeasibleOnGrid => {
                (Stop::Proof, state.infeasible.as_ref().map(|(_, reason)| reason.clone()))
            }
            Status::Feasible | Status::NoSolutionFound => {
                (self.budget.stop_reason().unwrap_or(Stop::Stall), state.failure.clone())
            }
        };
        let mut progress = state.progress.clone();
        progress.outcome = Some(Outcome { status, stop, detail: detail.unwrap_or_default() });
        progress
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        let _reporting = lock(&self.reporting);
        let mut state = lock(&self.state);
        change(&mut state);
        if let Some(stop) = self.rule_met(&state) {
            self.budget.stop(stop);
        }
        let bounds = [state.progress.bound, state.progress.grid_bound];
        let moved = |(now, before): (&Option<f64>, Option<f64>)| match (*now, before) {
            (Some(now), Some(before)) => (now - before).abs() > NEWSWORTHY_BOUND_MOVE * before.abs(),
            (now, _) => now.is_some(),
        };
        // Bounds wait for the first packing, so that a stream opens with something to use.
        let bound_is_news = state.progress.best.is_some() && bounds.iter().zip(state.reported_bounds).any(moved);
        if state.progress.packing_is_new || bound_is_news {
            let report = state.progress.clone();
            state.reported_bounds = bounds;
            state.progress.packing_is_new = false;
            drop(state);
            if let Some(listener) = self.listener {
                listener(&report);
            }
        }
    }

    fn rule_met(&self, state: &State) -> Option<Stop> {
        if !matches!(self.status(state), Status::Feasible | Status::NoSolutionFound) {
            return Some(Stop::Proof);
        }
        let best = state.objective()?;
        if self.rules.target.is_some_and(|target| self.advantage(target, best) <= LEAST_IMPROVEMENT * target) {
            return Some(Stop::Target);
        }
        let gap = self.rules.relative_gap?;
        let bounds = [state.progress.bound, state.progress.grid_bound];
        bounds.into_iter().flatten().any(|bound| self.advantage(bound, best) <= gap * best).then_some(Stop::Gap)
    }

    fn status(&self, state: &State) -> Status {
        let Some(best) = state.objective() else {
            return match state.infeasible {
                Some((Scope::Anywhere, _)) => Status::Infeasible,
                Some((Scope::OnGrid, _)) => Status::InfeasibleOnGrid,
                None => Status::NoSolutionFound,
            };
        };
        if self.meets(best, state.progress.bound) {
            Status::Optimal
        } else if self.meets(best, state.progress.grid_bound) || matches!(state.infeasible, Some((Scope::OnGrid, _))) {
            Status::OptimalOnGrid
        } else {
            Status::Feasible
        }
    }

    fn meets(&self, objective: f64, bound: Option<f64>) -> bool {
        let tolerance = (PROOF_TOLERANCE * objective).min(self.granularity.map_or(f64::INFINITY, |unit| unit / 2.0));
        bound.is_some_and(|bound| self.advantage(bound, objective) <= tolerance)
    }

    fn beats(&self, objective: f64, best: Option<f64>) -> bool {
        best.is_none_or(|best| self.advantage(objective, best) > LEAST_IMPROVEMENT * best)
    }

    fn advantage(&self, first: f64, second: f64) -> f64 {
        self.problem.objective.advantage(first, second)
    }

    /// The nearest objective that a packing can have without passing `bound`.
    fn rounded(&self, bound: f64) -> f64 {
        const ROUNDING_GUARD: f64 = 1e-9;
        match self.granularity {
            Some(unit) if self.problem.objective.maximizes() => (bound / unit * (1.0 + ROUNDING_GUARD)).floor() * unit,
            Some(unit) => (bound / unit * (1.0 - ROUNDING_GUARD)).ceil() * unit,
            None => bound,
        }
    }
}

impl State {
    fn objective(&self) -> Option<f64> {
        self.progress.best.as_ref().map(|checked| checked.objective)
    }
}

fn granularity(problem: &Problem) -> Option<f64> {
    match problem.objective {
        Objective::MaxValue => {
            let factors = problem.containers.iter().flat_map(|container| container.zone_factors.iter().copied());
            Some(common_divisor(problem.items.iter().map(|item| item.value))? * common_divisor(factors.chain([1.0]))?)
        }
        Objective::MinCost => common_divisor(problem.containers.iter().map(|container| container.cost)),
        _ => None,
    }
}

/// Locks `mutex` even after a panic elsewhere, since the best packing is still worth returning.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
