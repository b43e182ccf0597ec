//! Each bound by itself, with no packing that could hide a false one, against packings that are known to exist.

mod draws;

use std::{
    path::Path,
    time::{Duration, Instant},
};

use rand::SeedableRng;

use crate::{
    bounds::{
        Assignment, ByAssignment, ByCells, ByPositions, Finding, Measures, Refuter, Sizer, Stage, least_size,
        tightening,
    },
    engine::{Budget, Incumbent, Portfolio, Progress, Random, Status, StopSignal, with_meter},
    formats::{json::from_json, v1, wire::import_problem},
    milp::Highs,
    model::{Backend, Formulation, Limits, Objective, Options, Problem, Shape, StopRules, check::Checked},
    solvers::{self, Run, Setup},
};

const CASES: u64 = 120;
/// In units of the work limit.
const SEARCH_WORK: u64 = 30_000;
const BOUND_WORK: u64 = 40_000;
const LONG_BOUND_WORK: u64 = 1_000_000;
const REFUTING_TURNS: usize = 12;
static HIGHS: Highs = Highs { worker: None, memory: 0 };

/// The last report after `search`, on one thread and with `work` as its work limit.
fn run(problem: &Problem, work: u64, search: impl FnOnce(Setup, &Incumbent, &Budget)) -> Progress {
    let stop = StopRules { time: Duration::MAX, work: Some(work), ..StopRules::default() };
    let options = Options {
        backend: Backend::Auto,
        grid: None,
        formulation: Formulation::Clique,
        unaided: false,
        seed: 1,
        threads: None,
        stop,
    };
    let limits = Limits::default();
    let solver = solvers::choose(problem, None);
    let setup = Setup {
        solver: &*solver,
        options: &options,
        limits: &limits,
        highs: &HIGHS,
        grid: None,
        threads: 1,
        seed: 1,
        companions: None,
        side_by_side: 1,
    };
    let budget = Budget::new(&options.stop, Instant::now(), StopSignal::default());
    let incumbent = Incumbent::new(problem, &budget);
    search(setup, &incumbent, &budget);
    incumbent.conclude()
}

/// The bound that the tightening alone comes to; None if it finds that there is no packing.
fn bound_alone(problem: &Problem, work: u64) -> Option<f64> {
    let measures = Measures::new(problem);
    if measures.obstacle().is_some() {
        return None;
    }
    let last = run(problem, work, |setup, incumbent, budget| {
        let first = match problem.objective {
            Objective::MaxValue => measures.most_worth(),
            Objective::MinCost => measures.least_cost(),
            _ => least_size(problem, &measures),
        };
        setup.announce_bound(incumbent, first);
        let mut portfolio = Portfolio::default();
        portfolio.add(tightening::search(problem, setup.prover(), incumbent));
        portfolio.run(budget, 1);
    });
    last.bound.filter(|_| last.outcome.unwrap().status != Status::Infeasible).map(|bound| bound.value)
}

/// `allowance` is the share by which `objective` may be misstated.
fn assert_holds(name: &str, problem: &Problem, objective: f64, allowance: f64, work: u64) -> f64 {
    let bound = bound_alone(problem, work).unwrap_or_else(|| panic!("{name} is called infeasible: {problem:?}"));
    let excess = problem.objective.advantage(objective, bound);
    assert!(excess <= allowance * objective, "{name}: {objective} beats the bound {bound} of {problem:?}");
    -excess / objective
}

fn assert_not_refuted(seed: u64, problem: &Problem, shape: &Shape) {
    with_meter(|meter| {
        let measures = Measures::new(problem);
        let sizer = Sizer::new(problem, &measures).unwrap();
        let refuters: [Box<dyn Refuter>; 3] = [
            Box::new(ByPositions::new(problem, &measures)),
            Box::new(ByAssignment::new(Assignment::new(problem, &measures, meter).unwrap(), &HIGHS)),
            Box::new(ByCells::new(problem, measures, sizer)),
        ];
        for mut refuter in refuters {
            let stages = (0..REFUTING_TURNS).map(|turn| if turn == 0 { Stage::Start } else { Stage::Resume });
            let mut findings = stages.map(|stage| refuter.refute(shape, stage, meter));
            let finding = findings.find(|&finding| finding != Finding::Open);
            assert!(
                !matches!(finding, Some(Finding::TooSmall(_))),
                "seed {seed}: {finding:?} at {shape:?} for {problem:?}"
            );
        }
    });
}

fn tightest_packing(problem: &Problem) -> Option<std::sync::Arc<Checked>> {
    run(problem, SEARCH_WORK, |setup, incumbent, budget| {
        setup.solver.shrink(Run { problem, setup, incumbent, budget }, 0.0)
    })
    .best
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

#[test]
fn no_bound_cuts_off_a_packing_that_has_no_room_to_spare() {
    let first = setting("PROPTEST_RNG_SEED", 0) << 32;
    let cases = setting("PROPTEST_CASES", CASES);
    let mut checked = 0;
    let mut tight = 0;
    for seed in first..first + cases {
        let mut random = Random::seed_from_u64(seed);
        let order = draws::open_order(&mut random);
        let Some(best) = tightest_packing(&order) else { continue };
        let layout = &best.packing.layouts[0];
        assert_not_refuted(seed, &order, &layout.shape);
        let (fixed, objective) = draws::problem_around(&order, layout, &mut random);
        let (planned, cost) = draws::planned(&fixed, layout, &mut random);
        for (problem, objective) in [(&order, best.objective), (&fixed, objective), (&planned, cost)] {
            let gap = assert_holds(&format!("seed {seed}"), problem, objective, 1e-12, BOUND_WORK);
            checked += 1;
            tight += u64::from(gap < 1e-3);
        }
    }
    assert!(checked > cases && tight > cases / 4, "{checked} were checked, and {tight} of those were tight");
}

/// `CASES=FOLDER cargo test known_values -- --ignored`, where each folder in that one may hold requests and a
/// targets.csv with the columns `case` and `best_known`.
#[test]
#[ignore = "needs a folder of cases"]
fn no_bound_cuts_off_known_values() {
    /// Published values are rounded, and some allow a little overlap.
    const PUBLISHED: f64 = 1e-6;
    let suites = std::fs::read_dir(std::env::var("CASES").unwrap()).unwrap().map(|entry| entry.unwrap().path());
    for suite in suites.filter(|suite| suite.join("targets.csv").exists()) {
        let mut rows = csv::Reader::from_path(suite.join("targets.csv")).unwrap();
        for row in rows.deserialize::<std::collections::HashMap<String, String>>().map(Result::unwrap) {
            let path = suite.join(format!("{}.json", row["case"]));
            let Some(problem) = read(&path) else {
                println!("{}: not a request of this version", path.display());
                continue;
            };
            let gap =
                assert_holds(&row["case"], &problem, row["best_known"].parse().unwrap(), PUBLISHED, LONG_BOUND_WORK);
            println!("{}: {:.4}%", path.display(), 100.0 * gap);
        }
    }
}

fn read(path: &Path) -> Option<Problem> {
    let request: v1::SolveRequest = from_json(&std::fs::read(path).unwrap()).ok()?;
    import_problem(request.problem.as_ref(), &Limits::default()).ok()
}
