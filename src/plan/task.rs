//! A validated request, with everything decided that could refuse it.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex},
    time::Instant,
};

use super::{item_names::ItemNames, materials, orders, ruin_recreate, screening::likely_mistakes, searched::narrow};
use crate::{
    bounds::{Measures, Shortages, least_size, tightening},
    engine::{Bound, Budget, Incumbent, Obstacle, Portfolio, Progress, Scope, Source, Status, Stop, StopSignal, lock},
    milp::Highs,
    model::{
        Backend, Container, InputError, Item, ItemTypes, Lattice, Limits, Objective, Options, Packing, Problem,
        check::{Checked, check},
        precision::GREATEST_SIZE_RATIO,
    },
    solvers::{
        self, Run, Setup,
        grid::{coarseness_warning, settle_grid},
    },
};

/// What the solver may use for one request.
#[derive(Clone, Debug)]
pub struct Resources {
    pub limits: Limits,
    pub threads: usize,
    /// The program that runs HiGHS; without one it runs in this process.
    pub worker: Option<PathBuf>,
}

/// A request that has passed every validation, with its grid and its first bound.
#[derive(Debug)]
pub struct Task {
    pub problem: Problem,
    pub options: Options,
    pub start: Option<Checked>,
    /// The grid that the search is confined to, asked for or chosen.
    pub grid: Option<Lattice>,
    pub warnings: Vec<String>,
    types: ItemTypes,
    /// The problem with one item for each type.
    merged: Problem,
    /// `merged` without the items that no search has a reason to place.
    searched: Problem,
    /// Why there is no packing, if that is known before any search.
    obstacle: Option<Obstacle>,
    /// What to say of limited stock if the search ends with no plan and no proof.
    suspicion: Option<String>,
    /// The bound that is known before any search.
    bound: Bound,
    resources: Resources,
}

impl Task {
    /// Merges equal items, screens the problem and settles the grid.
    ///
    /// # Errors
    /// When the solver does not support a rule, fixed items break one, or the packing or the grid would be past a limit.
    pub fn new(problem: Problem, options: Options, resources: &Resources) -> Result<Self, InputError> {
        solvers::check_rules(&problem, &options)?;
        let types = ItemTypes::of(&problem);
        let merged = types.merged(&problem);
        let (searched, misfits) = narrow(&merged, &options, &resources.limits)?;
        let measures = Measures::new(&searched);
        let obstacle = measures.obstacle_or(misfits.obstacle);
        let suspicion = Shortages::of(&searched).and_then(|shortages| shortages.suspicion(&measures));
        if obstacle.is_none() {
            check_placements(&searched, &types, &measures, &resources.limits)?;
        }
        let mut warnings = misfits.warnings;
        warnings.extend_from_slice(problem.planning.known.warnings());
        warnings.extend(likely_mistakes(&problem, &options));
        let bound = match problem.objective {
            _ if obstacle.is_some() => Bound { value: 0.0, source: Source::Quantities },
            Objective::MaxValue => measures.most_worth(),
            Objective::MinCost => measures.least_cost(),
            _ => least_size(&searched, &measures),
        };
        check_span(&problem, bound.value)?;
        let grid = if obstacle.is_some() {
            options.grid
        } else {
            settle_grid(&searched, bound.value, &options, &resources.limits)?
        };
        warnings.extend(grid.filter(|_| options.grid.is_none()).and_then(|grid| coarseness_warning(&searched, grid)));
        Ok(Self {
            problem,
            options,
            start: None,
            grid,
            warnings,
            types,
            merged,
            searched,
            obstacle,
            suspicion,
            bound,
            resources: resources.clone(),
        })
    }

    /// Searches until a stop rule is met, and returns the last report.
    pub fn run(
        &self,
        start: Option<Checked>,
        arrived: Instant,
        signal: StopSignal,
        listener: &mut (dyn FnMut(&Progress) + Send),
    ) -> Progress {
        let budget = Budget::new(&self.options.stop, arrived, signal);
        let mut names = ItemNames::new(&self.problem, &self.types, self.options.grid);
        let start = start.and_then(|start| names.merge(start, &self.merged));
        let reporting = Mutex::new((names, listener));
        let report = |progress: &Progress| {
            let (names, listener) = &mut *lock(&reporting);
            listener(&names.restore(progress));
        };
        let incumbent = Incumbent::new(&self.merged, &budget).serving(self.options.grid, &self.options.stop, &report);
        if let Some(start) = start {
            incumbent.adopt(start, Instant::now());
        }
        match &self.obstacle {
            Some(obstacle) => incumbent.prove_infeasible(Scope::Anywhere, obstacle.clone()),
            None => {
                self.search(&incumbent, &budget);
                self.offer_fallbacks(&incumbent);
            }
        }
        let mut last = incumbent.conclude();
        if let Some(outcome) = last.outcome.as_mut().filter(|outcome| outcome.status == Status::NoSolutionFound)
            && matches!(outcome.stop, Stop::Time | Stop::Work | Stop::Stall)
            && let Some(suspicion) = &self.suspicion
        {
            outcome.detail.clone_from(suspicion);
        }
        lock(&reporting).0.restore(&last)
    }

    /// Offers the plans that take no search, where they are valid: the known layouts as they are, and no container at
    /// all. They come last, so that a stream opens with a plan that was made for this order.
    fn offer_fallbacks(&self, incumbent: &Incumbent) {
        let known = self.searched.known_layouts();
        if !known.is_empty() && incumbent.would_improve(self.merged.costs_of(known).total()) {
            let _ = incumbent.try_offer(Packing { layouts: known.to_vec() });
        }
        if self.merged.has_planning_costs()
            && let Ok(empty) = check(&self.merged, None, Packing::default())
        {
            incumbent.adopt(Arc::new(empty), Instant::now());
        }
    }

    fn search(&self, incumbent: &Incumbent, budget: &Budget) {
        let Resources { limits, threads, worker } = &self.resources;
        let highs = Highs { worker: worker.clone(), memory: limits.worker_memory };
        // A work limit is meant to be repeatable, and is so only on one thread.
        let wanted = self.options.threads.or(self.options.stop.work.map(|_| 1));
        let threads = wanted.map_or(*threads, |wanted| wanted.min(*threads));
        let problem = &self.searched;
        let solver = solvers::choose(problem, self.grid);
        let setup = Setup {
            solver: &*solver,
            options: &self.options,
            limits,
            highs: &highs,
            grid: self.grid,
            threads,
            seed: self.options.seed,
            companions: Some(companions),
            side_by_side: 1,
        };
        let run = Run { problem, setup, incumbent, budget };
        setup.announce_bound(incumbent, self.bound);
        if let Some(parts) = materials::split(problem).filter(|_| !problem.objective.is_open()) {
            return materials::search(run, &parts);
        }
        match (problem.objective, &problem.containers[..]) {
            (Objective::MaxValue, [Container { count: 1, .. }]) if problem.stocked_materials().len() <= 1 => {
                solver.fill(run)
            }
            (Objective::MaxValue | Objective::MinCost, _) => orders::search(run),
            _ => solver.shrink(run, self.bound.value),
        }
    }
}

/// The searches that run beside a solver's own on a whole request: for a tighter bound, and by ruin and recreate.
fn companions(run: Run) -> Portfolio {
    let Run { problem, setup, incumbent, .. } = run;
    let mut portfolio = Portfolio::default();
    if !(setup.options.unaided && setup.options.backend == Backend::Exact) {
        portfolio.add(tightening::search(problem, setup.prover(), incumbent));
        portfolio.add(ruin_recreate::search(setup, incumbent));
    }
    portfolio
}

/// Refuses a problem whose packing could outgrow the limit on placements.
fn check_placements(
    problem: &Problem,
    types: &ItemTypes,
    measures: &Measures,
    limits: &Limits,
) -> Result<(), InputError> {
    let in_stock = || measures.most_value(&vec![1.0; problem.items.len()]).value.floor();
    let ordered: f64 = problem.items.iter().map(|item| item.most_needed() as f64).sum();
    let most = match problem.objective {
        Objective::MaxValue => in_stock(),
        _ if problem.items.iter().any(|item| item.shortfall.is_some()) => ordered.min(in_stock()),
        _ => ordered,
    };
    if most <= limits.placements as f64 {
        return Ok(());
    }
    let commonest =
        (0..problem.items.len()).max_by(|&first, &second| measures.most_of(first).total_cmp(&measures.most_of(second)));
    let field = if problem.objective.maximizes() { "maxCount" } else { "minCount" };
    let cause = format!(
        "the packing could hold {most:.0} items, past the limit of {} placements: lower this count",
        limits.placements
    );
    Err(InputError::past_limit(
        format_args!("problem.items[{}].{field}", types.members(commonest.unwrap_or(0))[0]),
        cause,
    ))
}

/// Refuses an order whose open container, with an objective of at least `floor`, would be past the limit on size.
fn check_span(problem: &Problem, floor: f64) -> Result<(), InputError> {
    let side = problem.shape_with_objective(floor, 1.0).longest_side();
    let is_tiny = |item: &Item| item.min_count > 0 && 2.0 * item.radius * GREATEST_SIZE_RATIO < side;
    let Some(tiny) = problem.items.iter().position(is_tiny) else { return Ok(()) };
    let cause = format!("is over {GREATEST_SIZE_RATIO:e} times smaller than any container that holds the order");
    Err(InputError::new(format_args!("problem.items[{tiny}].diameter"), cause))
}
