//! Finds the smallest container that holds the order on a grid.
//!
//! This is not the bisection of `engine::size_search`, whose bracket only narrows. A trial here can fail for want of
//! work, so the lower end is reset and the bisection repeated with more effort.

use rand::{RngExt, seq::IndexedRandom};

use super::{
    graph::GridSize,
    parameters::open::{
        EFFORT_GROWTH, EFFORT_GROWTH_WITH_ASPECTS, EFFORT_PER_BOUNDING, FIRST_EFFORT, FIRST_GUESS, NARROW_RANGE,
        THIN_SHARE, USUAL_ASPECT,
    },
};
use crate::{
    engine::{Bound, Random, Scope, Source},
    model::{Container, Lattice, Objective, Packing, Point, Problem, precision::TOLERANCE},
    solvers::{
        part::{Found, solve_part},
        setup::{Run, Setup},
    },
};

/// A trial just below the best objective is smaller by this share, well beyond what the check's tolerance could give.
const LEAST_IMPROVEMENT: f64 = 20.0 * TOLERANCE;

/// Asks the grid search whether the order fits containers of trial sizes. Each time the bisection closes in on the best
/// size, it starts again with more work per trial. No packing has an objective below `floor`.
pub fn bisect_on_grid(run: Run, floor: f64, lattice: Lattice) {
    let Run { problem, setup, incumbent, budget } = run;
    let mut meter = budget.meter();
    let mut random = setup.generators()();
    let has_one_dimension = !problem.objective.has_two_open_sides();
    // Below `proven` nothing fits; below `low` nothing was found at this effort.
    let mut proven = floor;
    let mut low = floor;
    let mut effort = FIRST_EFFORT;
    let bounding = run.portfolio();
    while meter.look() {
        let best = incumbent.objective();
        if best.is_some() {
            meter.within(effort / EFFORT_PER_BOUNDING, |budget| bounding.run(budget, 1));
        }
        let is_narrow = best.is_some_and(|best| best < NARROW_RANGE * low);
        let trial = match best {
            None => FIRST_GUESS * low,
            Some(best) if is_narrow => best * (1.0 - LEAST_IMPROVEMENT),
            Some(best) => low.midpoint(best),
        };
        let size = if best.is_some() && !has_one_dimension {
            random_size(problem, lattice, trial, &mut random)
        } else {
            problem.open_size(&problem.shape_with_objective(trial, 1.0))
        };
        let container = Container { shape: problem.shape_around_fixed(size), ..problem.containers[0].clone() };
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

/// A random width and height with this `objective`, for a container with two open sides. The short side ends where an
/// item on a node does, so that none of that side is wasted, and the long side takes the rest of the objective.
fn random_size(problem: &Problem, lattice: Lattice, objective: f64, random: &mut Random) -> Point {
    let container = &problem.containers[0];
    // The clearance of an item is the least distance from its centre to a wall.
    let required = problem.items.iter().filter(|item| item.min_count > 0);
    let clearances: Vec<f64> = required.map(|item| item.radius + container.margin).collect();
    let widest_clearance = clearances.iter().copied().fold(0.0, f64::max);
    let aspect = random_aspect(problem, objective, widest_clearance, random);
    let drawn_side = problem.open_size(&problem.shape_with_objective(objective, aspect)).y;

    let is_upright = random.random();
    let across = |point: Point| if is_upright { point.x } else { point.y };
    let nodes = NodeLine { offset: across(lattice.origin - container.shape.bounds().low), step: across(lattice.step) };
    let clearance = clearances.choose(random).copied().unwrap_or(widest_clearance);
    let short = nodes.snug_side_near(drawn_side, clearance).max(nodes.shortest_side(widest_clearance));
    let long =
        if problem.objective == Objective::MinArea { objective / short } else { (objective / 2.0 - short).max(0.0) };
    if is_upright { Point::new(short, long) } else { Point::new(long, short) }
}

/// A ratio of the long side to the short side, drawn log-uniformly. Only a container of least area may be very thin.
fn random_aspect(problem: &Problem, objective: f64, widest_clearance: f64, random: &mut Random) -> f64 {
    let may_be_thin = problem.objective == Objective::MinArea && random.random_bool(THIN_SHARE);
    // A rectangle of this area whose short side just holds the widest item.
    let single_row_aspect = objective / (2.0 * widest_clearance).powi(2);
    let most_aspect = if may_be_thin { single_row_aspect.max(USUAL_ASPECT) } else { USUAL_ASPECT };
    most_aspect.powf(random.random())
}

/// The nodes along one side of the container. They lie at `offset` plus whole multiples of `step` from its lower wall.
struct NodeLine {
    offset: f64,
    step: f64,
}

impl NodeLine {
    /// The side length nearest to `side` at which an item of this `clearance`, centred on a node, touches the upper wall.
    fn snug_side_near(&self, side: f64, clearance: f64) -> f64 {
        let steps = ((side - clearance - self.offset) / self.step).round();
        self.offset + steps * self.step + clearance
    }

    /// The least side length that holds an item of this `clearance` on a node: on the first node that clears the lower wall.
    fn shortest_side(&self, clearance: f64) -> f64 {
        let steps = ((clearance - self.offset) / self.step - TOLERANCE).ceil();
        self.offset + steps * self.step + clearance
    }
}
