//! The grid backends against a brute-force optimum.

use proptest::prelude::*;
use roundel::v1::Status;
use serde_json::{Value, json};

use crate::support::{
    oracle::optimum_on_grid,
    problems::{ball_problem, is_close, is_optimal, problem, scaled, seeded, threads, unit},
    solve, status,
};

const AMPLE_WORK: u64 = 100_000_000;

fn on_grid(problem: &Value, step: f64, mut options: Value) -> Value {
    options["grid"] = json!({"step": step});
    json!({"problem": problem, "options": options})
}

fn discs_or_balls() -> impl Strategy<Value = Value> {
    prop_oneof![3 => problem(), 1 => ball_problem()]
}

proptest! {
    #![proptest_config(seeded(260))]

    #[test]
    fn every_formulation_proves_the_optimum(problem in discs_or_balls(), step in unit(), threads in threads()) {
        let problem = scaled(&problem, step);
        let optimum = optimum_on_grid(&problem, step);
        let unaided = ["CLIQUE", "COMPLETE", "HALF", "COMPACT", "COMPACT_HALF"].map(|name| (name, true));
        for (name, unaided) in unaided.into_iter().chain([("CLIQUE", false)]) {
            let options = json!({
                "backend": "BACKEND_EXACT", "formulation": format!("FORMULATION_{name}"), "unaided": unaided, "threads": threads,
            });
            let result = solve(&on_grid(&problem, step, options), AMPLE_WORK);
            match optimum {
                Some(optimum) => {
                    prop_assert!(matches!(status(&result), Status::Optimal | Status::OptimalOnGrid), "{name}: {result:?}");
                    prop_assert!(is_optimal(&problem, result.objective.unwrap(), optimum), "{name}: {result:?}, not {optimum}");
                }
                None => prop_assert!(matches!(status(&result), Status::Infeasible | Status::InfeasibleOnGrid), "{name}"),
            }
        }
    }

    #[test]
    fn the_optimum_lies_between_the_heuristic_and_its_bounds(problem in discs_or_balls(), step in unit(), threads in threads()) {
        let problem = scaled(&problem, step);
        let result = solve(&on_grid(&problem, step, json!({"backend": "BACKEND_LAGRANGIAN", "threads": threads})), 20_000);
        let Some(optimum) = optimum_on_grid(&problem, step) else {
            prop_assert_eq!(result.packing, None);
            return Ok(());
        };
        prop_assert!(result.objective.is_some(), "an easy problem got no packing: {result:?}");
        let value = result.objective.unwrap();
        let bound = result.grid_bound.unwrap().min(result.bound.unwrap());
        prop_assert!(value <= optimum || is_close(value, optimum), "{value} is above {optimum}");
        prop_assert!(bound >= optimum || is_close(bound, optimum), "{bound} is below {optimum}");
        prop_assert!(status(&result) == Status::Feasible || is_optimal(&problem, value, optimum), "{value} is not {optimum}");
    }
}
