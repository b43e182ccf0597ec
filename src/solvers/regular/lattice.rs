//! Fills or sizes one container with all centres on a triangular or square lattice.

use super::{
    parameters::lattice::{GREEDY_CASES, STEPS_PER_TURN},
    shifts::Shifts,
};
use crate::{
    bounds::{Finding, Refuter, Stage, tightening::SizeBounding},
    engine::{Bound, Incumbent, Meter, Obstacle, Scope, Source, Turn, size_search::growing_sizes},
    model::{
        Bounds, Container, Packing, Placement, Point, Problem, Shape, check::STEPS_PER_PLACEMENT, precision::exact_sum,
    },
    solvers::setup::{Run, Solver},
};

/// The solver of `PATTERN_TRIANGULAR` and `PATTERN_SQUARE`.
pub struct OnLattice;

impl Solver for OnLattice {
    fn build_greedily(&self, run: Run) {
        let Run { problem, incumbent, budget, .. } = run;
        let mut meter = budget.meter();
        let Some(mut shifts) = Shifts::new(problem, problem.containers[0].clone()) else { return };
        for _ in 0..GREEDY_CASES {
            if meter.is_running() && !shifts.is_done() {
                advance(problem, &mut shifts, incumbent, &mut meter);
            }
        }
    }

    fn improve(&self, run: Run) {
        let Run { problem, setup, incumbent, budget } = run;
        let mut portfolio = run.portfolio();
        if let Some(mut shifts) = Shifts::new(problem, problem.containers[0].clone()) {
            advance(problem, &mut shifts, incumbent, &mut budget.meter());
            let is_proof = shifts_are_all(problem);
            portfolio.add(move |meter: &mut Meter| {
                let end = meter.spent() + STEPS_PER_TURN;
                while meter.spent() < end && meter.is_running() && !shifts.is_done() {
                    advance(problem, &mut shifts, incumbent, meter);
                }
                if is_proof {
                    announce_bound(&shifts, incumbent);
                }
                if shifts.is_done() { Turn::Finished } else { Turn::Again(1.0) }
            });
        }
        portfolio.run(budget, setup.threads);
    }

    fn shrink(&self, run: Run, floor: f64) {
        let Run { problem, setup, incumbent, budget } = run;
        let mut by_shifts = ByShifts { problem, incumbent, shifts: None };
        let mut meter = budget.meter();
        let ample = problem.objective_of(&problem.fixed_layout(0));
        for objective in growing_sizes(floor, ample) {
            if incumbent.objective().is_some() || !meter.is_running() {
                break;
            }
            by_shifts.refute(&problem.shape_with_objective(objective, 1.0), Stage::Start, &mut meter);
        }
        drop(meter);
        let mut portfolio = run.portfolio();
        if let Some(sizing) = SizeBounding::by(by_shifts, problem, setup.prover(), incumbent) {
            portfolio.add(if shifts_are_all(problem) { sizing } else { sizing.without_bound() });
        }
        portfolio.run(budget, setup.threads);
    }

    fn leaves_offcut(&self) -> bool {
        true
    }

    fn is_confined(&self) -> bool {
        true
    }
}

/// Records what the search over `shifts` has proven so far.
fn announce_bound(shifts: &Shifts, incumbent: &Incumbent) {
    match shifts.bound() {
        Some(value) => incumbent.tighten(Scope::Anywhere, Bound { value, source: Source::Shifts }),
        None => {
            let reason = "no shift of the pattern has a place for all required items".into();
            incumbent.prove_infeasible(Scope::Anywhere, Obstacle { reason, source: Source::Shifts });
        }
    }
}

/// Whether the search over shifts covers every layout, so that its bound is a proof. The search leaves bores empty, so
/// no item may fit in a bore.
fn shifts_are_all(problem: &Problem) -> bool {
    let container = &problem.containers[0];
    let widest_guest = problem.widest_guest(container.slack_at(&problem.roomy_shape(container)));
    problem.items.iter().all(|item| item.max_count == 0 || item.radius > widest_guest)
}

/// Expands one case of `shifts`, and offers its layout if that beats the incumbent.
fn advance(problem: &Problem, shifts: &mut Shifts, incumbent: &Incumbent, meter: &mut Meter) {
    let container = &problem.containers[0];
    if let Some(placements) =
        shifts.advance(meter).filter(|found| incumbent.would_improve(problem.value_of(container, found)))
    {
        meter.spend(STEPS_PER_PLACEMENT * placements.len());
        incumbent.offer(Packing::single(container.shape.clone(), placements));
    }
}

/// Searches the shifts in a container of each trial size, and offers what fits.
struct ByShifts<'a> {
    problem: &'a Problem,
    incumbent: &'a Incumbent<'a>,
    shifts: Option<Shifts<'a>>,
}

impl Refuter for ByShifts<'_> {
    fn refute(&mut self, shape: &Shape, stage: Stage, meter: &mut Meter) -> Finding {
        let problem = self.problem;
        let container = &self.problem.containers[0];
        let filled = exact_sum(problem.items.iter().map(|item| item.min_count as f64 * item.outer_area()));
        if filled > container.fill_allowance(shape) {
            return Finding::TooSmall(Source::Fill);
        }
        if stage == Stage::Start {
            self.shifts = Shifts::new(problem, Container { shape: shape.clone(), ..container.clone() });
        }
        let (Some(shifts), end) = (&mut self.shifts, meter.spent() + STEPS_PER_TURN) else {
            return Finding::Unrefutable;
        };
        while meter.spent() < end && meter.is_running() {
            if let Some(mut placements) = shifts.advance(meter) {
                move_to_corner(problem, &mut placements);
                meter.spend(STEPS_PER_PLACEMENT * placements.len());
                let snug = problem.enlarged(container, problem.snug_shape(problem.circles(&placements)), filled);
                self.incumbent.offer(Packing::single(snug, placements));
                return Finding::Unrefutable;
            }
            if shifts.is_done() {
                return if shifts.bound().is_none() { Finding::TooSmall(Source::Shifts) } else { Finding::Unrefutable };
            }
        }
        Finding::Open
    }
}

/// Moves a layout in an open rectangle against the lower and left sides, unless the container has keep-outs or fixed
/// items.
fn move_to_corner(problem: &Problem, placements: &mut [Placement]) {
    let container = &problem.containers[0];
    if let Shape::Rectangle { corner, .. } = container.shape
        && container.keep_outs.shapes().is_empty()
        && container.fixed.is_empty()
    {
        let lows = problem
            .circles(placements)
            .map(|(centre, radius)| centre - Point::new(1.0, 1.0) * (radius + container.margin));
        let shift = corner - Bounds::of(lows).low;
        placements.iter_mut().for_each(|placement| placement.centre = placement.centre + shift);
    }
}
