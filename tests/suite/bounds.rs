//! What the bounds off the grid come to, and what they say limits a result.

use roundel::v1::{SolveResponse, Status};
use serde_json::{Value, json};

use crate::support::{rectangle, solve, status, with};

const WORK: u64 = 400_000;

fn request(objective: &str, shape: Value, items: Value) -> Value {
    json!({"problem": {"objective": format!("OBJECTIVE_{objective}"), "containers": [{"id": "it", "shape": shape}], "items": items}})
}

fn required(diameters: impl IntoIterator<Item = f64>, count: u32) -> Value {
    let item =
        |(index, diameter): (usize, f64)| json!({"id": index.to_string(), "diameter": diameter, "minCount": count});
    diameters.into_iter().enumerate().map(item).collect()
}

fn gap(result: &SolveResponse) -> f64 {
    (result.bound.unwrap() / result.objective.unwrap() - 1.0).abs()
}

#[test]
fn a_bundle_of_cables_is_proven_smallest() {
    let result = solve(&request("MIN_SIZE", json!({"circle": {}}), required([1.0], 8)), 10 * WORK);
    assert_eq!((status(&result), &result.limited_by[..]), (Status::Optimal, "how the items fit together"));
    assert!((result.bound.unwrap() - 1.0 - (std::f64::consts::PI / 7.0).sin().recip()).abs() < 1e-6);
}

#[test]
fn the_smallest_rectangle_is_proven_over_all_proportions() {
    let result = solve(&request("MIN_AREA", json!({"rectangle": {}}), required([6.0, 4.0, 2.0], 1)), 10 * WORK);
    assert_eq!(status(&result), Status::Optimal);
    assert!((result.objective.unwrap() - 6.0 * (5.0 + 24_f64.sqrt())).abs() < 1e-6);
}

#[test]
fn one_reel_too_many_is_proven_not_to_fit() {
    let reels = request("MAX_COUNT", rectangle(1200.0, 1000.0), json!([{"id": "reel", "diameter": 330}]));
    let result = solve(&reels, 10 * WORK);
    assert_eq!((result.objective, status(&result)), (Some(10.0), Status::Optimal));
    assert_eq!(status(&solve(&with(&reels, "/problem/items/0/minCount", json!(11)), 10 * WORK)), Status::Infeasible);
}

#[test]
fn a_strip_of_many_sizes_has_a_narrow_gap() {
    let items = required((0..40).map(|size| 1.0 + 0.08 * f64::from(size)), 1);
    let result = solve(&request("MIN_LENGTH", json!({"rectangle": {"height": 12}}), items), WORK);
    assert!(gap(&result) < 0.06 && result.limited_by == "the area", "{}, {}", gap(&result), result.limited_by);
}

#[test]
fn a_turned_rectangle_has_the_bound_of_an_upright_one() {
    let (sin, cos) = 0.5_f64.sin_cos();
    let turn = |(x, y): (f64, f64)| json!({"x": x * cos - y * sin, "y": x * sin + y * cos});
    let turned = json!({"polygon": {"points": ([(0.0, 0.0), (30.0, 0.0), (30.0, 17.5), (0.0, 17.5)].map(turn))}});
    let bound = |shape: Value| solve(&request("MAX_COUNT", shape, json!([{"id": "a", "diameter": 1}])), WORK).bound;
    assert_eq!(bound(turned), bound(rectangle(30.0, 17.5)));
}

#[test]
fn keep_outs_count_against_the_bound() {
    let core = json!([{"circle": {"diameter": 20}}]);
    let cable =
        with(&request("MIN_SIZE", json!({"circle": {}}), required([2.0], 3)), "/problem/containers/0/keepOuts", core);
    assert!(solve(&cable, WORK).bound.unwrap() > 23.9);
    let sheet = request("MAX_COUNT", rectangle(40.0, 20.0), json!([{"id": "a", "diameter": 1}]));
    let halved = with(&sheet, "/problem/containers/0/keepOuts", json!([rectangle(20.0, 20.0)]));
    assert!(gap(&solve(&halved, WORK)) < 0.08);
}

#[test]
fn a_bore_counts_for_what_it_can_hold() {
    // By area a bore would take three rods, but it holds two.
    let items = json!([
        {"id": "tube", "diameter": 2.2, "innerDiameter": 2.1, "minCount": 10},
        {"id": "rod", "diameter": 1, "minCount": 30},
    ]);
    let result = solve(&request("MIN_COST", rectangle(2.2, 2.2), items), WORK);
    assert_eq!((result.objective, status(&result)), (Some(13.0), Status::Optimal));
}

#[test]
fn the_weight_limit_and_the_order_are_named() {
    let drums =
        request("MAX_COUNT", rectangle(10.0, 10.0), json!([{"id": "a", "diameter": 1, "weight": 2, "maxCount": 9}]));
    assert_eq!(solve(&drums, WORK).limited_by, "the quantities ordered");
    assert_eq!(solve(&with(&drums, "/problem/containers/0/maxWeight", json!(9)), WORK).limited_by, "the weight limit");
}

#[test]
fn two_discs_whose_areas_fit_are_proven_not_to_fit_together() {
    let items = json!([{"id": "large", "diameter": 9, "maxCount": 1}, {"id": "small", "diameter": 4, "maxCount": 1}]);
    let result = solve(&request("MAX_COUNT", rectangle(10.0, 10.0), items), WORK);
    assert_eq!((result.objective, status(&result)), (Some(1.0), Status::Optimal));
}

/// No other bound looks at where a zone or a fixed item lies.
#[test]
fn the_relaxed_grid_proves_what_no_measure_can() {
    // Only one centre can lie in the zone. The other bounds value all three discs as if they did, at 9.
    let three =
        request("MAX_VALUE", rectangle(10.0, 10.0), json!([{"id": "a", "diameter": 3, "value": 1, "maxCount": 3}]));
    let zones = json!([{"shape": {"circle": {"x": 5, "y": 5, "diameter": 1}}, "factor": 3}]);
    let result = solve(&with(&three, "/problem/containers/0/zones", zones), 10 * WORK);
    assert_eq!((result.objective, status(&result)), (Some(5.0), Status::Optimal));

    // The disc would fit beside a pin in a corner, but the pin is fixed in the middle.
    let items = json!([{"id": "disc", "diameter": 7, "maxCount": 1}, {"id": "pin", "diameter": 2, "maxCount": 1}]);
    let two = request("MAX_COUNT", rectangle(10.0, 10.0), items);
    assert_eq!(solve(&two, WORK).objective, Some(2.0));
    let result = solve(&with(&two, "/problem/containers/0/fixed", json!([{"item": "pin", "x": 5, "y": 5}])), 10 * WORK);
    assert_eq!((result.objective, status(&result)), (Some(1.0), Status::Optimal));
}
