//! Fills one container off the grid: the free search, with the grid searches beside it for ideas and for a bound.

use rand::RngExt;

use super::{
    geometry::{Geometry, Plane, Solid},
    parameters::side_searches,
    pattern_annealing::anneal_pattern,
    search::FreeSearch,
};
use crate::{
    bounds::Measures,
    engine::{Budget, Incumbent, Meter, Portfolio, Random, Turn},
    model::{
        Item, Lattice, Point, Problem,
        rules::{self, SolverKind},
    },
    solvers::{
        grid::{
            backends,
            graph::{Grid, SharedPrices, SizeBudget, choose_lattice},
            lagrangian::Bounding,
        },
        setup::{Origin, Run, Setup, Solver},
    },
};

/// The solver for items that may lie anywhere: discs and rings in the plane, or balls in a solid.
pub struct Free {
    geometry: &'static dyn Geometry,
    leaves_offcut: bool,
    /// Whether a relaxed grid may bound the value. That bound is proven for the plane alone.
    has_relaxed_grid: bool,
}

impl Free {
    pub const FLAT: Self = Self { geometry: &Plane, leaves_offcut: true, has_relaxed_grid: true };
    pub const SOLID: Self = Self { geometry: &Solid, leaves_offcut: false, has_relaxed_grid: false };
}

impl Solver for Free {
    fn build_greedily(&self, run: Run) {
        let random = run.setup.generators()();
        FreeSearch::new(run.problem, self.geometry, run.incumbent, 0.0, random).build_greedily(&mut run.budget.meter());
    }

    /// The grid searches pay only in a long run, so they join a whole request and not a part of an order.
    fn improve(&self, run: Run) {
        let Run { problem, setup, incumbent, budget } = run;
        let mut random = setup.generators();
        let mut portfolio = free_searches(run, self.geometry, 0.0, &mut random);
        let container = &problem.containers[0];
        if setup.is_whole() && rules::first_unsupported(problem, SolverKind::Grid).is_none() {
            let share = if container.zone_factors.is_empty() {
                side_searches::GRID_SHARE
            } else {
                side_searches::GRID_SHARE_WITH_ZONES
            };
            portfolio.add(side_search(share, random(), move |steps, random, budget| {
                let setup = Setup { threads: 1, seed: random.random(), ..setup.for_part() };
                search_a_grid(Run { problem, setup, incumbent, budget }, steps);
            }));
        }
        // The other bounds see little or nothing of an outline's corners, of obstacles and of zones.
        if setup.is_whole() && self.has_relaxed_grid && !container.is_plain() {
            portfolio.add(side_search(side_searches::BOUND_SHARE, random(), move |steps, random, budget| {
                bound_on_a_relaxed_grid(problem, steps, random.clone(), incumbent, budget);
            }));
        }
        portfolio.run(budget, setup.threads);
    }

    fn anneal(&self, run: Run, origin: Origin, steps: u64) {
        anneal_pattern(run, self.geometry, origin, steps);
    }

    fn shrink(&self, run: Run, floor: f64) {
        free_searches(run, self.geometry, floor, &mut run.setup.generators()).run(run.budget, run.setup.threads);
    }

    fn leaves_offcut(&self) -> bool {
        self.leaves_offcut
    }
}

/// Runs the free search alone on every thread, for a flat problem. `floor` is a lower bound on the objective of an
/// open container.
pub fn search_freely(run: Run, floor: f64) {
    free_searches(run, &Plane, floor, &mut run.setup.generators()).run(run.budget, run.setup.threads);
}

/// A free search for each thread. The first has offered a packing by the time this returns.
fn free_searches<'a>(
    run: Run<'a>,
    geometry: &'static dyn Geometry,
    floor: f64,
    random: &mut impl FnMut() -> Random,
) -> Portfolio<'a> {
    let Run { problem, setup, incumbent, budget } = run;
    let mut portfolio = run.portfolio();
    for thread in (0..setup.threads).take_while(|&thread| thread == 0 || budget.stop_reason().is_none()) {
        let mut search = FreeSearch::new(problem, geometry, incumbent, floor, random());
        if thread == 0 {
            search.offer_first_packing(&mut budget.meter());
        }
        portfolio.add(search.with_standard_recipes(thread, setup.threads));
    }
    portfolio
}

/// A search that runs `attempt` afresh with ever more steps, at the given `share` of the work. It skips its first turn,
/// so that the free searches go first.
fn side_search(
    share: f64,
    mut random: Random,
    mut attempt: impl FnMut(f64, &mut Random, &Budget) + Send,
) -> impl FnMut(&mut Meter) -> Turn + Send {
    let mut steps = side_searches::FIRST_TURN_STEPS / side_searches::TURN_GROWTH;
    let mut has_waited = false;
    move |meter| {
        if std::mem::replace(&mut has_waited, true) {
            steps = steps.saturating_mul(side_searches::TURN_GROWTH);
            meter.within(steps, |budget| attempt(steps as f64, &mut random, budget));
        }
        Turn::After(steps as f64 / share)
    }
}

/// Offers the best packing of a grid as fine as `steps` of work can search. The grid's bounds do not hold for free
/// placement, and are dropped.
fn search_a_grid(run: Run, steps: f64) {
    let Run { problem, setup, incumbent, budget } = run;
    let candidates = (steps / side_searches::STEPS_PER_CANDIDATE)
        .min(side_searches::MOST_CANDIDATES)
        .min(setup.limits.grid_size as f64);
    let size = SizeBudget { comfortable: candidates, most: 2.0 * candidates };
    let lattice = choose_lattice(problem, &problem.containers[0], size, |_| true);
    if (0..problem.items.len()).all(|item| problem.reach(item) < lattice.step.x) {
        return;
    }
    let on_grid = Incumbent::new(problem, budget);
    backends::search(Run { incumbent: &on_grid, ..run }, lattice);
    if let Some(best) = on_grid.best().filter(|best| incumbent.would_improve(best.objective)) {
        incumbent.offer(best.packing.clone());
    }
}

/// Bounds the large items on a relaxed grid as fine as `steps` of work can handle, and the small ones by their
/// measures.
fn bound_on_a_relaxed_grid(problem: &Problem, steps: f64, random: Random, incumbent: &Incumbent, budget: &Budget) {
    let container = &problem.containers[0];
    let bounds = container.shape.bounds();
    let candidates = (steps / side_searches::STEPS_PER_RELAXED_CANDIDATE).min(side_searches::MOST_CANDIDATES);
    let step_for = |items: usize| {
        let nodes = candidates / items as f64;
        (bounds.width() * bounds.height() / nodes).sqrt().max(bounds.longer_side() / nodes)
    };
    let order = problem.by_size();
    let is_resolved = |count: usize| {
        2.0 * problem.reach(order[count - 1]) >= side_searches::LEAST_RELAXED_RESOLUTION * step_for(count)
    };
    let Some(count) = (1..=order.len()).take_while(|&count| is_resolved(count)).last() else { return };

    // Fixed items refer to items by position, so the small ones stay in the list, with nothing more to place.
    let fixed = problem.count_items(&container.fixed);
    let factor = container.best_factor();
    let mut large = problem.clone();
    let mut small_values = vec![0.0; order.len()];
    for &item in &order[count..] {
        small_values[item] = problem.items[item].value * factor;
        large.items[item] = Item { min_count: 0, max_count: fixed[item], value: 0.0, ..problem.items[item].clone() };
    }
    let step = step_for(count);
    let lattice = Lattice::flat(bounds.centre(), Point::new(step, step));
    if bounds.width() * bounds.height() / (step * step) * order.len() as f64 > 4.0 * side_searches::MOST_CANDIDATES {
        return;
    }
    let prices = SharedPrices::default();
    let surplus = Measures::new(problem).most_value(&small_values).value;
    let Some(grid) = Grid::relaxed(&large, lattice, &mut budget.meter()) else { return };
    let mut portfolio = Portfolio::default();
    portfolio.add(Bounding::new(&grid, incumbent, &prices, random).off_grid(surplus));
    portfolio.run(budget, 1);
}
