//! The grid backends against a brute-force optimum.

use proptest::prelude::*;
use roundel::v1::Status;
use serde_json::{Value, json};

use crate::support::{
    oracle::optimum_on_unit_grid,
    problems::{problem, seeded},
    solve, status,
};

const AMPLE_WORK: u64 = 100_000_000;
const NOISE: f64 = 1e-7;

fn on_grid(problem: &Value, mut options: Value) -> Value {
    options["grid"] = json!({"step": 1});
    json!({"problem": problem, "options": options})
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_formulation_proves_the_optimum(problem in problem()) {
        let optimum = optimum_on_unit_grid(&problem);
        let unaided = ["CLIQUE", "COMPLETE", "HALF", "COMPACT", "COMPACT_HALF"].map(|name| (name, true));
        for (name, unaided) in unaided.into_iter().chain([("CLIQUE", false)]) {
            let options = json!({"backend": "BACKEND_EXACT", "formulation": format!("FORMULATION_{name}"), "unaided": unaided});
            let result = solve(&on_grid(&problem, options), AMPLE_WORK);
            match optimum {
                Some(optimum) => {
                    prop_assert!(matches!(status(&result), Status::Optimal | Status::OptimalOnGrid), "{name}: {result:?}");
                    prop_assert!((result.objective.unwrap() - optimum).abs() < NOISE, "{name}: {result:?}, not {optimum}");
                }
                None => prop_assert!(matches!(status(&result), Status::Infeasible | Status::InfeasibleOnGrid), "{name}"),
            }
        }
    }

    #[test]
    fn the_optimum_lies_between_the_heuristic_and_its_bounds(problem in problem()) {
        let result = solve(&on_grid(&problem, json!({"backend": "BACKEND_LAGRANGIAN"})), 50_000);
        match optimum_on_unit_grid(&problem) {
            Some(optimum) => {
                prop_assert!(result.objective.unwrap() <= optimum + NOISE);
                prop_assert!(optimum <= result.grid_bound.unwrap().min(result.bound.unwrap()) + NOISE, "{result:?}");
            }
            None => prop_assert_eq!(result.packing, None),
        }
    }
}
