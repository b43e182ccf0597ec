//! Fills one container off the grid: the free search, with the grid searches beside it for ideas and for a bound.

use rand::RngExt;

use super::{Setup, on_grid};
use crate::{
    bounds::Measures,
    engine::{Budget, Incumbent, Meter, Portfolio, Random, Turn},
    model::{Container, Item, Lattice, Point, Problem},
    solvers::{
        free::FreeSearch,
        grid::{
            graph::{Grid, SharedPrices, SizeBudget, choose_lattice},
            lagrangian::Bounding,
        },
    },
};

/// Each helper's first turn is this long, and every later one so many times longer.
const FIRST_TURN: u64 = 10_000_000;
const TURN_GROWTH: u64 = 4;
/// A helper's share of the work, beside each free search's 1. The grid does best where value depends on position.
const GRID_SHARE: f64 = 0.03;
const GRID_SHARE_WITH_ZONES: f64 = 0.4;
const BOUND_SHARE: f64 = 0.1;
/// The work that a candidate needs, in a search and in a relaxation.
const STEPS_PER_CANDIDATE: f64 = 15_000.0;
const STEPS_PER_RELAXED_CANDIDATE: f64 = 40_000.0;
const MOST_CANDIDATES: f64 = 100_000.0;
/// On a relaxed grid, an item of fewer steps across would shrink too much to be worth bounding.
const LEAST_RELAXED_RESOLUTION: f64 = 6.0;

/// Maximises the value in the problem's one container, until the budget ends. The grid searches pay only in
/// the long run of a whole request.
pub fn search(problem: &Problem, setup: Setup, incumbent: &Incumbent, budget: &Budget) {
    let mut random = setup.generators();
    let mut portfolio = free_searches(problem, 0.0, setup, &mut random, incumbent, budget);
    let container = &problem.containers[0];
    // A grid's search knows nothing of these two rules.
    if setup.is_whole && container.balance.is_none() && container.max_fill.is_infinite() {
        let share = if container.zone_factors.is_empty() { GRID_SHARE } else { GRID_SHARE_WITH_ZONES };
        portfolio.add(helper(share, random(), move |steps, random, budget| {
            search_a_grid(
                problem,
                Setup { threads: 1, seed: random.random(), ..setup.for_part() },
                steps,
                incumbent,
                budget,
            );
        }));
    }
    if setup.is_whole && is_irregular(container) {
        portfolio.add(helper(BOUND_SHARE, random(), move |steps, random, budget| {
            bound_on_a_relaxed_grid(problem, steps, random.clone(), incumbent, budget);
        }));
    }
    portfolio.run(budget, setup.threads);
}

/// Whether it lies in the plane, and has what the other bounds see little or nothing of.
fn is_irregular(container: &Container) -> bool {
    !container.shape.is_solid() && (container.corners() > 1 || !container.fixed.is_empty())
}

/// A free search for each thread, after a first packing has been offered. No open container is below `floor`.
pub fn free_searches<'a>(
    problem: &'a Problem,
    floor: f64,
    setup: Setup<'a>,
    random: &mut impl FnMut() -> Random,
    incumbent: &'a Incumbent<'a>,
    budget: &Budget,
) -> Portfolio<'a> {
    let mut portfolio = setup.portfolio(problem, incumbent);
    for place in (0..setup.threads).take_while(|&place| place == 0 || budget.stop_reason().is_none()) {
        let mut search = FreeSearch::new(problem, incumbent, floor, random());
        if place == 0 {
            search.open(&mut budget.meter());
        }
        portfolio.add(search.with_openings(place, setup.threads));
    }
    portfolio
}

/// Offers the packings that greedy filling gives.
pub fn build_greedily(problem: &Problem, setup: Setup, incumbent: &Incumbent, budget: &Budget) {
    FreeSearch::new(problem, incumbent, 0.0, setup.generators()()).build_greedily(&mut budget.meter());
}

/// A search that runs `attempt` afresh with ever more steps. It lets the free searches go first.
fn helper(
    share: f64,
    mut random: Random,
    mut attempt: impl FnMut(f64, &mut Random, &Budget) + Send,
) -> impl FnMut(&mut Meter) -> Turn + Send {
    let mut steps = FIRST_TURN / TURN_GROWTH;
    let mut has_waited = false;
    move |meter| {
        if std::mem::replace(&mut has_waited, true) {
            steps = steps.saturating_mul(TURN_GROWTH);
            meter.within(steps, |budget| attempt(steps as f64, &mut random, budget));
        }
        Turn::After(steps as f64 / share)
    }
}

/// Offers the best packing of a grid as fine as `steps` of work can search. Its bounds mean nothing here.
fn search_a_grid(problem: &Problem, setup: Setup, steps: f64, incumbent: &Incumbent, budget: &Budget) {
    let candidates = (steps / STEPS_PER_CANDIDATE).min(MOST_CANDIDATES).min(setup.limits.grid_size as f64);
    let size = SizeBudget { comfortable: candidates, most: 2.0 * candidates };
    let lattice = choose_lattice(problem, &problem.containers[0], size, |_| true);
    if (0..problem.items.len()).all(|item| problem.reach(item) < lattice.step.x) {
        return;
    }
    let on_grid = Incumbent::new(problem, budget);
    on_grid::search(problem, lattice, setup, &on_grid, budget);
    if let Some(best) = on_grid.best().filter(|best| incumbent.would_improve(best.objective)) {
        incumbent.offer(best.packing.clone());
    }
}

/// Bounds the large items on a relaxed grid as fine as `steps` of work can handle, and the small ones by their measures.
fn bound_on_a_relaxed_grid(problem: &Problem, steps: f64, random: Random, incumbent: &Incumbent, budget: &Budget) {
    let container = &problem.containers[0];
    let bounds = container.shape.bounds();
    let candidates = (steps / STEPS_PER_RELAXED_CANDIDATE).min(MOST_CANDIDATES);
    let step_for = |items: usize| {
        let nodes = candidates / items as f64;
        (bounds.width() * bounds.height() / nodes).sqrt().max(bounds.longer_side() / nodes)
    };
    let order = problem.by_size();
    let is_resolved =
        |count: usize| 2.0 * problem.reach(order[count - 1]) >= LEAST_RELAXED_RESOLUTION * step_for(count);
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
    if bounds.width() * bounds.height() / (step * step) * order.len() as f64 > 4.0 * MOST_CANDIDATES {
        return;
    }
    let prices = SharedPrices::default();
    let surplus = Measures::new(problem).most_value(&small_values).value;
    let Some(grid) = Grid::relaxed(&large, lattice, &mut budget.meter()) else { return };
    let mut portfolio = Portfolio::default();
    portfolio.add(Bounding::new(&grid, incumbent, &prices, random).off_grid(surplus));
    portfolio.run(budget, 1);
}
