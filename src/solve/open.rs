//! Finds the smallest container that holds the order.

use rand::RngExt;

use super::{
    Setup,
    free::free_searches,
    lying, regular,
    single::{Found, solve_part},
    standing,
};
use crate::{
    grid::GridSize,
    model::{Container, Lattice, Mode, Packing, Problem, precision::TOLERANCE},
    search::{Bound, Budget, Incumbent, Scope, Source},
};

/// On a grid, the first trial container's objective is this many times the bound.
pub const FIRST_GUESS: f64 = 1.5;
const FIRST_EFFORT: u64 = 10_000_000;
/// With two open dimensions, trying more shapes helps more than trying one harder.
const EFFORT_GROWTH: f64 = 3.0;
const EFFORT_GROWTH_WITH_ASPECTS: f64 = 1.25;
/// A trial has this many times the work that the free bound gets after it.
const EFFORT_PER_BOUNDING: u64 = 4;
/// Bisection gives way to trials just below the best when its range is this narrow.
const NARROW_RANGE: f64 = 1.01;

/// Minimises the objective, which is at least `floor`, until the budget ends.
pub fn search(problem: &Problem, floor: f64, setup: Setup, incumbent: &Incumbent, budget: &Budget) {
    match (setup.grid, problem.mode) {
        _ if problem.pattern.is_some() => regular::search_open(problem, floor, setup, incumbent, budget),
        (Some(lattice), _) => bisect_on_grid(problem, floor, lattice, setup, incumbent, budget),
        (None, Mode::Lying) => lying::search(problem, floor, setup, incumbent, budget),
        (None, Mode::Flat | Mode::Spheres) => {
            free_searches(problem, floor, setup, &mut setup.generators(), incumbent, budget).run(budget, setup.threads)
        }
        (None, Mode::Standing) => standing::search(problem, setup, incumbent, budget),
    }
}

/// Asks the grid search whether the order fits containers of trial sizes, with more effort each time it runs out of ideas.
fn bisect_on_grid(
    problem: &Problem,
    floor: f64,
    lattice: Lattice,
    setup: Setup,
    incumbent: &Incumbent,
    budget: &Budget,
) {
    let mut meter = budget.meter();
    let mut random = setup.generators()();
    let has_one_dimension = !problem.objective.has_two_open_sides();
    // Below `proven` nothing fits; below `low` nothing was found at this effort.
    let mut proven = floor;
    let mut low = floor;
    let mut effort = FIRST_EFFORT;
    let bounding = setup.portfolio(problem, incumbent);
    while meter.look() {
        let best = incumbent.objective();
        if best.is_some() {
            meter.within(effort / EFFORT_PER_BOUNDING, |budget| bounding.run(budget, 1));
        }
        let is_narrow = best.is_some_and(|best| best < NARROW_RANGE * low);
        let trial = match best {
            None => FIRST_GUESS * low,
            Some(best) if is_narrow => best * (1.0 - 20.0 * TOLERANCE),
            Some(best) => low.midpoint(best),
        };
        let aspect = if best.is_some() { 2_f64.powf(random.random_range(-1.0..1.0)) } else { 1.0 };
        let container =
            Container { shape: problem.shape_with_objective(trial, aspect), ..problem.containers[0].clone() };
        if (GridSize { problem, container: &container, lattice }).candidates() > setup.limits.grid_size as f64 {
            if best.is_none() {
                return;
            }
            low = trial;
            meter.spend(effort as usize);
            continue;
        }
        let part =
            problem.filling(container, |item| (problem.items[item].min_count..=problem.items[item].min_count, 0.0));
        let found = solve_part(&part, Setup { seed: random.random(), ..setup }, None, effort, incumbent, &mut meter);
        if let Found::Packing(Packing { layouts }) = &found
            && let [layout] = &layouts[..]
            && incumbent.offer(Packing::single(
                problem.snug_around(problem.balls(&layout.placements)),
                layout.placements.clone(),
            ))
        {
            continue;
        }
        if matches!(found, Found::Impossible) && has_one_dimension {
            proven = trial;
            incumbent.tighten(Scope::OnGrid(lattice), Bound { value: proven, source: Source::Bisection });
        }
        if is_narrow {
            low = proven;
            effort =
                (effort as f64 * if has_one_dimension { EFFORT_GROWTH } else { EFFORT_GROWTH_WITH_ASPECTS }) as u64;
        } else {
            low = trial;
        }
    }
}
