//! No packing from any backend beats a bound from any other, under any objective.

use proptest::prelude::*;
use roundel::v1::{SolveResponse, Status};
use serde_json::{Value, json};

use crate::support::{
    problems::{
        amount, as_order, container, is_close, open_shape, problem, scaled, seeded, threads, unit,
        with_second_container,
    },
    solve, status, with,
};

const WORK: u64 = 60_000;

/// The results of free placement and of two grid searches. `sign` is 1 where more is better.
fn assert_bounds_hold(problem: &Value, (unit, threads): (f64, u32), sign: f64, work: u64) -> [SolveResponse; 3] {
    let problem = &scaled(problem, unit);
    let options = [
        json!({"threads": threads}),
        json!({"backend": "BACKEND_LAGRANGIAN"}),
        json!({"backend": "BACKEND_EXACT", "grid": {"step": 0.5 * unit}}),
    ];
    let results = options.map(|options| solve(&json!({"problem": problem, "options": options}), work));
    for (bounding, objective) in
        results.iter().flat_map(|result| results.iter().filter_map(move |other| Some((result, other.objective?))))
    {
        assert_ne!(status(bounding), Status::Infeasible, "{bounding:?}");
        let bound = bounding.bound.unwrap();
        assert!(sign * (bound - objective) >= 0.0 || is_close(bound, objective), "{objective} beats {bounding:?}");
    }
    results
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_bound_on_one_container_holds(problem in problem(), how in (unit(), threads())) {
        // Enough work for the relaxed grid to have its turn.
        let [free, on_chosen_grid, _] = assert_bounds_hold(&problem, how, 1.0, 3 * WORK);
        prop_assert!(free.objective.is_some() || on_chosen_grid.objective.is_none());
    }

    #[test]
    fn the_bound_on_several_containers_holds(problem in problem(), second in container(), count in 0..3_u32, how in (unit(), threads())) {
        assert_bounds_hold(&with_second_container(&problem, second, 1.0, count), how, 1.0, WORK);
    }

    #[test]
    fn the_bound_on_cost_holds(problem in problem(), second in container(), cost in amount(), quantity in 1..9_u32, how in (unit(), threads())) {
        let order = as_order(&with_second_container(&problem, second, cost, 3), "OBJECTIVE_MIN_COST", quantity);
        let [free, on_chosen_grid, _] = assert_bounds_hold(&order, how, -1.0, WORK);
        prop_assert!(free.objective.is_some() || on_chosen_grid.objective.is_none());
    }

    #[test]
    fn the_bound_on_size_holds(problem in problem(), quantity in 1..4_u32, (objective, shape) in open_shape(), how in (unit(), threads())) {
        let order = with(&as_order(&problem, objective, quantity), "/containers/0/shape", shape);
        let [free, ..] = assert_bounds_hold(&with(&order, "/containers/0/maxWeight", json!(null)), how, -1.0, WORK);
        prop_assert!(free.objective.is_some());
    }
}
