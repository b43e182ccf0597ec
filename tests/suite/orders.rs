//! Several containers, and containers with open dimensions.

use roundel::v1::{SolveResponse, Status};
use serde_json::{Value, json};

use crate::{
    support::{rectangle, solve, status, with},
    validation::refusal,
};

const WORK: u64 = 1_000_000;

fn order(objective: &str, containers: Value, quantity: u32) -> Value {
    let items = json!([{"id": "disc", "diameter": 2, "minCount": quantity, "weight": 1}]);
    json!({"problem": {"objective": objective, "containers": containers, "items": items}})
}

/// Each layout's container, repeat and number of placements.
fn plan(result: &SolveResponse) -> Vec<(&str, u32, usize)> {
    let layouts = &result.packing.as_ref().unwrap().layouts;
    layouts.iter().map(|layout| (&*layout.container, layout.repeat(), layout.placements.len())).collect()
}

#[test]
fn the_cheapest_mix_of_stock_covers_the_order_exactly() {
    let stock = json!([
        {"id": "large", "shape": rectangle(8.0, 2.0), "cost": 7, "count": 2},
        {"id": "medium", "shape": rectangle(6.0, 2.0), "cost": 6},
        {"id": "small", "shape": rectangle(2.0, 2.0), "cost": 3},
    ]);
    for backend in ["BACKEND_AUTO", "BACKEND_LAGRANGIAN", "BACKEND_EXACT"] {
        // Greedy takes both large ones and ends at 23; one large and two medium cost 19.
        let result =
            solve(&with(&order("OBJECTIVE_MIN_COST", stock.clone(), 10), "/options/backend", json!(backend)), WORK);
        let mut plan = plan(&result);
        plan.sort_unstable();
        assert_eq!((plan, status(&result)), (vec![("large", 1, 4), ("medium", 2, 3)], Status::Optimal), "{backend}");
        assert_eq!((result.item_counts[0].placed, result.item_counts[0].unplaced), (10, Some(0)));
    }
}

#[test]
fn the_emptiest_container_is_packed_toward_one_end() {
    for (width, height) in [(20.0, 4.0), (4.0, 20.0)] {
        let result =
            solve(&order("OBJECTIVE_MIN_COST", json!([{"id": "sheet", "shape": rectangle(width, height)}]), 44), WORK);
        assert_eq!(plan(&result), [("sheet", 2, 20), ("sheet", 1, 4)]);
        let last = &result.packing.as_ref().unwrap().layouts[1];
        // In two rows of two, the farthest centre is at 3. The bisection gets within 0.1 of that.
        assert!(last.placements.iter().all(|placement| placement.x.max(placement.y) < 3.1), "{last:?}");
        assert!((last.utilization - std::f64::consts::PI / 20.0).abs() < 1e-12 && last.weight == 4.0);
    }
}

#[test]
fn weight_or_stock_can_decide_an_order() {
    let truck = json!({"id": "truck", "shape": rectangle(50.0, 50.0), "maxWeight": 7});
    let result = solve(&order("OBJECTIVE_MIN_COST", json!([truck]), 20), WORK);
    assert_eq!((result.objective, status(&result)), (Some(3.0), Status::Optimal));

    let result = solve(&order("OBJECTIVE_MIN_COST", json!([with(&truck, "/count", json!(2))]), 20), WORK);
    assert_eq!(status(&result), Status::Infeasible);
    assert!(result.outcome.unwrap().detail.contains("weigh 20"));
}

#[test]
fn a_max_objective_spreads_over_the_stock() {
    let stock =
        json!([{"id": "a", "shape": rectangle(4.0, 4.0), "count": 3}, {"id": "b", "shape": rectangle(2.0, 2.0)}]);
    let request = order("OBJECTIVE_MAX_COUNT", stock, 0);
    assert_eq!(
        plan(&solve(&request, WORK)).iter().map(|(_, repeat, count)| *repeat as usize * count).sum::<usize>(),
        13
    );
    let result = solve(&with(&request, "/problem/items/0/maxCount", json!(20)), WORK);
    assert_eq!((status(&result), result.item_counts[0].unplaced), (Status::Optimal, Some(7)));
}

#[test]
fn open_dimensions_reach_their_closed_forms() {
    let cases = [
        ("OBJECTIVE_MIN_LENGTH", json!({"rectangle": {"height": 3}}), 3, 2.0 + 2.0 * 3_f64.sqrt()),
        ("OBJECTIVE_MIN_SIZE", json!({"rectangle": {}}), 5, 2.0 + 8_f64.sqrt()),
        ("OBJECTIVE_MIN_SIZE", json!({"circle": {"x": 5, "y": -3}}), 3, 2.0 + 4.0 / 3_f64.sqrt()),
        ("OBJECTIVE_MIN_PERIMETER", json!({"rectangle": {}}), 4, 16.0),
        ("OBJECTIVE_MIN_AREA", json!({"rectangle": {}}), 3, 12.0),
    ];
    for (objective, shape, quantity, optimum) in cases {
        let found =
            solve(&order(objective, json!([{"id": "open", "shape": shape}]), quantity), WORK / 5).objective.unwrap();
        assert!((found / optimum - 1.0).abs() < 1e-6, "{objective}: {found}, not {optimum}");
    }
}

#[test]
fn a_coil_on_a_grid_is_proven_shortest_on_that_grid_alone() {
    let request = order("OBJECTIVE_MIN_LENGTH", json!([{"id": "coil", "shape": {"rectangle": {"height": 3}}}]), 3);
    let result =
        solve(&with(&request, "/options", json!({"backend": "BACKEND_EXACT", "grid": {"step": 1}})), 20 * WORK);
    assert_eq!((result.objective, status(&result)), (Some(6.0), Status::OptimalOnGrid));
}

#[test]
fn a_combination_without_meaning_says_what_to_use_instead() {
    let open = json!({"id": "a", "shape": {"rectangle": {}}});
    let triangle = json!({"polygon": {"points": [{}, {"x": 9}, {"y": 9}]}});
    let zoned =
        json!({"id": "a", "shape": rectangle(9.0, 9.0), "zones": [{"shape": rectangle(1.0, 1.0), "factor": 2}]});
    let cases = [
        ("OBJECTIVE_MIN_AREA", json!([open, with(&open, "/id", json!("b"))]), 1, "OBJECTIVE_MIN_COST"),
        ("OBJECTIVE_MIN_AREA", json!([with(&open, "/shape", json!({"circle": {}}))]), 1, "OBJECTIVE_MIN_SIZE"),
        ("OBJECTIVE_MIN_SIZE", json!([with(&open, "/shape", triangle)]), 1, "use a rectangle"),
        ("OBJECTIVE_MIN_LENGTH", json!([with(&open, "/shape", rectangle(9.0, 9.0))]), 1, "leave it out"),
        ("OBJECTIVE_MIN_AREA", json!([open]), 0, "use a MAX objective"),
        ("OBJECTIVE_MIN_COST", json!([zoned]), 1, "OBJECTIVE_MAX_VALUE"),
    ];
    for (objective, containers, quantity, advice) in cases {
        let error = refusal(&order(objective, containers, quantity));
        assert!(error.cause().contains(advice), "{error}");
    }
}

#[test]
fn an_item_wider_than_the_coil_is_infeasible_in_every_backend() {
    for backend in ["BACKEND_AUTO", "BACKEND_LAGRANGIAN", "BACKEND_EXACT"] {
        let request = order("OBJECTIVE_MIN_LENGTH", json!([{"id": "coil", "shape": {"rectangle": {"height": 1}}}]), 1);
        assert_eq!(status(&solve(&with(&request, "/options/backend", json!(backend)), WORK)), Status::Infeasible);
    }
}

#[test]
fn loose_copies_of_a_fixed_item_leave_its_containers_to_the_other_items() {
    // Each tray comes with a hub and bears one lid, so the order needs all eight hubs to be fixed ones.
    let request = json!({"problem": {
        "objective": "OBJECTIVE_MIN_COST",
        "containers": [{"id": "tray", "shape": rectangle(6.0, 2.0), "maxWeight": 1, "fixed": [{"item": "hub", "x": 1, "y": 1}]}],
        "items": [{"id": "hub", "diameter": 2, "minCount": 8}, {"id": "lid", "diameter": 1, "minCount": 8, "weight": 1}],
    }});
    assert_eq!(plan(&solve(&request, WORK / 20)), [("tray", 8, 2)]);
}

#[test]
fn an_order_that_fills_its_containers_is_shared_evenly() {
    // Radii 1 to 14 fit a square of side 61.85 at the tightest known.
    let items: Vec<Value> =
        (1..=14).map(|radius| json!({"id": format!("r{radius}"), "diameter": 2 * radius, "minCount": 4})).collect();
    let problem = json!({"objective": "OBJECTIVE_MIN_COST", "containers": [{"id": "bin", "shape": rectangle(62.5, 62.5)}], "items": items});
    assert_eq!(solve(&json!({"problem": problem}), WORK).objective, Some(4.0));
}

#[test]
fn the_best_zone_of_each_container_is_filled_first() {
    let zones = json!([{"shape": {"circle": {"x": 500, "y": 500, "diameter": 500}}, "factor": 3}]);
    let problem = json!({
        "containers": [{"id": "sheet", "count": 2, "shape": rectangle(1000.0, 1000.0), "zones": zones}],
        "items": [{"id": "disc", "diameter": 10, "value": 1, "maxCount": 800}],
    });
    assert_eq!(solve(&json!({"problem": problem}), WORK / 10).objective, Some(2400.0));
}

#[test]
fn a_ring_goes_around_a_fixed_item_to_save_a_container() {
    let problem = json!({
        "objective": "OBJECTIVE_MIN_COST",
        "containers": [{"id": "plate", "shape": rectangle(10.0, 10.0), "fixed": [{"item": "hub", "x": 4, "y": 5}]}],
        "items": [{"id": "hub", "diameter": 2, "minCount": 1}, {"id": "ring", "diameter": 10, "innerDiameter": 8, "minCount": 1}],
    });
    assert_eq!(plan(&solve(&json!({"problem": problem}), WORK)), [("plate", 1, 2)]);
}

#[test]
fn the_smallest_circle_is_the_pipe_that_all_else_just_fits_in() {
    // Ten equal circles need a circle of 3.8131 times their diameter.
    let problem = json!({
        "objective": "OBJECTIVE_MIN_SIZE",
        "containers": [{"id": "drum", "shape": {"circle": {}}}],
        "items": [{"id": "pipe", "diameter": 8, "innerDiameter": 7.64, "minCount": 1}, {"id": "rod", "diameter": 2, "minCount": 10}],
    });
    assert!((solve(&json!({"problem": problem}), WORK).objective.unwrap() - 8.0).abs() < 1e-6);
}

#[test]
fn an_open_container_is_finished_to_full_precision() {
    let items = json!([{"id": "disc", "diameter": 2, "minCount": 5}]);
    let problem = json!({"objective": "OBJECTIVE_MIN_SIZE", "containers": [{"id": "box", "shape": {"rectangle": {}}}], "items": items});
    let side = solve(&json!({"problem": problem}), WORK / 20).objective.unwrap();
    assert!((side - 2.0 - 8_f64.sqrt()).abs() < 1e-8, "{side}");
}
