//! The model and the stop rules, on problems small enough to check by hand.

use roundel::{
    Solver,
    v1::{Status, Stop},
};
use serde_json::{Value, json};

use crate::support::{discs, endless, message, placements, rectangle, solve, status, stop, with};

const WORK: u64 = 300_000;
const BACKENDS: [&str; 3] = ["BACKEND_AUTO", "BACKEND_LAGRANGIAN", "BACKEND_EXACT"];

fn on_every_backend(request: &Value) -> [roundel::v1::SolveResponse; 3] {
    BACKENDS.map(|backend| solve(&with(request, "/options/backend", json!(backend)), WORK))
}

fn objectives(request: &Value) -> [Option<f64>; 3] {
    on_every_backend(request).map(|result| result.objective)
}

fn russian_dolls() -> Value {
    let ring = |id: &str, outer: u32| json!({"id": id, "diameter": outer, "innerDiameter": outer - 2, "maxCount": 1});
    with(&discs(10.0, 10.0, 1.0), "/problem/items", json!([ring("a", 10), ring("b", 8), ring("c", 6), ring("d", 4)]))
}

#[test]
fn exact_fits_work_in_any_unit() {
    for unit in [1e-3, 0.1, 1.0, 25.4, 1e6] {
        let request = with(&discs(6.7 * unit, 4.6 * unit, 2.0 * unit), "/problem/gap", json!(0.1 * unit));
        let request = with(&request, "/problem/containers/0/margin", json!(0.25 * unit));
        assert_eq!(objectives(&request), [Some(6.0); 3], "unit {unit}");
    }
}

#[test]
fn rings_nest_to_any_depth_and_report_their_hosts() {
    for result in on_every_backend(&russian_dolls()) {
        let placed = placements(&result);
        let mut hosts: Vec<_> =
            placed.iter().map(|guest| (&*guest.item, guest.host.map(|host| &*placed[host as usize].item))).collect();
        hosts.sort();
        assert_eq!(hosts, [("a", None), ("b", Some("a")), ("c", Some("b")), ("d", Some("c"))]);
    }
}

#[test]
fn the_bore_gap_and_the_depth_limit_hold() {
    assert_eq!(objectives(&with(&russian_dolls(), "/problem/boreGap", json!(0.5))), [Some(2.0); 3]);
    assert_eq!(objectives(&with(&russian_dolls(), "/problem/maxNestingDepth", json!(2))), [Some(3.0); 3]);
}

#[test]
fn two_rings_of_one_diameter_never_share_a_centre() {
    let ring = |id: &str| json!({"id": id, "diameter": 10, "innerDiameter": 10});
    assert_eq!(
        objectives(&with(&discs(10.0, 10.0, 1.0), "/problem/items", json!([ring("a"), ring("b")]))),
        [Some(1.0); 3]
    );
}

#[test]
fn the_first_matching_zone_sets_the_value() {
    let zone =
        |x: u32, factor: u32| json!({"shape": {"rectangle": {"x": x, "width": 9, "height": 2}}, "factor": factor});
    let request = json!({"problem": {
        "containers": [{"id": "sheet", "shape": rectangle(10.0, 2.0), "zones": [zone(8, 3), zone(5, 2), zone(8, 9)]}],
        "items": [{"id": "disc", "diameter": 2, "value": 1, "maxCount": 2}],
    }});
    assert_eq!(objectives(&request), [Some(5.0); 3]);
}

#[test]
fn a_required_item_displaces_better_ones() {
    let items = json!([{"id": "large", "diameter": 4, "minCount": 1}, {"id": "small", "diameter": 2}]);
    assert_eq!(objectives(&with(&discs(6.0, 4.0, 1.0), "/problem/items", items)), [Some(3.0); 3]);
}

#[test]
fn an_oversized_item_is_a_warning_unless_it_is_required() {
    let request = with(
        &discs(4.0, 4.0, 1.0),
        "/problem/items",
        json!([{"id": "huge", "diameter": 5}, {"id": "ok", "diameter": 4}]),
    );
    let result = solve(&request, WORK);
    assert_eq!((result.objective, status(&result)), (Some(1.0), Status::Optimal));
    assert!(result.warnings[0].contains("\"huge\" (diameter 5) is too large"));

    let result = solve(&with(&request, "/problem/items/0/minCount", json!(1)), WORK);
    assert_eq!((status(&result), &result.packing), (Status::Infeasible, &None));
    assert!(result.outcome.unwrap().detail.contains("\"huge\""));
}

#[test]
fn a_grid_result_claims_no_more_than_its_grid() {
    let request = with(&discs(4.0, 2.0, 2.0), "/options/grid", json!({"step": 1.5, "origin": {"x": 0.5, "y": 1}}));
    let result = solve(&request, WORK);
    assert_eq!((status(&result), result.grid_bound, result.bound), (Status::OptimalOnGrid, Some(1.0), Some(2.0)));
    assert_eq!(status(&solve(&with(&request, "/problem/items/0/minCount", json!(2)), WORK)), Status::InfeasibleOnGrid);
}

#[test]
fn each_stop_rule_names_itself() {
    assert_eq!(stop(&solve(&endless(), 5_000)), Stop::Work);
    assert_eq!(stop(&solve(&with(&endless(), "/options/target", json!(700)), WORK)), Stop::Target);
    assert_eq!(stop(&solve(&with(&endless(), "/options/relativeGap", json!(0.6)), WORK)), Stop::Gap);
    for (rule, expected) in [("/options/timeLimit", Stop::Time), ("/options/stallLimit", Stop::Stall)] {
        assert_eq!(stop(&Solver::new().solve(&message(&with(&endless(), rule, json!("0.05s")))).unwrap()), expected);
    }
}

#[test]
fn the_same_seed_and_work_give_the_same_packing() {
    let packings =
        |seed: u32| on_every_backend(&with(&endless(), "/options/seed", json!(seed))).map(|result| result.packing);
    assert_eq!(packings(1), packings(1));
    assert_ne!(packings(1), packings(2));
}

#[test]
fn no_result_is_worse_than_its_start() {
    let first = solve(&endless(), WORK);
    for backend in BACKENDS {
        let request = with(&with(&endless(), "/start", json!(first.packing)), "/options/backend", json!(backend));
        assert!(solve(&request, 100).objective >= first.objective);
    }
}

#[test]
fn the_lagrangian_bound_alone_proves_a_staggered_packing() {
    let options = json!({"backend": "BACKEND_LAGRANGIAN", "grid": {"step": 1}});
    let result = solve(&with(&discs(40.0, 23.0, 8.0), "/options", options), 5_000_000);
    assert_eq!((result.objective, status(&result), stop(&result)), (Some(14.0), Status::OptimalOnGrid, Stop::Proof));
}
