//! Lying and standing loads, and balance, as a loader would judge them.

use roundel::{
    Solver,
    v1::{Chock, Layout, SolveResponse, Status},
};
use serde_json::{Value, json};

use crate::support::{message, placements, rectangle, solve, status, with};

const WORK: u64 = 100_000;

fn request(mode: &str, objective: &str, container: Value, items: Value) -> Value {
    let mode = format!("MODE_{mode}");
    let objective = format!("OBJECTIVE_{objective}");
    json!({"problem": {"mode": mode, "objective": objective, "containers": [with(&container, "/id", json!("box"))], "items": items}})
}

fn layout(result: &SolveResponse) -> &Layout {
    &result.packing.as_ref().unwrap().layouts[0]
}

fn outcome(request: &Value) -> (Option<f64>, Status) {
    let result = solve(request, WORK);
    (result.objective, status(&result))
}

/// An item, x, y and z.
type Place<'a> = (&'a str, f64, f64, f64);

/// What `Check` says of these placements.
fn faults(request: &Value, places: &[Place]) -> String {
    let placements: Vec<Value> =
        places.iter().map(|(item, x, y, z)| json!({"item": item, "x": x, "y": y, "z": z})).collect();
    let packing = json!({"layouts": [{"container": "box", "placements": placements}]});
    let verdict = Solver::new().check(&message(&json!({"problem": request["problem"], "packing": packing}))).unwrap();
    verdict.violations.iter().map(|violation| violation.description.as_str()).collect::<Vec<_>>().join("\n")
}

fn assert_faults(request: &Value, cases: &[(&[Place], &str)]) {
    for (places, expected) in cases {
        let found = faults(request, places);
        assert!(found.contains(expected) && found.is_empty() == expected.is_empty(), "{places:?}: {found}");
    }
}

#[test]
fn check_says_why_a_pipe_does_not_rest() {
    let items = json!([
        {"id": "long", "diameter": 2, "length": 10},
        {"id": "short", "diameter": 2, "length": 5},
        {"id": "host", "diameter": 4, "innerDiameter": 3},
    ]);
    let request = request("LYING", "MAX_COUNT", json!({"shape": rectangle(9.0, 9.0), "length": 10}), items);
    let left = ("long", 2.0, 1.0, 0.0);
    let right = ("long", 4.0, 1.0, 0.0);
    let top = ("long", 3.0, 1.0 + 3_f64.sqrt(), 0.0);
    assert_faults(
        &request,
        &[
            (&[left, right, top], ""),
            (&[("short", 2.0, 1.0, 0.0), ("short", 2.0, 1.0, 5.0)], ""),
            (&[("host", 2.0, 2.0, 0.0), ("short", 2.0, 1.5, 0.0), ("short", 2.0, 1.5, 5.0)], ""),
            (&[top], "hangs in the air"),
            (&[("host", 2.0, 2.0, 0.0), ("long", 2.0, 2.0, 0.0)], "hangs in the air"),
            (&[left, ("long", 2.0, 3.0, 0.0)], "would roll: it lies on placement 0"),
            (&[left, top, right], "rests on placement 2, which is loaded after it"),
            (
                &[left, ("short", 4.0, 1.0, 0.0), top],
                "placement 1 supports only 50% of its length, and must support 75%",
            ),
            (&[("short", 2.0, 1.0, 0.0), ("short", 2.0, 1.0, 4.0)], "too close"),
            (&[("short", 2.0, 1.0, 6.0)], "goes 1 through the back wall"),
        ],
    );
}

#[test]
fn check_says_why_a_drum_does_not_stand() {
    let items = json!([
        {"id": "drum", "diameter": 2, "length": 1, "weight": 3, "maxLoad": 5},
        {"id": "can", "diameter": 1, "length": 1, "maxLoad": 0},
        {"id": "tyre", "diameter": 2, "innerDiameter": 1, "length": 1},
    ]);
    let balance = json!({"rectangle": {"width": 4, "height": 4}});
    let request = request(
        "STANDING",
        "MAX_COUNT",
        json!({"shape": rectangle(9.0, 9.0), "length": 3.5, "balance": balance}),
        items,
    );
    let at = |item, z| (item, 2.0, 2.0, z);
    assert_faults(
        &request,
        &[
            (&[at("drum", 0.0), at("drum", 1.0), at("can", 2.0)], ""),
            (&[at("tyre", 0.0), at("can", 0.0), at("drum", 1.0)], ""),
            (&[at("drum", 1.0)], "hangs in the air"),
            (&[at("drum", 1.0), at("drum", 0.0)], "stands on placement 1, which is loaded after it"),
            (&[at("drum", 0.0), ("can", 2.25, 2.0, 1.0)], "stands 0.25 off the centre of placement 0"),
            (&[at("can", 0.0), at("drum", 1.0)], "overhangs placement 0"),
            (&[at("tyre", 0.0), at("can", 1.0)], "would drop into the bore of placement 0"),
            (&[at("drum", 0.0), at("drum", 1.0), at("drum", 2.0)], "carries 6, over its maxLoad of 5"),
            (&[at("can", 0.0), at("can", 1.0)], "maxLoad of 0 forbids"),
            (&[at("tyre", 0.0), at("tyre", 1.0), at("tyre", 2.0), at("tyre", 3.0)], "goes 0.5 through the roof"),
            (&[("drum", 7.0, 2.0, 0.0)], "its centre of gravity at (7, 2) is 3 outside"),
        ],
    );
}

#[test]
fn a_pyramid_reports_its_supports_its_chocks_and_its_figures() {
    let top = 1.0 + 3_f64.sqrt();
    let pyramid = |left: f64| {
        let places = [(left, 1.0), (left + 2.0, 1.0), (left + 4.0, 1.0), (left + 1.0, top)];
        let container = json!({"shape": rectangle(10.0, 5.0), "length": 8, "fixed": places.map(|(x, y)| json!({"item": "pipe", "x": x, "y": y}))});
        let items =
            json!([{"id": "pipe", "diameter": 2, "innerDiameter": 1.8, "length": 4, "weight": 1, "maxCount": 4}]);
        solve(&request("LYING", "MAX_COUNT", container, items), WORK)
    };
    let chocks =
        |result: &SolveResponse| placements(result).iter().map(|placement| placement.chock()).collect::<Vec<_>>();
    let none = Chock::Unspecified;
    assert_eq!(chocks(&pyramid(1.0)), [none, none, Chock::Right, none]);
    let result = pyramid(2.0);
    assert_eq!(chocks(&result), [Chock::Left, none, Chock::Right, none]);

    let supports =
        placements(&result).iter().map(|placement| (placement.rests_on.clone(), placement.rests_on_container));
    assert_eq!(supports.skip(2).collect::<Vec<_>>(), [(vec![], true), (vec![0, 1], false)]);
    let (layout, centre) = (layout(&result), layout(&result).centre_of_gravity.unwrap());
    assert_eq!((layout.load_height, centre.x, centre.y, centre.z), (Some(top + 1.0), 3.75, (3.0 + top) / 4.0, 2.0));
    assert!((layout.fill - 2.0 * std::f64::consts::PI / 50.0).abs() < 1e-12 && layout.utilization < layout.fill / 5.0);
}

#[test]
fn a_part_load_lies_low_and_wide_with_the_heavy_pipes_underneath() {
    let items = json!([
        {"id": "plastic", "diameter": 1.2, "weight": 1, "minCount": 6},
        {"id": "steel", "diameter": 1, "weight": 30, "minCount": 10},
    ]);
    let result = solve(&request("LYING", "MIN_COST", json!({"shape": rectangle(10.0, 10.0)}), items), WORK);
    assert!(placements(&result).iter().all(|placement| placement.rests_on.is_empty() == (placement.item == "steel")));
    assert!(layout(&result).load_height.unwrap() < 2.8);
    assert!(placements(&result)[..10].is_sorted_by_key(|placement| placement.x));
}

#[test]
fn short_pipes_go_end_to_end_in_bays_and_in_long_ones() {
    let items = json!([
        {"id": "long", "diameter": 2, "innerDiameter": 1.9, "length": 11.8, "minCount": 2},
        {"id": "short", "diameter": 1.8, "length": 5.8, "minCount": 6},
    ]);
    let request = request("LYING", "MIN_COST", json!({"shape": rectangle(5.9, 2.0), "length": 12}), items);
    assert_eq!(outcome(&request), (Some(1.0), Status::Optimal));
    assert_eq!(outcome(&with(&request, "/problem/items/1/length", json!(6.1))).0, Some(2.0));
}

#[test]
fn a_guest_may_be_a_little_longer_than_its_host_and_a_short_pipe_goes_behind_a_long_one() {
    let tube = json!({"shape": {"circle": {"diameter": 2}}, "length": 12});
    let pipes = |lengths: [f64; 2], bore: f64| json!([{"id": "a", "diameter": 2, "innerDiameter": bore, "length": lengths[0], "minCount": 2}, {"id": "b", "diameter": 1.8, "length": lengths[1], "minCount": 2}]);
    assert_eq!(outcome(&request("LYING", "MIN_COST", tube.clone(), pipes([5.8, 6.0], 1.9))).0, Some(1.0));
    assert_eq!(outcome(&request("LYING", "MIN_COST", tube, pipes([7.0, 5.0], 0.0))).0, Some(2.0));
}

#[test]
fn rows_lean_on_the_walls_where_that_holds_more() {
    let request =
        request("LYING", "MAX_COUNT", json!({"shape": rectangle(4.2, 4.0)}), json!([{"id": "pipe", "diameter": 1}]));
    assert_eq!(solve(&request, 2_000).objective, Some(16.0));
}

#[test]
fn drums_stack_up_to_the_roof_within_what_each_may_carry() {
    let drums = json!([{"id": "drum", "diameter": 1, "length": 0.9, "weight": 10}]);
    let request = request("STANDING", "MAX_COUNT", json!({"shape": rectangle(4.0, 1.0), "length": 3}), drums);
    assert_eq!(outcome(&request), (Some(12.0), Status::Optimal));
    for (max_load, count) in [(19, 8.0), (0, 4.0)] {
        assert_eq!(
            outcome(&with(&request, "/problem/items/0/maxLoad", json!(max_load))),
            (Some(count), Status::Optimal)
        );
    }
    let few = solve(&with(&request, "/problem/items/0/maxCount", json!(5)), WORK);
    assert_eq!(placements(&few).iter().filter(|placement| placement.z > 0.0).count(), 1);
}

#[test]
fn mixed_heights_share_columns_for_the_least_loading_length() {
    let rolls = json!([
        {"id": "tall", "diameter": 1, "length": 1.4, "minCount": 3},
        {"id": "flat", "diameter": 0.9, "length": 0.9, "minCount": 3},
    ]);
    let request =
        request("STANDING", "MIN_LENGTH", json!({"shape": {"rectangle": {"height": 1}}, "length": 2.4}), rolls);
    assert!((outcome(&request).0.unwrap() - 3.0).abs() < 1e-6);
}

#[test]
fn every_mode_keeps_the_balance_of_a_part_load_and_of_a_full_one() {
    let balance = json!({"rectangle": {"x": 5.9, "y": 0.2, "width": 0.2, "height": 2.0}});
    let container = json!({"shape": rectangle(12.0, 4.0), "balance": balance});
    for (mode, heavy, light) in
        ["FLAT", "LYING", "STANDING"].into_iter().flat_map(|mode| [(mode, 1, 0), (mode, 3, 4), (mode, 10, 34)])
    {
        let items = json!([{"id": "heavy", "diameter": 1, "weight": 20, "minCount": heavy}, {"id": "light", "diameter": 1, "weight": 1, "minCount": light}]);
        let result = solve(&request(mode, "MIN_COST", container.clone(), items), WORK);
        assert_eq!(result.objective, Some(1.0), "{mode}, {heavy} and {light}");
        assert!((layout(&result).centre_of_gravity.unwrap().x - 6.0).abs() < 0.1001);
    }
}

#[test]
fn what_cannot_be_honoured_is_refused_by_name() {
    let items = json!([{"id": "pipe", "diameter": 1, "length": 5, "minCount": 1}, {"id": "other", "diameter": 1}]);
    let lying = request("LYING", "MIN_COST", json!({"shape": rectangle(4.0, 4.0), "length": 6}), items);
    let fixed =
        |z: f64, y: f64| with(&lying, "/problem/containers/0/fixed", json!([{"item": "pipe", "x": 1, "y": y, "z": z}]));
    let flat = with(&with(&lying, "/problem/mode", json!(null)), "/problem/containers/0/balance", rectangle(4.0, 4.0));
    let refusals = [
        (
            with(&lying, "/problem/items/0/length", json!(7)),
            "problem.items[0].length: 7 is more than the length of any container",
        ),
        (with(&lying, "/problem/items/0/length", json!(0)), "problem.items[0].length: must be greater than 0"),
        (with(&lying, "/problem/items/0/length", json!(1e-8)), "problem.items[0].length: is over 1e7 times smaller"),
        (with(&lying, "/problem/items/0/maxLoad", json!(-1)), "problem.items[0].maxLoad: must not be negative"),
        (with(&lying, "/problem/containers/0/length", json!(-6)), "problem.containers[0].length: must be greater"),
        (
            with(&fixed(1.0, 0.5), "/problem/containers/0/length", json!(null)),
            "problem.containers[0].length: is required",
        ),
        (fixed(0.0, 2.0), "problem.containers[0].fixed[0]: \"pipe\" at (1, 2, 0) hangs in the air"),
        (
            with(&lying, "/options/backend", json!("BACKEND_EXACT")),
            "options.backend: BACKEND_EXACT does not support MODE_LYING",
        ),
        (
            with(&flat, "/options/grid/step", json!(1)),
            "options.grid: a grid does not support problem.containers[0].balance",
        ),
    ];
    for (request, expected) in refusals {
        let error = Solver::new().prepare(&message(&request)).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
    let warnings = |request: &Value| solve(request, 1).warnings.join("\n");
    assert!(warnings(&lying).contains("\"other\" has no length"));
    assert!(
        warnings(&flat).contains("a length has an effect only in") && warnings(&flat).contains("balance has no effect")
    );
}
