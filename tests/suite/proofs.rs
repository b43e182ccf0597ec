//! Claims that are easy to get wrong: free stock, values far apart, rounded decimals, and borrowed tolerance.

use roundel::{
    Solver,
    v1::{CheckResponse, Status},
};
use serde_json::{Value, json};

use crate::{
    support::{message, rectangle, solve, status, with},
    validation::refusal,
};

const WORK: u64 = 1_000_000;

fn order(containers: Value, items: Value) -> Value {
    json!({"problem": {"objective": "OBJECTIVE_MIN_COST", "containers": containers, "items": items}})
}

fn filling(shape: Value, items: Value) -> Value {
    json!({"problem": {"containers": [{"id": "sheet", "shape": shape}], "items": items}})
}

fn exact(request: &Value, grid: Value) -> Value {
    with(request, "/options", json!({"backend": "BACKEND_EXACT", "unaided": true, "grid": grid}))
}

fn outcome(request: &Value) -> (Option<f64>, Status) {
    let result = solve(request, WORK);
    (result.objective, status(&result))
}

#[test]
fn an_order_that_free_offcuts_hold_costs_nothing() {
    let stock = json!([
        {"id": "long", "shape": rectangle(11.1, 3.0), "cost": 0, "count": 1},
        {"id": "short", "shape": rectangle(5.7, 3.0), "cost": 0, "count": 1},
        {"id": "new", "shape": rectangle(9.0, 9.0), "cost": 250},
    ]);
    let items = json!([{"id": "a", "diameter": 3, "minCount": 1}, {"id": "b", "diameter": 2.7, "minCount": 5}]);
    assert_eq!(outcome(&order(stock, items)), (Some(0.0), Status::Optimal));
}

#[test]
fn a_last_resort_does_not_hide_the_cheapest_mix() {
    let stock = json!([
        {"id": "five", "shape": rectangle(5.0, 1.0), "cost": 0.9, "count": 2},
        {"id": "three", "shape": rectangle(3.0, 1.0), "cost": 0.6},
        {"id": "courier", "shape": rectangle(1.0, 1.0), "cost": 1e11},
    ]);
    let (cost, status) = outcome(&order(stock, json!([{"id": "a", "diameter": 1, "minCount": 11}])));
    assert!((cost.unwrap() - 2.1).abs() < 1e-12 && status == Status::Optimal, "{cost:?}, {status:?}");
}

#[test]
fn fillers_count_beside_a_priority_item() {
    for (priority, filler) in [(1e9, 1.0), (1e12, 1.0), (1e6, 1e-6)] {
        let items = json!([
            {"id": "priority", "diameter": 8, "value": priority, "maxCount": 1},
            {"id": "filler", "diameter": 1.25, "value": filler},
        ]);
        let result = solve(&filling(rectangle(8.0, 8.0), items), WORK / 10);
        assert_eq!(result.item_counts.iter().map(|count| count.placed).collect::<Vec<_>>(), [1, 4]);
    }
}

#[test]
fn the_exact_backend_sees_every_digit_of_the_values() {
    // The row has room for the precious item and three fillers, or for three required items.
    let items = json!([
        {"id": "precious", "diameter": 4, "value": 1e12, "maxCount": 1},
        {"id": "required", "diameter": 4, "value": 0.5},
        {"id": "filler", "diameter": 3, "value": 1.1},
    ]);
    let request = exact(&filling(rectangle(13.0, 4.0), items), json!({"step": 0.5, "stepY": 4, "origin": {"y": 2}}));
    assert_eq!(outcome(&request).0, Some(1e12 + 3.3));
    assert_ne!(outcome(&request).1, Status::Feasible);
    let (value, status) = outcome(&with(&request, "/problem/items/1/minCount", json!(3)));
    assert_eq!((value, status), (Some(1.5), Status::OptimalOnGrid));
}

#[test]
fn a_centre_on_a_zones_edge_is_in_the_zone() {
    // In floating point, seven steps of 0.1 come to a little more than 0.7.
    let request = filling(rectangle(2.8, 1.4), json!([{"id": "a", "diameter": 1.4, "value": 1, "maxCount": 1}]));
    let request = with(&request, "/problem/containers/0/zones", json!([{"shape": rectangle(0.7, 1.4), "factor": 6}]));
    assert_eq!(outcome(&exact(&request, json!({"step": 0.1}))), (Some(6.0), Status::Optimal));
}

/// Two rows of three discs, on a grid that puts the discs of neighbouring rows too close by `tolerances` tolerances.
fn staggered_rows(tolerances: f64) -> Value {
    let rise = 0.75_f64.sqrt();
    let step_y = rise - tolerances * 3.5e-9 / rise;
    let request = filling(rectangle(3.5, 1.0 + step_y), json!([{"id": "a", "diameter": 1, "value": 1}]));
    exact(&request, json!({"step": 0.5, "stepY": step_y, "origin": {"x": 0.5, "y": 0.5}}))
}

#[test]
fn a_proof_on_a_grid_covers_all_that_the_check_accepts() {
    assert_eq!(outcome(&staggered_rows(0.99)).0, Some(6.0));

    // On the nodes themselves these rows overlap, but each may miss its nodes by a tolerance.
    let request = staggered_rows(2.0);
    let step_y = request["options"]["grid"]["stepY"].as_f64().unwrap();
    let at = |place: u8| {
        let y = if place.is_multiple_of(2) { 0.5 - 3e-9 } else { 0.5 + step_y + 3e-9 };
        json!({"item": "a", "x": 0.5 + 0.5 * f64::from(place), "y": y})
    };
    let nudged = json!({"layouts": [{"container": "sheet", "placements": (0..6).map(at).collect::<Vec<_>>()}]});
    assert_eq!(verdict(&with(&request, "/packing", nudged)).objective, Some(6.0));
    let result = solve(&request, WORK);
    assert_eq!((result.objective, result.grid_bound, status(&result)), (Some(3.0), Some(6.0), Status::Feasible));
}

#[test]
fn a_container_with_a_fixed_item_repeats_as_far_as_its_count_allows() {
    let stock = json!([
        {"id": "tested", "shape": rectangle(9.0, 3.0), "fixed": [{"item": "coupon", "x": 1.5, "y": 1.5}]},
        {"id": "plain", "shape": rectangle(6.0, 3.0), "cost": 10},
    ]);
    let items = json!([{"id": "coupon", "diameter": 3, "maxCount": 50}, {"id": "part", "diameter": 3, "minCount": 7}]);
    let request = order(stock, items);
    let result = solve(&request, WORK / 10);
    assert_eq!((result.objective, result.item_counts[0].placed), (Some(4.0), 4));
    assert_eq!(solve(&with(&request, "/problem/items/0/maxCount", json!(3)), WORK / 10).objective, Some(13.0));
}

fn verdict(request: &Value) -> CheckResponse {
    Solver::new().check(&message(request)).unwrap()
}

#[test]
fn a_shape_cannot_widen_its_own_tolerance() {
    let coil = json!([{"id": "coil", "shape": {"rectangle": {"height": 1}}}]);
    let request = order(coil, json!([{"id": "a", "diameter": 1, "minCount": 2}]));
    let request = with(&request, "/problem/objective", json!("OBJECTIVE_MIN_LENGTH"));
    let heap = json!({"item": "a", "x": 0.5, "y": 0.5});
    let packing =
        json!({"layouts": [{"container": "coil", "shape": rectangle(1e10, 1.0), "placements": [heap, heap]}]});
    assert_eq!(verdict(&with(&request, "/packing", packing.clone())).violations[0].field, "packing.layouts[0].shape");
    assert_eq!(refusal(&with(&request, "/start", packing)).field(), "start.layouts[0].shape");

    let sparse = with(&with(&request, "/problem/gap", json!(1e5)), "/problem/items/0/minCount", json!(500));
    assert_eq!(refusal(&sparse).field(), "problem.items[0].diameter");
}
