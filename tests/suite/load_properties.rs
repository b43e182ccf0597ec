//! Every streamed load obeys its mode's rules, no bound is beaten, and an easy order gets a plan.

use proptest::prelude::*;
use roundel::v1::{SolveResponse, Status};
use serde_json::{Value, json};

use crate::support::{
    problems::{as_order, container, is_close, load, open_shape, seeded, threads, unit, valid, with_second_container},
    solve, status, with,
};

const WORK: u64 = 15_000;

/// Solves `problem`, and again from that result. Each stream is checked, and a bound that a packing beats panics.
fn solve_twice(problem: &Value, threads: u32) -> SolveResponse {
    let request = json!({"problem": problem, "options": {"threads": threads}});
    let first = solve(&request, WORK);
    let second = solve(&with(&with(&request, "/start", json!(first.packing)), "/options/seed", json!(2)), WORK);
    assert!(second.objective.is_some() >= first.objective.is_some());
    if status(&first) == Status::Optimal {
        assert!(is_close(first.objective.unwrap(), second.objective.unwrap()) || status(&second) == Status::Optimal);
    }
    first
}

fn has(problem: &Value, pointer: &str) -> bool {
    problem.pointer(pointer).is_some_and(|value| !value.is_null())
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn one_container_gets_a_sound_load(problem in load(), unit in unit(), threads in threads()) {
        let problem = valid(&problem, unit);
        let requires = problem["items"].as_array().unwrap().iter().any(|item| item["minCount"] != 0);
        let result = solve_twice(&problem, threads);
        prop_assert!(result.objective.is_some() || requires || has(&problem, "/containers/0/fixed/0"));
    }

    #[test]
    fn an_order_gets_a_sound_plan(problem in load(), second in container(), quantity in 1..12_u32, unit in unit(), threads in threads()) {
        // Any one item fits in this container, so an order that may use it always has a plan.
        let roomy = json!({"shape": {"rectangle": {"width": 5, "height": 5}}, "length": second["maxWeight"].as_f64().map(|_| 4)});
        let stock = if second["margin"] == 0.0 { (roomy, true) } else { (with(&second, "/length", json!(5)), false) };
        let problem = valid(&as_order(&with_second_container(&problem, stock.0, 3.0, 99), "OBJECTIVE_MIN_COST", quantity), unit);
        let result = solve_twice(&problem, threads);
        prop_assert!(result.objective.is_some() || !stock.1 || has(&problem, "/containers/0/fixed/0"), "{result:?}");
    }

    #[test]
    fn several_containers_get_sound_loads(problem in load(), second in container(), unit in unit(), threads in threads()) {
        solve_twice(&valid(&with_second_container(&problem, second, 1.0, 2), unit), threads);
    }

    #[test]
    fn an_open_container_gets_a_sound_load(problem in load(), quantity in 1..5_u32, (objective, shape) in open_shape(), unit in unit(), threads in threads()) {
        let order = with(&as_order(&problem, objective, quantity), "/containers/0/shape", shape);
        let problem = valid(&with(&order, "/containers/0/maxWeight", json!(null)), unit);
        let is_easy = !["balance", "keepOuts/0"].iter().any(|rule| has(&problem, &format!("/containers/0/{rule}")));
        prop_assert!(solve_twice(&problem, threads).objective.is_some() || !is_easy);
    }
}
