//! The best packing and the tightest bounds, shared by all searches.

use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::Instant,
};

use super::{
    Bound, Budget, Obstacle, Outcome, Progress, Scope, Status, Stop, lock,
    proofs::{Proofs, ScopeKind},
};
use crate::model::{
    Lattice, Packing, Problem, Resolution, StopRules,
    check::{Checked, Violation, check_until},
};

/// The relative change at which a bound is reported without waiting for a better packing.
const NEWSWORTHY_BOUND_MOVE: f64 = 1e-3;

static INVALID_PACKINGS: AtomicU64 = AtomicU64::new(0);

/// How many invalid packings the searches of this process have built. Each is a fault in Roundel, and was dropped.
pub fn invalid_packings() -> u64 {
    INVALID_PACKINGS.load(Relaxed)
}

/// Counts and logs a packing that was meant to be valid and has these `violations`. A debug build panics.
pub fn report_invalid(violations: &[Violation]) {
    INVALID_PACKINGS.fetch_add(1, Relaxed);
    tracing::error!(violation = ?violations.first(), "a search built an invalid packing");
    debug_assert!(false, "a search built an invalid packing: {violations:?}");
}

type Listener<'a> = &'a (dyn Fn(&Progress) + Sync);

/// Checks what the searches offer, keeps the best, reports it, and stops the search when a rule is met.
pub struct Incumbent<'a> {
    problem: &'a Problem,
    budget: &'a Budget<'a>,
    /// The grid that the request demands, against which offers are checked. A grid that the solver chose does not bind
    /// other searches.
    demanded_grid: Option<Lattice>,
    rules: StopRules,
    resolution: Resolution,
    state: Mutex<State>,
    listener: Option<Listener<'a>>,
    /// Locked before `state` and held while reporting, so that reports keep their order and readers never wait.
    reporting: Mutex<()>,
}

#[derive(Default)]
struct State {
    progress: Progress,
    reported_bounds: [Option<Bound>; 2],
    proofs: Proofs,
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
            resolution: Resolution::of(problem),
            state: Mutex::default(),
            listener: None,
            reporting: Mutex::default(),
        }
    }

    /// Makes this the incumbent of a whole request.
    pub fn serving(self, grid: Option<Lattice>, rules: &StopRules, listener: Listener<'a>) -> Self {
        Self { demanded_grid: grid, rules: rules.clone(), listener: Some(listener), ..self }
    }

    /// The problem that offers are checked against.
    pub fn problem(&self) -> &'a Problem {
        self.problem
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
        self.resolution.granularity()
    }

    /// Checks `packing`, and publishes it if it is the best so far. Returns whether it was the best. The search must
    /// have built it to be valid: an invalid one is [reported](report_invalid) as a fault.
    pub fn offer(&self, packing: Packing) -> bool {
        self.try_offer(packing).inspect_err(|violations| report_invalid(violations)).unwrap_or(false)
    }

    /// As [`Self::offer`], for the solution of a relaxation, which may break a rule through no fault of the search.
    pub fn try_offer(&self, packing: Packing) -> Result<bool, Vec<Violation>> {
        let started = Instant::now();
        match check_until(self.problem, self.demanded_grid.as_ref(), packing, &|| self.budget.is_overdue()) {
            Ok(checked) => Ok(self.adopt(Arc::new(checked), started)),
            Err(_) if self.budget.is_overdue() => Ok(false),
            Err(violations) => Err(violations),
        }
    }

    /// Publishes a packing whose check began at `started`, if it is the best so far. Returns whether it was the best.
    pub fn adopt(&self, checked: Arc<Checked>, started: Instant) -> bool {
        let mut adopted = false;
        self.update(|state| {
            adopted = self.beats(checked.objective, state.objective());
            if adopted {
                state.progress.best = Some(checked);
                state.progress.packing_is_new = true;
            }
        });
        if adopted {
            self.budget.note_improvement(started.elapsed());
        }
        adopted
    }

    /// Records that no packing in `scope` is better than `bound`.
    pub fn tighten(&self, scope: Scope, bound: Bound) {
        if bound.value.is_finite() {
            let bound = Bound { value: self.resolution.rounded(bound.value).max(0.0), ..bound };
            self.update(|state| state.proofs.add_bound(self.problem, scope, bound));
        }
    }

    /// Records that no packing exists in `scope`.
    pub fn prove_infeasible(&self, scope: Scope, obstacle: Obstacle) {
        self.update(|state| state.proofs.add_obstacle(scope, obstacle));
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
        let reason = |kind: ScopeKind| state.proofs.obstacle(kind).map(|obstacle| obstacle.reason.clone());
        let (stop, detail) = match status {
            Status::Optimal | Status::OptimalOnGrid => (Stop::Proof, None),
            Status::Infeasible => (Stop::Proof, reason(ScopeKind::Anywhere)),
            Status::InfeasibleOnGrid => (Stop::Proof, reason(ScopeKind::OnGrid)),
            Status::Feasible | Status::NoSolutionFound => {
                (self.budget.stop_reason().unwrap_or(Stop::Stall), state.failure.clone())
            }
        };
        let mut progress = state.progress.clone();
        progress.outcome = Some(Outcome { status, stop, detail: detail.unwrap_or_default() });
        progress
    }

    /// Applies `change`, stops the budget if a stop rule is now met, and reports any news to the listener.
    fn update(&self, change: impl FnOnce(&mut State)) {
        let _reporting = lock(&self.reporting);
        let mut state = lock(&self.state);
        change(&mut state);
        self.reconcile(&mut state);
        if let Some(stop) = self.rule_met(&state) {
            self.budget.stop(stop);
        }
        let bounds = [state.progress.bound, state.progress.grid_bound];
        let moved = |(now, before): (&Option<Bound>, Option<Bound>)| match (*now, before) {
            (Some(now), Some(before)) => (now.value - before.value).abs() > NEWSWORTHY_BOUND_MOVE * before.value,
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

    /// Drops the proofs that the best packing refutes, and takes the tightest of the rest.
    fn reconcile(&self, state: &mut State) {
        let State { progress, proofs, .. } = state;
        if let Some(best) = &progress.best {
            let faults = proofs.drop_contradicted(self.problem, &self.resolution, best);
            debug_assert!(faults.is_empty(), "a packing of objective {} refutes {faults:?}", best.objective);
        }
        let tightest = |kind: ScopeKind, shown: Option<Bound>| {
            let bound = proofs.tightest(self.problem, kind)?;
            // The best packing can still beat a bound by rounding, or by lying off the grid. The bound that is shown is
            // then the packing's objective.
            let best = progress.best.as_ref().map(|best| best.objective);
            let value = best.filter(|&best| self.advantage(best, bound.value) > 0.0).unwrap_or(bound.value);
            // A bound that was already shown is kept if the new one is looser by rounding alone.
            let is_kept =
                |shown: &Bound| self.advantage(value, shown.value) > 0.0 && !self.resolution.beats(value, shown.value);
            shown.filter(is_kept).or(Some(Bound { value, ..bound }))
        };
        progress.bound = tightest(ScopeKind::Anywhere, progress.bound);
        progress.grid_bound = tightest(ScopeKind::OnGrid, progress.grid_bound);
    }

    fn rule_met(&self, state: &State) -> Option<Stop> {
        if !matches!(self.status(state), Status::Feasible | Status::NoSolutionFound) {
            return Some(Stop::Proof);
        }
        let best = state.objective()?;
        if self.rules.target.is_some_and(|target| !self.resolution.beats(target, best)) {
            return Some(Stop::Target);
        }
        let gap = self.rules.relative_gap?;
        let bounds = [state.progress.bound, state.progress.grid_bound];
        bounds.into_iter().flatten().any(|bound| self.advantage(bound.value, best) <= gap * best).then_some(Stop::Gap)
    }

    fn status(&self, state: &State) -> Status {
        let Some(best) = state.objective() else {
            return match (state.proofs.obstacle(ScopeKind::Anywhere), state.proofs.obstacle(ScopeKind::OnGrid)) {
                (Some(_), _) => Status::Infeasible,
                (None, Some(_)) => Status::InfeasibleOnGrid,
                (None, None) => Status::NoSolutionFound,
            };
        };
        if self.meets(best, state.progress.bound) {
            Status::Optimal
        } else if self.meets(best, state.progress.grid_bound) || state.proofs.obstacle(ScopeKind::OnGrid).is_some() {
            Status::OptimalOnGrid
        } else {
            Status::Feasible
        }
    }

    fn meets(&self, objective: f64, bound: Option<Bound>) -> bool {
        bound.is_some_and(|bound| self.resolution.meets(objective, bound.value))
    }

    fn beats(&self, objective: f64, best: Option<f64>) -> bool {
        best.is_none_or(|best| self.resolution.beats(objective, best))
    }

    fn advantage(&self, first: f64, second: f64) -> f64 {
        self.problem.objective.advantage(first, second)
    }
}

impl State {
    fn objective(&self) -> Option<f64> {
        self.progress.best.as_ref().map(|checked| checked.objective)
    }
}

#[cfg(test)]
mod tests {
    use std::{
        panic::{AssertUnwindSafe, catch_unwind},
        time::Duration,
    };

    use super::*;
    use crate::{
        engine::{Source, StopSignal},
        model::{Placement, Point},
    };

    const UNIT_GRID: Scope = Scope::OnGrid(Lattice::flat(Point::new(0.0, 0.0), Point::new(1.0, 1.0)));

    /// The last report after two discs at height `y`, a true bound of 3 and then `claim`, and whether that panicked.
    fn after(y: f64, claim: impl FnOnce(&Incumbent)) -> (Progress, bool) {
        let problem = Problem::of_discs(6.0, 2.5, 1.0);
        let rules = StopRules { time: Duration::MAX, ..StopRules::default() };
        let budget = Budget::new(&rules, Instant::now(), StopSignal::default());
        let incumbent = Incumbent::new(&problem, &budget);
        let placements = [1.0, 3.0].map(|x| Placement::flat(0, Point::new(x, y)));
        assert!(incumbent.offer(Packing::single(problem.containers[0].shape.clone(), placements.into())));
        incumbent.tighten(Scope::Anywhere, Bound { value: 3.0, source: Source::Centres });
        let has_panicked = catch_unwind(AssertUnwindSafe(|| claim(&incumbent))).is_err();
        (incumbent.conclude(), has_panicked)
    }

    #[test]
    fn a_refuted_proof_is_dropped_and_proves_nothing() {
        let source = Source::Lagrangian;
        let claims: [&dyn Fn(&Incumbent); 3] = [
            &|incumbent| incumbent.tighten(Scope::Anywhere, Bound { value: 1.0, source }),
            &|incumbent| incumbent.tighten(UNIT_GRID, Bound { value: 1.0, source }),
            &|incumbent| incumbent.prove_infeasible(UNIT_GRID, Obstacle { reason: String::new(), source }),
        ];
        for claim in claims {
            let (last, has_panicked) = after(1.0, claim);
            assert_eq!(has_panicked, cfg!(debug_assertions));
            assert_eq!((last.bound, last.grid_bound), (Some(Bound { value: 3.0, source: Source::Centres }), None));
            assert_eq!(last.outcome.unwrap().status, Status::Feasible);
        }
    }

    #[test]
    fn an_invalid_offer_is_counted_and_fails_a_debug_build() {
        let before = invalid_packings();
        let (last, has_panicked) = after(1.0, |incumbent| {
            let heap = vec![Placement::flat(0, Point::new(1.0, 1.0)); 3];
            incumbent.offer(Packing::single(incumbent.problem.containers[0].shape.clone(), heap));
        });
        assert_eq!((has_panicked, invalid_packings() - before), (cfg!(debug_assertions), 1));
        assert_eq!(last.best.unwrap().objective, 2.0);
    }

    #[test]
    fn a_packing_off_the_grid_may_pass_the_grids_bound() {
        let claim =
            |incumbent: &Incumbent| incumbent.tighten(UNIT_GRID, Bound { value: 1.0, source: Source::Lagrangian });
        let (last, has_panicked) = after(1.25, claim);
        assert_eq!((has_panicked, last.outcome.unwrap().status), (false, Status::OptimalOnGrid));
    }
}
