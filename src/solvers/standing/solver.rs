//! Loads one container with standing items: chooses stacks, lets the free search place them, and chooses again.

use rand::RngExt;

use super::{
    floor_plan::FloorPlan,
    parameters::rounds::{CHOOSING_SHARE, EFFORT_GROWTH, FIRST_EFFORT, MOST_RIVALS},
};
use crate::{
    bounds::{Measures, least_size},
    engine::{Budget, Incumbent, Meter, Progress, Random, Turn},
    model::{Packing, Problem, StopRules, check::STEPS_PER_PLACEMENT},
    solvers::{
        free::{Free, search_freely},
        setup::{Run, Setup, Solver},
    },
};

/// The solver of `MODE_STANDING`.
pub struct Standing;

impl Solver for Standing {
    /// Offers a load that is stacked only where the floor is full, and then one that is stacked as high as it goes.
    fn build_greedily(&self, run: Run) {
        let Run { problem, setup, incumbent, budget } = run;
        for is_stacked in [false, true] {
            let mut meter = budget.meter();
            if !meter.is_running() {
                return;
            }
            let plan = if is_stacked { FloorPlan::stacked(problem, &mut meter) } else { FloorPlan::low(problem) };
            lay_out(&plan, u64::MAX, incumbent, &mut meter, |floors, budget| {
                Free::FLAT.build_greedily(Run { problem: &plan.flat, setup, incumbent: floors, budget });
            });
        }
    }

    fn improve(&self, run: Run) {
        search(run);
    }

    fn fill(&self, run: Run) {
        self.build_greedily(run);
        search(run);
    }

    /// Each floor plan has a bound of its own, so `floor` is not needed.
    fn shrink(&self, run: Run, _floor: f64) {
        search(run);
    }
}

/// Improves the load in the problem's one container, fixed or open, until the budget ends.
fn search(run: Run) {
    let Run { problem, setup, incumbent, budget } = run;
    if budget.stop_reason().is_some() {
        return;
    }
    let mut random = setup.generators()();
    let mut effort = FIRST_EFFORT;
    let mut plan = FloorPlan::stacked(problem, &mut budget.meter());
    // The floor plan that gave the best load, with the packing from which a later round on that plan resumes.
    let mut best: Option<(FloorPlan, Packing)> = None;
    let round = |meter: &mut Meter| {
        // A round schedules its work by its step limit. If the budget would end first, the round gets no limit of its
        // own and schedules by the budget.
        let steps = if 2.0 * effort < budget.remaining() { effort as u64 } else { u64::MAX };
        let setup = Setup { seed: random.random(), ..setup.for_part() };
        let before = incumbent.objective();
        let start = best.as_ref().filter(|(known, _)| known.is_like(&plan)).map(|(_, floor)| floor.clone());
        let floor = lay_out(&plan, steps, incumbent, meter, |floors, budget| {
            if let Some(start) = start {
                floors.offer(start);
            }
            search_floor(Run { problem: &plan.flat, setup, incumbent: floors, budget });
        });
        if !meter.is_running() {
            return Turn::Finished;
        }
        effort = (effort * EFFORT_GROWTH).min(u64::MAX as f64);
        let tried = std::mem::replace(&mut plan, choose(problem, CHOOSING_SHARE * effort, &mut random, meter));
        if let Some(floor) = floor.filter(|_| incumbent.objective() != before) {
            best = Some((tried, floor));
        }
        Turn::Again(setup.threads as f64)
    };
    // A round has all the threads to itself.
    let mut portfolio = run.portfolio();
    portfolio.add(round);
    portfolio.run(budget, 1);
}

/// The most promising of a random number of random floor plans, drawn within about `steps` of work.
fn choose<'a>(problem: &'a Problem, steps: f64, random: &mut Random, meter: &mut Meter) -> FloorPlan<'a> {
    let started = meter.spent();
    let mut best = FloorPlan::random(problem, random, meter);
    for _ in 0..random.random_range(0..MOST_RIVALS) {
        if (meter.spent() - started) as f64 > steps || !meter.is_running() {
            break;
        }
        let rival = FloorPlan::random(problem, random, meter);
        best = if rival.promise() > best.promise() { rival } else { best };
    }
    best
}

/// Bounds the flat problem of a floor plan and runs the free search on it, unless it is plainly infeasible.
fn search_floor(run: Run) {
    let flat = run.problem;
    let measures = Measures::new(flat);
    if measures.obstacle().is_some() {
        return;
    }
    let bound = if flat.objective.is_open() { least_size(flat, &measures) } else { measures.most_worth() };
    run.setup.announce_bound(run.incumbent, bound);
    search_freely(run, bound.value);
}

/// Lets `search` pack the floor of `plan` for up to `steps` of work, and offers the load of each improved floor.
/// Returns the best floor.
fn lay_out(
    plan: &FloorPlan,
    steps: u64,
    incumbent: &Incumbent,
    meter: &mut Meter,
    search: impl FnOnce(&Incumbent, &Budget),
) -> Option<Packing> {
    if !meter.look() {
        return None;
    }
    meter.within(steps, |budget| {
        let offer = |progress: &Progress| {
            let mut meter = budget.meter();
            let floor = progress.best.as_deref().filter(|_| progress.packing_is_new);
            if let Some(load) = floor.and_then(|floor| plan.load(floor, &mut meter)) {
                meter.spend(STEPS_PER_PLACEMENT * load.layouts[0].placements.len());
                incumbent.offer(load);
            }
        };
        let floors = Incumbent::new(&plan.flat, budget).serving(None, &StopRules::default(), &offer);
        search(&floors, budget);
        floors.best().map(|best| best.packing.clone())
    })
}
