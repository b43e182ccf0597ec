//! Small problems in which features meet: fixed items, balance, surplus, exact fits and very slender containers.

use roundel::{
    Solver,
    v1::{SolveResponse, Status, Stop},
};
use serde_json::{Value, json};

use crate::support::{discs, message, placements, rectangle, solve, status, stop, with};

const WORK: u64 = 300_000;

/// The result for `problem`, whose one container need not have an id.
fn solved(problem: &Value) -> SolveResponse {
    solve(&json!({"problem": with(problem, "/containers/0/id", json!("container"))}), WORK)
}

#[track_caller]
fn assert_reaches(problem: &Value, expected: f64) -> SolveResponse {
    let result = solved(problem);
    let objective = result.objective.expect("a packing");
    assert!((objective - expected).abs() <= 1e-6 * expected, "{objective} instead of {expected}");
    result
}

fn square_at(x: f64, y: f64, side: f64) -> Value {
    json!({"rectangle": {"x": x, "y": y, "width": side, "height": side}})
}

fn count(result: &SolveResponse, item: &str) -> u32 {
    result.item_counts.iter().find(|count| count.item == item).unwrap().placed
}

#[test]
fn a_lying_search_with_nothing_to_add_ends_at_its_work_limit() {
    let problem = json!({
        "mode": "MODE_LYING",
        "containers": [{"shape": rectangle(100.0, 100.0), "maxWeight": 9, "fixed": [{"item": "pipe", "x": 10, "y": 10}]}],
        "items": [
            {"id": "pipe", "diameter": 20, "weight": 5, "value": 3},
            {"id": "other", "diameter": 30, "weight": 5, "value": 4},
        ],
    });
    assert!(matches!(stop(&assert_reaches(&problem, 3.0)), Stop::Work | Stop::Proof));
}

/// A lid and a can that bear nothing, on a floor with room for one. They share a container only if a collar holds the
/// can and bears the lid.
fn lid_and_can() -> Value {
    json!({
        "mode": "MODE_STANDING",
        "objective": "OBJECTIVE_MIN_COST",
        "containers": [{"shape": rectangle(100.0, 100.0), "length": 20}],
        "items": [
            {"id": "lid", "diameter": 100, "length": 10, "maxLoad": 0, "minCount": 1},
            {"id": "can", "diameter": 60, "length": 10, "maxLoad": 0, "minCount": 1},
            {"id": "collar", "diameter": 100, "innerDiameter": 70, "length": 10, "maxCount": 3},
        ],
    })
}

#[test]
fn a_surplus_ring_holds_one_item_and_bears_another() {
    for stock in [json!(null), json!(1)] {
        let result = assert_reaches(&with(&lid_and_can(), "/containers/0/count", stock), 1.0);
        assert_eq!((status(&result), count(&result, "collar")), (Status::Optimal, 1));
    }
}

#[test]
fn a_surplus_that_gains_nothing_is_left_out() {
    let result = assert_reaches(&with(&lid_and_can(), "/containers/0/length", json!(15)), 2.0);
    assert_eq!(count(&result, "collar"), 0);
}

#[test]
fn an_item_of_no_worth_serves_as_ballast() {
    let problem = json!({
        "containers": [{
            "shape": rectangle(60.0, 20.0),
            "fixed": [{"item": "a", "x": 10, "y": 10}],
            "balance": square_at(20.0, 0.0, 20.0),
        }],
        "items": [{"id": "a", "diameter": 10, "weight": 1, "value": 0, "maxCount": 5}],
    });
    assert!(count(&assert_reaches(&problem, 0.0), "a") > 1);
    assert!(count(&assert_reaches(&with(&problem, "/objective", json!("OBJECTIVE_MIN_COST")), 1.0), "a") > 1);
}

#[test]
fn a_guest_moves_within_its_bore_to_restore_the_balance() {
    let problem = json!({
        "objective": "OBJECTIVE_MAX_COUNT",
        "containers": [{"shape": rectangle(100.0, 100.0), "balance": square_at(64.0, 49.0, 2.0)}],
        "items": [
            {"id": "ring", "diameter": 100, "innerDiameter": 96, "weight": 1, "minCount": 1},
            {"id": "slug", "diameter": 20, "weight": 1, "maxCount": 1},
        ],
    });
    assert_reaches(&problem, 2.0);
}

#[test]
fn a_fixed_ring_with_a_fixed_guest_takes_more_guests() {
    // The second order has too many items for ruin and recreate.
    for (diameter, cans) in [(20, 2), (8, 40)] {
        let problem = json!({
            "mode": "MODE_STANDING",
            "objective": "OBJECTIVE_MIN_COST",
            "containers": [{
                "shape": {"circle": {"diameter": 100}},
                "length": 10,
                "fixed": [{"item": "ring"}, {"item": "can", "y": -30}],
            }],
            "items": [
                {"id": "ring", "diameter": 100, "innerDiameter": 90, "length": 10, "minCount": 1},
                {"id": "can", "diameter": diameter, "length": 10, "minCount": cans},
            ],
        });
        assert_reaches(&problem, 1.0);
    }
}

#[test]
fn loose_copies_leave_a_fixed_items_count_for_every_sheet() {
    for sheets in [2, 30] {
        let problem = json!({
            "containers": [{"shape": rectangle(80.0, 55.0), "count": sheets, "fixed": [{"item": "tab", "x": 10, "y": 10}]}],
            "items": [
                {"id": "tab", "diameter": 20, "value": 1, "maxCount": sheets},
                {"id": "blank", "diameter": 50, "value": 100},
            ],
        });
        assert_reaches(&problem, 101.0 * f64::from(sheets));
    }
}

#[test]
fn a_required_item_goes_where_it_is_worth_nothing() {
    for sheets in [2, 30] {
        let zone = json!({"shape": rectangle(12.0, 12.0), "factor": 0});
        let problem = json!({
            "containers": [{"shape": rectangle(12.0, 12.0), "count": sheets, "zones": [zone]}],
            "items": [{"id": "a", "diameter": 10, "minCount": sheets - 1}],
        });
        assert!(count(&assert_reaches(&problem, 0.0), "a") >= sheets - 1);
    }
}

#[test]
fn a_lattice_under_a_weight_limit_finds_and_proves_its_exact_fit() {
    let problem = json!({
        "objective": "OBJECTIVE_MAX_COUNT",
        "pattern": "PATTERN_TRIANGULAR",
        "gap": 12,
        "containers": [{"shape": rectangle(89.595_845_845_430_83, 97.01), "maxWeight": 15.39}],
        "items": [
            {"id": "heavy", "diameter": 40, "weight": 6.695, "maxCount": 5},
            {"id": "light", "diameter": 43.34, "weight": 2, "maxCount": 1},
        ],
    });
    assert_eq!(status(&assert_reaches(&problem, 3.0)), Status::Optimal);
}

#[test]
fn fixed_pipes_that_lean_on_an_open_wall_settle_its_place() {
    let in_a_tube = json!({
        "mode": "MODE_LYING",
        "objective": "OBJECTIVE_MIN_SIZE",
        "containers": [{"shape": {"circle": {}}, "fixed": [{"item": "pipe", "y": -10}]}],
        "items": [{"id": "pipe", "diameter": 40, "minCount": 1}],
    });
    assert_reaches(&in_a_tube, 60.0);

    let fixed = json!([{"item": "pipe", "x": 20, "y": 20}, {"item": "pipe", "x": 44, "y": 52}]);
    let in_a_bay = json!({
        "mode": "MODE_LYING",
        "objective": "OBJECTIVE_MIN_AREA",
        "containers": [{"shape": {"rectangle": {}}, "fixed": fixed}],
        "items": [{"id": "pipe", "diameter": 40, "minCount": 3}],
    });
    assert_reaches(&in_a_bay, 64.0 * 104.0);
}

#[test]
fn a_long_pipe_lies_in_two_short_ones() {
    let problem = json!({
        "mode": "MODE_LYING",
        "objective": "OBJECTIVE_MIN_COST",
        "containers": [{"shape": rectangle(60.0, 60.0), "length": 120, "count": 1}],
        "items": [
            {"id": "short", "diameter": 60, "innerDiameter": 56, "length": 60, "minCount": 2},
            {"id": "long", "diameter": 40, "length": 120, "minCount": 1},
        ],
    });
    assert_reaches(&problem, 1.0);
}

#[test]
fn an_item_that_is_too_high_for_one_container_goes_into_another() {
    let problem = json!({
        "mode": "MODE_STANDING",
        "objective": "OBJECTIVE_MAX_COUNT",
        "containers": [
            {"shape": rectangle(20.0, 10.0), "length": 10},
            {"id": "high", "shape": rectangle(10.0, 10.0), "length": 30},
        ],
        "items": [{"id": "tall", "diameter": 10, "length": 30}, {"id": "low", "diameter": 9, "length": 10, "maxCount": 2}],
    });
    assert_reaches(&problem, 3.0);
}

#[test]
fn concentric_layers_fill_several_containers() {
    let problem = json!({
        "objective": "OBJECTIVE_MAX_COUNT",
        "pattern": "PATTERN_CONCENTRIC",
        "containers": [{"shape": {"circle": {"diameter": 30}}, "count": 2}],
        "items": [{"id": "wire", "diameter": 10, "minCount": 3}],
    });
    assert_reaches(&problem, 14.0);
}

#[test]
fn the_least_area_on_a_grid_may_be_one_long_row() {
    let request = json!({
        "problem": {
            "objective": "OBJECTIVE_MIN_AREA",
            "containers": [{"id": "sheet", "shape": {"rectangle": {}}}],
            "items": [{"id": "disc", "diameter": 10, "minCount": 7}],
        },
        "options": {"grid": {"step": 10, "origin": {"x": 5, "y": 5}}, "backend": "BACKEND_LAGRANGIAN"},
    });
    assert_eq!(solve(&request, 10 * WORK).objective, Some(700.0));
}

/// Whether the check accepts discs of `diameter` at these heights in a strip that is 10 high and 1e7 long.
fn fits_a_long_strip(diameter: f64, heights: &[f64]) -> bool {
    let placements: Vec<Value> = heights.iter().map(|y| json!({"item": "disc", "x": 50, "y": y})).collect();
    let packing = json!({"layouts": [{"container": "sheet", "placements": placements}]});
    Solver::new().check(&message(&with(&discs(1e7, 10.0, diameter), "/packing", packing))).unwrap().valid
}

#[test]
fn length_does_not_make_up_for_a_lack_of_width() {
    assert!(fits_a_long_strip(10.0, &[5.0]) && fits_a_long_strip(5.0, &[2.5, 7.5]));
    assert!(!fits_a_long_strip(10.000_001, &[5.0]));
    assert!(!fits_a_long_strip(5.001, &[2.5, 7.5]));

    let few = with(&discs(1e7, 10.0, 10.000_001), "/problem/items/0/maxCount", json!(3));
    assert_eq!(solve(&few, WORK).objective, Some(0.0));
    assert_eq!(placements(&solve(&with(&few, "/problem/items/0/diameter", json!(10)), WORK)).len(), 3);

    let coil = json!({
        "objective": "OBJECTIVE_MIN_LENGTH",
        "containers": [{"shape": {"rectangle": {"height": 10}}}],
        "items": [{"id": "disc", "diameter": 10.000_001, "minCount": 10_000}],
    });
    assert_eq!(status(&solved(&coil)), Status::Infeasible);
}

#[test]
fn a_slanted_strip_and_a_shallow_box_hold_nothing_that_is_too_wide() {
    let corners = [(0.0, 0.0), (6e6, 8e6), (6e6 - 8.0, 8e6 + 6.0), (-8.0, 6.0)].map(|(x, y)| json!({"x": x, "y": y}));
    let fits = |mode: &str, container: &Value, [x, y, z]: [f64; 3], diameter: f64| {
        let plan = json!({
            "problem": {"mode": mode, "containers": [container], "items": [{"id": "a", "diameter": diameter}]},
            "packing": {"layouts": [{"container": "c", "placements": [{"item": "a", "x": x, "y": y, "z": z}]}]},
        });
        Solver::new().check(&message(&plan)).unwrap().valid
    };
    let slanted = json!({"id": "c", "shape": {"polygon": {"points": corners}}});
    let shallow = json!({"id": "c", "shape": rectangle(1e7, 20.0), "length": 10});
    for (mode, container, place) in
        [("MODE_FLAT", slanted, [56.0, 83.0, 0.0]), ("MODE_SPHERES", shallow, [50.0, 10.0, 5.0])]
    {
        assert!(fits(mode, &container, place, 10.0), "{mode}");
        assert!(!fits(mode, &container, place, 10.002), "{mode}");
    }
}

#[test]
fn an_open_container_grows_until_a_light_item_balances_a_heavy_fixed_one() {
    let lever = json!({
        "objective": "OBJECTIVE_MIN_LENGTH",
        "containers": [{
            "shape": {"rectangle": {"height": 20}},
            "fixed": [{"item": "heavy", "x": 10, "y": 10}],
            "balance": {"rectangle": {"x": 20, "y": 0, "width": 5, "height": 20}},
        }],
        "items": [
            {"id": "heavy", "diameter": 20, "weight": 20, "minCount": 1},
            {"id": "light", "diameter": 20, "weight": 1, "minCount": 1},
        ],
    });
    for problem in [with(&lever, "/mode", json!("MODE_LYING")), lever] {
        let length = solved(&problem).objective.expect("a packing");
        assert!((229.9..235.0).contains(&length), "{length}");
    }
}
